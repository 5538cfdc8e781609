#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs each channel of a recording through the block, as a flowgraph would: delay and all.

A raw file whose name says nothing is taken as float32. For a result that is lined up with the
input, and for more filters, use `gr_lyonsdiff differentiate`.
"""

import argparse
import sys
from pathlib import Path

from gnuradio import lyonsdiff
from gnuradio.lyonsdiff._cli import options, with_short_errors
from gnuradio.lyonsdiff._cli.files.job import Stages, write
from gnuradio.lyonsdiff._cli.files.output import FLOAT_SUFFIXES, Output, default_name
from gnuradio.lyonsdiff._cli.files.recording import open_recording


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="default: NAME_derivative")
    parser.add_argument("--output-dir", type=Path, default=Path(), help="for the default output")
    options.add_rate(parser, "where the file has none")
    parser.add_argument("--channels", type=int, help="floats per sample of a raw file (default 1)")
    parser.add_argument("--kind", default="proposed", help="proposed, reference or central")
    parser.add_argument("--initial", default="zeros", help="zeros, or hold for no start-up spike")
    parser.add_argument("--engine", default="auto", help="auto, native or python")
    args = parser.parse_args()

    rate = options.given_rate(args)
    as_floats = args.channels and args.input.suffix.lower() in FLOAT_SUFFIXES[True]
    recording = open_recording(
        args.input, "f32" if as_floats else None, args.channels, rate, fallback="f32"
    )
    layout = recording.layout
    dt = args.dt or 1 / layout.rate
    block = lyonsdiff.differentiator_ff(
        args.kind, dt, vlen=layout.width, initial=args.initial, engine=args.engine
    )

    layout = layout._replace(rate=recording.own_rate or layout.rate)
    path = args.output or args.output_dir / default_name(recording, "derivative", layout)
    output = Output.checked(
        path, recording, layout, fallback="sound" if recording.container == "sound" else "raw"
    )
    write(recording, lambda: Stages([block]), output)
    channels = f"{layout.channels} {'IQ ' if layout.is_complex else ''}channel(s)"
    print(
        f"Wrote {path}: {layout.length} samples in {channels}, "
        f"dt = {dt:g} s, {block.delay()} samples late, {block.engine()} engine"
    )


if __name__ == "__main__":
    sys.exit(with_short_errors(main))
