# SPDX-License-Identifier: GPL-3.0-or-later
"""Solves for the taps with the least noise gain, given a delay and a tolerance scheme.

That is a quadratic program: the least sum of squared taps, under linear bounds on a frequency
grid. General solvers take minutes over 2047 taps with a stopband. This is Mehrotra's
predictor-corrector method, as in Nocedal and Wright, "Numerical Optimization", section 16.6.
Each of its steps here is a Toeplitz system and a few FFTs.

The unknowns, x, are the taps' running sums, which are symmetric. The filter is a first difference
followed by them, so no bound divides by a frequency near 0.
"""

import math

import numpy as np

from .._optional import load
from .._types import Floats
from . import interpolation
from .interpolation import Prototype
from .prototype_sizes import Size
from .tolerances import Tolerances, ideal_noise_gain

POINTS_PER_TAP = 32  # Of the FFT's grid. Between its points, a ripple rises by about 0.1%.
# Ripples crowd toward a band edge, so the nearest few get extra grid points.
EDGE_POINTS, EDGE_RIPPLES = 48, 3
MAX_ITERATIONS = 60
PRECISION = 1e-3  # Relative, on the noise power and on the bounds.
# For an exact ramp, the error at 0 Hz is held to this fraction of max_error, and the caller
# scales the rest away. Below the minimum, rounding stalls the method at a very noisy filter.
RAMP_ERROR_SHARE, MIN_RAMP_ERROR = 1e-3, 2e-8
# How far a step may go toward the boundary, where a slack or a multiplier would be 0.
STEP_FRACTION = 0.99


class Constraints:
    """The tolerances as abs(A x - b) <= 1, with a row for each frequency. A is never formed.

    x belongs to a prototype with this `delay`, whose rate is `factor` times lower than the
    signal's. Frequencies here are in multiples of that low rate.
    """

    def __init__(
        self, tolerances: Tolerances, delay: int, factor: int, points_per_tap: int
    ) -> None:
        self.length, self.fft = 2 * delay, load("scipy.fft")
        self.size = 2 ** math.ceil(math.log2(points_per_tap * self.length))
        bandwidth = factor * tolerances.bandwidth
        stopband = factor * (tolerances.stopband or math.inf)

        # The rows are some of an FFT's bins, and then the extra points at the band edges.
        bins = np.fft.rfftfreq(self.size)
        from_the_edge = np.linspace(0, 1, EDGE_POINTS) ** 2 * EDGE_RIPPLES / delay
        self.edges = bandwidth - from_the_edge * min(1, bandwidth * delay / EDGE_RIPPLES)
        # After interpolation, a passband bin is bounded at its own frequency. Any other is
        # bounded at its strongest image in the stopband, if it has one there.
        bounded_at, is_bounded = bins, bins < bandwidth
        if tolerances.stopband:
            stopband_edge = np.minimum(stopband + from_the_edge, factor / 2)
            self.edges = np.concatenate([self.edges, stopband_edge])
            bounded_at = np.where(is_bounded, bins, interpolation.first_image_above(stopband, bins))
            is_bounded = is_bounded | (bounded_at <= factor / 2)
        self.bins = np.flatnonzero(is_bounded)
        f = np.concatenate([bins[self.bins], self.edges])
        bounded_at = np.concatenate([bounded_at[self.bins], self.edges])

        # Each row is divided by its tolerance.
        in_passband = bounded_at < stopband
        ramp_error = max(RAMP_ERROR_SHARE * tolerances.max_error, MIN_RAMP_ERROR)
        error = np.where(tolerances.exact_ramp & (f == 0), ramp_error, tolerances.max_error)
        self.b = in_passband / error
        self.row_scales = interpolation.droop(bounded_at, factor) * np.where(
            in_passband,
            np.sinc(f) / error,
            2 * np.sin(np.pi * f) / (factor * tolerances.stopband_ripple),
        )
        # Real and imaginary parts apart: OpenBLAS 0.3.21's complex products read past an array.
        angles = 2 * np.pi * np.outer(self.edges, np.arange(self.length))
        self.cosines, self.sines = np.cos(angles), np.sin(angles)
        self.centring = np.exp(1j * np.pi * f * (self.length - 1))  # Removes the linear phase.

    def times(self, x: Floats) -> Floats:
        """The product A x."""
        at_the_edges = self.cosines @ x - 1j * (self.sines @ x)
        spectrum = np.concatenate([self.fft.rfft(x, self.size)[self.bins], at_the_edges])
        return self.row_scales * (spectrum * self.centring).real

    def transposed_times(self, rows: Floats) -> Floats:
        """The product A' rows, where A' is the transpose."""
        return self._waves_summed(rows * self.row_scales * self.centring)

    def gram(self, weights: Floats) -> Floats:
        """The first column of the Toeplitz matrix that acts on x as A' diag(weights) A does."""
        return self._waves_summed(weights * self.row_scales**2)

    def _waves_summed(self, amounts: Floats) -> Floats:
        """The sum of one sinusoid for each row, at its frequency, with these complex amplitudes."""
        spectrum, rest = np.zeros(self.size // 2 + 1, complex), amounts[len(self.bins) :]
        spectrum[self.bins] = amounts[: len(self.bins)].conj() * (self.size / 2)
        spectrum[[0, -1]] *= 2  # The transform counts every other bin twice.
        on_the_grid = self.fft.irfft(spectrum)[: self.length]
        return on_the_grid + rest.real.copy() @ self.cosines + rest.imag.copy() @ self.sines


def solve(
    tolerances: Tolerances, size: Size, max_noise_gain: float, points_per_tap: int = POINTS_PER_TAP
) -> Prototype | None:
    """The taps, for a gain of 1. None if they would exceed max_noise_gain, or do not exist."""
    factor, low_delay = size
    try:
        with np.errstate(all="raise", under="ignore"):
            # Noise power is counted in units of a rough guess: that of the ideal filter, or that
            # of a straight-line fit, which has the least for its length.
            ideal = ideal_noise_gain(factor * tolerances.bandwidth) ** 2
            power_unit = max(ideal, 1.5 / (low_delay + 1) ** 3)
            constraints = Constraints(tolerances, low_delay, factor, points_per_tap)
            # Interpolation divides the noise gain by factor**1.5.
            taps = _predictor_corrector(constraints, power_unit, max_noise_gain * factor**1.5)
    except (FloatingPointError, np.linalg.LinAlgError):
        return None  # Bounds that cannot all be met drive the method's numbers out of range.
    return None if taps is None else Prototype(taps, factor)


def _predictor_corrector(a: Constraints, power_unit: float, max_noise_gain: float) -> Floats | None:
    """Minimises x' G x / 2, where x' G x is the noise power over `power_unit`."""
    solve_toeplitz = load("scipy.linalg").solve_toeplitz
    g_column = np.concatenate([[2, -1], np.zeros(a.length - 2)]) / power_unit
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
            duality_gap < PRECISION * (taps @ taps / power_unit)
            and abs(primal_residual).max() < PRECISION
        ):
            return taps
        net_multiplier = multiplier[0] - multiplier[1]
        constraint_gradient = a.transposed_times(net_multiplier)
        # By weak duality, the least noise gain is at least dual_value / norm(on_the_taps).
        dual_value = -multiplier.sum() - a.b @ net_multiplier
        on_the_taps = np.append(0, np.cumsum(constraint_gradient)) - constraint_gradient.sum() / 2
        if dual_value > max_noise_gain * np.linalg.norm(on_the_taps):
            return None
        dual_residual = constraint_gradient - np.diff(taps) / power_unit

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
