# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a Python block alive for as long as a flowgraph uses it.

A flowgraph owns a Python block's C++ half, the gateway, which points back at the Python half
without owning it. `tb.connect(source, Block(), sink)` therefore crashes once Python collects
the block. Holding blocks for good would cure that, but each pins its stream buffers, and Linux
runs out of those after a few hundred. So a block stays only while its gateway is shared.
"""

import ctypes
from typing import Any, ClassVar

from gnuradio import gr


class OutlivingBlock(gr.sync_block):
    """A sync_block that outlives its last Python reference while a flowgraph has it."""

    # Blocks that only flowgraphs use. Making a new block releases those that are finished.
    _orphans: ClassVar[dict[int, "OutlivingBlock"]] = {}
    _sweep_at = 0

    def __init__(self, name: str, in_sig: Any, out_sig: Any) -> None:
        self._owners: ctypes.c_int | None = ctypes.c_int(1)  # For __del__, should the rest fail.
        super().__init__(name, in_sig, out_sig)
        self._owners = _owner_count(self.gateway)
        if len(self._orphans) >= OutlivingBlock._sweep_at:
            for key, orphan in self._orphans.copy().items():
                if not orphan._is_shared():
                    self._orphans.pop(key, None)
            # Waiting for some growth keeps a flowgraph of many such blocks quick to build.
            left = len(self._orphans)
            OutlivingBlock._sweep_at = left + min(left // 4, 64)

    def __del__(self) -> None:
        # Python calls this once only, so an orphan that is released is really freed.
        if self._is_shared():
            self._orphans[id(self)] = self

    def _is_shared(self) -> bool:
        return self._owners is None or self._owners.value > 1


def _owner_count(gateway: Any) -> ctypes.c_int | None:
    """A live view of a new gateway's shared_ptr use count, which no binding exposes.

    A pybind11 instance begins with the C++ object's address and then its shared_ptr. libstdc++'s
    control block holds a vtable pointer, the use count and the weak count. If the values there
    are not those of a new block, the layout is another, and None keeps the block for good.
    """
    words = (ctypes.c_void_p * 3).from_address(id(gateway) + object.__basicsize__)
    address, shared_address, control_block = words
    if not address or address != shared_address or not control_block:
        return None
    counts = (ctypes.c_int * 2).from_address(control_block + ctypes.sizeof(ctypes.c_void_p))
    return ctypes.c_int.from_buffer(counts) if list(counts) == [1, 2] else None
