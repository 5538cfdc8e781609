# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that can lie beside a data file and describe it."""

import contextlib
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from ..messages import warn
from . import segments, sigmf
from .replacement import is_among
from .sigmf import Metadata


class Beside(NamedTuple):
    """What was found beside the data file NAME.EXT."""

    sidecar: Metadata | None = None  # NAME.EXT.sigmf-meta, which we write for a raw result.
    sigmf: Metadata | None = None  # NAME.sigmf-meta, if NAME.EXT is its dataset.
    headers: Path | None = None  # NAME.EXT.hdr, from File Meta Sink.

    @property
    def metadata(self) -> list[Metadata]:
        return [found for found in (self.sidecar, self.sigmf) if found]

    @property
    def paths(self) -> list[Path]:
        return [found.path for found in self.metadata] + ([self.headers] if self.headers else [])


def look_beside(data: Path) -> Beside:
    if data.suffix.lower() == sigmf.DATA_SUFFIX:
        meta = sigmf.both_files(data)[1]
        return Beside(sigmf=Metadata(meta) if meta.exists() else None, headers=_headers(data))
    return Beside(_sidecar(data), _naming_it_as_dataset(data), _headers(data))


def new_sidecar(data: Path) -> Path:
    """The path of a raw result's metadata, unless that would replace another program's."""
    meta = _sidecar_path(data)
    if _has_its_own_data(meta) or (meta.exists() and not Metadata(meta).is_our_own()):
        raise ValueError(f"the output needs {meta}, which is not ours; name another with -o")
    return meta


def clear_stale(data: Path, new_files: Collection[Path], inputs: Collection[Path]) -> None:
    """`data` was replaced. Removes our own description of the old one, and warns of any other."""
    found = look_beside(data)
    stale = {meta.path: meta.is_our_own() for meta in found.metadata if meta.path not in new_files}
    if found.headers:
        stale[found.headers] = False
    for path, is_ours in stale.items():
        if is_ours and not is_among(path, inputs):
            path.unlink()
        else:
            warn(f"{path} describes the file that was replaced, so correct it or remove it")


def _sidecar_path(data: Path) -> Path:
    """It keeps the data's extension, to differ from a SigMF recording's metadata."""
    return Path(f"{data}{sigmf.META_SUFFIX}")


def _has_its_own_data(meta: Path) -> bool:
    return sigmf.both_files(meta)[0].exists()


def _sidecar(data: Path) -> Metadata | None:
    meta = _sidecar_path(data)
    is_sidecar = data.suffix and meta.is_file() and not _has_its_own_data(meta)
    return Metadata(meta) if is_sidecar else None


def _naming_it_as_dataset(data: Path) -> Metadata | None:
    meta = Metadata(data.parent / f"{data.stem}{sigmf.META_SUFFIX}")
    with contextlib.suppress(OSError, ValueError):
        if meta.dataset() == data:
            return meta
    return None


def _headers(data: Path) -> Path | None:
    """Other programs use .hdr too, so it must start as a header does, if perhaps a cut one."""
    headers = Path(f"{data}{segments.SUFFIX}")
    if not headers.is_file():
        return None
    with headers.open("rb") as file:
        head = file.read(segments.HEADER_BYTES)
    is_ours = segments.starts_with_header(head) or segments.FIRST_BYTES.startswith(head[:4])
    return headers if is_ours else None
