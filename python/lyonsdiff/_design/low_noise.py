# SPDX-License-Identifier: GPL-3.0-or-later
"""The steps of design_low_noise: choose a delay, solve for the taps, round them, and check them.

released_delays.py chooses the delay, and quadratic_program.py is the solver.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

import numpy as np

from .._filter import Filter, Specification, padded, shifts, slope, with_origin
from .._messages import Message, Setting
from .._types import Floats
from . import prototype_sizes, released_delays
from .fixes import lower_the_rate, or_ask_for_less, safe_decimation, uncapped_delay
from .interpolation import MIN_FACTORED_DELAY, Prototype
from .prototype_sizes import Size
from .quadratic_program import solve
from .remarks import excess_noise
from .tolerances import Tolerances

# No differentiator needs a noise gain near this, so the solver gives up there.
USELESS_NOISE_GAIN = 10
# The solver may use only a fraction of the tolerances, its *share*. The rest is a margin for the
# peaks between its grid's points, or for rounding the taps. Where the first share leaves too
# little, it gets these.
SECOND_SHARE, INTERPOLATED_SECOND_SHARE, SHIFT_ONLY_SECOND_SHARE = 0.97, 0.95, 0.85
# Rounding the taps for the shift-only datapath may raise the noise gain by this factor.
MAX_NOISE_FROM_ROUNDING = 1.01
# A short prototype may raise it by 2% at most. A little of that is for the solver's precision.
MAX_NOISE_FROM_FACTORING = 1.019
# Points per tap, for a quick estimate of the reference's noise gain. Fewer can only lower it.
ROUGH_GRID = 4


# GRC repeats a request at every edit, also one that fails.
@lru_cache(maxsize=32)
def search(spec: Specification) -> Filter | None:
    """The filter with the least noise gain, or None if no filter meets the specification.

    A ramp's slope is exact, unless the delay is too short to allow that as well.
    """
    delay = _delay_to_try(spec)
    if spec.shift_only and spec.decimation == 1 and (shrunk := _at_its_rounded_delay(spec, delay)):
        return shrunk
    found = _design(spec, delay, exact_ramp=True) or _design(spec, delay, exact_ramp=False)
    return padded(found, delay) if found else None


def _at_its_rounded_delay(spec: Specification, delay: int) -> Filter | None:
    """A shift-only filter, whose outer taps may round to 0 and so shorten its delay.

    Released programs rely on the delay that this leaves in a design with no exact ramp. So that
    design sets the delay, and we prefer one with an exact ramp if it fits there.
    """
    if not (first := _design(spec, delay, exact_ramp=False)):
        return None
    best = _design(spec, first.delay, exact_ramp=True) or first
    final_delay = spec.kept_delay or first.delay  # A running block cannot change its delay.
    return padded(best, final_delay)


def is_met(spec: Specification) -> bool:
    """Whether search() finds a filter that needs no warning of noise."""
    longest = spec.fixed_delay or spec.default_delay_cap
    if not _is_solvable(spec, longest, _shares(spec, longest)[0]):  # A search is slow to fail.
        return False
    found = search(spec)
    return found is not None and not excess_noise(with_origin(found, spec))


@lru_cache(maxsize=32)
def refusal(spec: Specification) -> Message:
    """Why the search finds nothing, and what would help."""
    delay = _delay_to_try(spec)
    if spec.shift_only and _is_solvable(spec, delay, _shares(spec, delay)[0]):
        return Message(
            "no shift-only filter with a delay of {samples} meets the request, because its taps "
            "would need too many bits. {fix}",
            samples=delay,
            fix=or_ask_for_less("Shorten the delay", spec, is_met),
        )
    return Message(
        "no filter with a delay of at most {samples} meets the request. {fix}",
        samples=delay,
        fix=or_ask_for_less(_fix_for_refusal(spec, delay), spec, is_met),
    )


def _fix_for_refusal(spec: Specification, delay: int) -> Message:
    """`delay` was not enough."""
    if spec.decimation > (less := safe_decimation(spec)).factor:
        return Message("{@give_both} {less}", less=less)

    longest = min(spec.delay_limit, prototype_sizes.longest_useful_delay(Tolerances.of(spec)))
    if delay < longest and (longer := _longer_delay(spec, delay, longest)):
        return Message(
            "A longer delay would meet it: give {more}", more=Setting("max_delay", longer)
        )

    if longest == spec.delay_limit and (lower := lower_the_rate(spec, longest)):
        return lower
    return Message("Narrow the passband")


def _longer_delay(spec: Specification, delay: int, longest: int) -> int | None:
    """The uncapped default. A user who has set a delay gets the next one that is enough."""
    if not spec.fixed_delay and (uncapped := uncapped_delay(spec, longest)):
        return uncapped
    for longer in released_delays.growing(delay * released_delays.GROWTH, longest, spec.decimation):
        if _is_solvable(spec, longer, _shares(spec, longer)[-1]):
            return longer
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
            for taps, power_of_two in _roundings(prototype.interpolated()):
                gain = slope(taps) if exact_ramp else power_of_two
                if tolerances.are_met_by(Prototype(taps), gain):
                    return Filter(taps, gain)
        else:
            if exact_ramp:
                prototype = prototype._replace(taps=prototype.taps / slope(prototype.taps))
            if tolerances.are_met_by(prototype, gain=1.0):
                return Filter(prototype.interpolated(), gain=1.0)
    return None


def _prototypes(spec: Specification, delay: int, exact_ramp: bool) -> Iterator[Prototype]:
    """The solver's answers, from the fastest to run. Those of the reference size come last."""
    tolerances = Tolerances.of(spec)._replace(exact_ramp=exact_ramp)
    tries = [tolerances.tightened(share) for share in _shares(spec, delay)]
    reference = _reference_size(spec, tries[0], delay)
    may_factor = delay >= MIN_FACTORED_DELAY and not spec.shift_only
    fast_sizes = _fast_sizes(tries[0], delay, reference) if may_factor else []
    for size, max_noise_gain in chain(fast_sizes, [(reference, math.inf)]):
        for tightened in tries:
            prototype = solve(tightened, size, USELESS_NOISE_GAIN)
            if not prototype or np.linalg.norm(prototype.interpolated()) > max_noise_gain:
                break
            yield prototype


