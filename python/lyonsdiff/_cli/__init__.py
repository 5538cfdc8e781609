# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_lyonsdiff command."""

from .entry import main

__all__ = ["main"]
