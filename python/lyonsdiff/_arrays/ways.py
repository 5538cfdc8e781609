# SPDX-License-Identifier: GPL-3.0-or-later
"""The ways to find the outputs for which the filter lies within the array.

Arrays here have three axes, and time runs along the middle one. A way may write anything to the
ends of y, which are filled afterwards.
"""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from .._types import Array
from .threads import run_all, spans

if TYPE_CHECKING:
    from .job import Job

BATCH_VALUES = 2**17  # These stay in the cache.


def inside(length: int, delay: int, decimation: int) -> range:
    return range(-(-delay // decimation), (length - 1 - delay) // decimation + 1)


def row_by_row(job: "Job", x: Array, y: Array, dt: float, decimation: int, threads: int) -> None:
    rows, length, stride = x.shape
    delay, outputs = job.delay, inside(length, job.delay, decimation)
    kernel, scale = job.kernel(decimation, stride), job.plan.factor / dt

    def run(some_rows: range, some: range) -> None:
        inputs = slice(some[0] * decimation - delay, some[-1] * decimation + delay + 1)
        for row in some_rows:
            written = y[row, some.start : some.stop].ravel()
            kernel.run(x[row, inputs].ravel(), written, stride, decimation, scale)

    if threads == 1:
        run(range(rows), outputs)
    elif rows > len(outputs) or rows % threads == 0:
        run_all([partial(run, some, outputs) for some in _shares(range(rows), threads)], threads)
    else:
        run_all([partial(run, range(rows), some) for some in _shares(outputs, threads)], threads)


def in_one_run(job: "Job", x: Array, y: Array, dt: float, decimation: int, threads: int) -> None:
    """Takes the rows as one signal. What that writes across their seams lies in the ends."""
    (rows, length, stride), scale = x.shape, job.plan.factor / dt
    if decimation > 1:
        # The rows' outputs are not evenly spaced in that signal, so all are found, and some kept.
        # A batch takes less memory than that saves, unless the whole array is tiny.
        # The native engine's calls are cheap, so its batches fit the nearest cache.
        spare = 0 if job.is_native else min(x.size // 3 // threads, BATCH_VALUES)
        batch = min(max(max(spare, BATCH_VALUES // 32) // (length * stride), 1), rows)

        def run(some_rows: range) -> None:
            room = np.empty((batch, length, stride), y.dtype)
            part = slice(some_rows.start, some_rows.stop)
            job.plan.kernel.run_rows(x[part], y[part], room, length, stride, decimation, scale)

        run_all([partial(run, some) for some in _shares(range(rows), threads)], threads)
    elif threads > 1:
        row_by_row(job, x.reshape(1, -1, stride), y.reshape(1, -1, stride), dt, 1, threads)
    else:
        margin = job.delay * stride
        job.plan.kernel.run(x.ravel(), y.ravel()[margin:-margin], stride, 1, scale)


def by_fft(job: "Job", x: Array, y: Array, dt: float, decimation: int, threads: int) -> None:
    outputs = inside(x.shape[1], job.delay, decimation)
    x, y = x[:, outputs.start * decimation - job.delay :], y[:, outputs.start : outputs.stop]
    job.convolver.fill(y, x, decimation, threads, job.steps, 1 / dt)


def _shares(whole: range, threads: int) -> list[range]:
    return spans(whole, -(-len(whole) // threads))
