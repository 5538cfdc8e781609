# SPDX-License-Identifier: GPL-3.0-or-later
"""What a filter is: its taps and gain, its accuracy, and its form as shifts."""

from .filter import MAX_DELAY, MAX_SHORT_DELAY, Filter, padded, slope, unfold
from .named import CENTRAL, NAMED, PROPOSED, REFERENCE, Kind, resolve

__all__ = [
    "CENTRAL",
    "MAX_DELAY",
    "MAX_SHORT_DELAY",
    "NAMED",
    "PROPOSED",
    "REFERENCE",
    "Filter",
    "Kind",
    "padded",
    "resolve",
    "slope",
    "unfold",
]
