# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff design: designs a filter, and prints its taps and figures, as text or JSON."""

import argparse
import json
from pathlib import Path
from typing import Any

from .._engines import plans
from .._filter import Filter, Specification, shifts
from .._optional import load
from . import datapath, options, plots, quantities
from .messages import FlagWording, say


def set_up(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    parser.add_argument(
        "bandwidth",
        type=quantities.frequency,
        help="the passband edge: a fraction of the sample rate, or Hz with --sample-rate",
    )
    parser.add_argument(
        "max_error",
        type=quantities.relative_error,
        nargs="?",
        help="the largest relative error in the passband: 0.01 or 1%% (the default)",
    )
    parser.add_argument(
        "--sample-rate", type=quantities.frequency, metavar="HZ", help="samples per second"
    )
    parser.add_argument("--shift-only", action="store_true", help="use no multipliers")
    options.add_input_bits(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="save a plot of the filter")
    options.add_low_noise(parser).add_argument(
        "--decimation",
        type=int,
        metavar="N",
        help="the decimation of the block that is to run the filter",
    )


def run(args: argparse.Namespace) -> None:
    input_bits, rate = options.input_bits(args), options.given_rate(args.sample_rate)
    if not args.low_noise:
        options.refuse_without(args, "--low-noise", "decimation")
    decimation = 1 if args.decimation is None else args.decimation
    spec = Specification(
        args.bandwidth, shift_only=args.shift_only, sample_rate=rate, decimation=decimation
    )
    words = FlagWording(
        bandwidth="bandwidth",  # This and max_error are positional arguments here.
        max_error="max_error",
        give_both="Give both this command and the filter's block",
    )
    designed, bandwidth = options.designed_filter(args, spec, words), spec.passband_edge
    report = {
        "bandwidth": bandwidth,
        "taps": list(designed.taps),
        "gain": designed.gain,
        "delay": designed.delay,
        "error": designed.max_error(bandwidth),
        "noise_gain": designed.noise_gain,
    }
    if args.shift_only:
        report |= _datapath(designed, input_bits)
    say(json.dumps(report, indent=2) if args.json else _as_text(report))
    if args.plot:
        figure = load("matplotlib.figure").Figure(**plots.SIZE)
        plots.draw_design(figure, designed, bandwidth, rate)
        plots.save(figure, args.plot)


def _datapath(chosen: Filter, input_bits: int) -> dict[str, Any]:
    def sample(age: int) -> str:
        return f"x[n-{age}]" if age else "x[n]"

    terms, final_shift = plans.shifted(chosen, chosen.delay, "truncate")
    equations = [
        f"{name} = {sample(plus)} - {sample(minus)}"
        for name, plus, minus in datapath.differences(terms, chosen.delay)
    ]
    total = " ".join(datapath.summands(terms, chosen.delay, "<<", ">>"))
    output_bits = shifts.output_bits(terms, final_shift, input_bits)
    return {
        "adders": chosen.adders,
        "datapath": [*equations, f"y = {total}"],
        "input_bits": input_bits,
        "output_bits": output_bits,
        "bit_growth": output_bits - input_bits,
    }


def _as_text(report: dict[str, Any]) -> str:
    text = (
        "taps:        {taps}\n"
        "gain:        {gain}\n"
        "delay:       {delay} samples\n"
        "error:       {percent:.3g}% from 0 to {bandwidth:g} fs\n"
        "noise gain:  {noise_gain:{noise_format}}"
    )
    if "datapath" in report:
        text += (
            "\nadders:      {adders}"
            "\nbit growth:  {bit_growth} ({input_bits} bits in, {output_bits} out; "
            "each difference has one more than the input)"
            "\n\nDatapath. Words are signed and >> floors (>>> in Verilog). "
            "The derivative is y / (gain * dt).\n  " + "\n  ".join(report["datapath"])
        )
    noise_format = ".3f" if report["noise_gain"] >= 0.1 else ".3g"
    return text.format(percent=100 * report["error"], noise_format=noise_format, **report)
