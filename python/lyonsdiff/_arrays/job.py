# SPDX-License-Identifier: GPL-3.0-or-later
"""One filter, made ready for arrays of one type.

Arrays here have three axes, and time runs along the middle one.
"""

import math
from functools import cached_property, partial
from types import ModuleType
from typing import Any

import numpy as np

from .._checks import MAX_DECIMATION
from .._engines import plans, python
from .._engines.python import wide_integers
from .._engines.python.kernels import phase_steps, wrapped
from .._filter import Filter, slope
from .._types import Array
from . import choice, ends, ways
from .fft import Convolver

# Below this noise gain a filter smooths, and differences at its ends would be raw noise.
SMOOTHING = 0.5


def result_type(given: "np.dtype[Any]") -> "np.dtype[Any]":
    return np.dtype(np.float64) if given.kind in "iu" else np.promote_types(given, "f4")


class Job:
    def __init__(
        self,
        engine: ModuleType,
        chosen: Filter,
        given: "np.dtype[Any]",
        normalize: bool = True,
        period: float | None = None,
        of_phase: bool = False,
    ) -> None:
        """With `of_phase`, it differentiates the unwrapped phase of complex64 samples."""
        self.chosen, self.delay = chosen, chosen.delay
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
        self.is_native = engine not in (python, wide_integers)
        self._planner = partial(plans.floating, normalize=normalize, period=period, dtype=real_type)
        if of_phase:
            self._planner = partial(plans.phase, gain=1)
        self._target = plans.Target(engine, chosen.delay)
        self.plan = self._planner(self._target, chosen)
        self.divisor = plans.divisor(chosen, normalize)
        self.ramp_reading = slope(chosen.taps) / self.divisor
        self.automatic_edges = "fit" if chosen.noise_gain < SMOOTHING else "difference"

    def kernel(self, decimation: int, width: int) -> Any:
        by_dot = plans.dot_product_pays(self.delay, decimation, width)
        return (
            self._dot_product
            if by_dot and self.delay <= plans.MOST_PAIRS_IN_ONE_SUM
            else self.plan.kernel
        )

    def run(self, samples: Array, axis: int, dt: float, edges: str, decimation: int) -> Array:
        length = samples.shape[axis]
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

        self._filter_inside(x, y, dt, decimation)
        self._fill_ends(x, y, dt, decimation, self.automatic_edges if edges == "auto" else edges)
        return result

    def _filter_inside(self, x: Array, y: Array, dt: float, decimation: int) -> None:
        if ways.inside(x.shape[1], self.delay, decimation):
            way, threads = choice.quickest(
                x.shape, self.delay, decimation, y.itemsize, self.is_native
            )
            way(self, x, y, dt, decimation, threads)

    def _fill_ends(self, x: Array, y: Array, dt: float, decimation: int, edges: str) -> None:
        length, delay = x.shape[1], self.delay
        if edges == "periodic":
            # Join the ends, and filter across the joint.
            joined = x.take(np.arange(-2 * delay, 2 * delay) % length, 1)
            slopes = np.empty(joined.shape, y.dtype)
            self._filter_inside(joined, slopes, dt, 1)
            places = ends.kept(min(delay, length), decimation, length % decimation)
            y[:, places // decimation] = slopes[:, places + 2 * delay]
            return
        # A ramp must read at the ends what it reads inside, whatever the filter's gain.
        scale = self.ramp_reading / dt
        with np.errstate(all="ignore"):
            if length > 2 and edges == "fit":
                ends.by_fit(x, y, decimation, self.chosen, scale, self.steps)
            else:
                ends.by_differences(x, y, decimation, delay, scale, self.subtract, self.period)

    def steps(self, x: Array) -> Array:
        """From each sample to the next along the middle axis, with no offset left to round."""
        if x.dtype == np.float32:
            x = x.astype(float)
        steps = self.subtract(x[:, 1:], x[:, :-1])
        return steps if self.period is None else wrapped(steps, self.period)

    @cached_property
    def _dot_product(self) -> Any:
        return self._planner(self._target._replace(decimation=MAX_DECIMATION), self.chosen).kernel

    @cached_property
    def convolver(self) -> Convolver:
        return Convolver(plans.on_steps(np.array(self.chosen.taps)) / self.divisor)
