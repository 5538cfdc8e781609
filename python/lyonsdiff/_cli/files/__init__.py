# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings in, and results out, through GNU Radio's sources and sinks."""
