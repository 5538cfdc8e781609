# SPDX-License-Identifier: GPL-3.0-or-later
"""A shift-only datapath as text. dN is the difference of the samples N from the centre."""

from collections.abc import Sequence

from .._filter import Filter, shifts


def differences(chosen: Filter) -> list[tuple[str, int, int]]:
    """Each difference's name, and the ages of the samples that it adds and subtracts."""
    return [
        (f"d{abs(plus - chosen.delay)}", plus, minus) for plus, minus, _ in shifts.fold(chosen.taps)
    ]


def summands(terms: Sequence[shifts.Term], delay: int, left: str, right: str) -> list[str]:
    """Such as "d1" and "- (d1 >> 5)", with these shift operators."""
    phrases = []
    for plus, _, shift, subtract in terms:
        name = f"d{abs(plus - delay)}"
        shifted = f"({name} {left if shift > 0 else right} {abs(shift)})" if shift else name
        phrases.append(f"{'-' if subtract else '+'} {shifted}")
    return [phrases[0].removeprefix("+ "), *phrases[1:]]
