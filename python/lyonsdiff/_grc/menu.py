# SPDX-License-Identifier: GPL-3.0-or-later
"""The filter that a block's Filter menu stands for, while the flowgraph is edited.

The templates in grc/ generate code for the same filter, and tests/qa_grc_editor.py compares them.
"""

from collections.abc import Mapping
from typing import Any

from .._design import design, design_for
from .._filter import Filter, Specification, resolve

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

    if family == "variable":
        spec = Specification(
            fields["bandwidth"], fields["max_error"], shift_only, fields["samp_rate"]
        )
        if entry == "low_noise":
            names = ("decimation", "max_delay", "stopband", "attenuation")
            spec = spec._replace(low_noise=True, **picked(fields, *names))
        return design_for(spec)
    if entry == "designed":
        return design(fields["bandwidth"], fields["max_error"], shift_only)
    spec = Specification(
        fields["bandwidth_hz"], fields["max_error"], shift_only, input_rate(fields)
    )
    return design_for(
        spec._replace(low_noise=True, decimation=fields["decimation"], max_delay=fields["delay"])
    )


def input_rate(fields: Fields) -> Any:
    """In Hz. None for the integer block, which has no such field."""
    return 1 / fields["dt"] if "dt" in fields else fields.get("samp_rate")


def picked(fields: Fields, *names: str) -> dict[str, Any]:
    return {name: fields[name] for name in names}
