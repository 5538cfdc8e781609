# SPDX-License-Identifier: GPL-3.0-or-later
"""The one reader: finds out what a file holds, and makes a source for it. It never guesses."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import DTypeLike

from ... import _checks
from ..messages import counted, warn
from . import sigmf, sound
from .blocks import ToFloat, exact_float
from .running import Flowgraph, silence_gnu_radio

# By extension: the type of a value, and whether values come in I and Q pairs.
RAW_FORMATS = {
    "f32": ("<f4", False),
    "f64": ("<f8", False),
    "s16": ("<i2", False),
    "cf32": ("<f4", True),
    "cfile": ("<f4", True),
    "fc32": ("<f4", True),
    "cs16": ("<i2", True),
    "cs8": ("i1", True),
    "cu8": ("u1", True),
}
# gqrx_DATE_TIME_FREQUENCY_RATE_fc.raw
GQRX_NAME = re.compile(
    r"gqrx_\d{8}_\d{6}_\d+_([1-9]\d*)_fc\.(?:raw|cf32|cfile|fc32)", re.IGNORECASE
)
ARCHIVE_SIGNATURES = (
    b"PK\3\4",
    b"\x1f\x8b\x08",
    b"BZh91AY",
    b"\xfd7zXZ",
    b"7z\xbc\xaf",
    b"\x28\xb5\x2f\xfd",
)


class Layout(NamedTuple):
    is_complex: bool
    channels: int
    rate: float
    length: int

    @property
    def width(self) -> int:
        """Real values in one sample of every channel."""
        return self.channels * (1 + self.is_complex)

    def describe_channels(self) -> str:
        return counted(self.channels, "IQ channel" if self.is_complex else "real channel")

    def __str__(self) -> str:
        return (
            f"{self.describe_channels()}, {self.rate:.10g} S/s, "
            f"{counted(self.length, 'sample')} ({self.length / self.rate:.4g} s)"
        )


@dataclass(frozen=True)
class Recording:
    path: Path  # Of the samples.
    container: str  # "sound", "raw" or "sigmf".
    type_name: str
    layout: Layout
    dtype: "np.dtype[Any] | None" = None  # Of the values, except in a sound file.
    own_rate: float = 0  # What the file itself says, if anything.

    def __str__(self) -> str:
        return f"{self.type_name}, {self.layout}"

    @property
    def files(self) -> tuple[Path, ...]:
        return sigmf.both_files(self.path) if self.container == "sigmf" else (self.path,)

    @property
    def exact_type(self) -> "np.dtype[Any]":
        """The float type that holds all that the source gives."""
        return exact_float(np.float32 if self.dtype is None else self.dtype)

    def add_source(self, flowgraph: Flowgraph, float_type: DTypeLike = np.float32) -> Any:
        """Returns a block that gives the samples as rows of float32, or of exact_type."""
        width = self.layout.width
        if self.dtype is None:
            source, rows = (
                sound.open_source(self.path),
                blocks.streams_to_vector(gr.sizeof_float, width),
            )
            for channel in range(width):
                flowgraph.connect((source, channel), (rows, channel))
            return flowgraph.chain(rows, blocks.head(gr.sizeof_float * width, self.layout.length))
        item_size, name = self.dtype.itemsize * width, os.fsencode(self.path)
        source = blocks.file_source(item_size, name, False, 0, self.layout.length)
        if self.dtype == float_type:
            return source
        return flowgraph.chain(source, ToFloat(self.dtype, width, float_type))


def open_recording(
    path: Path,
    raw_format: str | None = None,
    channels: int | None = None,
    rate: float | None = None,
    iq: bool = False,
    fallback: str | None = None,
) -> Recording:
    """`rate` overrides the file's. `fallback` is the raw format for a name that says nothing."""
    silence_gnu_radio()
    if channels is not None:
        _checks.integer("--channels", channels, 1, 65536)
    found = _identify(path, raw_format, channels, fallback)
    layout = found.layout
    if channels not in (None, layout.channels):
        raise ValueError(f"{path} has {layout.describe_channels()}, but --channels is {channels}")
    if iq and not layout.is_complex:
        if layout.channels != 2:
            hint = ". Give --channels 2" if found.container == "raw" else ""
            raise ValueError(
                f"--iq needs two channels, and {path} has {layout.describe_channels()}{hint}"
            )
        layout = layout._replace(is_complex=True, channels=1)
    if not layout.length:
        raise ValueError(f"{path} holds no samples")
    if not (rate or layout.rate):
        raise ValueError(f"{path} does not say its sample rate, so give --dt or --sample-rate")
    if rate and layout.rate and abs(rate / layout.rate - 1) > 1e-9:
        warn(f"{path} says {layout.rate:.10g} S/s, but {rate:.10g} was given, and is used")
    return replace(found, layout=layout._replace(rate=rate or layout.rate), own_rate=layout.rate)


