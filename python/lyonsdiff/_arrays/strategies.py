# SPDX-License-Identifier: GPL-3.0-or-later
"""Three strategies for the interior: the outputs for which the whole filter lies within the array.

row_by_row, rows_joined and by_fft take the same arguments. x and y have the axes (rows, time,
width), and each row is filtered along time. y gets every `decimation`th slope, for samples that are
`dt` apart. A strategy may write anything to the ends of y, because ends.py fills those afterwards.
"""

import math
from functools import partial

import numpy as np

from .._types import Array
from .prepared import PreparedFilter
from .threads import run_all, spans

BATCH_VALUES = 2**17  # So many values stay in the second-level cache.
SMALL_BATCH_VALUES = 2**12  # So many stay in the first-level cache.


def interior(length: int, delay: int, decimation: int) -> range:
    """The indices of the interior's outputs, for `length` inputs.

    Output m belongs to input m * decimation, and needs `delay` inputs on either side of that.
    """
    return range(math.ceil(delay / decimation), (length - 1 - delay) // decimation + 1)


def row_by_row(
    prepared: PreparedFilter, x: Array, y: Array, dt: float, decimation: int, threads: int
) -> None:
    """One call of the kernel for each row. It suits long rows."""
    rows, length, width = x.shape
    delay, outputs = prepared.delay, interior(length, prepared.delay, decimation)
    plan = prepared.plan_for(decimation, width) if decimation > 1 else prepared.plan

    def run(some_rows: range, some_outputs: range) -> None:
        first_input, last_input = some_outputs[0] * decimation, some_outputs[-1] * decimation
        for row in some_rows:
            inputs = x[row, first_input - delay : last_input + delay + 1].ravel()
            written = y[row, some_outputs.start : some_outputs.stop].ravel()
            plan.kernel.run(inputs, written, width, decimation, plan.factor / dt)

    if threads == 1:
        run(range(rows), outputs)
    elif rows > len(outputs) or rows % threads == 0:  # Whole rows give each thread a fair share.
        run_all([partial(run, some, outputs) for some in _shares(range(rows), threads)], threads)
    else:  # Each thread takes a part of every row.
        run_all([partial(run, range(rows), some) for some in _shares(outputs, threads)], threads)


def rows_joined(
    prepared: PreparedFilter, x: Array, y: Array, dt: float, decimation: int, threads: int
) -> None:
    """Takes the rows end to end as one long signal, which saves calls if they are short.

    An output whose inputs straddle two rows is wrong. But it lies in an end, and is replaced.
    """
    width, plan = x.shape[2], prepared.plan
    if decimation > 1:
        _in_batches_of_rows(prepared, x, y, dt, decimation, threads)
    elif threads > 1:
        row_by_row(prepared, x.reshape(1, -1, width), y.reshape(1, -1, width), dt, 1, threads)
    else:  # The same with less to set up, which shows on a short array.
        one_end = prepared.delay * width
        plan.kernel.run(x.ravel(), y.ravel()[one_end:-one_end], width, 1, plan.factor / dt)


def _in_batches_of_rows(
    prepared: PreparedFilter, x: Array, y: Array, dt: float, decimation: int, threads: int
) -> None:
    """rows_joined with decimation.

    Each row's outputs start afresh at its first input, so they are not evenly spaced in the long
    signal. The kernel therefore computes every output for a few rows, and keeps those that we need.
    """
    (rows, length, width), plan = x.shape, prepared.plan
    batch_values = SMALL_BATCH_VALUES
    if not prepared.is_native:
        # The Python engine's calls are slow, so it gets larger batches. Together they stay under a
        # third of the array, which is less than any decimation saves.
        batch_values = max(batch_values, min(x.size // 3 // threads, BATCH_VALUES))
    batch_rows = min(max(batch_values // (length * width), 1), rows)

    def run(some_rows: range) -> None:
        batch = np.empty((batch_rows, length, width), y.dtype)
        part = slice(some_rows.start, some_rows.stop)
        plan.kernel.run_rows(x[part], y[part], batch, length, width, decimation, plan.factor / dt)

    run_all([partial(run, some) for some in _shares(range(rows), threads)], threads)


def by_fft(
    prepared: PreparedFilter, x: Array, y: Array, dt: float, decimation: int, threads: int
) -> None:
    """Fast convolution. It suits long filters on long rows."""
    outputs = interior(x.shape[1], prepared.delay, decimation)
    inputs = x[:, outputs.start * decimation - prepared.delay :]
    written = y[:, outputs.start : outputs.stop]
    prepared.convolver.fill(
        written, inputs, decimation, threads, prepared.first_differences, scale=1 / dt
    )


def _shares(whole: range, threads: int) -> list[range]:
    """Cuts a range into one part for each thread."""
    return spans(whole, math.ceil(len(whole) / threads))
