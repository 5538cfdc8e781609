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
from . import prototype_sizes, released_delays
from .fixes import lower_the_rate, safe_decimation, uncapped_delay
from .interpolation import MIN_FACTORED_DELAY, Prototype
from .quadratic_program import POINTS_PER_TAP, solve
from .tolerances import Tolerances

# No differentiator needs a noise gain near this, so the solver gives up there.
USELESS_NOISE_GAIN = 10
# The solver may use only a fraction of the tolerances, its *share*. The rest is a margin for the
# peaks between its grid's points, or for rounding the taps. Where the first share leaves too
# little, it gets these.
SECOND_SHARE, INTERPOLATED_SECOND_SHARE, SHIFT_ONLY_SECOND_SHARE = 0.97, 0.95, 0.85
# Rounding the taps for the shift-only datapath may raise the noise gain by this factor.
MAX_NOISE_FROM_ROUNDING = 1.01
# A short prototype may raise it by this factor. The rest of 2% is for the solver's precision.
MAX_NOISE_FROM_FACTORING = 1.019
# The reference's noise gain comes from this coarse grid. Fewer bounds can only make it lower.
ROUGH_POINTS_PER_TAP = 4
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
    if delay < longest and (longer := _longer_delay(spec, delay, longest)):
        more = Setting("max_delay", longer)
        return Message("A longer delay would: give {more}. Or {relax}", more=more, relax=relax)

    if longest == spec.delay_limit and (factor := _factor_to_lower_the_rate_by(spec)):
        return Message("{lower}. Or {relax}", lower=lower_the_rate(spec, factor), relax=relax)
    return Message("Narrow the passband, or {relax}", relax=relax)


def _longer_delay(spec: Specification, delay: int, longest: int) -> int | None:
    """For a user who has set a delay, the next that meets the request. Else one with low noise."""
    if not spec.fixed_delay and (uncapped := uncapped_delay(spec, longest)):
        return uncapped
    for longer in released_delays.growing(delay * released_delays.GROWTH, longest, spec.decimation):
        if _solve(spec, longer, _shares(spec, longer)[-1]):
            return longer
    return None


def _longest_delay(spec: Specification) -> int:
    return min(spec.delay_limit, prototype_sizes.longest_useful_delay(Tolerances.of(spec)))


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
    for prototype in _prototypes(spec, delay, exact_ramp):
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


def _prototypes(spec: Specification, delay: int, exact_ramp: bool) -> Iterator[Prototype]:
    """The solver's answers, from the fastest to run. Those of the reference size come last."""
    if delay >= MIN_FACTORED_DELAY and not spec.shift_only:
        yield from _fast_prototypes(spec, delay, exact_ramp)
    for share in _shares(spec, delay):
        if not (prototype := _solve(spec, delay, share, exact_ramp)):
            return
        yield prototype


def _fast_prototypes(spec: Specification, delay: int, exact_ramp: bool) -> Iterator[Prototype]:
    """Those with a power-of-two factor that have little more noise gain than the reference size."""
    tolerances = Tolerances.of(spec)._replace(exact_ramp=exact_ramp)
    sizes = list(prototype_sizes.powers_of_two(tolerances, delay))
    shares = _shares(spec, delay)
    if not sizes or not (rough := _solve(spec, delay, shares[0], exact_ramp, ROUGH_POINTS_PER_TAP)):
        return
    reference = rough.interpolated()
    max_noise_gain = MAX_NOISE_FROM_FACTORING * np.linalg.norm(reference)
    from_the_centre = abs(np.arange(len(reference)) - len(reference) // 2)
    for size in sizes:
        # To first order, shortening a filter adds as much noise power as its lost taps carried.
        lost_taps = reference[from_the_centre > size.reach]
        if reference @ reference + lost_taps @ lost_taps > max_noise_gain**2:
            continue
        for share in shares:
            prototype = solve(tolerances.tightened(share), size, USELESS_NOISE_GAIN)
            if not prototype or np.linalg.norm(prototype.interpolated()) > max_noise_gain:
                break
            yield prototype


def _shares(spec: Specification, delay: int) -> tuple[float, float]:
    """The shares of the tolerances that the solver gets, at the first try and at the second."""
    first = released_delays.first_share(delay, spec.decimation, spec.shift_only)
    if spec.shift_only:
        return first, SHIFT_ONLY_SECOND_SHARE
    if released_delays.may_interpolate(delay, spec.decimation):
        return first, INTERPOLATED_SECOND_SHARE
    return first, SECOND_SHARE


def _solve(
    spec: Specification,
    delay: int,
    share: float,
    exact_ramp: bool = False,
    points_per_tap: int = POINTS_PER_TAP,
) -> Prototype | None:
    """Solves for a prototype of the reference size."""
    tolerances = Tolerances.of(spec)._replace(exact_ramp=exact_ramp).tightened(share)
    may_interpolate = released_delays.may_interpolate(delay, spec.decimation)
    size = prototype_sizes.reference(tolerances, delay, may_interpolate)
    return solve(tolerances, size, USELESS_NOISE_GAIN, points_per_tap)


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
