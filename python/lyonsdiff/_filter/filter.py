# SPDX-License-Identifier: GPL-3.0-or-later
"""The Filter class, and the checks on its taps."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .._messages import Message
from .._types import Floats
from . import accuracy, shifts
from .pairs import fold

MAX_DELAY = 2**18 - 1
# Limits shift-only filters and the discriminator. Times the decimation, it caps default delays.
MAX_SHORT_DELAY = 1023
MAX_TAPS = 2 * MAX_DELAY + 1
# Keeps every product of taps, gain and float32 samples far inside a double's range.
MAX_MAGNITUDE = 1e30
# Of the largest tap. Design tools leave rounding noise, up to a few millionths in high-order fits.
SYMMETRY_TOLERANCE = 1e-5
FOR_AN_EVEN_NUMBER = Message(
    "An even number gives a half-sample delay. Use {@central}, or for that delay, GNU Radio's "
    "own FIR filter, where the first difference has the taps [1/dt, -1/dt]"
)

Taps = Sequence[float] | NDArray[np.floating] | NDArray[np.integer]


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Filter:
    """An immutable FIR differentiator: y[n] = sum(taps[k] * x[n - k]) / gain.

    Taps are finite, antisymmetric and odd in number (3 to 524,287), with a positive slope at DC.
    The gain defaults to that slope, so that a ramp's slope is exact. Frequencies are fractions of
    the sample rate, and errors are relative: 0.01 is 1%.
    """

    taps: tuple[float, ...]
    gain: float
    # Only _copy_with() sets these three. Equality and hashing ignore them, and pickles keep them.
    _origin: ClassVar[Any] = None  # A dict of what it was designed for. origin_of() reads it.
    _front_end: ClassVar[Any] = None  # Who words its warnings. See _design/front_end.py.
    _stands_for: ClassVar[Any] = None  # What it replaced in a GRC variable. See companion.py.

    def __init__(self, taps: Taps, gain: float | None = None) -> None:
        checked = _checked_taps(taps)
        if gain is None:
            gain = slope(checked)
        object.__setattr__(self, "taps", checked)
        object.__setattr__(
            self, "gain", _checks.real("gain", gain, 1 / MAX_MAGNITUDE, MAX_MAGNITUDE)
        )

    # A dataclass's own __eq__ would not compare a Filter with a subclass.
    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Filter):
            return NotImplemented
        return (self.gain, self.taps) == (other.gain, other.taps)

    def __hash__(self) -> int:
        # Hash about 64 taps, so that cache look-ups stay quick with long filters.
        return hash((self.gain, self.taps[:: len(self.taps) // 64 + 1]))

    def __repr__(self) -> str:
        taps = repr(self.taps) if self.delay <= MAX_SHORT_DELAY else f"<{len(self.taps)} taps>"
        return f"Filter(taps={taps}, gain={self.gain!r})"

    @property
    def delay(self) -> int:
        """The group delay, in samples."""
        return len(self.taps) // 2

    @property
    def adders(self) -> int | None:
        """Additions and subtractions per shift-only output; None if the taps need multipliers."""
        terms = shifts.shift_terms(self.taps) if self.delay <= MAX_SHORT_DELAY else None
        return None if terms is None else len(fold(self.taps)) + len(terms) - 1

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
        amplitude = w * accuracy.reader(self.taps)(frequencies)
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
        return self._copy_with(gain=Filter(self.taps, (low + high) / 2).gain)

    def _copy_with(self, **attributes: object) -> "Filter":
        result = copy.copy(self)
        vars(result).update(attributes)
        return result


def slope(taps: Taps) -> float:
    """The slope of the response at DC: the raw output for a ramp that rises by 1 each sample."""
    delay = len(taps) // 2
    return math.fsum((np.arange(2 * delay, 0, -2) * np.asarray(taps[:delay])).tolist())


def _checked_bandwidth(bandwidth: float) -> float:
    allowed = "a fraction of the sample rate, from 0 to 0.5"
    return _checks.real("bandwidth", bandwidth, 0, 0.5, allowed)


def _checked_taps(taps: Taps) -> tuple[float, ...]:
    if not _checks.is_sequence(taps):
        raise TypeError(_checks.complaint("taps", "a flat sequence of real numbers", taps))
    if not 3 <= len(taps) <= MAX_TAPS or len(taps) % 2 == 0:
        allowed = f"odd in number, from 3 to {MAX_TAPS}"
        fix = FOR_AN_EVEN_NUMBER if len(taps) % 2 == 0 and 0 < len(taps) < MAX_TAPS else ""
        raise ValueError(_checks.complaint("taps", allowed, len(taps), fix))
    given = _checked_numbers(taps)
    misses, largest = abs(given + given[::-1]), abs(given).max()
    if misses.max() > SYMMETRY_TOLERANCE * largest:
        worst = misses.argmax()
        fault = (
            f"taps[{worst}] misses by {misses[worst] / largest:.2g} of the largest tap, where "
            f"{SYMMETRY_TOLERANCE:g} is allowed. If that is rounding noise, subtract the reversed "
            "taps and halve. One-sided filters need GNU Radio's own FIR filter"
        )
        if _is_a_second_derivative(given):
            fault = Message("these are symmetric. For a second derivative, {@twice}")
        must = "{@taps} must be antisymmetric (reversed, they only change sign), but {fault}"
        raise ValueError(Message(must, fault=fault))
    exact = (given - given[::-1]) / 2
    if slope(exact) < 1 / MAX_MAGNITUDE:
        must = (
            "{@taps} must have a positive slope at DC (at least {least:g}), so that a rising input "
            "reads positive, got a slope of {slope:g}"
        )
        if slope(exact) < 0:
            must += "; negate them"
        raise ValueError(Message(must, least=1 / MAX_MAGNITUDE, slope=slope(exact)))
    return tuple(exact.tolist())


def _is_a_second_derivative(taps: Floats) -> bool:
    """Such taps are symmetric, and read 0 on a constant, to within the rounding of typed taps."""
    tolerance = 0.01 * abs(taps).max()
    return bool(abs(taps - taps[::-1]).max() <= tolerance and abs(taps.sum()) <= tolerance)


def _checked_numbers(taps: Taps) -> Floats:
    if set(map(type, taps)) <= {float, np.float64, np.float32}:  # Then NumPy can check them.
        values = np.array(taps, float)
        if abs(values).max() <= MAX_MAGNITUDE:
            return values
    allowed = f"a finite real number within +-{MAX_MAGNITUDE:g}"
    return np.array(
        [
            _checks.real(f"taps[{k}]", tap, -MAX_MAGNITUDE, MAX_MAGNITUDE, allowed)
            for k, tap in enumerate(taps)
        ]
    )


def unfold(weights: Taps) -> Filter:
    """The filter whose pairs have these weights, from the centre outward."""
    return Filter([*weights[::-1], 0, *(-weight for weight in weights)])


def padded(chosen: Filter, delay: int) -> Filter:
    """The same filter with zeros at both ends, to make up this delay."""
    if delay == chosen.delay:
        return chosen
    return Filter(np.pad(chosen.taps, delay - chosen.delay), chosen.gain)
