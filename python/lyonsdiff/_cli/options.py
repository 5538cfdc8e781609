# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that several commands share."""

import argparse
from typing import Any

from .. import _checks
from .._design import design_for
from .._design.fixes import Use
from .._design.remarks import remarks
from .._filter import NAMED, Filter, Specification, resolve
from .messages import FlagWording, Terminal
from .quantities import duration, frequency, list_of_taps, relative_error

LOW_NOISE_FLAGS = ("max_delay", "stopband", "attenuation")


def keep_abbreviations(
    parser: argparse.ArgumentParser, flag: str, shortest: str, longest: str = "", **options: Any
) -> None:
    """Keeps the abbreviations from `shortest` to `longest` working, as hidden flags.

    argparse accepts the start of a flag only while it is unique, so a new flag can break a command
    line that worked in a release.
    """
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
        "--low-noise",
        action="store_true",
        help="design the filter with the least noise gain, not the shortest",
    )
    group.add_argument(
        "--max-delay",
        type=int,
        metavar="N",
        help="the group delay in samples (default: what the bandwidth needs, up to a cap)",
    )
    group.add_argument(
        "--stopband",
        type=frequency,
        metavar="F",
        help="the frequency at which the stopband starts, in the bandwidth's unit",
    )
    group.add_argument(
        "--attenuation", type=float, metavar="DB", help="the stopband attenuation (default 60)"
    )
    return group


def add_filter(parser: argparse.ArgumentParser, bandwidth_unit: str) -> None:
    group = parser.add_argument_group("the filter")
    one_of = group.add_mutually_exclusive_group()
    one_of.add_argument(
        "--kind", help=f"one of Lyons' filters: {', '.join(NAMED)} (default proposed)"
    )
    one_of.add_argument("--taps", type=list_of_taps, help="your own taps, such as -1,8,0,-8,1")
    one_of.add_argument(
        "--bandwidth",
        type=frequency,
        metavar="F",
        help=f"design a filter with this passband edge, {bandwidth_unit}",
    )
    group.add_argument(
        "--max-error",
        type=relative_error,
        metavar="E",
        help="the largest relative error in the passband: 0.01 or 1%% (the default)",
    )
    add_low_noise(parser)


def fixed_filter(args: argparse.Namespace) -> Filter:
    """The filter of --kind or --taps, for a command that was given no --bandwidth."""
    refuse_without(args, "--bandwidth", "max_error", "low_noise", *LOW_NOISE_FLAGS)
    if args.taps is not None:
        return Filter(args.taps)
    return resolve("proposed" if args.kind is None else args.kind)


def designed_filter(args: argparse.Namespace, spec: Specification, words: FlagWording) -> Filter:
    """Designs for `spec`, completed by the shared flags, and prints any warning in `words`."""
    spec = with_the_shared_flags(args, spec)
    refuse_unused_flags(args, spec)
    try:
        found = design_for(spec)
    except ValueError as error:
        raise ValueError(words.of(error)) from None
    terminal = Terminal(words)
    terminal.warn(remarks(found, Use(spec.decimation)))
    return found._copy_with(_front_end=terminal)


def with_the_shared_flags(args: argparse.Namespace, spec: Specification) -> Specification:
    flags = {name: vars(args)[name] for name in ("max_error", *LOW_NOISE_FLAGS)}
    spec = spec._replace(**{name: value for name, value in flags.items() if value is not None})
    return spec._replace(low_noise=spec.low_noise or args.low_noise)


def refuse_unused_flags(args: argparse.Namespace, spec: Specification) -> None:
    if not spec.low_noise:
        refuse_without(args, "--low-noise", *LOW_NOISE_FLAGS)
    if args.stopband is None and spec.decimation == 1:
        refuse_without(args, "--stopband", "attenuation")


def refuse_without(args: argparse.Namespace, needed: str, *names: str) -> None:
    """Raises if any of the flags `names` was given. The caller has found `needed` to be absent."""
    for name in names:
        if vars(args)[name] is not None and vars(args)[name] is not False:
            raise ValueError(f"{FlagWording().name(name)} needs {needed}")


def add_rate(parser: argparse.ArgumentParser, when: str) -> None:
    timing = parser.add_mutually_exclusive_group()
    timing.add_argument(
        "--sample-rate", type=frequency, metavar="HZ", help=f"samples per second, {when}"
    )
    timing.add_argument(
        "--dt", type=duration, metavar="S", help="the sample rate as seconds between samples"
    )


def given_rate(sample_rate: float | None, dt: float | None = None) -> float | None:
    if dt is not None:
        return 1 / _checks.real("--dt", dt, 1e-300, 1e300, "a number of seconds above zero")
    return None if sample_rate is None else _checks.positive("--sample-rate", sample_rate, "in Hz")
