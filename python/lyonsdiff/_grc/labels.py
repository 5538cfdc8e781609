# SPDX-License-Identifier: GPL-3.0-or-later
"""What a block really does, in a few lines for GRC's canvas."""

import math
from collections.abc import Iterator
from functools import lru_cache

from .._filter import Filter
from .checks import Fields, chosen_filter
from .remarks import TracedFilter, remarks

# The bands to show for a filter that was not designed for an error.
USUAL_ERRORS = (0.01, 0.1)
PREFIXES = {-3: "n", -2: "µ", -1: "m", 0: "", 1: "k", 2: "M", 3: "G"}

_linear_range = lru_cache(maxsize=32)(Filter.linear_range)


class _Label(str):
    """GRC rebuilds an open dialog when a label's hash changes, which loses the keyboard's focus.

    With this one, the dialog keeps the text that it opened with. The canvas follows at Apply.
    """

    def __hash__(self) -> int:
        return 0


def label(fields: Fields) -> str:
    """For the Filter field. GRC draws a block's fields and nothing else, so the lines go there."""
    try:
        return _Label("\n".join([*_lines(fields, chosen_filter(fields)), "Filter"]))
    except Exception:  # The block's own error names the cause.
        return _Label("Filter")


def _lines(fields: Fields, chosen: Filter) -> Iterator[str]:
    origin, is_variable = TracedFilter.origin_of(chosen), "delay" not in fields
    rate = 1 / fields["dt"] if "dt" in fields else fields.get("samp_rate", origin.sample_rate)
    decimation = (origin.decimation or 1) if is_variable else fields.get("decimation", 1)

    delay = round(fields.get("delay") or chosen.delay)
    line = f"Delay {delay} sample{'s' * (delay != 1)}"
    if rate:
        line += f", {_with_prefix(delay / rate, 's')}"
    yield f"{line}. Gain {chosen.gain:.5g}" if is_variable else line

    designed_for = fields["max_error"] if fields["kind"] == "designed" else origin.max_error
    for error in [designed_for] if designed_for else USUAL_ERRORS:
        # Above half the output rate, a signal comes out at the wrong frequency.
        if band := min(_linear_range(chosen, error), 0.5 / decimation):
            yield f"Within {100 * error:g}% up to {_frequency(band, rate)}"

    if decimation > 1 and origin.decimation is None:  # Only Low noise has a stop band for it.
        yield f"Above {_frequency(0.5 / decimation, rate)}, signals may fold down"
    for remark, _ in remarks(chosen, rate, decimation):
        yield f"Warning: {remark}"


def _frequency(fraction: float, rate: float | None) -> str:
    return _with_prefix(fraction * rate, "Hz") if rate else f"{fraction:.3g} fs"


def _with_prefix(value: float, unit: str) -> str:
    value = float(f"{value:.3g}")
    thousands = max(min(math.floor(math.log10(value) / 3), max(PREFIXES)), min(PREFIXES))
    return f"{value / 1000**thousands:.3g} {PREFIXES[thousands]}{unit}"
