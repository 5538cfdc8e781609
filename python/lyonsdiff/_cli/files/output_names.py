# SPDX-License-Identifier: GPL-3.0-or-later
"""A result's default name, and the format and the files that a name stands for."""

import math
import os
from pathlib import Path

from . import beside, names, sigmf, sound, wav
from .recording import PIPE, Layout, Recording


def default_name(source: Recording, tag: str, layout: Layout) -> Path:
    """NAME_tag, with the extension of the source's container where that is possible."""
    suffix = _raw_suffix(layout)
    if source.container == "sigmf":
        suffix = sigmf.DATA_SUFFIX
    elif source.container == "sound" and not wav.why_not_wav(layout):
        suffix = ".wav"
    return Path(f"{'stdin' if source.path == PIPE else source.path.stem}_{tag}{suffix}")


def container_for(path: Path, layout: Layout, fallback: str) -> str:
    """Returns "raw", "sound" or "sigmf". With a fallback, .f32 and .cf32 are interchangeable."""
    suffix = path.suffix.lower()
    named = names.FORMATS.get(suffix[1:])
    if path == PIPE or named in (("f32", "cf32") if fallback else (_raw_suffix(layout)[1:],)):
        return "raw"
    if suffix in (sigmf.DATA_SUFFIX, sigmf.META_SUFFIX):
        return "sigmf"
    if suffix == ".wav":
        container = "sound"
    elif fallback and not named and not sound.SUFFIX.fullmatch(suffix):
        container = fallback
    else:
        raise ValueError(
            f"the result is {'complex' if layout.is_complex else 'real'} float32, so the name "
            f"{path.name} must end in {_raw_suffix(layout)}, .wav or .sigmf-data"
        )
    if container == "sound" and (problem := wav.why_not_wav(layout)):
        advice = f"Name a .sigmf-data or {_raw_suffix(layout)} file"
        raise ValueError(f"{path} cannot be a WAV file: {problem}. {advice}")
    return container


def files_for(path: Path, container: str, rate: float) -> tuple[Path, ...]:
    """The samples' file, and a metadata file for SigMF or for a name that would mislead."""
    # `missing/../a` is written as `a`, so that is where we must look for files beside it.
    if not path.parent.is_dir() and (folder := Path(os.path.realpath(path.parent))).is_dir():
        path = folder / path.name
    if container == "sigmf":
        return sigmf.both_files(path)
    if container == "raw" and _would_mislead(path, rate):
        return path, beside.new_sidecar(path)
    return (path,)


def _would_mislead(path: Path, rate: float) -> bool:
    """Whether a raw file of this name would be read at another rate, or with a doubt."""
    (named_rate, doubt), named_type = names.rate_in(path), names.format_in(path)
    has_wrong_rate = named_rate and not math.isclose(named_rate, rate)
    return bool(doubt or has_wrong_rate or (named_type and named_type.other))


def _raw_suffix(layout: Layout) -> str:
    return ".cf32" if layout.is_complex else ".f32"
