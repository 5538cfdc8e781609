# SPDX-License-Identifier: GPL-3.0-or-later
"""Races without the scheduler, which hides a kernel's cost."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from gnuradio import lyonsdiff
from gnuradio.lyonsdiff import _native
from gnuradio.lyonsdiff._engines import plans
from gnuradio.lyonsdiff._filter import shifts as _shifts
from numpy.typing import NDArray
from scipy.signal import savgol_filter
from timing import Contender, rate

IN_CACHE = 16384
LONG = 10_000_000
TAPS = np.array(lyonsdiff.PROPOSED.taps, np.float32)


def noise(count: int, dtype: str, level: float = 1000) -> NDArray[Any]:
    real, imaginary = level * np.random.default_rng(0).standard_normal((2, count))
    values: NDArray[Any] = real + 1j * imaginary if dtype == "complex64" else real
    return values.astype(dtype)


def aligned(values: NDArray[Any], lead: int = 0) -> NDArray[Any]:
    """A copy whose item `lead` starts a cache line, as in GNU Radio's buffers."""
    room = np.empty(values.nbytes + 64, np.uint8)
    skip = -(room.ctypes.data + lead * values.itemsize) % 64
    placed = room[skip : skip + values.nbytes].view(values.dtype)
    placed[:] = values
    return placed


def repeated(job: Callable[[], object]) -> Contender:
    return partial(rate, IN_CACHE, job, 1000)


def kernel_race(
    name: str, kernel: Any, delay: int = 2, type_in: str = "float32", type_out: str = "float32"
) -> dict[str, Contender]:
    x = aligned(noise(IN_CACHE + 2 * delay, type_in), 2 * delay)
    y = aligned(np.zeros(IN_CACHE, type_out))
    wider = max(x[2 * delay :], y, key=lambda array: array.itemsize)
    source, target = wider.view(np.uint8).data, aligned(wider).view(np.uint8).data
    contenders = {
        f"kernel, {name}": repeated(partial(kernel.run, x, y, 1, 0.8)),
        "`memcpy`": repeated(partial(target.__setitem__, slice(None), source)),
    }
    if y.dtype.kind == "f":
        denormals = aligned(noise(len(x), type_in, 1e-40), 2 * delay)
        contenders["itself on denormals"] = repeated(partial(kernel.run, denormals, y, 1, 0.8))
    return contenders


def races() -> Iterator[dict[str, Contender]]:
    """In each race, ours comes first."""
    pairs = _shifts.fold(lyonsdiff.PROPOSED.taps)
    shifts = plans.shifted(lyonsdiff.PROPOSED, "truncate")
    long = lyonsdiff.design(0.25, 1e-4)

    convolve = repeated(partial(np.convolve, noise(IN_CACHE + 4, "float32"), TAPS, "valid"))
    yield kernel_race("`_ff`", _native.folded(2, pairs, 32)) | {"`numpy.convolve`": convolve}
    long_kernel = _native.folded(long.delay, _shifts.fold(long.taps), 32)
    yield kernel_race(f"{len(long.taps)} taps", long_kernel, long.delay)
    yield kernel_race("`shift_only`", _native.quantized(2, *shifts, 15))
    for name, bits_in, bits_out in (("ss", 16, 16), ("si", 16, 32), ("ii", 32, 32)):
        kernel = _native.integer(2, *shifts, bits_in, plans.word_bits(shifts[0], bits_in), bits_out)
        yield kernel_race(f"`_{name}`", kernel, 2, f"int{bits_in}", f"int{bits_out}")
    fm = _native.discriminator(2, *plans.discriminator(lyonsdiff.PROPOSED))
    yield kernel_race("FM", fm, 2, "complex64")

    x = noise(LONG, "float32")
    jobs: dict[str, Callable[[], object]] = {
        "`differentiate`": partial(lyonsdiff.differentiate, x),
        "`numpy.gradient`": partial(np.gradient, x),
        "`numpy.convolve`": partial(np.convolve, x, TAPS, "same"),
        "`savgol_filter`": partial(savgol_filter, x, 5, 4, deriv=1),
    }
    yield {name: partial(rate, LONG, job, 3) for name, job in jobs.items()}
