# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the weight of each pair of taps as signed powers of two, which need only shifts."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from .pairs import fold

# Within these limits, every datapath on 32-bit input fits a 64-bit word.
MAX_FRACTION_BITS = 24
MAX_NUMERATOR_BITS = 28
SHIFT_FORM = (
    f"integers over one power of two, at most 2**{MAX_FRACTION_BITS}, "
    f"whose magnitudes sum to at most 2**{MAX_NUMERATOR_BITS}"
)


class Term(NamedTuple):
    """(x[n - plus] - x[n - minus]) << shift, added or subtracted. Negative shifts go right."""

    plus: int
    minus: int
    shift: int
    subtract: bool


@lru_cache(maxsize=4096)
def signed_powers(number: int) -> tuple[int, ...]:
    """The fewest signed powers of two that sum to a positive number, largest first.

    Ties go to the fewest subtractions, then to the smallest magnitudes.
    """
    if number == 1:
        return (1,)
    if number % 2 == 0:
        return tuple(2 * power for power in signed_powers(number // 2))
    return min(
        (*signed_powers(number - 1), 1),
        (*signed_powers(number + 1), -1),
        key=lambda powers: (len(powers), sum(p < 0 for p in powers), sum(map(abs, powers))),
    )


def shift_terms(taps: Sequence[float], added_delay: int = 0) -> list[Term] | None:
    """The truncating datapath's terms, or None where the taps are not of SHIFT_FORM."""
    denominator = max(tap.as_integer_ratio()[1] for tap in taps)
    if denominator > 2**MAX_FRACTION_BITS:
        return None
    if sum(map(abs, taps)) * denominator > 2**MAX_NUMERATOR_BITS:
        return None
    # Each difference is taken in the order that makes its weight positive.
    pairs = [(a, b, w) if w > 0 else (b, a, -w) for a, b, w in fold(taps, added_delay)]
    return [
        Term(plus, minus, abs(power).bit_length() - denominator.bit_length(), power < 0)
        for plus, minus, weight in pairs
        for power in signed_powers(int(weight * denominator))
    ]


def without_right_shifts(terms: Sequence[Term]) -> tuple[list[Term], int]:
    """Terms that sum exactly, and the one right shift that is then left to do."""
    final_shift = max(0, *(-term.shift for term in terms))
    return [term._replace(shift=term.shift + final_shift) for term in terms], final_shift


def output_bits(terms: Sequence[Term], final_shift: int, input_bits: int) -> int:
    """The shortest signed word that holds every output."""
    widest = 2**input_bits - 1
    # No two pairs share a sample, so each can be at its own extreme.
    totals = [_extremes(list(group), widest) for _, group in groupby(terms, lambda t: t.plus)]
    lowest, highest = (
        (sum(ends) + 2**final_shift // 2) >> final_shift for ends in zip(*totals, strict=True)
    )
    return 1 + max(highest, -lowest - 1).bit_length()


def _extremes(terms: Sequence[Term], widest: int) -> tuple[int, int]:
    """The least and the most that one pair's terms give, for differences within +-widest."""

    def total(difference: int) -> int:
        shifted = (difference << t.shift if t.shift >= 0 else difference >> -t.shift for t in terms)
        return sum(-s if t.subtract else s for s, t in zip(shifted, terms, strict=True))

    # Because of the truncation, an extreme can lie just short of full scale. So we also try a few
    # smaller differences, at which the largest term truncates nothing.
    count = 2 ** max(0, -terms[0].shift)
    inward = [(widest // count - k) * count for k in range(4 * len(terms))]
    values = [total(sign * d) for d in (widest, *inward) if d >= 0 for sign in (1, -1)]
    return min(values), max(values)
