# SPDX-License-Identifier: GPL-3.0-or-later
"""The advice for a low-noise filter that is noisy, lets signals alias, or cannot be made.

`origin` is what the filter was designed for. A new rate affects every block that follows, so we
advise one only where even the longest delay is too short. A fix must fit four lines on the canvas.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from .._filter import MAX_DELAY, Specification
from .._messages import Decimation, Message, Setting
from .released_delays import default_delay, is_long_enough
from .tolerances import Tolerances

# Found by trial: at the default error and attenuation, a passband of up to this fraction of the
# output rate can always be designed, with a delay of at most this many output samples.
SAFE_PASSBAND, SAFE_DELAY_IN_OUTPUTS = 0.4, 20
# We advise dividing the rate by the first of these that works. 2 is for bands too wide for 10.
RATE_FACTORS = (*(10**power for power in range(1, 10)), 2)
# We advise giving up this much at most. A result that is any rougher is hardly the one asked for.
LOOSEST_ERROR, WEAKEST_ATTENUATION = 0.1, 20
ATTENUATION_STEP = 20  # In dB.
WIDER_TRANSITIONS = 2, 10, 100  # We advise a transition band that is this many times as wide.

# How to lower the rate of each type of signal, and still get its derivative. {0} is the factor.
LOWERING = {
    "scalar": "Decimate by {0} first, with a Low Pass Filter",
    # GNU Radio's filters take no vectors.
    "vector": "Decimate by {0} first, with Integrate and a Multiply Const of 1/{0}",
    # A filter would average across the jumps.
    "wrapping": "Keep 1 in N first (N = {0}), if the value moves under half a period in N samples",
    # Decimating alone would alias a carrier that is off centre, or remove it.
    "carrier": "Centre and decimate by {0} first, with a Frequency Xlating FIR Filter",
}


class Use(NamedTuple):
    """What is known of the block that runs a filter."""

    decimation: int = 1
    longest_delay: int = MAX_DELAY  # That the block accepts.
    signal: str = ""  # A key of LOWERING, or "" if it is not known.


def largest_decimation(spec: Specification, cap: float) -> int:
    """The largest decimation, from 1 to `cap`, that leaves enough of a transition band."""
    by_passband = round(SAFE_PASSBAND / spec.passband_edge, 6)  # 99.9999999 counts as 100.
    return max(int(min(by_passband, cap)), 1)


def safe_decimation(spec: Specification) -> Decimation:
    """The largest decimation that leaves a transition band and fits the delay limit."""
    largest = largest_decimation(spec, cap=spec.delay_limit / SAFE_DELAY_IN_OUTPUTS)
    return Decimation(largest, spec.sample_rate)


def for_aliasing(origin: Specification, decimation: int) -> Message:
    """`decimation` is the block's. One that the filter was designed for is never too large."""
    safe = safe_decimation(origin)
    if decimation > safe.factor and decimation != origin.decimation:
        return Message("{@give_both} {setting}", setting=safe)
    if origin.stopband is None:
        return Message("{@give} {setting}", setting=Setting("decimation", decimation))
    nyquist = 0.5 * origin.rate / decimation
    return Message("{@give} {setting}", setting=Setting("stopband", nyquist, "or less"))


@lru_cache(maxsize=32)  # GRC asks again at every edit.
def uncapped_delay(spec: Specification, longest: int) -> int | None:
    """The delay that the designer would choose with no cap, or None if `longest` is too short."""
    tolerances, options = Tolerances.of(spec), (spec.decimation, spec.shift_only)
    delay = default_delay(tolerances, longest, *options)
    return delay if delay < longest or is_long_enough(tolerances, delay, *options) else None


def for_noise(origin: Specification, use: Use) -> Message:
    """Advises more delay, or a lower rate if the block's longest delay is not enough."""
    longest = min(origin.delay_limit, use.longest_delay)
    if delay := uncapped_delay(origin, longest):
        return Message("{@give} {setting}", setting=Setting("max_delay", delay))
    lower = lower_the_rate(origin, longest, use.signal)
    return lower or Message("Widen the passband or the transition band")


def lower_the_rate(spec: Specification, longest: int, signal: str = "") -> Message | None:
    """Advises a rate at which a delay of `longest` is enough, if there is one."""
    for factor in RATE_FACTORS:
        stopband = spec.stopband and spec.stopband * factor
        lower = spec._replace(bandwidth=spec.bandwidth * factor, stopband=stopband, decimation=1)
        fits = (lower.stopband_edge or lower.passband_edge) < 0.5
        if fits and (delay := uncapped_delay(lower, longest)):
            return _for_a_lower_rate(spec, factor, delay, signal)
    return None


def _for_a_lower_rate(spec: Specification, factor: int, delay: int, signal: str) -> Message:
    """`delay` is enough once the rate is `factor` times lower, if the filter does not decimate."""
    settings = Message("{delay}", delay=Setting("max_delay", delay))
    if spec.decimation > 1:
        settings = Message("{delay} and {by_1}", delay=settings, by_1=Setting("decimation", 1))
    rate = f"{spec.sample_rate / factor:.8g} S/s" if spec.sample_rate else "the new rate"
    if signal:
        template = "{how}. From there on, use {rate}, {settings}"
        return Message(template, how=LOWERING[signal].format(factor), rate=rate, settings=settings)
    return Message(
        "Lower the sample rate first, by {factor}, as docs/choosing.md explains. From there on, "
        "use {rate}, {settings}",
        factor=factor,
        rate=rate,
        settings=settings,
    )


def or_ask_for_less(fix: str, spec: Specification, is_met: Callable[..., object]) -> Message:
    """Adds to `fix` each way of asking for less with which `is_met` finds a filter."""
    text = Message("{fix}", fix=fix)
    for count, advice in enumerate(_relaxations(spec, is_met)):
        joint = ", or " if count else ". Or "
        text = Message("{text}{joint}{advice}", text=text, joint=joint, advice=advice)
    return text


def _relaxations(spec: Specification, is_met: Callable[..., object]) -> Iterator[Message]:
    errors = [LOOSEST_ERROR / 10**power for power in range(4, -1, -1)]
    looser = [spec._replace(max_error=error) for error in errors if error > spec.max_error]
    if found := _first_met(looser, is_met):
        yield Message("allow more error ({@max_error} {error:g})", error=found.max_error)

    if spec.stopband:
        transition = spec.stopband - spec.bandwidth
        edges = (float(f"{spec.bandwidth + times * transition:.4g}") for times in WIDER_TRANSITIONS)
        nyquist = 0.5 * spec.rate / spec.decimation  # The output's. Above it, signals alias.
        higher = [spec._replace(stopband=edge) for edge in edges if spec.stopband < edge < nyquist]
        if found := _first_met(higher, is_met):
            yield Message("move the stopband up ({@stopband} {edge:g})", edge=found.stopband)

    if spec.stopband_edge:
        levels = range(WEAKEST_ATTENUATION, math.ceil(spec.attenuation), ATTENUATION_STEP)
        weaker = [spec._replace(attenuation=level) for level in reversed(levels)]
        if found := _first_met(weaker, is_met):
            yield Message("{@less_attenuation} ({@attenuation} {level})", level=found.attenuation)


def _first_met(specs: list[Specification], is_met: Callable[..., object]) -> Specification | None:
    """Each asks for less than the one before, so the last shows whether any is worth a try."""
    return next(filter(is_met, specs)) if specs and is_met(specs[-1]) else None
