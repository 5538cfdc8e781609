# SPDX-License-Identifier: GPL-3.0-or-later
"""design() without shift_only: the shortest equiripple (minimax) filter that meets the request.

The length is found by doubling and then bisection. A filter has `pairs` taps on each side.
"""

import contextlib
import math
from collections.abc import Iterator

import numpy as np

from .._filter import Filter, unfold
from .._filter.accuracy import pair_readings, ripple_grid
from .._optional import load
from .._types import Floats

MAX_TAPS = 255
MAX_PAIRS = MAX_TAPS // 2
# Below this, Remez runs out of grid points and least squares is as good.
REMEZ_MIN_BANDWIDTH = 0.02
# An error this small is rounding noise, which more taps do not lower.
NOISE_FLOOR = 1e-14


def search(bandwidth: float, max_error: float) -> Filter:
    """The shortest filter that meets the request, or else the most accurate one tried."""
    tried: dict[int, tuple[float, Filter]] = {}

    def is_enough(pairs: int) -> bool:
        tried[pairs] = _best_of_length(pairs, bandwidth)
        return tried[pairs][0] <= max(max_error, NOISE_FLOOR)

    too_few, enough = 0, 1
    while not is_enough(enough):
        if enough == MAX_PAIRS:
            return min(tried.values(), key=lambda result: result[0])[1]
        too_few, enough = enough, min(2 * enough, MAX_PAIRS)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if is_enough(middle) else (middle, enough)
    return tried[enough][1]


def _best_of_length(pairs: int, bandwidth: float) -> tuple[float, Filter]:
    """The least error that we can reach with this many pairs, and its filter.

    Remez can fail silently. If plain least squares does better, we refine that fit instead.
    """

    def scored(weights: Floats) -> tuple[float, Filter]:
        tuned = unfold(weights).tuned(bandwidth)
        return tuned.max_error(bandwidth), tuned

    fits = _reweighted_fits(pairs, bandwidth)
    plain = scored(next(fits))
    if plain[0] <= NOISE_FLOOR:
        return plain
    if bandwidth >= REMEZ_MIN_BANDWIDTH and pairs > 1:
        with contextlib.suppress(ValueError):
            equiripple = scored(_remez(pairs, bandwidth))
            if equiripple[0] <= plain[0]:
                return equiripple
    *_, last_fit = fits
    return min(plain, scored(last_fit), key=lambda result: result[0])


def _remez(pairs: int, bandwidth: float) -> Floats:
    taps = load("scipy.signal").remez(
        2 * pairs + 1,
        [0, bandwidth],
        [2 * np.pi],
        type="differentiator",
        fs=1,
        grid_density=math.ceil(32 / bandwidth),
    )
    # Whatever sign convention SciPy follows, our innermost weight is positive.
    return taps[pairs + 1 :] * np.sign(taps[pairs + 1])


def _reweighted_fits(pairs: int, bandwidth: float) -> Iterator[Floats]:
    """Lawson's iteration: least squares, reweighted toward the least worst-case error."""
    solve = load("scipy.linalg").lstsq
    readings = pair_readings(ripple_grid(bandwidth, 64 + 4 * pairs), range(1, pairs + 1))
    emphasis = np.ones(len(readings))
    for _ in range(max(8, 400 // pairs)):
        root = np.sqrt(emphasis)
        weights = solve(readings * root[:, None], root, lapack_driver="gelsy")[0]
        yield weights
        emphasis *= abs(readings @ weights - 1) + NOISE_FLOOR
        emphasis /= emphasis.max()
