# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds out what a file holds, from its content, its name and the flags."""

import re
import sys
from pathlib import Path

from ... import _checks
from ..messages import warn
from . import raw, sigmf, sound
from .recording import PIPE, Layout, Recording

ARCHIVE = re.compile(
    rb"PK\x03\x04|\x1f\x8b\x08|BZh91AY|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd|.{257}ustar", re.S
)
NUMBER_OR_TIME = re.compile(r"[-+]?\.?\d[\d.:/TZ-]*([eE][-+]?\d+)?")
FOR_ARRAYS = "and give the array to lyonsdiff.differentiate, or save it with tofile('NAME.f64')"


def open_recording(
    path: Path,
    raw_format: str | None = None,
    channels: int | None = None,
    rate: float | None = None,
    iq: bool = False,
    fallback: str | None = None,
) -> Recording:
    """`rate` overrides the file's. `fallback` is the raw format for a name that says nothing."""
    if channels is not None:
        _checks.integer("--channels", channels, 1, 65536)
    found = _identify(path, raw_format, channels or 1, fallback)
    layout = found.layout
    if channels not in (None, layout.channels):
        raise ValueError(f"{path} has {layout.describe_channels()}, but --channels is {channels}")
    if iq and not layout.is_complex:
        if layout.channels != 2:
            hint = ". Give --channels 2" if found.container == "raw" else ""
            raise ValueError(f"--iq needs two channels, not {layout.describe_channels()}{hint}")
        layout = layout._replace(is_complex=True, channels=1)
    if layout.length == 0:
        raise ValueError(f"{path} holds no samples")
    if not (rate or layout.rate):
        raise ValueError(f"{path} does not say its sample rate, so give --dt or --sample-rate")
    if rate and layout.rate and abs(rate / layout.rate - 1) > 1e-9:
        warn(f"{path} says {layout.rate:.10g} S/s, but {rate:.10g} was given, and is used")
    return found._replace(layout=layout._replace(rate=rate or layout.rate), own_rate=layout.rate)


def _identify(path: Path, raw_format: str | None, channels: int, fallback: str | None) -> Recording:
    if found := _as_sigmf(path, raw_format):
        return found
    head, named = _read_head(path), raw.format_in_name(path)
    if not head.startswith(sound.SIGNATURES):
        _refuse_other_files(path, head, raw_format or named)
    elif path == PIPE or raw_format:
        cure = "convert it with sox -t f32" if path == PIPE else "leave --format out"
        raise ValueError(f"{path} is a sound file, not raw samples, so {cure}")
    else:
        named = None  # Its content wins over its name.
    if not (raw_format or named or path == PIPE) and (found := sound.open_sound(path, head)):
        return found
    # The scripts have a fallback, and no --format: there, it is theirs and not the user's.
    if raw_format and named and not fallback and raw.FORMATS[raw_format] != raw.FORMATS[named]:
        warn(f"the name {path.name} says {raw.FORMATS[named]}, but --format {raw_format} is used")
    if not (raw_format := raw_format or named or fallback):
        known = ", ".join(dict.fromkeys(raw.FORMATS.values()))
        raise ValueError(
            f"{path.name} does not say what its samples are, so give --format: {known}"
        )
    encoding = raw.Encoding(raw.FORMATS[raw_format])
    layout = Layout(encoding.is_complex, channels, raw.rate_in_name(path))
    whole = [(0, 0 if path == PIPE else path.stat().st_size)]
    return encoding.recording((path,), "raw", f"raw {raw_format}", layout, lambda: whole)


def _as_sigmf(path: Path, raw_format: str | None) -> Recording | None:
    suffix = path.suffix.lower()
    if suffix in (".sigmf", ".sigmf-meta"):
        if raw_format:
            raise ValueError(f"{path} gives the type, so leave --format out, or give the data file")
        return sigmf.open_archive(path) if suffix == ".sigmf" else sigmf.open_pair(path)
    if suffix == ".sigmf-data":
        meta = sigmf.both_files(path)[1]
        if path.exists() and not meta.exists() and not raw_format:
            raise ValueError(f"{path} has no {meta.name} beside it. Fetch that, or give --format")
    elif path.is_file() and path != PIPE and (found := sigmf.metadata_of(path)):
        meta = found
    else:
        return None
    if raw_format and meta.exists():
        warn(f"--format {raw_format} is used, and {meta} is ignored")
    return None if raw_format else sigmf.open_pair(meta)


def _read_head(path: Path) -> bytes:
    if path == PIPE:
        head = sys.stdin.buffer.peek()[:4096]  # type: ignore[union-attr]
    elif path.exists() and not path.is_file():
        raise ValueError(f"{path} is not a regular file. For a pipe, give - and redirect it")
    else:
        with path.open("rb") as file:
            head = file.read(4096)
    if not head:
        raise ValueError(f"{'the input' if path == PIPE else path} is empty")
    return head


def _refuse_other_files(path: Path, head: bytes, raw_format: str | None) -> None:
    """Any bytes would pass for samples, so what is plainly something else is refused."""
    if head.startswith(b"\x93NUMPY"):
        raise ValueError(f"{path} is a NumPy file. Read it with numpy.load, {FOR_ARRAYS}")
    if ARCHIVE.match(head):
        raise ValueError(f"{path} is an archive, or compressed. Unpack it, and give what is inside")
    if _is_text(head, raw_format):
        raise ValueError(f"{path} holds text. Read it with numpy.loadtxt, {FOR_ARRAYS}")


def _is_text(head: bytes, raw_format: str | None) -> bool:
    """The bytes of a steady signal can all be printable, and can even spell numbers."""
    encoding = raw.Encoding(raw.FORMATS[raw_format or "f32"])
    top_bytes = head[encoding.size - 1 :: encoding.size]
    is_steady = top_bytes[2:] == top_bytes[:-2]  # I and Q may differ.
    # Fixed-width text can put a newline in every top byte. No real float signal is that small.
    if is_steady and len(top_bytes) > 4 and not (encoding.kind == "f" and top_bytes.isspace()):
        return False
    text = head.decode("utf-16" if head[:2] in (b"\xff\xfe", b"\xfe\xff") else "latin-1", "replace")
    if re.search(r"[\0-\x08\x0e-\x1f]", text):
        return False
    words = re.findall(r"[^\s,;\"]+", text.removeprefix("\xef\xbb\xbf"))
    numbers = sum(bool(NUMBER_OR_TIME.fullmatch(word)) for word in words)
    if numbers >= max(len(words) / 2, 2):
        return True
    return not raw_format and "\n" in text and len(re.findall(r"[\s!-~]", text)) > 0.9 * len(text)
