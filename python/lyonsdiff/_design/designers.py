# SPDX-License-Identifier: GPL-3.0-or-later
"""The designers' arguments, refusals and warnings."""

import math
import warnings
from functools import lru_cache
from typing import NamedTuple

from .. import _checks
from .._filter import MAX_DELAY, MAX_SHORT_DELAY, Filter
from . import fewest_adders, low_noise, minimax
from .request import Request, brick_wall

# Over this many times the brick wall's noise, a capped delay gets a warning.
TOO_NOISY = 2
FRACTION = "a fraction of the sample rate"


class CapWarning(NamedTuple):
    problem: str
    cure: str

    def __str__(self) -> str:
        return f"{self.problem}. {self.cure}"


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
    found, warning = quietest(
        bandwidth,
        max_error,
        max_delay=max_delay,
        stopband=stopband,
        attenuation=attenuation,
        shift_only=shift_only,
        decimation=decimation,
    )
    if warning:
        warnings.warn(str(warning), stacklevel=2)
    return found


def quietest(
    bandwidth: float,
    max_error: float,
    *,
    max_delay: int | None,
    stopband: float | None,
    attenuation: float,
    shift_only: bool,
    decimation: float,
    sample_rate: float | None = None,
    capped: bool = True,
) -> tuple[Filter, CapWarning | None]:
    """design_low_noise, with its warning returned and not issued.

    With a sample rate, frequencies are in Hz. Unless `capped`, the default delay may be any.
    """
    if sample_rate is not None:
        hertz, bandwidth = bandwidth, fraction_of_rate("bandwidth", bandwidth, sample_rate)
        if stopband is not None:
            stopband = fraction_of_rate("stopband", stopband, sample_rate, hertz)
    bandwidth, max_error = _checked_band(bandwidth, max_error)
    _checks.real("max_error", max_error, low_noise.MIN_ERROR, 1)
    shift_only = _checks.flag("shift_only", shift_only)
    limit = MAX_SHORT_DELAY if shift_only else MAX_DELAY
    decimation = _checked_decimation(decimation, bandwidth, sample_rate, limit)
    if stopband is not None:
        stopband = _checks.between("stopband", stopband, bandwidth, 0.5, FRACTION)
    elif decimation > 1:
        stopband = 0.5 / decimation
    attenuation = _checks.real("attenuation", attenuation, 0, low_noise.MAX_ATTENUATION)
    leak = 2 * math.pi * bandwidth * 10 ** (-attenuation / 20)

    if max_delay is not None:
        longest = _checks.whole("max_delay", max_delay, 1, limit)
    elif decimation > limit:
        most = low_noise.workable_decimation(bandwidth, limit)
        raise ValueError(f"no filter is long enough for that. Give decimation={most} or less")
    else:
        longest = min(limit // decimation, MAX_SHORT_DELAY if capped else limit) * decimation
    request = Request(bandwidth, max_error, stopband, leak)
    found = low_noise.search(request, longest, max_delay is None, decimation, shift_only)
    if isinstance(found, str):
        raise ValueError(found)
    excess = found.noise_gain / max(brick_wall(bandwidth), math.ulp(0))
    if max_delay is not None or excess <= TOO_NOISY:
        return found, None
    problem = (
        f"the delay is capped at {longest} samples, so the filter passes more than the bandwidth, "
        f"and {excess:.3g} times the noise of an ideal one"
    )
    return found, CapWarning(problem, _cure_for_the_cap(bandwidth, longest, limit - decimation))


def _checked_decimation(
    decimation: float, bandwidth: float, sample_rate: float | None, limit: int
) -> int:
    decimation = _checks.decimation(decimation)
    if bandwidth >= 0.5 / decimation:
        rate, unit = (1, "of the sample rate") if sample_rate is None else (sample_rate, "Hz")
        most = low_noise.workable_decimation(bandwidth, limit)
        raise ValueError(
            f"bandwidth must be below half the output rate, {0.5 * rate / decimation:g} {unit}, "
            f"got {bandwidth * rate:g}. Narrow it, or give decimation={most} or less"
        )
    return decimation


def _cure_for_the_cap(bandwidth: float, cap: int, limit: int) -> str:
    if cap > limit or bandwidth * limit < 0.8:
        return "Lower the sample rate first"
    # A round number that leaves 50 to 500 outputs for each cycle of the bandwidth.
    decimation = max(10 ** math.floor(math.log10(0.02 / bandwidth)), 2)
    return f"Give decimation={decimation}"


def fraction_of_rate(name: str, hertz: float, sample_rate: float, above: float = 0) -> float:
    """For callers whose users think in Hz, so that a refusal is in Hz too."""
    _checks.positive("sample_rate", sample_rate, "in Hz")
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
