# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands' notes and warnings, and their names for Python's arguments."""

import contextlib
import errno
import os
import sys
from collections.abc import Iterator
from functools import cache
from typing import TextIO

from .._messages import Setting, Wording
from .quantities import first_divisor

FLAG_PHRASES = {"give": "Give", "give_both": "Give", "keep_one_in_n": "NumPy's x[::N]"}


class FlagWording(Wording):
    """Names arguments by their flags. Given the input rate, decimation becomes --output-rate."""

    EQUALS, NAMES = " ", FLAG_PHRASES

    def __init__(self, rate: float | None = None, **names: str) -> None:
        super().__init__(**names)
        self._rate = rate

    def spelled(self, argument: str) -> str:
        return argument if argument.startswith("-") else f"--{argument.replace('_', '-')}"

    def setting(self, setting: Setting) -> str:
        if self._rate and setting.argument == "decimation":
            most = int(setting.value)
            decimation = first_divisor(self._rate, range(most, most // 2, -1))
            suffix = "or more" if setting.suffix else ""  # Less decimation is a higher rate.
            setting = Setting("output_rate", self._rate / decimation, suffix)
        return super().setting(setting)


@contextlib.contextmanager
def on_a_pipe() -> Iterator[None]:
    """Windows reports a closed pipe as an invalid argument."""
    try:
        yield
    except OSError as error:
        if error.errno == errno.EINVAL:
            raise BrokenPipeError from error
        raise


def say(line: str, stream: TextIO | None = None) -> None:
    """Prints a line. A closed pipe, or a file name that is not valid text, does not end the job."""
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    try:
        with on_a_pipe():
            print(
                line.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True
            )
    except BrokenPipeError:
        discard(stream)


def discard(stream: TextIO) -> None:
    """Sends the stream to nowhere, or Python would report the closed pipe again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@cache  # A job that reads its input twice meets each fault twice.
def warn(message: str) -> None:
    say(f"warning: {message}", sys.stderr)


def note(message: str) -> None:
    say(f"note: {message}", sys.stderr)


def counted(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"
