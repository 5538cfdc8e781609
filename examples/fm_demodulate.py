#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Kept for existing users, and not meant as an example. Prefer `gr_lyonsdiff demodulate`."""

import sys

from gnuradio.lyonsdiff._cli.entry import with_short_errors
from gnuradio.lyonsdiff._cli.scripts import fm_demodulate

if __name__ == "__main__":
    sys.exit(with_short_errors(fm_demodulate))
