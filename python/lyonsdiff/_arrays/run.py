# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a prepared filter over an array: first the interior, and then the ends."""

import math

import numpy as np

from .._types import Array
from . import costs, ends, strategies
from .prepared import PreparedFilter


def run(
    prepared: PreparedFilter, samples: Array, axis: int, dt: float, edges: str, decimation: int
) -> Array:
    """The arguments are differentiate()'s, already checked."""
    length, shape = samples.shape[axis], samples.shape
    if decimation > 1:
        shape = (*shape[:axis], math.ceil(length / decimation), *shape[axis + 1 :])
    result = np.empty(shape, prepared.result_type)
    if not result.size:
        return result

    # x and y are views with the axes (rows, time, width).
    x, y = np.ascontiguousarray(samples, prepared.input_type), result
    if not x.flags.aligned:
        x = x.copy()
    if y.dtype.kind == "c":  # With real taps, a complex signal is two real ones.
        x, y = x.view(x.real.dtype), y.view(y.real.dtype)
    rows = math.prod(shape[:axis]) if axis else 1
    x, y = x.reshape(rows, length, -1), y.reshape(rows, shape[axis], -1)

    _fill_interior(prepared, x, y, dt, decimation)
    _fill_ends(prepared, x, y, dt, decimation, edges)
    return result


def _fill_interior(
    prepared: PreparedFilter, x: Array, y: Array, dt: float, decimation: int
) -> None:
    if strategies.interior(x.shape[1], prepared.delay, decimation):
        strategy, threads = costs.fastest(
            x.shape,
            prepared.delay,
            decimation,
            y.itemsize,
            prepared.is_native,
            prepared.factored_pairs,
        )
        strategy(prepared, x, y, dt, decimation, threads)


def _fill_ends(
    prepared: PreparedFilter, x: Array, y: Array, dt: float, decimation: int, edges: str
) -> None:
    length, delay = x.shape[1], prepared.delay
    if edges == "auto":
        edges = prepared.automatic_edges
    if edges == "periodic":
        # Join the last samples to the first, and filter across the joint.
        joined = x.take(np.arange(-2 * delay, 2 * delay) % length, 1)
        slopes = np.empty(joined.shape, y.dtype)
        _fill_interior(prepared, joined, slopes, dt, 1)
        indices = ends.indices_with_outputs(min(delay, length), decimation, length % decimation)
        y[:, indices // decimation] = slopes[:, indices + 2 * delay]
        return
    # A ramp must read the same at the ends as in the interior, whatever the filter's gain.
    scale = prepared.ramp_reading / dt
    with np.errstate(all="ignore"):
        if length > 2 and edges == "fit":
            ends.by_fit(x, y, decimation, prepared.chosen, scale, prepared.first_differences)
        else:
            ends.by_differences(x, y, decimation, delay, scale, prepared.subtract, prepared.period)
