# SPDX-License-Identifier: GPL-3.0-or-later
"""The quietest filter of one length whose response stays within bounds.

That is a quadratic program: the least sum of squared taps, under linear bounds on a frequency
grid. General solvers take minutes over 2047 taps with a stop band. This is Mehrotra's
interior-point method, whose every step here is a Toeplitz system and a few FFTs.

The unknowns are the taps' running sums, which are symmetric. The filter is a first difference
followed by them, so no bound divides by a frequency near 0.
"""

import math
from typing import NamedTuple

import numpy as np

from .._filter.accuracy import Floats
from .._optional import load

POINTS_PER_TAP = 32  # Of the FFT's grid. Between its points, a ripple rises by about 0.1%.
MAX_STEPS = 60
# Relative, on the noise power and on the bounds.
PRECISION = 1e-3


class Request(NamedTuple):
    bandwidth: float
    max_error: float
    stopband: float | None
    leak: float  # The largest amplitude allowed in the stop band.

    def tightened(self, share: float) -> "Request":
        # Near an error of 1, the noise follows what is left of the signal, so take less off.
        margin = (1 - share) * min(self.max_error, 1 - self.max_error)
        return self._replace(max_error=self.max_error - margin, leak=self.leak * share)


def brick_wall(bandwidth: float) -> float:
    """The noise gain of an ideal differentiator that ends at this frequency."""
    return math.sqrt((2 * math.pi * bandwidth) ** 3 / (3 * math.pi))


class Bounds:
    """The request as abs(self.of(sums) - self.target) <= 1, a row for each frequency."""

    def __init__(self, request: Request, delay: int) -> None:
        self.length = 2 * delay
        self.size = 2 ** math.ceil(math.log2(POINTS_PER_TAP * self.length))
        stopband = request.stopband or math.inf
        even = np.fft.rfftfreq(self.size)
        self.bins = np.flatnonzero((even < request.bandwidth) | (even > stopband))
        # Ripples crowd toward a band's edge, so the edges get points of their own.
        near = np.linspace(0, 1, 48) ** 2 * 3 / delay
        self.edges = request.bandwidth - near * min(1, request.bandwidth * delay / 3)
        if request.stopband:
            self.edges = np.concatenate([self.edges, np.minimum(stopband + near, 0.5)])
        f = np.concatenate([even[self.bins], self.edges])
        passes = f < stopband
        self.target = passes / request.max_error
        self.gain = np.where(
            passes, np.sinc(f) / request.max_error, 2 * np.sin(np.pi * f) / request.leak
        )
        self.waves = np.exp(-2j * np.pi * np.outer(self.edges, np.arange(self.length)))
        self.centring = np.exp(1j * np.pi * f * (self.length - 1))

    def of(self, sums: Floats) -> Floats:
        spectrum = np.concatenate([np.fft.rfft(sums, self.size)[self.bins], self.waves @ sums])
        return self.gain * (spectrum * self.centring).real

    def transposed(self, rows: Floats) -> Floats:
        return self._waves_summed(rows * self.gain * self.centring)

    def gram(self, weights: Floats) -> Floats:
        """The first column of the Toeplitz matrix that acts as transposed(weights * of(sums))."""
        return self._waves_summed(weights * self.gain**2)

    def _waves_summed(self, amounts: Floats) -> Floats:
        spectrum = np.zeros(self.size, complex)
        spectrum[self.bins] = amounts[: len(self.bins)]
        on_the_grid = np.fft.fft(spectrum)[: self.length]
        return (on_the_grid + amounts[len(self.bins) :] @ self.waves).real


def solve(request: Request, delay: int, most_noise: float) -> Floats | None:
    """The taps, for a gain of 1. None where they would pass most_noise, or do not exist."""
    try:
        with np.errstate(all="raise", under="ignore"):
            return _iterate(request, delay, most_noise)
    except (FloatingPointError, np.linalg.LinAlgError):
        return None  # Bounds that cannot all be met drive the method's numbers out of range.


def _iterate(request: Request, delay: int, most_noise: float) -> Floats | None:
    solve_toeplitz = load("scipy.linalg").solve_toeplitz
    bounds = Bounds(request, delay)
    # Noise power is counted in units of a rough guess at the answer's.
    unit = max(brick_wall(request.bandwidth) ** 2, 1.5 / (delay + 1) ** 3)
    noise_column = np.concatenate([[2, -1], np.zeros(bounds.length - 2)]) / unit
    sides = np.array([[1.0], [-1.0]])  # A row of upper bounds, and a row of lower ones.

    def solved(weights: Floats, right_side: Floats) -> Floats:
        column = noise_column + bounds.gram(weights)
        column[0] *= 1 + 1e-14  # Keeps the matrix positive definite despite rounding.
        answer = solve_toeplitz(column, right_side, check_finite=False)
        return (answer + answer[::-1]) / 2

    # Start from a least-squares fit, well inside bounds that are widened to hold it.
    even_weights = np.full(len(bounds.target), 1 / len(bounds.target))
    sums = solved(even_weights, bounds.transposed(even_weights * bounds.target))
    miss = bounds.of(sums) - bounds.target
    slack = 1 + 1.5 * abs(miss).max() - sides * miss
    price = even_weights * slack
    for _ in range(MAX_STEPS):
        taps = np.diff(sums, prepend=0, append=0)
        noise = taps @ taps / unit
        excess = sides * (bounds.of(sums) - bounds.target) + slack - 1
        gap = np.vdot(slack, price)
        if gap < PRECISION * noise and abs(excess).max() < PRECISION:
            return taps
        pressure = bounds.transposed(price[0] - price[1])
        # By duality, any filter within the bounds has a noise gain of at least cost / spread.
        cost = -price.sum() - bounds.target @ (price[0] - price[1])
        spread = np.linalg.norm(np.append(0, np.cumsum(pressure)) - pressure.sum() / 2)
        if cost > most_noise * spread:
            return None
        pull = pressure - np.diff(taps) / unit

        # The first step aims straight at the answer. How far it gets sets the aim of the second.
        aim = np.zeros_like(slack)
        for is_first in (True, False):
            push = (aim + price * excess) / slack - price
            step = solved((price / slack).sum(0), -pull - bounds.transposed(push[0] - push[1]))
            slack_step = -excess - sides * bounds.of(step)
            price_step = (aim - price * slack_step) / slack - price
            reach = 1 / max(1, (-slack_step / slack).max(), (-price_step / price).max())
            if is_first:
                left = np.vdot(slack + reach * slack_step, price + reach * price_step) / gap
                aim = left**3 * gap / slack.size - slack_step * price_step
        reach *= 0.99
        sums, slack, price = (
            sums + reach * step,
            slack + reach * slack_step,
            price + reach * price_step,
        )
    return None
