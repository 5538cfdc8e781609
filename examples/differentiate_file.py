#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Differentiates each channel of a WAV or raw float32 file.

The output has the input's layout and length, in float32 so that it never clips. Its unit is
input units per second, and a PCM WAV file's full scale is 1.
"""

import argparse
import math
import sys
from pathlib import Path
from typing import Any

import safe_files
from gnuradio import blocks, gr, lyonsdiff

MAX_WAV_CHANNELS = 24  # GNU Radio's WAV sink takes no more.


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="default: NAME_derivative.wav or .f32")
    parser.add_argument("--output-dir", type=Path, default=Path(), help="for the default output")
    timing = parser.add_mutually_exclusive_group()
    timing.add_argument("--dt", type=float, help="seconds between samples (default: from the WAV)")
    timing.add_argument("--sample-rate", type=float, metavar="HZ", help="1 / dt")
    parser.add_argument("--channels", type=int, help="interleaved in a raw file (default 1)")
    parser.add_argument("--kind", default="proposed", help="proposed, reference or central")
    parser.add_argument("--initial", default="zeros", help="zeros, or hold for no start-up spike")
    parser.add_argument("--engine", default="auto", help="auto, native or python")
    args = parser.parse_args()
    if args.sample_rate is not None:
        if not 0 < args.sample_rate < math.inf:
            raise ValueError(f"--sample-rate must be finite and above zero, got {args.sample_rate}")
        args.dt = 1 / args.sample_rate
    return args


def differentiator(args: argparse.Namespace, dt: float, vlen: int = 1) -> Any:
    return lyonsdiff.differentiator_ff(
        args.kind, dt, vlen=vlen, initial=args.initial, engine=args.engine
    )


def warn_if_cut_short(wav: Path) -> None:
    head, size = safe_files.read_head(wav), wav.stat().st_size
    promised = 8 + int.from_bytes(head[4:8], "little")
    # Writers that stream put a huge number there, and some leave out the last padding byte.
    if head.startswith(b"RIFF") and size + 8 < promised < 2**31 - 2**16:
        print(f"warning: {wav} is cut short: it has {size} of {promised} bytes", file=sys.stderr)


def run_wav(args: argparse.Namespace, output: Path) -> tuple[Any, int]:
    try:
        source = blocks.wavfile_source(str(args.input), False)
    except RuntimeError:
        raise ValueError(f"{args.input} is not a readable WAV file with samples in it") from None
    channels, rate = source.channels(), source.sample_rate()
    if args.channels not in (None, channels):
        raise ValueError(f"{args.input} has {channels} channels, but --channels is {args.channels}")
    if channels > MAX_WAV_CHANNELS:
        raise ValueError(f"{args.input} has {channels} channels; the most is {MAX_WAV_CHANNELS}")
    filters = [
        differentiator(args, 1 / rate if args.dt is None else args.dt) for _ in range(channels)
    ]

    warn_if_cut_short(args.input)

    frame = gr.sizeof_float * channels
    size = args.input.stat().st_size * 4 // max(source.bits_per_sample() // 8, 1)
    container = blocks.FORMAT_WAV if size < 2**32 - 2**16 else blocks.FORMAT_RF64
    with safe_files.replacing(output, args.input, size) as scratch:
        sink = blocks.wavfile_sink(str(scratch), channels, rate, container, blocks.FORMAT_FLOAT)
        flowgraph = gr.top_block()
        for channel, block in enumerate(filters):
            flowgraph.connect((source, channel), block, (sink, channel))
        safe_files.run_to_the_end(flowgraph, sink, scratch, frame)
        if not filters[0].nitems_written(0):
            raise ValueError(f"{args.input} holds no samples")
    return filters[0], channels


def run_raw(args: argparse.Namespace, output: Path) -> tuple[Any, int]:
    channels = 1 if args.channels is None else args.channels
    if channels < 1:
        raise ValueError(f"--channels must be at least 1, got {channels}")
    frame = gr.sizeof_float * channels
    safe_files.check_raw(args.input, frame, f"{channels}-channel float32 samples")
    if args.dt is None:
        raise ValueError(f"{args.input} has no WAV header, so give --dt or --sample-rate")
    if output.suffix.lower() == ".wav":
        raise ValueError(f"raw input gives raw output, so {output} would be no WAV file")
    block = differentiator(args, args.dt, channels)
    chain = [blocks.file_source(frame, str(args.input)), block]
    safe_files.write_raw(chain, output, args.input, args.input.stat().st_size)
    return block, channels


def main() -> None:
    args = parse_arguments()
    # GNU Radio would log each failure that we report ourselves.
    gr.logging().set_default_level(gr.log_levels.off)
    has_header = safe_files.read_head(args.input).startswith((b"RIFF", b"RIFX", b"RF64"))
    is_wav = has_header or args.input.suffix.lower() == ".wav"
    name = f"{args.input.stem}_derivative.{'wav' if is_wav else 'f32'}"
    output = args.output or args.output_dir / name
    block, channels = (run_wav if is_wav else run_raw)(args, output)
    print(
        f"Wrote {output}: {block.nitems_written(0)} samples in {channels} channel(s), "
        f"dt = {block.dt():g} s, {block.delay()} samples late, {block.engine()} engine"
    )


if __name__ == "__main__":
    safe_files.run_with_short_errors(main)
