# SPDX-License-Identifier: GPL-3.0-or-later
"""A filter's origin is the specification that it was designed for."""

from typing import NamedTuple

from .filter import MAX_DELAY, MAX_SHORT_DELAY, Filter


class Specification(NamedTuple):
    """The arguments of a design, in the user's units.

    Frequencies are in Hz if there is a sample rate, and otherwise fractions of the sample rate.
    Pickles rely on the order of the fields, so add any new one at the end, with a default.
    """

    bandwidth: float
    max_error: float = 0.01
    shift_only: bool = False
    sample_rate: float | None = None
    low_noise: bool = False
    # The rest is for low-noise filters.
    decimation: int = 1
    max_delay: int | None = None
    stopband: float | None = None
    attenuation: float = 60
    max_delay_in_outputs: int = MAX_SHORT_DELAY  # Caps the default delay, in output samples.
    kept_delay: int | None = None  # The delay of a running block. It overrides max_delay.

    @property
    def rate(self) -> float:
        """The sample rate, in the unit of the other frequencies."""
        return self.sample_rate or 1

    @property
    def unit(self) -> str:
        return "Hz" if self.sample_rate else "of the sample rate"

    @property
    def passband_edge(self) -> float:
        """The bandwidth, as a fraction of the sample rate."""
        return self.bandwidth / self.rate

    @property
    def stopband_edge(self) -> float | None:
        """As a fraction of the sample rate. The default is the output's Nyquist frequency."""
        if self.stopband is not None:
            return self.stopband / self.rate
        return 0.5 / self.decimation if self.decimation > 1 else None

    @property
    def delay_limit(self) -> int:
        """The longest delay that a filter of this type can have."""
        return MAX_SHORT_DELAY if self.shift_only else MAX_DELAY

    @property
    def default_delay_cap(self) -> int:
        """The longest delay that the designer chooses by itself: a multiple of the decimation."""
        return min(self.delay_limit // self.decimation, self.max_delay_in_outputs) * self.decimation

    @property
    def fixed_delay(self) -> int | None:
        """The delay, or None if the designer is to choose it."""
        return self.kept_delay or self.max_delay


def origin_of(kind: object) -> Specification | None:
    stored = kind._origin if isinstance(kind, Filter) else None
    # By position, because pickles from 1.3.0 have another name for max_delay_in_outputs.
    return Specification(*stored.values()) if stored else None


def with_origin(chosen: Filter, origin: Specification) -> Filter:
    # As a plain dict, so that a pickle does not depend on this class.
    return chosen._copy_with(_origin=origin._asdict())
