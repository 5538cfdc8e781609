# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a Python block alive for as long as a flowgraph uses it.

A flowgraph owns a Python block's C++ half, the gateway, which points back at the Python half
without owning it. `tb.connect(source, Block(), sink)` therefore crashes once Python collects
the block. Holding blocks for good would cure that, but each one pins its stream buffers, and
Linux runs out of those after a few thousand. So we let go when no flowgraph shares the gateway.
"""

import ctypes
import threading
from typing import Any

_FIRST_SWEEP = 16

_held: dict[int, tuple[Any, "Lease"]] = {}
_sweep_at = _FIRST_SWEEP
_lock = threading.Lock()


class Lease:
    """One block's claim to stay alive. Make it before anything else shares the gateway."""

    def __init__(self, gateway: Any) -> None:
        self._owners = _owner_count(gateway)
        self._alone = None if self._owners is None else self._owners.value

    def in_use(self) -> bool:
        return self._owners is None or self._owners.value != self._alone


def hold(block: Any, lease: Lease) -> None:
    global _sweep_at
    with _lock:
        _held[id(block)] = (block, lease)
        if len(_held) >= _sweep_at:
            for key in [key for key, (_, other) in _held.items() if not other.in_use()]:
                del _held[key]
            _sweep_at = len(_held) + max(_FIRST_SWEEP, len(_held) // 4)


def _owner_count(gateway: Any) -> ctypes.c_int | None:
    """A live view of the gateway's shared_ptr use count, which no binding exposes.

    A pybind11 instance begins with the C++ object's address and then its shared_ptr, whose
    control block keeps the count behind a vtable pointer. Where either check below fails the
    layout is another, and None makes the block stay for the life of the process.
    """
    words = (ctypes.c_void_p * 3).from_address(id(gateway) + object.__basicsize__)
    address, shared_address, control_block = words
    if not address or address != shared_address or not control_block:
        return None
    count = ctypes.c_int.from_address(control_block + ctypes.sizeof(ctypes.c_void_p))
    before = count.value
    another_owner = gateway.to_basic_block()
    counted = count.value == before + 1
    del another_owner
    return count if counted else None
