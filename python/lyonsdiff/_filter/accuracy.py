# SPDX-License-Identifier: GPL-3.0-or-later
"""How far a filter strays from the ideal differentiator.

A filter's *reading* is its amplitude response over the ideal one's, so a perfect filter reads
its gain at every frequency.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

# A table of every pair at every frequency is the more exact, but too large for long filters.
MOST_PAIRS_IN_A_TABLE = 127


def pair_readings(f: ArrayLike, distances: ArrayLike) -> Floats:
    """The reading of a pair of weight 1, for each frequency and each distance from the centre."""
    k = np.asarray(distances, np.float64)
    return 2 * k * np.sinc(2 * np.multiply.outer(f, k))


def reading(taps: Sequence[float], f: ArrayLike) -> Floats:
    delay = len(taps) // 2
    if delay <= MOST_PAIRS_IN_A_TABLE:
        return pair_readings(f, range(delay, 0, -1)) @ np.array(taps[:delay])
    # The taps are a first difference followed by their running sum, which Horner's rule evaluates.
    f = np.asarray(f, np.float64)
    turn = np.exp(1j * np.pi * f)
    return 2 * np.sinc(f) * (turn * np.polyval(np.cumsum(taps[:delay]), turn**2)).real


def ripple_grid(bandwidth: float, points: int) -> Floats:
    """Frequencies that crowd toward the band edge just as an optimal filter's ripples do."""
    quarter_wave = np.sin(np.linspace(0, np.pi / 2, points))
    grid: Floats = np.arcsin(np.sin(np.pi * bandwidth) * quarter_wave) / np.pi
    grid[-1] = bandwidth
    return grid


def _survey(taps: Sequence[float], bandwidth: float) -> tuple[Floats, Floats]:
    """Rising frequencies and their readings, with the top of every ripple among them."""
    grid = ripple_grid(bandwidth, 512 + 16 * len(taps))
    values = reading(taps, grid)
    rise = np.diff(values)
    turn = np.flatnonzero(rise[:-1] * rise[1:] < 0)
    # The vertex of the parabola through each turning point and its neighbours.
    vertices = turn + 0.5 + rise[turn] / (rise[turn] - rise[turn + 1])
    tops = np.interp(vertices, np.arange(len(grid)), grid)
    f, order = np.unique(np.concatenate([grid, tops]), return_index=True)
    return f, np.concatenate([values, reading(taps, tops)])[order]


def reading_range(taps: Sequence[float], bandwidth: float) -> tuple[float, float]:
    values = _survey(taps, bandwidth)[1]
    return float(values.min()), float(values.max())


def linear_range(taps: Sequence[float], gain: float, tolerance: float) -> float:
    f, values = _survey(taps, 0.5)
    outside = np.flatnonzero(abs(values / gain - 1) > tolerance)
    if not outside.size:
        return 0.5
    good, bad = float(f[max(outside[0] - 1, 0)]), float(f[outside[0]])
    for _ in range(50):
        middle = (good + bad) / 2
        if abs(reading(taps, middle) / gain - 1) > tolerance:
            bad = middle
        else:
            good = middle
    return good
