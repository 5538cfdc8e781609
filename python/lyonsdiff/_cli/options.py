# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that several commands share."""

import argparse
import re
from fractions import Fraction
from pathlib import Path

from .. import _checks
from .._design import design, design_low_noise, fraction_of_rate
from .._filter import MAX_DELAY, NAMED, Filter, resolve
from .files.recording import RAW_FORMATS, Recording, open_recording
from .messages import note

DEFAULT_ERROR = 0.01


def relative_error(text: str) -> float:
    return float(text.removesuffix("%")) / 100 if text.endswith("%") else float(text)


def list_of_taps(text: str) -> list[float]:
    try:
        return [float(Fraction(tap)) for tap in re.findall(r"[^][(),\s]+", text)]
    except ArithmeticError as error:
        raise ValueError(error) from None


def scale_or_peak(text: str) -> float | str:
    return text if text == "peak" else float(text)


def add_input_bits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--input-bits",
        type=int,
        default=16,
        metavar="N",
        help="input word length of the shift-only datapath (default 16)",
    )


def input_bits(args: argparse.Namespace) -> int:
    return _checks.integer("--input-bits", args.input_bits, 2, 64)


def add_low_noise(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for a slow, noisy signal")
    group.add_argument(
        "--low-noise", action="store_true", help="design the quietest filter, not the cheapest"
    )
    group.add_argument(
        "--max-delay",
        type=int,
        metavar="N",
        help="in samples (default: one cycle of the bandwidth)",
    )
    group.add_argument(
        "--stopband", type=float, metavar="F", help="reject from here up; in the bandwidth's unit"
    )
    group.add_argument(
        "--attenuation", type=float, metavar="DB", help="of the stop band (default 60)"
    )


def add_filter(parser: argparse.ArgumentParser, bandwidth_unit: str) -> None:
    group = parser.add_argument_group("the filter")
    one_of = group.add_mutually_exclusive_group()
    one_of.add_argument("--kind", help=f"{', '.join(NAMED)} (default proposed)")
    one_of.add_argument("--taps", type=list_of_taps, help="your own, such as -1,8,0,-8,1")
    one_of.add_argument(
        "--bandwidth", type=float, metavar="F", help=f"design one for this band, {bandwidth_unit}"
    )
    group.add_argument(
        "--max-error",
        type=relative_error,
        metavar="E",
        help="of a design: 0.01 or 1%% (the default)",
    )
    add_low_noise(parser)


def chosen_filter(args: argparse.Namespace, rate: float | None, shift_only: bool = False) -> Filter:
    if args.bandwidth is not None:
        return designed_filter(args, rate, shift_only)
    _refuse_without(
        args, "--bandwidth", "max_error", "low_noise", "max_delay", "stopband", "attenuation"
    )
    return (
        Filter(args.taps)
        if args.taps is not None
        else resolve("proposed" if args.kind is None else args.kind)
    )


def designed_filter(args: argparse.Namespace, rate: float | None, shift_only: bool) -> Filter:
    bandwidth = as_fraction("bandwidth", args.bandwidth, rate)
    max_error = DEFAULT_ERROR if args.max_error is None else args.max_error
    if not args.low_noise:
        _refuse_without(args, "--low-noise", "max_delay", "stopband", "attenuation")
        return design(bandwidth, max_error, shift_only)
    stop_band = {}
    if args.stopband is None:
        _refuse_without(args, "--stopband", "attenuation")
    else:
        stop_band["stopband"] = as_fraction("--stopband", args.stopband, rate, args.bandwidth)
    if args.attenuation is not None:
        stop_band["attenuation"] = args.attenuation
    try:
        found = design_low_noise(
            bandwidth, max_error, max_delay=args.max_delay, shift_only=shift_only, **stop_band
        )
    except ValueError as error:
        raise ValueError(re.sub(r"max_delay[= ]", "--max-delay ", str(error))) from None
    if args.max_delay is None and 1 / bandwidth > MAX_DELAY:
        note(
            "this bandwidth is under a thousandth of the sample rate, too narrow for the longest "
            "filter. To get less noise, lower the signal's rate first"
        )
    return found


def as_fraction(name: str, frequency: float, rate: float | None, above: float = 0) -> float:
    """A frequency is in Hz wherever the sample rate is known."""
    if rate is not None:
        return fraction_of_rate(name, frequency, rate, above)
    meaning = "a fraction of the sample rate (for Hz, give --sample-rate)"
    return _checks.between(name, frequency, above, 0.5, meaning)


def _refuse_without(args: argparse.Namespace, needed: str, *names: str) -> None:
    for name in names:
        if getattr(args, name) is not None and getattr(args, name) is not False:
            raise ValueError(f"--{name.replace('_', '-')} needs {needed}")


def add_rate(parser: argparse.ArgumentParser, when: str) -> None:
    timing = parser.add_mutually_exclusive_group()
    timing.add_argument(
        "--sample-rate", type=float, metavar="HZ", help=f"samples per second, {when}"
    )
    timing.add_argument(
        "--dt", type=float, metavar="S", help="the same, as seconds between samples"
    )


def given_rate(args: argparse.Namespace) -> float | None:
    if getattr(args, "dt", None) is not None:
        return 1 / _checks.real("--dt", args.dt, 1e-300, 1e300, "a number of seconds above zero")
    if args.sample_rate is not None:
        return _checks.positive("--sample-rate", args.sample_rate, "in Hz")
    return None


def add_files(parser: argparse.ArgumentParser, default_name: str) -> None:
    parser.add_argument("input", type=Path, metavar="FILE", help="sound, raw samples or SigMF")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        help=f"ending in .f32, .cf32, .wav or .sigmf-data (default: {default_name}, here)",
    )
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=RAW_FORMATS,
        help="of a raw file whose name does not say",
    )
    parser.add_argument("--channels", type=int, metavar="N", help="in a raw file (default 1)")
    parser.add_argument("--iq", action="store_true", help="take two channels as I and Q")
    add_rate(parser, "where the file has none")
    parser.add_argument(
        "--scale",
        type=scale_or_peak,
        default=1.0,
        metavar="X",
        help='multiply the result by X, or with "peak", bring its peak to 1',
    )


def opened_recording(args: argparse.Namespace) -> Recording:
    recording = open_recording(args.input, args.format, args.channels, given_rate(args), args.iq)
    print(f"Read {args.input}: {recording}", flush=True)
    return recording
