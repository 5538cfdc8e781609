# SPDX-License-Identifier: GPL-3.0-or-later
"""The search for a low-noise filter of a given delay: a true steady slope, and shifts."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._filter import Filter, Specification, padded, shifts, slope
from .._messages import Message, Setting
from .._types import Floats
from . import released_delays, stretching
from .least_noise import solve
from .remarks import KEEP_ONE_IN_N, workable_decimation
from .request import Request

# No differentiator needs a noise gain near this, so the solver gives up there.
USELESS_NOISE = 10
# The solver gets a share of the allowed error and leak. The rest is for what lies between its
# grid's points, or for rounding to shifts. Where the first share leaves too little, it tries these.
SECOND_SHARE, STRETCHED_SECOND_SHARE, SHIFT_ONLY_SECOND_SHARE = 0.97, 0.95, 0.85
MOST_NOISE_FROM_ROUNDING = 1.01


# GRC repeats a request at every edit, also one that fails.
@lru_cache(maxsize=32)
def search(wanted: Specification) -> Filter | None:
    designer, delay = Designer.of(wanted), _delay_to_try(wanted)
    # Rounding can leave zeros at the ends. Released programs rely on the delay without them.
    may_shrink = wanted.shift_only and wanted.decimation == 1
    if may_shrink and (plain := designer.of_delay(delay, steady=False)):
        steady = designer.of_delay(plain.delay, steady=True)
        return padded(steady or plain, wanted.kept_delay or plain.delay)
    found = designer.of_delay(delay, steady=True) or designer.of_delay(delay, steady=False)
    return found and padded(found, delay)


@lru_cache(maxsize=1)  # A refusal asks again.
def _delay_to_try(wanted: Specification) -> int:
    return wanted.fixed_delay or released_delays.default_delay(
        Designer.of(wanted).request, wanted.default_cap, wanted.decimation, wanted.shift_only
    )


@lru_cache(maxsize=32)
def refusal(wanted: Specification) -> Message:
    """Why the search finds nothing, and what would help."""
    designer, limit = Designer.of(wanted), wanted.delay_limit
    request, delay = designer.request, _delay_to_try(wanted)
    if wanted.shift_only and designer.solved(delay, designer.shares(delay)[0]) is not None:
        return Message(
            "no shift-only filter with a delay of {delay} meets the request, because its "
            "taps would need too many bits. Allow more error, ask for less attenuation, or shorten "
            "the delay",
            delay=delay,
        )

    easier = "allow more error"
    if request.stopband:
        # Any higher, and signals would fold down.
        easier += ", move the stop band up" * (request.stopband < 0.499 / wanted.decimation)
        easier += " or ask for less attenuation"

    def with_cure(cure: str, **facts: object) -> Message:
        problem = "no filter with a delay of at most {most} meets the request. "
        return Message(problem + cure, most=delay, easier=easier, **facts)

    if wanted.decimation > (workable := workable_decimation(wanted)):
        less = Setting("decimation", workable, "or less")
        return with_cure("Give {less}, or {easier}", less=less)
    longest = min(limit, stretching.longest_useful_delay(request))
    longer = released_delays.growing(delay * released_delays.GROWTH, longest, wanted.decimation)
    for enough in longer if delay < longest else ():
        if designer.solved(enough, designer.shares(enough)[-1]) is not None:
            more = Setting("max_delay", enough)
            return with_cure("A longer delay would: give {more}. Or {easier}", more=more)
    if longest == limit and (request.stopband or request.bandwidth) < 0.25:
        return with_cure("Lower the sample rate first, or {easier}. " + KEEP_ONE_IN_N)
    return with_cure("Narrow the band, or {easier}")


class Designer(NamedTuple):
    request: Request
    decimation: int
    shift_only: bool

    @classmethod
    def of(cls, wanted: Specification) -> "Designer":
        leak = 2 * math.pi * wanted.band * 10 ** (-wanted.attenuation / 20)
        request = Request(wanted.band, wanted.max_error, wanted.stop_edge, leak)
        return cls(request, wanted.decimation, wanted.shift_only)

    def of_delay(self, delay: int, steady: bool) -> Filter | None:
        """The quietest filter that meets the request, or None. It may come out shorter."""
        for share in self.shares(delay):
            taps = self.solved(delay, share, steady)
            if taps is None:
                break
            for raw, gain in _roundings(taps) if self.shift_only else [(taps, 1.0)]:
                if steady:
                    raw, gain = (raw, slope(raw)) if self.shift_only else (raw / slope(raw), 1.0)
                if self.request.is_met_by(candidate := Filter(raw, gain)):
                    return candidate
        return None

    def shares(self, delay: int) -> tuple[float, float]:
        first = released_delays.first_share(delay, self.decimation, self.shift_only)
        if self.shift_only:
            return first, SHIFT_ONLY_SECOND_SHARE
        stretch = released_delays.may_stretch(delay, self.decimation)
        return first, STRETCHED_SECOND_SHARE if stretch else SECOND_SHARE

    def solved(self, delay: int, share: float, steady: bool = False) -> Floats | None:
        request = self.request._replace(steady=steady).tightened(share)
        stretch = released_delays.may_stretch(delay, self.decimation)
        return solve(request, delay, USELESS_NOISE, stretch)


def _roundings(taps: Floats) -> Iterator[tuple[Floats, float]]:
    """Taps and their gain, with ever more fraction bits. The largest tap is from 1/2 to 1."""
    gain = 2.0 ** -math.ceil(math.log2(abs(taps).max()))
    for bits in range(shifts.MAX_FRACTION_BITS + 1):
        rounded = np.trim_zeros(np.rint(taps * gain * 2**bits) + 0.0) / 2**bits
        is_close = np.linalg.norm(rounded) <= MOST_NOISE_FROM_ROUNDING * gain * np.linalg.norm(taps)
        fits = abs(rounded).sum() * 2**bits <= 2**shifts.MAX_NUMERATOR_BITS
        if is_close and fits and rounded @ np.arange(len(rounded)) < 0:
            yield rounded, gain
