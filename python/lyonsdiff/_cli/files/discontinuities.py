# SPDX-License-Identifier: GPL-3.0-or-later
"""The warnings about a recording that has gaps, or whose rate or frequency changes."""

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from ..messages import counted, warn

MAX_WARNINGS = 10
WRONG = "so the result there is wrong"


def warn_of(path: Path, problems: Iterable[str]) -> None:
    remaining = iter(problems)
    for problem in islice(remaining, MAX_WARNINGS):
        warn(f"{path} {problem}")
    if more := sum(1 for _ in remaining):
        warn(f"{path} has {more} more such places")


def lost_samples(count: int, sample: int) -> str:
    what = f"{'lost' if count > 0 else 'goes back'} {counted(abs(count), 'sample')}"
    return f"{what} before sample {sample}, {WRONG}"


def lost_time(seconds: float, sample: int) -> str:
    what = f"{'lost' if seconds > 0 else 'goes back'} {abs(seconds):.3g} s"
    return f"{what} before sample {sample}, by its time stamps, {WRONG}"


def jumped(seconds: float, samples: float, sample: int) -> str:
    return (
        f"may have lost {seconds:.3g} s before sample {sample}, where its time stamps jump by "
        f"{samples:.0f} samples. If so, the result there is wrong. A wrong rate or Relative Rate "
        "in the sink makes the stamps jump too"
    )


def retuned(before: object, after: object, sample: int) -> str:
    return f"was retuned from {before} to {after} Hz at sample {sample}, {WRONG}"


def new_rate(rate: float, sample: int) -> str:
    return f"says {rate:.10g} S/s from sample {sample}, but all of it is read at one rate"
