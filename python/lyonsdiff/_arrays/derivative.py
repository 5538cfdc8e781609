# SPDX-License-Identifier: GPL-3.0-or-later
"""differentiate(), and the checks on its arguments."""

import numbers
import reprlib
import warnings
from collections import deque
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _engines
from .._design.front_end import front_end_of
from .._design.remarks import aliasing_remarks, rate_remarks
from .._engines import plans
from .._filter import Filter, Kind, origin_of, resolve
from .._types import Array
from .prepared import PreparedFilter, result_type
from .run import run

EDGES = ("auto", "difference", "fit", "periodic")

_prepared = lru_cache(maxsize=16)(PreparedFilter)


def differentiate(
    x: ArrayLike,
    dt: _checks.Seconds = 1.0,
    kind: Kind = "proposed",
    *,
    axis: int = -1,
    normalize: bool = True,
    period: float | None = None,
    edges: str = "auto",
    decimation: int = 1,
) -> Array:
    """The derivative of an array along an axis: what a block gives, without its group delay.

    The result has x's shape, unless decimated. Float and complex types are kept (float16 gives
    float32), and integers give float64.

    Args:
        dt: seconds between samples, or a duration. It is negative for a descending axis.
        kind: "proposed", "reference", "central", a Filter or a sequence of taps.
        axis: the time axis. For a table with one row per sample, give 0.
        normalize: False leaves the filter's gain in.
        period: for real values that wrap, such as 360 for an angle in degrees.
        edges: what to do where the filter would reach past an end. "difference" does as
            numpy.gradient, "fit" fits a smooth curve, and "periodic" takes x as one period.
            "auto" is "fit" for a filter whose noise gain is below 0.5, and else "difference".
        decimation: compute only result[::decimation], along the axis.
    """
    chosen, samples = resolve(kind), _checked_samples(x)
    axis = _checked_axis(axis, samples.shape, len(chosen.taps))
    if period is not None:
        if samples.dtype.kind == "c":
            allowed = "None for complex x. For its phase, give numpy.angle(x) and 2 * pi"
            raise ValueError(_checks.complaint("period", allowed, period))
        period = plans.checked_period(period, result_type(samples.dtype))
    normalize, decimation = _checks.flag("normalize", normalize), _checks.decimation(decimation)
    prepared = _prepared(_engines.automatic(), chosen, samples.dtype, normalize, period)
    dt = prepared.plan.checked_dt(dt, either_sign=True)
    edges = _checks.choice("edges", edges, EDGES)
    # Only a designed filter has remarks. For the others, not looking saves time on a short array.
    if origin_of(chosen):
        found = [*rate_remarks(chosen, 1 / abs(dt)), *aliasing_remarks(chosen, decimation)]
        front_end_of(chosen).warn(found, stacklevel=2)
    if samples.ndim > 1 and samples.flags.fnc:
        # The array is in Fortran's order, so working on its transpose saves a copy.
        return run(prepared, samples.T, samples.ndim - 1 - axis, dt, edges, decimation).T
    return run(prepared, samples, axis, dt, edges, decimation)


def differentiate_phase(
    x: Array, gain: float, chosen: Filter, edges: str, decimation: int
) -> Array:
    """What phase_differentiator_cf gives, without its group delay. x is complex64, time first."""
    prepared = _prepared(_engines.automatic(), chosen, x.dtype, of_phase=True)
    return run(prepared, x, 0, 1 / gain, edges, decimation)


def _checked_axis(axis: int, shape: tuple[int, ...], taps: int) -> int:
    """Returns the axis as a number from 0. Warns where the default axis is probably a mistake."""
    axis = _checks.integer("axis", axis, -len(shape), len(shape) - 1)
    advice = "If time runs along the first axis, as down a table's columns, give axis=0"
    looks_like_a_table = axis == -1 and shape[-1] < taps <= shape[0]
    if shape[axis] < 2:
        problem = (
            f"x must have at least 2 samples along axis {axis % len(shape)}, got shape {shape}"
        )
        raise ValueError(f"{problem}. {advice}" if looks_like_a_table else problem)
    if looks_like_a_table:
        warnings.warn(
            f"x has shape {shape}, and is differentiated along its last axis, which is shorter "
            f"than the filter's {taps} taps. {advice}. Otherwise give axis={len(shape) - 1}",
            stacklevel=3,
        )
    return axis % len(shape)


def _checked_samples(x: ArrayLike) -> Array:
    if type(x) is not np.ndarray:
        x = _without_masks(x)
    try:
        samples = np.asarray(x)
    except ValueError as error:
        raise ValueError(f"x must be a rectangular array of numbers: {error}") from None
    if samples.dtype == object and hasattr(x, "isna"):
        # pandas hands over its nullable types, such as Float64, as Python objects.
        samples = np.array(np.where(x.isna(), np.nan, samples).tolist())
    if samples.dtype.kind not in "fciu":
        raise TypeError(
            "x must hold real or complex numbers, or integers of up to 64 bits, "
            f"got {samples.dtype} data: {reprlib.repr(x)}"
        )
    if samples.ndim == 0:
        raise ValueError(_checks.complaint("x", "an array of at least 2 samples", x))
    return samples


def _without_masks(x: Any) -> Any:
    """Refuses masked items, also inside lists and lazy arrays, where numpy.asarray drops the mask.

    A lazy array comes back computed, so that it need not be computed twice.
    """
    if isinstance(x, list | tuple | deque):
        is_flat = all(issubclass(item_type, numbers.Number) for item_type in set(map(type, x)))
        return x if is_flat else [_without_masks(item) for item in x]
    # xarray has this method too, and returns None from it unless it wraps dask. We ask a pint
    # quantity's values instead, since its own method raises if dask is not installed.
    values = getattr(x, "magnitude", x)
    if hasattr(values, "__dask_graph__") and values.__dask_graph__() is not None:
        x = x.compute()
    is_masked = np.ma.is_masked(getattr(x, "magnitude", None))  # Inside a pint quantity.
    # pandas marks missing values in its own way, which the caller handles.
    if hasattr(x, "__array__") and not hasattr(x, "isna"):
        array = np.asanyarray(x)
        is_masked = is_masked or np.ma.is_masked(array)
        # NumPy converts a list's scalars as numbers, which is stricter, so leave those to it.
        x = array if array.ndim else x
    if is_masked:
        raise ValueError(
            "x must have no masked items. Get each masked array itself, by x[:] from netCDF4 or "
            "x.compute() from dask, and fill it with NaN, as in (1.0 * x).filled(numpy.nan)"
        )
    return x
