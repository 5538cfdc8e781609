# SPDX-License-Identifier: GPL-3.0-or-later
"""What `differentiate` and `demodulate` share: the flags for their files and their output rate.

add_files() declares the flags. The other functions turn them into a recording, a decimation and a
filter, which the commands need in that order.
"""

import argparse
import math
import sys
from pathlib import Path

from .. import _checks
from .._design.fixes import SAFE_DELAY_IN_OUTPUTS, SAFE_PASSBAND
from .._filter import MAX_DELAY, Filter, Specification
from .._messages import Decimation
from . import options, quantities
from .files import names
from .files.identify import Given, open_recording
from .files.recording import PIPE, Recording
from .messages import FileWording, say

ROUNDING = 1e-9  # The relative error of a rate that was typed with ten digits, as we print them.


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


def output_decimation(args: argparse.Namespace, rate: float) -> int:
    """The decimation that takes the differentiator's input `rate` to --output-rate."""
    if (wanted := args.output_rate) is None:
        return 1
    lowest = rate / _checks.MAX_DECIMATION
    if 0 < wanted < lowest:
        safe = Decimation(MAX_DELAY // SAFE_DELAY_IN_OUTPUTS, rate)
        raise ValueError(
            f"--output-rate must be at least {lowest:.10g} at this sample rate, got "
            f"{wanted:.10g}. For the default filter, give {FileWording().of(safe)}"
        )
    allowed = f"in Hz, from {lowest:.10g} to the differentiator's rate of {rate:.10g}"
    ratio = rate / _checks.real("--output-rate", wanted, lowest, rate * (1 + ROUNDING), allowed)
    if not math.isclose(ratio, round(ratio), rel_tol=ROUNDING):
        nearest = ", ".join(f"{rate / n:.10g}" for n in _decimations_around(ratio, rate))
        raise ValueError(
            f"--output-rate must divide the differentiator's rate of {rate:.10g} S/s, "
            f"got {wanted:.10g}. The nearest that do are {nearest}"
        )
    return round(ratio)


def _decimations_around(ratio: float, rate: float) -> list[int]:
    """The whole numbers next to `ratio`, largest first.

    On each side we add the nearest, within a factor of 2, that gives a whole output rate, since a
    WAV file needs one.
    """
    upward = range(math.ceil(ratio), math.ceil(2 * ratio))
    downward = range(math.floor(ratio), math.floor(ratio / 2), -1)
    whole_rates = (quantities.first_divisor(rate, side) for side in (upward, downward))
    return sorted({upward[0], downward[0], *whole_rates}, reverse=True)


def chosen_filter(args: argparse.Namespace, rate: float, decimation: int) -> Filter:
    """A fixed filter, unless --bandwidth or --output-rate asks for a design.

    --output-rate implies --low-noise, because only such a filter has a stopband against aliasing.
    """
    decimates = args.output_rate is not None
    if args.bandwidth is None and not decimates:
        return options.fixed_filter(args)
    if args.kind is not None or args.taps is not None:
        raise ValueError("--output-rate designs its own filter, so leave --kind and --taps out")
    spec = Specification(
        bandwidth=SAFE_PASSBAND * args.output_rate if args.bandwidth is None else args.bandwidth,
        sample_rate=rate,
        low_noise=decimates,
        decimation=decimation,
        max_delay_in_outputs=MAX_DELAY,  # No cap, since latency does not matter for a file.
    )
    return options.designed_filter(args, spec, FileWording())


def report(args: argparse.Namespace, line: str) -> None:
    """Prints a line. In a pipeline it goes to standard error, to stay apart from the samples."""
    say(line, sys.stderr if PIPE in (args.input, args.output) else sys.stdout)
