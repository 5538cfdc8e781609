# SPDX-License-Identifier: GPL-3.0-or-later
"""Decimates a recording with a cubic B-spline, in doubles, before a filter at the lower rate.

Output m is centred on input m * factor, so no group delay is left in. A ramp passes unchanged, also
at the ends. _design/two_stages.py chooses the factor.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ..._design.interpolation import ORDER, times_the_spline
from ..._types import Array, Floats
from .chunks import piecewise
from .recording import Chunks, Recording

REACH = ORDER // 2  # The spline reaches this many blocks of `factor` inputs to either side.
# Takes samples and the ones before them, and returns their unwrapped first differences in doubles.
Subtract = Callable[[Array, Array], Floats]


def decimated(source: Recording, chunks: Chunks, factor: int, fewest: int = 1) -> Chunks:
    """Yields at least `fewest` outputs. A recording that is too short is extrapolated linearly."""
    spline = partial(_decimated, weights=_weights(factor), fewest=fewest)
    return piecewise(source, chunks, lambda x, _: spline(x), REACH * factor, factor, shortest=2)


def decimated_differences(
    source: Recording, chunks: Chunks, factor: int, subtract: Subtract
) -> Chunks:
    """For a signal that wraps: the first differences of its unwrapped and decimated samples.

    Unlike those samples, the differences do not grow with time, so they lose no precision.
    """
    weights = _weights(factor)

    def differences(x: Array, edges: str) -> Floats:
        steps = np.zeros(x.shape)
        steps[1:] = subtract(x[1:], x[:-1])
        y = _decimated(accumulated(steps), weights, fewest=2)
        return np.diff(y, axis=0, prepend=y[:1])

    return piecewise(source, chunks, differences, (REACH + 1) * factor, factor, shortest=2)


def accumulated(differences: Floats) -> Floats:
    """The running sums along the first axis. A NaN stays in its place, and spoils no later sum."""
    sums = np.cumsum(differences, axis=0)
    if not np.isfinite(sums[-1]).all():
        is_finite = np.isfinite(differences)
        sums = np.where(is_finite, np.cumsum(np.where(is_finite, differences, 0), axis=0), np.nan)
    return sums


def _weights(factor: int) -> Floats:
    """The spline's polyphase matrix. Column k weighs the kth block of `factor` inputs."""
    # The zeros make it whole blocks, with its centre at the start of one.
    taps = np.pad(times_the_spline(np.ones(1), factor), (REACH, REACH - 1))
    return taps.reshape(ORDER, factor).T


def _decimated(x: Array, weights: Floats, fewest: int) -> Floats:
    """x and the result have a row for each sample."""
    (length, width), factor = x.shape, len(weights)
    outputs = max(math.ceil(length / factor), fewest)
    # Each signal gets a row, with REACH blocks before its start and enough after its end.
    start, end = REACH * factor, REACH * factor + length
    padded = np.empty((width, (outputs + ORDER - 1) * factor))
    padded[:, start:end] = x.T
    nearest = min(ORDER * factor, length)
    padded[:, end:] = _continued(padded[:, end - nearest : end], padded.shape[1] - end)
    padded[:, :start] = _continued(padded[:, start : start + nearest][:, ::-1], start)[:, ::-1]
    by_block = padded.reshape(width, -1, factor) @ weights
    return np.sum([by_block[:, k : k + outputs, k] for k in range(ORDER)], axis=0).T


def _continued(rows: Floats, count: int) -> Floats:
    """The next `count` values of the least-squares straight line through each row."""
    length = rows.shape[1]
    times = np.arange(length + count) - (length - 1) / 2
    known, later = times[:length], times[length:]
    means = rows.mean(axis=1, keepdims=True)
    slopes = (rows - means) @ known / (known @ known)
    return means + np.outer(slopes, later)
