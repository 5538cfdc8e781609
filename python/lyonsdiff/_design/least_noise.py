# SPDX-License-Identifier: GPL-3.0-or-later
"""The quietest filter of one length whose response stays within bounds.

That is a quadratic program: the least sum of squared taps, under linear bounds on a frequency
grid. General solvers take minutes over 2047 taps with a stop band. This is Mehrotra's
predictor-corrector method, as in Nocedal and Wright, "Numerical Optimization", section 16.6.
Each of its steps here is a Toeplitz system and a few FFTs.

The unknowns, x, are the taps' running sums, which are symmetric. The filter is a first difference
followed by them, so no bound divides by a frequency near 0.
"""

import math

import numpy as np

from .._optional import load
from .._types import Floats
from . import stretching
from .request import Request, brick_wall

POINTS_PER_TAP = 32  # Of the FFT's grid. Between its points, a ripple rises by about 0.1%.
# Ripples crowd toward a band's edge, so its nearest few get points of their own.
EDGE_POINTS, EDGE_RIPPLES = 48, 3
MAX_ITERATIONS = 60
PRECISION = 1e-3  # Relative, on the noise power and on the bounds.
# Of the error that is allowed elsewhere, what a steady slope gets. The caller scales that away.
# Below the least error, rounding stalls the method, and it would stop at a very noisy filter.
STEADY_SHARE, LEAST_STEADY_ERROR = 1e-3, 2e-8
# How far a step may go toward the boundary, where a slack or a multiplier would be 0.
STEP_FRACTION = 0.99


