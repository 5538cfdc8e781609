# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers as people type them on a command line. argparse names each function in its errors."""

import argparse
import re
from decimal import Decimal
from fractions import Fraction

POWERS = {"n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "": 0, "k": 3, "K": 3, "M": 6, "G": 9}


def frequency(text: str) -> float:
    """Such as 2.4M, 48kHz or 250kS/s."""
    if re.search(r"\d ?m(hz)?$", text):
        raise argparse.ArgumentTypeError(f"for {text}, write M to mean mega, or mHz to mean milli")
    return _with_prefix(text, r"([kKMG]?|m(?=Hz$))(?i:hz|sps|s/s)?")


def duration(text: str) -> float:
    return _with_prefix(text, r"([nuµμm]?)s?")


def _with_prefix(text: str, unit: str) -> float:
    found = re.fullmatch(
        rf"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{{1,3}})?) ?{unit}", text.strip()
    )
    # In decimal, so that 1.001M is exactly 1001000.
    return float(Decimal(found[1]).scaleb(POWERS[found[2]]) if found else text)


def relative_error(text: str) -> float:
    return float(text.removesuffix("%")) / 100 if text.endswith("%") else float(text)


def list_of_taps(text: str) -> list[float]:
    try:
        return [float(Fraction(tap)) for tap in re.findall(r"[^][(),\s]+", text)]
    except ArithmeticError as error:
        raise ValueError(error) from None


def first_divisor(rate: float, decimations: range) -> int:
    """The first of these decimations that gives a whole output rate, or else the first of all."""
    nearest = decimations[: 2**20]  # Looking further would take too long.
    return next((n for n in nearest if rate % n == 0), decimations[0])


def scale_or_peak(text: str) -> float | str:
    return text if text == "peak" else float(text)
