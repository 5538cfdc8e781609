# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets a command clean up after SIGINT, SIGTERM or SIGHUP, and then die of that signal.

A shell leaves a loop at Ctrl-C only if the command dies of the signal, and not if it exits.
"""

import contextlib
import signal
import sys
import threading
from collections.abc import Iterator

# Windows has no SIGHUP.
SIGNALS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]
DEFAULT_HANDLERS = signal.SIG_DFL, signal.default_int_handler

_received: list[int] = []
_are_deferred = False


@contextlib.contextmanager
def handled() -> Iterator[None]:
    """The first signal raises KeyboardInterrupt. The process dies of it when this block ends."""
    global _are_deferred
    _are_deferred, previous = False, {}
    if threading.current_thread() is threading.main_thread():  # No other may set a handler.
        for number in SIGNALS:
            # A signal that is ignored, as SIGHUP is under nohup, stays ignored.
            if signal.getsignal(number) in DEFAULT_HANDLERS:
                previous[number] = signal.signal(number, _on_signal)
    try:
        yield
    finally:
        defer()
        if not _received:
            for number, handler in previous.items():
                signal.signal(number, handler)
        if _received:  # Also one that has come just now.
            _die_of(_received[0])


def defer() -> None:
    """From here on, a signal interrupts nothing. It still ends the process, after the job."""
    global _are_deferred
    _are_deferred = True


def _on_signal(number: int, frame: object) -> None:
    _received.append(number)
    if not _are_deferred:
        defer()  # A second signal must not interrupt the clean-up.
        raise KeyboardInterrupt


def _die_of(number: int) -> None:
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    # Process 1 of a container survives that, so we exit with the status that a shell would report.
    sys.exit(128 + number)
