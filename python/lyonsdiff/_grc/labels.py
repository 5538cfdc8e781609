# SPDX-License-Identifier: GPL-3.0-or-later
"""The lines on GRC's canvas that give a block's delay, passband, output rate and warnings."""

import contextlib
import math
import sys
import textwrap
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from .._block_classes import Stream, float_signal
from .._design.fixes import Use
from .._design.remarks import remarks
from .._filter import Filter, origin_of
from .._grc_wording import ON_A_BLOCK, ON_A_BLOCK_WITH_A_VARIABLE, ON_A_VARIABLE
from .menu import Fields, chosen_filter, input_rate

# For a filter that was not designed, we show the linear range at these errors.
USUAL_ERRORS = (0.01, 0.1)
LINE_LENGTH = 42  # In characters. Longer lines would make the block wider than its title.
PREFIXES = {-3: "n", -2: "µ", -1: "m", 0: "", 1: "k", 2: "M", 3: "G"}

_linear_range = lru_cache(maxsize=32)(Filter.linear_range)


class _Label(str):
    """GRC rebuilds an open dialog when a label's hash changes, which loses the keyboard's focus.

    With this one, the dialog keeps the text that it opened with. The canvas follows at Apply.
    """

    def __hash__(self) -> int:
        return 0


def label(family: str, fields: Fields) -> str:
    """The Filter field's label. GRC draws only a block's fields, so our lines go into it."""
    # The Qt front end gives each field one line, and prints any more over the next fields.
    if "gnuradio.grc.gui_qt" not in sys.modules:
        with contextlib.suppress(Exception):  # The block's own error names the cause.
            return _Label("\n".join([*_lines(family, fields), "Filter"]))
    return _Label("Filter")


def decimation_label(fields: Fields) -> str:
    """The Decimation field's label, with the dt that a Differentiator after the block needs."""
    with contextlib.suppress(Exception):
        if decimation_hide(fields) == "none":
            rate = input_rate(fields) / fields["decimation"]
            return _Label(f"Decimation (next block's dt: 1/{rate:.8g})")
    return _Label("Decimation")


def decimation_hide(fields: Fields) -> str:
    """The canvas shows Decimation if the block or its variable has one, since they may differ."""
    return "part" if fields["decimation"] == 1 and not _variable_decimates(fields) else "none"


def _variable_decimates(fields: Fields) -> bool:
    origin = origin_of(fields["expression"]) if fields["kind"] == "variable" else None
    return origin is not None and origin.decimation > 1


def _lines(family: str, fields: Fields) -> Iterator[str]:
    chosen = chosen_filter(family, fields)
    origin = origin_of(chosen)
    rate: Any = input_rate(fields) or (origin and origin.sample_rate)
    is_low_noise = origin and origin.low_noise
    # A variable's Decimation field is hidden, and ignored, for its other filters.
    can_decimate = "decimation" in fields and (is_low_noise or family != "variable")
    decimation = round(fields["decimation"]) if can_decimate else 1

    delay = round(fields.get("delay") or chosen.delay)
    line = "Delay 1 sample" if delay == 1 else f"Delay {delay} samples"
    if rate:
        line += f", {_with_prefix(delay / rate, 's')}"
    yield f"{line}. Gain {chosen.gain:.5g}" if family == "variable" else line

    nyquist = 0.5 / decimation
    for error in [origin.max_error] if origin else USUAL_ERRORS:
        if passband := min(_linear_range(chosen, error), nyquist):
            yield f"Within {100 * error:g}% up to {_frequency(passband, rate)}"

    if decimation > 1 and not is_low_noise:  # Only a low-noise filter has a stopband.
        yield f"Above {_frequency(nyquist, rate)}, signals may alias"
    if not can_decimate and _variable_decimates(fields):
        yield f"No decimation: output at {_with_prefix(rate, 'S/s', digits=6)}"

    wording = ON_A_VARIABLE if family == "variable" else ON_A_BLOCK
    if fields["kind"] == "variable":
        wording = ON_A_BLOCK_WITH_A_VARIABLE
    known_rate = None if fields.get("rate_tag") else rate  # A tag replaces the rate in dt.
    found = remarks(chosen, _use(family, fields, decimation), known_rate)
    yield from (f"Warning: {wording.of(remark.headline)}" for remark in found)
    for remark in found:
        yield from textwrap.wrap(wording.of(remark.fix), LINE_LENGTH)


def _use(family: str, fields: Fields, decimation: int) -> Use:
    """What the block will tell the advice about itself. A variable does not know its blocks."""
    stream = Stream(
        vlen=fields.get("vlen", 1), can_decimate="decimation" in fields, decimation=decimation
    )
    if family == "differentiator":
        period = fields["period"] if fields["type"] == "float" else None
        stream = stream._replace(signal=float_signal(stream.vlen, period))
    elif family in ("phase", "discriminator"):
        stream = stream._replace(signal="carrier")
    return stream.use


def _frequency(fraction: float, rate: float | None) -> str:
    return _with_prefix(fraction * rate, "Hz") if rate else f"{fraction:.3g} fs"


def _with_prefix(value: float, unit: str, digits: int = 3) -> str:
    value = float(f"{value:.{digits}g}")
    thousands = max(min(math.floor(math.log10(value) / 3), max(PREFIXES)), min(PREFIXES))
    return f"{value / 1000**thousands:.{digits}g} {PREFIXES[thousands]}{unit}"
