# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares a designed filter with its origin and with its use. Each finding is a Remark.

`decimation` is that of the block which runs the filter, or None for a block that cannot decimate.
`rate` is that block's input rate in Hz, or None if it is not known. front_end.py delivers remarks.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from .._filter import MAX_SHORT_DELAY, Filter, Specification, origin_of
from .._messages import Message, Setting
from . import fixes
from .tolerances import ideal_noise_gain

# Unless it is capped, the default delay gives under 1.8 times the ideal filter's noise gain. We
# warn above this ratio.
MAX_NOISE_RATIO = 2


class Remark(NamedTuple):
    headline: str  # The problem in a few words.
    problem: str
    fix: Message

    @property
    def in_full(self) -> Message:
        return Message("{problem}. {fix}", problem=self.problem, fix=self.fix)


def remarks(chosen: Filter, decimation: int | None, rate: float | None = None) -> list[Remark]:
    return [
        *noise_remarks(chosen, decimation),
        *rate_remarks(chosen, rate),
        *aliasing_remarks(chosen, decimation or 1),
    ]


def noise_remarks(chosen: Filter, decimation: int | None) -> Iterator[Remark]:
    """Warns if a limit on the delay has made the filter noisy."""
    if (origin := origin_of(chosen)) and _is_noisy(chosen, origin):
        longest = origin.delay_limit if decimation else MAX_SHORT_DELAY
        verb = "cannot grow beyond" if origin.kept_delay else "is capped at"
        yield Remark(
            "Delay capped, so noisy",
            f"the delay {verb} {origin.kept_delay or origin.default_delay_cap} samples, so the "
            "filter passes more than the bandwidth, and "
            f"{_noise_ratio(chosen, origin):.3g} times the noise gain of an ideal one",
            fixes.for_noise(origin, longest),
        )


def aliasing_remarks(chosen: Filter, decimation: int) -> Iterator[Remark]:
    """Warns if a low-noise filter's stopband starts too high for this decimation."""
    origin = origin_of(chosen)
    if origin and origin.low_noise and fixes.lets_signals_alias(origin.stopband_edge, decimation):
        yield Remark(
            Message("Filter not made for {setting}", setting=Setting("decimation", decimation)),
            "the filter's stopband does not start by the output's Nyquist frequency (half the "
            f"output rate), {0.5 * origin.rate / decimation:g} {origin.unit}, so signals above "
            "that alias",
            fixes.for_aliasing(origin, decimation),
        )


def rate_of(chosen: Filter) -> float | None:
    """The sample rate that the filter was made for. None unless it was designed in hertz."""
    origin = origin_of(chosen)
    return origin.sample_rate if origin else None


def rates_that_agree(made_for: float) -> tuple[float, float]:
    """The lowest and the highest rate that count as the filter's own."""
    return made_for * (1 - fixes.SAME_FREQUENCY), made_for * (1 + fixes.SAME_FREQUENCY)


def rate_remarks(chosen: Filter, rate: float | None) -> Iterator[Remark]:
    """Warns if a filter that was made in hertz runs at another rate."""
    if (made_for := rate_of(chosen)) and rate:
        lowest, highest = rates_that_agree(made_for)
        if not lowest <= rate <= highest:
            yield rate_remark(made_for, f"{rate:.8g}", follows_tags=False)


def rate_remark(made_for: float, rate: str, follows_tags: bool) -> Remark:
    """`rate` is text, so that an engine can be given the words before the number is known."""
    fix = (
        "If the input is at {rate} S/s, {@redesign}. If it is at {made_for:.8g}, correct "
        "{@block_rate}, which is the input's even with {@decimation}"
    )
    if follows_tags:
        fix += ", or after a resampler multiply {@rate_scale} by {made_for:.8g}/{rate}"
    return Remark(
        f"Filter made for {made_for:.8g} S/s, not {rate}",
        f"the filter was made for {made_for:.8g} S/s, but runs at {rate}, which moves its passband "
        "in proportion, if dt is in seconds",
        Message(fix, made_for=made_for, rate=rate),
    )


def _noise_ratio(chosen: Filter, origin: Specification) -> float:
    # The ideal filter's noise gain can underflow to 0.
    return chosen.noise_gain / max(ideal_noise_gain(origin.passband_edge), math.ulp(0))


def _is_noisy(chosen: Filter, origin: Specification) -> bool:
    """A user who gives max_delay has accepted the noise, until a slider narrows the passband."""
    is_accepted = origin.max_delay and not origin.kept_delay
    return origin.low_noise and not is_accepted and _noise_ratio(chosen, origin) > MAX_NOISE_RATIO
