# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses how a float kernel sums a filter: pair by pair, as a dot product, or in factored form.

Each form has a function for the cost of one output value, and the cheapest wins. The costs were
measured on the native engine. Their unit is the time of one pair of taps in the plain loop. The
forms round differently, so a change to any cost changes the last bits of some results.
"""

import math
from typing import NamedTuple

import numpy as np

from .._design.interpolation import Prototype, factored
from .._filter import MAX_SHORT_DELAY
from .._filter.pairs import fold
from .._types import Floats
from .protocols import Engine
from .python.kernels import PARTIAL_SUMS, WeightedSum

# An output that is summed on its own has a cost for each pair, and a fixed one for setting up.
SINGLE_PAIR_COST, SINGLE_SETUP_COST = 2, 48
DEINTERLEAVING_COST = 24  # For each input value, if an item holds several signals.
PASS_COST = 4  # For each pass of an interpolated filter's spline.


class Target(NamedTuple):
    """The block that is to run a plan. Its delay is the filter's or more."""

    engine: Engine
    delay: int
    decimation: int = 1
    width: int = 1  # Real values in an item.


def weighted_sum(target: Target, taps: Floats, on_first_differences: bool) -> WeightedSum:
    """The fastest form of these taps."""
    _, delay, decimation, width = target
    prototype, count = factored(taps), len(taps) // 2 - int(np.flatnonzero(taps)[0])
    costs = {
        "plain": plain_cost(count, decimation, width),
        "dot product": dot_product_cost(count, decimation, width),
        "factored": factored_cost(prototype, decimation),
    }
    form = min(costs, key=costs.__getitem__)  # Of two that cost the same, the first wins.

    if prototype and form == "factored":
        taps, factor = prototype
        # A first difference at the low rate is the sum of `factor` at the high rate.
        weights = for_first_differences(taps) if on_first_differences else taps / factor
        return WeightedSum(fold(weights.tolist(), keep_zeros=True), factor=factor)

    weights = for_first_differences(taps) if on_first_differences else taps
    pairs = fold(weights.tolist(), delay - len(taps) // 2, keep_zeros=True)
    if form == "plain":
        return WeightedSum([(a, b, weight) for a, b, weight in pairs if weight])
    # Weights of 0 fill the last vector. Their pairs go on inward, and so stay within the filter.
    a, b, _ = pairs[-1]
    padding = -len(pairs) % PARTIAL_SUMS
    return WeightedSum(pairs + [(a + k, b - k, 0.0) for k in range(1, padding + 1)], dot=True)


def for_first_differences(taps: Floats) -> Floats:
    """The taps that give the same output from x[n] - x[n-1]. They are the running sums."""
    half = np.cumsum(taps[: len(taps) // 2])
    return np.concatenate([half, half[::-1]])


def plain_cost(pairs: int, decimation: int, width: int) -> float:
    """Its SIMD lanes hold neighbouring outputs, so it also computes those that are discarded."""
    if pairs > MAX_SHORT_DELAY:  # A long filter gets a form that rounds less.
        return math.inf
    if width >= PARTIAL_SUMS:  # One item fills the lanes, so no output need be discarded.
        return _single_output_cost(pairs)
    return decimation * pairs


def dot_product_cost(pairs: int, decimation: int, width: int) -> float:
    """Its lanes hold neighbouring taps, so it computes only the outputs that are kept."""
    if pairs < PARTIAL_SUMS / 2:
        return math.inf  # The lanes would be mostly padding.
    deinterleaving = DEINTERLEAVING_COST * decimation if width > 1 else 0
    return _single_output_cost(pairs) + deinterleaving


def factored_cost(prototype: Prototype | None, decimation: int = 1) -> float:
    """It computes the discarded outputs too. A filter with no prototype has no such form."""
    if prototype is None:
        return math.inf
    return decimation * (len(prototype.taps) // 2 + PASS_COST * math.log2(prototype.factor))


def _single_output_cost(pairs: int) -> int:
    """The cost of an output that is summed on its own, and so shares no memory reads."""
    return SINGLE_PAIR_COST * math.ceil(pairs / PARTIAL_SUMS) * PARTIAL_SUMS + SINGLE_SETUP_COST
