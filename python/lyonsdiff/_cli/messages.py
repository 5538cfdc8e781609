# SPDX-License-Identifier: GPL-3.0-or-later
"""What a command says beside its result."""

import sys
from functools import cache


@cache  # A job that reads its input twice meets each fault twice.
def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)


def note(message: str) -> None:
    print(f"note: {message}", file=sys.stderr)


def counted(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"
