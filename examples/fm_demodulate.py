#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Demodulates FM or FSK from a complex float32 file, or else from a generated 1 kHz tone.

The output is raw float32, in which the deviation reads 1. The discriminator is accurate only
near 0 Hz, so give --centre for a signal that lies elsewhere.
"""

import argparse
import math
from pathlib import Path
from typing import Any

import numpy as np
import safe_files
from gnuradio import analog, blocks, filter, gr, lyonsdiff


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", type=Path, nargs="?")
    parser.add_argument("-o", "--output", type=Path, help="default for a file: NAME_fm.f32")
    parser.add_argument("--sample-rate", type=float, metavar="HZ", help="needed for a file")
    parser.add_argument("--deviation", type=float, metavar="HZ", help="needed for a file")
    parser.add_argument("--centre", type=float, default=0, metavar="HZ", help="default 0")
    parser.add_argument("--cutoff", type=float, metavar="HZ", help="low-pass, after centring")
    parser.add_argument("--decimation", type=int, default=1, metavar="N", help="default 1")
    parser.add_argument("--remove-dc", action="store_true", help="subtract the file's mean first")
    parser.add_argument("--kind", default="proposed", help="proposed, reference or central")
    args = parser.parse_args()

    if args.input:
        safe_files.check_raw(args.input, gr.sizeof_gr_complex, "complex float32 samples")
        if args.sample_rate is None or args.deviation is None:
            raise ValueError("a file needs --sample-rate and --deviation")
        args.output = args.output or Path(f"{args.input.stem}_fm.f32")
    else:
        args.sample_rate = 480e3 if args.sample_rate is None else args.sample_rate
        args.deviation = 5e3 if args.deviation is None else args.deviation
    for name in ("sample_rate", "deviation", "decimation", "cutoff"):
        value = getattr(args, name)
        if value is not None and not 0 < value < math.inf:
            raise ValueError(f"--{name.replace('_', '-')} must be above zero, got {value}")
    if not abs(args.centre) <= args.sample_rate / 2:
        raise ValueError(f"--centre must be within half the sample rate, got {args.centre}")
    if args.cutoff is None and args.decimation > 1:
        args.cutoff = 0.4 * args.sample_rate / args.decimation
    if args.cutoff and not 1e-5 <= args.cutoff / args.sample_rate < 0.5:
        raise ValueError(f"--cutoff must be from 1e-5 to 0.5 of the sample rate, got {args.cutoff}")
    return args


def source_blocks(args: argparse.Namespace) -> list[Any]:
    if not args.input:
        return [
            analog.sig_source_f(args.sample_rate, analog.GR_SIN_WAVE, 1000, 1),
            blocks.head(gr.sizeof_float, 48000),
            analog.frequency_modulator_fc(2 * math.pi * args.deviation / args.sample_rate),
            blocks.rotator_cc(2 * math.pi * args.centre / args.sample_rate),
        ]
    chain = [blocks.file_source(gr.sizeof_gr_complex, str(args.input))]
    if args.remove_dc:
        mean = np.memmap(args.input, np.complex64, "r").mean(dtype=np.complex128)
        if not np.isfinite(mean):
            raise ValueError(f"{args.input} holds NaN or infinity, so --remove-dc has no mean")
        chain.append(blocks.add_const_cc(-complex(mean)))
    return chain


def receiver_blocks(args: argparse.Namespace) -> list[Any]:
    chain = [blocks.rotator_cc(-2 * math.pi * args.centre / args.sample_rate)]
    if args.cutoff:
        taps = filter.firdes.low_pass(1, args.sample_rate, args.cutoff, args.cutoff / 3)
        chain.append(filter.fir_filter_ccf(args.decimation, taps))
    gain = args.sample_rate / args.decimation / (2 * math.pi * args.deviation)
    return [*chain, lyonsdiff.fm_discriminator_cf(gain, args.kind)]


def main() -> None:
    args = parse_arguments()
    chain = source_blocks(args) + receiver_blocks(args)
    if args.output:
        size = args.input.stat().st_size // 2 // args.decimation if args.input else 0
        safe_files.write_raw(chain, args.output, args.input, size)
        rate = args.sample_rate / args.decimation
        print(f"Wrote {args.output}: {chain[-1].nitems_written(0)} samples at {rate:g} S/s")
    else:
        flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
        flowgraph.connect(*chain, sink)
        flowgraph.run()
        settled = sink.data()[len(sink.data()) // 2 :]
        print(
            f"A 1 kHz tone at +-{args.deviation:g} Hz deviation "
            f"reads from {min(settled):+.3f} to {max(settled):+.3f}"
        )


if __name__ == "__main__":
    safe_files.run_with_short_errors(main)
