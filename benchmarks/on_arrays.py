# SPDX-License-Identifier: GPL-3.0-or-later
"""Races without the scheduler, which hides a kernel's cost."""

import math
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from gnuradio import lyonsdiff
from gnuradio.lyonsdiff import _native
from gnuradio.lyonsdiff._engines import plans, summing
from numpy.typing import NDArray
from scipy.signal import oaconvolve, savgol_filter
from timing import Contender, long_filter, rate

IN_CACHE = 16384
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


def kernel_race(
    name: str,
    planner: Callable[..., Any],
    chosen: Any = lyonsdiff.PROPOSED,
    type_in: str = "float32",
    type_out: str = "float32",
) -> dict[str, Contender]:
    """The instruction set that the module chooses, against the others and against memcpy."""

    def repeated(job: Callable[..., object], *arguments: object) -> Contender:
        return partial(rate, IN_CACHE, partial(job, *arguments), 2000 // chosen.delay)

    kernel, lead = planner(summing.Target(_native, chosen.delay), chosen).kernel, 2 * chosen.delay
    x, y = aligned(noise(IN_CACHE + lead, type_in), lead), aligned(np.zeros(IN_CACHE, type_out))
    contenders = {
        f"kernel, {name} ({isa})" if index == 0 else isa: repeated(
            kernel.run, x, y, 1, 1, 0.8, index
        )
        for index, isa in enumerate(_native.instruction_sets())
    }
    wider = max(x[lead:], y, key=lambda array: array.itemsize)
    source, target = wider.view(np.uint8).data, aligned(wider).view(np.uint8).data
    contenders["`memcpy`"] = repeated(target.__setitem__, slice(None), source)
    if y.dtype.kind == "f":
        denormals = aligned(noise(len(x), type_in, 1e-40), lead)
        contenders["denormals"] = repeated(kernel.run, denormals, y, 1, 1, 0.8)
    return contenders


def array_race(
    label: str, count: int, jobs: dict[str, Callable[..., object]], **options: Any
) -> dict[str, Contender]:
    x, repeats = noise(count, "float32"), max(3, min(2000, 20_000_000 // count))
    jobs = {f"`differentiate`, {label}": partial(lyonsdiff.differentiate, **options), **jobs}
    return {name: partial(rate, count, partial(job, x), repeats) for name, job in jobs.items()}


def peak_memory(job: Callable[[], object]) -> int:
    job()
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def decimating_race(shape: tuple[int, ...], axis: int, taps: int, by: int) -> dict[str, Contender]:
    x = np.random.default_rng(0).standard_normal(shape, np.float32)
    chosen = long_filter(taps) if taps > 5 else lyonsdiff.PROPOSED
    whole = partial(lyonsdiff.differentiate, x, 1, chosen, axis=axis)
    decimated = partial(whole, decimation=by)
    label = f"{' by '.join(f'{n:,}' for n in shape)}, axis {axis}, {taps:,} taps, decimation {by}"
    memory = peak_memory(decimated) / peak_memory(whole)
    timed = partial(rate, math.prod(shape), repeats=max(2, min(500, 10_000_000 // x.size)))
    return {
        label: partial(timed, decimated),
        f"whole (memory {memory:.2f} x)": partial(timed, whole),
    }


def races() -> Iterator[dict[str, Contender]]:
    """In each race, ours comes first."""
    floating = partial(plans.floating, normalize=True)
    convolve = partial(np.convolve, noise(IN_CACHE + 4, "float32"), TAPS, "valid")
    yield kernel_race("`_ff`", floating) | {
        "`numpy.convolve`": partial(rate, IN_CACHE, convolve, 1000)
    }
    for taps in (13, 255):
        yield kernel_race(f"{taps} taps", floating, long_filter(taps))
    yield kernel_race("`period`", partial(floating, period=360.0))
    truncating = {"rounding": "truncate"}
    yield kernel_race(
        "`shift_only`", partial(plans.quantized, normalize=True, frac_bits=15, **truncating)
    )
    for name, bits_in, bits_out in (("ss", 16, 16), ("si", 16, 32), ("ii", 32, 32)):
        planner = partial(plans.integer, input_bits=bits_in, output_bits=bits_out, **truncating)
        yield kernel_race(f"`_{name}`", planner, type_in=f"int{bits_in}", type_out=f"int{bits_out}")
    for name, demodulator in (("phase", plans.phase), ("discriminator", plans.discriminator)):
        yield kernel_race(name, partial(demodulator, gain=1), type_in="complex64")

    for count in (100, 10_000, 10_000_000):
        yield array_race(f"{count:,} samples", count, {"`numpy.gradient`": np.gradient})
    savgol = partial(savgol_filter, window_length=101, polyorder=3, deriv=1)
    for count in (10_000, 10_000_000):
        label = f"101 taps, {count:,} samples"
        yield array_race(label, count, {"`savgol_filter`": savgol}, kind=long_filter(101))
    for taps in (2047, 19201):
        chosen = long_filter(taps)
        peer = partial(oaconvolve, in2=np.float32(chosen.taps), mode="same")
        label = f"{taps:,} taps, 10,000,000 samples"
        yield array_race(label, 10_000_000, {"`oaconvolve`": peer}, kind=chosen)

    for shape, axis, taps, decimation in [
        ((10_000_000,), 0, 5, 2),
        ((300_001,), 0, 5, 3),
        ((100,), 0, 5, 2),
        ((300_000, 16), 1, 5, 2),
        ((300_000, 16), 0, 5, 2),
        ((2000, 1001), 1, 5, 2),
        ((300, 301, 17), 1, 5, 2),
        ((300_000, 3), 0, 101, 4),
        ((20_000, 101), 1, 21, 7),
        ((10_000_000,), 0, 2047, 3),
        ((10_000_000,), 0, 2047, 100),
    ]:
        yield decimating_race(shape, axis, taps, decimation)
