# SPDX-License-Identifier: GPL-3.0-or-later
"""A long filter is designed as a short prototype at a lower rate, whose taps are interpolated.

Interpolating by a factor R divides the prototype's frequencies by R, and leaves images of its
response around each multiple of the low rate. The interpolator is a cubic B-spline. Its response,
droop(), attenuates the images, and lowers the passband slightly. The solver allows for both.
"""

from typing import NamedTuple

import numpy as np

from .._types import Array, Floats

ORDER = 4  # A cubic B-spline is four moving averages in a row.
MIN_FACTORED_DELAY = 128  # With less delay, plain taps are fast enough.
# The most pairs that we add one by one in float32. No design's prototype has more. With this many,
# we measured a rounding error of 1.5e-6 in a ramp's slope with least-squares taps, and of 2e-5 in
# the worst case, where every pair adds the same amount.
MAX_PROTOTYPE_DELAY = 1400
# This is a fraction of the largest tap. Interpolating a filter leaves errors of up to 1e-12.
FACTORING_TOLERANCE = 1e-11


class Prototype(NamedTuple):
    """A filter's taps at a rate that is `factor` times lower than the signal's."""

    taps: Floats
    factor: int = 1

    def interpolated(self) -> Floats:
        """The taps at the signal's rate. Their slope at DC is the same as the prototype's."""
        taps, factor = self
        if factor == 1:
            return taps
        upsampled: Floats = np.zeros((len(taps) - 1) * factor + 1)
        upsampled[::factor] = taps / factor
        smooth = times_the_spline(upsampled, factor)
        return (smooth - smooth[::-1]) / 2  # Restores the antisymmetry lost to rounding.


def times_the_spline(taps: Floats, factor: int) -> Floats:
    """The taps, convolved with ORDER moving averages of `factor` samples."""
    for _ in range(ORDER):
        sums = np.cumsum(np.pad(taps, (factor, factor - 1)))
        taps = (sums[factor:] - sums[:-factor]) / factor
    return taps


def factored(taps: Floats) -> Prototype | None:
    """The prototype of a long filter that was interpolated by a power of two, or else None."""
    if len(taps) // 2 < MIN_FACTORED_DELAY:
        return None
    outer_zeros = np.flatnonzero(taps)[0]
    taps = taps[outer_zeros : len(taps) - outer_zeros]
    # The delay is (the prototype's + 2) * factor - 2, and the largest factor is the fastest.
    delay = len(taps) // 2
    for factor in (2**exponent for exponent in range(delay.bit_length(), 0, -1)):
        if (delay + 2) % factor or not 1 <= (delay + 2) // factor - 2 <= MAX_PROTOTYPE_DELAY:
            continue
        # At the low rate, the taps are the prototype's, convolved with three values of the spline.
        sampled = taps[factor - 2 :: factor]
        side = (1 - factor**-2) / 6
        spline = np.fft.rfft([side, 1 - 2 * side, side], len(sampled)) / factor**2
        found = np.fft.irfft(np.fft.rfft(sampled) / spline, len(sampled))[:-2]
        prototype = Prototype((found - found[::-1]) / 2, factor)
        if abs(prototype.interpolated() - taps).max() <= FACTORING_TOLERANCE * taps.max():
            return prototype
    return None


def spline_delay(factor: int) -> int:
    """The delay that the spline adds, in samples at the signal's rate."""
    return ORDER * (factor - 1) // 2


def droop(f: Array, factor: int) -> Floats:
    """The spline's amplitude response. f is in multiples of the low rate."""
    if factor == 1:
        return np.ones(np.shape(f))
    return (np.sinc(f) / np.sinc(np.minimum(f / factor, 0.5))) ** ORDER


def first_image_above(edge: float, f: Array) -> Floats:
    """Of the frequencies k + f and k - f, for any integer k, the lowest one above `edge`.

    The prototype's magnitude is the same at all of them, and the spline attenuates the lowest one
    least. So that one decides the stopband attenuation. All are in multiples of the low rate.
    """
    return np.minimum(np.floor(edge - f) + 1 + f, np.floor(edge + f) + 1 - f)
