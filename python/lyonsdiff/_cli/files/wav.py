# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV files that libsndfile would misread or refuse, and the header of those that we write."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..messages import counted, warn
from .raw import Encoding
from .recording import Layout, Recording
from .riff import Chunk, Riff

PCM, FLOAT, EXTENSIBLE = 1, 3, 0xFFFE
# By the format tag, and the bytes in a value.
ENCODINGS = {(PCM, 1): "u8", (PCM, 2): "s16", (PCM, 3): "s24", (PCM, 4): "s32"}
ENCODINGS |= {(FLOAT, 4): "f32", (FLOAT, 8): "f64"}
SECTOR = 128  # Every block size that files are padded to is a multiple of this.
MAX_BYTES = 2**32 - 2**16  # The most bytes of samples in plain WAV. Any more need RF64.
DS64_BYTES = 36
MAX_CHANNELS = 1024  # That libsndfile reads.
# A program that writes to a pipe cannot go back to fill in the size. It states about 2 GiB or 4 GiB
# instead: up to 32 MiB less, or up to a header's length more.
UNKNOWN_SIZES = [range(size - 2**25 + 1025, size + 1025) for size in (2**31, 2**32)]
UNFINISHED_SIZE = 16  # The file size that libsndfile states until it closes a file.
READING_THEM = "To keep them, convert the file with sox --ignore-length"


class Format(NamedTuple):
    """What the fmt chunk says."""

    encoding: str | None  # None unless it is plain PCM or float.
    channels: int
    rate: int
    bits: int

    @classmethod
    def of(cls, riff: Riff, chunk: Chunk) -> "Format":
        body = riff.read(chunk.start, min(chunk.stated_length, 26)).ljust(26, b"\0")
        fields = struct.unpack(f"{riff.byte_order}HHI4xHH2xH4xH", body)
        tag, channels, rate, row_size, bits, valid_bits, extended_tag = fields
        if tag == EXTENSIBLE:
            tag, bits = extended_tag, valid_bits or bits
        value_bytes = row_size / channels if channels else 0
        return cls(ENCODINGS.get((tag, value_bytes)), channels, rate, bits)

    @property
    def has_a_spare_byte(self) -> bool:
        return self.encoding == "s32" and self.bits == 24


def open_unusual(path: Path) -> Recording | None:
    """Opens a WAV file that needs our own reader. Returns None if libsndfile reads it correctly."""
    with path.open("rb") as file:
        riff = Riff(file)
        form, data, data_chunks = None, None, 0
        for chunk in riff.chunks():
            if chunk.name == b"fmt " and not form:
                form = Format.of(riff, chunk)
            elif chunk.name == b"data":
                data, data_chunks = chunk, data_chunks + 1
        if not form or not data:
            return None
        _warn_of_its_end(path, riff, data, form)  # Only the last can have a wrong length.

    if not form.encoding:
        if not form.rate:
            raise ValueError(f"{path} has a rate of 0, and is not plain PCM. Repair its header")
        if data_chunks > 1:
            warn(f"{path} is not plain PCM, so only one of its {data_chunks} data chunks is read")
        return None
    has_wrong_length = data.end - data.start != data.stated_length
    if not (has_wrong_length or data_chunks > 1 or not form.rate or form.has_a_spare_byte):
        return None

    def spans() -> Iterator[tuple[int, int]]:
        if data_chunks == 1:
            yield data.start, data.end
            return
        # A KiwiSDR's file has too many chunks to keep a list of them.
        with path.open("rb") as file:
            yield from ((c.start, c.end) for c in Riff(file).chunks() if c.name == b"data")

    def recording(encoding: Encoding) -> Recording:
        layout = Layout(False, form.channels, form.rate)
        return encoding.recording((path,), "sound", f"{form.bits}-bit WAV", layout, spans)

    found = recording(Encoding(form.encoding, riff.byte_order, is_wav=True))
    if form.has_a_spare_byte and _lies_at_the_low_end(found):
        return recording(Encoding(form.encoding, riff.byte_order, spare_bits=8))
    return found


