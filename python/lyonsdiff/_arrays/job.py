# SPDX-License-Identifier: GPL-3.0-or-later
"""One filter, made ready for arrays of one type, and how it runs over them.

Arrays here have three axes, and time runs along the middle one.
"""

import math
from functools import cached_property, partial
from types import ModuleType
from typing import Any

import numpy as np

from .._engines import plans, python
from .._engines.python import wide_integers
from .._engines.python.kernels import phase_steps, wrapped
from .._filter import Filter, slope
from .._types import Array
from . import ends
from .fft import Convolver
from .threads import run_all, spans, thread_count

# Below this noise gain a filter smooths, and differences at its ends would be raw noise.
SMOOTHING = 0.5
VALUES_PER_THREAD = 2**21  # Fewer do not pay for starting a thread.
# Measured, in units of the FFT's cost for one input sample.
PAIRS_PER_UNIT = 150  # Of taps, in the native engine on float32.
FFT_CALL_COST = 20_000
PYTHON_ENGINE_SLOWNESS = 12


def result_type(given: "np.dtype[Any]") -> "np.dtype[Any]":
    return np.dtype(np.float64) if given.kind in "iu" else np.promote_types(given, "f4")


class Job:
    def __init__(
        self,
        engine: ModuleType,
        chosen: Filter,
        given: "np.dtype[Any]",
        decimation: int,
        normalize: bool = True,
        period: float | None = None,
        of_phase: bool = False,
    ) -> None:
        """With `of_phase`, it differentiates the unwrapped phase of complex64 samples."""
        self.chosen, self.delay, self.decimation = chosen, chosen.delay, decimation
        self.period = 2 * math.pi if of_phase else period
        self.input_type = result_type(given)  # The samples are converted to this.
        real_type = np.finfo(self.input_type).dtype
        self.result_type = real_type if of_phase else self.input_type
        self.subtract: ends.Subtract = phase_steps if of_phase else np.subtract
        if given.kind in "iu" and given.itemsize == 8:
            engine, self.subtract = wide_integers, wide_integers.subtract
            self.input_type = given.newbyteorder("=")
        elif real_type.itemsize > 8:
            engine = python
        target = plans.Target(engine, chosen.delay, decimation)
        if of_phase:
            self.plan = plans.phase(target, chosen, gain=1)
        else:
            self.plan = plans.floating(target, chosen, normalize, period, real_type)
        self.divisor = plans.divisor(chosen, normalize)
        self.ramp_reading = slope(chosen.taps) / self.divisor
        self.automatic_edges = "fit" if chosen.noise_gain < SMOOTHING else "difference"

        slowness = PYTHON_ENGINE_SLOWNESS if engine in (python, wide_integers) else 1
        # The cost of one output from the kernel, in the same units.
        self.kernel_cost = self.delay / PAIRS_PER_UNIT * slowness * real_type.itemsize / 4
        if real_type.itemsize > 8:
            self.kernel_cost = 0  # The FFT would round long doubles, so it is never chosen.

    def run(self, samples: Array, axis: int, dt: float, edges: str) -> Array:
        length, delay, decimation = samples.shape[axis], self.delay, self.decimation
        shape = samples.shape
        if decimation > 1:
            shape = (*shape[:axis], -(-length // decimation), *shape[axis + 1 :])
        result = np.empty(shape, self.result_type)
        if not result.size:
            return result
        x, y = np.ascontiguousarray(samples, self.input_type), result
        if not x.flags.aligned:
            x = x.copy()
        if y.dtype.kind == "c":  # With real taps, a complex signal is two real ones.
            x, y = x.view(x.real.dtype), y.view(y.real.dtype)
        rows = math.prod(shape[:axis]) if axis else 1
        x, y = x.reshape(rows, length, -1), y.reshape(rows, shape[axis], -1)

        if length > 2 * delay:
            self._filter_inside(x, y, dt, decimation)
        if decimation == 1:
            self._fill_ends(x, y, dt, edges)
            return result
        # Find every slope of both ends, side by side, and keep those that are outputs.
        places = np.arange(min(length, 2 * delay))
        places[delay:] += length - len(places)
        slopes = np.empty((rows, len(places), y.shape[2]), y.dtype)
        self._fill_ends(x, slopes, dt, edges)
        kept = places % decimation == 0
        y[:, places[kept] // decimation] = slopes[:, kept]
        return result

    def _fill_ends(self, x: Array, y: Array, dt: float, edges: str) -> None:
        """Writes the first and the last `delay` slopes of x to those places of y."""
        length, delay = x.shape[1], self.delay
        if edges == "auto":
            edges = self.automatic_edges
        if edges == "periodic":
            # Join the ends, and filter across the joint.
            joined = x.take(np.arange(-2 * delay, 2 * delay) % length, 1)
            slopes = np.empty(joined.shape, y.dtype)
            self._filter_inside(joined, slopes, dt, 1)
            y[:, np.arange(-delay, delay) % y.shape[1]] = slopes[:, delay:-delay]
            return
        # A ramp must read at the ends what it reads inside, whatever the filter's gain.
        scale = self.ramp_reading / dt
        with np.errstate(all="ignore"):
            if length > 2 and edges == "fit":
                ends.by_fit(x, y, self.chosen, scale, self._steps)
            else:
                ends.by_differences(x, y, delay, scale, self.subtract, self.period)

    def _steps(self, x: Array) -> Array:
        """From each sample to the next along the middle axis, with no offset left to round."""
        if x.dtype == np.float32:
            x = x.astype(float)
        steps = self.subtract(x[:, 1:], x[:, :-1])
        return steps if self.period is None else wrapped(steps, self.period)

    def _filter_inside(self, x: Array, y: Array, dt: float, decimation: int) -> None:
        """The outputs for which the filter lies within the array."""
        rows, length, stride = x.shape
        delay, scale = self.delay, self.plan.factor / dt
        first, end = -(-delay // decimation), (length - 1 - delay) // decimation + 1
        if self.kernel_cost * (end - first) > length + FFT_CALL_COST:
            inputs = x[:, first * decimation - delay :]
            self._convolver.fill(y[:, first:end], inputs, decimation, self._steps, 1 / dt)
            return
        if decimation == 1 and self.kernel_cost * 2 * delay < FFT_CALL_COST:
            # One run over all rows. What it writes across their seams lies in the ends, and is
            # wasted, which only a short filter can afford.
            margin = delay * stride
            if y.size < 2 * VALUES_PER_THREAD:
                self.plan.kernel.run(x.ravel(), y.ravel()[margin:-margin], stride, 1, scale)
                return
            x, y = x.reshape(1, -1, stride), y.reshape(1, -1, stride)
            rows, end = 1, rows * length - delay

        def run_part(row: int, start: int, stop: int) -> None:
            inputs = x[row, start * decimation - delay : (stop - 1) * decimation + delay + 1]
            self.plan.kernel.run(
                inputs.ravel(), y[row, start:stop].ravel(), stride, decimation, scale
            )

        # A long array's time goes to page faults and memory traffic, which threads can share.
        threads = thread_count(x.size // VALUES_PER_THREAD)
        most = (end - first) // threads + 1
        tasks = [
            partial(run_part, row, *span) for row in range(rows) for span in spans(first, end, most)
        ]
        run_all(tasks, threads)

    @cached_property
    def _convolver(self) -> Convolver:
        return Convolver(plans.on_steps(np.array(self.chosen.taps)) / self.divisor)
