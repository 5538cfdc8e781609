# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns a filter into the plain numbers that an engine runs.

Each planner takes an engine, a filter and a delay that is the filter's or more.
"""

import math
from collections.abc import Sequence
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from .. import _checks
from .._filter import Filter, shifts

# Below this amplitude, denormals would spoil a discriminator's reading.
SILENCE = 1e-30
# Pi times this still fits a float32.
MAX_GAIN = 1e38


class Plan(NamedTuple):
    """The output is the kernel's sum times factor / dt, for any dt within dt_range."""

    kernel: Any
    factor: float = 1.0
    dt_range: tuple[float, float] = (1.0, 1.0)

    def checked_dt(self, dt: object, either_sign: bool = False) -> float:
        low, high = self.dt_range
        seconds = _checks.seconds(dt)
        if not low <= (abs(seconds) if either_sign else seconds) <= high:
            allowed = (
                f"a finite number of seconds {'other than' if either_sign else 'above'} zero "
                f"(from {low:.2g} to {high:.2g} with this filter, so that the output's scale "
                "fits its type)"
            )
            raise ValueError(_checks.complaint("dt", allowed, dt))
        return seconds


def floating(
    engine: ModuleType,
    chosen: Filter,
    delay: int,
    normalize: bool,
    period: float | None = None,
    dtype: DTypeLike = np.float32,
) -> Plan:
    # Taps of any size must suit float32, so a power of two moves from them to the factor.
    unit = 2.0 ** math.frexp(max(chosen.taps))[1]
    taps = _padded(chosen, delay, unit)
    bits = 8 * np.dtype(dtype).itemsize
    if period is None:
        kernel = engine.folded(delay, _pairs(taps), bits)
    else:
        kernel = engine.unwrapping(delay, _step_pairs(taps), bits, period)
    return _scaled(kernel, unit / divisor(chosen, normalize), dtype)


def quantized(
    engine: ModuleType, chosen: Filter, delay: int, normalize: bool, rounding: str, frac_bits: int
) -> Plan:
    kernel = engine.quantized(delay, *shifted(chosen, delay, rounding), frac_bits)
    return _scaled(kernel, 1 / divisor(chosen, normalize), np.float32)


def integer(
    engine: ModuleType, chosen: Filter, delay: int, rounding: str, input_bits: int, output_bits: int
) -> Plan:
    terms, final_shift = shifted(chosen, delay, rounding)
    # No sum passes this, with room for each floor and for the half that rounding adds.
    largest = 2**input_bits * sum(2.0**term.shift for term in terms) + len(terms) + 2**final_shift
    word_bits = 32 if max(largest, 2**input_bits) < 2**31 else 64
    return Plan(engine.integer(delay, terms, final_shift, input_bits, word_bits, output_bits))


def discriminator(engine: ModuleType, chosen: Filter, delay: int, gain: float) -> Plan:
    # Dividing the taps by this brings their magnitudes' sum below 1/16, so that the kernel's
    # products cannot overflow. The kernel multiplies it back in at the end.
    unit = 2.0 ** (math.frexp(_checked_size(chosen))[1] + 4)
    pairs = shifts.fold(_padded(chosen, delay, unit))
    kernel = engine.discriminator(delay, pairs, unit / chosen.gain, SILENCE)
    return Plan(kernel, _checks.real("gain", gain, -MAX_GAIN, MAX_GAIN))


def phase(engine: ModuleType, chosen: Filter, delay: int, gain: float) -> Plan:
    _checked_size(chosen)
    pairs = _step_pairs(_padded(chosen, delay, chosen.gain))
    # Each step is at most pi, so this keeps every output finite.
    most = MAX_GAIN / max(1, 2 * sum(abs(weight) for _, _, weight in pairs))
    return Plan(engine.phase(delay, pairs), _checks.real("gain", gain, -most, most))


def divisor(chosen: Filter, normalize: bool) -> float:
    return chosen.gain if normalize else 1.0


def checked_period(period: object, dtype: DTypeLike) -> float | None:
    if period is None:
        return None
    low, high = (1e-30, 1e30) if np.dtype(dtype) == np.float32 else (1e-300, 1e300)
    return _checks.real("period", period, low, high, f"None, or a number from {low} to {high}")


def checked_rounding(rounding: str) -> str:
    return _checks.choice("rounding", rounding, ("truncate", "nearest"))


def shifted(chosen: Filter, delay: int, rounding: str) -> tuple[list[shifts.Term], int]:
    """The terms, and the final right shift, which rounds: half of what it drops is added first."""
    terms = shifts.shift_terms(_padded(chosen, delay))
    if terms is None:
        allowed = f"a filter with a shift-only form (taps that are {shifts.SHIFT_FORM})"
        raise ValueError(
            _checks.complaint("kind", allowed, chosen.taps)
            + "; lyonsdiff.design and design_low_noise find such a filter with shift_only=True"
        )
    if checked_rounding(rounding) == "nearest":
        return shifts.without_right_shifts(terms)
    return terms, 0


def _padded(chosen: Filter, delay: int, unit: float = 1.0) -> list[float]:
    zeros = [0.0] * (delay - chosen.delay)
    return [*zeros, *(tap / unit for tap in chosen.taps), *zeros]


def _pairs(taps: Sequence[float]) -> list[tuple[int, int, float]]:
    """The ages of each tap and of its mirror image, and its weight, from the outside in."""
    return [
        (age, len(taps) - 1 - age, tap) for age, tap in enumerate(taps[: len(taps) // 2]) if tap
    ]


def _step_pairs(taps: Sequence[float]) -> list[tuple[int, int, float]]:
    """The same filter on the steps x[n] - x[n-1]: the taps' running sum, which is symmetric."""
    return _pairs(np.cumsum(taps[:-1]).tolist())


def _scaled(kernel: Any, factor: float, dtype: DTypeLike) -> Plan:
    """Allows each dt for which factor / dt is a normal number of this type."""
    limits, double = np.finfo(np.result_type(dtype)), np.finfo(np.float64)
    shortest = factor / float(min(limits.max, double.max)) * (1 + 1e-6)
    longest = factor / float(max(limits.tiny, double.tiny))
    return Plan(
        kernel, factor, (max(shortest, float(double.tiny)), min(longest, float(double.max)))
    )


def _checked_size(chosen: Filter) -> float:
    size = sum(map(abs, chosen.taps))
    if not 1e-6 <= chosen.gain / size <= 1e6:
        allowed = f"a filter whose gain is within a factor of 1e6 of its taps' total size, {size:g}"
        raise ValueError(_checks.complaint("kind", allowed, chosen.gain))
    return size
