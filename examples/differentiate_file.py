#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Kept for existing users, and not meant as an example. Prefer `gr_lyonsdiff differentiate`."""

import sys

from gnuradio.lyonsdiff._cli.entry import with_short_errors
from gnuradio.lyonsdiff._cli.scripts import differentiate_file

if __name__ == "__main__":
    sys.exit(with_short_errors(differentiate_file))
