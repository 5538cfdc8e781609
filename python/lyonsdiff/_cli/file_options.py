# SPDX-License-Identifier: GPL-3.0-or-later
"""What `differentiate` and `demodulate` share: the flags for their files and their output rate.

add_files() declares the flags. The other functions turn them into a recording and a filter.
"""

import argparse
import sys
from pathlib import Path

from .._design.fixes import SAFE_PASSBAND
from .._design.two_stages import Stages
from .._filter import MAX_DELAY, Specification
from . import options, output_rate, quantities
from .files import names
from .files.identify import Given, open_recording
from .files.recording import PIPE, Recording
from .messages import FlagWording, say


def add_files(parser: argparse.ArgumentParser, default_name: str) -> None:
    """`default_name` is how the help describes the output's default name."""
    parser.add_argument(
        "input",
        type=Path,
        metavar="FILE",
        help="a sound, raw, SigMF or File Meta Sink file, or - for raw samples on a pipe",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        help="a name ending in .f32, .cf32, .wav or .sigmf-data, or - for a pipe "
        f"(default: {default_name} in the current folder)",
    )
    options.keep_abbreviations(parser, "--output", "--o", type=Path)
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=names.FORMATS,
        metavar="TYPE",
        help="the type of raw samples, such as f32, cf32, cs16 or cu8 (default: from the name)",
    )
    parser.add_argument(
        "--channels", type=int, metavar="N", help="interleaved channels in a raw file (default 1)"
    )
    parser.add_argument("--iq", action="store_true", help="take two channels as I and Q")
    options.add_rate(parser, "where the file has none")
    parser.add_argument(
        "--output-rate",
        type=quantities.frequency,
        metavar="HZ",
        help="decimate to this rate, with a low-noise filter that prevents aliasing",
    )
    parser.add_argument(
        "--scale",
        type=quantities.scale_or_peak,
        default=1.0,
        metavar="X",
        help='multiply the result by X, or with "peak", bring its peak to 1',
    )


def opened_recording(args: argparse.Namespace) -> Recording:
    """Opens the input, and says what it was taken for."""
    rate = options.given_rate(args.sample_rate, args.dt)
    recording = open_recording(args.input, Given(args.format, args.channels, rate, args.iq))
    report(args, f"Read {args.input}: {recording.type_name}, {recording.layout}")
    return recording


def chosen_stages(args: argparse.Namespace, rate: float, decimation: int) -> Stages:
    """A fixed filter, unless --bandwidth or --output-rate asks for a design.

    --output-rate implies --low-noise, because only such a filter has a stopband against aliasing.
    """
    decimates = args.output_rate is not None
    if args.bandwidth is None and not decimates:
        return Stages(1, options.fixed_filter(args))
    if args.kind is not None or args.taps is not None:
        raise ValueError("--output-rate designs its own filter, so leave --kind and --taps out")

    def request(decimation: int) -> Specification:
        default_bandwidth = SAFE_PASSBAND * (rate / decimation)
        spec = Specification(
            bandwidth=default_bandwidth if args.bandwidth is None else args.bandwidth,
            sample_rate=rate,
            low_noise=decimates,
            decimation=decimation,
            max_delay_in_outputs=MAX_DELAY,  # No cap, since latency does not matter for a file.
        )
        return options.with_the_shared_flags(args, spec)

    spec = request(decimation)
    options.refuse_unused_flags(args, spec)
    if spec.low_noise:
        return output_rate.low_noise_stages(request, decimation)
    return Stages(1, options.designed_filter(args, spec, FlagWording()))


def report(args: argparse.Namespace, line: str) -> None:
    """Prints a line. In a pipeline it goes to standard error, to stay apart from the samples."""
    say(line, sys.stderr if PIPE in (args.input, args.output) else sys.stdout)
