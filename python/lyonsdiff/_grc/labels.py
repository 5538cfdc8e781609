# SPDX-License-Identifier: GPL-3.0-or-later
"""What a block really does, in a few lines for GRC's canvas."""

import contextlib
import math
import sys
import textwrap
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from .._design.remarks import remarks
from .._filter import Filter, origin_of
from .checks import Fields, chosen_filter
from .wording import ON_A_BLOCK, ON_A_VARIABLE, ON_A_VARIABLES_USER

# The bands to show for a filter that was not designed for an error.
USUAL_ERRORS = (0.01, 0.1)
LINE_LENGTH = 42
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
    # The Qt front end gives each field one line, and prints any more over the next fields.
    if "gnuradio.grc.gui_qt" not in sys.modules:
        with contextlib.suppress(Exception):  # The block's own error names the cause.
            return _Label("\n".join([*_lines(fields, chosen_filter(fields)), "Filter"]))
    return _Label("Filter")


def decimation_label(fields: Fields) -> str:
    """With the output rate, which the blocks that follow need."""
    with contextlib.suppress(Exception):
        if fields["decimation"] > 1:
            rate = _with_prefix(_input_rate(fields) / fields["decimation"], "S/s", digits=6)
            return _Label(f"Decimation (to {rate})")
    return _Label("Decimation")


def _input_rate(fields: Fields) -> Any:
    """None for the integer block."""
    return 1 / fields["dt"] if "dt" in fields else fields.get("samp_rate")


def _lines(fields: Fields, chosen: Filter) -> Iterator[str]:
    origin, is_variable = origin_of(chosen), "delay" not in fields
    rate = _input_rate(fields) or (origin and origin.sample_rate)
    is_low_noise = origin and origin.low_noise
    decimation = round(fields.get("decimation", 1)) if is_low_noise or not is_variable else 1

    delay = round(fields.get("delay") or chosen.delay)
    line = f"Delay {delay} sample{'s' * (delay != 1)}"
    if rate:
        line += f", {_with_prefix(delay / rate, 's')}"
    yield f"{line}. Gain {chosen.gain:.5g}" if is_variable else line

    for error in [origin.max_error] if origin else USUAL_ERRORS:
        # Above half the output rate, a signal comes out at the wrong frequency.
        if band := min(_linear_range(chosen, error), 0.5 / decimation):
            yield f"Within {100 * error:g}% up to {_frequency(band, rate)}"

    if decimation > 1 and not is_low_noise:  # Only Low noise has a stop band for it.
        yield f"Above {_frequency(0.5 / decimation, rate)}, signals may fold down"
    on_a_block = ON_A_VARIABLES_USER if fields["kind"] == "variable" else ON_A_BLOCK
    wording = ON_A_VARIABLE if is_variable else on_a_block
    for remark in remarks(chosen, decimation, rate):
        yield f"Warning: {remark.headline}"
        yield from textwrap.wrap(wording.of(remark.cure), LINE_LENGTH)


def _frequency(fraction: float, rate: float | None) -> str:
    return _with_prefix(fraction * rate, "Hz") if rate else f"{fraction:.3g} fs"


def _with_prefix(value: float, unit: str, digits: int = 3) -> str:
    value = float(f"{value:.{digits}g}")
    thousands = max(min(math.floor(math.log10(value) / 3), max(PREFIXES)), min(PREFIXES))
    return f"{value / 1000**thousands:.{digits}g} {PREFIXES[thousands]}{unit}"
