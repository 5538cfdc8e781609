# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff verilog: a shift-only filter as a Verilog-2001 module."""

import argparse
import re
import textwrap
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path

from .. import _checks
from .._engines import plans
from .._filter import Filter, Specification, shifts
from . import datapath, options
from .files.replacement import replacing
from .messages import FlagWording, counted, note, say
from .verilog_keywords import KEYWORDS

MODULE = """\
// A multiplier-free differentiator, written by gr-lyonsdiff.
//
{taps}
// Gain:     {gain!r}. The derivative is out_data / (gain * dt).
// Delay:    {delay}.
// Latency:  1 clock, from in_valid to out_valid.
// Rounding: {rounding}. out_data never wraps.
module {name} (
    input  wire clk,
    input  wire rst,  // Synchronous, active high. Clears the past samples.
    input  wire in_valid,
    input  wire signed [{input_top}:0] in_data,
    output reg  out_valid,
    output reg  signed [{output_top}:0] out_data
);
    // xN is the input N samples ago.
    wire signed [{input_top}:0] x0 = in_data;
{registers}

    // Samples on either side of the centre share a weight, so they are subtracted first.
{differences}

{total}

    always @(posedge clk) begin
        if (rst) begin
{clearing}
            out_valid <= 1'b0;
            out_data <= 0;
        end else begin
            out_valid <= in_valid;
            if (in_valid) begin
{shifting}
                out_data <= {result};
            end
        end
    end
endmodule
"""


def set_up(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    parser.add_argument(
        "-o", "--output", type=Path, help="the file to write (default: print the module)"
    )
    parser.add_argument("--name", default="lyonsdiff", help="the module's name (default lyonsdiff)")
    parser.add_argument("--rounding", default="truncate", help="truncate (the default) or nearest")
    options.add_input_bits(parser)
    options.add_rate(parser, "to give frequencies in Hz")
    options.add_filter(parser, "as a fraction of the sample rate, or in Hz with --sample-rate")


def run(args: argparse.Namespace) -> None:
    if not re.fullmatch(r"[A-Za-z_]\w{0,1023}", args.name, re.ASCII) or args.name in KEYWORDS:
        allowed = "a plain identifier (letters, digits and _, no digit first, no Verilog keyword)"
        raise ValueError(_checks.complaint("--name", allowed, args.name))
    rate = options.given_rate(args.sample_rate, args.dt)
    if args.bandwidth is None:
        chosen = options.fixed_filter(args)
    else:
        spec = Specification(args.bandwidth, shift_only=True, sample_rate=rate)
        chosen = options.designed_filter(args, spec, FlagWording())
    if chosen.adders is None:
        raise ValueError(
            f"--taps must have a shift-only form: {shifts.SHIFT_FORM}. "
            "--bandwidth designs such a filter"
        )
    rounding = plans.checked_rounding(args.rounding)
    text = module(chosen, args.name, options.input_bits(args), rounding)
    if args.low_noise and rounding == "truncate":
        note("truncating so many terms biases the slope. --rounding nearest has no such bias")
    if args.output is None:
        say(text.rstrip())
        return
    with replacing([args.output]) as (scratch,):
        scratch.write_text(text)
    say(f"Wrote {args.output}")


def module(chosen: Filter, name: str, input_bits: int, rounding: str) -> str:
    terms, final_shift = plans.shifted(chosen, chosen.delay, rounding)
    output_bits = shifts.output_bits(terms, final_shift, input_bits)
    # Lint tools want each operand as wide as its result, and every bit of every wire read.
    sum_bits = max(output_bits + final_shift, input_bits + 1)
    word = f"    wire signed [{sum_bits - 1}:0]"
    ages = range(1, max(terms[0].plus, terms[0].minus) + 1)

    differences = []
    for difference, plus, minus in datapath.differences(terms, chosen.delay):
        a, b = (_sign_extended(f"x{age}", input_bits, 1) for age in (plus, minus))
        narrow = f"{difference}_narrow" if sum_bits > input_bits + 1 else difference
        differences.append(f"    wire signed [{input_bits}:0] {narrow} = {a} - {b};")
        if narrow != difference:
            wide = _sign_extended(narrow, input_bits + 1, sum_bits - input_bits - 1)
            differences.append(f"{word} {difference} = {wide};")

    summands = datapath.summands(terms, chosen.delay, "<<<", ">>>")
    if final_shift:
        summands.append(f"+ {sum_bits}'sd{2**final_shift // 2}")
    total, result = [_filled(f"{word} sum = ", summands, ending=";")], "sum"
    if final_shift:
        total.append(f"{word} rounded = sum >>> {final_shift};")
        result = "rounded"
    if sum_bits > output_bits:
        sign = f"&{result}[{sum_bits - 1}:{output_bits - 1}]"
        total.append("    // The result fits out_data, so these top bits are all equal.")
        total.append(f"    wire negative = {sign};")
        result = f"{{negative, {result}[{output_bits - 2}:0]}}" if output_bits > 1 else "negative"

    return MODULE.format(
        name=name,
        taps=_filled("// Taps:     ", _listed(map(Fraction, chosen.taps)), "//           "),
        gain=chosen.gain,
        delay=counted(chosen.delay, "sample"),
        rounding="to the nearest count, ties upward" if final_shift else "each right shift floors",
        input_top=input_bits - 1,
        output_top=output_bits - 1,
        registers=_filled(
            f"    reg signed [{input_bits - 1}:0] ", _listed(f"x{n}" for n in ages), ending=";"
        ),
        differences="\n".join(differences),
        total="\n".join(total),
        clearing="\n".join(f"            x{n} <= 0;" for n in ages),
        shifting="\n".join(f"                x{n} <= x{n - 1};" for n in ages),
        result=result,
    )


def _sign_extended(wire: str, bits: int, added: int) -> str:
    sign = f"{wire}[{bits - 1}]"
    copies = sign if added == 1 else f"{{{added}{{{sign}}}}}"
    return f"{{{copies}, {wire}}}"


def _listed(items: Iterable[object]) -> list[str]:
    return ", ".join(map(str, items)).split()


def _filled(start: str, phrases: list[str], indent: str = " " * 8, ending: str = "") -> str:
    """Lines of at most 100 columns, broken between phrases."""
    # ~ stands in for the spaces within a phrase, so that textwrap does not break there.
    text = " ".join(phrase.replace(" ", "~") for phrase in phrases) + ending
    lines = textwrap.fill(
        text, 100, initial_indent=start, subsequent_indent=indent, break_on_hyphens=False
    )
    return lines.replace("~", " ")
