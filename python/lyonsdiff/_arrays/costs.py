# SPDX-License-Identifier: GPL-3.0-or-later
"""Estimates each strategy's time, and picks the fastest.

The unit of cost is the time that the FFT strategy takes for one sample. The constants were measured
on x86-64. A wrong one costs only speed, since the strategies agree to within rounding. Their bits
may differ, because each sums in its own order: on noise, by about 1e-6 of the largest result in
float32, and 1e-12 in float64. tests/qa_every_strategy.py holds each to the exact sum.
"""

import math
from collections.abc import Callable
from functools import lru_cache

from . import strategies
from .threads import thread_count

PAIRS_PER_UNIT = 150  # Pairs of taps that the native engine sums in one unit, on float32.
PYTHON_ENGINE_SLOWNESS = 12
DECIMATED_SLOWNESS = 3  # At most. Outputs that lie apart share fewer loads.
MEMORY_COST = 1 / 16  # For each value. It is mostly page faults, which threads share.
CALL_COST, FFT_CALL_COST = 300, 20_000
PYTHON_EXTRA_CALLS = 4  # The Python engine makes one NumPy call for each pair, and this many more.
BATCHING_CALLS = 6  # Setting up the batches of decimated rows takes as long as this many calls.
# Threads that make short calls would only wait for Python's global lock.
SHORTEST_THREADED_CALL = 30 * CALL_COST

Strategy = Callable[..., None]


@lru_cache(maxsize=64)
def fastest(
    shape: tuple[int, int, int],
    delay: int,
    decimation: int,
    value_bytes: int,
    is_native: bool,
    factored_pairs: float = math.inf,
) -> tuple[Strategy, int]:
    """The strategy, and how many threads it should use. The shape is (rows, time, width).

    `factored_pairs` is the cost of the filter's factored form, if it has one, in pairs of taps.
    """
    rows, length, width = shape
    slowness = 1 if is_native else PYTHON_ENGINE_SLOWNESS
    pair_cost, pairs = slowness * value_bytes / 4 / PAIRS_PER_UNIT, min(delay, factored_pairs)
    call_cost = CALL_COST * (1 if is_native else PYTHON_EXTRA_CALLS + pairs)

    outputs = len(strategies.interior(length, delay, decimation))
    decimated_pairs = min(min(decimation, DECIMATED_SLOWNESS) * delay, decimation * factored_pairs)
    sums_cost = outputs * decimated_pairs * pair_cost
    row_cost = width * (sums_cost + length * MEMORY_COST)
    threads = thread_count(rows * row_cost) if row_cost > SHORTEST_THREADED_CALL else 1
    # For each strategy that applies: its cost, and its threads.
    if decimation == rows == threads == 1:
        costs = {strategies.rows_joined: (row_cost, 1)}  # The same call, with less to set up.
    else:
        costs = {strategies.row_by_row: (rows * (row_cost + call_cost) / threads, threads)}

    # With only a few rows, or long ones, a batch would take more memory than decimation saves.
    can_batch = rows > 3 and length * width < strategies.BATCH_VALUES
    if rows > 1 and (decimation == 1 or can_batch):
        total = rows * length * width * (pairs * pair_cost + MEMORY_COST)
        threads, calls = thread_count(total), 1 if decimation == 1 else BATCHING_CALLS
        costs[strategies.rows_joined] = total / threads + calls * call_cost, threads
    if value_bytes <= 8:  # The FFT would round long doubles.
        threads = thread_count(rows * width * length)
        costs[strategies.by_fft] = rows * width * (length + FFT_CALL_COST) / threads, threads
    strategy = min(costs, key=costs.__getitem__)
    return strategy, costs[strategy][1]
