# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands' notes and warnings, and their names for Python's arguments."""

import contextlib
import sys
from collections.abc import Iterable
from functools import cache
from typing import TextIO

from .._design.front_end import FrontEnd
from .._design.remarks import Remark
from .._messages import Wording
from . import streams

FLAG_PHRASES = {
    "central": "--kind central",
    "fraction": "a fraction of the sample rate (for Hz, give --sample-rate)",
    "give": "Give",
    "give_both": "Give",
    "twice": "differentiate twice",
}


class FlagWording(Wording):
    """Names arguments by their flags."""

    EQUALS, NAMES = " ", FLAG_PHRASES

    def spelled(self, argument: str) -> str:
        return argument if argument.startswith("-") else f"--{argument.replace('_', '-')}"


class Terminal(FrontEnd):
    """Prints each warning about a filter once."""

    def __init__(self, wording: FlagWording) -> None:
        self.wording = wording

    def warn(self, found: Iterable[Remark], stacklevel: int = 1) -> None:
        for remark in found:
            warn(self.wording.of(remark.in_full))


def say(line: str, stream: TextIO | None = None) -> None:
    """Prints a line, even if a file name in it is not valid text.

    The job goes on if a pipe has closed, or if standard error fails in any way.
    """
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    harmless = OSError if stream is sys.stderr else BrokenPipeError
    with contextlib.suppress(harmless), streams.writing_to(stream):
        print(line.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


@cache  # A job that reads its input twice meets each fault twice.
def warn(message: str) -> None:
    say(f"warning: {message}", sys.stderr)


def note(message: str) -> None:
    say(f"note: {message}", sys.stderr)


def counted(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"
