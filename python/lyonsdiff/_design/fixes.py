# SPDX-License-Identifier: GPL-3.0-or-later
"""The advice for a low-noise filter that is noisy, or that lets signals alias.

`origin` is what the filter was designed for. `decimation` is that of the block which runs it, or
None for a block that cannot decimate.
"""

import math

from .._filter import MAX_SHORT_DELAY, Specification
from .._messages import Decimation, Message, Setting

# Frequencies that differ by less than this fraction are the same one, typed with fewer digits.
SAME_FREQUENCY = 1e-3
# Found by trial: at the default error and attenuation, a passband of up to this fraction of the
# output rate can always be designed, with a delay of at most this many output samples.
SAFE_PASSBAND, SAFE_DELAY_IN_OUTPUTS = 0.4, 20
# Delays in cycles, where a cycle is the period of the passband edge frequency. Below the first, a
# filter counts as noisy even at the default error. Our advice aims at the second, which leaves room
# for a smaller error.
MIN_CYCLES, ADVISED_CYCLES = 0.8, 2
# A filter can be noisy with more cycles than that, if its transition band is narrow. We then advise
# ten times the decimation.
MIN_GROWTH = 10


def safe_decimation(spec: Specification) -> Decimation:
    """Advises at most the decimation that leaves a transition band and a possible delay."""
    by_passband = round(SAFE_PASSBAND / spec.passband_edge, 6)  # 99.9999999 counts as 100.
    largest = max(int(min(by_passband, spec.delay_limit / SAFE_DELAY_IN_OUTPUTS)), 1)
    return Decimation(largest, spec.sample_rate, or_less=True)


def lets_signals_alias(stopband_edge: float | None, decimation: int) -> bool:
    return (stopband_edge or 0.5) > 0.5 / decimation * (1 + SAME_FREQUENCY)


def for_aliasing(origin: Specification, decimation: int) -> Message:
    safe = safe_decimation(origin)
    if decimation > safe.factor and decimation != origin.decimation:
        return Message("{@give_both} {setting}", setting=safe)
    if origin.stopband is None:
        return _give_decimation(Decimation(decimation, origin.sample_rate), decimation)
    nyquist = 0.5 * origin.rate / decimation
    return Message("{@give} {setting}", setting=Setting("stopband", nyquist, "or less"))


def for_noise(origin: Specification, decimation: int | None) -> Message:
    """The filter needs a longer delay. What gives it one depends on which limit it has reached."""
    cycle = 1 / max(origin.passband_edge, 1e-30)  # In samples. The floor keeps it finite.
    limit = origin.delay_limit if decimation else MAX_SHORT_DELAY  # The longest possible delay.
    cap = origin.default_delay_cap  # The longest default delay.
    delay = origin.kept_delay or cap
    longer = min(max(math.ceil(round(cycle, 6)), 2 * delay), limit)
    give_longer = Message("{@give} {setting}", setting=Setting("max_delay", longer, "or more"))

    # A running block keeps the delay that it started with, so it should start with more.
    started_short = origin.max_delay or delay < cap
    if started_short and delay < limit and cycle <= limit:
        return give_longer
    # More decimation cannot raise the cap, or no filter is long enough at this sample rate.
    if not decimation or cap + origin.decimation > limit or limit < MIN_CYCLES * cycle:
        return _for_noise_by_lower_rate(origin, decimation, cycle, limit)

    # The cap grows with the decimation. Take the block's own if that is enough.
    advised = origin.decimation * max(_growth_needed(cap, cycle), MIN_GROWTH)
    largest = safe_decimation(origin).factor
    is_enough = origin.max_delay_in_outputs * decimation >= cycle
    if is_enough and origin.decimation < decimation <= largest:
        advised = decimation
    # The passband and the user's own stopband must still fit the output rate.
    would_alias = origin.stopband is not None and lets_signals_alias(origin.stopband_edge, advised)
    if (would_alias and advised != decimation) or advised > largest:
        return give_longer
    return _give_decimation(Decimation(advised, origin.sample_rate), decimation)


def lower_the_rate(spec: Specification, factor: int) -> Message:
    return Message(
        "Lower the sample rate first, by {factor}{result}, and use the new rate for the filter, "
        "for the time between samples and for all that follows. For a signal that wraps, keep "
        "every Nth sample with no filter, as {@keep_one_in_n} does: it must move less than half a "
        "period between the samples that are kept",
        factor=factor,
        result=f", to {spec.sample_rate / factor:.8g} S/s" if spec.sample_rate else "",
    )


def _for_noise_by_lower_rate(
    origin: Specification, decimation: int | None, cycle: float, limit: int
) -> Message:
    factor = max(_growth_needed(limit, cycle), MIN_GROWTH)
    fix = lower_the_rate(origin, factor)
    if not decimation:
        return fix
    # Keep the output rate, unless the cap on the delay needs more decimation.
    advised = max(decimation // factor, _growth_needed(origin.max_delay_in_outputs, cycle / factor))
    at_the_new_rate = origin._replace(bandwidth=origin.bandwidth * factor)
    advised = min(advised, safe_decimation(at_the_new_rate).factor)
    if advised == decimation == origin.decimation:
        return fix
    new_rate = origin.sample_rate and origin.sample_rate / factor
    then = _give_decimation(Decimation(advised, new_rate), decimation)
    return Message("{fix}. At the new rate: {then}", fix=fix, then=then)


def _growth_needed(delay: int, cycle: float) -> int:
    """The least power of ten by which `delay` must grow to span ADVISED_CYCLES."""
    return 10 ** max(math.ceil(math.log10(ADVISED_CYCLES * cycle / delay)), 0)


def _give_decimation(advised: Decimation, block_decimation: int) -> Message:
    if advised.factor == block_decimation:
        return Message("{@give} {setting}", setting=advised)
    return Message("{@give_both} {setting}", setting=advised)
