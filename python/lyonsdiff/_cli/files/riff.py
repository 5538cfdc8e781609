# SPDX-License-Identifier: GPL-3.0-or-later
"""A WAV file's chunks, and where its samples really end when its header is wrong."""

import re
import struct
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

HEADER = re.compile(rb"([ -~\xa9]{4})(.{4})", re.S)
# Chunks that programs are known to put after samples.
KNOWN = re.compile(rb"data|kiwi|LIST|id3 |ID3 |auxi|bext|cue |smpl|iXML|JUNK|PEAK|_PMX")
# Tags that are appended with no chunk header. ID3v1 starts with TAG, and has a fixed size.
BARE_TAG = re.compile(rb"ID3[\x02-\x04]\0|APETAGEX|LYRICSBEGIN")
TRAILER = re.compile(rb"%s|%s|TAG" % (KNOWN.pattern, BARE_TAG.pattern))
# One byte repeated, as disks and transfers pad with, or a note in plain text.
FILLER = re.compile(rb"(.)\1*|\s+|(?=[!-~]*\s)[\s -~]{16,}\0*", re.S)
TAIL_BYTES = 2**20  # How far from the end to look for trailers, where the header is no guide.


class Chunk(NamedTuple):
    name: bytes
    start: int
    end: int  # Where it really ends.
    stated_length: int


class Riff:
    def __init__(self, file: BinaryIO) -> None:
        self._file, self.size = file, file.seek(0, 2)
        self.order = ">" if self.read(0, 4) == b"RIFX" else "<"
        self._stated_size = 8 + self._number(self.read(4, 4))
        self._tail_start = max(self.size - TAIL_BYTES, 0)
        self._tail = self.read(self._tail_start, TAIL_BYTES)
        # An APE tag may have no header. Its footer then says where it starts.
        footer = self._tail.rfind(b"APETAGEX")
        length = int.from_bytes(self._tail[footer + 12 : footer + 16], "little")
        self._ape_start = self._tail_start + footer + 32 - length if footer >= 0 else self.size

    def read(self, position: int, count: int) -> bytes:
        self._file.seek(min(position, self.size))
        return self._file.read(count)

    def chunks(self) -> Iterator[Chunk]:
        position, long_length = 12, None
        while header := HEADER.match(self.read(position, 8)):
            name, start, length = header[1], position + 8, self._number(header[2])
            if name == b"ds64":  # RF64 keeps the length of its samples here.
                long_length = int.from_bytes(self.read(start + 8, 8), "little")
            elif name == b"data" and long_length is not None:
                length = long_length
            end, position = start + length, start + length + length % 2  # Odd lengths are padded.
            if name == b"data" and not self._samples_stop_at(end, position, length):
                end, position = self._first_trailer(start), self.size
            yield Chunk(name, start, end, length)

    def is_filler(self, position: int) -> bool:
        """Whether that is all there is from here on."""
        is_in_the_tail = self._tail_start <= position < self.size
        return is_in_the_tail and bool(FILLER.fullmatch(self._tail, position - self._tail_start))

    def _samples_stop_at(self, end: int, padded_end: int, length: int) -> bool:
        if not length and self.is_filler(end):
            return False  # No length was written, and the samples are silence.
        return self._trailers_follow(padded_end) or self._trailers_follow(end)

    def _first_trailer(self, start: int) -> int:
        places = {self._tail_start + found.start() for found in TRAILER.finditer(self._tail)}
        for place in sorted(places | {self._ape_start}):
            if start <= place <= self.size and self._trailers_follow(place, trust_names=False):
                return place
        return self.size

    def _trailers_follow(self, position: int, trust_names: bool = True) -> bool:
        """Whether chunks, tags and filler are all that lies from here on."""
        while position not in (self.size, self._ape_start) and not self.is_filler(position):
            ahead = self.read(position, 16)
            if BARE_TAG.match(ahead) or (trust_names and KNOWN.match(ahead)):
                break
            if ahead.startswith(b"TAG"):
                position += 227 if ahead.startswith(b"TAG+") else 128
            elif header := HEADER.match(ahead):
                length = self._number(header[2])
                position += 8 + length
                position += length % 2 and self.read(position, 1) == b"\0"  # Some omit the pad.
                if position == self._stated_size:
                    break
            else:
                return False
        return True

    def _number(self, four_bytes: bytes) -> int:
        return struct.unpack(f"{self.order}I", four_bytes)[0]
