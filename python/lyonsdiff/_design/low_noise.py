# SPDX-License-Identifier: GPL-3.0-or-later
"""Low-noise filters: choosing the delay, checking the result, and rounding it to shifts."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from .._filter import MAX_DELAY, Filter, shifts
from .._filter.accuracy import Floats
from .least_noise import Request, brick_wall, solve

# Beyond these, float32 samples would hide the difference, and the solver loses its precision.
MIN_ERROR = 1e-6
MAX_ATTENUATION = 140
# The default delay grows until the noise is within this factor of the brick wall's.
QUIET_ENOUGH = 1.69
GROWTH = 1.4
# No differentiator needs a noise gain near this, so the solver gives up there.
USELESS_NOISE = 10
# Shares of the allowed error and leak that the solver gets, tried in turn. The rest is for what
# lies between its grid's points, or for rounding to shifts.
SHARES = (0.994, 0.97)
SHIFT_ONLY_SHARES = (0.97, 0.85)
MOST_NOISE_FROM_ROUNDING = 1.01


# GRC repeats a request at every edit, also one that fails.
@lru_cache(maxsize=64)
def search(
    bandwidth: float,
    max_error: float,
    max_delay: int | None,
    stopband: float | None,
    attenuation: float,
    shift_only: bool,
) -> Filter | str:
    """The filter, or else the reason that there is none."""
    leak = 2 * math.pi * bandwidth * 10 ** (-attenuation / 20)
    request = Request(bandwidth, max_error, stopband, leak)
    shares = SHIFT_ONLY_SHARES if shift_only else SHARES
    delay, taps = _first_solution(request.tightened(shares[0]), max_delay)
    if taps is None:
        return _refusal(request.tightened(shares[0]), delay)
    for share in shares:
        if share != shares[0]:
            taps = solve(request.tightened(share), delay, USELESS_NOISE)
        if taps is None:
            break
        for candidate in _roundings(taps) if shift_only else [Filter(taps, 1)]:
            if _meets(candidate, request):
                return candidate
    if shift_only:
        return (
            f"no shift-only filter with a delay of {delay} meets the request, because its taps "
            "would need too many bits. Allow more error, ask for less attenuation, or shorten "
            "the delay"
        )
    return _refusal(request.tightened(shares[-1]), delay)


def _first_solution(request: Request, max_delay: int | None) -> tuple[int, Floats | None]:
    if max_delay is None:
        quiet = QUIET_ENOUGH * brick_wall(request.bandwidth)
        for delay in _growing(math.ceil(min(1 / request.bandwidth, MAX_DELAY))):
            taps = solve(request, delay, quiet)
            if taps is not None and np.linalg.norm(taps) <= quiet:
                return delay, taps
    delay = max_delay or MAX_DELAY
    return delay, solve(request, delay, USELESS_NOISE)


def _growing(delay: int) -> Iterator[int]:
    """Ever longer delays, short of the longest."""
    while delay < MAX_DELAY / 1.1:
        yield delay
        delay = math.ceil(delay * GROWTH)


def _roundings(taps: Floats) -> Iterator[Filter]:
    """With ever more fraction bits. As from design(), the largest tap is from 1/2 to 1."""
    gain = 2.0 ** -math.ceil(math.log2(abs(taps).max()))
    for bits in range(shifts.MAX_FRACTION_BITS + 1):
        rounded = np.trim_zeros(np.rint(taps * gain * 2**bits) + 0.0) / 2**bits
        is_close = np.linalg.norm(rounded) <= MOST_NOISE_FROM_ROUNDING * gain * np.linalg.norm(taps)
        fits = abs(rounded).sum() * 2**bits <= 2**shifts.MAX_NUMERATOR_BITS
        if is_close and fits and rounded @ np.arange(len(rounded)) < 0:
            yield Filter(rounded, gain)


def _meets(candidate: Filter, request: Request) -> bool:
    """On a grid much finer than the solver's. The FFT comes first because it rejects quickly."""
    size = 2 ** math.ceil(math.log2(256 * len(candidate.taps)))
    f = np.fft.rfftfreq(size)[1:]
    amplitude = abs(np.fft.rfft(candidate.taps, size)[1:]) / candidate.gain
    errors = abs(amplitude / (2 * np.pi * f) - 1)[f <= request.bandwidth]
    if errors.max(initial=0) > request.max_error:
        return False
    if request.stopband:
        at_the_edge = float(abs(candidate.response(request.stopband))) / candidate.gain
        # A ripple's top may lie between two points, and a little above them.
        if amplitude[f >= request.stopband].max(initial=at_the_edge) > 0.999 * request.leak:
            return False
    return candidate.max_error(request.bandwidth) <= request.max_error


def _refusal(request: Request, delay: int) -> str:
    refusal = f"no filter with a delay of at most {delay} meets the request. "
    easier = "allow more error" + (
        ", move the stop band up or ask for less attenuation" if request.stopband else ""
    )
    if delay < MAX_DELAY:
        for enough in (*_growing(math.ceil(delay * GROWTH)), MAX_DELAY):
            if solve(request, enough, USELESS_NOISE) is not None:
                return refusal + f"A longer delay would: give max_delay={enough}. Or {easier}"
    if (request.stopband or request.bandwidth) < 0.25:
        return refusal + f"Decimate first, or {easier}"
    return refusal + f"Narrow the band, or {easier}"
