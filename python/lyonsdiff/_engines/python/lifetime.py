# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps Python blocks alive, and frees the buffers of those that are no longer used.

A flowgraph points at a Python block without owning it, so `tb.connect(source, Block(), sink)`
crashes once Python collects the block. Nothing tells us when a flowgraph is gone, so we keep every
block that was ever connected until the program ends.

A block that has run also holds its stream buffers, and Linux allows only a few thousand of those.
So a stopped block frees its buffers once the user has dropped it, and gets new ones if it is
started again. It cannot free them at once: lock() stops a block just as stop() does, but a locked
flowgraph still needs them. So it waits until GRACE_RUNS other runs with a Python block have ended
in the same way.
"""

import threading
import weakref
from collections.abc import Callable
from typing import Any

from gnuradio import gr

GRACE_RUNS = 32  # Far more than usually end during a lock, and far fewer than Linux's limit.


class EndedRuns:
    """Counts the runs that ended in one way, and frees the buffers of their blocks in time."""

    def __init__(self) -> None:
        self._count = 0
        self._is_counted = False  # Whether the current run is in the count.
        self._waiting: dict[KeptBlock, int] = {}  # The count when each block stopped.

    def on_start(self, block: "KeptBlock") -> None:
        self._waiting.pop(block, None)
        self._is_counted = False

    def on_stop(self, block: "KeptBlock") -> None:
        # All the blocks of a flowgraph stop together, and that is one run.
        if not self._is_counted:
            self._count, self._is_counted = self._count + 1, True
            for old, count in list(self._waiting.items()):
                if self._count - count >= GRACE_RUNS and old.free_buffers():
                    del self._waiting[old]
        self._waiting[block] = self._count


# Runs that reach the end of their data are counted apart from those that stop() or lock() ends.
# So any number of them can go by while a flowgraph is locked.
_finished, _interrupted = EndedRuns(), EndedRuns()
_kept: set["KeptBlock"] = set()
_mutex = threading.Lock()


class KeptBlock(gr.sync_block):
    def __init__(self, name: str, in_sig: Any, out_sig: Any) -> None:
        if not hasattr(gr, "block_detail"):
            raise ImportError(
                f"the Python engine needs GNU Radio 3.10, and this is {gr.version()}. "
                "Build the native engine, and use that"
            )
        super().__init__(name, in_sig, out_sig)
        self._holder: Callable[[], object] = lambda: None
        self._last_detail = None  # GNU Radio's record of a block's buffers.

    def to_basic_block(self) -> Any:
        """Flowgraphs call this to connect a block."""
        _kept.add(self)
        return super().to_basic_block()

    def keep_buffers_for(self, holder: object) -> None:
        """Keeps them for as long as `holder` lives, since item counts are read from them."""
        self._holder = weakref.ref(holder)

    def on_new_stream(self) -> None:
        """Called at each start, except the one that follows unlock()."""

    def start(self) -> bool:
        with _mutex:
            _finished.on_start(self)
            _interrupted.on_start(self)
        if self.detail() is not self._last_detail:
            self._last_detail = self.detail()
            self.on_new_stream()
        return True

    def stop(self) -> bool:
        runs = _finished if self.detail().done() else _interrupted
        with _mutex:
            runs.on_stop(self)
        return True

    def free_buffers(self) -> bool:
        """Returns False, and frees nothing, if the block is still held or is about to run again."""
        if self._holder() is not None or self.detail() is not self._last_detail:
            return False
        self.set_detail(None)
        self._last_detail = None
        return True
