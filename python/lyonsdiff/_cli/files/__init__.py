# SPDX-License-Identifier: GPL-3.0-or-later
"""A file job is a reader that yields arrays, functions from chunks to chunks, and a writer."""