class Constraints:
    """The request as abs(A x - b) <= 1, with a row for each frequency. A is never formed.

    x is for a rate `factor` times lower than the request's, and frequencies are fractions of that.
    """

    def __init__(self, request: Request, delay: int, factor: int) -> None:
        self.length, self.fft = 2 * delay, load("scipy.fft")
        self.size = 2 ** math.ceil(math.log2(POINTS_PER_TAP * self.length))
        bandwidth, stopband = factor * request.bandwidth, factor * (request.stopband or math.inf)
        even = np.fft.rfftfreq(self.size)
        near = np.linspace(0, 1, EDGE_POINTS) ** 2 * EDGE_RIPPLES / delay
        self.edges = bandwidth - near * min(1, bandwidth * delay / EDGE_RIPPLES)
        # Where each point of the grid shows, once stretched: at itself, or at its loudest image.
        shown, is_bounded = even, even < bandwidth
        if request.stopband:
            self.edges = np.concatenate([self.edges, np.minimum(stopband + near, factor / 2)])
            image = np.minimum(
                np.floor(stopband - even) + 1 + even, np.floor(stopband + even) + 1 - even
            )
            shown = np.where(is_bounded, even, image)
            is_bounded = is_bounded | (shown <= factor / 2)
        self.bins = np.flatnonzero(is_bounded)
        f, shown = (np.concatenate([grid[self.bins], self.edges]) for grid in (even, shown))

        passes = shown < stopband
        steady_error = max(STEADY_SHARE * request.max_error, LEAST_STEADY_ERROR)
        error = np.where(request.steady & (f == 0), steady_error, request.max_error)
        self.b = passes / error
        self.row_scales = stretching.droop(shown, factor) * np.where(
            passes, np.sinc(f) / error, 2 * np.sin(np.pi * f) / (factor * request.leak)
        )
        # Real and imaginary parts apart: OpenBLAS 0.3.21's complex products read past an array.
        angles = 2 * np.pi * np.outer(self.edges, np.arange(self.length))
        self.cosines, self.sines = np.cos(angles), np.sin(angles)
        self.centring = np.exp(1j * np.pi * f * (self.length - 1))

    def times(self, x: Floats) -> Floats:
        """A x"""
        at_the_edges = self.cosines @ x - 1j * (self.sines @ x)
        spectrum = np.concatenate([self.fft.rfft(x, self.size)[self.bins], at_the_edges])
        return self.row_scales * (spectrum * self.centring).real

    def transposed_times(self, rows: Floats) -> Floats:
        """A' rows"""
        return self._waves_summed(rows * self.row_scales * self.centring)

    def gram(self, weights: Floats) -> Floats:
        """The first column of the Toeplitz matrix that acts on x as A' diag(weights) A does."""
        return self._waves_summed(weights * self.row_scales**2)

    def _waves_summed(self, amounts: Floats) -> Floats:
        spectrum, rest = np.zeros(self.size // 2 + 1, complex), amounts[len(self.bins) :]
        spectrum[self.bins] = amounts[: len(self.bins)].conj() * (self.size / 2)
        spectrum[[0, -1]] *= 2  # The transform counts every other bin twice.
        on_the_grid = self.fft.irfft(spectrum)[: self.length]
        return on_the_grid + rest.real.copy() @ self.cosines + rest.imag.copy() @ self.sines


def solve(request: Request, delay: int, most_noise: float, may_stretch: bool) -> Floats | None:
    """The taps, for a gain of 1. None where they would pass most_noise, or do not exist."""
    factor, low_delay = stretching.plan(request, delay) if may_stretch else (1, delay)
    try:
        with np.errstate(all="raise", under="ignore"):
            # Noise power is counted in units of a rough guess at the answer's.
            unit = max(brick_wall(factor * request.bandwidth) ** 2, 1.5 / (low_delay + 1) ** 3)
            constraints = Constraints(request, low_delay, factor)
            taps = _predictor_corrector(constraints, unit, most_noise * factor**1.5)
    except (FloatingPointError, np.linalg.LinAlgError):
        return None  # Bounds that cannot all be met drive the method's numbers out of range.
    return None if taps is None else stretching.stretched(taps, factor)


def _predictor_corrector(a: Constraints, unit: float, most_noise: float) -> Floats | None:
    """Minimises x' G x / 2, where x' G x is the noise power over `unit`."""
    solve_toeplitz = load("scipy.linalg").solve_toeplitz
    g_column = np.concatenate([[2, -1], np.zeros(a.length - 2)]) / unit
    signs = np.array([[1.0], [-1.0]])  # A row of upper bounds, and a row of lower ones.

    def solve_normal_equations(gram: Floats, right_side: Floats) -> Floats:
        column = g_column + gram
        column[0] *= 1 + 1e-14  # Keeps the matrix positive definite despite rounding.
        answer = solve_toeplitz(column, right_side, check_finite=False)
        return (answer + answer[::-1]) / 2

    # Start from a least-squares fit, well inside bounds that are widened to hold it.
    even_weights = np.full(len(a.b), 1 / len(a.b))
    x = solve_normal_equations(a.gram(even_weights), a.transposed_times(even_weights * a.b))
    miss = a.times(x) - a.b
    slack = 1 + 1.5 * abs(miss).max() - signs * miss
    multiplier = even_weights * slack
    for _ in range(MAX_ITERATIONS):
        taps = np.diff(x, prepend=0, append=0)
        primal_residual = signs * (a.times(x) - a.b) + slack - 1
        duality_gap = np.vdot(slack, multiplier)
        if (
            duality_gap < PRECISION * (taps @ taps / unit)
            and abs(primal_residual).max() < PRECISION
        ):
            return taps
        net_multiplier = multiplier[0] - multiplier[1]
        constraint_gradient = a.transposed_times(net_multiplier)
        # By weak duality, the least noise gain is at least dual_value / norm(on_the_taps).
        dual_value = -multiplier.sum() - a.b @ net_multiplier
        on_the_taps = np.append(0, np.cumsum(constraint_gradient)) - constraint_gradient.sum() / 2
        if dual_value > most_noise * np.linalg.norm(on_the_taps):
            return None
        dual_residual = constraint_gradient - np.diff(taps) / unit

        # The predictor aims at slack * multiplier = 0. How near it gets sets the corrector's aim.
        gram, complementarity = a.gram((multiplier / slack).sum(0)), np.zeros_like(slack)
        for is_predictor in (True, False):
            eliminated = (complementarity + multiplier * primal_residual) / slack - multiplier
            right_side = -dual_residual - a.transposed_times(eliminated[0] - eliminated[1])
            x_step = solve_normal_equations(gram, right_side)
            slack_step = -primal_residual - signs * a.times(x_step)
            multiplier_step = (complementarity - multiplier * slack_step) / slack - multiplier
            alpha = 1 / max(1, (-slack_step / slack).max(), (-multiplier_step / multiplier).max())
            if is_predictor:
                affine_gap = np.vdot(
                    slack + alpha * slack_step, multiplier + alpha * multiplier_step
                )
                sigma, mu = (affine_gap / duality_gap) ** 3, duality_gap / slack.size
                complementarity = sigma * mu - slack_step * multiplier_step
        alpha *= STEP_FRACTION
        x = x + alpha * x_step
        slack = slack + alpha * slack_step
        multiplier = multiplier + alpha * multiplier_step
    return None
