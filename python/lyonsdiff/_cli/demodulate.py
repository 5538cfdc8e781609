# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff demodulate: the instantaneous frequency of an FM or FSK recording."""

import argparse

from . import file_options, options
from .files.output import Output
from .files.output_names import default_name
from .output_rate import decimation_for
from .receiver import Receiver, add_receiver
from .slopes import Slopes


def set_up(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    parser.epilog = (
        "--low-noise and --output-rate filter after the arctangent, and do not replace the channel "
        "filter, --cutoff. Below a carrier-to-noise ratio of about 10 dB after it, FM fails."
    )
    file_options.add_files(parser, "NAME_fm")
    add_receiver(parser, "the deviation that gives an output of 1 (default: the result is in Hz)")
    options.add_filter(parser, "in Hz, of the message and not of the carrier")


def run(args: argparse.Namespace) -> None:
    recording = file_options.opened_recording(args)
    receiver = Receiver(recording, args)
    rate = receiver.layout.rate
    decimation = decimation_for(args.output_rate, rate)
    layout = receiver.layout.decimated(decimation)
    path = args.output or default_name(recording, "fm", layout)
    output = Output(path, recording, layout, centre=args.centre)
    slopes = Slopes(recording, file_options.chosen_stages(args, rate, decimation), rate, decimation)
    written = output.write(lambda: slopes.of_phase(receiver.chunks(), receiver.gain), args.scale)
    hertz = (args.deviation or 1) / written.scale
    unit = "Hz" if hertz == 1 else f"units of {hertz:.7g} Hz"
    file_options.report(args, f"Wrote {written}, in {unit}")
