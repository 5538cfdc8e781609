# SPDX-License-Identifier: GPL-3.0-or-later
"""A shift-only datapath as text. dN is the difference of the samples N from the centre."""

from collections.abc import Sequence

from .._filter import shifts


def differences(terms: Sequence[shifts.Term], delay: int) -> list[tuple[str, int, int]]:
    """Each difference's name, and the ages of the samples that it adds and subtracts."""
    return list(dict.fromkeys((f"d{abs(t.plus - delay)}", t.plus, t.minus) for t in terms))


def summands(terms: Sequence[shifts.Term], delay: int, left: str, right: str) -> list[str]:
    """Such as "d1" and "- (d1 >> 5)", with these shift operators."""
    phrases = []
    for plus, _, shift, subtract in terms:
        name = f"d{abs(plus - delay)}"
        shifted = f"({name} {left if shift > 0 else right} {abs(shift)})" if shift else name
        phrases.append(f"{'-' if subtract else '+'} {shifted}")
    return [phrases[0].removeprefix("+ "), *phrases[1:]]
