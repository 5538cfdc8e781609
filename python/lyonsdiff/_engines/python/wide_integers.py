# SPDX-License-Identifier: GPL-3.0-or-later
"""The float kernels for arrays of 64-bit integers, which lose their low bits as doubles."""

import numpy as np

from ..._types import Array
from .kernels import FoldedKernel, UnwrappingKernel, wrapped


def subtract(a: Array, b: Array, out: Array | None = None) -> Array:
    """a - b as doubles, rounded once. A plain subtraction could wrap."""
    magnitude = np.maximum(a, b).view(np.uint64) - np.minimum(a, b).view(np.uint64)
    return np.multiply(magnitude, np.where(a < b, -1.0, 1.0), out)


class WideFoldedKernel(FoldedKernel):
    def combine(self, a: Array, b: Array, out: Array | None = None) -> Array:
        return subtract(a, b, out)


class WideUnwrappingKernel(UnwrappingKernel):
    def step(self, now: Array, before: Array) -> Array:
        return wrapped(subtract(now, before), self.period)


folded, unwrapping = WideFoldedKernel, WideUnwrappingKernel