def _identify(
    path: Path, raw_format: str | None, channels: int | None, fallback: str | None
) -> Recording:
    """With a rate of 0 where the file does not say."""
    suffix = path.suffix.lower()
    if suffix in sigmf.SUFFIXES:
        data, meta = sigmf.both_files(path)
        if meta.exists() and raw_format:
            raise ValueError(f"{meta} gives the type, so leave --format out")
        if not raw_format or path == meta:
            return _sigmf_recording(data, meta)

    head = _read_head(path)
    if name := sound.signature(head):
        if raw_format:
            raise ValueError(f"{path} is {name} sound, not raw {raw_format}, so leave --format out")
        return _sound_recording(path, name)
    gqrx = GQRX_NAME.fullmatch(path.name)
    raw_format = raw_format or (
        "cf32" if gqrx else suffix[1:] if suffix[1:] in RAW_FORMATS else None
    )
    _refuse_other_files(path, head, raw_format)
    if not raw_format:
        if sound.is_other_sound(path, head):
            return _sound_recording(path, "sound")
        if suffix in sound.SUFFIXES:
            raise sound.unreadable(path)
    if not (raw_format := raw_format or fallback):
        raise ValueError(
            f"the name {path.name} does not say what the samples are, so give --format: "
            + ", ".join(RAW_FORMATS)
        )
    dtype, is_complex = RAW_FORMATS[raw_format]
    layout = Layout(is_complex, channels or 1, float(gqrx[1]) if gqrx else 0, 0)
    size = path.stat().st_size
    length, spare = divmod(size, layout.width * np.dtype(dtype).itemsize)
    if spare:
        raise ValueError(
            f"{path} has {size} bytes, which is no whole number of {raw_format} samples in "
            f"{layout.describe_channels()}. Check the format and the channels. If the capture was "
            f"cut off, trim it with truncate -s {size - spare}"
        )
    return Recording(
        path, "raw", f"raw {raw_format}", layout._replace(length=length), np.dtype(dtype)
    )


def _sound_recording(path: Path, name: str) -> Recording:
    source = sound.open_source(path)
    layout = Layout(False, source.channels(), source.sample_rate(), sound.count_samples(path))
    if problem := sound.disagreement(path, layout.length):
        warn(f"{path} {problem}")
    bits = source.bits_per_sample()
    return Recording(path, "sound", f"{bits}-bit {name}" if bits else name, layout)


def _sigmf_recording(data: Path, meta: Path) -> Recording:
    if not meta.exists() and data.exists():
        raise ValueError(f"{data} has no {meta.name} beside it. Fetch that, or give --format")
    found = sigmf.read(meta)
    _read_head(data)
    layout = Layout(found.datatype[0] == "c", found.channels, found.rate or 0, 0)
    length, spare = divmod(data.stat().st_size, layout.width * found.dtype.itemsize)
    if length < found.least_length:
        warn(f"{data} is cut short: it has {length} of at least {found.least_length} samples")
    elif spare:
        warn(f"{data} ends with {spare} bytes that make no whole {found.datatype} sample")
    return Recording(
        data, "sigmf", f"SigMF {found.datatype}", layout._replace(length=length), found.dtype
    )


def _read_head(path: Path) -> bytes:
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is not a regular file")
    with path.open("rb") as file:
        head = file.read(4096)
    if not head:
        raise ValueError(f"{path} is empty")
    return head


def _refuse_other_files(path: Path, head: bytes, raw_format: str | None) -> None:
    """Any bytes would pass for samples, so what is plainly something else is refused."""
    next_step = (
        "and give the array to lyonsdiff.differentiate, or save its doubles with tofile('NAME.f64')"
    )
    if head.startswith(b"\x93NUMPY"):
        raise ValueError(f"{path} is a NumPy file. Read it with numpy.load, {next_step}")
    if head.startswith(ARCHIVE_SIGNATURES) or head[257:262] == b"ustar":
        raise ValueError(
            f"{path} is an archive, or is compressed. Unpack it, and give the file inside"
        )
    has_integers = raw_format is not None and np.dtype(RAW_FORMATS[raw_format][0]).kind != "f"
    if _is_text(head, numbers_only=has_integers):
        raise ValueError(f"{path} holds text. Read it with numpy.loadtxt, {next_step}")


def _is_text(head: bytes, numbers_only: bool) -> bool:
    """The bytes of a quiet integer signal can all be printable, but they spell no numbers."""
    encoding = "utf-16" if head.startswith((b"\xff\xfe", b"\xfe\xff")) else "latin-1"
    text = head.decode(encoding, "replace")
    if re.fullmatch(r"[\d.eE+-]+[,; \t][\d.eE+,; \t-]+", text):  # One row of numbers.
        return True
    usual = r"[\d.eE+:,; \t\r\n-]" if numbers_only else r"[ -~\t\r\n]"
    has_lines = re.search(r"[\d.]{2}[\r\n]" if numbers_only else r"[\r\n]", text)
    return bool(has_lines) and len(re.findall(usual, text)) >= 0.9 * len(text)
