# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a result. The format follows from the name, and the file appears whole or not at all."""

import contextlib
import errno
import math
import os
import secrets
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ... import _checks
from ..._types import Array
from ..messages import note, on_a_pipe, warn
from . import beside, names, sigmf, sound, wav
from .chunks import survey, with_progress
from .recording import PIPE, Chunks, Layout, Recording

CONTAINER_NAMES = {"raw": "raw float32", "sound": "float WAV", "sigmf": "SigMF float32"}
NO_ROOM = errno.EFBIG, errno.ENOSPC, errno.EDQUOT  # A failed write names no file.
TO_FIT = "The gr_lyonsdiff command can scale it to fit, with --scale peak"


class Output:
    def __init__(
        self, path: Path, source: Recording, layout: Layout, fallback: str = "", centre: float = 0
    ) -> None:
        """A result with this layout, made from `source`.

        `fallback` is the container to use if the extension is unknown. `centre` is the frequency in
        the source, in Hz, that became the result's 0 Hz. Only SigMF records it.
        """
        self.path, self.source, self.layout, self._centre = path, source, layout, centre
        self.container = _container(path, layout, fallback)
        if self.container == "sound" and (problem := wav.why_not_wav(layout)):
            advice = f"Name a .sigmf-data or {_raw_suffix(layout)} file"
            raise ValueError(f"{path} cannot be a WAV file: {problem}. {advice}")
        if path == PIPE and sys.stdout.isatty():
            raise ValueError("-o - writes raw floats, so send it to a pipe or a file")
        self._files = self._needed_files()
        self.name = str(path)
        if self.container == "raw" and self._files[1:]:
            self.name += f" (and {self._files[1].name}, since its name would mislead)"

    def __str__(self) -> str:
        return f"{self.name}: {CONTAINER_NAMES[self.container]}, {self.layout}"

    def write(self, results: Callable[[], Chunks], scale: float | str = 1.0) -> float:
        """Writes the chunks times `scale`, and returns the scale. "peak" takes an extra pass."""
        if scale == "peak":
            self.source.need_two_passes("--scale peak")
            chunks = with_progress("Finding the peak", results(), self.layout.length)
            peak = max((survey(rows)[0] for rows in chunks), default=0)
            # Just under, so that rounding cannot take the peak past 1.
            scale = min((1 - 2**-22) / peak, 1e38) if peak else 1.0
        if not (factor := _checks.real("--scale", scale, -1e38, 1e38)):
            raise ValueError("--scale must not be 0")

        # Once glibc has freed a block this large, it keeps smaller ones for reuse. Otherwise each
        # chunk's arrays come from the kernel anew, which costs a tenth of the time.
        np.empty(2**24, np.uint8)
        length, peak, not_finite = 0, 0.0, 0
        chunks = with_progress(f"Writing {self.path.name}", results(), self.layout.length)
        with self._opened() as write, contextlib.closing(chunks), np.errstate(all="ignore"):
            for rows in chunks:
                rows = np.ascontiguousarray(rows if factor == 1 else rows * factor, "<f4")
                write(rows)
                largest, bad = survey(rows)
                length, peak, not_finite = length + len(rows), max(peak, largest), not_finite + bad
            self.layout = self.layout._replace(length=length)

        if not_finite:
            warn(
                f"{not_finite} of the {length * self.layout.width} output values are NaN or "
                f"infinite. Is {self.source.path} really {self.source.type_name}?"
            )
        if self.container == "sound" and peak > 1:
            note(f"most programs clip a WAV file at 1, and its peak is {peak:.4g}. {TO_FIT}")
        return factor

    @contextlib.contextmanager
    def _opened(self) -> Iterator[Callable[[Array], object]]:
        if self.path == PIPE:
            yield _write_to_the_pipe
            return
        paths = self._files
        with replacing(paths, self.source.files) as (data, *meta), data.open("wb") as file:
            self._check_disk_space(file.fileno())
            planned = self.layout
            if self.container == "sound":
                file.write(wav.header(planned, 0))
            yield lambda rows: file.write(rows.data)
            if self.container == "sound":
                file.seek(0)
                file.write(wav.header(planned, self.layout.length or 0))
            if meta:
                sigmf.write(meta[0], self.layout, self.source, self._centre, paths[0])
        beside.clear_stale(paths[0], paths)

    def _needed_files(self) -> tuple[Path, ...]:
        """The samples' file, and a metadata file for SigMF or for a name that would mislead."""
        if self.container == "sigmf":
            return sigmf.both_files(self.path)
        (rate, doubt), named = names.rate_in(self.path), names.format_in(self.path)
        misleads = (
            doubt or (rate and not math.isclose(rate, self.layout.rate)) or (named and named.other)
        )
        if self.container != "raw" or not misleads:
            return (self.path,)
        return self.path, beside.new_sidecar(self.path)

    def _check_disk_space(self, descriptor: int) -> None:
        """Makes a job with too little disk space fail at once. macOS and Windows lack the call."""
        size = 4 * self.layout.width * (self.layout.length or 0)
        if hasattr(os, "posix_fallocate"):
            os.posix_fallocate(descriptor, 0, size + 4096)
            os.ftruncate(descriptor, 0)


