# SPDX-License-Identifier: GPL-3.0-or-later
"""The slopes of a smooth curve through the samples at the start of an array.

This is Gaussian-process regression in its weight-space form (Rasmussen and Williams, "Gaussian
Processes for Machine Learning", section 2.1). The signal is taken to be any parabola, plus random
sinusoids in the filter's passband, plus white noise. Where the fit meets the filter's outputs, it
is then about as noisy as they are.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._filter import Filter
from .._types import Array, Floats

# Tuned on benchmarks/noisy_records.py. Whoever chose an accurate filter has a clean signal, so
# the signal's strength goes with the inverse square of the filter's error.
SIGNAL_TO_NOISE, AT_ERROR = 1e6, 0.01
ERROR_RANGE = (3e-4, 0.3)
ERROR_BAND = 1 / 4  # That error is measured up to this fraction of the brick-wall cutoff.

# Derived from a double's precision: exp(-NEGLIGIBLE) is lost beside the strongest signal.
NEGLIGIBLE = 50
# More than MAX_POINTS samples are averaged in bins, to limit the work. A bin spans at most
# MAX_BIN_PHASE radians at the cutoff, which gives a relative error of MAX_BIN_PHASE**2 / 8.
MAX_POINTS, MAX_BIN_PHASE = 2047, 0.05


class SmoothFit:
    """The fit through `length` samples, for the outputs that the filter `chosen` cannot give."""

    def __init__(self, chosen: Filter, length: int) -> None:
        cutoff, strength = _expected_signal(chosen)
        self._count = min(chosen.delay, (length + 1) // 2)
        self._bin_size = math.ceil(length / MAX_POINTS)
        if self._bin_size * cutoff > MAX_BIN_PHASE:
            self._bin_size = max(int(MAX_BIN_PHASE / cutoff), 1)
        points = min(length // self._bin_size, MAX_POINTS)
        self._from_differences, self._to_slopes = _regression(
            points, cutoff * self._bin_size, strength
        )

    def slopes(self, differences: Array) -> Array:
        """Returns the slopes near the start, given the samples' first differences.

        Both have the axes (rows, time, width).
        """
        if self._bin_size == 1:
            return self._unbinned(differences, self._count)
        rows, _, width = differences.shape
        levels = np.concatenate(
            [np.zeros_like(differences[:, :1]), np.cumsum(differences, axis=1)], axis=1
        )
        bins = levels.shape[1] // self._bin_size
        means = (
            levels[:, : bins * self._bin_size]
            .reshape(rows, bins, self._bin_size, width)
            .mean(axis=2)
        )
        at_bins = self._unbinned(np.diff(means, axis=1) / self._bin_size, (bins + 1) // 2)
        # Interpolate linearly between the bins' centres, and extrapolate at the ends.
        positions = (np.arange(self._count) + 0.5) / self._bin_size - 0.5
        before = positions.astype(int).clip(0, at_bins.shape[1] - 2)
        fraction = (positions - before)[:, None]
        return at_bins[:, before] * (1 - fraction) + at_bins[:, before + 1] * fraction

    def _unbinned(self, differences: Array, count: int) -> Array:
        """Returns the first `count` slopes. Each point of the fit is a sample, or a bin's mean."""
        window = self._from_differences.shape[1]
        slopes = self._to_slopes[:count] @ (self._from_differences @ differences[:, :window])
        if slopes.shape[1] == count:
            return slopes
        # Past the middle of the longest fit, the fit slides along and gives its middle slope.
        weights = self._to_slopes[-1] @ self._from_differences
        later = sliding_window_view(differences, window, axis=1)[:, 1 : 1 + count - slopes.shape[1]]
        return np.concatenate([slopes, np.einsum("rtcw,w->rtc", later, weights)], axis=1)


def _expected_signal(chosen: Filter) -> tuple[float, float]:
    """A model of the signal for which someone would choose this filter.

    Returns its cutoff, in radians per sample, and its strength. The signal's power is
    strength * cutoff times the noise's. At the cutoff, its spectrum has fallen by the strength.
    """
    delay, plain = chosen.delay, Filter(chosen.taps)
    brick_wall = _brick_wall_cutoff(plain.noise_gain)
    # Taps on a straight line (Savitzky-Golay) have the least noise gain for their length. We
    # subtract their cutoff, because the parabola already models that part of the spectrum.
    ramp_noise = math.sqrt(3 / (delay * (delay + 1) * (2 * delay + 1)))
    error = np.clip(plain.max_error(ERROR_BAND * brick_wall / (2 * math.pi)), *ERROR_RANGE)
    strength = SIGNAL_TO_NOISE * (AT_ERROR / error) ** 2
    return max(brick_wall - _brick_wall_cutoff(ramp_noise), 0), strength


def _brick_wall_cutoff(noise_gain: float) -> float:
    """Returns the cutoff, in radians per sample, of the ideal filter with this noise gain."""
    return min((3 * math.pi * noise_gain**2) ** (1 / 3), math.pi)


def _regression(length: int, cutoff: float, strength: float) -> tuple[Floats, Floats]:
    """Two matrices: from first differences to the curve's weights, and from those to slopes."""
    positions = np.arange(length)
    u = positions / length - 0.5
    parabolas = np.vander(u, 3)
    frequencies, rms_weights = _sinusoids(length, cutoff, strength)
    angles = np.outer(positions, frequencies)
    cosines, sines = rms_weights * np.cos(angles), rms_weights * np.sin(angles)
    basis = np.hstack([parabolas, cosines, sines])
    parabola_slopes = np.column_stack([2 * u, u**0, 0 * u]) / length
    basis_slopes = np.hstack([parabola_slopes, -frequencies * sines, frequencies * cosines])

    # Ridge regression: an extra row for each sinusoid pulls its weight toward 0.
    identity = np.eye(basis.shape[1])
    q, r = np.linalg.qr(np.vstack([basis, identity[3:]]))
    from_samples = np.linalg.solve(r, q[:length].T)
    # The solver's rounding would otherwise show on a parabola.
    from_samples += (identity[:, :3] - from_samples @ parabolas) @ np.linalg.pinv(parabolas)
    # Summation by parts. It is wrong only for the constant's weight, which has no slope.
    from_differences = -np.cumsum(from_samples, axis=1)[:, :-1]
    return from_differences, basis_slopes[: (length + 1) // 2]


def _sinusoids(length: int, cutoff: float, strength: float) -> tuple[Floats, Floats]:
    """Frequencies and RMS weights that sample a Gaussian spectrum finely enough for `length`."""
    if not cutoff:
        return np.empty(0), np.empty(0)
    # The spectrum is exp(-(frequency / spread)**2).
    spread = cutoff / math.sqrt(math.log(strength))
    correlation_length = 2 * math.sqrt(NEGLIGIBLE) / spread
    spacing = 2 * math.pi / (length + correlation_length)
    frequencies: Floats = np.arange(spacing / 2, spread * math.sqrt(NEGLIGIBLE), spacing, float)
    power_fractions = (
        2 * spacing / (spread * math.sqrt(math.pi)) * np.exp(-((frequencies / spread) ** 2))
    )
    return frequencies, np.sqrt(strength * cutoff * power_fractions)
