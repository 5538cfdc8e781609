# SPDX-License-Identifier: GPL-3.0-or-later
"""Warnings about a designed filter, each with its fix.

design_remarks() compares a filter with its specification, and use_remarks() with the block that
runs it. `decimation` is always that block's, or None for a block that cannot decimate.
"""

import math
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .._filter import MAX_SHORT_DELAY, Filter, Specification, origin_of
from .._messages import Message, Setting
from .tolerances import ideal_noise_gain

# Unless it is capped, the default delay gives under 1.8 times the ideal filter's noise gain. We
# warn above this ratio.
MAX_NOISE_RATIO = 2
# Frequencies that differ by less than this fraction are the same one, typed with fewer digits.
SAME_FREQUENCY = 1e-3
# Found by trial: at the default error and attenuation, a passband of up to this fraction of the
# output rate can always be designed, with a delay of at most this many output samples.
SAFE_PASSBAND, SAFE_DELAY_IN_OUTPUTS = 0.4, 20
# Delays in cycles, where a cycle is the period of the passband edge frequency. Below the first, the
# noise gain exceeds MAX_NOISE_RATIO even at the default error. Our advice aims at the second, which
# leaves room for a smaller error.
MIN_CYCLES, ADVISED_CYCLES = 0.8, 2
# A filter can be noisy with more cycles than that, if its transition band is narrow. We then advise
# the next power of ten.
MIN_GROWTH = 10

FOR_A_SIGNAL_THAT_WRAPS = Message(
    "For a signal that wraps, keep every Nth sample with no filter, as {keep_one_in_n} does: it "
    "must move less than half a period between the samples that are kept"
)


class Remark(NamedTuple):
    headline: str  # The problem in a few words, for GRC's canvas.
    problem: str
    fix: Message

    @property
    def in_full(self) -> Message:
        return Message("{problem}. {fix}", problem=self.problem, fix=self.fix)


def warn_of(found: Iterable[Remark], stacklevel: int) -> None:
    """Gives Python warnings. `stacklevel` is what the caller would pass to warnings.warn."""
    for remark in found:
        warnings.warn(str(remark.in_full), stacklevel=stacklevel + 1)


def largest_safe_decimation(spec: Specification) -> int:
    """Returns the largest that leaves a transition band, and keeps the delay within its limit."""
    by_passband = round(SAFE_PASSBAND / spec.passband_edge, 6)  # 99.9999999 counts as 100.
    return max(int(min(by_passband, spec.delay_limit / SAFE_DELAY_IN_OUTPUTS)), 1)


def remarks(chosen: Filter, decimation: int | None, rate: float | None = None) -> list[Remark]:
    return [*design_remarks(chosen, decimation), *use_remarks(chosen, decimation or 1, rate)]


def design_remarks(chosen: Filter, decimation: int | None) -> Iterator[Remark]:
    """Warns if a limit on the delay has made the filter noisy."""
    if (origin := origin_of(chosen)) and _is_noisy(chosen, origin):
        verb = "cannot grow beyond" if origin.kept_delay else "is capped at"
        yield Remark(
            "Delay capped, so noisy",
            f"the delay {verb} {origin.kept_delay or origin.default_delay_cap} samples, so the "
            "filter passes more than the bandwidth, and "
            f"{_noise_ratio(chosen, origin):.3g} times the noise gain of an ideal one",
            _fix_for_noise(origin, decimation),
        )


def use_remarks(chosen: Filter, decimation: int, rate: float | None = None) -> Iterator[Remark]:
    """Warns if the block has another sample rate than the filter, or would let signals alias."""
    if not (origin := origin_of(chosen)):
        return
    made_for = origin.sample_rate
    if made_for and rate and not math.isclose(made_for, rate, rel_tol=SAME_FREQUENCY):
        yield Remark(
            f"Filter made for {made_for:g} S/s, not {rate:g}",
            f"the filter was made for {made_for:g} S/s, but this block runs at {rate:g}, so its "
            f"passband is {rate / made_for:g} times the one asked for, if dt is in seconds",
            Message(
                "If the input is at {made_for:g} S/s, correct this block's rate, which is the "
                "input's even with Decimation. Otherwise use a variable with {setting}",
                made_for=made_for,
                setting=Setting("sample_rate", rate),
            ),
        )
    if origin.low_noise and _lets_signals_alias(origin.stopband_edge, decimation):
        yield Remark(
            f"Filter not made for Decimation {decimation}",
            "the filter's stopband does not start by the output's Nyquist frequency (half the "
            f"output rate), {0.5 * origin.rate / decimation:g} {origin.unit}, so signals above "
            "that alias",
            _fix_for_aliasing(chosen, origin, decimation),
        )


