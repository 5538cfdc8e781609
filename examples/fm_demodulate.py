#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Demodulates FM or FSK from an IQ recording, or else from a generated 1 kHz tone.

The deviation reads 1, and the result is as late as in a flowgraph. A raw file whose name says
nothing is taken as complex float32. For a result that is lined up with the input, and for more
filters, use `gr_lyonsdiff demodulate`.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
from gnuradio.lyonsdiff._cli import demodulate, options, with_short_errors
from gnuradio.lyonsdiff._cli.files.job import write
from gnuradio.lyonsdiff._cli.files.output import Output
from gnuradio.lyonsdiff._cli.files.recording import Layout, open_recording


def run(args: argparse.Namespace, source: Path, result: Path) -> str:
    raw_format = "cf32" if source.suffix.lower() == ".f32" else None
    recording = open_recording(source, raw_format, rate=options.given_rate(args), fallback="cf32")
    receiver = demodulate.Receiver(recording, args)
    layout = Layout(False, 1, receiver.rate, recording.layout.length // receiver.decimation)
    output = Output.checked(result, recording, layout, fallback="raw")
    write(recording, lambda: receiver.streaming(args.kind), output)
    return f"Wrote {result}: {layout.length} samples at {layout.rate:g} S/s"


def run_on_a_tone(args: argparse.Namespace, folder: Path) -> str:
    args.sample_rate = options.given_rate(args) or 480e3
    args.deviation = 5e3 if args.deviation is None else args.deviation
    n = np.arange(48000)
    hertz = args.centre + args.deviation * np.sin(2 * np.pi * 1000 * n / args.sample_rate)
    tone = np.exp(2j * np.pi * np.cumsum(hertz) / args.sample_rate)
    tone.astype(np.complex64).tofile(folder / "tone.cf32")
    args.remove_dc = False  # The tone's mean is its own carrier.
    report = run(args, folder / "tone.cf32", args.output or folder / "tone.f32")
    if args.output:
        return report
    _, settled = np.array_split(np.fromfile(folder / "tone.f32", np.float32), 2)
    return (
        f"A 1 kHz tone at +-{args.deviation:g} Hz deviation "
        f"reads from {min(settled):+.3f} to {max(settled):+.3f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", type=Path, nargs="?")
    parser.add_argument("-o", "--output", type=Path, help="default for a file: NAME_fm.f32")
    parser.add_argument("--sample-rate", type=float, metavar="HZ", help="where the file has none")
    parser.add_argument("--kind", default="proposed", help="proposed, reference or central")
    demodulate.add_receiver(parser, "make this read 1; needed for a file")
    args = parser.parse_args()

    if not args.input:
        with tempfile.TemporaryDirectory() as folder:
            print(run_on_a_tone(args, Path(folder)))
    elif args.deviation is None:
        raise ValueError("a file needs --sample-rate, unless it carries one, and --deviation")
    else:
        print(run(args, args.input, args.output or Path(f"{args.input.stem}_fm.f32")))


if __name__ == "__main__":
    sys.exit(with_short_errors(main))
