# SPDX-License-Identifier: GPL-3.0-or-later
"""How a low-noise filter's default delay is chosen.

Released programs rely on these delays, so no figure or rounding here may change.
"""

import math
from collections.abc import Iterator

import numpy as np

from .._filter import MAX_SHORT_DELAY
from .least_noise import solve
from .request import Request, brick_wall

GROWTH = 1.4
# The delay grows until the noise is within this factor of the brick wall's.
QUIET_ENOUGH, QUIET_ENOUGH_STRETCHED = 1.69, 1.76
# The share of the allowed error and leak at which each delay is tried.
SHARE, STRETCHED_SHARE, SHIFT_ONLY_SHARE = 0.994, 0.985, 0.97


def default_delay(request: Request, longest: int, decimation: int, shift_only: bool) -> int:
    """One cycle of the bandwidth, or more where that lets too much noise through."""
    for delay in growing(min(1 / request.bandwidth, longest), longest, decimation):
        if delay == longest:
            break
        stretch = may_stretch(delay + 1, decimation)
        enough = QUIET_ENOUGH_STRETCHED if stretch else QUIET_ENOUGH
        quiet = enough * brick_wall(request.bandwidth)
        tightened = request.tightened(first_share(delay, decimation, shift_only))
        taps = solve(tightened, delay, quiet, stretch)
        if taps is not None and np.linalg.norm(taps) <= quiet:
            return delay
    return longest


def growing(delay: float, longest: int, decimation: int) -> Iterator[int]:
    """Ever longer multiples of the decimation, and then the longest delay."""
    while (delay := _rounded_up(delay, decimation)) < longest:
        yield delay
        delay *= GROWTH
    yield longest


def may_stretch(delay: float, decimation: int) -> bool:
    return decimation > 1 or delay > MAX_SHORT_DELAY


def first_share(delay: int, decimation: int, shift_only: bool) -> float:
    if shift_only:
        return SHIFT_ONLY_SHARE
    return STRETCHED_SHARE if may_stretch(delay, decimation) else SHARE


def _rounded_up(delay: float, decimation: int) -> int:
    if may_stretch(delay, decimation):
        # 1 / (5 / 48000) may come out a hair above 9600.
        return math.ceil(round(delay / decimation, 6)) * decimation
    is_nearly_longest = math.ceil(delay) >= MAX_SHORT_DELAY / 1.1
    return MAX_SHORT_DELAY if is_nearly_longest else math.ceil(delay)
