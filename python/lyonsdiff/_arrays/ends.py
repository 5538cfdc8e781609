# SPDX-License-Identifier: GPL-3.0-or-later
"""Slopes within a filter's delay of an array's ends, where the filter would reach past them.

x and y have the axes (rows, time, width), and y holds every `decimation`th slope. A slope per
sample is multiplied by `scale`.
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


def indices_with_outputs(reach: int, decimation: int, remainder: int) -> Array:
    """Returns the indices within `reach` of either end that have an output.

    Those at the far end are negative.

    `remainder` is the input's length modulo the decimation.
    """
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
    # Make time the first axis. NumPy indexes a flat array fastest, which shows on a short one.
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
    """Five arrays, with an item for each output near an end.

    They hold the indices of the inputs before, at and after it, its own index, and the factor for
    the difference of its neighbours. At the very end, the input itself stands in for a neighbour.
    """
    here = indices_with_outputs(reach, decimation, remainder)
    before, after = here - (here != 0), here + (here != -1)
    scales = np.array(scale / (after - before), dtype, ndmin=axes).T
    return before, here, after, here // decimation, scales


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
    # The far end is the near one with time reversed, which negates both differences and slopes.
    near, far = differences_of(x[:, :length]), differences_of(x[:, -length:])[:, ::-1]
    far_first = (x.shape[1] - 1) % decimation  # From the last input to the last output.
    for differences, end, first in ((near, y, 0), (far, y[:, ::-1], far_first)):
        every_slope = _smooth_fit(chosen, length).slopes(np.ascontiguousarray(differences))
        slopes = every_slope[:, first::decimation]
        end[:, : slopes.shape[1]] = slopes * scale
