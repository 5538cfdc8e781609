# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a command's one or two stages over the chunks of a recording."""

from collections.abc import Callable

import numpy as np

from .._arrays import differentiate, differentiate_phase
from .._design.two_stages import Stages
from .._engines.plans import checked_period
from .._engines.python.kernels import phase_differences, wrapped
from .._types import Array, Floats
from .files import first_stage
from .files.chunks import piecewise
from .files.recording import Chunks, Recording


class Slopes:
    """Differentiates chunks from `source`, which come at `rate`, and decimates by `decimation`."""

    def __init__(self, source: Recording, stages: Stages, rate: float, decimation: int) -> None:
        self._source = source
        self._factor, self._filter = stages.factor, stages.filter
        # These two are the filter's, after any first stage.
        self._dt, self._decimation = self._factor / rate, decimation // self._factor

    def of_samples(self, chunks: Chunks, period: float | None) -> Chunks:
        """In units per second."""
        if self._factor == 1:
            return self._in_pieces(chunks, lambda x, edges: self._slopes(x, edges, period))
        if (checked := checked_period(period, float)) is None:
            slow = first_stage.decimated(self._source, chunks, self._factor, fewest=2)
            return self._in_pieces(slow, self._slopes)

        def subtract(now: Array, before: Array) -> Floats:
            return wrapped(np.subtract(now, before, dtype=float), checked)

        return self._unwrapped(chunks, subtract)

    def of_phase(self, chunks: Chunks, gain: float) -> Chunks:
        """In radians per input sample, times `gain`. The chunks are complex64."""

        def in_one_stage(x: Array, edges: str) -> Array:
            return differentiate_phase(x, gain, self._filter, edges, self._decimation)

        if self._factor == 1:
            return self._in_pieces(chunks, in_one_stage)
        scale = gain * self._dt / self._factor
        return (scale * slopes for slopes in self._unwrapped(chunks, phase_differences))

    def _unwrapped(self, chunks: Chunks, subtract: first_stage.Subtract) -> Chunks:
        steps = first_stage.decimated_differences(self._source, chunks, self._factor, subtract)
        # Each piece is summed from 0. That gives it an offset, which has no slope.
        return self._in_pieces(
            steps, lambda x, edges: self._slopes(first_stage.accumulated(x), edges)
        )

    def _slopes(self, x: Array, edges: str, period: float | None = None) -> Array:
        return differentiate(
            x,
            self._dt,
            self._filter,
            axis=0,
            period=period,
            edges=edges,
            decimation=self._decimation,
        )

    def _in_pieces(self, chunks: Chunks, filtered: Callable[[Array, str], Array]) -> Chunks:
        reach = self._filter.delay
        return piecewise(self._source, chunks, filtered, reach, self._decimation, shortest=2)
