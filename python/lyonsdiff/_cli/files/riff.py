# SPDX-License-Identifier: GPL-3.0-or-later
"""A WAV file's chunks, and where its samples really end if its header is wrong.

A recorder that is killed leaves a data length of 0, or a stale one. So we believe the stated length
only if what follows it looks like a trailer: more chunks, an ID3 or APE tag, or filler. Otherwise
the samples run on to the first real trailer, or to the end of the file.
"""

import re
import struct
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

# A chunk starts with four printable characters, and then the length of its body.
CHUNK_HEADER = re.compile(rb"([ -~\xa9]{4})(.{4})", re.S)
# Chunks that programs are known to put after samples.
KNOWN_CHUNK = re.compile(rb"data|kiwi|LIST|id3 |ID3 |auxi|bext|cue |smpl|iXML|JUNK|PEAK|_PMX")
# Tags that are appended with no chunk header: ID3v2, APE and Lyrics3.
BARE_TAG = re.compile(rb"ID3[\x02-\x04]\0|APETAGEX|LYRICSBEGIN")
# An ID3v1 tag starts with TAG, and an extended one with TAG+. Their sizes are fixed.
ID3V1_BYTES, EXTENDED_ID3V1_BYTES = 128, 227
TRAILER_START = re.compile(rb"%s|%s|TAG" % (KNOWN_CHUNK.pattern, BARE_TAG.pattern))
FILLER = re.compile(
    rb"(.)\1*"  # One repeated byte, as disks and transfers pad with.
    rb"|\s+"
    rb"|(?=[!-~]*\s)[\s -~]{16,}\0*",  # A note in plain text, with a space in it.
    re.S,
)
TAIL_BYTES = 2**20  # How far from the end of the file we look for trailers and filler.


class Chunk(NamedTuple):
    name: bytes
    start: int  # Where its body starts.
    end: int  # Where it really ends.
    stated_length: int


class Riff:
    def __init__(self, file: BinaryIO) -> None:
        self._file, self.size = file, file.seek(0, 2)
        self.byte_order = ">" if self.read(0, 4) == b"RIFX" else "<"
        self.stated_size = 8 + self._number(self.read(4, 4))
        self._tail_start = max(self.size - TAIL_BYTES, 0)
        self._tail = self.read(self._tail_start, TAIL_BYTES)
        self._ape_start = self._start_of_an_ape_tag()

    def read(self, position: int, count: int) -> bytes:
        self._file.seek(min(position, self.size))
        return self._file.read(count)

    def chunks(self) -> Iterator[Chunk]:
        position, rf64_length = 12, None
        while header := CHUNK_HEADER.match(self.read(position, 8)):
            name, start, length = header[1], position + 8, self._number(header[2])
            if name == b"ds64":  # RF64 keeps the length of its samples here.
                rf64_length = int.from_bytes(self.read(start + 8, 8), "little")
            elif name == b"data" and rf64_length is not None:
                length = rf64_length
            end, position = start + length, start + length + length % 2  # Odd lengths are padded.
            if name == b"data" and not self._is_believable(start, length):
                end, position = self._first_trailer(start), self.size
            yield Chunk(name, start, end, length)

    def is_filler(self, position: int) -> bool:
        """Whether there is only filler from here to the end of the file."""
        is_in_the_tail = self._tail_start <= position < self.size
        return is_in_the_tail and bool(FILLER.fullmatch(self._tail, position - self._tail_start))

    def _start_of_an_ape_tag(self) -> int:
        """Such a tag may lack a header, but its 32-byte footer gives its length, from byte 12."""
        footer = self._tail.rfind(b"APETAGEX")
        if footer < 0:
            return self.size
        length = int.from_bytes(self._tail[footer + 12 : footer + 16], "little")
        return self._tail_start + footer + 32 - length

    def _is_believable(self, start: int, length: int) -> bool:
        """Whether the samples that begin at `start` really have this stated length."""
        end = start + length
        if not length and self.is_filler(end):
            return False  # No length was written, and the samples are silence.
        # Some writers omit the pad byte after an odd length.
        return self._trailers_follow(end + length % 2) or self._trailers_follow(end)

    def _first_trailer(self, start: int) -> int:
        """Where the first trailer after `start` begins, or else the end of the file."""
        places = {self._tail_start + found.start() for found in TRAILER_START.finditer(self._tail)}
        for place in sorted(places | {self._ape_start}):
            # Samples can spell a chunk's name by chance, so here a name alone proves nothing.
            if start <= place <= self.size and self._trailers_follow(place, trust_names=False):
                return place
        return self.size

    def _trailers_follow(self, position: int, trust_names: bool = True) -> bool:
        """Walks from trailer to trailer, and returns whether that leads to the end of the file."""
        while position not in (self.size, self._ape_start) and not self.is_filler(position):
            ahead = self.read(position, 16)
            if BARE_TAG.match(ahead) or (trust_names and KNOWN_CHUNK.match(ahead)):
                return True
            if ahead.startswith(b"TAG"):
                position += EXTENDED_ID3V1_BYTES if ahead.startswith(b"TAG+") else ID3V1_BYTES
            elif header := CHUNK_HEADER.match(ahead):
                length = self._number(header[2])
                position += 8 + length
                if length % 2 and self.read(position, 1) == b"\0":  # The pad byte, if it is there.
                    position += 1
                if position == self.stated_size:
                    return True
            else:
                return False
        return True

    def _number(self, four_bytes: bytes) -> int:
        return struct.unpack(f"{self.byte_order}I", four_bytes)[0]
