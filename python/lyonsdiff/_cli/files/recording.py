# SPDX-License-Identifier: GPL-3.0-or-later
"""What every reader returns."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..._types import Array
from ..messages import counted

PIPE = Path("-")
CHUNK_VALUES, MAX_CHANNELS = 2**20, 65536
# Arrays of floats with a full scale of 1. A row is one sample of every channel, I before Q.
Chunks = Iterator[Array]


class Layout(NamedTuple):
    """The shape and the sample rate of a recording or a result."""

    is_complex: bool
    channels: int
    rate: float  # 0 where the file does not say.
    length: int | None = None  # None where only reading it all will tell.
    decimation: int = 1  # Relative to the recording that was read.

    @property
    def width(self) -> int:
        """Real values in one sample of every channel."""
        return 2 * self.channels if self.is_complex else self.channels

    def decimated(self, by: int) -> "Layout":
        length = None if self.length is None else math.ceil(self.length / by)
        return self._replace(rate=self.rate / by, length=length, decimation=self.decimation * by)

    def describe_channels(self) -> str:
        return counted(self.channels, "IQ channel" if self.is_complex else "real channel")

    def __str__(self) -> str:
        text = f"{self.describe_channels()}, {self.rate:.10g} S/s"
        if self.length is not None:
            text += f", {counted(self.length, 'sample')} ({self.length / self.rate:.4g} s)"
        return text


class Recording(NamedTuple):
    files: tuple[Path, ...]  # No output may replace one. The first names the default output.
    container: str  # "sound", "raw" or "sigmf".
    type_name: str
    layout: Layout
    read: Callable[[], Chunks]  # From the start, except on a pipe.
    full_scale: int = 0  # The integer that is read as 1, or 0 for float samples.
    own_rate: float = 0  # The rate that the file states, even if a flag overrides it.
    sigmf: dict[str, Any] | None = None

    @property
    def path(self) -> Path:
        return self.files[0]

    def need_two_passes(self, flag: str) -> None:
        if self.path == PIPE:
            raise ValueError(f"{flag} reads the input twice, so it needs a file, not a pipe")
