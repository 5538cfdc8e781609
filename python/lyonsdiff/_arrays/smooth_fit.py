# SPDX-License-Identifier: GPL-3.0-or-later
"""The slopes of a smooth curve through the samples at the start of an array.

This is Gaussian-process regression in its weight-space form (Rasmussen and Williams, "Gaussian
Processes for Machine Learning", section 2.1). The signal is taken to be any parabola, plus random
sinusoids as slow as those that the filter lets through, plus white noise. At the inner end of its
range, the estimate is then about as noisy as the filter.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._filter import Filter
from .._types import Array, Floats

# Tuned, on benchmarks/noisy_records.py. Whoever chose an accurate filter has a clean signal, so
# the signal's power over the noise's, at 0 Hz, goes with the inverse square of the filter's error.
SIGNAL_TO_NOISE, AT_ERROR = 1e6, 0.01
ERROR_RANGE = (3e-4, 0.3)
ERROR_BAND = 1 / 4  # The share of the cutoff up to which that error is measured.

# Derived from a double's precision: exp(-NEGLIGIBLE) is lost beside the strongest signal.
NEGLIGIBLE = 50
# Limits on the work. More samples than this are averaged in bins that span at most this many
# radians at the cutoff, which errs by MAX_BIN_PHASE**2 / 8.
MAX_POINTS, MAX_BIN_PHASE = 2047, 0.05


class SmoothFit:
    """The fit through `length` samples, for the outputs that the filter `chosen` cannot give."""

    def __init__(self, chosen: Filter, length: int) -> None:
        cutoff, strength = _expected_signal(chosen)
        self._count = min(chosen.delay, (length + 1) // 2)
        self._bin = -(-length // MAX_POINTS)
        if self._bin * cutoff > MAX_BIN_PHASE:
            self._bin = max(int(MAX_BIN_PHASE / cutoff), 1)
        points = min(length // self._bin, MAX_POINTS)
        self._from_differences, self._to_slopes = _regression(points, cutoff * self._bin, strength)

    def slopes(self, differences: Array) -> Array:
        """From the first differences of `length` samples, with the axes (rows, time, width)."""
        if self._bin == 1:
            return self._unbinned(differences, self._count)
        rows, _, width = differences.shape
        levels = np.concatenate(
            [np.zeros_like(differences[:, :1]), np.cumsum(differences, axis=1)], axis=1
        )
        bins = levels.shape[1] // self._bin
        means = levels[:, : bins * self._bin].reshape(rows, bins, self._bin, width).mean(axis=2)
        at_bins = self._unbinned(np.diff(means, axis=1) / self._bin, (bins + 1) // 2)
        # A straight line between the bins' centres, and on beyond the first and the last.
        places = (np.arange(self._count) + 0.5) / self._bin - 0.5
        before = places.astype(int).clip(0, at_bins.shape[1] - 2)
        share = (places - before)[:, None]
        return at_bins[:, before] * (1 - share) + at_bins[:, before + 1] * share

    def _unbinned(self, differences: Array, count: int) -> Array:
        """The first `count` slopes, with one point of the fit for each sample."""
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

    Returns the cutoff, in radians per sample, at which its spectrum falls to the noise's, and the
    strength, which is the ratio of the two spectra at 0 Hz.
    """
    delay, plain = chosen.delay, Filter(chosen.taps)
    passed = _brick_wall_cutoff(plain.noise_gain)
    # A straight ramp of taps has the least noise gain for its length, and passes a parabola and no
    # more.
    ramp_noise = math.sqrt(3 / (delay * (delay + 1) * (2 * delay + 1)))
    error = np.clip(plain.max_error(ERROR_BAND * passed / (2 * math.pi)), *ERROR_RANGE)
    strength = SIGNAL_TO_NOISE * (AT_ERROR / error) ** 2
    return max(passed - _brick_wall_cutoff(ramp_noise), 0), strength


def _brick_wall_cutoff(noise_gain: float) -> float:
    """In radians per sample, of the ideal differentiator that has this noise gain."""
    return min((3 * math.pi * noise_gain**2) ** (1 / 3), math.pi)


def _regression(length: int, cutoff: float, strength: float) -> tuple[Floats, Floats]:
    """Two matrices: from first differences to the curve's weights, and from those to slopes."""
    places = np.arange(length)
    u = places / length - 0.5
    parabolas = np.vander(u, 3)
    frequencies, sizes = _sinusoids(length, cutoff, strength)
    angles = np.outer(places, frequencies)
    cosines, sines = sizes * np.cos(angles), sizes * np.sin(angles)
    basis = np.hstack([parabolas, cosines, sines])
    parabola_slopes = np.column_stack([2 * u, u**0, 0 * u]) / length
    basis_slopes = np.hstack([parabola_slopes, -frequencies * sines, frequencies * cosines])

    # Least squares, with a row for each sinusoid that pulls its weight toward 0.
    identity = np.eye(basis.shape[1])
    q, r = np.linalg.qr(np.vstack([basis, identity[3:]]))
    from_samples = np.linalg.solve(r, q[:length].T)
    # The solver's rounding would otherwise show on a parabola.
    from_samples += (identity[:, :3] - from_samples @ parabolas) @ np.linalg.pinv(parabolas)
    # Summation by parts. It is wrong only for the constant's weight, which has no slope.
    from_differences = -np.cumsum(from_samples, axis=1)[:, :-1]
    return from_differences, basis_slopes[: (length + 1) // 2]


def _sinusoids(length: int, cutoff: float, strength: float) -> tuple[Floats, Floats]:
    """Frequencies and RMS weights that sample a bell-shaped spectrum finely enough for `length`."""
    if not cutoff:
        return np.empty(0), np.empty(0)
    width = cutoff / math.sqrt(math.log(strength))  # The spectrum is exp(-(frequency / width)**2).
    memory = 2 * math.sqrt(NEGLIGIBLE) / width  # Samples further apart are independent.
    spacing = 2 * math.pi / (length + memory)
    frequencies: Floats = np.arange(spacing / 2, width * math.sqrt(NEGLIGIBLE), spacing, float)
    shares = 2 * spacing / (width * math.sqrt(math.pi)) * np.exp(-((frequencies / width) ** 2))
    return frequencies, np.sqrt(strength * cutoff * shares)
