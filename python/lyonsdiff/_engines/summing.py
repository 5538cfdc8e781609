# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses how a float kernel sums a filter: pair by pair, as a dot product, or in factored form.

The costs were measured on the native engine. Their unit is the time of one pair of taps in the
plain loop.
"""

import math
from types import ModuleType
from typing import NamedTuple

import numpy as np

from .._design.interpolation import Prototype, factored, spline_delay
from .._filter.pairs import fold
from .._types import Floats
from .python.kernels import PARTIAL_SUMS, WeightedSum

# With more, the rounding of one long float32 sum would show in a ramp's slope.
MAX_PAIRS_IN_ONE_SUM = 1023
DOT_PAIR_COST = 2  # For each pair in a dot product.
DOT_SETUP_COST = 48  # For each dot product.
DEINTERLEAVING_COST = 24  # For each input value, if an item holds several signals.
PASS_COST = 4  # For each pass of an interpolated filter's spline.


class Target(NamedTuple):
    """The block that is to run a plan. Its delay is the filter's or more."""

    engine: ModuleType
    delay: int
    decimation: int = 1
    width: int = 1  # Real values in an item.


def weighted_sum(target: Target, taps: Floats, on_first_differences: bool) -> WeightedSum:
    """The fastest form of these taps."""
    _, delay, decimation, width = target
    prototype = factored(taps)
    if prototype and factored_form_is_faster(prototype, decimation, width):
        taps, factor = prototype
        # A first difference at the low rate is the sum of `factor` at the high rate.
        weights = for_first_differences(taps) if on_first_differences else taps / factor
        return WeightedSum(fold(weights.tolist(), keep_zeros=True), factor=factor)

    weights = for_first_differences(taps) if on_first_differences else taps
    pairs = fold(weights.tolist(), delay - len(taps) // 2, keep_zeros=True)
    # A dot product has less rounding error, which very long filters need.
    is_faster = dot_product_is_faster(len(pairs), decimation, width)
    if len(pairs) <= MAX_PAIRS_IN_ONE_SUM and not is_faster:
        return WeightedSum([(a, b, weight) for a, b, weight in pairs if weight])
    # Weights of 0 fill the last vector. Their pairs go on inward, and so stay within the filter.
    a, b, _ = pairs[-1]
    padding = -len(pairs) % PARTIAL_SUMS
    return WeightedSum(pairs + [(a + k, b - k, 0.0) for k in range(1, padding + 1)], dot=True)


def for_first_differences(taps: Floats) -> Floats:
    """The taps that give the same output from x[n] - x[n-1]. They are the running sums."""
    half = np.cumsum(taps[: len(taps) // 2])
    return np.concatenate([half, half[::-1]])


def factored_cost(prototype: Prototype) -> float:
    """For each input value, since this form computes the outputs that decimation discards too."""
    return len(prototype.taps) // 2 + PASS_COST * math.log2(prototype.factor)


def factored_form_is_faster(prototype: Prototype, decimation: int, width: int) -> bool:
    """Its rival is the dot product. On wide items it is the plain loop, with no deinterleaving."""
    pairs = len(prototype.taps) // 2 * prototype.factor + spline_delay(prototype.factor)
    is_plain = width >= PARTIAL_SUMS and pairs <= MAX_PAIRS_IN_ONE_SUM
    rival_cost = _dot_product_cost(pairs, decimation, 1 if is_plain else width)
    return decimation * factored_cost(prototype) < rival_cost


def dot_product_is_faster(pairs: int, decimation: int, width: int) -> bool:
    """Compares two costs for one output of a decimating block.

    A dot product computes only that output, with SIMD lanes across the taps. The plain loop has its
    lanes across neighbouring outputs, so it also computes those that decimation discards.
    """
    if width >= PARTIAL_SUMS:
        return False  # One item fills the plain loop's lanes, so it discards nothing.
    if pairs < PARTIAL_SUMS / 2:
        return False  # The dot product's lanes would be mostly padding.
    return _dot_product_cost(pairs, decimation, width) < decimation * pairs


def _dot_product_cost(pairs: int, decimation: int, width: int) -> int:
    """For each output value."""
    padded_pairs = math.ceil(pairs / PARTIAL_SUMS) * PARTIAL_SUMS
    cost = DOT_PAIR_COST * padded_pairs + DOT_SETUP_COST
    return cost + DEINTERLEAVING_COST * decimation if width > 1 else cost
