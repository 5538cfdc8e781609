# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns --output-rate into a decimation, and designs a file command's low-noise filter for it.

These commands decimate by themselves, so their advice is another --output-rate, and never to lower
the input's rate. When a design fails, we design each alternative before we advise it.
A rate that does not divide gets only a quick estimate.
"""

import math
from collections.abc import Callable, Iterable
from itertools import islice

from .. import _checks
from .._design import designers, two_stages
from .._design.fixes import SAFE_PASSBAND, or_ask_for_less
from .._design.released_delays import GROWTH, growing
from .._design.remarks import aliasing_remarks, excess_noise
from .._design.two_stages import Stages
from .._filter import Specification
from .._messages import Message
from .messages import FlagWording, Terminal, warn
from .quantities import first_divisor

ROUNDING = 1e-9  # The relative error of a rate that was typed with ten digits, as we print them.
MAX_DECIMATION = 10**9  # Beyond this, ten digits would not tell one output rate from the next.
ADVISED_RATE_PER_BANDWIDTH = 10  # At least. The transition band is then wide, and the delay short.
# A transition band that is W wide needs a delay of about this many times 1 / W. We measured 1.4 at
# the default error and attenuation, and the rest is a margin.
TRANSITION_CYCLES = 1.5
# A search for a nearby rate looks at this many decimations, and designs filters for this many.
MOST_LOOKED_AT, MOST_DESIGNED = 200, 3

# The user's request, as it would be with this decimation. The default bandwidth depends on that.
Request = Callable[[int], Specification]


def decimation_for(wanted: float | None, rate: float) -> int:
    """The decimation that takes the differentiator's input `rate` to the `wanted` output rate."""
    if wanted is None:
        return 1
    lowest = rate / MAX_DECIMATION
    allowed = f"in Hz, from {lowest:.10g} to the differentiator's rate of {rate:.10g}"
    limits = lowest * (1 - ROUNDING), rate * (1 + ROUNDING)
    ratio = rate / _checks.real("--output-rate", wanted, *limits, allowed)
    if not math.isclose(ratio, round(ratio), rel_tol=ROUNDING):
        raise ValueError(
            f"--output-rate must divide the differentiator's rate of {rate:.10g} S/s, got "
            f"{wanted:.10g}. The nearest that do are {_listed(_around(ratio, rate), rate)}"
        )
    return round(ratio)


def _around(ratio: float, rate: float) -> set[int]:
    """The decimations next to `ratio` that the default filter allows, and round ones near them.

    A round one gives a whole output rate, which a WAV file needs, or below 1 S/s, a whole number of
    seconds between outputs. We look within a factor of 2.
    """
    upward = range(math.ceil(ratio), math.ceil(2 * ratio))
    downward = range(math.floor(ratio), math.floor(ratio / 2), -1)
    found = set()
    for side in (upward, downward):
        found.add(next(filter(_suits_the_default_filter, side[:MOST_LOOKED_AT]), 0))
        found.add(first_divisor(rate, side))
    if ratio > rate and rate % 1 == 0:
        found.add(round(ratio / rate) * int(rate))
    return set(filter(_suits_the_default_filter, found - {0}))


def _suits_the_default_filter(decimation: int) -> bool:
    spec = Specification(SAFE_PASSBAND / decimation, low_noise=True, decimation=decimation)
    return decimation <= MAX_DECIMATION and _is_promising(spec, least_delay=0)


def _listed(decimations: Iterable[int], rate: float) -> str:
    """Their output rates, from the lowest up."""
    return ", ".join(f"{rate / decimation:.10g}" for decimation in sorted(decimations)[::-1])


def low_noise_stages(request: Request, decimation: int) -> Stages:
    """Designs the stages, and prints any warning about them."""
    spec = _checked(request, decimation)
    if not (stages := two_stages.search(spec)):
        raise ValueError(_refusal(request, spec))
    if excess := excess_noise(stages.filter):
        fix = _other_rate(request, spec) or "Widen the passband"
        warn(f"the delay is capped at {stages.delay} samples, so {excess}. {fix}")
    terminal = Terminal(FlagWording())
    terminal.warn(aliasing_remarks(stages.filter, decimation // stages.factor))
    return stages._replace(filter=stages.filter._copy_with(_front_end=terminal))


def _checked(request: Request, decimation: int) -> Specification:
    """The designer's limits on the decimation and the delay are one stage's, so we have our own."""
    spec = request(decimation)
    designers.checked(spec._replace(decimation=1, max_delay=None))
    if spec.passband_edge >= 0.5 / decimation:
        fix = "Narrow it"
        if higher := _higher_rate(request, spec):
            fix += f", or give {higher}"
        raise ValueError(
            "--bandwidth must be below the output's Nyquist frequency (half the output rate), "
            f"{0.5 * spec.rate / decimation:g} Hz, got {spec.bandwidth:g}. {fix}"
        )
    if spec.max_delay is not None:
        _checks.whole("max_delay", spec.max_delay, 1, two_stages.longest_delay(spec))
    return spec


def _refusal(request: Request, spec: Specification) -> Message:
    if longer := _longer_delay(spec):
        fix = f"A longer delay would meet it: give --max-delay {longer}"
    else:
        is_too_narrow = 1 / spec.passband_edge > two_stages.longest_delay(spec)
        last_resort = "Widen the passband" if is_too_narrow else "Narrow the passband"
        fix = _other_rate(request, spec) or last_resort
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


def _other_rate(request: Request, spec: Specification) -> str | None:
    """The advice on output rates that work, if we find any."""
    if spec.decimation > _largest_decimation(spec):
        higher = _higher_rate(request, spec)
        return f"Give {higher}" if higher else None
    # Otherwise only a rate that allows a longer delay can help.
    longer = GROWTH * two_stages.longest_delay(spec)
    return _neighbouring_rates(request, spec, longer) or _lower_rate(request, spec, longer)


def _largest_decimation(spec: Specification) -> int:
    """The largest decimation that leaves enough of a transition band."""
    return max(int(min(round(SAFE_PASSBAND / spec.passband_edge, 6), 2 * MAX_DECIMATION)), 1)


def _higher_rate(request: Request, spec: Specification) -> str | None:
    """The flag for the lowest output rate that suits the bandwidth, or for a whole one near it."""
    most = _largest_decimation(spec)
    start = first_divisor(spec.rate, range(most, most // 2, -1))
    if not (decimation := _first_working(request, range(start, 0, -1))):
        return None
    return f"--output-rate {spec.rate / decimation:.10g} or more{_with_the_default_delay(spec)}"


def _neighbouring_rates(request: Request, spec: Specification, least_delay: float) -> str | None:
    """This decimation may lack a divisor that a neighbour has. We look within 1%."""
    decimation, reach = spec.decimation, spec.decimation // 100
    upward = range(decimation + 1, min(decimation + reach, MAX_DECIMATION) + 1)
    downward = range(decimation - 1, decimation - reach - 1, -1)
    nearest = (_first_working(request, side, least_delay) for side in (upward, downward))
    if not (rates := _listed(filter(None, nearest), spec.rate)):
        return None
    return f"The nearest output rates that work are {rates}{_with_the_default_delay(spec)}"


def _lower_rate(request: Request, spec: Specification, least_delay: float) -> str | None:
    """A lower output rate allows the first stage a larger factor. We advise a power of ten."""
    least = max(ADVISED_RATE_PER_BANDWIDTH * spec.bandwidth, 2 * (spec.stopband or 0))
    round_rate = 10.0 ** math.ceil(round(math.log10(least), 6))
    largest = int(min(round(spec.rate / round_rate, 6), MAX_DECIMATION))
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
