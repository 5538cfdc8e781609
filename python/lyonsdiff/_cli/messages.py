# SPDX-License-Identifier: GPL-3.0-or-later
"""What a command says beside its result."""

import contextlib
import errno
import os
import sys
from collections.abc import Iterator
from functools import cache
from typing import TextIO

from .._messages import Setting, Wording

FLAG_PHRASES = {"give": "Give", "give_both": "Give", "keep_one_in_n": "sox's downsample"}


class FlagWording(Wording):
    """With a rate, the command takes --output-rate where the designer takes a decimation."""

    EQUALS, NAMES = " ", FLAG_PHRASES

    def __init__(self, rate: float | None = None, **names: str) -> None:
        super().__init__(**names)
        self._rate = rate

    def spelled(self, argument: str) -> str:
        return argument if argument.startswith("-") else f"--{argument.replace('_', '-')}"

    def setting(self, setting: Setting) -> str:
        if self._rate and setting.argument == "decimation":
            most = int(setting.value)
            step = next((n for n in range(most, most // 2, -1) if self._rate % n == 0), most)
            setting = Setting("output_rate", self._rate / step, setting.suffix and "or more")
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
    """The job goes on when nobody is listening any more, or a file's name is no valid text."""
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
    """Otherwise Python would complain of a closed pipe again, as it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@cache  # A job that reads its input twice meets each fault twice.
def warn(message: str) -> None:
    say(f"warning: {message}", sys.stderr)


def note(message: str) -> None:
    say(f"note: {message}", sys.stderr)


def counted(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"
