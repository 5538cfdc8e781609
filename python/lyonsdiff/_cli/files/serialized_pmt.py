# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads symbols' values from a serialized PMT dictionary: truth values, numbers and their tuples.

We do not use pmt.deserialize, because it allocates whatever a damaged length says. Each value is a
tag byte, as in GNU Radio's pmt_serial_tags.h, and then its content. Numbers are big-endian.
"""

import contextlib
import io
import struct
from typing import Any, BinaryIO

TRUTH_VALUES, TUPLE = {0x00: True, 0x01: False}, 0x0C
NUMBERS = {0x03: ">i", 0x04: ">d", 0x0B: ">Q", 0x0D: ">q"}  # As layouts for struct.
# A dictionary is a chain that ends in null. Each link holds a pair, which starts with a symbol.
LINKS, PAIR_WITH_A_SYMBOL, DICTIONARY_END = (b"\x07", b"\x09"), b"\x07\x02", b"\x06"
# What reading any other bytes can raise.
DAMAGE = (ValueError, TypeError, LookupError, ArithmeticError, RecursionError, struct.error)


def dictionary(serialized: bytes) -> dict[str, Any]:
    """All the entries, in their stored order."""
    stream, entries = io.BytesIO(serialized), {}
    while (tag := stream.read(1)) in LINKS and stream.read(2) == PAIR_WITH_A_SYMBOL:
        key = stream.read(_number(stream, ">H")).decode("latin-1")
        entries[key] = _value(stream)
    if tag + stream.read() != DICTIONARY_END:
        raise ValueError("it is damaged")
    return entries


def look_up(serialized: bytes, key: str) -> Any:
    """One key's value, or None. The other entries are not parsed, so they may hold anything."""
    start = PAIR_WITH_A_SYMBOL + struct.pack(">H", len(key)) + key.encode()
    with contextlib.suppress(*DAMAGE):
        return _value(io.BytesIO(serialized.partition(start)[2]))
    return None


def _value(stream: BinaryIO) -> Any:
    tag = stream.read(1)[0]
    if tag == TUPLE:
        return [_value(stream) for _ in range(_number(stream, ">I"))]
    return _number(stream, NUMBERS[tag]) if tag in NUMBERS else TRUTH_VALUES[tag]


def _number(stream: BinaryIO, layout: str) -> Any:
    return struct.unpack(layout, stream.read(struct.calcsize(layout)))[0]
