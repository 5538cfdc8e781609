# SPDX-License-Identifier: GPL-3.0-or-later
"""Folds taps into pairs. A tap and its mirror image share a weight, so they need one multiply."""

from collections.abc import Sequence

Pair = tuple[int, int, float]  # The younger sample's age, the older one's, and the weight.


def fold(taps: Sequence[float], added_delay: int = 0, keep_zeros: bool = False) -> list[Pair]:
    """From the outside in. Zeros at the ends are always left out."""
    first = next(age for age, tap in enumerate(taps) if tap)
    last = len(taps) - 1 + added_delay
    return [
        (added_delay + age, last - age, tap)
        for age, tap in enumerate(taps[first : len(taps) // 2], first)
        if tap or keep_zeros
    ]
