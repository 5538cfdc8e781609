# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a flowgraph to its end, with progress on a terminal."""

import sys
import threading
from typing import Any

from gnuradio import gr

POLL_SECONDS = 0.25
# A minute. A block that fails leaves its flowgraph waiting for ever.
MOST_IDLE_POLLS = 240
BUFFER_BYTES = 2**20


class Flowgraph(gr.top_block):
    def __init__(self) -> None:
        super().__init__()
        self._blocks: list[Any] = []  # GNU Radio does not keep Python blocks alive.

    def chain(self, *blocks: Any) -> Any:
        """Connects blocks in a row, and returns the last."""
        self._blocks += blocks
        if len(blocks) > 1:
            self.connect(*blocks)
        for block in blocks[:-1]:
            # Large buffers mean few calls into Python.
            item_size = block.output_signature().sizeof_stream_item(0)
            block.set_min_output_buffer(0, max(BUFFER_BYTES // item_size, 16))
        return blocks[-1]

    def run_to_the_end(self, task: str, sink: Any, total: int) -> None:
        """Unlike run(), this raises after Ctrl-C, and does not hang when a block fails."""
        halted_at = self.run_until_idle(task, sink, total, MOST_IDLE_POLLS)
        if halted_at is not None:
            raise OSError(
                f"{task} came to a halt after {halted_at} samples. Is a disk full or gone?"
            )

    def run_until_idle(self, task: str, sink: Any, total: int | None, polls: int) -> int | None:
        """Returns the sink's count if that stood still for so many polls, or None at the end."""
        waiter, done, idle_polls, progress = threading.Thread(target=self.wait), 0, 0, ""
        try:
            self.start()
            waiter.start()
            while idle_polls < polls:
                waiter.join(POLL_SECONDS)
                if not waiter.is_alive():
                    return None
                before, done = done, sink.nitems_read(0)
                idle_polls = idle_polls + 1 if done == before else 0
                if done == total and idle_polls >= 4:
                    return None  # A sound source may never say that it is done.
                if sys.stderr.isatty():
                    progress = f"{task}: " + (
                        f"{done / total:.0%}" if total else f"{done:,} samples"
                    )
                    print(f"\r{progress}", end="", file=sys.stderr, flush=True)
            return done
        finally:
            self.stop()
            self.wait()
            if progress:
                print(f"\r{' ' * len(progress)}\r", end="", file=sys.stderr, flush=True)


def silence_gnu_radio() -> None:
    """It would log each failure that we report ourselves."""
    if hasattr(gr.logging(), "set_default_level"):  # From GNU Radio 3.10.5.
        gr.logging().set_default_level(gr.log_levels.off)
