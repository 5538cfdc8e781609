# SPDX-License-Identifier: GPL-3.0-or-later
"""What a command says beside its result."""

import os
import sys
from functools import cache
from typing import TextIO


def say(line: str, stream: TextIO) -> None:
    """The job goes on when nobody is listening any more."""
    try:
        print(line, file=stream, flush=True)
    except BrokenPipeError:
        discard(stream)


def discard(stream: TextIO) -> None:
    """Otherwise Python would complain of a closed pipe again, as it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@cache  # A job that reads its input twice meets each fault twice.
def warn(message: str) -> None:
    say(f"warning: {message}", sys.stderr)


def note(message: str) -> None:
    say(f"note: {message}", sys.stderr)


def counted(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"
