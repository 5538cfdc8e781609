# SPDX-License-Identifier: GPL-3.0-or-later
"""Sound files: knowing them, opening them, and checking their headers against their size."""

import os
import struct
from pathlib import Path
from typing import Any, BinaryIO

from gnuradio import blocks, gr

from .running import Flowgraph

MAX_CHANNELS = 24  # Of GNU Radio's sound source and sink.
# First bytes that no raw file has by chance.
SIGNATURES = {
    b"RIFF": "WAV",
    b"RIFX": "WAV",
    b"RF64": "RF64",
    b"riff": "W64",
    b"FORM": "AIFF",
    b".snd": "AU",
    b"dns.": "AU",
    b"caff": "CAF",
    b"fLaC": "FLAC",
    b"OggS": "Ogg",
    b"ID3": "MP3",
    b"NIST_1A": "NIST",
    b"Creative Voice": "VOC",
}
SUFFIXES = (
    ".wav",
    ".rf64",
    ".w64",
    ".aif",
    ".aiff",
    ".aifc",
    ".au",
    ".snd",
    ".caf",
    ".flac",
    ".ogg",
    ".opus",
    ".mp3",
)
# With one of these names and no header, the source would guess an encoding and a rate.
GUESSED_SUFFIXES = (".au", ".snd", ".vox", ".vox6", ".vox8", ".gsm")
# Writers that stream leave a size of 2 GiB or 4 GiB, or nearly, for "unknown".
UNKNOWN_SIZE_MARGIN = 2**25
OGG_HEADER_BYTES = 27


def signature(head: bytes) -> str | None:
    return next((name for start, name in SIGNATURES.items() if head.startswith(start)), None)


def is_other_sound(path: Path, head: bytes) -> bool:
    """Whether the source reads a file that has none of the signatures above."""
    # Any raw file may start like an MP3 frame, so only its name can vouch for one.
    like_a_frame = head[0] == 0xFF and path.suffix.lower() != ".mp3"
    if like_a_frame or head.startswith(b"\1\4") or path.suffix.lower() in GUESSED_SUFFIXES:
        return False
    try:
        return bool(open_source(path))
    except ValueError:
        return False


def open_source(path: Path) -> Any:
    try:
        source = blocks.wavfile_source(os.fsencode(path.absolute()), False)
    except RuntimeError as error:
        if "channels" in str(error):
            raise ValueError(
                f"{path} has more than {MAX_CHANNELS} channels, the limit for a sound file. "
                "Convert it to raw samples, and give --channels"
            ) from None
        raise unreadable(path) from None
    with path.open("rb") as file:
        if signature(file.read(4)) == "FLAC":
            # At a damaged frame, the source drops all that it read in the same call.
            source.set_max_noutput_items(source.output_multiple())
    return source


def unreadable(path: Path) -> ValueError:
    problem = disagreement(path, 0)
    cause = f": it {problem}" if problem else ""
    return ValueError(f"{path} is not a readable WAV or other sound file with samples in it{cause}")


def count_samples(path: Path) -> int:
    """By reading them all: the source does not tell, and a header may be wrong."""
    flowgraph, source, sink = Flowgraph(), open_source(path), blocks.null_sink(gr.sizeof_float)
    flowgraph.connect(source, sink)
    count = 0
    while True:
        halted_at = flowgraph.run_until_idle(f"Reading {path.name}", sink, None, polls=4)
        count += source.nitems_written(0)
        if halted_at is None:
            return count
        # At the end of a compressed file, the source may wait for ever. If it was a slow disk
        # instead, the read has returned by now, and there is more to count.
        if halted_at == source.nitems_written(0):
            return count


def disagreement(path: Path, samples: int) -> str | None:
    """How the file's header and its size disagree, if they do."""
    size = path.stat().st_size
    with path.open("rb") as file:
        head = file.read(64).ljust(64, b"\0")
        promised_sizes = _promised_sizes(file, head, size)
        if head.startswith(b"OggS") and not _ends_with_last_ogg_page(file, size):
            return "is cut short: its last page is missing"
    if head.startswith(b"fLaC"):
        promised = int.from_bytes(head[21:26], "big") % 2**36  # 0 for "unknown".
        if samples < promised:
            return f"is cut short: it has {samples} of {promised} samples"
    for promised in promised_sizes:
        is_unknown = any(abs(promised - mark) < UNKNOWN_SIZE_MARGIN for mark in (2**31, 2**32))
        if size < promised - 8 and not is_unknown:
            return f"is cut short: it has {size} of {promised} bytes"
        if size > promised + 8:
            return (
                f"has {size - promised} bytes more than its header says, which may be lost samples"
            )
    return None


def _ends_with_last_ogg_page(file: BinaryIO, size: int) -> bool:
    """Ogg tells no length, but flags the page that ends a stream. A page is under 64 KiB."""
    file.seek(max(size - 2**16, 0))
    tail = file.read()
    page = tail[max(tail.rfind(b"OggS\0"), 0) :]
    if len(page) < OGG_HEADER_BYTES:
        return False
    is_last, segments = page[5] & 4, page[OGG_HEADER_BYTES - 1]
    table_end = OGG_HEADER_BYTES + segments
    return bool(is_last) and len(page) >= table_end + sum(page[OGG_HEADER_BYTES:table_end])


def _promised_sizes(file: BinaryIO, head: bytes, size: int) -> list[int]:
    """The file's size, by each part of its header that tells it."""
    magic = head[:4]
    order = "<" if magic in (b"RIFF", b"RF64", b"riff", b"dns.") else ">"
    if magic in (b"RIFF", b"RIFX", b"FORM"):
        chunks_end = _end_of_chunks(file, 12, f"{order}4sI", 2, size)
        return [chunks_end, 8 + struct.unpack_from(f"{order}I", head, 4)[0]]
    if magic == b"caff":
        return [_end_of_chunks(file, 8, ">4sq", 1, size)]
    if magic in (b".snd", b"dns."):
        return [sum(struct.unpack_from(f"{order}II", head, 4))]
    if magic == b"RF64":
        return [8 + struct.unpack_from("<Q", head, 20)[0]]
    if magic == b"riff":
        return [struct.unpack_from("<Q", head, 16)[0]]
    return []


def _end_of_chunks(file: BinaryIO, position: int, form: str, padding: int, size: int) -> int:
    """Follows the chunks' lengths for as long as they lead to a chunk's name."""
    while position + struct.calcsize(form) <= size:
        file.seek(position)
        name, length = struct.unpack(form, file.read(struct.calcsize(form)))
        if not name.replace(b" ", b"a").replace(b"_", b"a").isalnum():
            break
        if length < 0:  # CAF's "to the end of the file".
            return size
        position += struct.calcsize(form) + length + -length % padding
    return position
