# SPDX-License-Identifier: GPL-3.0-or-later
"""How a low-noise filter's delay is divided between a prototype and its interpolation factor."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from .._filter import MAX_SHORT_DELAY
from . import interpolation
from .tolerances import Tolerances

# A prototype with this delay is solved quickly, and interpolating it costs under 1% in noise.
REFERENCE_DELAY = 256
# A shorter prototype than this is seldom good enough, and would hardly run faster.
SHORTEST_DELAY = 24
# largest_factor() returns half of the factor that the passband's images allow, to be safe. A
# power-of-two factor may be up to this many times what it returns, since every design is checked.
FACTOR_ALLOWANCE = 1.5


class Size(NamedTuple):
    factor: int
    delay: int  # The prototype's, at its low rate. It is also its number of pairs of taps.


def reference(tolerances: Tolerances, delay: int, may_interpolate: bool) -> Size:
    """A size that is long enough to judge a delay by. The released default delays depend on it."""
    if not may_interpolate:
        return Size(1, delay)
    factor = min(math.ceil(delay / REFERENCE_DELAY), largest_factor(tolerances))
    return _filling(min(delay, longest_useful_delay(tolerances)), factor)


def powers_of_two(tolerances: Tolerances, delay: int) -> Iterator[Size]:
    """The sizes that the engines can run in factored form, from the shortest prototype up."""
    delay = min(delay, longest_useful_delay(tolerances))
    largest = min(delay / SHORTEST_DELAY, FACTOR_ALLOWANCE * largest_factor(tolerances))
    for exponent in range(int(math.log2(largest)), 0, -1):
        size = _filling(delay, 2**exponent)
        yield size
        if size.delay > MAX_SHORT_DELAY // 2:  # A longer one would be slow to solve.
            return


def longest_useful_delay(tolerances: Tolerances) -> int:
    """Any longer delay only adds zeros to the same filter."""
    factor = largest_factor(tolerances)
    return MAX_SHORT_DELAY * factor + interpolation.spline_delay(factor)


def _filling(delay: int, factor: int) -> Size:
    """The longest prototype that stays within `delay` once it is interpolated."""
    return Size(factor, (delay - interpolation.spline_delay(factor)) // factor)


def largest_factor(tolerances: Tolerances) -> int:
    """A safe interpolation factor: the passband's images stay well below the stopband ripple.

    If the passband ends at b times the low rate, its images are about b**ORDER as strong. We keep
    b to half of what that allows, and to 0.1 at most.
    """
    allowed = 1.0
    if tolerances.stopband:
        allowed = tolerances.stopband_ripple / (2 * math.pi * tolerances.bandwidth)
    widest_passband = min(0.1, allowed ** (1 / interpolation.ORDER) / 2)
    return max(int(min(widest_passband / tolerances.bandwidth, 2**20)), 1)
