# SPDX-License-Identifier: GPL-3.0-or-later
"""The designers, and the checks on what they are asked for."""

from functools import lru_cache

from .. import _checks
from .._filter import Filter, Specification, with_origin
from .._messages import Message, Setting
from . import fewest_adders, low_noise, minimax
from .remarks import shortfalls, warn_of, workable_decimation

FRACTION = "a fraction of the sample rate"
# Beyond these, float32 samples would hide the difference, and the solver loses its precision.
LEAST_LOW_NOISE_ERROR, MAX_ATTENUATION = 1e-6, 140


def design(bandwidth: float, max_error: float, shift_only: bool = False) -> Filter:
    """The shortest filter whose relative error stays within max_error from 0 to bandwidth.

    With shift_only, the multiplier-free filter with the fewest adders that the search finds.
    The bandwidth is a fraction of the sample rate, and a max_error of 0.01 is 1%. The result's
    gain is tuned to the band. A request that cannot be met raises ValueError, with the best
    error found.
    """
    return meet(Specification(bandwidth, max_error, shift_only))


def design_low_noise(
    bandwidth: float,
    max_error: float = 0.01,
    *,
    max_delay: int | None = None,
    stopband: float | None = None,
    attenuation: float = 60,
    shift_only: bool = False,
    decimation: int = 1,
) -> Filter:
    """The filter with the least noise gain whose error stays within max_error up to bandwidth.

    It suits a slow, noisy signal, and a steady slope reads true. Frequencies are fractions of the
    input's sample rate. A request that cannot be met raises ValueError, and says what would
    meet it.

    Args:
        max_delay: in samples, up to 262,143. A longer delay lets less noise through. The default
            is about 1 / bandwidth, and more where the error or the stop band needs it. It stops
            at 1023 * decimation, with a warning where that is too short.
        stopband: from here up, the response stays `attenuation` dB below the ideal response at
            `bandwidth`. It removes an interferer, such as mains hum.
        shift_only: round the taps to few fraction bits that still meet the request.
        decimation: of the block that is to run the filter. The default delay is a multiple of
            it, and the default stop band starts at half the output rate, so nothing folds down.
    """
    wanted = Specification(bandwidth, max_error, shift_only, low_noise=True, decimation=decimation)
    found = meet(wanted._replace(max_delay=max_delay, stopband=stopband, attenuation=attenuation))
    warn_of(shortfalls(found), stacklevel=2)
    return found


def meet(unchecked: Specification) -> Filter:
    """The filter, with its origin. It is for the caller to tell of any remarks on it."""
    wanted = _checked_band(unchecked)
    if not wanted.low_noise:
        return with_origin(_cheapest(wanted), wanted)
    wanted = _checked_low_noise(wanted)
    if (found := low_noise.search(wanted)) is None:
        raise ValueError(low_noise.refusal(wanted))
    return with_origin(found, wanted)


def _cheapest(wanted: Specification) -> Filter:
    best = _search(wanted.band, wanted.max_error, wanted.shift_only)
    if (reached := best.max_error(wanted.band)) <= wanted.max_error:
        return best
    longest = f"filter of up to {minimax.MAX_TAPS} taps"
    raise ValueError(
        Message(
            "no {searched} meets {error} over {band}: the best error found is {reached:.3g}, with "
            "{count} taps. Allow more error or narrow the band",
            searched="shift-only filter searched" if wanted.shift_only else longest,
            error=Setting("max_error", wanted.max_error),
            band=Setting("bandwidth", wanted.bandwidth, "Hz" if wanted.sample_rate else ""),
            reached=reached,
            count=len(best.taps),
        )
    )


def _checked_band(wanted: Specification) -> Specification:
    if wanted.sample_rate is not None:
        rate = _checks.positive("sample_rate", wanted.sample_rate, "in Hz")
        wanted = wanted._replace(sample_rate=rate)
    error = "a relative error (0.01 is 1%)"
    return wanted._replace(
        bandwidth=_frequency("bandwidth", wanted.bandwidth, 0, wanted),
        max_error=_checks.between("max_error", wanted.max_error, 0, 1, error),
        shift_only=_checks.flag("shift_only", wanted.shift_only),
    )


def _checked_low_noise(wanted: Specification) -> Specification:
    _checks.real("max_error", wanted.max_error, LEAST_LOW_NOISE_ERROR, 1)
    decimation, max_delay, stopband = wanted.decimation, wanted.max_delay, wanted.stopband
    decimation = _checks.decimation(decimation)
    less = Setting("decimation", workable_decimation(wanted), "or less")
    if wanted.band >= 0.5 / decimation:
        allowed = f"below half the output rate, {0.5 * wanted.rate / decimation:g} {wanted.unit}"
        refusal = "{bandwidth} must be {allowed}, got {value:g}. Narrow it, or give {less}"
        raise ValueError(Message(refusal, allowed=allowed, value=wanted.bandwidth, less=less))
    if stopband is not None:
        stopband = _frequency("stopband", stopband, wanted.bandwidth, wanted)
    attenuation = _checks.real("attenuation", wanted.attenuation, 0, MAX_ATTENUATION)
    if max_delay is not None:
        max_delay = _checks.whole("max_delay", max_delay, 1, wanted.delay_limit)
    elif decimation > wanted.delay_limit and not wanted.kept_delay:
        raise ValueError(Message("no filter is long enough for that. Give {less}", less=less))
    return wanted._replace(
        decimation=decimation, max_delay=max_delay, stopband=stopband, attenuation=attenuation
    )


def _frequency(name: str, value: float, above: float, wanted: Specification) -> float:
    meaning = "in Hz" if wanted.sample_rate else FRACTION
    checked = _checks.between(name, value, above, wanted.rate / 2, meaning)
    _checks.between(name, checked / wanted.rate, above / wanted.rate, 0.5, FRACTION)  # As rounded.
    return checked


# GRC repeats a request at every edit, also one that fails.
@lru_cache(maxsize=256)
def _search(bandwidth: float, max_error: float, shift_only: bool) -> Filter:
    """The answer, or else the most accurate filter seen."""
    method = fewest_adders if shift_only else minimax
    return method.search(bandwidth, max_error)
