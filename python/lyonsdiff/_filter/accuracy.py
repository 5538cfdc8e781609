# SPDX-License-Identifier: GPL-3.0-or-later
"""How far a filter strays from the ideal differentiator.

A filter's *reading* is its amplitude response divided by the ideal differentiator's. For a perfect
filter, it equals the gain at every frequency. Frequencies are fractions of the sample rate.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._types import Floats

# Summing every pair at every frequency is the most exact method, but too slow for long filters.
MAX_PAIRS_IN_A_TABLE = 127
# For those, we take an FFT with this many points per tap, and interpolate between the nearest
# points. That is good to 1e-12 of the largest reading.
OVERSAMPLING, NEAREST_POINTS = 8, 16

Reader = Callable[[ArrayLike], Floats]


def pair_readings(f: ArrayLike, distances: ArrayLike) -> Floats:
    """The reading of a pair of weight 1, for each frequency and each distance from the centre."""
    k = np.asarray(distances, np.float64)
    return 2 * k * np.sinc(2 * np.multiply.outer(f, k))


def reader(taps: Sequence[float]) -> Reader:
    """A function from frequencies to readings."""
    delay = len(taps) // 2
    if delay <= MAX_PAIRS_IN_A_TABLE:
        return lambda f: pair_readings(f, range(delay, 0, -1)) @ np.array(taps[:delay])
    # The taps are a first difference, which reads sinc(f), followed by their running sums.
    size = 2 ** math.ceil(math.log2(OVERSAMPLING * 2 * delay))
    spectrum = np.fft.rfft(np.cumsum(taps[:delay])[::-1], size)
    half_step = np.pi * np.fft.rfftfreq(size)
    even = 2 * (spectrum.real * np.cos(half_step) + spectrum.imag * np.sin(half_step))
    # The sums' response is even about 0, and odd about half the sample rate.
    reach = NEAREST_POINTS // 2
    table = np.concatenate([even[reach - 1 : 0 : -1], even, -even[-2 : -2 - reach : -1]])
    return lambda f: np.sinc(np.asarray(f)) * _interpolated(table, np.multiply(f, size))


def _interpolated(table: Floats, places: Floats) -> Floats:
    """Lagrange interpolation in barycentric form. The table has extra points before place 0."""
    first = places.astype(np.intp)
    fraction = np.maximum(places - first, 1e-30)  # Never 0, by which we would divide.
    total, weights = np.zeros((2, *places.shape))
    for k in range(NEAREST_POINTS):
        distance = fraction + (NEAREST_POINTS // 2 - 1 - k)
        weight = (-1) ** k * math.comb(NEAREST_POINTS - 1, k) / distance
        total += weight * table[k:][first]
        weights += weight
    return total / weights


def ripple_grid(bandwidth: float, points: int) -> Floats:
    """Frequencies that crowd toward the passband edge just as an optimal filter's ripples do."""
    quarter_wave = np.sin(np.linspace(0, np.pi / 2, points))
    grid: Floats = np.arcsin(np.sin(np.pi * bandwidth) * quarter_wave) / np.pi
    grid[-1] = bandwidth
    return grid


def survey(read: Reader, length: int, bandwidth: float) -> tuple[Floats, Floats]:
    """Rising frequencies and their readings, with the peak of every ripple among them."""
    # Short filters get a very fine grid. The longest get 16 points for each ripple in the passband.
    for_ripples = int(4 * length * math.sin(math.pi * bandwidth))
    grid = ripple_grid(bandwidth, 512 + max(min(16 * length, 2**15), for_ripples))
    values = read(grid)
    rise = np.diff(values)
    turn = np.flatnonzero(rise[:-1] * rise[1:] < 0)
    # The vertex of the parabola through each turning point and its neighbours.
    vertices = turn + 0.5 + rise[turn] / (rise[turn] - rise[turn + 1])
    tops = np.interp(vertices, np.arange(len(grid)), grid)
    f, order = np.unique(np.concatenate([grid, tops]), return_index=True)
    return f, np.concatenate([values, read(tops)])[order]


def reading_range(taps: Sequence[float], bandwidth: float) -> tuple[float, float]:
    """The least and the greatest reading from 0 to the bandwidth."""
    values = survey(reader(taps), len(taps), bandwidth)[1]
    return float(values.min()), float(values.max())


def linear_range(taps: Sequence[float], gain: float, tolerance: float) -> float:
    read = reader(taps)
    # A long filter's passband is usually narrow, so look there before surveying every ripple.
    for bandwidth in sorted({min(1024 / len(taps), 0.5), 0.5}):
        f, values = survey(read, len(taps), bandwidth)
        outside = np.flatnonzero(abs(values / gain - 1) > tolerance)
        if outside.size:
            break
    else:
        return 0.5
    good, bad = float(f[max(outside[0] - 1, 0)]), float(f[outside[0]])
    for _ in range(50):  # Bisection, to about a double's precision.
        middle = (good + bad) / 2
        if abs(read(middle) / gain - 1) > tolerance:
            bad = middle
        else:
            good = middle
    return good
