# SPDX-License-Identifier: GPL-3.0-or-later
"""Functions from chunks to chunks."""

import sys
import time
from collections.abc import Callable, Generator

import numpy as np

from ..._types import Array
from .recording import PIPE, Chunks, Recording

PROGRESS_SECONDS = 0.25


def piecewise(
    source: Recording,
    chunks: Chunks,
    whole: Callable[[Array, str], Array],
    reach: int,
    decimation: int = 1,
    shortest: int = 1,
) -> Chunks:
    """What `whole` would give for all the chunks joined, found from overlapping pieces.

    Its output m may depend on the inputs within `reach` of m * decimation, and near an end, on the
    2 * reach + 1 inputs there. Inner pieces get the cheapest `edges`, since theirs are thrown away.
    """
    # Each piece recomputes the overlap, so files use long ones. Pipes use short ones, for latency.
    least_new = max(reach // 4, 1) if source.path == PIPE else 6 * reach
    piece: list[Array] = []  # It starts on an output's input, with the overlap.
    overlap = length = given = 0  # The last counts the piece's outputs that have left already.
    for chunk in chunks:
        piece.append(chunk)
        length += len(chunk)
        ready = (length - 1 - reach) // decimation + 1  # Outputs whose inputs have all arrived.
        if length >= max(overlap + least_new, 2 * reach + 1) and ready > given:
            x = np.concatenate(piece)
            yield whole(x, "difference" if given else "auto")[given:ready]
            passed = (length - 1 - 2 * reach) // decimation
            piece, given = [x[passed * decimation :]], ready - passed
            overlap = length = len(piece[0])
    if length < shortest:
        raise ValueError(f"{source.path} is too short: this needs at least {shortest} samples")
    yield whole(np.concatenate(piece), "auto")[given:]


def with_progress(task: str, chunks: Chunks, total: int | None) -> Generator[Array, None, None]:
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
