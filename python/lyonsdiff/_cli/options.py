# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that several commands share."""

import argparse
import re
from typing import Any

from .. import _checks
from .._design import design, fraction_of_rate, quietest
from .._design.low_noise import USUAL_BAND
from .._filter import NAMED, Filter, resolve
from .messages import warn
from .quantities import duration, frequency, list_of_taps, relative_error

DEFAULT_ERROR, DEFAULT_ATTENUATION = 0.01, 60
LOW_NOISE_FLAGS = ("max_delay", "stopband", "attenuation")


def keep_abbreviations(
    parser: argparse.ArgumentParser, flag: str, shortest: str, longest: str = "", **options: Any
) -> None:
    """argparse takes a flag's first letters, until a newer flag starts with them too."""
    starts = (flag[:length] for length in range(len(shortest), len(longest or flag[:-1]) + 1))
    parser.add_argument(
        *starts, dest=flag[2:], default=argparse.SUPPRESS, help=argparse.SUPPRESS, **options
    )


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


def add_low_noise(parser: argparse.ArgumentParser) -> Any:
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
        "--stopband",
        type=frequency,
        metavar="F",
        help="reject from here up; in the bandwidth's unit",
    )
    group.add_argument(
        "--attenuation", type=float, metavar="DB", help="of the stop band (default 60)"
    )
    return group


def add_filter(parser: argparse.ArgumentParser, bandwidth_unit: str) -> None:
    group = parser.add_argument_group("the filter")
    one_of = group.add_mutually_exclusive_group()
    one_of.add_argument("--kind", help=f"{', '.join(NAMED)} (default proposed)")
    one_of.add_argument("--taps", type=list_of_taps, help="your own, such as -1,8,0,-8,1")
    one_of.add_argument(
        "--bandwidth",
        type=frequency,
        metavar="F",
        help=f"design one for this band, {bandwidth_unit}",
    )
    group.add_argument(
        "--max-error",
        type=relative_error,
        metavar="E",
        help="of a design: 0.01 or 1%% (the default)",
    )
    add_low_noise(parser)


def chosen_filter(
    args: argparse.Namespace,
    rate: float | None,
    shift_only: bool = False,
    decimation: int = 1,
    capped: bool = True,
) -> Filter:
    """Unless `capped`, a low-noise filter gets as much delay as it needs."""
    bandwidth, output_rate = args.bandwidth, getattr(args, "output_rate", None)
    if output_rate is not None:
        if args.kind is not None or args.taps is not None:
            raise ValueError("--output-rate designs its own filter, so leave --kind and --taps out")
        bandwidth = USUAL_BAND * output_rate if bandwidth is None else bandwidth
    elif bandwidth is None:
        refuse_without(args, "--bandwidth", "max_error", "low_noise", *LOW_NOISE_FLAGS)
        if args.taps is not None:
            return Filter(args.taps)
        return resolve("proposed" if args.kind is None else args.kind)

    fraction = as_fraction("bandwidth", bandwidth, rate)
    max_error = DEFAULT_ERROR if args.max_error is None else args.max_error
    if not args.low_noise and output_rate is None:
        refuse_without(args, "--low-noise", *LOW_NOISE_FLAGS)
        return design(fraction, max_error, shift_only)
    if args.stopband is None and decimation == 1:
        refuse_without(args, "--stopband", "attenuation")
    attenuation = DEFAULT_ATTENUATION if args.attenuation is None else args.attenuation
    try:
        found, warning = quietest(
            bandwidth,
            max_error,
            max_delay=args.max_delay,
            stopband=args.stopband,
            attenuation=attenuation,
            shift_only=shift_only,
            decimation=decimation,
            sample_rate=rate,
            capped=capped,
        )
    except ValueError as error:
        raise ValueError(_in_flags(error, rate if output_rate else None)) from None
    if warning:
        warn(_in_flags(warning, rate if output_rate else None))
    return found


def _in_flags(message: object, rate: float | None) -> str:
    """With a rate, the command takes --output-rate where the designer takes a decimation."""
    text = str(message)
    if rate and (found := re.search(r"decimation=(\d+) or less", text)):
        most = int(found[1])
        step = next((n for n in range(most, most // 2, -1) if rate % n == 0), most)
        text = text.replace(found[0], f"--output-rate {rate / step:.10g} or more")
    names = ("decimation", *LOW_NOISE_FLAGS)
    return _checks.reworded(text, {name: _flag(name) for name in names})


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def as_fraction(name: str, frequency: float, rate: float | None) -> float:
    """A frequency is in Hz wherever the sample rate is known."""
    if rate is not None:
        return fraction_of_rate(name, frequency, rate)
    meaning = "a fraction of the sample rate (for Hz, give --sample-rate)"
    return _checks.between(name, frequency, 0, 0.5, meaning)


def refuse_without(args: argparse.Namespace, needed: str, *names: str) -> None:
    for name in names:
        if getattr(args, name) is not None and getattr(args, name) is not False:
            raise ValueError(f"{_flag(name)} needs {needed}")


def add_rate(parser: argparse.ArgumentParser, when: str) -> None:
    timing = parser.add_mutually_exclusive_group()
    timing.add_argument(
        "--sample-rate", type=frequency, metavar="HZ", help=f"samples per second, {when}"
    )
    timing.add_argument(
        "--dt", type=duration, metavar="S", help="the same, as seconds between samples"
    )


def given_rate(args: argparse.Namespace) -> float | None:
    if getattr(args, "dt", None) is not None:
        return 1 / _checks.real("--dt", args.dt, 1e-300, 1e300, "a number of seconds above zero")
    if args.sample_rate is not None:
        return _checks.positive("--sample-rate", args.sample_rate, "in Hz")
    return None
