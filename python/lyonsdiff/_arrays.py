# SPDX-License-Identifier: GPL-3.0-or-later
"""The filters for NumPy arrays."""

import math
import os
import reprlib
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _engines
from ._engines import plans
from ._engines.python.kernels import Array, Folded
from ._filter import Filter, Kind, resolve, slope

MAX_THREADS = 4
VALUES_PER_THREAD = 2**21


def differentiate(
    x: ArrayLike,
    dt: float = 1.0,
    kind: Kind = "proposed",
    *,
    axis: int = -1,
    normalize: bool = True,
) -> Array:
    """The derivative of an array along an axis: the blocks' numbers, without their delay.

    The result has x's shape. Float and complex types are kept (float16 gives float32), and
    integers give float64. Where the filter would reach past an end, the central difference
    takes its place, and the one-sided difference at the end itself, as in numpy.gradient.
    """
    chosen = resolve(kind)
    samples = _checked_samples(x)
    axis = _checks.integer("axis", axis, -samples.ndim, samples.ndim - 1) % samples.ndim
    if samples.shape[axis] < 2:
        raise ValueError(
            f"x must have at least 2 samples along axis {axis}, got shape {samples.shape}"
        )
    if samples.flags.f_contiguous and not samples.flags.c_contiguous:
        return _along_axis(samples.T, dt, chosen, samples.ndim - 1 - axis, normalize).T
    return _along_axis(samples, dt, chosen, axis, normalize)


def _along_axis(samples: Array, dt: float, chosen: Filter, axis: int, normalize: bool) -> Array:
    is_integer = samples.dtype.kind in "iu"
    result_type = np.dtype(np.float64) if is_integer else np.promote_types(samples.dtype, "f4")
    real_type = np.finfo(result_type).dtype
    pairs, scaling = plans.folded(chosen, normalize, real_type)
    dt = scaling.checked_dt(dt)
    result = np.empty(samples.shape, result_type)
    if not result.size:
        return result

    bits = 8 * real_type.itemsize
    plain: Folded
    kernel: Folded
    if is_integer and samples.itemsize == 8:
        values = np.require(samples, samples.dtype.newbyteorder("="), ["C", "A"]).ravel()
        kernel = plain = _WideIntegers(chosen.delay, pairs, bits)
    else:
        values = np.require(samples, result_type, ["C", "A"]).ravel().view(real_type)
        plain = Folded(chosen.delay, pairs, bits)
        kernel = _engines.choose("auto").folded(chosen.delay, pairs, bits) if bits <= 64 else plain

    length = samples.shape[axis]
    x = values.reshape(math.prod(samples.shape[:axis]), length, -1)
    y = result.ravel().view(real_type).reshape(x.shape)
    if length > 2 * chosen.delay:
        # One run over all rows. What it writes across their seams is edges, replaced below.
        margin = chosen.delay * x.shape[2]
        _run(kernel, values, y.ravel()[margin:-margin], x.shape[2], scaling.factor / dt)

    # A ramp must read at the edges what it reads inside, whatever the filter's gain.
    edge_scale = slope(chosen.taps) / plans.divisor(chosen, normalize) / dt
    reach = min(chosen.delay, length - 1)
    with np.errstate(all="ignore"):
        for n in {*range(reach), *range(length - reach, length)}:
            before, after = max(n - 1, 0), min(n + 1, length - 1)
            plain.difference(x[:, after], x[:, before], y[:, n])
            y[:, n] *= edge_scale / (after - before)
    return result


def _run(kernel: Folded, x: Array, y: Array, stride: int, scale: float) -> None:
    """A long array's time goes to page faults and memory traffic, which threads can share."""
    threads = min(MAX_THREADS, os.cpu_count() or 1, len(y) // VALUES_PER_THREAD)
    if threads < 2:
        return kernel.run(x, y, stride, scale)

    def run_part(part: int) -> None:
        start, end = (len(y) * n // threads for n in (part, part + 1))
        kernel.run(x[start : end + len(x) - len(y)], y[start:end], stride, scale)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(run_part, range(threads)))


class _WideIntegers(Folded):
    """Subtracts 64-bit integers exactly: they can wrap as they are, and lose bits as doubles."""

    def difference(self, a: Array, b: Array, out: Array | None = None) -> Array:
        magnitude = np.maximum(a, b).view(np.uint64) - np.minimum(a, b).view(np.uint64)
        return np.multiply(magnitude, np.where(a < b, -1.0, 1.0), out)


def _checked_samples(x: ArrayLike) -> Array:
    if _has_masked_items(x):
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
