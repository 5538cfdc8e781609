# SPDX-License-Identifier: GPL-3.0-or-later
"""design(): the cheapest filter that meets a request."""

from functools import lru_cache

from .. import _checks
from .._filter import Filter
from . import fewest_adders, minimax


def design(bandwidth: float, max_error: float, shift_only: bool = False) -> Filter:
    """The shortest filter whose relative error stays within max_error from 0 to bandwidth.

    With shift_only, the multiplier-free filter with the fewest adders that the search finds.
    The bandwidth is a fraction of the sample rate, and a max_error of 0.01 is 1%. The result's
    gain is tuned to the band. A request that cannot be met raises ValueError, with the best
    error found.
    """
    bandwidth = _checks.between("bandwidth", bandwidth, 0, 0.5, "a fraction of the sample rate")
    max_error = _checks.between("max_error", max_error, 0, 1, "a relative error (0.01 is 1%)")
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


# GRC repeats a request at every edit, also one that fails.
@lru_cache(maxsize=256)
def _search(bandwidth: float, max_error: float, shift_only: bool) -> Filter:
    """The answer, or else the most accurate filter seen."""
    method = fewest_adders if shift_only else minimax
    return method.search(bandwidth, max_error)
