# SPDX-License-Identifier: GPL-3.0-or-later
"""Slopes within a filter's delay of an array's ends, where the filter would reach past them.

x and y have the axes (rows, time, width), and y holds every `decimation`th slope. Each function
finds slopes per sample, multiplies them by `scale`, and writes them to both ends of y.

Indices at the far end are negative, as in Python. They then depend on the array's length only
through `remainder`, the length modulo the decimation. So arrays of many lengths can share them.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from .._engines.python.kernels import wrapped
from .._filter import Filter
from .._types import Array
from .smooth_fit import SmoothFit

Subtract = Callable[[Array, Array], Array]

_smooth_fit = lru_cache(maxsize=8)(SmoothFit)


class Neighbours(NamedTuple):
    """Each array has one entry for each output near an end."""

    here: Array  # The index of the output's own input.
    before: Array  # The indices of that input's neighbours. At the very end, it stands in for one.
    after: Array
    outputs: Array  # The output's index in y.
    scales: Array  # `scale` over the distance between the neighbours, which is 2, or 1 at an end.


def indices_with_outputs(reach: int, decimation: int, remainder: int) -> Array:
    """The indices of the inputs within `reach` of either end that have an output."""
    last = -(remainder or decimation)
    return np.array([*range(0, reach, decimation), *range(last, -reach - 1, -decimation)])


def by_differences(
    x: Array,
    y: Array,
    decimation: int,
    delay: int,
    scale: float,
    subtract: Subtract,
    period: float | None,
) -> None:
    """The central difference, and the one-sided one at the end itself, as in numpy.gradient."""
    length = x.shape[1]
    # Make time the first axis, so that one index picks a sample of every signal.
    if x.size == length:  # One signal. NumPy indexes it fastest as a flat array.
        x, y = x.ravel(), y.ravel()
    else:
        x, y = x.swapaxes(0, 1), y.swapaxes(0, 1)
    here, before, after, outputs, scales = _neighbours(
        min(delay, length - 1), decimation, length % decimation, scale, y.dtype, y.ndim
    )
    if period is None:
        rise = subtract(x[after], x[before])
    else:  # Only a first difference is known to be under half a period, so unwrap each of the two.
        rise = wrapped(subtract(x[after], x[here]), period)
        rise += wrapped(subtract(x[here], x[before]), period)
    y[outputs] = rise * scales


@lru_cache(maxsize=64)  # On a short array, making these would take most of the time.
def _neighbours(
    reach: int, decimation: int, remainder: int, scale: float, dtype: "np.dtype[Any]", axes: int
) -> Neighbours:
    """`dtype` and `axes` are those of y, which the scales must match to multiply it."""
    here = indices_with_outputs(reach, decimation, remainder)
    before = np.where(here == 0, here, here - 1)
    after = np.where(here == -1, here, here + 1)
    scales = (scale / (after - before)).astype(dtype).reshape(-1, *[1] * (axes - 1))
    return Neighbours(here, before, after, here // decimation, scales)


def by_fit(
    x: Array,
    y: Array,
    decimation: int,
    chosen: Filter,
    scale: float,
    differences_of: Callable[[Array], Array],
) -> None:
    """The slopes of a smooth curve through a filter's length of samples at each end."""
    length = min(x.shape[1], len(chosen.taps))
    fit = _smooth_fit(chosen, length)

    def fill(end: Array, differences: Array, first: int) -> None:
        """`first` is the distance from the end to its first input that has an output."""
        slopes = fit.slopes(np.ascontiguousarray(differences))[:, first::decimation]
        end[:, : slopes.shape[1]] = slopes * scale

    fill(y, differences_of(x[:, :length]), 0)
    # The far end is the near one with time reversed. That negates both the differences and the
    # slopes, and the two signs cancel.
    fill(y[:, ::-1], differences_of(x[:, -length:])[:, ::-1], (x.shape[1] - 1) % decimation)
