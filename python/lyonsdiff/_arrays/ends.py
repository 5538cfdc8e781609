# SPDX-License-Identifier: GPL-3.0-or-later
"""Slopes within a filter's delay of an array's ends, where the filter would reach past them.

Arrays here have three axes, and time runs along the middle one. y has every `decimation`th slope.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from .._engines.python.kernels import wrapped
from .._filter import Filter
from .._types import Array
from .smooth_fit import SmoothFit

Subtract = Callable[[Array, Array], Array]

_smooth_fit = lru_cache(maxsize=8)(SmoothFit)


def kept(reach: int, decimation: int, remainder: int) -> Array:
    """The places near either end that have an output. `remainder` is the length % decimation."""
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
    # Time goes first. NumPy indexes a flat array fastest, which shows on a short one.
    x, y = (x.ravel(), y.ravel()) if x.size == length else (x.swapaxes(0, 1), y.swapaxes(0, 1))
    before, here, after, outputs, scales = _neighbours(
        min(delay, length - 1), decimation, length % decimation, scale, y.dtype, y.ndim
    )
    if period is None:
        slopes = subtract(x[after], x[before])
    else:
        slopes = wrapped(subtract(x[after], x[here]), period)
        slopes += wrapped(subtract(x[here], x[before]), period)
    y[outputs] = slopes * scales


@lru_cache(maxsize=64)
def _neighbours(
    reach: int, decimation: int, remainder: int, scale: float, dtype: "np.dtype[Any]", axes: int
) -> tuple[Array, ...]:
    """Indices before, at and after each place, its output's, and scale over the distance."""
    here = kept(reach, decimation, remainder)
    before, after = here - (here != 0), here + (here != -1)
    scales = np.array(scale / (after - before), dtype, ndmin=axes).T
    return before, here, after, here // decimation, scales


def by_fit(
    x: Array,
    y: Array,
    decimation: int,
    chosen: Filter,
    scale: float,
    steps_of: Callable[[Array], Array],
) -> None:
    """A smooth curve through a filter's length of samples at each end."""
    length = min(x.shape[1], len(chosen.taps))
    # The far end is the near one with time reversed, which negates both its steps and its slopes.
    near, far = steps_of(x[:, :length]), steps_of(x[:, -length:])[:, ::-1]
    for steps, end, first in ((near, y, 0), (far, y[:, ::-1], (x.shape[1] - 1) % decimation)):
        slopes = _smooth_fit(chosen, length).slopes(np.ascontiguousarray(steps))[
            :, first::decimation
        ]
        end[:, : slopes.shape[1]] = slopes * scale