def _lets_signals_alias(stopband_edge: float | None, decimation: int) -> bool:
    return (stopband_edge or 0.5) > 0.5 / decimation * (1 + SAME_FREQUENCY)


def _noise_ratio(chosen: Filter, origin: Specification) -> float:
    # The ideal filter's noise gain can underflow to 0.
    return chosen.noise_gain / max(ideal_noise_gain(origin.passband_edge), math.ulp(0))


def _is_noisy(chosen: Filter, origin: Specification) -> bool:
    """A user who gives max_delay has accepted the noise, until a slider narrows the passband."""
    is_accepted = origin.max_delay and not origin.kept_delay
    return origin.low_noise and not is_accepted and _noise_ratio(chosen, origin) > MAX_NOISE_RATIO


def _fix_for_aliasing(chosen: Filter, origin: Specification, decimation: int) -> Message:
    if origin.stopband is None and not origin.kept_delay and _is_noisy(chosen, origin):
        return _fix_for_noise(origin, decimation)  # Its decimation ends the aliasing too.
    safe = largest_safe_decimation(origin)
    if decimation > safe and decimation != origin.decimation:
        return Message("{give_both} {setting}", setting=Setting("decimation", safe, "or less"))
    if origin.stopband is None:
        return _give_decimation(decimation, decimation)
    nyquist = 0.5 * origin.rate / decimation
    return Message("{give} {setting}", setting=Setting("stopband", nyquist, "or less"))


def _fix_for_noise(origin: Specification, decimation: int | None) -> Message:
    """The filter needs a longer delay. What gives it one depends on which limit it has reached."""
    cycle = 1 / max(origin.passband_edge, 1e-30)  # In samples. The floor keeps it finite.
    limit = origin.delay_limit if decimation else MAX_SHORT_DELAY  # The longest possible delay.
    cap = origin.default_delay_cap  # The longest default delay.
    delay = origin.kept_delay or cap
    longer = min(max(math.ceil(round(cycle, 6)), 2 * delay), limit)
    give_longer = Message("{give} {setting}", setting=Setting("max_delay", longer, "or more"))

    # A running block keeps the delay that it started with, so it should start with more.
    started_short = origin.max_delay or delay < cap
    if started_short and delay < limit and cycle <= limit:
        return give_longer
    # More decimation cannot raise the cap, or no filter is long enough at this sample rate.
    if not decimation or cap + origin.decimation > limit or limit < MIN_CYCLES * cycle:
        return _fix_by_lower_rate(origin, decimation, cycle, limit)

    # The cap grows with the decimation. Take the block's own if that is enough.
    advised = origin.decimation * max(_growth_needed(cap, cycle), MIN_GROWTH)
    is_enough = origin.max_delay_in_outputs * decimation >= cycle
    if is_enough and origin.decimation < decimation <= largest_safe_decimation(origin):
        advised = decimation
    # The passband and the user's own stopband must still fit the output rate.
    would_alias = origin.stopband is not None and _lets_signals_alias(origin.stopband_edge, advised)
    if (would_alias and advised != decimation) or advised > largest_safe_decimation(origin):
        return give_longer
    return _give_decimation(advised, decimation)


def _fix_by_lower_rate(
    origin: Specification, decimation: int | None, cycle: float, limit: int
) -> Message:
    factor = max(_growth_needed(limit, cycle), MIN_GROWTH)
    fix = Message(
        "Lower the sample rate first, by {factor}, and use the new rate for the filter and for the "
        "time between samples. {wraps}",
        factor=factor,
        wraps=FOR_A_SIGNAL_THAT_WRAPS,
    )
    # Only the file commands raise max_delay_in_outputs. They keep their --output-rate as it is.
    if not decimation or origin.max_delay_in_outputs > MAX_SHORT_DELAY:
        return fix
    # Keep the output rate, unless the cap on the delay needs more decimation.
    advised = max(decimation // factor, _growth_needed(MAX_SHORT_DELAY, cycle / factor))
    at_the_new_rate = origin._replace(bandwidth=origin.bandwidth * factor)
    advised = min(advised, largest_safe_decimation(at_the_new_rate))
    if advised == decimation == origin.decimation:
        return fix
    return Message("{fix}. {then} after that", fix=fix, then=_give_decimation(advised, decimation))


def _growth_needed(delay: int, cycle: float) -> int:
    """The least power of ten by which `delay` must grow to span ADVISED_CYCLES."""
    return 10 ** max(math.ceil(math.log10(ADVISED_CYCLES * cycle / delay)), 0)


def _give_decimation(advised: int, block_decimation: int) -> Message:
    template = "{give} {setting}" if advised == block_decimation else "{give_both} {setting}"
    return Message(template, setting=Setting("decimation", advised))
