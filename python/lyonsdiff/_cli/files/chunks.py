# SPDX-License-Identifier: GPL-3.0-or-later
"""Functions from chunks to chunks."""

import sys
import time
from collections.abc import Callable, Generator

import numpy as np

from ..._engines.python.kernels import Array
from .recording import PIPE, Chunks, Recording

PROGRESS_SECONDS = 0.25


def piecewise(
    source: Recording,
    chunks: Chunks,
    whole: Callable[[Array, str], Array],
    reach: int,
    step: int = 1,
    shortest: int = 1,
) -> Chunks:
    """What `whole` would give for all the chunks joined, found from overlapping pieces.

    Its output m may depend on the inputs within `reach` of m * step, and near an end, on the
    2 * reach + 1 inputs there. It is told the `edges` to use: the quickest where none are kept.
    """
    # The overlap is worked out twice, so wait for more than that. A live stream cannot wait long.
    least_new = max(reach // 4, 1) if source.path == PIPE else 6 * reach
    held: list[Array] = []
    new = done = 0  # Inputs that are new in `held`, and its outputs that have been given.
    for chunk in chunks:
        held.append(chunk)
        new += len(chunk)
        if new < least_new or sum(map(len, held)) <= max(2 * reach, done * step + reach):
            continue
        x = np.concatenate(held)
        ready = (len(x) - 1 - reach) // step + 1
        yield whole(x, "difference" if done else "auto")[done:ready]
        dropped = (len(x) - 1 - 2 * reach) // step
        held, new, done = [x[dropped * step :]], 0, ready - dropped
    if sum(map(len, held)) < shortest:
        raise ValueError(f"{source.path} is too short: this needs at least {shortest} samples")
    yield whole(np.concatenate(held), "auto")[done:]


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
