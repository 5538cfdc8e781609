# SPDX-License-Identifier: GPL-3.0-or-later
"""Errors and warnings in the names of GRC's fields."""

from ._messages import Wording

FIELD_NAMES = {
    "block_rate": "this block's rate",
    "central": "the Filter Central",
    "designers": "Designed and Low noise",
    "dt": "dt",
    "frac_bits": "Fraction Bits",
    "fraction": "a fraction of the sample rate",
    "give": "Give",
    "give_both": "Give",
    "kind": "Filter",
    "period": "Wraps Every",
    "rate_scale": "Rate Tag Scale",
    "shift_only": "Shift-Only",
    "stopband": "Stop Band From",
    "twice": "use two blocks",
    "vlen": "Vector Length",
}


class FieldWording(Wording):
    EQUALS, NAMES = " ", FIELD_NAMES

    def spelled(self, argument: str) -> str:
        return argument.replace("_", " ").title()


# A block's own filter has fewer fields than a variable's, and is made for the rate in its dt field.
OF_A_BLOCKS_OWN_FILTER = {
    "less_attenuation": "use a filter variable with less attenuation",
    "max_delay": "Delay",
    "redesign": "start this block with dt 1/{rate}",
}
OF_A_BLOCKS_VARIABLE = {
    "give": "Give the variable",
    "give_both": "Give the variable and this block",
}
NEW_VARIABLE = "use a variable with Sample Rate {rate}"

# A message can appear in several places, which differ in whose fields its advice is about.
ON_A_BLOCK = FieldWording(**OF_A_BLOCKS_OWN_FILTER)
ON_A_VARIABLE = FieldWording(give_both="Give this variable and its blocks")
ON_A_BLOCK_WITH_A_VARIABLE = FieldWording(**OF_A_BLOCKS_VARIABLE, redesign=NEW_VARIABLE)
# While a block runs, its rate may differ from the one in its fields.
ON_A_RUNNING_BLOCK_WITH_A_VARIABLE = FieldWording(
    **OF_A_BLOCKS_VARIABLE, redesign=f"{NEW_VARIABLE}, and start this block at that rate"
)
