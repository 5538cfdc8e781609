# SPDX-License-Identifier: GPL-3.0-or-later
"""The advice for a low-noise filter that is noisy, or that lets signals alias.

`origin` is what the filter was designed for. A new rate affects every block that follows, so we
advise one only where no delay is enough.
"""

from functools import lru_cache

from .._filter import Specification
from .._messages import Decimation, Message, Setting
from .released_delays import default_delay, is_long_enough
from .tolerances import Tolerances

# Found by trial: at the default error and attenuation, a passband of up to this fraction of the
# output rate can always be designed, with a delay of at most this many output samples.
SAFE_PASSBAND, SAFE_DELAY_IN_OUTPUTS = 0.4, 20
# We advise dividing the rate by the first of these that works. 2 is for bands too wide for 10.
RATE_FACTORS = (*(10**power for power in range(1, 10)), 2)


def safe_decimation(spec: Specification) -> Decimation:
    """The largest decimation that leaves a transition band and fits the delay limit."""
    by_passband = round(SAFE_PASSBAND / spec.passband_edge, 6)  # 99.9999999 counts as 100.
    largest = max(int(min(by_passband, spec.delay_limit / SAFE_DELAY_IN_OUTPUTS)), 1)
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


def for_noise(origin: Specification, longest: int) -> Message:
    """Advises more delay, or a lower rate if the block's `longest` delay is not enough."""
    if delay := uncapped_delay(origin, longest):
        return Message("{@give} {setting}", setting=Setting("max_delay", delay))
    return lower_the_rate(origin, longest) or Message("Widen the passband or the transition band")


def lower_the_rate(spec: Specification, longest: int) -> Message | None:
    """Advises a rate at which a delay of `longest` is enough, if there is one."""
    for factor in RATE_FACTORS:
        stopband = spec.stopband and spec.stopband * factor
        lower = spec._replace(bandwidth=spec.bandwidth * factor, stopband=stopband, decimation=1)
        fits = (lower.stopband_edge or lower.passband_edge) < 0.5
        if fits and (delay := uncapped_delay(lower, longest)):
            return Message(
                "Lower the sample rate first, by {factor}{result}, and use the new rate for the "
                "filter, for the time between samples and for all that follows. With no "
                "decimation, {delay} is then enough. For a signal that wraps, keep every Nth "
                "sample with no filter, as {@keep_one_in_n} does: it must move less than half a "
                "period between the samples that are kept",
                factor=factor,
                delay=Setting("max_delay", delay),
                result=f", to {spec.sample_rate / factor:.8g} S/s" if spec.sample_rate else "",
            )
    return None
