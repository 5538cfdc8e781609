# SPDX-License-Identifier: GPL-3.0-or-later
"""Argument checks. Each returns the checked value, or raises an error that names the argument.

`allowed` and `meaning` are the error's words for what the argument must be.
"""

import contextlib
import datetime
import math
import numbers
import reprlib
import sys
from collections.abc import Collection, Sequence, Sized
from typing import Any

import numpy as np

from ._messages import Argument, Message

Seconds = float | datetime.timedelta | np.timedelta64
MAX_DECIMATION = 10_000_000


def complaint(name: str, allowed: str, value: object, fix: str = "") -> Message:
    """The usual error message: what the argument must be, what it is, and any advice."""
    problem = Message(
        "{name} must be {allowed}, got {value}",
        name=Argument(name),
        allowed=allowed,
        value=reprlib.repr(value),
    )
    return Message("{problem}. {fix}", problem=problem, fix=fix) if fix else problem


def is_sequence(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray)


def _scalar(value: Any) -> Any:
    """The number in an array with no axes, from NumPy or xarray. Anything else stays as it is."""
    if hasattr(value, "dims") and getattr(value, "shape", None) == ():
        value = value.data  # Not numpy.asarray, which would drop the units of a quantity.
    return value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value


def _is_number(value: object, kind: type) -> bool:
    # Python counts a truth value as an integer, and NumPy a duration.
    return isinstance(value, kind) and not isinstance(value, bool | np.timedelta64)


def _to_float(number: Any) -> float:
    """NaN, which no range admits, for a number too large to convert."""
    try:
        return float(number)
    except OverflowError:
        return math.nan


def real(name: str, value: object, low: float, high: float, allowed: str = "") -> float:
    """A real number from low to high, both included."""
    allowed = allowed or f"a number from {low:g} to {high:g}"
    if not _is_number(_scalar(value), numbers.Real):
        raise TypeError(complaint(name, allowed, value))
    number = _to_float(value)
    if not low <= number <= high:
        raise ValueError(complaint(name, allowed, value))
    return number


def seconds(dt: object) -> float:
    """A number of seconds or a duration, of any size or sign."""
    if type(dt) is float:
        return dt
    value = _scalar(dt)
    if _is_number(value, numbers.Real):
        return _to_float(value)
    if isinstance(value, datetime.timedelta):
        return value / datetime.timedelta(seconds=1)
    if isinstance(value, np.timedelta64):
        if np.datetime_data(value.dtype)[0] in ("generic", "Y", "M", "as"):
            raise ValueError(
                complaint("dt", "a duration with a fixed unit, from weeks to femtoseconds", dt)
            )
        return float(value / np.timedelta64(1, "s"))
    fix = ""
    # pint says "units", and astropy "unit". In xarray, either is only a label.
    if (hasattr(value, "units") or hasattr(value, "unit")) and not hasattr(value, "dims"):
        fix = "Convert it to a plain number of seconds. For a pint quantity q, that is q.m_as('s')"
    elif isinstance(value, Sized) and not isinstance(value, str | bytes):
        fix = _fix_for_an_array_as_dt(value)
    raise TypeError(complaint("dt", "a number of seconds or a duration", dt, fix))


def _fix_for_an_array_as_dt(value: Any) -> str:
    """numpy.gradient takes the sample times in that place, and a dask scalar is an array."""
    with contextlib.suppress(TypeError, ValueError):
        times = np.asarray(value)
        if times.size == 1:
            return "dt is one plain number, so give numpy.asarray(dt).flat[0]"
        steps = np.diff(times)
        if steps.size and not _are_even(steps):
            return "For uneven sample times, resample first, for example with numpy.interp"
    return "dt is one number. For evenly spaced sample times t, give numpy.diff(t).mean()"


def _are_even(steps: Any) -> bool:
    """Rounded times have unequal steps, but skip none, and stay near the straight line."""
    drift = abs(np.cumsum(steps - steps.mean())).max()
    return bool(2 * drift < abs(steps.mean()) and abs(steps).max() < 2 * abs(steps).min())


def between(name: str, value: object, low: float, high: float, meaning: str) -> float:
    """A real number between low and high, neither included."""
    template = "{meaning}, above {low:g} and below {high:g}"
    allowed = Message(template, meaning=meaning, low=low, high=high)
    return real(name, value, math.nextafter(low, high), math.nextafter(high, low), allowed)


def positive(name: str, value: object, meaning: str) -> float:
    allowed = f"{meaning}, finite and above zero"
    return real(name, value, math.ulp(0), sys.float_info.max, allowed)


def integer(name: str, value: object, low: int, high: int, allowed: str = "") -> int:
    if type(value) is int and low <= value <= high:
        return value
    allowed = allowed or f"an integer from {low} to {high}"
    number = _scalar(value)
    if not _is_number(number, numbers.Integral):
        raise TypeError(complaint(name, allowed, value))
    if not low <= int(number) <= high:
        raise ValueError(complaint(name, allowed, value))
    return int(number)


def whole(name: str, value: object, low: int, high: int, allowed: str = "") -> int:
    """An integer, or a float that is one apart from rounding error, as from samp_rate / 100."""
    if type(value) is int and low <= value <= high:
        return value
    allowed = allowed or f"a whole number from {low} to {high}"
    number = real(name, value, low - 0.5, high + 0.5, allowed)
    if not math.isclose(number, round(number), rel_tol=1e-12):
        nearest = f"The nearest is {max(low, min(round(number), high))}"
        raise ValueError(complaint(name, allowed, value, nearest))
    return round(number)


def decimation(value: object) -> int:
    return whole("decimation", value, 1, MAX_DECIMATION)


def flag(name: str, value: object) -> bool:
    if value is True or value is False:
        return value
    is_whole = isinstance(value, np.bool_) or _is_number(value, numbers.Integral)
    if not is_whole or value not in (0, 1):
        raise TypeError(complaint(name, "True or False", value))
    return bool(value)


def choice(name: str, value: object, options: Collection[str]) -> str:
    """One of the options, in any letter case, outer spaces ignored."""
    if isinstance(value, str) and (chosen := value.strip().lower()) in options:
        return chosen
    error = ValueError if isinstance(value, str) else TypeError
    raise error(complaint(name, "one of " + ", ".join(map(repr, options)), value))
