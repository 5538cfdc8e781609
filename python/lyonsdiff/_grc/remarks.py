# SPDX-License-Identifier: GPL-3.0-or-later
"""What a filter was designed for, and what GRC's user should hear where that is not its use."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from .. import _checks
from .._design.designers import CapWarning
from .._filter import Filter

FIELD_NAMES = {
    **{name: name.title() for name in ("attenuation", "bandwidth", "decimation", "delay")},
    **{name: name.title() for name in ("deviation", "gain", "taps")},
    "frac_bits": "Fraction Bits",
    "kind": "Filter",
    "max_delay": "Max Delay",
    "max_error": "Max Error",
    "period": "Wraps Every",
    "rate_scale": "Rate Tag Scale",
    "sample_rate": "Sample Rate",
    "shift_only": "Shift-Only",
    "stopband": "Stop Band From",
    "vlen": "Vector Length",
}
# Rates this close are one rate, typed with fewer digits.
SAME_RATE = 1e-3


class Origin(NamedTuple):
    """None stands for what the design did not depend on."""

    sample_rate: float | None = None
    max_error: float | None = None
    decimation: int | None = None
    max_delay: int | None = None
    warning: CapWarning | None = None


class TracedFilter(Filter):
    origin: Origin

    def __init__(self, checked: Filter, origin: Origin) -> None:
        vars(self).update(taps=checked.taps, gain=checked.gain, origin=origin)

    def __str__(self) -> str:
        """Short, because GRC draws a variable's value on each block that uses it."""
        return f"{len(self.taps)} taps"

    @staticmethod
    def origin_of(kind: object) -> Origin:
        return kind.origin if isinstance(kind, TracedFilter) else Origin()


def in_field_names(message: object, **others: str) -> str:
    return _checks.reworded(message, FIELD_NAMES | others)


def remarks(
    kind: object, sample_rate: float | None, decimation: float
) -> Iterator[tuple[str, str]]:
    """Each as a short line for the canvas, and in full for the log."""
    origin = TracedFilter.origin_of(kind)
    if origin.warning:
        cure = in_field_names(origin.warning.cure)
        yield f"Delay capped, so noisy\n{cure}", in_field_names(origin.warning)
    made_for = origin.sample_rate
    if made_for and sample_rate and not math.isclose(made_for, sample_rate, rel_tol=SAME_RATE):
        yield (
            f"Filter made for {made_for:g} S/s, not {sample_rate:g}",
            f"the filter was made for {made_for:g} S/s, but this block runs at {sample_rate:g}, so "
            f"its band is {sample_rate / made_for:g} times the one asked for. Unless dt is in "
            f"other units, set the variable's Sample Rate to {sample_rate:g}",
        )
    if origin.decimation not in (None, round(decimation)):
        yield (
            f"Filter made for Decimation {origin.decimation}, not {decimation:g}",
            f"the filter was made for a decimation of {origin.decimation}, but this block's is "
            f"{decimation:g}. Set the variable's Decimation to {decimation:g}",
        )
