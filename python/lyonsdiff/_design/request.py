# SPDX-License-Identifier: GPL-3.0-or-later
"""What a low-noise filter must do, and the check that one does it."""

import math
from typing import NamedTuple

import numpy as np

from .._filter import Filter
from .._optional import load

# The finest grid on which a filter is checked, and its most points in all.
POINTS_PER_TAP, MOST_POINTS = 256, 2**23


class Request(NamedTuple):
    bandwidth: float
    max_error: float
    stopband: float | None
    leak: float  # The largest amplitude allowed in the stop band.
    steady: bool = False  # Whether a steady slope must read true.

    def tightened(self, share: float) -> "Request":
        """Keeps this share of the error and of the leak."""
        # An error near 1 lets almost no signal through. The margin is then a share of that signal.
        margin = (1 - share) * min(self.max_error, 1 - self.max_error)
        return self._replace(max_error=self.max_error - margin, leak=self.leak * share)

    def is_met_by(self, candidate: Filter) -> bool:
        """On a grid finer than the solver's. The FFT comes first because it rejects quickly."""
        length = len(candidate.taps)
        size = min(2 ** math.ceil(math.log2(POINTS_PER_TAP * length)), MOST_POINTS)
        f = np.fft.rfftfreq(size)[1:]
        amplitude = abs(load("scipy.fft").rfft(candidate.taps, size)[1:]) / candidate.gain
        in_band = f <= self.bandwidth
        if abs(amplitude[in_band] / (2 * np.pi * f[in_band]) - 1).max(initial=0) > self.max_error:
            return False
        if self.stopband:
            at_the_edge = float(abs(candidate.response(self.stopband))) / candidate.gain
            # A ripple's top may lie between two points, and a little above them.
            share_seen = min(0.999, math.cos(math.pi * length / (2 * size)))
            if amplitude[f >= self.stopband].max(initial=at_the_edge) > share_seen * self.leak:
                return False
        return candidate.max_error(self.bandwidth) <= self.max_error


def brick_wall(bandwidth: float) -> float:
    """The noise gain of an ideal differentiator that ends at this frequency."""
    return math.sqrt((2 * math.pi * bandwidth) ** 3 / (3 * math.pi))
