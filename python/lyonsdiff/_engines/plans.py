# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns a filter into the plain numbers that an engine runs."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from .. import _checks
from .._filter import Filter, shifts

# Below this amplitude, denormals would spoil a discriminator's reading.
SILENCE = 1e-30


class Scaling(NamedTuple):
    """A kernel's sum is multiplied by factor / dt, which must be a normal number of its type."""

    factor: float
    dtype: DTypeLike = np.float32

    @property
    def dt_range(self) -> tuple[float, float]:
        limits = np.finfo(np.result_type(self.dtype))
        double = np.finfo(np.float64)
        shortest = self.factor / float(min(limits.max, double.max)) * (1 + 1e-6)
        longest = self.factor / float(max(limits.tiny, double.tiny))
        return max(shortest, float(double.tiny)), min(longest, float(double.max))

    def checked_dt(self, dt: float) -> float:
        low, high = self.dt_range
        allowed = (
            f"a finite number of seconds above zero (from {low:.2g} to {high:.2g} with this "
            f"filter, so that the scale fits {np.dtype(self.dtype).name})"
        )
        return _checks.real("dt", dt, low, high, allowed)


def divisor(chosen: Filter, normalize: bool) -> float:
    return chosen.gain if _checks.flag("normalize", normalize) else 1.0


def folded(chosen: Filter, normalize: bool, dtype: DTypeLike) -> tuple[list[shifts.Pair], Scaling]:
    """Weights below 1, so that any taps suit float32. A power of two moves to the scale."""
    unit = 2.0 ** math.frexp(max(chosen.taps))[1]
    pairs = shifts.fold([tap / unit for tap in chosen.taps])
    return pairs, Scaling(unit / divisor(chosen, normalize), dtype)


def discriminator(chosen: Filter) -> tuple[list[shifts.Pair], float, float]:
    """Weights whose magnitudes sum to under 1/16, what undoes that, and the level of silence."""
    size = sum(map(abs, chosen.taps))
    if not 1e-6 <= chosen.gain / size <= 1e6:
        allowed = f"a filter whose gain is within a factor of 1e6 of its taps' total size, {size:g}"
        raise ValueError(_checks.complaint("kind", allowed, chosen.gain))
    shrunk_by = 2.0 ** (math.frexp(size)[1] + 4)
    return shifts.fold([tap / shrunk_by for tap in chosen.taps]), shrunk_by / chosen.gain, SILENCE


def checked_rounding(rounding: str) -> str:
    return _checks.choice("rounding", rounding, ("truncate", "nearest"))


def shifted(chosen: Filter, rounding: str) -> tuple[list[shifts.Term], int]:
    """The terms, and the final shift. Engines add half of its step before they take it."""
    terms = shifts.shift_terms(chosen.taps)
    if terms is None:
        allowed = f"a filter with a shift-only form (taps that are {shifts.SHIFT_FORM})"
        raise ValueError(
            _checks.complaint("kind", allowed, chosen.taps)
            + "; lyonsdiff.design(bandwidth, max_error, shift_only=True) finds such a filter"
        )
    if checked_rounding(rounding) == "nearest":
        return shifts.without_right_shifts(terms)
    return terms, 0


def word_bits(terms: list[shifts.Term], input_bits: int) -> int:
    # The spare bit makes room for the rounding half.
    return 32 if max(input_bits + 1, shifts.sum_bits(terms, input_bits)) < 32 else 64
