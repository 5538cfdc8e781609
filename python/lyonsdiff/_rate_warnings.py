# SPDX-License-Identifier: GPL-3.0-or-later
"""Holds a block's filter to the sample rate that it was made for.

A rate that a setter brings is compared here. One that a tag or a message brings reaches only the
engine, so the engine gets a RateWatch: the rates that agree, and the words of the warning. The
watch also remembers which rates have had their warning, by either way.
"""

import inspect
import sys
import threading
import time
from collections.abc import Callable, Iterator
from functools import lru_cache
from types import FrameType, ModuleType
from typing import Any

from ._design.front_end import front_end_of
from ._design.remarks import rate_from_the_stream, rate_of, rate_remarks, rates_that_agree
from ._filter import Filter

# So that a rate which jitters cannot flood the log: one within this fraction of a rate that had a
# warning is not new, and only so many rates get one.
JITTER, MAX_WARNINGS = 0.01, 10
RATE_GOES_HERE = "\0"
# How often to look whether a callback has returned, and how long it may take at most.
POLL_SECONDS, MAX_CALLBACK_SECONDS = 0.01, 30


class RateWarnings:
    def __init__(self, engine: ModuleType, block_name: str, follows_tags: bool) -> None:
        self._block_name, self._follows_tags = block_name, follows_tags
        # A slider's next filter is for the same rate, and must keep the watch's memory.
        self._watch = lru_cache(maxsize=1)(engine.RateWatch)
        self._changes = 0

    def watch_for(self, chosen: Filter) -> Any:
        """The engine's RateWatch for this filter, or None if it was not made in hertz."""
        if not (made_for := rate_of(chosen)):
            return None
        front_end = front_end_of(chosen)
        warning = rate_from_the_stream(made_for, RATE_GOES_HERE, self._follows_tags)
        parts = tuple(front_end.wording.of(warning).split(RATE_GOES_HERE))
        log_name = front_end.log_name or self._block_name
        return self._watch(rates_that_agree(made_for), JITTER, MAX_WARNINGS, log_name, parts)

    def compare(self, chosen: Filter, watch: Any, rate: float | None, stacklevel: int) -> None:
        """Warns now, if the rate is new and is not the filter's."""
        if watch and rate and watch.is_new(rate):
            front_end_of(chosen).warn(rate_remarks(chosen, rate), stacklevel + 1)

    def compare_change(self, chosen: Filter, watch: Any, rate: float | None) -> None:
        """The same for a setter. In a callback, only the last change counts, once that returns.

        A callback changes the rate and the filter one after the other, so they briefly differ.
        """
        self._changes += 1
        this_change = self._changes

        def compare_if_last() -> None:
            if self._changes == this_change:
                self.compare(chosen, watch, rate, stacklevel=1)

        if any(rate_remarks(chosen, rate)) and (callback := _outermost_callback()):
            waiting = callback, threading.get_ident(), compare_if_last
            threading.Thread(target=_after_return, args=waiting, daemon=False).start()
        else:
            self.compare(chosen, watch, rate, stacklevel=3)


def _outermost_callback() -> FrameType | None:
    """GNU Radio calls a variable's callback set_<variable>, and signals neither start nor end."""
    callbacks = [
        frame
        for frame in _with_callers(inspect.currentframe())
        if frame.f_code.co_name.startswith("set_")
        and frame.f_globals.get("__package__") != __package__
    ]
    return callbacks[-1] if callbacks else None


def _after_return(callback: FrameType, thread_id: int, action: Callable[[], None]) -> None:
    deadline = time.monotonic() + MAX_CALLBACK_SECONDS
    while callback in _with_callers(sys._current_frames().get(thread_id)):
        if time.monotonic() > deadline:
            break
        time.sleep(POLL_SECONDS)
    action()


def _with_callers(frame: FrameType | None) -> Iterator[FrameType]:
    while frame:
        yield frame
        frame = frame.f_back
