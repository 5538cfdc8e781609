# SPDX-License-Identifier: GPL-3.0-or-later
"""Divides a file's decimation between a B-spline decimator and a low-noise filter after it.

The spline decimates to the *low rate*. Only the narrow bands around the multiples of that rate can
alias into the passband, and the spline has its nulls there. It droops a little in the passband. We
subtract that from max_error, and design the filter for the remainder, so the request holds for the
two stages together. The public functions take a checked Specification for the whole job.
"""

import math
from typing import NamedTuple

import numpy as np

from .._checks import MAX_DECIMATION
from .._filter import MAX_DELAY, Filter, Specification, with_origin
from . import low_noise
from .interpolation import ORDER, droop, spline_delay
from .prototype_sizes import largest_factor
from .remarks import excess_noise
from .tolerances import Tolerances

# From this decimation up, we use two stages wherever it has a suitable divisor. Below it, one stage
# is short enough for float32: on a steady slope, we measured under 2 units in the last place.
LARGE_DECIMATION = 500
MAX_FACTOR = 2**17  # The spline's memory grows with its factor.
SHARE_OF_ERROR = 0.02  # The spline's droop may be this fraction of max_error.
# We limit the spline's factor so that max_delay is at least this many samples of the low rate. The
# spline takes two of those, and rounding loses up to one.
LEAST_FILTER_DELAY = 100
# The filter is interpolated by a whole factor. We leave it at least this, or rounding that factor
# down would cost much of its length.
LEAST_INTERPOLATION = 4
DROOP_PER_SQUARE = ORDER * math.pi**2 / 6  # The droop at f times the low rate is below this * f**2.
# A filter's response peaks at a few times the ideal one at the passband's edge. This is a safe
# bound on "a few".
PEAK_RATIO = 10


class Stages(NamedTuple):
    factor: int  # The spline's decimation. With 1, there is no spline.
    filter: Filter  # For the rate after that.

    @property
    def delay(self) -> int:
        """The group delay of the two together, in input samples."""
        return _total_delay(self.factor, self.filter.delay)


def search(spec: Specification) -> Stages | None:
    """One stage for a small decimation, if that does the job well, and otherwise two."""
    one = _one_stage(spec) if spec.decimation < LARGE_DECIMATION else None
    if one and not excess_noise(one.filter):
        return one
    # With a tight max_delay, one stage may succeed where two fail.
    return _two_stages(spec) or _one_stage(spec)


def longest_delay(spec: Specification) -> int:
    """The most that the stages can have together, in input samples."""
    return _total_delay(spline_factor(spec._replace(max_delay=None)), MAX_DELAY)


def spline_factor(spec: Specification) -> int:
    """The largest divisor of the decimation that the request allows, up to half of it."""
    most = math.sqrt(SHARE_OF_ERROR * spec.max_error / DROOP_PER_SQUARE) / spec.passband_edge
    most = min(most, largest_factor(Tolerances.of(spec)) / LEAST_INTERPOLATION)
    if spec.max_delay:
        most = min(most, spec.max_delay / LEAST_FILTER_DELAY)
    factors = divisors(spec.decimation, min(most, spec.decimation / 2))
    return next((factor for factor in factors if _stops_aliases(spec, factor)), 1)


def divisors(decimation: int, most: float) -> list[int]:
    """Those from 2 to `most` that a spline may have as its factor, from the largest down."""
    factors = np.arange(int(min(most, MAX_FACTOR)), 1, -1)
    return factors[decimation % factors == 0].tolist()


def _stops_aliases(spec: Specification, factor: int) -> bool:
    """Whether the spline attenuates enough whatever would alias to below the stopband."""
    stopband = factor * (spec.stopband_edge or 0.5)  # In multiples of the low rate.
    if stopband >= 0.5:
        return False
    delay = spec.max_delay or _total_delay(factor, MAX_DELAY)
    # A short filter's passband is wider than was asked for: about 1 / delay radians a sample.
    widening = max(1, 1 / (2 * math.pi * spec.passband_edge * delay))
    peak = PEAK_RATIO * widening
    strongest_alias = droop(np.array(1 - stopband), factor)
    return bool(peak * strongest_alias <= 10 ** (-spec.attenuation / 20))


def is_met(spec: Specification) -> bool:
    """Whether the first choice of stages meets the request. It is quicker than search()."""
    factor = spline_factor(spec) if spec.decimation >= LARGE_DECIMATION else 1
    second = _after_the_spline(spec, factor)
    return _fits_one_filter(second) and low_noise.is_met(second)


def _two_stages(spec: Specification) -> Stages | None:
    factor = spline_factor(spec)
    found = _one_stage(_after_the_spline(spec, factor)) if factor > 1 else None
    return found and Stages(factor, found.filter)


def _after_the_spline(spec: Specification, factor: int) -> Specification:
    """What is left of the request for the filter."""
    if factor == 1:
        return spec
    return spec._replace(
        sample_rate=spec.rate / factor,
        decimation=spec.decimation // factor,
        max_error=spec.max_error - DROOP_PER_SQUARE * (factor * spec.passband_edge) ** 2,
        max_delay=spec.max_delay and (spec.max_delay - spline_delay(factor)) // factor,
    )


def _one_stage(spec: Specification) -> Stages | None:
    found = low_noise.search(spec) if _fits_one_filter(spec) else None
    return Stages(1, with_origin(found, spec)) if found else None


def _fits_one_filter(spec: Specification) -> bool:
    return (spec.max_delay or spec.decimation) <= MAX_DELAY and spec.decimation <= MAX_DECIMATION


def _total_delay(factor: int, filters_delay: int) -> int:
    return spline_delay(factor) + factor * filters_delay
