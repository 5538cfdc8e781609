# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff differentiate: the derivative of each channel of a recording."""

import argparse

from .._arrays import differentiate
from .._types import Array
from . import file_options, options, quantities
from .files.chunks import piecewise
from .files.output import Output
from .files.output_names import default_name
from .messages import warn


def set_up(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    file_options.add_files(parser, "NAME_derivative")
    options.add_filter(parser, "in Hz")
    parser.add_argument(
        "--period",
        type=float,
        metavar="X",
        help="the period of a signal that wraps, such as 360. Integers are read with a full "
        "scale of 1, so a file that wraps at full scale has a period of 2",
    )
    # Hidden, and only there so that run() can point to --output-rate.
    parser.add_argument("--decimation", help=argparse.SUPPRESS)
    options.keep_abbreviations(parser, "--dt", "--d", type=quantities.duration)


def run(args: argparse.Namespace) -> None:
    if args.decimation is not None:
        raise ValueError(
            "there is no --decimation here. Give the rate that you want: --output-rate"
        )
    recording = file_options.opened_recording(args)
    if args.period is not None and recording.layout.is_complex:
        raise ValueError("--period is for real samples. For an IQ signal's phase, use demodulate")
    if recording.full_scale and (args.period or 0) > 2:
        warn(
            f"{recording.path} is read with a full scale of 1, so it cannot have that period. "
            f"For counts per second, give --period {args.period / recording.full_scale!r} "
            f"--scale {recording.full_scale}"
        )
    rate = recording.layout.rate
    decimation = file_options.output_decimation(args, rate)
    layout = recording.layout.decimated(decimation)
    output = Output(args.output or default_name(recording, "derivative", layout), recording, layout)
    chosen = file_options.chosen_filter(args, rate, decimation)

    def slopes(x: Array, edges: str) -> Array:
        return differentiate(
            x, 1 / rate, chosen, axis=0, period=args.period, edges=edges, decimation=decimation
        )

    written = output.write(
        lambda: piecewise(
            recording, recording.read(), slopes, chosen.delay, decimation, shortest=2
        ),
        args.scale,
    )
    times = "" if written.scale == 1 else f"{written.scale:.7g} times "
    file_options.report(args, f"Wrote {written}, in {times}units per second")
