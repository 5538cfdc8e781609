# SPDX-License-Identifier: GPL-3.0-or-later
"""Slopes within a filter's delay of an array's ends, where the filter would reach past them.

Arrays here have three axes, and time runs along the middle one. The slopes go to the two ends of
y, which may be shorter than x.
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


def by_differences(
    x: Array, y: Array, delay: int, scale: float, subtract: Subtract, period: float | None
) -> None:
    """The central difference, and the one-sided one at the end itself, as in numpy.gradient."""
    length = x.shape[1]
    # Time goes first. NumPy indexes a flat array fastest, which shows on a short one.
    x, y = (x.ravel(), y.ravel()) if x.size == length else (x.swapaxes(0, 1), y.swapaxes(0, 1))
    before, here, after, scales = _neighbours(min(delay, length - 1), scale, y.dtype, y.ndim)
    if period is None:
        slopes = subtract(x[after], x[before])
    else:
        slopes = wrapped(subtract(x[after], x[here]), period)
        slopes += wrapped(subtract(x[here], x[before]), period)
    y[here] = slopes * scales


@lru_cache(maxsize=64)
def _neighbours(
    reach: int, scale: float, dtype: "np.dtype[Any]", axes: int
) -> tuple[Array, Array, Array, Array]:
    """Indices before, at and after each place near an end, and scale over the distance between."""
    here = np.array([*range(reach), *range(-reach, 0)])
    before, after = here - (here != 0), here + (here != -1)
    return before, here, after, np.array(scale / (after - before), dtype, ndmin=axes).T


def by_fit(
    x: Array, y: Array, chosen: Filter, scale: float, steps_of: Callable[[Array], Array]
) -> None:
    """A smooth curve through a filter's length of samples at each end."""
    length = min(x.shape[1], len(chosen.taps))
    # The far end is the near one with time reversed, which negates both its steps and its slopes.
    near, far = steps_of(x[:, :length]), steps_of(x[:, -length:])[:, ::-1]
    for steps, end in ((near, y), (far, y[:, ::-1])):
        slopes = _smooth_fit(chosen, length).slopes(np.ascontiguousarray(steps))
        end[:, : slopes.shape[1]] = slopes * scale
