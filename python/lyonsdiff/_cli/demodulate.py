# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff demodulate: the instantaneous frequency of an IQ recording."""

import argparse
import math
from typing import Any

import numpy as np
from gnuradio import blocks, filter

from .. import _checks
from .._arrays import differentiate
from .._blocks import phase_differentiator_cf
from .._engines.python.kernels import Array, phase_steps
from .._filter import Filter
from . import options
from .files.blocks import ZerosAfter
from .files.job import Stages, mean_of, write
from .files.output import Output, default_name
from .files.recording import Layout, Recording
from .messages import note, warn

DEFAULT_CUTOFF = 0.4  # Of the rate after decimating.
LOWEST_CUTOFF = 1e-5  # Of the file's rate. Any lower would take over a million taps.


def set_up(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    options.add_files(parser, "NAME_fm")
    add_receiver(parser, "make this read 1 (default: the result is in Hz)")
    options.add_filter(parser, "in Hz, of the message and not of the carrier")


def add_receiver(parser: argparse.ArgumentParser, deviation_help: str) -> None:
    group = parser.add_argument_group("the receiver")
    group.add_argument("--deviation", type=float, metavar="HZ", help=deviation_help)
    group.add_argument(
        "--centre", type=float, default=0, metavar="HZ", help="of the signal (default 0)"
    )
    group.add_argument(
        "--cutoff",
        type=float,
        metavar="HZ",
        help="keep only this far from the centre "
        f"(default when decimating: {DEFAULT_CUTOFF} of the new rate)",
    )
    group.add_argument(
        "--decimation",
        type=int,
        default=1,
        metavar="N",
        help="before demodulating, so the signal must fit the new rate (default 1)",
    )
    group.add_argument("--remove-dc", action="store_true", help="subtract the file's mean first")


def run(args: argparse.Namespace) -> None:
    recording = options.opened_recording(args)
    receiver = Receiver(recording, args)
    chosen = options.chosen_filter(args, receiver.rate)
    layout = Layout(
        False, 1, receiver.rate, math.ceil(recording.layout.length / receiver.decimation)
    )
    output = Output.checked(args.output or default_name(recording, "fm", layout), recording, layout)
    scale = write(recording, lambda: receiver.lined_up(chosen), output, args.scale)
    hertz = (args.deviation or 1) / scale
    print(f"Wrote {output}, in {'Hz' if hertz == 1 else f'units of {hertz:.7g} Hz'}")


class Receiver:
    """Centres a recording, filters and decimates it, and reads its frequency."""

    def __init__(self, recording: Recording, args: argparse.Namespace) -> None:
        layout = recording.layout
        if not layout.is_complex or layout.channels != 1:
            advice = (
                "Give --iq if they are I and Q" if layout.width == 2 else "FM needs one IQ channel"
            )
            raise ValueError(f"{recording.path} has {layout.describe_channels()}. {advice}")
        nyquist = layout.rate / 2
        most = 2**31 - 1 if args.cutoff is not None else round(DEFAULT_CUTOFF / LOWEST_CUTOFF)
        self.decimation = _checks.integer("--decimation", args.decimation, 1, most)
        self.rate = layout.rate / self.decimation
        deviation = (
            1
            if args.deviation is None
            else _checks.positive("--deviation", args.deviation, "in Hz")
        )
        self._gain = self.rate / (2 * math.pi * deviation)
        self._turn = -math.pi * _checks.real("--centre", args.centre, -nyquist, nyquist) / nyquist
        self._input_length = layout.length

        cutoff = args.cutoff
        if cutoff is None and self.decimation > 1:
            cutoff = DEFAULT_CUTOFF * self.rate
        self._channel_taps: list[float] = []
        if cutoff is not None:
            lowest = 0.999 * LOWEST_CUTOFF * layout.rate
            _checks.between("--cutoff", cutoff, lowest, nyquist, "in Hz")
            self._channel_taps = list(filter.firdes.low_pass(1, layout.rate, cutoff, cutoff / 3))
        self._warn_of_a_misfit(cutoff, args)
        self._mean = complex(*mean_of(recording)) if args.remove_dc else 0
        if not np.isfinite(self._mean):
            raise ValueError(f"{recording.path} holds NaN or infinity, so --remove-dc has no mean")

    def streaming(self, chosen: Filter | str) -> Stages:
        """As a flowgraph would run it: late by the delay of both filters."""
        channel = (
            [filter.fir_filter_ccf(self.decimation, self._channel_taps)]
            if self._channel_taps
            else []
        )
        return Stages([*self._centring(), *channel, phase_differentiator_cf(self._gain, chosen)])

    def lined_up(self, chosen: Filter) -> Stages:
        chain = self._centring()
        if self._channel_taps:
            # Leading zero taps make the filter's delay a whole number of outputs, to be skipped.
            late = math.ceil(len(self._channel_taps) // 2 / self.decimation)
            zeros = [0.0] * (late * self.decimation - len(self._channel_taps) // 2)
            chain += [
                ZerosAfter(self._input_length, (late + 1) * self.decimation),
                filter.fir_filter_ccf(self.decimation, zeros + self._channel_taps),
                blocks.skiphead(np.dtype(np.complex64).itemsize, late),
            ]

        def on_array(iq: Array) -> Array:
            x = iq.view(np.complex64)
            phase = np.cumsum(phase_steps(x, np.concatenate([x[:1], x[:-1]])), axis=0)
            return self._gain * differentiate(phase, kind=chosen, axis=0)

        return Stages([*chain, phase_differentiator_cf(self._gain, chosen)], on_array)

    def _warn_of_a_misfit(self, cutoff: float | None, args: argparse.Namespace) -> None:
        kept = min(self.rate / 2, cutoff or math.inf)
        if cutoff is not None and cutoff > kept:
            warn(f"--cutoff is above half the new rate, {kept:g} Hz, so other signals may fold in")
        if args.deviation is not None and args.deviation > kept:
            warn(
                f"the deviation is {args.deviation:g} Hz, but only {kept:g} Hz on either side of "
                "the centre reach the demodulator, so the result is distorted. "
                "Check --sample-rate, --cutoff and --decimation"
            )
        elif args.deviation is None and args.cutoff is None and self.decimation > 1:
            note(f"decimating keeps {kept:g} Hz on either side of the centre: the signal must fit")

    def _centring(self) -> list[Any]:
        without_mean = [blocks.add_const_cc(-self._mean)] if self._mean else []
        return without_mean + ([blocks.rotator_cc(self._turn)] if self._turn else [])
