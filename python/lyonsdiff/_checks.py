# SPDX-License-Identifier: GPL-3.0-or-later
"""Argument checks. Each error names the argument, what is allowed and the value."""

import math
import numbers
import reprlib
from collections.abc import Collection

import numpy as np


def complaint(name: str, allowed: str, value: object) -> str:
    return f"{name} must be {allowed}, got {reprlib.repr(value)}"


def real(name: str, value: object, low: float, high: float, allowed: str = "") -> float:
    """A real number from low to high, both included."""
    allowed = allowed or f"a number from {low:g} to {high:g}"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(complaint(name, allowed, value))
    try:
        number = float(value)
    except OverflowError:
        number = math.nan
    if not low <= number <= high:
        raise ValueError(complaint(name, allowed, value))
    return number


def between(name: str, value: object, low: float, high: float, meaning: str) -> float:
    """A real number between low and high, neither included."""
    allowed = f"{meaning}, above {low:g} and below {high:g}"
    return real(name, value, math.nextafter(low, high), math.nextafter(high, low), allowed)


def integer(name: str, value: object, low: int, high: int) -> int:
    allowed = f"an integer from {low} to {high}"
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(complaint(name, allowed, value))
    if not low <= int(value) <= high:
        raise ValueError(complaint(name, allowed, value))
    return int(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, numbers.Integral | np.bool_) or value not in (0, 1):
        raise TypeError(complaint(name, "True or False", value))
    return bool(value)


def choice(name: str, value: object, options: Collection[str]) -> str:
    """One of the options, in any letter case, outer spaces ignored."""
    allowed = "one of " + ", ".join(map(repr, options))
    if not isinstance(value, str):
        raise TypeError(complaint(name, allowed, value))
    chosen = value.strip().lower()
    if chosen not in options:
        raise ValueError(complaint(name, allowed, value))
    return chosen
