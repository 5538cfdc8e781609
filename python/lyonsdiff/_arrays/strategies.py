# SPDX-License-Identifier: GPL-3.0-or-later
"""Three strategies for the interior: the outputs for which the whole filter lies within the array.

Each writes y from x, which have the axes (rows, time, width). It may write anything to the ends of
y, because those are filled afterwards.
"""

import math
from functools import partial

import numpy as np

from .._types import Array
from .prepared import PreparedFilter
from .threads import run_all, spans

# So many values stay in the second-level cache, and so many in the first-level one.
BATCH_VALUES, SMALL_BATCH_VALUES = 2**17, 2**12


def interior(length: int, delay: int, decimation: int) -> range:
    """The indices of the interior's outputs, for `length` inputs."""
    return range(math.ceil(delay / decimation), (length - 1 - delay) // decimation + 1)


def row_by_row(
    prepared: PreparedFilter, x: Array, y: Array, dt: float, decimation: int, threads: int
) -> None:
    """One call of the kernel for each row. It suits long rows."""
    rows, length, width = x.shape
    delay, outputs = prepared.delay, interior(length, prepared.delay, decimation)
    plan = prepared.plan_for(decimation, width) if decimation > 1 else prepared.plan

    def run(some_rows: range, some_outputs: range) -> None:
        first, last = some_outputs[0] * decimation, some_outputs[-1] * decimation
        for row in some_rows:
            inputs = x[row, first - delay : last + delay + 1].ravel()
            written = y[row, some_outputs.start : some_outputs.stop].ravel()
            plan.kernel.run(inputs, written, width, decimation, plan.factor / dt)

    # The threads share the rows if that is even enough, and otherwise each row's outputs.
    if threads == 1:
        run(range(rows), outputs)
    elif rows > len(outputs) or rows % threads == 0:
        run_all([partial(run, some, outputs) for some in _shares(range(rows), threads)], threads)
    else:
        run_all([partial(run, range(rows), some) for some in _shares(outputs, threads)], threads)


def rows_joined(
    prepared: PreparedFilter, x: Array, y: Array, dt: float, decimation: int, threads: int
) -> None:
    """Takes the rows as one long signal, which saves calls if they are short.

    The outputs that straddle two rows are wrong, but they all lie in the ends.
    """
    rows, length, width = x.shape
    kernel, factor = prepared.plan.kernel, prepared.plan.factor
    if decimation > 1:
        # The kept outputs are not evenly spaced in the long signal. So the kernel computes every
        # output for a batch of rows, and then keeps some. The Python engine's calls are slow, so it
        # gets larger batches, which still take less memory than the decimation saves.
        values = SMALL_BATCH_VALUES
        if not prepared.is_native:
            values = max(values, min(x.size // 3 // threads, BATCH_VALUES))
        batch_rows = min(max(values // (length * width), 1), rows)

        def run(some_rows: range) -> None:
            scratch = np.empty((batch_rows, length, width), y.dtype)
            part = slice(some_rows.start, some_rows.stop)
            kernel.run_rows(x[part], y[part], scratch, length, width, decimation, factor / dt)

        run_all([partial(run, some) for some in _shares(range(rows), threads)], threads)
    elif threads > 1:
        row_by_row(prepared, x.reshape(1, -1, width), y.reshape(1, -1, width), dt, 1, threads)
    else:
        margin = prepared.delay * width
        kernel.run(x.ravel(), y.ravel()[margin:-margin], width, 1, factor / dt)


def by_fft(
    prepared: PreparedFilter, x: Array, y: Array, dt: float, decimation: int, threads: int
) -> None:
    """Fast convolution. It suits long filters on long rows."""
    outputs = interior(x.shape[1], prepared.delay, decimation)
    x, y = x[:, outputs.start * decimation - prepared.delay :], y[:, outputs.start : outputs.stop]
    prepared.convolver.fill(y, x, decimation, threads, prepared.first_differences, 1 / dt)


def _shares(whole: range, threads: int) -> list[range]:
    return spans(whole, math.ceil(len(whole) / threads))
