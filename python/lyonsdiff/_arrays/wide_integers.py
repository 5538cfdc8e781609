# SPDX-License-Identifier: GPL-3.0-or-later
"""A stand-in for an engine, for arrays of 64-bit integers.

Converting those to doubles would lose their low bits, so these kernels subtract first.
"""

import numpy as np

from .._engines.python.kernels import FoldedKernel, UnwrappingKernel, wrapped
from .._types import Array


def subtract(a: Array, b: Array, out: Array | None = None) -> Array:
    """a - b as doubles, rounded once. A plain subtraction could wrap."""
    magnitude = np.maximum(a, b).view(np.uint64) - np.minimum(a, b).view(np.uint64)
    return np.multiply(magnitude, np.where(a < b, -1.0, 1.0), out)


class WideFoldedKernel(FoldedKernel):
    def combine(self, a: Array, b: Array, out: Array | None = None) -> Array:
        return subtract(a, b, out)


class WideUnwrappingKernel(UnwrappingKernel):
    def first_difference(self, now: Array, before: Array) -> Array:
        return wrapped(subtract(now, before), self.period)


# The names under which an engine offers these kernels.
folded, unwrapping = WideFoldedKernel, WideUnwrappingKernel
