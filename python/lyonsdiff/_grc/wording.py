# SPDX-License-Identifier: GPL-3.0-or-later
"""Refusals and remarks in the names of GRC's fields."""

from .._messages import Wording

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
    EQUALS, NAMES = " ", FIELD_NAMES

    def spelled(self, argument: str) -> str:
        return argument.replace("_", " ").title()


ON_A_VARIABLE, ON_A_BLOCK = FieldWording(), FieldWording(max_delay="Delay")
# For a block whose filter comes from a variable, where the cures then lie.
ON_A_VARIABLES_USER = FieldWording(give="Give the variable")
