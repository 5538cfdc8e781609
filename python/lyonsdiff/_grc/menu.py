# SPDX-License-Identifier: GPL-3.0-or-later
"""The filter that a block's Filter menu stands for, while the flowgraph is edited.

The templates in grc/ generate code for the same filter, and tests/qa_grc_editor.py compares them.
"""

from collections.abc import Mapping
from typing import Any

from .. import companion
from .._design import design
from .._filter import Filter, resolve

# A block's evaluated parameters, by id. The definitions pass them as vars().
Fields = Mapping[str, Any]


def chosen_filter(family: str, fields: Fields) -> Filter:
    """`family` is the type of block: differentiator, shift, phase, discriminator or variable."""
    entry = fields["kind"]
    shift_only = family == "shift" or bool(fields.get("shift_only"))
    if entry == "variable":
        return resolve(fields["expression"])
    if entry == "custom":
        return Filter(fields["taps"], fields.get("filter_gain"))
    if entry not in ("designed", "low_noise"):
        return resolve(entry)

    rate, max_error = input_rate(fields), fields["max_error"]
    if family == "variable" and entry == "designed":
        return companion.designed(fields["bandwidth"], rate, max_error, shift_only)
    if entry == "designed":
        return design(fields["bandwidth"], max_error, shift_only)
    if family == "variable":
        bandwidth = fields["bandwidth"]
        options = picked(fields, "max_delay", "stopband", "attenuation", "decimation")
    else:
        bandwidth = fields["bandwidth_hz"]
        options = {"max_delay": fields["delay"], "decimation": fields["decimation"]}
    return companion.low_noise(bandwidth, rate, max_error, shift_only=shift_only, **options)


def input_rate(fields: Fields) -> Any:
    """In Hz. None for the integer block, which has no such field."""
    return 1 / fields["dt"] if "dt" in fields else fields.get("samp_rate")


def picked(fields: Fields, *names: str) -> dict[str, Any]:
    return {name: fields[name] for name in names}
