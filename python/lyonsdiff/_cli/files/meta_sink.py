# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads what GNU Radio's File Meta Sink writes, with the headers inline or in NAME.hdr.

A recording is a series of segments. Each has a header, which is two serialized PMT dictionaries:
the standard fields, and extras. The sink starts a segment at each tag, and when one is full. It
advances the time stamp only in the second case, so after an ordinary tag the stamps run early.
The headers are read again for each pass, so that memory does not grow with their number.
"""

import io
import math
import re
import struct
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from ..messages import counted, warn
from . import discontinuities
from .names import FORMATS
from .raw import Encoding
from .recording import Layout, Recording

SUFFIX = ".hdr"
HEADER_BYTES, BYTES_TO_RECOGNISE = 149, 16  # The standard fields, and enough for the first key.
MAX_EXTRAS_BYTES, MAX_NESTING = 2**20, 100
FIRST_BYTES = b"\x09\x07\x02\0"  # Of every header that GNU Radio 3.10 writes.
KEY = re.compile(rb"\x07\x02\0(\x04(strt|size|type|cplx)|\x05bytes|\x07(rx_rate|rx_time|version))")
# PMT's serialization, as GNU Radio's pmt_serial_tags.h defines it. Numbers are big-endian.
CONSTANTS = {0x00: True, 0x01: False, 0x06: None}
NUMBERS = {0x03: "i", 0x04: "d", 0x05: "dd", 0x0B: "Q", 0x0D: "q"}
SYMBOL, UNIFORM_VECTOR, PAIRS, SEQUENCES = 0x02, 0x0A, (0x07, 0x09), (0x08, 0x0C)
ELEMENT_BYTES = (1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16)  # By the type of a uniform vector.
DICTIONARY_END = b"\x06"  # PMT's null.
SAME_RATE = 1e-6  # Far above the rounding of a time stamp.
STAMP_ERROR = 1.01  # In samples. A decimating block may move each of two tags by half a sample.
UNSET_TIME = (0, 0)  # The sink's first stamp, if no tag gave it one.
CLOCK_WAS_SET = 1e9  # Seconds. So large a jump from there is the first real time, and no gap.


class Item(NamedTuple):
    size: int  # In bytes. It is a whole vector's.
    value_type: int
    is_complex: bool


class Segment(NamedTuple):
    item: Item
    rate: float  # 0 if the header has no usable one.
    time: tuple[int, float]  # Whole seconds, and the fraction.
    frequency: float | None  # From an rx_freq tag.
    first: int  # The index of its first item.
    start: int  # Where its samples lie in the data file.
    end: int
    problem: str = ""  # For a last segment whose header disagrees with the file's size.

    @property
    def length(self) -> int:
        return (self.end - self.start) // self.item.size

    def seconds_since(self, earlier: "Segment") -> float:
        return self.time[0] - earlier.time[0] + self.time[1] - earlier.time[1]


def starts_with_header(head: bytes) -> bool:
    """Any one key will do, so that a damaged header is refused, and not read as samples."""
    return bool(KEY.search(head, 0, HEADER_BYTES))


class Headers:
    def __init__(self, data: Path, path: Path) -> None:
        """`path` is `data` itself if the headers are inline. Raises if any is damaged."""
        self.data, self.path, self.are_inline = data, path, data == path
        self._first = next(self._segments())
        self.item = self._first.item
        self._last, self._full, self._relative_rate = self._survey()

    def _survey(self) -> tuple[Segment, Segment, float]:
        """The last segment, a full one, and a ratio: the time stamps' rate divided by the header's.

        Only the stamp after a full segment shows the true rate, and full ones are the longest. Of
        those we take the highest ratio, since a gap lowers it. The ratio is 0 if none shows it.
        """
        last = full = self._first
        highest_ratio = 0.0
        for segment, following in pairwise(self._segments()):
            stamped_length = following.seconds_since(segment) * segment.rate
            if abs(stamped_length - segment.length) <= STAMP_ERROR:
                stamped_length = segment.length
            ratio = segment.length / stamped_length if stamped_length > 0 else 0
            is_higher = ratio > highest_ratio * (1 + SAME_RATE)
            if segment.length > full.length or (segment.length == full.length and is_higher):
                full, highest_ratio = segment, ratio
            last = following
        return last, full, highest_ratio if full.length >= last.length else 0

    def recording(
        self, raw_format: str, channels: int, given_rate: float | None, named_rate: float
    ) -> Recording:
        """The samples, taken as this type. It also gives the warnings about them."""
        rate = self._checked_rate(given_rate, named_rate)
        if self._last.problem:
            warn(f"{self.data} {self._last.problem}")
        discontinuities.warn_of(self.data, self._discontinuities(rate))

        encoding, label = Encoding(FORMATS[raw_format]), f"File Meta Sink {raw_format}"
        layout = Layout(encoding.is_complex, channels, rate)
        sample_bytes = layout.width * encoding.size
        if self.are_inline:  # Adding up the spans would parse every header again.
            items = self._last.first + self._last.length
            layout = layout._replace(length=items * self.item.size // sample_bytes)
        spans = partial(self._spans, sample_bytes)
        found = encoding.recording((self.data,), "raw", label, layout, spans)
        return found._replace(files=(self.data, self.path))

    def _checked_rate(self, given: float | None, named: float) -> float:
        """The header's rate, unless the user has given that of the time stamps."""
        rate, stamped = self._first.rate, self._first.rate * self._relative_rate
        if given and _are_same(given, stamped):
            return given
        says = f"{self.data} says {rate:.10g} S/s, but its"
        advice = "If the sink had a Relative Rate, give --sample-rate"
        if stamped and not _are_same(rate, stamped):
            lost = self._full.length * (1 / stamped - 1 / rate)
            gap = discontinuities.lost_time(lost, self._full.first + self._full.length)
            warn(
                f"{says} time stamps give {stamped:.8g}. {advice} {stamped:.8g}. Otherwise it "
                f"{gap}, and likewise after any other segment of that length"
            )
        elif rate and named and not (stamped or given or _are_same(rate, named)):
            warn(f"{says} name says {named:.10g}. {advice} {named:.10g}")
        return rate

    def _spans(self, sample_bytes: int) -> Iterable[tuple[int, int]]:
        if self.are_inline:
            return ((segment.start, segment.end) for segment in self._segments())
        size = self.data.stat().st_size
        # The warning about the last segment covers a sample that is cut, so leave that out.
        return [(0, size - size % sample_bytes if self._last.problem else size)]

    def _discontinuities(self, rate: float) -> Iterator[str]:
        """`rate` is the first segment's true one."""
        anchor, expected = self._first, 0.0  # The last stamp from a tag, and the seconds since.
        for before, segment in pairwise(s for s in self._segments() if s.length and s.rate):
            if not any(_are_same(segment.rate, known.rate) for known in (self._first, before)):
                yield discontinuities.new_rate(segment.rate, segment.first)
            if before.frequency not in (None, segment.frequency):
                yield discontinuities.retuned(before.frequency, segment.frequency, segment.first)
            period = 1 / (rate if before.rate == self._first.rate else before.rate)
            step = segment.seconds_since(before)
            expected += before.length * period
            if step and abs(step - before.length * period) > period / 2:  # Then a tag has set it.
                lost = segment.seconds_since(anchor) - expected
                is_first_time = anchor.time == UNSET_TIME and lost > CLOCK_WAS_SET
                # A step that fits the stamps' own rate has had its warning from _checked_rate.
                is_told = _are_same(step * before.rate * self._relative_rate, before.length)
                if lost > STAMP_ERROR * period and not (is_first_time or is_told):
                    yield discontinuities.lost_time(lost, segment.first)
                anchor, expected = segment, 0

    def _segments(self) -> Iterator[Segment]:
        data_size, last = self.data.stat().st_size, None
        with self.path.open("rb") as file:
            while True:
                place = file.tell()
                try:
                    last = self._within_the_data(self._parsed(file, last), file, data_size)
                except (ValueError, TypeError, LookupError, ArithmeticError, struct.error) as error:
                    cause = error if type(error) is ValueError else "it is damaged"
                    where = f"File Meta Sink's header at byte {place} of {self.path}"
                    raise ValueError(f"cannot read {where}: {cause}") from None
                yield last
                if last.problem or _has_no_more_headers(file, last.end == data_size):
                    return

    def _parsed(self, file: BinaryIO, last: Segment | None) -> Segment:
        fields = _dictionary(file, HEADER_BYTES)
        if (extras_bytes := fields["strt"] - HEADER_BYTES) > MAX_EXTRAS_BYTES:
            raise ValueError(f"it has {extras_bytes} bytes of extras, over {MAX_EXTRAS_BYTES}")
        frequency: Any = _dictionary(file, max(extras_bytes, 0)).get("rx_freq")
        if type(frequency) not in (int, float) or math.isnan(frequency):
            frequency = None
        item = Item(fields["size"], fields["type"], bool(fields["cplx"]))
        if fields["version"] or item.size < 1 or type(fields["bytes"]) is not int:
            raise ValueError("it is damaged, or of a later version")
        if fields["bytes"] % item.size or fields["bytes"] < 0 or (last and item != last.item):
            raise ValueError("its length or its type does not fit the recording's items")
        rate = fields["rx_rate"] if 0 < fields["rx_rate"] < math.inf else 0
        time = int(fields["rx_time"][0]), float(fields["rx_time"][1])
        first, start = (last.first + last.length, last.end) if last else (0, 0)
        if self.are_inline:
            start = file.tell()
        return Segment(item, rate, time, frequency, first, start, start + fields["bytes"])

    def _within_the_data(self, segment: Segment, file: BinaryIO, size: int) -> Segment:
        """Moves on to the next header. A last one with no true length gets the rest of the data."""
        if self.are_inline:
            # A header's first key would follow its dictionary's tag byte.
            is_last = not segment.length and not KEY.match(_peek(file), pos=1)
        else:
            is_last = _has_no_more_headers(file, has_all_data=False)
        if segment.end == size or (segment.end < size and not is_last):
            if self.are_inline:
                file.seek(segment.end)
            return segment
        if self.are_inline and _holds_a_header(file):
            raise ValueError("it gives a wrong length")
        problem = (
            f"has {counted(size - segment.end, 'byte')} more than its last header says, as when "
            "the sink was never closed. Their whole samples are read"
            if segment.end < size
            else f"is cut short: it lacks {counted(segment.end - size, 'byte')} or more"
        )
        whole_items = size - (size - segment.start) % segment.item.size
        return segment._replace(end=whole_items, problem=problem)


