# SPDX-License-Identifier: GPL-3.0-or-later
"""The tolerance scheme of a low-noise filter, and the check that a filter stays within it."""

import math
from typing import NamedTuple

import numpy as np

from .._filter import Specification, accuracy
from .._optional import load
from .interpolation import Prototype, droop, first_image_above

# The check's frequency grid is 8 times as fine as the solver's.
POINTS_PER_TAP = 256
# A ripple's peak may lie between two points of that grid. They see at least this share of it.
SHARE_OF_PEAK = 0.999


class Tolerances(NamedTuple):
    """The limits on the response, as the solver takes them.

    A Specification holds the user's arguments. Here, frequencies are fractions of the sample rate,
    and the attenuation has become an amplitude.
    """

    bandwidth: float  # The passband's edge.
    max_error: float  # The largest relative error in the passband.
    stopband: float | None  # The stopband's edge, if there is a stopband.
    stopband_ripple: float  # The largest amplitude in the stopband.
    exact_ramp: bool = False  # Whether a ramp's slope must be exact.

    @classmethod
    def of(cls, spec: Specification) -> "Tolerances":
        ideal_at_the_edge = 2 * math.pi * spec.passband_edge
        ripple = ideal_at_the_edge * 10 ** (-spec.attenuation / 20)
        return cls(spec.passband_edge, spec.max_error, spec.stopband_edge, ripple)

    def tightened(self, share: float) -> "Tolerances":
        """Keeps this share of the passband error and of the stopband ripple."""
        # An error near 1 lets almost no signal through. The margin is then a share of that signal.
        margin = (1 - share) * min(self.max_error, 1 - self.max_error)
        return self._replace(
            max_error=self.max_error - margin, stopband_ripple=self.stopband_ripple * share
        )

    def are_met_by(self, prototype: Prototype, gain: float) -> bool:
        """The interpolated filter's response is the product of the prototype's and the spline's."""
        taps, factor = prototype
        read = accuracy.reader(taps.tolist())
        _, readings = accuracy.survey(
            lambda f: read(f) * droop(np.asarray(f), factor), len(taps), factor * self.bandwidth
        )
        is_accurate = bool(abs(readings / gain - 1).max() <= self.max_error)
        if not (is_accurate and self.stopband):
            return is_accurate

        # Frequencies are in multiples of the prototype's rate. The stopband's edge comes last.
        size, edge = 2 ** math.ceil(math.log2(POINTS_PER_TAP * len(taps))), factor * self.stopband
        images = np.append(first_image_above(edge, np.fft.rfftfreq(size)), edge)
        at_the_edge = sum(taps * np.exp(2j * np.pi * edge * np.arange(len(taps))))
        response = np.append(load("scipy.fft").rfft(taps, size), at_the_edge)
        amplitude = abs(response) * droop(images, factor) / factor / gain
        return bool(amplitude[images <= factor / 2].max() <= SHARE_OF_PEAK * self.stopband_ripple)


def ideal_noise_gain(bandwidth: float) -> float:
    """The noise gain of an ideal differentiator with a brick-wall cutoff at this frequency."""
    return math.sqrt((2 * math.pi * bandwidth) ** 3 / (3 * math.pi))
