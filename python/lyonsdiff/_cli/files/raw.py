# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads and decodes raw samples, from a raw file or from the data part of another one."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from ..._types import Array
from ..messages import counted, warn
from ..streams import read_input
from .recording import CHUNK_VALUES, PIPE, Chunks, Layout, Recording

Spans = Callable[[], Iterable[tuple[int, int]]]  # Where in a file the samples start and end.


class Encoding:
    def __init__(
        self, name: str, byte_order: str = "<", is_wav: bool = False, spare_bits: int = 0
    ) -> None:
        """`name` is such as "cs16" or "s24". The top `spare_bits` of each value are unused."""
        self.is_complex = name[0] == "c"
        self.kind = name.removeprefix("c")[0].replace("s", "i")  # NumPy's letter: f, i or u.
        self.size = int(name.lstrip("cfsiu")) // 8  # Bytes in one real value.
        self._byte_order, self._spare_bits = byte_order, spare_bits
        # The zero of unsigned bytes is 127.5 for a radio, but 128 in a WAV file.
        self._zero = 2 ** (8 * self.size - 1) - (0 if is_wav else 0.5)

    def _decoded(self, data: bytes) -> Array:
        """Returns float32 with a full scale of 1, or doubles where float32 would round."""
        if self.size == 3:  # NumPy has no such type, so each gets a low byte of 0.
            padding = (0, 0), ((1, 0) if self._byte_order == "<" else (0, 1))
            wide = np.pad(np.frombuffer(data, np.uint8).reshape(-1, 3), padding)
            return wide.view(f"{self._byte_order}i4").astype(np.float32) / 2**31
        stored = np.frombuffer(data, f"{self._byte_order}{self.kind}{self.size}")
        if self._spare_bits:
            stored = stored << self._spare_bits
        values = stored.astype(np.promote_types(stored.dtype, np.float32), copy=False)
        if self.kind == "u":
            values -= self._zero
        if self.kind != "f":
            values *= 2.0 ** (1 - 8 * self.size)
        return values

    def _rows(self, path: Path, spans: Spans, width: int, head: bytes) -> Chunks:
        row_size, spare = width * self.size, b""
        for piece in chain([head], _pieces(path, spans, CHUNK_VALUES * self.size)):
            data = spare + piece
            whole = len(data) - len(data) % row_size
            spare = data[whole:]
            if whole:
                yield self._decoded(data[:whole]).reshape(-1, width)
        if spare:
            warn(
                f"{path} ends with {counted(len(spare), 'byte')} of a sample, left out. "
                "Unless the capture was cut off, check the format and the channels"
            )

    def recording(
        self,
        files: tuple[Path, ...],
        container: str,
        label: str,
        layout: Layout,
        spans: Spans,
        head: bytes = b"",
    ) -> Recording:
        """A Recording of the samples in these spans of the last of the files.

        The spans give the length, unless the layout has one. `head` is what has been read from a
        pipe already.
        """
        if layout.length is None and files[-1] != PIPE:
            size = sum(end - start for start, end in spans())
            layout = layout._replace(length=size // (layout.width * self.size))
        read = partial(self._rows, files[-1], spans, layout.width, head)
        full_scale = 0 if self.kind == "f" else 2 ** (8 * self.size - self._spare_bits - 1)
        return Recording(files, container, label, layout, read, full_scale)


def _pieces(path: Path, spans: Spans, size: int) -> Iterator[bytes]:
    """The spans' bytes, `size` at a time. A pipe gives whatever has arrived."""
    if path == PIPE:
        yield from iter(partial(read_input, size), b"")
        return
    parts, gathered = [], 0
    with path.open("rb") as file:
        for start, end in spans():
            file.seek(start)
            while part := file.read(min(size - gathered, end - file.tell())):
                parts.append(part)
                gathered += len(part)
                if gathered == size:
                    yield b"".join(parts)
                    parts, gathered = [], 0
    yield b"".join(parts)