def _write_to_the_pipe(rows: Array) -> None:
    with on_a_pipe():
        sys.stdout.buffer.write(rows.data)
        sys.stdout.flush()


def default_name(source: Recording, tag: str, layout: Layout) -> Path:
    """NAME_tag, with the extension of the source's container where that is possible."""
    suffix = _raw_suffix(layout)
    if source.container == "sigmf":
        suffix = sigmf.DATA_SUFFIX
    elif source.container == "sound" and not wav.why_not_wav(layout):
        suffix = ".wav"
    return Path(f"{'stdin' if source.path == PIPE else source.path.stem}_{tag}{suffix}")


def _raw_suffix(layout: Layout) -> str:
    return ".cf32" if layout.is_complex else ".f32"


def _container(path: Path, layout: Layout, fallback: str) -> str:
    """Returns "raw", "sound" or "sigmf". With a fallback, .f32 and .cf32 are interchangeable."""
    suffix = path.suffix.lower()
    named = names.FORMATS.get(suffix[1:])
    if path == PIPE or named in (("f32", "cf32") if fallback else (_raw_suffix(layout)[1:],)):
        return "raw"
    if suffix in (".wav", sigmf.DATA_SUFFIX, sigmf.META_SUFFIX):
        return "sound" if suffix == ".wav" else "sigmf"
    if fallback and not named and not sound.SUFFIX.fullmatch(suffix):
        return fallback
    raise ValueError(
        f"the result is {'complex' if layout.is_complex else 'real'} float32, so the name "
        f"{path.name} must end in {_raw_suffix(layout)}, .wav or .sigmf-data"
    )


@contextlib.contextmanager
def replacing(paths: Sequence[Path], inputs: Sequence[Path] = ()) -> Iterator[list[Path]]:
    """Yields scratch files, which replace `paths` if no error occurs. No path may be an input."""
    for path in paths:
        if path.exists() and any(_is_same_file(path, source) for source in inputs):
            raise ValueError(f"the output {path} is the input; name another with -o")
        if path.exists() and not path.is_file():
            raise ValueError(f"the output {path} is not a regular file")
        if not path.resolve().parent.is_dir():
            raise ValueError(f"the output's folder {path.parent} does not exist")
    # Not in a temporary folder: on Windows that is private, and so is a file moved out of it.
    targets = [path.resolve() for path in paths]
    scratches = [target.with_name(f"tmp{secrets.token_hex(8)}") for target in targets]
    try:
        yield scratches
        _ignore_interrupts()  # New samples must not stand beside old metadata.
        for scratch, target in zip(scratches, targets, strict=True):
            scratch.replace(target)
    except KeyboardInterrupt:
        raise KeyboardInterrupt("no file was written") from None
    except OSError as error:
        users_names = dict(zip(map(str, scratches), paths, strict=True))
        if str(error.filename) in users_names or error.errno in NO_ROOM:
            error.filename = users_names.get(str(error.filename), paths[0])
        raise
    finally:
        for scratch in filter(os.path.exists, scratches):
            scratch.unlink()


def _is_same_file(path: Path, source: Path) -> bool:
    if source == PIPE:  # Standard input may have been redirected from a file.
        return os.path.samestat(path.stat(), os.fstat(sys.stdin.fileno()))
    return source.exists() and path.samefile(source)


def _ignore_interrupts() -> None:
    """For the rest of the command. With SIG_IGN, Python prints an error for a pending signal."""
    if threading.current_thread() is threading.main_thread():
        for number in signal.valid_signals():
            if signal.getsignal(number) is signal.default_int_handler:
                signal.signal(number, lambda *_: None)
