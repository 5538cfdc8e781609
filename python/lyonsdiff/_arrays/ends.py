# SPDX-License-Identifier: GPL-3.0-or-later
"""Slopes within a filter's delay of an array's ends, where the filter would reach past them.

Arrays here have three axes, and time runs along the middle one.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from .._engines.python.kernels import Array, wrapped
from .._filter import Filter
from .._filter.accuracy import Floats

Subtract = Callable[[Array, Array], Array]

# The fit expects a signal this many times as strong as the noise at 0 Hz, if the filter's error
# is 1%. benchmarks/noisy_records.py is the measure of this choice.
SIGNAL_TO_NOISE = 1e6


def by_differences(
    x: Array, y: Array, delay: int, scale: float, subtract: Subtract, period: float | None
) -> None:
    """The central difference, and the one-sided one at the end itself, as in numpy.gradient."""
    length = x.shape[1]
    # Time goes first. NumPy indexes a flat array fastest, which shows on a short one.
    x, y = (x.ravel(), y.ravel()) if x.size == length else (x.swapaxes(0, 1), y.swapaxes(0, 1))
    before, here, after, scales = _neighbours(min(delay, length - 1), scale, y.dtype, y.ndim)
    if period is None:
        slopes = subtract(x[after], x[before])
    else:
        slopes = wrapped(subtract(x[after], x[here]), period)
        slopes += wrapped(subtract(x[here], x[before]), period)
    y[here] = slopes * scales


@lru_cache(maxsize=64)
def _neighbours(
    reach: int, scale: float, dtype: "np.dtype[Any]", axes: int
) -> tuple[Array, Array, Array, Array]:
    """Indices before, at and after each place near an end, and scale over the distance between."""
    here = np.array([*range(reach), *range(-reach, 0)])
    before, after = here - (here != 0), here + (here != -1)
    return before, here, after, np.array(scale / (after - before), dtype, ndmin=axes).T


def by_fit(
    x: Array, y: Array, chosen: Filter, scale: float, subtract: Subtract, period: float | None
) -> None:
    """A smooth curve through a filter's length of samples at each end."""
    length = min(x.shape[1], len(chosen.taps))
    weights = _fit_weights(chosen, length)
    # Working from the steps keeps a large offset out of the sums. The far end is the near one
    # with time reversed, which negates both its steps and its slopes.
    near = subtract(x[:, 1:length], x[:, : length - 1])
    far = subtract(x[:, :-length:-1], x[:, -2 : -length - 1 : -1])
    for steps, slopes in ((near, y), (far, y[:, ::-1])):
        if period is not None:
            steps = wrapped(steps, period)
        slopes[:, : len(weights)] = weights @ steps * scale


@lru_cache(maxsize=8)
def _fit_weights(chosen: Filter, length: int) -> Floats:
    """For each place near the start, a row that turns the steps between samples into its slope.

    This is Gaussian-process regression. The signal is taken to be any parabola, plus a random
    part as smooth as what the filter lets through, plus white noise. At the inner end of its
    range, the estimate is then about as noisy as the filter.
    """
    delay, plain = chosen.delay, Filter(chosen.taps)
    # A straight ramp of taps is the quietest of its length, and passes a parabola and no more.
    ramp_noise = math.sqrt(3 / (delay * (delay + 1) * (2 * delay + 1)))
    cutoff = max(_brick_wall_cutoff(plain.noise_gain) - _brick_wall_cutoff(ramp_noise), 0)
    # Whoever chose an accurate filter has a clean signal, and wants accurate ends too.
    error = plain.max_error(_brick_wall_cutoff(plain.noise_gain) / (8 * math.pi))
    strength = SIGNAL_TO_NOISE * (0.01 / min(max(error, 3e-4), 0.3)) ** 2
    # The random part's spectrum is a bell that meets the noise at the cutoff.
    narrowing = cutoff**2 / (4 * math.log(strength))

    places = np.arange(length)
    wanted = min(delay, (length + 1) // 2)
    apart = places[:, None] - places
    covariance = strength * cutoff * np.exp(-narrowing * apart**2)
    slope_covariance = -2 * narrowing * apart[:wanted] * covariance[:wanted]
    u = places / length - 0.5
    parabolas = np.vander(u, 3)
    parabola_slopes = np.column_stack([2 * u, u**0, 0 * u])[:wanted] / length

    system = np.block([[covariance + np.eye(length), parabolas], [parabolas.T, np.zeros((3, 3))]])
    rows = np.linalg.solve(system, np.hstack([slope_covariance, parabola_slopes]).T)[:length].T
    # The solver's rounding would otherwise show on a parabola.
    rows += (parabola_slopes - rows @ parabolas) @ np.linalg.pinv(parabolas)
    return -np.cumsum(rows, axis=1)[:, :-1]


def _brick_wall_cutoff(noise_gain: float) -> float:
    """In radians a sample, of the ideal differentiator that has this noise gain."""
    return min((3 * math.pi * noise_gain**2) ** (1 / 3), math.pi)
