# SPDX-License-Identifier: GPL-3.0-or-later
"""The filters for NumPy arrays."""

import math
import os
import reprlib
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _engines
from .._engines import plans, python
from .._engines.python import wide_integers
from .._engines.python.kernels import Array
from .._filter import Filter, Kind, resolve, slope
from . import ends

EDGES = ("auto", "difference", "fit", "periodic")
# Below this noise gain a filter smooths, and differences at its ends would be raw noise.
SMOOTHING = 0.5
MAX_THREADS = 4
VALUES_PER_THREAD = 2**21


def differentiate(
    x: ArrayLike,
    dt: _checks.Seconds = 1.0,
    kind: Kind = "proposed",
    *,
    axis: int = -1,
    normalize: bool = True,
    period: float | None = None,
    edges: str = "auto",
) -> Array:
    """The derivative of an array along an axis: the blocks' numbers, without their delay.

    The result has x's shape. Float and complex types are kept (float16 gives float32), and
    integers give float64.

    Args:
        dt: seconds between samples, or a duration. It is negative for a descending axis.
        period: for real values that wrap, such as 360 for an angle in degrees.
        edges: what to do where the filter would reach past an end. "difference" does as
            numpy.gradient, "fit" fits a smooth curve, and "periodic" takes x as one period.
            "auto" is "fit" for a filter whose noise gain is below 0.5, and else "difference".
    """
    chosen, samples = resolve(kind), _checked_samples(x)
    axis = _checks.integer("axis", axis, -samples.ndim, samples.ndim - 1) % samples.ndim
    if samples.shape[axis] < 2:
        raise ValueError(
            f"x must have at least 2 samples along axis {axis}, got shape {samples.shape}"
        )
    if period is not None:
        if samples.dtype.kind == "c":
            allowed = "None for complex x. For its phase, give numpy.angle(x) and 2 * pi"
            raise ValueError(_checks.complaint("period", allowed, period))
        period = plans.checked_period(period, _result_type(samples.dtype))
    normalize = _checks.flag("normalize", normalize)
    job = _prepare(_engines.automatic(), chosen, normalize, period, samples.dtype)
    dt = job.plan.checked_dt(dt, either_sign=True)
    edges = _checks.choice("edges", edges, EDGES)
    if edges == "auto":
        edges = job.automatic_edges
    if samples.ndim > 1 and samples.flags.fnc:
        # The array is in Fortran's order, so working on its transpose saves a copy.
        return _along_axis(samples.T, samples.ndim - 1 - axis, job, dt, edges).T
    return _along_axis(samples, axis, job, dt, edges)


class Job(NamedTuple):
    """All that does not change from one array of a type to the next."""

    chosen: Filter
    delay: int
    period: float | None
    plan: plans.Plan
    input_type: "np.dtype[Any]"  # The samples are converted to this.
    result_type: "np.dtype[Any]"
    is_complex: bool
    subtract: ends.Subtract
    ramp_reading: float
    automatic_edges: str


@lru_cache(maxsize=64)
def _prepare(
    engine: ModuleType,
    chosen: Filter,
    normalize: bool,
    period: float | None,
    given: "np.dtype[Any]",
) -> Job:
    input_type = result_type = _result_type(given)
    real_type = np.finfo(result_type).dtype
    subtract: ends.Subtract = np.subtract
    if given.kind in "iu" and given.itemsize == 8:
        engine, input_type, subtract = (
            wide_integers,
            given.newbyteorder("="),
            wide_integers.subtract,
        )
    elif real_type.itemsize > 8:
        engine = python
    return Job(
        chosen,
        chosen.delay,
        period,
        plans.floating(engine, chosen, chosen.delay, normalize, period, real_type),
        input_type,
        result_type,
        given.kind == "c",
        subtract,
        ramp_reading=slope(chosen.taps) / plans.divisor(chosen, normalize),
        automatic_edges="fit" if chosen.noise_gain < SMOOTHING else "difference",
    )


def _result_type(given: "np.dtype[Any]") -> "np.dtype[Any]":
    return np.dtype(np.float64) if given.kind in "iu" else np.promote_types(given, "f4")


def _along_axis(samples: Array, axis: int, job: Job, dt: float, edges: str) -> Array:
    result = np.empty(samples.shape, job.result_type)
    if not result.size:
        return result
    x, y = np.ascontiguousarray(samples, job.input_type), result
    if not x.flags.aligned:
        x = x.copy()
    if job.is_complex:  # With real taps, a complex signal is two real ones.
        x, y = x.view(x.real.dtype), y.view(y.real.dtype)
    length, delay = samples.shape[axis], job.delay
    shape = (math.prod(samples.shape[:axis]) if axis else 1, length, -1)
    x, y = x.reshape(shape), y.reshape(shape)

    if length > 2 * delay:
        _filter_inside(x, y, job, dt)
    if edges == "periodic":
        # Join the ends, and filter across the joint.
        around = np.arange(-2 * delay, 2 * delay) % length
        joined = x.take(around, 1)
        slopes = np.empty(joined.shape, y.dtype)
        _filter_inside(joined, slopes, job, dt)
        y[:, around[delay:-delay]] = slopes[:, delay:-delay]
        return result

    # A ramp must read at the ends what it reads inside, whatever the filter's gain.
    scale = job.ramp_reading / dt
    with np.errstate(all="ignore"):
        if length > 2 and edges == "fit":
            ends.by_fit(x, y, job.chosen, scale, job.subtract, job.period)
        else:
            ends.by_differences(x, y, delay, scale, job.subtract, job.period)
    return result


def _filter_inside(x: Array, y: Array, job: Job, dt: float) -> None:
    """One run over all rows. What it writes across their seams lies in the ends, and is junk."""
    stride, scale = x.shape[2], job.plan.factor / dt
    margin = job.delay * stride
    x, y = x.ravel(), y.ravel()[margin:-margin]
    if len(y) < 2 * VALUES_PER_THREAD:
        job.plan.kernel.run(x, y, stride, scale)
        return

    # A long array's time goes to page faults and memory traffic, which threads can share.
    threads = min(MAX_THREADS, os.cpu_count() or 1, len(y) // VALUES_PER_THREAD)

    def run_part(part: int) -> None:
        start, end = (len(y) * n // threads for n in (part, part + 1))
        job.plan.kernel.run(x[start : end + 2 * margin], y[start:end], stride, scale)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(run_part, range(threads)))


def _checked_samples(x: ArrayLike) -> Array:
    if type(x) is not np.ndarray and _has_masked_items(x):
        raise ValueError(
            "x must have no masked items; fill them first, for example with x.filled(numpy.nan)"
        )
    try:
        samples = np.asarray(x)
    except ValueError as error:
        raise ValueError(f"x must be a rectangular array of numbers: {error}") from None
    if samples.dtype.kind not in "fciu":
        raise TypeError(
            "x must hold real or complex numbers, or integers of up to 64 bits, "
            f"got {samples.dtype} data: {reprlib.repr(x)}"
        )
    if samples.ndim == 0:
        raise ValueError(_checks.complaint("x", "an array of at least 2 samples", x))
    return samples


def _has_masked_items(x: Any) -> bool:
    """Looks inside lists too, because numpy.asarray drops their items' masks."""
    if not isinstance(x, list | tuple):
        return isinstance(x, np.ma.MaskedArray) and bool(np.ma.is_masked(x))
    nested = any(issubclass(t, list | tuple | np.ma.MaskedArray) for t in set(map(type, x)))
    return nested and any(map(_has_masked_items, x))
