# SPDX-License-Identifier: GPL-3.0-or-later
"""What a filter was designed for. It travels with the filter, but is no part of its value."""

import copy
from typing import NamedTuple

from .filter import MAX_DELAY, MAX_SHORT_DELAY, Filter


class Specification(NamedTuple):
    """Frequencies are in Hz where there is a sample rate, and else fractions of it."""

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
    most_outputs_late: int = MAX_SHORT_DELAY  # Caps the default delay.
    kept_delay: int | None = None  # That of a running block, which overrides max_delay.

    @property
    def rate(self) -> float:
        return self.sample_rate or 1

    @property
    def unit(self) -> str:
        return "Hz" if self.sample_rate else "of the sample rate"

    @property
    def band(self) -> float:
        """The bandwidth as a fraction of the sample rate."""
        return self.bandwidth / self.rate

    @property
    def stop_edge(self) -> float | None:
        """Where the stop band starts, as a fraction of the sample rate."""
        if self.stopband is not None:
            return self.stopband / self.rate
        return 0.5 / self.decimation if self.decimation > 1 else None

    @property
    def delay_limit(self) -> int:
        return MAX_SHORT_DELAY if self.shift_only else MAX_DELAY

    @property
    def default_cap(self) -> int:
        return min(self.delay_limit // self.decimation, self.most_outputs_late) * self.decimation

    @property
    def fixed_delay(self) -> int | None:
        return self.kept_delay or self.max_delay


def origin_of(kind: object) -> Specification | None:
    facts = vars(kind).get("_origin") if isinstance(kind, Filter) else None
    return facts and Specification(**facts)


def with_origin(chosen: Filter, origin: Specification | None) -> Filter:
    result = copy.copy(chosen)
    # As plain values, so that a pickle names nothing private.
    vars(result)["_origin"] = origin and origin._asdict()
    return result
