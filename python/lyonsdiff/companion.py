# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio Companion calls. Scripts have no need of it.

Generated flowgraphs call logging_refusals, low_noise and designed, so those are promises.
The private functions serve the block definitions of this version alone.
"""

import contextlib
import math
import numbers
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from gnuradio import gr

from . import _blocks, _checks
from ._design import design, design_low_noise, fraction_of_rate
from ._filter import MAX_DELAY, Filter

# A block's evaluated parameters, by id.
_Fields = Mapping[str, Any]
_NUMBER_FIELDS = (
    *("dt", "samp_rate", "deviation", "gain", "bandwidth", "bandwidth_hz", "max_error"),
    *("frac_bits", "vlen", "rate_scale"),
)


@contextlib.contextmanager
def logging_refusals(block_id: str) -> Iterator[None]:
    """For callbacks, in which an exception would end the whole program."""
    try:
        yield
    except Exception as error:
        gr.logger(block_id).warn(f"ignored a new value: {error}")


def low_noise(
    bandwidth: float,
    sample_rate: float,
    max_error: float,
    max_delay: int | None,
    shift_only: bool = False,
    stopband: float | None = None,
    attenuation: float = 60,
) -> Filter:
    """design_low_noise in Hz. GRC would mistake a keyword for a variable, so there are none."""
    fraction = fraction_of_rate("bandwidth", bandwidth, sample_rate)
    if stopband is not None:
        stopband = fraction_of_rate("stopband", stopband, sample_rate, bandwidth)
    return design_low_noise(
        fraction,
        max_error,
        max_delay=max_delay,
        stopband=stopband,
        attenuation=attenuation,
        shift_only=shift_only,
    )


def designed(bandwidth: float, sample_rate: float, max_error: float, shift_only: bool) -> Filter:
    """design in Hz."""
    return design(fraction_of_rate("bandwidth", bandwidth, sample_rate), max_error, shift_only)


def _chosen(fields: _Fields) -> Any:
    """What the Filter menu stands for: its option's code, from the block's definition.

    Each {field} in it becomes the field's name here, so nothing that the user typed is run.
    """
    names = {"max_delay": fields.get("delay"), **fields}
    return eval(fields["kind"].code.format_map({name: name for name in names}), names)


class _ShownFilter(Filter):
    """GRC draws a variable's value on each block that uses it, so this one's text is short."""

    def __str__(self) -> str:
        return f"{len(self.taps)} taps"


def _variable(fields: _Fields) -> Filter:
    try:
        chosen = _chosen(fields)
        return _ShownFilter(chosen.taps, chosen.gain)
    except (ValueError, ArithmeticError) as error:
        # GRC shows either in the block, but prints a traceback for all except this.
        raise TypeError(error) from None


def _variable_label(fields: _Fields) -> str:
    with contextlib.suppress(Exception):  # The variable's own error names the cause.
        chosen = _variable(fields)
        return f"Filter (delay {chosen.delay}, gain {chosen.gain:.5g})"
    return "Filter"


def _check(family: str, fields: _Fields) -> str:
    """Makes the block, so that GRC refuses just what Python would, and in the same words.

    A failed assert shows only its own text. A failed `dtype` expression shows the exception, so
    each block has a hidden parameter whose dtype this returns.
    """
    numbers_are_numbers = all(
        isinstance(fields.get(name, 0), numbers.Real) for name in _NUMBER_FIELDS
    )
    if numbers_are_numbers and fields["taps"] is not None:  # Or GRC has its own complaint.
        try:
            _check_shared_fields(fields)
            _MAKERS[family](fields)
        except Exception as error:
            raise ValueError(f"\n{error}") from None
    return "raw"


def _check_shared_fields(fields: _Fields) -> None:
    """Later checks would name an argument, where GRC's user knows only the field."""
    if fields["kind"] == "variable" and fields["expression"] is None:
        raise ValueError("Expression must be a filter variable, taps, or a name in quotes")
    if fields["delay"] is not None:
        _checks.integer(
            "delay", fields["delay"], 1, MAX_DELAY, f"None, or an integer up to {MAX_DELAY}"
        )


def _options(fields: _Fields, *names: str) -> dict[str, Any]:
    return {name: fields[name] for name in (*names, "delay", "engine")}


def _make_differentiator(fields: _Fields) -> None:
    _checks.positive("dt", fields["dt"], "a number of seconds")
    names = ["dt", "vlen", "frac_bits", "rate_scale", "period"]
    factory: Callable[..., object] = _blocks.differentiator_ff
    if fields["type"] == "complex":
        factory, names = _blocks.differentiator_cc, names[:-1]
    flags = {name: bool(fields[name]) for name in ("shift_only", "normalize")}
    factory(_chosen(fields), **flags, **_options(fields, *names))


def _make_shift_differentiator(fields: _Fields) -> None:
    factory = getattr(_blocks, f"differentiator_{fields['type']}")
    factory(_chosen(fields), **_options(fields, "vlen"))


def _demodulator_gain(fields: _Fields) -> float:
    if fields["scale_by"] == "gain":
        return fields["gain"]
    rate = _checks.positive("the sample rate", fields["samp_rate"], "in Hz")
    allowed = f"above 0 and at most half the sample rate, {rate / 2:g} Hz"
    deviation = _checks.real("deviation", fields["deviation"], math.ulp(0), rate / 2, allowed)
    return rate / (2 * math.pi * deviation)


_MAKERS: dict[str, Callable[[_Fields], object]] = {
    "differentiator": _make_differentiator,
    "shift": _make_shift_differentiator,
    "phase": lambda fields: _blocks.phase_differentiator_cf(
        _demodulator_gain(fields), _chosen(fields), **_options(fields)
    ),
    "discriminator": lambda fields: _blocks.fm_discriminator_cf(
        _demodulator_gain(fields), _chosen(fields), **_options(fields)
    ),
}
