# SPDX-License-Identifier: GPL-3.0-or-later
"""What a filter is: its taps and gain, its accuracy, its form as shifts, and its origin."""

from .filter import MAX_DELAY, MAX_SHORT_DELAY, Filter, padded, slope, unfold
from .named import CENTRAL, NAMED, PROPOSED, REFERENCE, Kind, resolve
from .origin import Specification, origin_of, with_origin

__all__ = [
    "CENTRAL",
    "MAX_DELAY",
    "MAX_SHORT_DELAY",
    "NAMED",
    "PROPOSED",
    "REFERENCE",
    "Filter",
    "Kind",
    "Specification",
    "origin_of",
    "padded",
    "resolve",
    "slope",
    "unfold",
    "with_origin",
]