def _fast_sizes(limits: Tolerances, delay: int, reference: Size) -> Iterator[tuple[Size, float]]:
    """Those with a power-of-two factor that are worth a try, and the most noise gain to accept."""
    sizes = list(prototype_sizes.powers_of_two(limits, delay))
    if not sizes or not (rough := solve(limits, reference, USELESS_NOISE_GAIN, ROUGH_GRID)):
        return
    taps = rough.interpolated()
    max_noise_gain = MAX_NOISE_FROM_FACTORING * float(np.linalg.norm(taps))
    from_the_centre = abs(np.arange(len(taps)) - len(taps) // 2)
    for size in sizes:
        # To first order, shortening a filter adds as much noise power as its lost taps carried.
        # The spline's tails are small, and make up for only about one tap of the prototype's.
        lost_taps = taps[from_the_centre > (size.delay + 1) * size.factor]
        if taps @ taps + lost_taps @ lost_taps <= max_noise_gain**2:
            yield size, max_noise_gain


def _shares(spec: Specification, delay: int) -> tuple[float, float]:
    """The shares of the tolerances that the solver gets, at the first try and at the second."""
    first = released_delays.first_share(delay, spec.decimation, spec.shift_only)
    if spec.shift_only:
        return first, SHIFT_ONLY_SECOND_SHARE
    if released_delays.may_interpolate(delay, spec.decimation):
        return first, INTERPOLATED_SECOND_SHARE
    return first, SECOND_SHARE


def _is_solvable(spec: Specification, delay: int, share: float) -> bool:
    tolerances = Tolerances.of(spec).tightened(share)
    size = _reference_size(spec, tolerances, delay)
    return solve(tolerances, size, USELESS_NOISE_GAIN) is not None


def _reference_size(spec: Specification, tolerances: Tolerances, delay: int) -> Size:
    may_interpolate = released_delays.may_interpolate(delay, spec.decimation)
    return prototype_sizes.reference(tolerances, delay, may_interpolate)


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
