# SPDX-License-Identifier: GPL-3.0-or-later
"""Refusals and remarks in the names of GRC's fields."""

from .._design.remarks import Remark, misfits, shortfalls
from .._filter import Filter
from .._messages import Wording

# Any other field is named as its argument is, with capitals.
FIELD_NAMES = {
    "dt": "dt",
    "frac_bits": "Fraction Bits",
    "kind": "Filter",
    "lyonsdiff.design and design_low_noise": "Designed and Low noise",
    "period": "Wraps Every",
    "rate_scale": "Rate Tag Scale",
    "shift_only": "Shift-Only",
    "stopband": "Stop Band From",
    "vlen": "Vector Length",
}


class FieldWording(Wording):
    EQUALS = " "

    def __init__(self, **names: str) -> None:
        self._names = FIELD_NAMES | names

    def name(self, argument: str) -> str:
        return self._names.get(argument) or argument.replace("_", " ").title()


ON_A_VARIABLE, ON_A_BLOCK = FieldWording(), FieldWording(max_delay="Delay")


def remarks(chosen: Filter, rate: float | None, decimation: int, of_variable: bool) -> list[Remark]:
    """`of_variable` is for a block whose filter comes from a variable, where the cures then lie."""
    give = "Give the variable" if of_variable else "Give"
    return [*shortfalls(chosen, give), *misfits(chosen, decimation, rate, "Give the variable")]
