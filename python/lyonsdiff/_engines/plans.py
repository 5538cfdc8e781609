# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns a filter into a plan: an engine's kernel, made from plain numbers, and its scale factor.

Each type of arithmetic has a planner: floating, quantized, integer, discriminator and phase.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from .. import _checks
from .._filter import MAX_SHORT_DELAY, Filter, shifts
from .._filter.pairs import fold
from .._messages import Message
from .protocols import Kernel
from .summing import Target, for_first_differences, weighted_sum

# Below this amplitude, denormals would spoil a discriminator's reading.
SILENCE = 1e-30
# Pi times this still fits a float32.
MAX_GAIN = 1e38


class RateCheck(NamedTuple):
    """The sample rates that suit a filter, in Hz, and the warning for any other."""

    lowest: float = 0.0
    highest: float = math.inf
    warning: str = ""  # A format string, whose field 0 is the block's rate.
    sample_rate: float = 0.0  # That of a block with no dt. Any other block's is 1 / dt.


class Plan(NamedTuple):
    """The output is the kernel's sum times factor / dt, for any dt within dt_range."""

    kernel: Kernel
    factor: float = 1.0
    dt_range: tuple[float, float] = (1.0, 1.0)
    rate_check: RateCheck = RateCheck()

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
    target: Target,
    chosen: Filter,
    normalize: bool,
    period: float | None = None,
    dtype: DTypeLike = np.float32,
) -> Plan:
    """The plan for the float and complex blocks, and for arrays."""
    # Taps of any size must fit float32, so we scale them by a power of two, and the output back.
    weight_scale = 2.0 ** math.frexp(max(chosen.taps))[1]
    taps, bits = np.divide(chosen.taps, weight_scale), 8 * np.dtype(dtype).itemsize
    summed = weighted_sum(target, taps, on_first_differences=period is not None)
    if period is None:
        kernel = target.engine.folded(target.delay, summed, bits)
    else:
        kernel = target.engine.unwrapping(target.delay, summed, bits, period)
    return _scaled(kernel, weight_scale / divisor(chosen, normalize), dtype)


def quantized(
    target: Target, chosen: Filter, normalize: bool, rounding: str, frac_bits: int
) -> Plan:
    """The plan for the float and complex blocks with shift_only."""
    engine, delay, *_ = target
    kernel = engine.quantized(delay, *shifted(chosen, delay, rounding), frac_bits)
    return _scaled(kernel, 1 / divisor(chosen, normalize), np.float32)


def integer(
    target: Target, chosen: Filter, rounding: str, input_bits: int, output_bits: int
) -> Plan:
    engine, delay, *_ = target
    terms, final_shift = shifted(chosen, delay, rounding)
    # No sum exceeds this, with room for each floor and for the half that rounding adds.
    largest = 2**input_bits * sum(2.0**term.shift for term in terms) + len(terms) + 2**final_shift
    word_bits = 32 if max(largest, 2**input_bits) < 2**31 else 64
    return Plan(engine.integer(delay, terms, final_shift, input_bits, word_bits, output_bits))


def discriminator(target: Target, chosen: Filter, gain: float) -> Plan:
    # Dividing the taps by this brings their magnitudes' sum below 1/16, so that the kernel's
    # products cannot overflow. The kernel multiplies it back in at the end.
    weight_scale = 2.0 ** (math.frexp(_checked_size(chosen))[1] + 4)
    pairs = fold([tap / weight_scale for tap in chosen.taps], target.delay - chosen.delay)
    kernel = target.engine.discriminator(target.delay, pairs, weight_scale / chosen.gain, SILENCE)
    return Plan(kernel, _checks.real("gain", gain, -MAX_GAIN, MAX_GAIN))


def phase(target: Target, chosen: Filter, gain: float) -> Plan:
    _checked_size(chosen)
    taps = np.divide(chosen.taps, chosen.gain)
    summed = weighted_sum(target, taps, on_first_differences=True)
    kernel = target.engine.phase(target.delay, summed)
    # Each phase difference is at most pi, so this keeps every output finite.
    max_gain = MAX_GAIN / max(1, abs(for_first_differences(taps)).sum())
    return Plan(kernel, _checks.real("gain", gain, -max_gain, max_gain))


def divisor(chosen: Filter, normalize: bool) -> float:
    return chosen.gain if normalize else 1.0


def checked_period(period: object, dtype: DTypeLike) -> float | None:
    if period is None:
        return None
    low, high = (1e-30, 1e30) if np.dtype(dtype) == np.float32 else (1e-300, 1e300)
    return _checks.real("period", period, low, high)


def checked_rounding(rounding: str) -> str:
    return _checks.choice("rounding", rounding, ("truncate", "nearest"))


def shifted(chosen: Filter, delay: int, rounding: str) -> tuple[list[shifts.Term], int]:
    """The shift-only datapath for a block with this delay: its terms, and its final right shift."""
    if chosen.delay > MAX_SHORT_DELAY:
        allowed = f"a shift-only filter, whose delay is at most {MAX_SHORT_DELAY}"
        raise ValueError(_checks.complaint("kind", allowed, chosen.delay))
    terms = shifts.shift_terms(chosen.taps, delay - chosen.delay)
    if terms is None:
        allowed = f"a filter with a shift-only form (taps that are {shifts.SHIFT_FORM})"
        fix = Message("With {@shift_only}, {@designers} find such a filter")
        raise ValueError(_checks.complaint("kind", allowed, chosen.taps, fix))
    if checked_rounding(rounding) == "nearest":
        return shifts.without_right_shifts(terms)
    return terms, 0


def _scaled(kernel: Kernel, factor: float, dtype: DTypeLike) -> Plan:
    """A plan that allows each dt for which factor / dt neither overflows nor is denormal."""
    limits, double = np.finfo(np.result_type(dtype)), np.finfo(np.float64)
    shortest = factor / float(min(limits.max, double.max)) * (1 + 1e-6)
    longest = factor / float(max(limits.tiny, double.tiny))
    return Plan(
        kernel, factor, (max(shortest, float(double.tiny)), min(longest, float(double.max)))
    )


def _checked_size(chosen: Filter) -> float:
    """The sum of the taps' magnitudes. A gain far from it could overflow a demodulator."""
    size = sum(map(abs, chosen.taps))
    if not 1e-6 <= chosen.gain / size <= 1e6:
        allowed = f"a filter whose gain is within a factor of 1e6 of its taps' total size, {size:g}"
        raise ValueError(_checks.complaint("kind", allowed, chosen.gain))
    return size
