# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns a filter into a plan: an engine's kernel, made from plain numbers, and its scale factor.

Each type of arithmetic has a planner: floating, quantized, integer, discriminator and phase.
"""

import math
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from .. import _checks
from .._filter import MAX_SHORT_DELAY, Filter, shifts
from .._filter.pairs import Pair, fold
from .._messages import Message
from .._types import Floats
from .python.kernels import PARTIAL_SUMS

# Below this amplitude, denormals would spoil a discriminator's reading.
SILENCE = 1e-30
# Pi times this still fits a float32.
MAX_GAIN = 1e38
# With more, the rounding of one long float32 sum would show in a ramp's slope.
MAX_PAIRS_IN_ONE_SUM = 1023
# Measured on the native engine. The unit is the time of one pair of taps in the plain loop.
DOT_PAIR_COST = 2  # For each pair in a dot product.
DOT_SETUP_COST = 48  # For each dot product.
DEINTERLEAVING_COST = 24  # For each input value, if an item holds several signals.


class Target(NamedTuple):
    """The block that is to run a plan. Its delay is the filter's or more."""

    engine: ModuleType
    delay: int
    decimation: int = 1
    width: int = 1  # Real values in an item.


class Plan(NamedTuple):
    """The output is the kernel's sum times factor / dt, for any dt within dt_range."""

    kernel: Any
    factor: float = 1.0
    dt_range: tuple[float, float] = (1.0, 1.0)
    watch: Any = None  # The engine's RateWatch, for a filter that was made in hertz.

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
    if period is None:
        kernel = target.engine.folded(target.delay, *_weighted_sum(target, taps), bits)
    else:
        summed = _weighted_sum(target, for_first_differences(taps))
        kernel = target.engine.unwrapping(target.delay, *summed, bits, period)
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
    weights = for_first_differences(np.divide(chosen.taps, chosen.gain))
    kernel = target.engine.phase(target.delay, *_weighted_sum(target, weights))
    # Each phase difference is at most pi, so this keeps every output finite.
    max_gain = MAX_GAIN / max(1, abs(weights).sum())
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


def for_first_differences(taps: Floats) -> Floats:
    """The taps that give the same output from x[n] - x[n-1]. They are the running sums."""
    half = np.cumsum(taps[: len(taps) // 2])
    return np.concatenate([half, half[::-1]])


def _weighted_sum(target: Target, weights: Floats) -> tuple[list[Pair], bool]:
    """The pairs, and whether to sum them as a dot product.

    A dot product has less rounding error, which very long filters need. With decimation, it is
    also often faster.
    """
    added_delay = target.delay - len(weights) // 2
    pairs = fold(weights.tolist(), added_delay, keep_zeros=True)
    is_faster = dot_product_is_faster(len(pairs), target.decimation, target.width)
    if len(pairs) <= MAX_PAIRS_IN_ONE_SUM and not is_faster:
        return [(a, b, weight) for a, b, weight in pairs if weight], False
    # Weights of 0 fill the last vector. Their pairs go on inward, and so stay within the filter.
    a, b, _ = pairs[-1]
    padding = -len(pairs) % PARTIAL_SUMS
    return pairs + [(a + k, b - k, 0.0) for k in range(1, padding + 1)], True


def dot_product_is_faster(pairs: int, decimation: int, width: int) -> bool:
    """Compares two costs for one output of a decimating block.

    A dot product computes only that output, with SIMD lanes across the taps. The plain loop has its
    lanes across neighbouring outputs, so it also computes those that decimation discards.
    """
    if width >= PARTIAL_SUMS:
        return False  # One item fills the plain loop's lanes, so it discards nothing.
    if pairs < PARTIAL_SUMS / 2:
        return False  # The dot product's lanes would be mostly padding.
    padded_pairs = math.ceil(pairs / PARTIAL_SUMS) * PARTIAL_SUMS
    dot_product_cost = DOT_PAIR_COST * padded_pairs + DOT_SETUP_COST
    if width > 1:
        dot_product_cost += DEINTERLEAVING_COST * decimation
    return dot_product_cost < decimation * pairs


def _scaled(kernel: Any, factor: float, dtype: DTypeLike) -> Plan:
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
