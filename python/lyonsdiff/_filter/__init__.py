# SPDX-License-Identifier: GPL-3.0-or-later
"""The Filter class and the three filters of Rick Lyons' article."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from . import accuracy, shifts

MAX_DELAY = 1023
MAX_TAPS = 2 * MAX_DELAY + 1
# Keeps every product of taps, gain and float32 samples far inside a double's range.
MAX_MAGNITUDE = 1e30
# Of the largest tap. Design tools leave rounding noise, up to a few millionths in high-order fits.
SYMMETRY_TOLERANCE = 1e-5

Taps = Sequence[float] | NDArray[np.floating] | NDArray[np.integer]


@dataclass(frozen=True, init=False)
class Filter:
    """An immutable FIR differentiator: y[n] = sum(taps[k] * x[n - k]) / gain.

    Taps are finite, antisymmetric and odd in number (3 to 2047), with a positive slope at DC.
    The gain defaults to that slope, so that a ramp reads true. Frequencies are fractions of
    the sample rate, and errors are relative: 0.01 is 1%.
    """

    taps: tuple[float, ...]
    gain: float

    def __init__(self, taps: Taps, gain: float | None = None) -> None:
        checked = _checked_taps(taps)
        if gain is None:
            gain = slope(checked)
        object.__setattr__(self, "taps", checked)
        object.__setattr__(
            self, "gain", _checks.real("gain", gain, 1 / MAX_MAGNITUDE, MAX_MAGNITUDE)
        )

    @property
    def delay(self) -> int:
        """Samples by which the output lags the input."""
        return len(self.taps) // 2

    @property
    def adders(self) -> int | None:
        """Additions and subtractions per shift-only output; None without a shift form."""
        terms = shifts.shift_terms(self.taps)
        return None if terms is None else len(shifts.fold(self.taps)) + len(terms) - 1

    @property
    def noise_gain(self) -> float:
        """RMS output for white input of RMS 1, at dt = 1."""
        return math.hypot(*self.taps) / self.gain

    def response(self, f: ArrayLike) -> NDArray[np.complex128]:
        """Complex frequency response of the raw taps, in the shape of f."""
        frequencies = np.asarray(f)
        allowed = "fractions of the sample rate, from 0 to 0.5"
        if frequencies.dtype.kind not in "fiu":
            raise TypeError(_checks.complaint("f", allowed, f))
        if not np.all((frequencies >= 0) & (frequencies <= 0.5)):
            raise ValueError(_checks.complaint("f", allowed, f))
        frequencies = frequencies.astype(np.float64)
        w = 2 * np.pi * frequencies
        amplitude = w * accuracy.reading(self.taps, frequencies)
        return 1j * amplitude * np.exp(-1j * w * self.delay)

    def max_error(self, bandwidth: float) -> float:
        """Largest relative error against the ideal differentiator, from 0 to bandwidth."""
        low, high = accuracy.reading_range(self.taps, _checked_bandwidth(bandwidth))
        return max(high / self.gain - 1, 1 - low / self.gain)

    def linear_range(self, tolerance: float) -> float:
        """Highest frequency up to which the relative error stays within tolerance."""
        tolerance = _checks.positive("tolerance", tolerance, "a relative error")
        return accuracy.linear_range(self.taps, self.gain, tolerance)

    def tuned(self, bandwidth: float) -> "Filter":
        """The same taps, with the gain that makes max_error(bandwidth) least."""
        low, high = accuracy.reading_range(self.taps, _checked_bandwidth(bandwidth))
        if low + high <= 0:
            allowed = "narrow enough that these taps keep their sign"
            raise ValueError(_checks.complaint("bandwidth", allowed, bandwidth))
        return Filter(self.taps, (low + high) / 2)


def slope(taps: Sequence[float]) -> float:
    """What the raw taps read on a ramp that rises by 1 a sample."""
    return math.fsum((minus - plus) * weight for plus, minus, weight in shifts.fold(taps))


def _checked_bandwidth(bandwidth: float) -> float:
    allowed = "a fraction of the sample rate, from 0 to 0.5"
    return _checks.real("bandwidth", bandwidth, 0, 0.5, allowed)


def _is_sequence(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray)


def _checked_taps(taps: Taps) -> tuple[float, ...]:
    if not _is_sequence(taps):
        raise TypeError(_checks.complaint("taps", "a flat sequence of real numbers", taps))
    if not 3 <= len(taps) <= MAX_TAPS or len(taps) % 2 == 0:
        raise ValueError(f"taps must be odd in number, from 3 to {MAX_TAPS}, got {len(taps)}")
    allowed = f"a finite real number within +-{MAX_MAGNITUDE:g}"
    given = [
        _checks.real(f"taps[{k}]", tap, -MAX_MAGNITUDE, MAX_MAGNITUDE, allowed)
        for k, tap in enumerate(taps)
    ]
    mirrored = list(zip(given, reversed(given), strict=True))
    misses, largest = [abs(a + b) for a, b in mirrored], max(map(abs, given))
    if max(misses) > SYMMETRY_TOLERANCE * largest:
        worst = misses.index(max(misses))
        raise ValueError(
            "taps must be antisymmetric (taps[k] == -taps[-1 - k], with 0 in the centre), but "
            f"taps[{worst}] misses by {misses[worst] / largest:.2g} of the largest "
            f"tap, where {SYMMETRY_TOLERANCE:g} is allowed. If that is rounding noise, give "
            "(taps - taps[::-1]) / 2. One-sided filters need GNU Radio's own FIR filter"
        )
    exact = tuple((a - b) / 2 for a, b in mirrored)
    if slope(exact) < 1 / MAX_MAGNITUDE:
        hint = "; negate them" if slope(exact) < 0 else ""
        raise ValueError(
            f"taps must have a positive slope at DC (at least {1 / MAX_MAGNITUDE:g}), so that a "
            f"rising input reads positive, got a slope of {slope(exact):g}{hint}"
        )
    return exact


def unfold(weights: Taps) -> Filter:
    """The filter whose pairs have these weights, from the centre outward."""
    return Filter([*weights[::-1], 0, *(-weight for weight in weights)])


PROPOSED = Filter([-3 / 16, 31 / 32, 0, -31 / 32, 3 / 16])
REFERENCE = Filter([-1 / 16, 0, 1, 0, -1, 0, 1 / 16])
CENTRAL = Filter([1 / 2, 0, -1 / 2])
NAMED = {"proposed": PROPOSED, "reference": REFERENCE, "central": CENTRAL}

Kind = str | Filter | Taps


def resolve(kind: Kind) -> Filter:
    if isinstance(kind, Filter):
        return kind
    if isinstance(kind, str):
        return NAMED[_checks.choice("kind", kind, NAMED)]
    if not _is_sequence(kind):
        allowed = ", ".join(map(repr, NAMED)) + ", a Filter or a sequence of taps"
        raise TypeError(_checks.complaint("kind", allowed, kind))
    try:
        return Filter(kind)
    except (TypeError, ValueError) as error:
        raise type(error)(f"kind: {error}") from None
