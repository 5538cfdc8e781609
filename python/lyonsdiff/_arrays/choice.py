# SPDX-License-Identifier: GPL-3.0-or-later
"""Picks the quickest of the ways. Costs are measured, in units of the FFT's for one sample."""

from collections.abc import Callable
from functools import lru_cache

from . import ways
from .threads import thread_count

PAIRS_PER_UNIT = 150  # Of taps, in the native engine on float32.
PYTHON_ENGINE_SLOWNESS = 12
MEMORY_COST = 1 / 16  # Of a value. A long array's time goes to page faults, which threads share.
CALL_COST, FFT_CALL_COST = 300, 20_000
# Threads that make short calls would only wait for Python's lock.
SHORTEST_THREADED_CALL = 30 * CALL_COST
DECIMATED_SLOWNESS = 3  # Outputs that lie apart share fewer loads.

Way = Callable[..., None]


@lru_cache(maxsize=64)
def quickest(
    shape: tuple[int, int, int], delay: int, decimation: int, value_bytes: int, is_native: bool
) -> tuple[Way, int]:
    """The way, and how many threads it should use."""
    rows, length, stride = shape
    slowness = 1 if is_native else PYTHON_ENGINE_SLOWNESS
    output_cost = delay / PAIRS_PER_UNIT * slowness * value_bytes / 4
    call_cost = CALL_COST * (1 if is_native else 4 + delay)

    kept = len(ways.inside(length, delay, decimation)) * min(decimation, DECIMATED_SLOWNESS)
    a_row = stride * (kept * output_cost + length * MEMORY_COST)
    threads = thread_count(rows * a_row) if a_row > SHORTEST_THREADED_CALL else 1
    if decimation == rows == threads == 1:
        costs = {ways.in_one_run: (a_row, 1)}  # The same run, with less to set up.
    else:
        costs = {ways.row_by_row: (rows * (a_row + call_cost) / threads, threads)}
    if rows > 1 and (decimation == 1 or (rows > 3 and length * stride < ways.BATCH_VALUES)):
        joined = rows * length * stride * (output_cost + MEMORY_COST)
        threads, calls = thread_count(joined), 1 if decimation == 1 else 6
        costs[ways.in_one_run] = joined / threads + calls * call_cost, threads
    if value_bytes <= 8:  # The FFT would round long doubles.
        threads = thread_count(rows * stride * length)
        costs[ways.by_fft] = rows * stride * (length + FFT_CALL_COST) / threads, threads
    way = min(costs, key=costs.__getitem__)
    return way, costs[way][1]
