# SPDX-License-Identifier: GPL-3.0-or-later
"""Low-noise filters: choosing the delay, the true steady slope, and rounding to shifts."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from .._filter import MAX_DELAY, MAX_SHORT_DELAY, Filter, padded, shifts, slope
from .._types import Floats
from . import stretching
from .least_noise import solve
from .request import Request, brick_wall

# Beyond these, float32 samples would hide the difference, and the solver loses its precision.
MIN_ERROR = 1e-6
MAX_ATTENUATION = 140
# The default delay grows until the noise is within this factor of the brick wall's. The first
# figure sets the delays that released programs rely on. The second allows for stretching.
QUIET_ENOUGH, QUIET_ENOUGH_STRETCHED = 1.69, 1.76
GROWTH = 1.4
USUAL_BAND = 0.4  # The widest that is sure to work, as a share of the output rate.
USUAL_OUTPUTS_LATE = 20  # The most delay that this band needs, in outputs.
# No differentiator needs a noise gain near this, so the solver gives up there.
USELESS_NOISE = 10
# Shares of the allowed error and leak that the solver gets, tried in turn. The rest is for what
# lies between its grid's points, or for rounding to shifts.
SHARES = (0.994, 0.97)
STRETCHED_SHARES = (0.985, 0.95)
SHIFT_ONLY_SHARES = (0.97, 0.85)
MOST_NOISE_FROM_ROUNDING = 1.01


# GRC repeats a request at every edit, also one that fails.
@lru_cache(maxsize=32)
def search(
    request: Request, longest: int, may_be_shorter: bool, decimation: int, shift_only: bool
) -> Filter | str:
    """The filter, or else the reason that there is none."""
    designer = Designer(request, decimation, shift_only)
    delay = designer.default_delay(longest) if may_be_shorter else longest
    # Rounding can leave zeros at the ends. Released programs rely on the delay without them.
    if shift_only and decimation == 1 and (plain := designer.of_delay(delay, steady=False)):
        steady = designer.of_delay(plain.delay, steady=True)
        return padded(steady, plain.delay) if steady else plain
    found = designer.of_delay(delay, steady=True) or designer.of_delay(delay, steady=False)
    return padded(found, delay) if found else designer.refusal(delay)


def workable_decimation(bandwidth: float, longest: int) -> int:
    """One that leaves the response room to fall between the band and half the output rate."""
    return max(int(min(round(USUAL_BAND / bandwidth, 6), longest / USUAL_OUTPUTS_LATE)), 1)


class Designer:
    def __init__(self, request: Request, decimation: int, shift_only: bool) -> None:
        self.request, self.decimation, self.shift_only = request, decimation, shift_only

    def default_delay(self, longest: int) -> int:
        """One cycle of the bandwidth, or more where that lets too much noise through."""
        for delay in self._growing(min(1 / self.request.bandwidth, longest), longest):
            if delay == longest:
                break
            # Delays below 1023 are tried directly, to match 1.1.0. Stretching is quicker.
            stretch = self._may_stretch(delay + 1)
            enough = QUIET_ENOUGH_STRETCHED if stretch else QUIET_ENOUGH
            quiet = enough * brick_wall(self.request.bandwidth)
            taps = solve(self.request.tightened(self._shares(delay)[0]), delay, quiet, stretch)
            if taps is not None and np.linalg.norm(taps) <= quiet:
                return delay
        return longest

    def of_delay(self, delay: int, steady: bool) -> Filter | None:
        """The quietest filter that meets the request, or None. It may come out shorter."""
        for share in self._shares(delay):
            taps = self._solve(delay, steady, share)
            if taps is None:
                break
            for raw, gain in _roundings(taps) if self.shift_only else [(taps, 1.0)]:
                if steady:
                    raw, gain = (raw, slope(raw)) if self.shift_only else (raw / slope(raw), 1.0)
                if self.request.is_met_by(candidate := Filter(raw, gain)):
                    return candidate
        return None

    def refusal(self, delay: int) -> str:
        request = self.request
        if self.shift_only and self._solve(delay) is not None:
            return (
                f"no shift-only filter with a delay of {delay} meets the request, because its taps "
                "would need too many bits. Allow more error, ask for less attenuation, or shorten "
                "the delay"
            )
        refusal = f"no filter with a delay of at most {delay} meets the request. "
        easier = "allow more error"
        if request.stopband:
            easier += ", move the stop band up or ask for less attenuation"
        limit = MAX_SHORT_DELAY if self.shift_only else MAX_DELAY
        if self.decimation > (workable := workable_decimation(request.bandwidth, limit)):
            return refusal + f"Give decimation={workable} or less, or {easier}"
        longest = min(limit, stretching.longest_useful_delay(request))
        if delay < longest:
            for enough in self._growing(delay * GROWTH, longest):
                if self._solve(enough, share=self._shares(enough)[-1]) is not None:
                    return refusal + f"A longer delay would: give max_delay={enough}. Or {easier}"
        if longest == limit and (request.stopband or request.bandwidth) < 0.25:
            return refusal + f"Lower the sample rate first, or {easier}"
        return refusal + f"Narrow the band, or {easier}"

    def _growing(self, delay: float, longest: int) -> Iterator[int]:
        """Ever longer multiples of the decimation, and then the longest delay."""
        while (delay := self._rounded_up(delay)) < longest:
            yield delay
            delay *= GROWTH
        yield longest

    def _rounded_up(self, delay: float) -> int:
        if self.decimation > 1 or delay > MAX_SHORT_DELAY:
            # 1 / (5 / 48000) may come out a hair above 9600.
            return math.ceil(round(delay / self.decimation, 6)) * self.decimation
        is_nearly_longest = math.ceil(delay) >= MAX_SHORT_DELAY / 1.1
        return MAX_SHORT_DELAY if is_nearly_longest else math.ceil(delay)

    def _may_stretch(self, delay: int) -> bool:
        return self.decimation > 1 or delay > MAX_SHORT_DELAY

    def _shares(self, delay: int) -> tuple[float, ...]:
        if self.shift_only:
            return SHIFT_ONLY_SHARES
        return STRETCHED_SHARES if self._may_stretch(delay) else SHARES

    def _solve(self, delay: int, steady: bool = False, share: float = 0) -> Floats | None:
        request = self.request._replace(steady=steady).tightened(share or self._shares(delay)[0])
        return solve(request, delay, USELESS_NOISE, self._may_stretch(delay))


def _roundings(taps: Floats) -> Iterator[tuple[Floats, float]]:
    """Taps and their gain, with ever more fraction bits. The largest tap is from 1/2 to 1."""
    gain = 2.0 ** -math.ceil(math.log2(abs(taps).max()))
    for bits in range(shifts.MAX_FRACTION_BITS + 1):
        rounded = np.trim_zeros(np.rint(taps * gain * 2**bits) + 0.0) / 2**bits
        is_close = np.linalg.norm(rounded) <= MOST_NOISE_FROM_ROUNDING * gain * np.linalg.norm(taps)
        fits = abs(rounded).sum() * 2**bits <= 2**shifts.MAX_NUMERATOR_BITS
        if is_close and fits and rounded @ np.arange(len(rounded)) < 0:
            yield rounded, gain
