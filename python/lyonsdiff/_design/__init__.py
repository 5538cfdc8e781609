# SPDX-License-Identifier: GPL-3.0-or-later
"""The two designers: the cheapest filter for a request, and the quietest."""

from functools import lru_cache

from .. import _checks
from .._filter import MAX_DELAY, Filter
from . import fewest_adders, low_noise, minimax

FRACTION = "a fraction of the sample rate"


def design(bandwidth: float, max_error: float, shift_only: bool = False) -> Filter:
    """The shortest filter whose relative error stays within max_error from 0 to bandwidth.

    With shift_only, the multiplier-free filter with the fewest adders that the search finds.
    The bandwidth is a fraction of the sample rate, and a max_error of 0.01 is 1%. The result's
    gain is tuned to the band. A request that cannot be met raises ValueError, with the best
    error found.
    """
    bandwidth, max_error = _checked_band(bandwidth, max_error)
    shift_only = _checks.flag("shift_only", shift_only)
    best = _search(bandwidth, max_error, shift_only)
    reached = best.max_error(bandwidth)
    if reached > max_error:
        searched = (
            "shift-only filter searched"
            if shift_only
            else f"filter of up to {minimax.MAX_TAPS} taps"
        )
        raise ValueError(
            f"no {searched} meets max_error={max_error:g} over bandwidth={bandwidth:g}: the best "
            f"error found is {reached:.3g}, with {len(best.taps)} taps. "
            "Allow more error or narrow the band"
        )
    return best


def design_low_noise(
    bandwidth: float,
    max_error: float = 0.01,
    *,
    max_delay: int | None = None,
    stopband: float | None = None,
    attenuation: float = 60,
    shift_only: bool = False,
) -> Filter:
    """The filter with the least noise gain whose error stays within max_error up to bandwidth.

    It suits a slow, noisy signal. Frequencies are fractions of the sample rate. A request that
    cannot be met raises ValueError, and says what would meet it.

    Args:
        max_delay: in samples, up to 1023. A longer delay lets less noise through. The default is
            about 1 / bandwidth, and more where the error or the stop band needs it.
        stopband: from here up, the response stays `attenuation` dB below the ideal response at
            `bandwidth`. It removes an interferer, such as mains hum.
        shift_only: round the taps to few fraction bits that still meet the request.
    """
    bandwidth, max_error = _checked_band(bandwidth, max_error)
    _checks.real("max_error", max_error, low_noise.MIN_ERROR, 1)
    if max_delay is not None:
        max_delay = _checks.integer("max_delay", max_delay, 1, MAX_DELAY)
    if stopband is not None:
        stopband = _checks.between("stopband", stopband, bandwidth, 0.5, FRACTION)
    attenuation = _checks.real("attenuation", attenuation, 0, low_noise.MAX_ATTENUATION)
    shift_only = _checks.flag("shift_only", shift_only)
    found = low_noise.search(bandwidth, max_error, max_delay, stopband, attenuation, shift_only)
    if isinstance(found, str):
        raise ValueError(found)
    return found


def fraction_of_rate(name: str, hertz: float, sample_rate: float, above: float = 0) -> float:
    """For callers whose users think in Hz, so that a refusal is in Hz too."""
    _checks.positive("the sample rate", sample_rate, "in Hz")
    return _checks.between(name, hertz, above, sample_rate / 2, "in Hz") / sample_rate


def _checked_band(bandwidth: float, max_error: float) -> tuple[float, float]:
    return (
        _checks.between("bandwidth", bandwidth, 0, 0.5, FRACTION),
        _checks.between("max_error", max_error, 0, 1, "a relative error (0.01 is 1%)"),
    )


# GRC repeats a request at every edit, also one that fails.
@lru_cache(maxsize=256)
def _search(bandwidth: float, max_error: float, shift_only: bool) -> Filter:
    """The answer, or else the most accurate filter seen."""
    method = fewest_adders if shift_only else minimax
    return method.search(bandwidth, max_error)
