# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps Python blocks alive, and frees the buffers of those that are done with.

A flowgraph points at a Python block without owning it, so `tb.connect(source, Block(), sink)`
crashes once Python collects the block. Nothing tells us when a flowgraph is gone, so we keep
for good every block that was ever connected. A block that has run also holds its stream buffers,
and Linux has only a few thousand of those to give.

So a stopped block gives its buffers up once the user has dropped it and GRACE other runs have
ended. It gets new ones if it is started again. The wait is for lock(), which stops a block just as
stop() does, but whose flowgraph still needs the buffers. Runs that reach the end of their data are
counted apart from those that are stopped, so any number of them can go by under a lock.
"""

import threading
import weakref
from collections.abc import Callable
from typing import Any

from gnuradio import gr

GRACE = 32

_kept: set["KeptBlock"] = set()
_mutex = threading.Lock()
# Each stopped block: whether it reached the end of its data, and the count of such runs by then.
_stopped: dict["KeptBlock", tuple[bool, int]] = {}
_runs_ended = {True: 0, False: 0}
_counted_since_start: set[bool] = set()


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
        """For as long as `holder` lives, since item counts are read from the buffers."""
        self._holder = weakref.ref(holder)

    def on_new_stream(self) -> None:
        """Called at each start, except the one that follows unlock()."""

    def start(self) -> bool:
        with _mutex:
            _stopped.pop(self, None)
            _counted_since_start.clear()
        if self.detail() is not self._last_detail:
            self._last_detail = self.detail()
            self.on_new_stream()
        return True

    def stop(self) -> bool:
        reached_the_end = self.detail().done()
        with _mutex:
            # All the blocks of a flowgraph stop together, and that is one run.
            if reached_the_end not in _counted_since_start:
                _counted_since_start.add(reached_the_end)
                _runs_ended[reached_the_end] += 1
                _free_old_buffers()
            _stopped[self] = reached_the_end, _runs_ended[reached_the_end]
        return True

    def free_buffers(self) -> bool:
        if self._holder() is not None or self.detail() is not self._last_detail:
            return False
        self.set_detail(None)
        self._last_detail = None
        return True


def _free_old_buffers() -> None:
    for block, (reached_the_end, run) in list(_stopped.items()):
        if _runs_ended[reached_the_end] - run >= GRACE and block.free_buffers():
            del _stopped[block]
