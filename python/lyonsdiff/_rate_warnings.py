# SPDX-License-Identifier: GPL-3.0-or-later
"""Holds a block's filter to the sample rate that it was made for.

A tag or a message reaches only the engine, which knows no filter. So the engine gets a RateWatch,
made here from plain numbers and the words of the warning. The setters report to the same watch, so
that each rate has one warning, by whichever way it comes.
"""

from functools import lru_cache
from types import ModuleType
from typing import Any

from ._design.front_end import front_end_of
from ._design.remarks import rate_change_warning, rate_of, rates_that_agree
from ._filter import Filter

# So that a rate which jitters cannot flood the log: one within this fraction of a rate that had a
# warning is not new, and only so many rates get one.
JITTER, MAX_WARNINGS = 0.01, 10
# Long enough for a callback to design the next filter, which mostly takes a tenth of a second.
WAIT_SECONDS = 3
RATE_GOES_HERE = "\0"


class RateWarnings:
    def __init__(self, engine: ModuleType, block_name: str, has_dt: bool, has_tags: bool) -> None:
        """`has_tags` is whether the block follows rate tags."""
        self._block_name, self._has_dt, self._has_tags = block_name, has_dt, has_tags
        # A slider's next filter is for the same rate, and must keep the watch's memory.
        self._watch = lru_cache(maxsize=1)(engine.RateWatch)

    def watch_for(self, chosen: Filter) -> Any:
        """The engine's RateWatch for this filter, or None if it was not made in hertz."""
        if not (made_for := rate_of(chosen)):
            return None
        front_end = front_end_of(chosen)
        warning = rate_change_warning(made_for, RATE_GOES_HERE, self._has_dt, self._has_tags)
        parts = tuple(front_end.wording.of(warning).split(RATE_GOES_HERE))
        limits = JITTER, MAX_WARNINGS, WAIT_SECONDS
        log_name = front_end.log_name or self._block_name
        return self._watch(rates_that_agree(made_for), *limits, log_name, parts)
