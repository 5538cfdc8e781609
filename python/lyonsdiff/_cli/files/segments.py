# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the segments of a File Meta Sink recording, whose headers are inline or in NAME.hdr.

The sink starts a segment at each tag, and when one is full. A header is two serialized PMT
dictionaries: the standard fields, and extras. Its `strt` is their size, and its `bytes` that of the
segment's samples. That stays 0 until the segment ends, so also if the sink was never closed.

A second tag on one item makes the sink rewrite that item's header. If the header shrinks and too
little follows to overwrite the rest, the end of the longer one is left over at the end of the file.
"""

import io
import math
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ..messages import counted
from . import serialized_pmt

SUFFIX = ".hdr"
HEADER_BYTES, BYTES_TO_RECOGNISE = 149, 16  # The standard fields, and enough for the first key.
MAX_EXTRAS_BYTES = 2**20
FIRST_BYTES = b"\x09\x07\x02\0"  # Of every header that GNU Radio 3.10 writes.
# A pair that starts with the name of a standard field.
KEY = re.compile(rb"\x07\x02\0(\x04(strt|size|type|cplx)|\x05bytes|\x07(rx_rate|rx_time|version))")
STRT_KEY = serialized_pmt.PAIR_WITH_A_SYMBOL + b"\0\x04strt"


class Item(NamedTuple):
    size: int  # In bytes. It is a whole vector's.
    value_type: int
    is_complex: bool


class Segment(NamedTuple):
    item: Item
    rate: float  # 0 if the header has no usable one.
    time: Decimal | None  # In seconds, once anything has set it. A double would round it.
    frequency: float | None  # From an rx_freq tag.
    first: int  # The index of its first item.
    start: int  # Where its samples lie in the data file.
    end: int
    problem: str = ""  # For a last segment whose header disagrees with the file's size.

    @property
    def length(self) -> int:
        return (self.end - self.start) // self.item.size


def starts_with_header(head: bytes) -> bool:
    """Any one key will do, so that a damaged header is refused, and not read as samples."""
    return bool(KEY.search(head, 0, HEADER_BYTES))


def read_segments(data: Path, headers: Path) -> Iterator[Segment]:
    """`headers` is `data` itself if they are inline. Raises at the first damaged one."""
    are_inline, data_size = data == headers, data.stat().st_size
    segment, longest_header, is_last = None, 0, False
    with headers.open("rb") as file:
        while not is_last:
            place = file.tell()
            try:
                segment = _next_segment(file, segment, are_inline)
                longest_header = max(longest_header, header_size := file.tell() - place)
                if are_inline:
                    shrinkage = longest_header - header_size
                    segment, is_last = _past_the_samples(file, segment, data_size, shrinkage)
                elif segment.end > data_size or _has_ended(file, segment.end == data_size):
                    segment, is_last = _fitted_to(data_size, segment), True
            except EOFError:
                if segment is None:  # Then nothing says what the samples are.
                    raise _refusal(headers, place, "it is cut short") from None
                segment, is_last = _after_a_cut(segment, are_inline, data_size), True
            except serialized_pmt.DAMAGE as error:
                cause = str(error) if type(error) is ValueError else "it is damaged"
                raise _refusal(headers, place, cause) from None
            yield segment


def _refusal(headers: Path, place: int, cause: str) -> ValueError:
    return ValueError(f"cannot read File Meta Sink's header at byte {place} of {headers}: {cause}")


def _after_a_cut(previous: Segment, are_inline: bool, data_size: int) -> Segment:
    """The segment of a header that is cut short. If that is detached, its samples may be there."""
    rest = previous._replace(first=previous.first + previous.length, start=previous.end, time=None)
    if are_inline:
        return rest._replace(problem="is cut short within a header. The samples before it are read")
    problem = "has headers that are cut short. All its whole samples are read"
    return _fitted_to(data_size, rest)._replace(problem=problem)


def _next_segment(file: BinaryIO, previous: Segment | None, is_inline: bool) -> Segment:
    """Reads one header. Raises EOFError if the file ends within it."""
    fields = serialized_pmt.dictionary(_read_fields(file))
    item = Item(fields["size"], fields["type"], bool(fields["cplx"]))
    size, extras_size = fields["bytes"], fields["strt"] - HEADER_BYTES
    if fields["version"] or item.size < 1 or type(size) is not int or extras_size < 0:
        raise ValueError("it is damaged, or of a later version")
    if size % item.size or size < 0 or (previous and item != previous.item):
        raise ValueError("its length or its type does not fit the recording's items")
    if extras_size > MAX_EXTRAS_BYTES:
        raise ValueError(f"it has {extras_size} bytes of extras, over {MAX_EXTRAS_BYTES}")
    frequency = serialized_pmt.look_up(_read_extras(file, extras_size), "rx_freq")
    if type(frequency) not in (int, float) or not math.isfinite(frequency):
        frequency = None
    rate = fields["rx_rate"] if 0 < fields["rx_rate"] < math.inf else 0
    # The sink starts with a time of 0, which is no time. A radio's clock may read 0 too, but
    # setting a field moves it to the front of the dictionary, ahead of `size`.
    time, keys = sum(map(Decimal, fields["rx_time"]), Decimal()), list(fields)
    has_time = time.is_finite() and (time != 0 or keys.index("rx_time") < keys.index("size"))
    first, start = (previous.first + previous.length, previous.end) if previous else (0, 0)
    if is_inline:
        start = file.tell()
    return Segment(item, rate, time if has_time else None, frequency, first, start, start + size)


def _past_the_samples(
    file: BinaryIO, segment: Segment, file_size: int, shrinkage: int
) -> tuple[Segment, bool]:
    """Moves on to the next inline header. Returns the segment, and whether it is the last.

    `shrinkage` is how many bytes shorter this header is than the longest so far.
    """
    remaining = file_size - segment.end
    file.seek(min(segment.end, file_size))
    if remaining == 0 or (remaining > 0 and KEY.match(_peek(file), pos=1)):
        return segment, remaining == 0
    # After a header that gives no length, these bytes are more likely samples.
    if 0 < remaining <= (MAX_EXTRAS_BYTES if segment.length else shrinkage) and _is_left_over(file):
        problem = f"has {counted(remaining, 'byte')} left over after its last sample"
        return segment._replace(problem=problem), True
    if segment.length and remaining > 0:
        return segment, False  # The next header is damaged, and reading it will say so.
    file.seek(segment.start)
    if _holds_a_header(file):
        raise ValueError("it gives a wrong length")
    return _fitted_to(file_size, segment), True


def _has_ended(file: BinaryIO, has_all_data: bool) -> bool:
    """Whether a file of detached headers has no more of them."""
    rest = _peek(file)
    return not starts_with_header(rest) and (not rest or has_all_data or _is_left_over(file))


def _is_left_over(file: BinaryIO) -> bool:
    """Whether the rest of the file can be the end of a header that was overwritten."""
    rest = _peek(file, MAX_EXTRAS_BYTES)
    return rest.endswith(serialized_pmt.DICTIONARY_END) and not KEY.search(rest)


def _fitted_to(data_size: int, last: Segment) -> Segment:
    """The last segment gets the whole items that the data has, whatever its header says."""
    if last.end == data_size:
        return last
    problem = (
        f"has {counted(data_size - last.end, 'byte')} more than its last header says, as when "
        "the sink was never closed. Their whole samples are read"
        if last.end < data_size
        else f"is cut short: it lacks {counted(last.end - data_size, 'byte')} or more"
    )
    return last._replace(end=data_size - (data_size - last.start) % last.item.size, problem=problem)


def _read_fields(file: BinaryIO) -> bytes:
    if len(fields := file.read(HEADER_BYTES)) < HEADER_BYTES:
        raise EOFError
    return fields


def _read_extras(file: BinaryIO, size: int) -> bytes:
    if len(extras := file.read(size)) == size:
        return extras
    if STRT_KEY in extras:  # Another header follows, so the file was not cut here.
        raise ValueError("it gives a wrong length")
    raise EOFError


def _peek(file: BinaryIO, size: int = HEADER_BYTES) -> bytes:
    found = file.read(size)
    file.seek(-len(found), io.SEEK_CUR)
    return found


def _holds_a_header(file: BinaryIO) -> bool:
    tail = b""
    while piece := file.read(2**20):
        if KEY.search(tail + piece):
            return True
        tail = piece[-BYTES_TO_RECOGNISE:]
    return False
