# SPDX-License-Identifier: GPL-3.0-or-later
"""Lyons' folded structure: a tap and its mirror image form a pair, which needs one multiply."""

from collections.abc import Sequence

# (a, b, weight) stands for weight * (x[n - a] - x[n - b]). We call a and b the samples' ages.
Pair = tuple[int, int, float]


def fold(taps: Sequence[float], added_delay: int = 0, keep_zeros: bool = False) -> list[Pair]:
    """The pairs, outermost first, with `added_delay` added to every age.

    Pairs of weight 0 are left out, except for inner ones with `keep_zeros`.
    """
    first = next(age for age, tap in enumerate(taps) if tap)
    last = len(taps) - 1 + added_delay
    return [
        (added_delay + age, last - age, tap)
        for age, tap in enumerate(taps[first : len(taps) // 2], first)
        if tap or keep_zeros
    ]
