# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks a block's fields by making the block, so that GRC refuses whatever Python would."""

import contextlib
import math
import numbers
import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from .. import _blocks, _checks
from .._filter import MAX_DELAY, MAX_SHORT_DELAY, Filter
from .._grc_wording import OF_A_BLOCKS_OWN_FILTER, FieldWording
from .._messages import Message
from .menu import Fields, chosen_filter, picked

# The fields of dtype real or int. If one is no number, GRC reports that, and check() does nothing.
# So a field that may be None, such as period, must not be among them.
NUMBER_FIELDS = (
    *("dt", "samp_rate", "deviation", "gain", "bandwidth", "bandwidth_hz", "max_error"),
    *("decimation", "frac_bits", "vlen", "rate_scale"),
)


def check(family: str, fields: Fields) -> str:
    """Raises if the block cannot be made, and otherwise returns the dtype "raw".

    GRC shows only the text of a failed assert, but it shows the exception from a failed `dtype`
    expression. So each block has a hidden parameter whose dtype calls this.
    """
    has_numbers = all(isinstance(fields.get(name, 0), numbers.Real) for name in NUMBER_FIELDS)
    if has_numbers and fields["taps"] is not None:  # Otherwise GRC reports the field itself.
        filter_field = {"variable": "Expression", "custom": "Taps"}.get(fields["kind"], "Filter")
        # While the filter is made, a gain is that of its taps, and not a demodulator's.
        with _naming_fields(kind=filter_field, gain="Gain of the Taps", **OF_A_BLOCKS_OWN_FILTER):
            _check_before_designing(fields)
            chosen = chosen_filter(family, fields)
        with _naming_fields(kind=filter_field):
            if family == "shift" or fields.get("shift_only"):
                _check_shift_form(chosen, fields["kind"])
            factory, options = _FACTORY_CALLS[family](fields)
            _try_making(factory, chosen, _Options(options, **picked(fields, "delay", "engine")))
    return "raw"


class Variable(Filter):
    """The value of a Derivative Filter, while the flowgraph is edited."""

    def __init__(self, checked: Filter) -> None:
        vars(self).update(vars(checked))

    def __str__(self) -> str:
        """Short, because GRC draws a variable's value on each block that uses it."""
        return f"{len(self.taps)} taps"


def variable(fields: Fields) -> Filter:
    # GRC shows any error in the block, but prints a traceback for all except a TypeError.
    with _naming_fields(TypeError):
        return Variable(chosen_filter("variable", fields))


@contextlib.contextmanager
def _naming_fields(error_type: type[Exception] = ValueError, /, **names: str) -> Iterator[None]:
    """Raises any error again, with the fields' labels in place of Python's argument names."""
    try:
        yield
    except Exception as error:
        # GRC puts the failed expression first, so the cause gets a line of its own.
        raise error_type("\n" + FieldWording(**names).of(error)) from None


def _check_before_designing(fields: Fields) -> None:
    """The designer would reject these too, but under the name of another field."""
    if fields["kind"] == "variable" and fields["expression"] is None:
        raise ValueError("Expression must be a filter variable, taps, or a name in quotes")
    if fields["delay"] is not None:
        allowed = f"None, or a whole number from 1 to {MAX_DELAY}"
        _checks.whole("delay", fields["delay"], 1, MAX_DELAY, allowed)
    if "dt" in fields:
        _checks.positive("dt", fields["dt"], "a number of seconds")


def _check_shift_form(chosen: Filter, menu_entry: str) -> None:
    if chosen.adders is not None:
        return
    if menu_entry == "variable" and isinstance(chosen, Variable):
        raise ValueError("this filter needs multipliers. Set the variable's Shift-Only to Yes")
    refusal = (
        "{@kind} must be shift-only: at most {most} taps, each a small whole number over a power "
        "of two, such as 3/16. Set Filter to Designed to get such taps"
    )
    raise ValueError(Message(refusal, most=2 * MAX_SHORT_DELAY + 1))


class _Options(dict[str, Any]):
    """Keyword arguments that can be a cache's key, whatever the user typed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(repr(self))


# GRC checks every block at every edit, and a long filter's block takes a while to make.
@lru_cache(maxsize=32)
def _try_making(factory: Callable[..., object], chosen: Filter, options: _Options) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # labels.py shows them on the canvas.
        factory(kind=chosen, **options)


# A block's factory, and those of its arguments that could be wrong.
FactoryCall = tuple[Callable[..., object], dict[str, Any]]


def _differentiator(fields: Fields) -> FactoryCall:
    options = picked(fields, "dt", "decimation", "vlen", "frac_bits", "rate_scale")
    options |= {name: bool(fields[name]) for name in ("shift_only", "normalize")}
    if fields["type"] == "complex":
        return _blocks.differentiator_cc, options
    return _blocks.differentiator_ff, options | picked(fields, "period")


def _gain_option(fields: Fields) -> dict[str, float]:
    if fields["scale_by"] == "gain":
        return {"gain": fields["gain"]}
    rate = _checks.positive("sample_rate", fields["samp_rate"], "in Hz")
    allowed = f"above 0 and at most half the sample rate, {rate / 2:g} Hz"
    deviation = _checks.real("deviation", fields["deviation"], math.ulp(0), rate / 2, allowed)
    return {"gain": rate / (2 * math.pi * deviation)}


_FACTORY_CALLS: dict[str, Callable[[Fields], FactoryCall]] = {
    "differentiator": _differentiator,
    "shift": lambda f: (getattr(_blocks, f"differentiator_{f['type']}"), picked(f, "vlen")),
    "phase": lambda f: (_blocks.phase_differentiator_cf, _gain_option(f) | picked(f, "decimation")),
    "discriminator": lambda f: (_blocks.fm_discriminator_cf, _gain_option(f)),
}
