# SPDX-License-Identifier: GPL-3.0-or-later
"""All that depends only on the filter and the array's type, so that repeated calls can share it."""

import math
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from .._design.interpolation import factored
from .._engines import Engine, plans, python, summing
from .._engines.python.kernels import phase_differences, subtract, wrapped
from .._engines.summing import Target
from .._filter import Filter, slope
from .._types import Array
from .ends import Subtract
from .fft import Convolver

# Below this noise gain a filter smooths, so plain differences at the ends would stand out as noise.
# It lies just under the noise gain of the central difference, 0.71.
SMOOTHING_NOISE_GAIN = 0.5


def result_type(given: "np.dtype[Any]") -> "np.dtype[Any]":
    return np.dtype(np.float64) if given.kind in "iu" else np.promote_types(given, "f4")


class PreparedFilter:
    def __init__(
        self,
        engine: Engine,
        chosen: Filter,
        given: "np.dtype[Any]",
        normalize: bool = True,
        period: float | None = None,
        of_phase: bool = False,
    ) -> None:
        """`given` is the samples' type. With `of_phase`, we differentiate their unwrapped phase."""
        self.chosen, self.delay = chosen, chosen.delay
        self.period = 2 * math.pi if of_phase else period
        self.input_type = result_type(given)  # The samples are converted to this.
        real_type = np.finfo(self.input_type).dtype
        self.result_type = real_type if of_phase else self.input_type
        self.subtract: Subtract = phase_differences if of_phase else subtract
        # The native engine has no kernels for 64-bit integers or long doubles.
        if given.kind in "iu" and given.itemsize == 8:
            engine, self.input_type = python, given.newbyteorder("=")
        elif real_type.itemsize > 8:
            engine = python
        self.is_native = engine is not python

        planner = partial(plans.floating, normalize=normalize, period=period, dtype=real_type)
        if of_phase:
            planner = partial(plans.phase, gain=1)
        # The plan of a block with this decimation and item width.
        self.plan_for = lru_cache(maxsize=8)(
            lambda decimation, width: planner(
                Target(engine, chosen.delay, decimation, width), chosen
            )
        )
        self.plan: plans.Plan = self.plan_for(1, 1)  # Without decimation, it suits every width.
        self.factored_pairs = summing.factored_cost(factored(np.array(chosen.taps)))
        self.divisor = plans.divisor(chosen, normalize)
        self.ramp_reading = slope(chosen.taps) / self.divisor
        self.automatic_edges = "fit" if chosen.noise_gain < SMOOTHING_NOISE_GAIN else "difference"

    def first_differences(self, x: Array) -> Array:
        """x[n] - x[n - 1] along the time axis, unwrapped. They have no offset to lose digits to."""
        if x.dtype == np.float32:
            x = x.astype(float)
        differences = self.subtract(x[:, 1:], x[:, :-1])
        return differences if self.period is None else wrapped(differences, self.period)

    @cached_property
    def convolver(self) -> Convolver:
        """The filter for the first differences, by FFT."""
        return Convolver(summing.for_first_differences(np.array(self.chosen.taps)) / self.divisor)
