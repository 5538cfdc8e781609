# SPDX-License-Identifier: GPL-3.0-or-later
"""How a low-noise filter's default delay is chosen.

Released programs rely on these delays, so no figure or rounding here may change.
"""

import math
from collections.abc import Iterator

import numpy as np

from .._filter import MAX_SHORT_DELAY
from . import prototype_sizes
from .quadratic_program import solve
from .tolerances import Tolerances, ideal_noise_gain

# Each delay that is tried is this many times the one before.
GROWTH = 1.4
# The delay grows until the noise gain is within this factor of the ideal filter's.
NOISE_RATIO, INTERPOLATED_NOISE_RATIO = 1.69, 1.76
# The share of the tolerances that the solver may use. The rest is a margin for the final check.
SHARE, INTERPOLATED_SHARE, SHIFT_ONLY_SHARE = 0.994, 0.985, 0.97


def default_delay(tolerances: Tolerances, longest: int, decimation: int, shift_only: bool) -> int:
    """Returns 1 / bandwidth, rounded up, or more where that lets too much noise through."""
    for delay in growing(min(1 / tolerances.bandwidth, longest), longest, decimation):
        if delay < longest and is_long_enough(tolerances, delay, decimation, shift_only):
            return delay
    return longest


def is_long_enough(tolerances: Tolerances, delay: int, decimation: int, shift_only: bool) -> bool:
    """Whether a filter with this delay has a noise gain near the ideal filter's."""
    # A delay of 1023 that could grow is judged as the longer, interpolated filters are.
    interpolate = may_interpolate(delay + 1, decimation)
    ratio = INTERPOLATED_NOISE_RATIO if interpolate else NOISE_RATIO
    max_noise_gain = ratio * ideal_noise_gain(tolerances.bandwidth)
    tightened = tolerances.tightened(first_share(delay, decimation, shift_only))
    size = prototype_sizes.reference(tightened, delay, interpolate)
    prototype = solve(tightened, size, max_noise_gain)
    return bool(prototype and np.linalg.norm(prototype.interpolated()) <= max_noise_gain)


def growing(delay: float, longest: int, decimation: int) -> Iterator[int]:
    """The delays to try: growing multiples of the decimation from `delay`, and then `longest`."""
    while (delay := _rounded_up(delay, decimation)) < longest:
        yield delay
        delay *= GROWTH
    yield longest


def may_interpolate(delay: float, decimation: int) -> bool:
    """Whether the delay is judged at a lower rate, as interpolation.py describes."""
    return decimation > 1 or delay > MAX_SHORT_DELAY


def first_share(delay: int, decimation: int, shift_only: bool) -> float:
    """The share of the tolerances that the solver gets at its first try."""
    if shift_only:
        return SHIFT_ONLY_SHARE
    return INTERPOLATED_SHARE if may_interpolate(delay, decimation) else SHARE


def _rounded_up(delay: float, decimation: int) -> int:
    """Rounds up to a multiple of the decimation. Without decimation, 930 to 1023 become 1023."""
    if may_interpolate(delay, decimation):
        # 1 / (5 / 48000) may come out slightly above 9600.
        return math.ceil(round(delay / decimation, 6)) * decimation
    is_nearly_longest = math.ceil(delay) >= MAX_SHORT_DELAY / 1.1
    return MAX_SHORT_DELAY if is_nearly_longest else math.ceil(delay)
