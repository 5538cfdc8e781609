# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a result's samples, in the format that its name asks for."""

import contextlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ... import _checks
from ..messages import note, warn
from ..streams import write_output
from . import beside, output_names, replacement, sigmf, wav
from .chunks import survey, with_progress
from .recording import PIPE, Chunks, Layout, Recording

CONTAINER_NAMES = {"raw": "raw float32", "sound": "float WAV", "sigmf": "SigMF float32"}
TO_FIT = "The gr_lyonsdiff command can scale it to fit, with --scale peak"


class Written(NamedTuple):
    """A finished result."""

    name: str
    container: str
    layout: Layout  # With the length that was really written.
    scale: float  # What the samples were multiplied by.

    def __str__(self) -> str:
        return f"{self.name}: {CONTAINER_NAMES[self.container]}, {self.layout}"


class Tally(NamedTuple):
    length: int  # In samples.
    peak: float  # The largest finite magnitude.
    not_finite: int  # The count of values that are NaN or infinite.


class Output:
    def __init__(
        self, path: Path, source: Recording, layout: Layout, fallback: str = "", centre: float = 0
    ) -> None:
        """A result with this layout, made from `source`. Raises if it must not go to `path`.

        `fallback` is the container to use if the extension is unknown. `centre` is the frequency in
        the source, in Hz, that became the result's 0 Hz. Only SigMF records it.
        """
        self._path, self._source, self._planned, self._centre = path, source, layout, centre
        self._container = output_names.container_for(path, layout, fallback)
        if path == PIPE and sys.stdout.isatty():
            raise ValueError("-o - writes raw floats, so send it to a pipe or a file")
        self._files = output_names.files_for(path, self._container, layout.rate)
        replacement.refuse_inputs(self._files, source.files)

    @np.errstate(all="ignore")  # NaN and infinity are data here, and get one warning at the end.
    def write(self, results: Callable[[], Chunks], scale: float | str = 1.0) -> Written:
        """Writes the chunks times `scale`. A scale of "peak" takes an extra pass."""
        if scale == "peak":
            scale = self._scale_for_a_peak_of_1(results)
        if not (factor := _checks.real("--scale", scale, -1e38, 1e38)):
            raise ValueError("--scale must not be 0")

        # Once glibc has freed a block this large, it keeps smaller ones for reuse. Otherwise each
        # chunk's arrays come from the kernel anew, which costs a tenth of the time.
        np.empty(2**24, np.uint8)
        chunks = with_progress(f"Writing {self._path.name}", results(), self._planned.length)
        with contextlib.closing(chunks):
            if self._path == PIPE:
                tally = _write_samples(chunks, factor, write_output)
            else:
                tally = self._write_files(chunks, factor)
        self._remark_on(tally)

        name = str(self._path)
        if self._container == "raw" and self._files[1:]:
            name += f" (and {self._files[1].name}, since its name would mislead)"
        return Written(name, self._container, self._planned._replace(length=tally.length), factor)

    def _scale_for_a_peak_of_1(self, results: Callable[[], Chunks]) -> float:
        self._source.need_two_passes("--scale peak")
        chunks = with_progress("Finding the peak", results(), self._planned.length)
        peak = max((survey(rows)[0] for rows in chunks), default=0)
        # Just under, so that rounding cannot take the peak past 1.
        return min((1 - 2**-22) / peak, 1e38) if peak else 1.0

    def _write_files(self, chunks: Chunks, factor: float) -> Tally:
        planned, is_wav = self._planned, self._container == "sound"
        with replacement.replacing(self._files) as (data, *meta), data.open("wb") as file:
            replacement.check_room(file, 4 * planned.width * (planned.length or 0))
            if is_wav:
                file.write(wav.header(planned, 0))
            tally = _write_samples(chunks, factor, file.write)
            if is_wav:
                file.seek(0)
                file.write(wav.header(planned, tally.length))
            if meta:
                layout = planned._replace(length=tally.length)
                sigmf.write(meta[0], layout, self._source, self._centre, self._files[0])
        beside.clear_stale(self._files[0], self._files, self._source.files)
        return tally

    def _remark_on(self, tally: Tally) -> None:
        if tally.not_finite:
            warn(
                f"{tally.not_finite} of the {tally.length * self._planned.width} output values are "
                f"NaN or infinite. Is {self._source.path} really {self._source.type_name}?"
            )
        if self._container == "sound" and tally.peak > 1:
            note(f"most programs clip a WAV file at 1, and its peak is {tally.peak:.4g}. {TO_FIT}")


def _write_samples(chunks: Chunks, factor: float, write: Callable[[memoryview], object]) -> Tally:
    """Writes the chunks times `factor`, as little-endian float32."""
    length, peak, not_finite = 0, 0.0, 0
    for rows in chunks:
        rows = np.ascontiguousarray(rows if factor == 1 else rows * factor, "<f4")
        write(rows.data)
        largest, bad = survey(rows)
        length, peak, not_finite = length + len(rows), max(peak, largest), not_finite + bad
    return Tally(length, peak, not_finite)
