# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV files that libsndfile would cut short: those with wrong lengths, or many data chunks."""

import re
import struct
from collections.abc import Iterator
from pathlib import Path

from ..messages import warn
from .raw import Encoding
from .recording import Layout, Recording

# Chunks that programs are known to put after samples, and ID3 tags, which have no chunk header.
KNOWN_CHUNK = re.compile(rb"data|kiwi|LIST|id3 |ID3 |auxi|bext|cue |smpl|iXML|JUNK|PEAK|_PMX")
BARE_TAG = re.compile(rb"ID3[\x02-\x04]\0|TAG.{125}\Z", re.S)
CHUNK_HEADER = re.compile(rb"([\w -]{4})(.{4})", re.S)
TAIL_BYTES = 2**20  # How far from the end to look for chunks, where the header is no guide.
PCM, FLOAT, EXTENSIBLE = 1, 3, 0xFFFE
ENCODINGS = {(PCM, 1): "u8", (PCM, 2): "s16", (PCM, 3): "s24", (PCM, 4): "s32"}
ENCODINGS |= {(FLOAT, 4): "f32", (FLOAT, 8): "f64"}


def warn_of_a_wrong_size(path: Path, stated: int, actual: int, fate: str) -> None:
    # Writers that stream put 2 GiB or 4 GiB, or nearly, for "unknown".
    if actual < stated and not any(0 <= mark + 2**10 - stated < 2**25 for mark in (2**31, 2**32)):
        warn(f"{path} is cut short: it lacks {stated - actual} bytes")
    elif actual > stated:
        warn(f"{path} has {actual - stated} bytes more than its header says, which {fate}")


def repaired(path: Path, head: bytes) -> Recording | None:
    """None where the file needs no mending, or cannot be mended."""
    order = ">" if head.startswith(b"RIFX") else "<"
    description, data_chunks, is_wrong = b"", 0, False
    for name, start, end, stated_length, body in _chunks(path, order):
        if name == b"fmt ":
            description = body
        elif name == b"data":
            data_chunks, is_wrong = data_chunks + 1, end - start != stated_length
            warn_of_a_wrong_size(path, stated_length, end - start, "are taken as samples")
    if not description or not (is_wrong or data_chunks > 1):
        return None
    fields = struct.unpack_from(f"{order}HHI4xH10xH", description.ljust(26))
    tag, channels, rate, row_size, extended_tag = fields
    kind = extended_tag if tag == EXTENSIBLE else tag, channels and row_size / channels
    if kind not in ENCODINGS:
        warn(f"{path} is not plain PCM, so after all, only what its header says is read")
        return None
    encoding = Encoding(ENCODINGS[kind], order, is_wav=True)

    def spans() -> Iterator[tuple[int, int]]:
        return ((start, end) for name, start, end, *_ in _chunks(path, order) if name == b"data")

    layout, label = Layout(False, channels, rate), f"{8 * encoding.size}-bit WAV"
    return encoding.recording((path,), "sound", label, layout, spans)


def _chunks(path: Path, order: str) -> Iterator[tuple[bytes, int, int, int, bytes]]:
    """Each one's name, where it really starts and ends, its stated length and its first bytes."""
    size = path.stat().st_size

    # An ID3v1 tag is the last 128 bytes. Reading 129 shows whether the file ends there.
    def read(position: int, count: int = 129) -> bytes:
        file.seek(min(position, size))
        return file.read(count)

    def chunks_follow(position: int, trust_names: bool = True) -> bool:
        """Whether what lies from here on is chunks, or nothing. Otherwise it is more samples."""
        while position != size and not BARE_TAG.match(ahead := read(position)):
            if trust_names and KNOWN_CHUNK.match(ahead):
                break
            if not (header := CHUNK_HEADER.match(ahead)):
                return False
            end = position + 8 + struct.unpack(f"{order}I", header[2])[0]
            position = end if end == size else end + (end - position) % 2  # Lengths are padded.
        return True

    with path.open("rb") as file:
        position, long_length = 12, None
        while header := CHUNK_HEADER.match(ahead := read(position)):
            name, start, length = header[1], position + 8, struct.unpack(f"{order}I", header[2])[0]
            if name == b"ds64":  # RF64 keeps the length of its samples here.
                long_length = int.from_bytes(ahead[16:24], "little")
            elif name == b"data" and long_length is not None:
                length = long_length
            end, position = start + length, start + length + length % 2
            if name == b"data" and not (chunks_follow(position) or chunks_follow(end)):
                tail = max(start, size - TAIL_BYTES)
                ends = (tail + at.start() for at in KNOWN_CHUNK.finditer(read(tail, TAIL_BYTES)))
                end = next((end for end in ends if chunks_follow(end, trust_names=False)), size)
                position = size
            yield name, start, end, length, ahead[8:]
