# SPDX-License-Identifier: GPL-3.0-or-later
"""Works on a stream of chunks: filters it in pieces, and shows progress."""

import sys
import time
from collections.abc import Callable, Generator

import numpy as np

from ..._types import Array
from .recording import PIPE, Chunks, Recording

PROGRESS_SECONDS = 0.25
# The new input in each piece, in multiples of the filter's reach. Each piece recomputes the
# overlap, so a file gets long ones, for speed. A pipe gets short ones, for low latency.
FILE_PIECE, PIPE_PIECE = 6, 1 / 4


def piecewise(
    source: Recording,
    chunks: Chunks,
    filtered: Callable[[Array, str], Array],
    reach: int,
    decimation: int = 1,
    shortest: int = 1,
) -> Chunks:
    """Yields what `filtered` would give for all the chunks joined, without joining them all.

    This is the overlap-save method: each piece starts with the end of the piece before, and only
    the outputs that have all their inputs are kept.

    Args:
        filtered: takes the samples and differentiate()'s `edges`, and returns the outputs.
        reach: output m may depend on the inputs up to this far from input m * decimation. Near an
            end, it may depend on the first or last 2 * reach + 1 inputs.
        shortest: the fewest samples that the recording must have.
    """
    min_new = max(int(reach * (PIPE_PIECE if source.path == PIPE else FILE_PIECE)), 1)
    piece: list[Array] = []
    length = 0  # Inputs in the piece.
    overlap = 0  # Those of them that the last piece had too.
    yielded = 0  # Outputs at the start of the piece that the last piece has yielded.
    for chunk in chunks:
        piece.append(chunk)
        length += len(chunk)
        ready = (length - 1 - reach) // decimation + 1  # Outputs whose inputs have all arrived.
        if length >= max(overlap + min_new, 2 * reach + 1) and ready > yielded:
            x = np.concatenate(piece)
            # Only the first piece's start is a real end. The others get the fastest `edges`.
            yield filtered(x, "difference" if yielded else "auto")[yielded:ready]
            # Keep 2 * reach + 1 inputs or more, and start on an input that has an output.
            dropped = (length - 1 - 2 * reach) // decimation
            piece, yielded = [x[dropped * decimation :]], ready - dropped
            overlap = length = len(piece[0])
    if length < shortest:
        raise ValueError(f"{source.path} is too short: this needs at least {shortest} samples")
    yield filtered(np.concatenate(piece), "auto")[yielded:]


def with_progress(task: str, chunks: Chunks, total: int | None) -> Generator[Array, None, None]:
    """Passes the chunks on. On a terminal, it shows how many of `total` samples have gone by."""
    done, line, shown_at = 0, "", time.monotonic()
    try:
        for chunk in chunks:
            yield chunk
            done += len(chunk)
            if time.monotonic() - shown_at > PROGRESS_SECONDS and sys.stderr.isatty():
                line = f"{task}: " + (f"{done / total:.0%}" if total else f"{done:,} samples")
                print(f"\r{line}", end="", file=sys.stderr, flush=True)
                shown_at = time.monotonic()
    finally:
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)


def survey(rows: Array) -> tuple[float, int]:
    """The largest finite magnitude, and how many values are not finite."""
    peak = max(rows.max(initial=0), -rows.min(initial=0))
    if np.isfinite(peak):
        return float(peak), 0
    finite = rows[np.isfinite(rows)]
    return survey(finite)[0], rows.size - finite.size
