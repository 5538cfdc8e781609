# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff differentiate: the derivative of each channel of a recording."""

import argparse

from . import file_options, options, quantities
from .files.output import Output
from .files.output_names import default_name
from .files.recording import Recording
from .messages import warn
from .output_rate import decimation_for
from .slopes import Slopes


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
    _warn_of_an_impossible_period(recording, args.period)
    rate = recording.layout.rate
    decimation = decimation_for(args.output_rate, rate)
    layout = recording.layout.decimated(decimation)
    output = Output(args.output or default_name(recording, "derivative", layout), recording, layout)
    slopes = Slopes(recording, file_options.chosen_stages(args, rate, decimation), rate, decimation)
    written = output.write(lambda: slopes.of_samples(recording.read(), args.period), args.scale)
    times = "" if written.scale == 1 else f"{written.scale:.7g} times "
    file_options.report(args, f"Wrote {written}, in {times}units per second")


def _warn_of_an_impossible_period(recording: Recording, period: float | None) -> None:
    """Integers span 2. A larger period means either that span in the user's unit, or counts."""
    if not (full_scale := recording.full_scale) or period is None or period <= 2:
        return
    advice = f"If it wraps at full scale, give --period 2 --scale {period / 2:.10g}"
    if period < 2 * full_scale:
        in_counts = f"--period {period / full_scale!r} --scale {full_scale}"
        advice += f". If it wraps at {period:.10g} counts, give {in_counts}"
    warn(
        f"{recording.path} is read with a full scale of 1, so it cannot have that period. {advice}"
    )
