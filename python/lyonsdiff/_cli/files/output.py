# SPDX-License-Identifier: GPL-3.0-or-later
"""The one writer: the format follows the name, and the file appears whole or not at all."""

import contextlib
import os
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gnuradio import blocks, gr

from . import sigmf, sound
from .recording import RAW_FORMATS, Layout, Recording
from .running import Flowgraph

# The float32 extensions, by whether they say complex.
FLOAT_SUFFIXES = {False: (".f32",), True: (".cf32", ".cfile", ".fc32")}
WAV_MOST_BYTES = 2**32 - 2**16


@dataclass(frozen=True)
class Output:
    path: Path
    container: str  # "sound", "raw" or "sigmf".
    layout: Layout
    inputs: tuple[Path, ...]

    @classmethod
    def checked(
        cls, path: Path, source: Recording, layout: Layout, fallback: str | None = None
    ) -> "Output":
        """`fallback` is the container for a name that says nothing.

        With it, any float32 extension will do for raw samples.
        """
        suffix, raw_suffixes = path.suffix.lower(), FLOAT_SUFFIXES[layout.is_complex]
        says_something = suffix[1:] in RAW_FORMATS or suffix in sound.SUFFIXES
        if suffix in raw_suffixes or (fallback and suffix in FLOAT_SUFFIXES[not layout.is_complex]):
            container = "raw"
        elif suffix in (".wav", *sigmf.SUFFIXES):
            container = "sound" if suffix == ".wav" else "sigmf"
        elif fallback and not says_something:
            container = fallback
        else:
            raise ValueError(
                f"the result is {'complex' if layout.is_complex else 'real'} float32, so the name "
                f"{path.name} must end in {', '.join(raw_suffixes)}, .wav or .sigmf-data"
            )
        if container == "sound" and (problem := _why_not_wav(layout)):
            raise ValueError(
                f"{path} cannot be a WAV file: {problem}. "
                f"Name a .sigmf-data or {raw_suffixes[0]} file"
            )
        return cls(path, container, layout, source.files)

    def __str__(self) -> str:
        names = {"raw": "raw float32", "sound": "float WAV", "sigmf": "SigMF float32"}
        return f"{self.path}: {names[self.container]}, {self.layout}"

    @contextlib.contextmanager
    def sink(self, flowgraph: Flowgraph, rows: Any) -> Iterator[Any]:
        """Connects `rows` to a sink for the caller to run. The file takes its name afterward."""
        layout = self.layout
        size = gr.sizeof_float * layout.width * layout.length
        paths = sigmf.both_files(self.path) if self.container == "sigmf" else (self.path,)
        with replacing(paths, self.inputs) as (data, *meta):
            _try_out_room(data, size, self.path)
            if self.container == "sound":
                form = blocks.FORMAT_WAV if size < WAV_MOST_BYTES else blocks.FORMAT_RF64
                sink = blocks.wavfile_sink(
                    os.fsencode(data), layout.width, round(layout.rate), form, blocks.FORMAT_FLOAT
                )
                channels = flowgraph.chain(
                    rows, blocks.vector_to_streams(gr.sizeof_float, layout.width)
                )
                for channel in range(layout.width):
                    flowgraph.connect((channels, channel), (sink, channel))
            else:
                sink = flowgraph.chain(
                    rows, blocks.file_sink(gr.sizeof_float * layout.width, os.fsencode(data))
                )
            try:
                yield sink
            finally:
                sink.close()
            # A sink that fails to write tells no one.
            if sink.nitems_read(0) != layout.length or data.stat().st_size < size:
                raise OSError(f"could not write the whole of {self.path}")
            if meta:
                sigmf.write(meta[0], layout.is_complex, layout.channels, layout.rate)


def default_name(source: Recording, tag: str, layout: Layout) -> Path:
    """NAME_tag, in the source's kind of file."""
    suffix = FLOAT_SUFFIXES[layout.is_complex][0]
    if source.container == "sigmf":
        suffix = sigmf.SUFFIXES[0]
    elif source.container == "sound" and not _why_not_wav(layout):
        suffix = ".wav"
    return Path(f"{source.path.stem}_{tag}{suffix}")


def _why_not_wav(layout: Layout) -> str | None:
    if layout.width > sound.MAX_CHANNELS:
        return f"WAV takes at most {sound.MAX_CHANNELS} channels"
    if not 0.5 < layout.rate < 2**31 or abs(round(layout.rate) / layout.rate - 1) > 1e-9:
        return f"the rate is {layout.rate:.10g} S/s, and WAV needs a whole number below 2**31"
    return None


def _try_out_room(scratch: Path, size: int, path: Path) -> None:
    """So that a long job fails at once, not at its end."""
    if not hasattr(os, "posix_fallocate"):  # macOS and Windows.
        return
    try:
        with scratch.open("wb") as trial:
            os.posix_fallocate(trial.fileno(), 0, size + 4096)
    except OSError as error:
        raise ValueError(f"cannot write {size} bytes to {path}: {error.strerror}") from None
    scratch.unlink()


@contextlib.contextmanager
def replacing(paths: Sequence[Path], inputs: Sequence[Path] = ()) -> Iterator[list[Path]]:
    """Scratch files, which become the paths if all goes well."""
    for path in paths:
        if path.exists() and any(path.samefile(source) for source in inputs):
            raise ValueError(f"the output {path} is the input; name another with -o")
        if path.exists() and not path.is_file():
            raise ValueError(f"the output {path} is not a regular file")
        if not path.resolve().parent.is_dir():
            raise ValueError(f"the output's folder {path.parent} does not exist")
    with contextlib.ExitStack() as folders:
        targets = [path.resolve() for path in paths]
        scratches = [
            Path(folders.enter_context(tempfile.TemporaryDirectory(dir=target.parent)), "partial")
            for target in targets
        ]
        yield scratches
        for scratch, target in zip(scratches, targets, strict=True):
            scratch.replace(target)