def _are_same(rate: float, other: float) -> bool:
    return math.isclose(rate, other, rel_tol=SAME_RATE)


def _has_no_more_headers(file: BinaryIO, has_all_data: bool) -> bool:
    """The sink rewrites its last header, and leaves the old end behind if that was longer."""
    rest = _peek(file)
    may_be_left_over = has_all_data or (len(rest) < HEADER_BYTES and rest.endswith(DICTIONARY_END))
    return not rest or (may_be_left_over and not starts_with_header(rest))


def _peek(file: BinaryIO) -> bytes:
    found = file.read(HEADER_BYTES)
    file.seek(-len(found), io.SEEK_CUR)
    return found


def _holds_a_header(file: BinaryIO) -> bool:
    tail = b""
    while piece := file.read(2**20):
        if KEY.search(tail + piece):
            return True
        tail = piece[-BYTES_TO_RECOGNISE:]
    return False


def _dictionary(file: BinaryIO, size: int) -> dict[Any, Any]:
    """Not by pmt.deserialize, which allocates whatever a damaged length says."""
    if len(serialized := file.read(size)) < size:
        raise ValueError("it is cut short")
    stream = io.BytesIO(serialized)
    pairs = _value(stream, depth=0) or [None]  # A list ends in None.
    if stream.tell() != size:
        raise ValueError("it is damaged")
    return {pair[0]: pair[1] for pair in pairs[:-1] if isinstance(pair[0], str)}


def _value(stream: BinaryIO, depth: int) -> Any:
    """The next PMT. A chain of pairs or a vector gives a list, and a uniform vector its bytes."""

    def take(layout: str) -> Any:
        return struct.unpack(f">{layout}", stream.read(struct.calcsize(f">{layout}")))[0]

    if depth > MAX_NESTING:
        raise ValueError(f"its extras are nested over {MAX_NESTING} deep")
    chain = []
    while (tag := stream.read(1)[0]) in PAIRS:
        chain.append(_value(stream, depth + 1))
    last: Any
    if tag in NUMBERS:
        last = take(NUMBERS[tag])
    elif tag == SYMBOL:
        last = stream.read(take("H")).decode("latin-1")
    elif tag in SEQUENCES:
        last = [_value(stream, depth + 1) for _ in range(take("I"))]
    elif tag == UNIFORM_VECTOR:
        size, padding = ELEMENT_BYTES[take("B")] * take("I"), take("B")
        last = stream.read(padding + size)
    else:
        last = CONSTANTS[tag]
    return [*chain, last] if chain else last
