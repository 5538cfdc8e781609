# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a recording through some blocks, into a file."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from gnuradio import blocks
from numpy.typing import DTypeLike

from ... import _checks
from ..._engines.python.kernels import Array
from ..messages import note, warn
from .blocks import LineUp, Watcher
from .output import Output
from .recording import Layout, Recording
from .running import Flowgraph


class Stages(NamedTuple):
    """What the samples go through."""

    blocks: list[Any]  # In a row. The last is the differentiator.
    # The same differentiator for an array. Give it to have the result lined up with the input.
    on_array: Callable[[Array], Array] | None = None
    float_type: DTypeLike = np.float32  # Of the blocks' values. A double needs on_array.


class Survey:
    """A stream's largest finite magnitude, and how many of its values are not finite."""

    def __init__(self) -> None:
        self.peak, self.not_finite = 0.0, 0

    def __call__(self, rows: Array) -> None:
        sizes = abs(rows)
        if not np.isfinite(sizes.max()):
            sizes = sizes[np.isfinite(sizes)]
            self.not_finite += rows.size - sizes.size
        self.peak = max(self.peak, float(sizes.max(initial=0)))


def write(
    recording: Recording, stages: Callable[[], Stages], output: Output, scale: float | str = 1.0
) -> float:
    """Returns the scale that was used, which for "peak" takes a pass of its own to find."""
    layout = output.layout
    if scale == "peak":
        flowgraph, survey = Flowgraph(), Survey()
        sink = flowgraph.chain(
            _result(flowgraph, recording, stages(), layout), Watcher(layout.width, survey)
        )
        flowgraph.run_to_the_end("Finding the peak", sink, layout.length)
        # Just under, so that rounding cannot take the peak past 1.
        scale = min((1 - 2**-22) / survey.peak, 1e38) if survey.peak else 1.0
    factor = _checks.real("--scale", scale, -1e38, 1e38)
    if not factor:
        raise ValueError("--scale must not be 0")

    flowgraph, survey = Flowgraph(), Survey()
    rows = _result(flowgraph, recording, stages(), layout)
    if factor != 1:
        rows = flowgraph.chain(rows, blocks.multiply_const_ff(factor, layout.width))
    flowgraph.chain(rows, Watcher(layout.width, survey))
    with output.sink(flowgraph, rows) as sink:
        flowgraph.run_to_the_end(f"Writing {output.path.name}", sink, layout.length)

    if survey.not_finite:
        warn(
            f"{survey.not_finite} of the {layout.length * layout.width} output values are NaN or "
            f"infinite. Is {recording.path} really {recording.type_name}?"
        )
    if output.container == "sound" and survey.peak > 1:
        note(
            f"the peak is {survey.peak:.4g}, and most other programs clip a WAV file at 1. "
            "The gr_lyonsdiff command can scale it to fit, with --scale peak"
        )
    return factor


def mean_of(recording: Recording) -> Array:
    """Of each value in a row."""
    layout, flowgraph = recording.layout, Flowgraph()
    total = np.zeros(layout.width)
    sink = Watcher(
        layout.width, lambda rows: np.add(total, np.einsum("ij->j", rows, dtype=float), total)
    )
    flowgraph.chain(recording.add_source(flowgraph), sink)
    flowgraph.run_to_the_end("Finding the mean", sink, layout.length)
    return total / layout.length


def _result(flowgraph: Flowgraph, recording: Recording, stages: Stages, layout: Layout) -> Any:
    *before, ours = stages.blocks
    signal = flowgraph.chain(recording.add_source(flowgraph, stages.float_type), *before)
    flowgraph.chain(signal, ours)
    if stages.on_array is None:
        return ours
    if layout.length < 2:
        raise ValueError(f"{recording.path} is too short: a derivative needs at least 2 samples")
    widths = layout.width, recording.layout.width
    line_up = LineUp(widths, stages.float_type, ours.delay(), layout.length, stages.on_array)
    flowgraph.chain(ours, line_up)
    flowgraph.connect(signal, (line_up, 1))
    return line_up