def _warn_of_its_end(path: Path, riff: Riff, data: Chunk, form: Format) -> None:
    # We read plain PCM ourselves. For the rest, libsndfile keeps to the stated length, unless the
    # header is one that it wrote itself and never completed.
    is_all_read = form.encoding or (data.stated_length, riff.stated_size) == (0, UNFINISHED_SIZE)
    fate = "are taken as samples" if is_all_read else f"are left out. {READING_THEM}"
    warn_of_a_wrong_size(path, data.stated_length, data.end - data.start, fate)
    rest = riff.size - data.end
    is_padding = rest <= 1 or riff.size % SECTOR == 0
    if not is_padding and riff.is_filler(data.end):
        warn_of_a_wrong_size(
            path, 0, rest, f"do not look like samples, and are left out. {READING_THEM}"
        )


def warn_of_a_wrong_size(path: Path, stated: int, actual: int, fate: str) -> None:
    """Sizes are in bytes. `fate` says what becomes of any bytes beyond the stated size."""
    means_unknown = any(stated in sizes for sizes in UNKNOWN_SIZES)
    if actual < stated and not means_unknown:
        warn(f"{path} is cut short: it lacks {counted(stated - actual, 'byte')}")
    elif actual > stated:
        warn(f"{path} has {actual - stated} bytes more than its header says, which {fate}")


def _lies_at_the_low_end(as_32_bits: Recording) -> bool:
    """24 bits belong at the high end of their 4 bytes, but arecord puts them at the low end."""
    is_silent = True
    for rows in as_32_bits.read():
        words = (rows * 2**31).astype("i4")
        fits_high = not (words & 0xFF).any()
        fits_low = words.min() >= -(2**23) and words.max() < 2**24  # With the sign, or with zeros.
        if fits_low != fits_high:
            return fits_low
        if not fits_low:
            warn(f"{as_32_bits.path} says 24 bits, but uses 32, and all are read")
            return False
        is_silent = is_silent and not words.any()
    if not is_silent:
        taken = f"the 24 bits of {as_32_bits.path} are taken to lie at the high end of 4 bytes"
        warn(
            f"{taken}. If they lie at the low end, as from arecord, the samples are 256 times too "
            "small: for a derivative, give gr_lyonsdiff differentiate --scale 256"
        )
    return False


def why_not_wav(layout: Layout) -> str | None:
    if layout.width > MAX_CHANNELS:
        return f"WAV takes at most {MAX_CHANNELS} channels"
    if not 0.5 < layout.rate < 2**31 or abs(round(layout.rate) / layout.rate - 1) > 1e-9:
        return f"the rate is {layout.rate:.10g} S/s, and WAV needs a whole number below 2**31"
    return None


def header(layout: Layout, length: int) -> bytes:
    """The header for `length` samples of float32.

    Its size depends only on the layout, so it can be rewritten once the length is known. If the
    file may need RF64, a JUNK chunk keeps room for RF64's ds64 chunk.

    soundfile has no public way to choose between WAV and RF64 once the samples are written.
    """

    def chunk(name: bytes, form: str, *fields: int) -> bytes:
        return name + struct.pack(f"<I{form}", struct.calcsize(f"<{form}"), *fields)

    row, rate, max_32 = 4 * layout.width, round(layout.rate), 2**32 - 1
    is_long, may_be_long = length * row > MAX_BYTES, (layout.length or max_32) * row > MAX_BYTES
    rest = chunk(b"fmt ", "HHIIHH2x", FLOAT, layout.width, rate, min(rate * row, max_32), row, 32)
    rest += chunk(b"fact", "I", min(length, max_32))
    rest += b"data" + struct.pack("<I", max_32 if is_long else length * row)
    size = len(b"WAVE") + len(rest) + length * row
    if may_be_long:
        size += DS64_BYTES
        rest = chunk(b"ds64" if is_long else b"JUNK", "QQQ4x", size, length * row, length) + rest
    signature, stated_size = (b"RF64", max_32) if is_long else (b"RIFF", size)
    return struct.pack("<4sI4s", signature, stated_size, b"WAVE") + rest
