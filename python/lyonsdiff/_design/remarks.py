# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares a designed filter with its origin and with its use. Each finding is a Remark.

`rate` is the input rate of the block which runs the filter, in Hz, or None if it is not known.
front_end.py delivers remarks.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from .._filter import Filter, origin_of
from .._messages import Message, Setting
from . import fixes
from .fixes import Use
from .tolerances import ideal_noise_gain

# Unless it is capped, the default delay gives under 1.8 times the ideal filter's noise gain. We
# warn above this ratio.
MAX_NOISE_RATIO = 2
# Frequencies that differ by less than this fraction are the same one, typed with fewer digits.
SAME_FREQUENCY = 1e-3


class Remark(NamedTuple):
    headline: str  # The problem in a few words.
    problem: str
    fix: Message

    @property
    def in_full(self) -> Message:
        return Message("{problem}. {fix}", problem=self.problem, fix=self.fix)


def remarks(chosen: Filter, use: Use, rate: float | None = None) -> list[Remark]:
    return [
        *noise_remarks(chosen, use),
        *rate_remarks(chosen, rate),
        *aliasing_remarks(chosen, use.decimation),
    ]


def noise_remarks(chosen: Filter, use: Use) -> Iterator[Remark]:
    """Warns if a limit on the delay has made the filter noisy."""
    if (origin := origin_of(chosen)) and (excess := excess_noise(chosen)):
        verb = "cannot grow beyond" if origin.kept_delay else "is capped at"
        delay = origin.kept_delay or origin.default_delay_cap
        yield Remark(
            "Delay capped, so noisy",
            f"the delay {verb} {delay} samples, so {excess}",
            fixes.for_noise(origin, use),
        )


def excess_noise(chosen: Filter) -> str:
    """Describes the noise that a limit on the delay has added, or is empty if that is little."""
    origin = origin_of(chosen)
    # A user who gives max_delay has accepted the noise, until a callback redesigns the filter.
    if not origin or not origin.low_noise or (origin.max_delay and not origin.kept_delay):
        return ""
    # The ideal filter's noise gain can underflow to 0.
    ratio = chosen.noise_gain / max(ideal_noise_gain(origin.passband_edge), math.ulp(0))
    if ratio <= MAX_NOISE_RATIO:
        return ""
    return (
        f"the filter passes more than the bandwidth, and {ratio:.3g} times the noise gain of an "
        "ideal one"
    )


def aliasing_remarks(chosen: Filter, decimation: int) -> Iterator[Remark]:
    """Warns if a low-noise filter's stopband starts too high for this decimation."""
    origin, nyquist = origin_of(chosen), 0.5 / decimation * (1 + SAME_FREQUENCY)
    if origin and origin.low_noise and (origin.stopband_edge or 0.5) > nyquist:
        yield Remark(
            Message("Filter not made for {setting}", setting=Setting("decimation", decimation)),
            "the filter's stopband does not start by the output's Nyquist frequency (half the "
            f"output rate), {0.5 * origin.rate / decimation:g} {origin.unit}, so signals above "
            "that alias",
            fixes.for_aliasing(origin, decimation),
        )


def rates_that_suit(made_for: float) -> tuple[float, float]:
    """The lowest and the highest sample rate that count as the filter's own."""
    return made_for * (1 - SAME_FREQUENCY), made_for * (1 + SAME_FREQUENCY)


def rate_remarks(chosen: Filter, rate: float | None) -> Iterator[Remark]:
    """Warns if a filter that was made in hertz runs at another rate."""
    origin = origin_of(chosen)
    if origin and origin.sample_rate and rate:
        lowest, highest = rates_that_suit(origin.rate)
        if not lowest <= rate <= highest:
            yield rate_remark(origin.rate, f"{rate:.8g}", follows_tags=False)


def rate_remark(made_for: float, rate: str, follows_tags: bool) -> Remark:
    """`rate` is text, so that an engine can be given the words before the number is known."""
    fix = (
        "If the input is at {rate} S/s, {@redesign}. If it is at {made_for:.8g}, correct "
        "{@block_rate} (the input's, even with {@decimation})"
    )
    if follows_tags:
        fix += ", or after a resampler multiply {@rate_scale} by {made_for:.8g}/{rate}"
    return Remark(
        f"Filter made for {made_for:.8g} S/s, not {rate}",
        f"the filter was made for {made_for:.8g} S/s, but runs at {rate}, which moves its passband "
        "in proportion, if dt is in seconds",
        Message(fix, made_for=made_for, rate=rate),
    )
