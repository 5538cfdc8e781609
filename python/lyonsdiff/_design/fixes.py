# SPDX-License-Identifier: GPL-3.0-or-later
"""The advice for a low-noise filter that is noisy, or that lets signals alias.

`origin` is what the filter was designed for. A new rate affects every block that follows, so we
advise one only where nothing else will do.
"""

import math
from functools import lru_cache

from .._filter import Specification
from .._messages import Decimation, Message, Setting
from . import released_delays
from .tolerances import Tolerances

# Frequencies that differ by less than this fraction are the same one, typed with fewer digits.
SAME_FREQUENCY = 1e-3
# Found by trial: at the default error and attenuation, a passband of up to this fraction of the
# output rate can always be designed, with a delay of at most this many output samples.
SAFE_PASSBAND, SAFE_DELAY_IN_OUTPUTS = 0.4, 20
# A lower rate should leave room for a delay of this many periods of the passband edge frequency.
# One is enough at the default error.
ADVISED_CYCLES = 2


def safe_decimation(spec: Specification) -> Decimation:
    """Advises at most the decimation that leaves a transition band and a possible delay."""
    by_passband = round(SAFE_PASSBAND / spec.passband_edge, 6)  # 99.9999999 counts as 100.
    largest = max(int(min(by_passband, spec.delay_limit / SAFE_DELAY_IN_OUTPUTS)), 1)
    return Decimation(largest, spec.sample_rate)


def lets_signals_alias(stopband_edge: float | None, decimation: int) -> bool:
    return (stopband_edge or 0.5) > 0.5 / decimation * (1 + SAME_FREQUENCY)


def for_aliasing(origin: Specification, decimation: int) -> Message:
    """`decimation` is that of the block which runs the filter."""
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
    delay = released_delays.default_delay(tolerances, longest, *options)
    is_enough = delay < longest or released_delays.is_long_enough(tolerances, delay, *options)
    return delay if is_enough else None


def for_noise(origin: Specification, longest: int) -> Message:
    """Advises more delay, or a lower rate if the block's `longest` delay is not enough."""
    if delay := uncapped_delay(origin, longest):
        return Message("{@give} {setting}", setting=Setting("max_delay", delay))
    cycle = 1 / max(origin.passband_edge, 1e-30)  # In samples. The floor keeps it finite.
    exponent = math.ceil(math.log10(ADVISED_CYCLES * cycle / longest))
    return lower_the_rate(origin, 10 ** max(exponent, 1))


def lower_the_rate(spec: Specification, factor: int) -> Message:
    return Message(
        "Lower the sample rate first, by {factor}{result}, and use the new rate for the filter, "
        "for the time between samples and for all that follows. For a signal that wraps, keep "
        "every Nth sample with no filter, as {@keep_one_in_n} does: it must move less than half a "
        "period between the samples that are kept",
        factor=factor,
        result=f", to {spec.sample_rate / factor:.8g} S/s" if spec.sample_rate else "",
    )
