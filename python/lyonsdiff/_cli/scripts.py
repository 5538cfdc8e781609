# SPDX-License-Identifier: GPL-3.0-or-later
"""The code of two scripts in examples/. Like a flowgraph, they leave the group delay in."""

import argparse
from pathlib import Path

import numpy as np

from .. import _checks, _engines
from .._engines import plans
from .._engines.summing import Target
from .._filter import resolve
from .._types import Array
from . import options, quantities
from .files.chunks import piecewise
from .files.identify import Given, open_recording
from .files.output import Output
from .files.output_names import default_name
from .files.recording import Chunks, Layout, Recording
from .messages import say
from .receiver import Receiver, add_receiver

KIND_HELP = "proposed, reference or central"


def differentiate_file() -> None:
    """Runs each channel of a recording through the block, leaving the group delay in.

    A raw file whose name gives no type is read as float32. For a result that is lined up with the
    input, and for more filters, use `gr_lyonsdiff differentiate`.
    """
    parser = argparse.ArgumentParser(description=differentiate_file.__doc__)
    parser.add_argument("input", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="default: NAME_derivative")
    parser.add_argument("--output-dir", type=Path, default=Path(), help="for the default output")
    options.add_rate(parser, "where the file has none")
    parser.add_argument("--channels", type=int, help="floats per sample of a raw file (default 1)")
    parser.add_argument("--kind", default="proposed", help=KIND_HELP)
    parser.add_argument("--initial", default="zeros", help="zeros, or hold for no start-up spike")
    parser.add_argument("--engine", default="auto", help="auto, native or python")
    args = parser.parse_args()

    rate = options.given_rate(args.sample_rate, args.dt)
    distrusted = "cf32" if args.channels else None  # --channels counts floats here, also in IQ.
    given = Given(None, args.channels, rate, fallback="f32", distrusted=distrusted)
    source = open_recording(args.input, given)
    chosen, engine = resolve(args.kind), _engines.choose(args.engine)
    plan = plans.floating(Target(engine, chosen.delay), chosen, normalize=True)
    dt = plan.checked_dt(args.dt or 1 / source.layout.rate)
    hold = _checks.choice("initial", args.initial, ("zeros", "hold")) == "hold"

    layout = source.layout._replace(rate=source.own_rate)
    path = args.output or args.output_dir / default_name(source, "derivative", layout)
    output = Output(path, source, layout, "sound" if source.container == "sound" else "raw")
    written = output.write(lambda: _as_a_block(source, source.read(), plan, chosen.delay, dt, hold))
    channels = f"{layout.channels} {'IQ ' if layout.is_complex else ''}channel(s)"
    say(
        f"Wrote {written.name}: {written.layout.length} samples in {channels}, dt = {dt:g} s, "
        f"{chosen.delay} samples late, {_engines.name_of(engine)} engine"
    )


def fm_demodulate() -> None:
    """Demodulates FM or FSK from an IQ recording, or else from a generated 1 kHz tone.

    The deviation reads 1, and the result has a flowgraph's group delay. A raw file whose name gives
    no type is read as complex float32. For a result that is lined up with the input, and for more
    filters, use `gr_lyonsdiff demodulate`.
    """
    parser = argparse.ArgumentParser(description=fm_demodulate.__doc__)
    parser.add_argument("input", type=Path, nargs="?")
    parser.add_argument("-o", "--output", type=Path, help="default for a file: NAME_fm.f32")
    parser.add_argument(
        "--sample-rate", type=quantities.frequency, metavar="HZ", help="where the file has none"
    )
    parser.add_argument("--kind", default="proposed", help=KIND_HELP)
    add_receiver(parser, "the deviation that gives an output of 1; needed for a file")
    args = parser.parse_args()

    if args.input and args.deviation is None:
        raise ValueError("a file needs --sample-rate, unless it carries one, and --deviation")
    given = Given(
        rate=options.given_rate(args.sample_rate),
        rate_flags="--sample-rate",
        fallback="cf32",
        distrusted="f32",
    )
    source = open_recording(args.input, given) if args.input else _tone(args, given.rate)
    if not source.layout.is_complex:
        raise ValueError(
            f"{source.path} has {source.layout.describe_channels()}, and this script reads only "
            "IQ files. Use `gr_lyonsdiff demodulate`, which reads both"
        )
    receiver, chosen = Receiver(source, args, delayed=True), resolve(args.kind)
    plan = plans.phase(Target(_engines.automatic(), chosen.delay), chosen, receiver.gain)

    def results() -> Chunks:
        return _as_a_block(source, receiver.chunks(), plan, chosen.delay)

    if args.input or args.output:
        path = args.output or Path(f"{args.input.stem}_fm.f32")
        written = Output(path, source, receiver.layout, "raw", args.centre).write(results)
        say(f"Wrote {written.name}: {written.layout.length} samples at {written.layout.rate:g} S/s")
        return
    _, settled = np.array_split(np.concatenate(list(results())), 2)
    say(
        f"A 1 kHz tone at +-{args.deviation:g} Hz deviation "
        f"reads from {settled.min():+.3f} to {settled.max():+.3f}"
    )


def _tone(args: argparse.Namespace, given_rate: float | None) -> Recording:
    rate, n = given_rate or 480e3, np.arange(48000)
    args.deviation = 5e3 if args.deviation is None else args.deviation
    args.remove_dc = False  # The tone's mean is its own carrier.
    hertz = args.centre + args.deviation * np.sin(2 * np.pi * 1000 * n / rate)
    rows = np.exp(2j * np.pi * np.cumsum(hertz) / rate)[:, None].view(float)
    layout = Layout(True, 1, rate, len(rows))
    return Recording((Path("the tone"),), "raw", "raw cf32", layout, lambda: iter([rows]))


def _as_a_block(
    source: Recording,
    chunks: Chunks,
    plan: plans.Plan,
    delay: int,
    dt: float = 1,
    hold: bool = False,
) -> Chunks:
    def delayed(x: Array, edges: str) -> Array:
        y = np.empty(x.shape, np.float32)
        x = x if x.dtype.kind == "c" else x.astype(np.float32)
        x = np.pad(x, ((2 * delay, 0), (0, 0)), "edge" if hold else "constant")
        plan.kernel.run(x.ravel(), y.ravel(), y.shape[1], 1, plan.factor / dt)
        return y

    return piecewise(source, chunks, delayed, 2 * delay)
