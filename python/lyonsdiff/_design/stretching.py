# SPDX-License-Identifier: GPL-3.0-or-later
"""Long filters are solved at a lower rate, and then stretched by a cubic B-spline.

Stretching by R divides the filter's frequencies by R. It also multiplies the response by the
spline's own, droop(), which leaves faint images around each multiple of the low rate. The solver
allows for both.
"""

import math

import numpy as np

from .._filter import MAX_SHORT_DELAY
from .._types import Floats
from .request import Request

ORDER = 4  # A cubic B-spline is four moving averages in a row.
# Filters this long are solved quickly, and stretching them costs under 1% in noise.
LOW_RATE_DELAY = 256


def plan(request: Request, delay: int) -> tuple[int, int]:
    """The factor, and the delay at the low rate. Stretched, that is at most `delay`."""
    factor = min(math.ceil(delay / LOW_RATE_DELAY), _largest_factor(request))
    return factor, min((delay - _spline_delay(factor)) // factor, MAX_SHORT_DELAY)


def longest_useful_delay(request: Request) -> int:
    """Any longer delay only adds zeros to the same filter."""
    factor = _largest_factor(request)
    return MAX_SHORT_DELAY * factor + _spline_delay(factor)


def droop(f: Floats, factor: int) -> Floats:
    """The spline's response, where f is in multiples of the low rate."""
    return (np.sinc(f) / np.sinc(np.minimum(f / factor, 0.5))) ** ORDER if factor > 1 else f**0


def stretched(taps: Floats, factor: int) -> Floats:
    if factor == 1:
        return taps
    upsampled: Floats = np.zeros((len(taps) - 1) * factor + 1)
    upsampled[::factor] = taps / factor
    for _ in range(ORDER):
        sums = np.cumsum(np.pad(upsampled, (factor, factor - 1)))
        upsampled = (sums[factor:] - sums[:-factor]) / factor
    return (upsampled - upsampled[::-1]) / 2


def _spline_delay(factor: int) -> int:
    """The delay that the spline adds."""
    return ORDER * (factor - 1) // 2


def _largest_factor(request: Request) -> int:
    """The band's images are (bandwidth at the low rate)**ORDER as strong, and must not leak."""
    stop_ratio = request.leak / (2 * math.pi * request.bandwidth) if request.stopband else 1
    widest_band = min(0.1, stop_ratio ** (1 / ORDER) / 2)
    return max(int(min(widest_band / request.bandwidth, 2**20)), 1)
