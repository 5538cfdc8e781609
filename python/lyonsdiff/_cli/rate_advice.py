# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the --output-rate or --max-delay to advise when a file command's request fails.

These commands decimate by themselves, so their advice is another --output-rate, and never to lower
the input's rate. When a design fails, we design each alternative before we advise it.
A rate that does not divide gets only a quick estimate.
"""

import math
from collections.abc import Callable, Iterable
from itertools import islice

from .._design import two_stages
from .._design.fixes import SAFE_PASSBAND, largest_decimation, or_ask_for_less
from .._design.released_delays import GROWTH, growing
from .._design.remarks import excess_noise
from .._filter import Specification
from .._messages import Message
from .quantities import first_divisor

# Beyond this, ten digits would not tell one output rate from the next.
MAX_OUTPUT_DECIMATION = 10**9
ADVISED_RATE_PER_BANDWIDTH = 10  # At least. The transition band is then wide, and the delay short.
# A transition band that is W wide needs a delay of about this many times 1 / W. We measured 1.4 at
# the default error and attenuation, and the rest is a margin.
TRANSITION_CYCLES = 1.5
# A search for a nearby rate looks at this many decimations, and designs filters for this many.
MOST_LOOKED_AT, MOST_DESIGNED = 200, 3

# The user's request, as it would be with this decimation. The default bandwidth depends on that.
Request = Callable[[int], Specification]


def dividing_rates(ratio: float, rate: float) -> str:
    """Lists output rates near `rate` / `ratio` that divide `rate` and suit the default filter.

    They are the nearest on either side, within a factor of 2, and round ones. A round one is whole,
    as a WAV file needs, or below 1 S/s, has a whole number of seconds between outputs.
    """
    upward = range(math.ceil(ratio), math.ceil(2 * ratio))
    downward = range(math.floor(ratio), math.floor(ratio / 2), -1)
    decimations: set[int] = set()
    for side in (upward, downward):
        suitable = filter(_suits_the_default_filter, side[:MOST_LOOKED_AT])
        decimations.update(islice(suitable, 1))
        decimations.add(first_divisor(rate, side))
    if ratio > rate and rate % 1 == 0:
        decimations.add(round(ratio / rate) * int(rate))
    return _listed(filter(_suits_the_default_filter, decimations), rate)


def _suits_the_default_filter(decimation: int) -> bool:
    spec = Specification(SAFE_PASSBAND / decimation, low_noise=True, decimation=decimation)
    return decimation <= MAX_OUTPUT_DECIMATION and _is_promising(spec, least_delay=0)


def _listed(decimations: Iterable[int], rate: float) -> str:
    """Their output rates, from the lowest up."""
    return ", ".join(f"{rate / decimation:.10g}" for decimation in sorted(decimations)[::-1])


def refusal(request: Request, spec: Specification) -> Message:
    """The error for a request that no stages meet, with its fix."""
    if longer := _longer_delay(spec):
        fix = f"A longer delay would meet it: give --max-delay {longer}"
    else:
        is_too_narrow = 1 / spec.passband_edge > two_stages.longest_delay(spec)
        last_resort = "Widen the passband" if is_too_narrow else "Narrow the passband"
        fix = other_rate(request, spec) or last_resort
    return Message(
        "no filter{limit} meets the request. {advice}",
        limit=f" with a delay of at most {spec.max_delay}" if spec.max_delay else "",
        advice=or_ask_for_less(fix, spec, two_stages.is_met),
    )


def _longer_delay(spec: Specification) -> int | None:
    """For a user who has set a delay, the next one that is enough. It is at most the default."""
    if not spec.max_delay or not (default := two_stages.search(spec._replace(max_delay=None))):
        return None
    delays = growing(spec.max_delay * GROWTH, default.delay, spec.decimation)
    longer = (delay for delay in delays if delay > spec.max_delay)
    return next((n for n in longer if two_stages.search(spec._replace(max_delay=n))), None)


def other_rate(request: Request, spec: Specification) -> str | None:
    """The advice on output rates that work, if we find any."""
    if spec.decimation > largest_decimation(spec, cap=2 * MAX_OUTPUT_DECIMATION):
        higher = higher_rate(request, spec)
        return f"Give {higher}" if higher else None
    # Otherwise only a rate that allows a longer delay can help.
    longer = GROWTH * two_stages.longest_delay(spec)
    return _neighbouring_rates(request, spec, longer) or _lower_rate(request, spec, longer)


def higher_rate(request: Request, spec: Specification) -> str | None:
    """The flag for the lowest output rate that suits the bandwidth, or for a whole one near it."""
    most = largest_decimation(spec, cap=2 * MAX_OUTPUT_DECIMATION)
    start = first_divisor(spec.rate, range(most, most // 2, -1))
    if not (decimation := _first_working(request, range(start, 0, -1))):
        return None
    return f"--output-rate {spec.rate / decimation:.10g} or more{_with_the_default_delay(spec)}"


def _neighbouring_rates(request: Request, spec: Specification, least_delay: float) -> str | None:
    """This decimation may lack a divisor that a neighbour has. We look within 1%."""
    decimation, reach = spec.decimation, spec.decimation // 100
    upward = range(decimation + 1, min(decimation + reach, MAX_OUTPUT_DECIMATION) + 1)
    downward = range(decimation - 1, decimation - reach - 1, -1)
    nearest = (_first_working(request, side, least_delay) for side in (upward, downward))
    if not (rates := _listed(filter(None, nearest), spec.rate)):
        return None
    return f"The nearest output rates that work are {rates}{_with_the_default_delay(spec)}"


def _lower_rate(request: Request, spec: Specification, least_delay: float) -> str | None:
    """A lower output rate allows the first stage a larger factor. We advise a power of ten."""
    least = max(ADVISED_RATE_PER_BANDWIDTH * spec.bandwidth, 2 * (spec.stopband or 0))
    round_rate = 10.0 ** math.ceil(round(math.log10(least), 6))
    largest = int(min(round(spec.rate / round_rate, 6), MAX_OUTPUT_DECIMATION))
    if not (decimation := _first_working(request, range(largest, 1, -1), least_delay)):
        return None
    return f"Give --output-rate {spec.rate / decimation:.10g}{_with_the_default_delay(spec)}"


def _with_the_default_delay(spec: Specification) -> str:
    """We try other rates with the default delay, so the user's own may not suit them."""
    return ", with no --max-delay" if spec.max_delay else ""


def _first_working(request: Request, decimations: range, least_delay: float = 0) -> int | None:
    """The first with which the default delay meets the request, with no warning of noise.

    We skip any that does not allow a delay of `least_delay`.
    """
    specs = (request(n)._replace(max_delay=None) for n in decimations[:MOST_LOOKED_AT])
    promising = (spec for spec in specs if _is_promising(spec, least_delay))
    for spec in islice(promising, MOST_DESIGNED):
        if (stages := two_stages.search(spec)) and not excess_noise(stages.filter):
            return spec.decimation
    return None


def _is_promising(spec: Specification, least_delay: float) -> bool:
    """Whether the stages may be long enough. It takes no design to tell."""
    transition = (spec.stopband_edge or 0.5) - spec.passband_edge
    if transition <= 0 or spec.passband_edge >= 0.5 / spec.decimation:
        return False
    needed = max(least_delay, 1 / spec.passband_edge, TRANSITION_CYCLES / transition)
    return needed <= two_stages.longest_delay(spec)
