# SPDX-License-Identifier: GPL-3.0-or-later
"""The steps of design_low_noise: choose a delay, solve for the taps, round them, and check them.

released_delays.py chooses the delay, and quadratic_program.py is the solver.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from .._filter import Filter, Specification, padded, shifts, slope
from .._messages import Message, Setting
from .._types import Floats
from . import quadratic_program, released_delays
from .fixes import lower_the_rate, safe_decimation
from .interpolation import Prototype
from .tolerances import Tolerances

# No differentiator needs a noise gain near this, so the solver gives up there.
USELESS_NOISE_GAIN = 10
# The solver may use only a fraction of the tolerances, its *share*. The rest is a margin for the
# peaks between its grid's points, or for rounding the taps. Where the first share leaves too
# little, it gets these.
SECOND_SHARE, INTERPOLATED_SECOND_SHARE, SHIFT_ONLY_SECOND_SHARE = 0.97, 0.95, 0.85
# Rounding the taps for the shift-only datapath may raise the noise gain by this factor.
MAX_NOISE_FROM_ROUNDING = 1.01
# A refusal may advise lowering the sample rate by one of these.
RATE_FACTORS = (2, *(10**power for power in range(1, 10)))


# GRC repeats a request at every edit, also one that fails.
@lru_cache(maxsize=32)
def search(spec: Specification) -> Filter | None:
    """The filter with the least noise gain, or None if no filter meets the specification.

    A ramp's slope is exact, unless the delay is too short to allow that as well.
    """
    delay = _delay_to_try(spec)
    # Rounding can leave zeros at the ends. Released programs rely on the delay without them.
    may_shrink = spec.shift_only and spec.decimation == 1
    if may_shrink and (inexact := _design(spec, delay, exact_ramp=False)):
        exact = _design(spec, inexact.delay, exact_ramp=True)
        return padded(exact or inexact, spec.kept_delay or inexact.delay)
    found = _design(spec, delay, exact_ramp=True) or _design(spec, delay, exact_ramp=False)
    return padded(found, delay) if found else None


@lru_cache(maxsize=32)
def refusal(spec: Specification) -> Message:
    """Why the search finds nothing, and what would help."""
    delay = _delay_to_try(spec)
    if spec.shift_only and _solve(spec, delay, _shares(spec, delay)[0]):
        return Message(
            "no shift-only filter with a delay of {samples} meets the request, because its taps "
            "would need too many bits. Allow more error, ask for less attenuation, or shorten "
            "the delay",
            samples=delay,
        )

    # A stopband that starts above the output's Nyquist frequency would let signals alias.
    if not spec.stopband_edge:
        relax = "allow more error"
    elif spec.stopband_edge < 0.499 / spec.decimation:
        relax = "allow more error, move the stopband up or ask for less attenuation"
    else:
        relax = "allow more error or ask for less attenuation"
    return Message(
        "no filter with a delay of at most {samples} meets the request. {fix}",
        samples=delay,
        fix=_fix_for_refusal(spec, delay, relax),
    )


def _fix_for_refusal(spec: Specification, delay: int, relax: str) -> Message:
    """`delay` was not enough. `relax` is the advice on asking for less."""
    if spec.decimation > (less := safe_decimation(spec)).factor:
        return Message("{@give_both} {less}, or {relax}", less=less, relax=relax)

    longest = _longest_delay(spec)
    if delay < longest:
        next_delay = delay * released_delays.GROWTH
        for longer in released_delays.growing(next_delay, longest, spec.decimation):
            if _solve(spec, longer, _shares(spec, longer)[-1]):
                more = Setting("max_delay", longer)
                fix = "A longer delay would: give {more}. Or {relax}"
                return Message(fix, more=more, relax=relax)

    if longest == spec.delay_limit and (factor := _factor_to_lower_the_rate_by(spec)):
        return Message("{lower}. Or {relax}", lower=lower_the_rate(spec, factor), relax=relax)
    return Message("Narrow the passband, or {relax}", relax=relax)


def _longest_delay(spec: Specification) -> int:
    return min(spec.delay_limit, quadratic_program.longest_useful_delay(Tolerances.of(spec)))


def _factor_to_lower_the_rate_by(spec: Specification) -> int | None:
    """The first of RATE_FACTORS at which some delay meets the request."""
    for factor in RATE_FACTORS:
        stopband = spec.stopband_edge and spec.stopband_edge * factor
        lower = spec._replace(
            sample_rate=None, bandwidth=spec.passband_edge * factor, stopband=stopband
        )
        if (stopband or lower.bandwidth) >= 0.5:
            break
        delay = _longest_delay(lower)
        if _solve(lower, delay, _shares(lower, delay)[-1]):
            return factor
    return None


@lru_cache(maxsize=1)  # A refusal asks again.
def _delay_to_try(spec: Specification) -> int:
    return spec.fixed_delay or released_delays.default_delay(
        Tolerances.of(spec), spec.default_delay_cap, spec.decimation, spec.shift_only
    )


def _design(spec: Specification, delay: int, exact_ramp: bool) -> Filter | None:
    """The first candidate that passes the check. Its delay may be shorter than `delay`."""
    tolerances = Tolerances.of(spec)
    for share in _shares(spec, delay):
        if not (prototype := _solve(spec, delay, share, exact_ramp)):
            break
        if spec.shift_only:
            for taps, gain in _roundings(prototype.interpolated()):
                candidate = Filter(taps, slope(taps) if exact_ramp else gain)
                if tolerances.are_met_by(candidate):
                    return candidate
        else:
            if exact_ramp:
                prototype = prototype._replace(taps=prototype.taps / slope(prototype.taps))
            candidate = Filter(prototype.interpolated(), gain=1.0)
            if tolerances.are_met_by(candidate, prototype):
                return candidate
    return None


def _shares(spec: Specification, delay: int) -> tuple[float, float]:
    """The shares of the tolerances that the solver gets, at the first try and at the second."""
    first = released_delays.first_share(delay, spec.decimation, spec.shift_only)
    if spec.shift_only:
        return first, SHIFT_ONLY_SECOND_SHARE
    if released_delays.may_interpolate(delay, spec.decimation):
        return first, INTERPOLATED_SECOND_SHARE
    return first, SECOND_SHARE


def _solve(
    spec: Specification, delay: int, share: float, exact_ramp: bool = False
) -> Prototype | None:
    tolerances = Tolerances.of(spec)._replace(exact_ramp=exact_ramp).tightened(share)
    may_interpolate = released_delays.may_interpolate(delay, spec.decimation)
    return quadratic_program.solve(tolerances, delay, USELESS_NOISE_GAIN, may_interpolate)


def _roundings(taps: Floats) -> Iterator[tuple[Floats, float]]:
    """Shift-only taps and their gain, with one more fraction bit each time.

    The gain is the power of two that brings the largest tap to between 1/2 and 1.
    """
    gain = 2.0 ** -math.ceil(math.log2(abs(taps).max()))
    for bits in range(shifts.MAX_FRACTION_BITS + 1):
        # Adding 0 turns -0 into 0.
        rounded = np.trim_zeros(np.rint(taps * gain * 2**bits) + 0.0) / 2**bits
        is_close = np.linalg.norm(rounded) <= MAX_NOISE_FROM_ROUNDING * gain * np.linalg.norm(taps)
        fits = abs(rounded).sum() * 2**bits <= 2**shifts.MAX_NUMERATOR_BITS
        if is_close and fits and slope(rounded) > 0:
            yield rounded, gain
