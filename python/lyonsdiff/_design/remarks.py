# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares a designed filter with what it was made for and with its use, and names the cures."""

import math
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .._filter import Filter, Specification, origin_of
from .._messages import Message, Setting
from .request import brick_wall

TOO_NOISY = 2  # Times the brick wall's noise.
SAME_FREQUENCY = 1e-3  # Frequencies this close are one, typed with fewer digits.
USUAL_BAND = 0.4  # The widest that is sure to work, as a share of the output rate.
USUAL_OUTPUTS_LATE = 20  # The most delay that this band needs, in outputs.
KEEP_ONE_IN_N = (
    "For a signal that wraps, keep every Nth sample with no filter, as Keep 1 in N does: it must "
    "move less than half a period between the samples that are kept"
)


class Remark(NamedTuple):
    headline: str  # For GRC's canvas.
    problem: str
    cure: Message

    @property
    def in_full(self) -> Message:
        return Message("{problem}. {cure}", problem=self.problem, cure=self.cure)


def warn_of(found: Iterable[Remark], stacklevel: int) -> None:
    for remark in found:
        warnings.warn(str(remark.in_full), stacklevel=stacklevel + 1)


def workable_decimation(wanted: Specification) -> int:
    """One that leaves the response room to fall between the band and half the output rate."""
    by_band = round(USUAL_BAND / wanted.band, 6)
    return max(int(min(by_band, wanted.delay_limit / USUAL_OUTPUTS_LATE)), 1)


def remarks(chosen: Filter, decimation: int, sample_rate: float | None = None) -> list[Remark]:
    return [*shortfalls(chosen), *misfits(chosen, decimation, sample_rate)]


def shortfalls(chosen: Filter) -> Iterator[Remark]:
    """Where a limit on the delay cost the design."""
    origin = origin_of(chosen)
    if not origin or not origin.low_noise or (origin.max_delay and not origin.kept_delay):
        return
    excess = chosen.noise_gain / max(brick_wall(origin.band), math.ulp(0))
    if excess > TOO_NOISY:
        cause = "cannot grow beyond" if origin.kept_delay else "is capped at"
        problem = (
            f"the delay {cause} {origin.kept_delay or origin.default_cap} samples, so the filter "
            f"passes more than the bandwidth, and {excess:.3g} times the noise of an ideal one"
        )
        yield Remark("Delay capped, so noisy", problem, _cure_for_noise(origin))


def misfits(chosen: Filter, decimation: int, sample_rate: float | None = None) -> Iterator[Remark]:
    """Where the filter was not made for this use."""
    if not (origin := origin_of(chosen)):
        return
    made_for = origin.sample_rate
    if made_for and sample_rate and not math.isclose(made_for, sample_rate, rel_tol=SAME_FREQUENCY):
        yield Remark(
            f"Filter made for {made_for:g} S/s, not {sample_rate:g}",
            f"the filter was made for {made_for:g} S/s, but this block runs at {sample_rate:g}, so "
            f"its band is {sample_rate / made_for:g} times the one asked for, if dt is in seconds",
            Message("Use a variable with {rate}", rate=Setting("sample_rate", sample_rate)),
        )
    half_rate = 0.5 / decimation
    if origin.low_noise and (origin.stop_edge or 0.5) > half_rate * (1 + SAME_FREQUENCY):
        yield Remark(
            f"Filter not made for Decimation {decimation}",
            f"the filter's stop band does not start at half the output rate, "
            f"{half_rate * origin.rate:g} {origin.unit}, so signals above that fold down",
            _cure_for_folding(origin, decimation),
        )


def _cure_for_folding(origin: Specification, decimation: int) -> Message:
    workable = workable_decimation(origin)
    if decimation > workable and decimation != origin.decimation:
        less = Setting("decimation", workable, "or less")
        return Message("{give} {less}, and run the filter with the same", less=less)
    setting = Setting("decimation", decimation)
    if origin.stopband is not None:
        setting = Setting("stopband", 0.5 * origin.rate / decimation, "or less")
    return Message("{give} {setting}", setting=setting)


def _cure_for_noise(origin: Specification) -> Message:
    limit, cap = origin.delay_limit, origin.default_cap
    band = max(origin.band, 1e-30)  # Keeps the logarithms in range.
    delay = origin.kept_delay or cap
    longer = Setting("max_delay", min(max(math.ceil(round(1 / band, 6)), 2 * delay), limit))
    if (origin.max_delay or delay < cap) and delay < limit and band * limit >= 1:
        return Message("{give} {longer} or more", longer=longer)

    lower_by = 1
    if cap + origin.decimation > limit or band * limit < 0.8:
        lower_by = 10 ** max(math.ceil(math.log10(2 / (band * limit))), 1)
    # A round number that leaves 50 to 500 outputs for each cycle of the bandwidth.
    decimation = max(
        10 ** math.floor(math.log10(0.02 / (band * lower_by))),
        10 * origin.decimation if lower_by == 1 else max(origin.decimation // lower_by, 1),
    )
    setting = Setting("decimation", decimation)
    if band * lower_by * decimation > USUAL_BAND:  # A sharp stop band needs the delay.
        setting, lower_by = longer, 1
    if lower_by == 1:
        return Message("{give} {setting}", setting=setting)
    cure = f"Lower the sample rate first, by {lower_by}. {KEEP_ONE_IN_N}"
    if decimation != origin.decimation and origin.most_outputs_late < limit:
        cure += ". {give} {setting} after that"
    return Message(cure, setting=setting)
