# SPDX-License-Identifier: GPL-3.0-or-later
"""Sound files, through soundfile and libsndfile."""

import os
import re
import struct
from pathlib import Path
from typing import Any

import numpy as np

from ..._optional import load
from ..messages import warn
from . import wav
from .recording import CHUNK_VALUES, Chunks, Layout, Recording

WAV_SIGNATURES = (b"RIFF", b"RIFX", b"RF64")
# First bytes that no raw file has by chance.
SIGNATURES: tuple[bytes, ...] = (*WAV_SIGNATURES, b"riff", b"FORM", b".snd", b"dns.", b"caff")
SIGNATURES += (b"fLaC", b"OggS", b"ID3", b"NIST_1A", b"Creative Voice")
SUFFIX = re.compile(r"\.(wav|rf64|w64|aif[fc]?|au|snd|caf|flac|ogg|opus|mp3)", re.I)
UNKNOWN_LENGTH = 2**63 - 1


def open_sound(path: Path, head: bytes) -> Recording | None:
    """Returns None if it is not a sound file."""
    is_wav = head.startswith(WAV_SIGNATURES) and head[8:12] == b"WAVE"
    if is_wav and (unusual := wav.open_unusual(path)):
        return unusual
    # Any raw file may start like an MP3 frame or an MPC sample, so those need the right name too.
    if head.startswith((b"\xff", b"\1\4")) and not SUFFIX.fullmatch(path.suffix):
        return None
    try:
        file = _opened(path)
    except (RuntimeError, ImportError) as error:
        if not head.startswith(SIGNATURES) and not SUFFIX.fullmatch(path.suffix):
            return None
        refusal = f"{path} is not a readable WAV or other sound file. Try ffmpeg on it"
        raise (error if isinstance(error, ImportError) else ValueError(refusal)) from None
    with file:
        if not is_wav:
            _pass_on_warnings(path, head, file.extra_info)
        length = None if file.frames == UNKNOWN_LENGTH else file.frames
        layout = Layout(False, file.channels, file.samplerate, length)
        bits = re.search(r"PCM_\D?(\d+)", file.subtype)
        name = f"{bits[1]}-bit {file.format}" if bits else f"{file.subtype.title()} {file.format}"
    full_scale = 2 ** (int(bits[1]) - 1) if bits else 0
    return Recording((path,), "sound", name, layout, lambda: _read(path, layout), full_scale)


def _opened(path: Path) -> Any:
    # Given a name, libsndfile would guess an encoding from it.
    file = load("soundfile").SoundFile(os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0)))
    # Otherwise soundfile seeks after each read, which fails in a FLAC file that states no length.
    file.seekable = lambda: False
    return file


def _read(path: Path, layout: Layout) -> Chunks:
    count, is_damaged = 0, False
    with _opened(path) as file:
        shape = CHUNK_VALUES // layout.channels, layout.channels
        dtype = float if file.subtype in ("PCM_32", "DOUBLE") else np.float32
        while not is_damaged:
            # A read that fails does not say how far it got, but the NaNs that are left do.
            rows = np.full(shape, np.nan, dtype)
            try:
                rows = file.read(len(rows), out=rows)
            except RuntimeError:
                rows, is_damaged = rows[~np.isnan(rows[:, -1])], True
            if not len(rows):
                break
            count += len(rows)
            yield rows
        if re.search("(without|lacks) an end-of-stream", file.extra_info, re.I):
            warn(f"{path} is cut short: its last Ogg page is missing")
    if layout.length:  # An error after the last stated sample comes from a tag, and is harmless.
        is_damaged = count < layout.length
    if is_damaged:
        of_all = f" of {layout.length}" if layout.length else ""
        warn(f"{path} is cut short or damaged: it gave {count}{of_all} samples, maybe with gaps")


def _pass_on_warnings(path: Path, head: bytes, log: str) -> None:
    """libsndfile logs most wrong sizes, as "FORM : 100 (should be 90)"."""
    sizes = re.findall(r"(?:FORM|SSND|riff|data) : (\d+) \(should be (\d+)\)", log)
    if head.startswith((b".snd", b"dns.")):  # It does not for AU, so add its offset and data size.
        stated = sum(struct.unpack_from(">II" if head[0] == ord(".") else "<II", head, 4))
        sizes = [(stated, path.stat().st_size)]
    if sizes and abs(int(sizes[0][0]) - int(sizes[0][1])) > 8:  # More than padding.
        wav.warn_of_a_wrong_size(path, int(sizes[0][0]), int(sizes[0][1]), "may be left out")
