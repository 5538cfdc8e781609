# SPDX-License-Identifier: GPL-3.0-or-later
"""The standard streams: they lose no bytes, and their errors name them."""

import contextlib
import errno
import io
import os
import stat
import sys
from collections.abc import Iterator
from typing import TextIO


def prepare() -> None:
    """Call this before anything is printed or opened.

    Python sets a closed stream to None, and the next file that is opened would take its descriptor.
    So each gets the null device. For input and output, that is opened in the wrong direction, so
    that using them still fails.
    """
    sys.stdin = sys.stdin or os.fdopen(os.open(os.devnull, os.O_WRONLY), "r")
    sys.stdout = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    sys.stderr = sys.stderr or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    # With PYTHONUNBUFFERED, Python drops the rest of a short write. A buffered stream retries.
    if isinstance(getattr(sys.stdout, "buffer", None), io.RawIOBase):
        sys.stdout = os.fdopen(os.dup(sys.stdout.fileno()), "w", encoding=sys.stdout.encoding)


def read_input(most: int) -> bytes:
    """Whatever has arrived on standard input, up to `most` bytes. It is empty only at the end."""
    try:
        return os.read(sys.stdin.fileno(), most)
    except OSError as error:
        error.filename = "standard input"
        raise


def write_output(data: memoryview) -> None:
    with writing_to(sys.stdout):
        sys.stdout.buffer.write(data)
    flush_output()


def flush_output() -> None:
    with writing_to(sys.stdout):
        sys.stdout.flush()


@contextlib.contextmanager
def writing_to(stream: TextIO) -> Iterator[None]:
    """Adds the stream's name to any error. After an error, the stream discards all output."""
    try:
        yield
    except OSError as error:
        is_a_pipe = stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
        # Otherwise Python would try again at exit, and report the error a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if is_a_pipe and error.errno == errno.EINVAL:  # That is how Windows reports a closed pipe.
            raise BrokenPipeError from error
        error.filename = "standard output" if stream is sys.stdout else "standard error"
        raise
