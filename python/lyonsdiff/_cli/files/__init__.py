# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings in, and results out, through GNU Radio's sources and sinks."""

import sys


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)
