# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff differentiate: the derivative of each channel of a recording."""

import argparse
from functools import partial

from .._arrays import differentiate
from .._blocks import differentiator_ff
from . import options
from .files.job import Stages, write
from .files.output import Output, default_name


def set_up(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    options.add_files(parser, "NAME_derivative")
    options.add_filter(parser, "in Hz")


def run(args: argparse.Namespace) -> None:
    recording = options.opened_recording(args)
    chosen = options.chosen_filter(args, recording.layout.rate)
    path = args.output or default_name(recording, "derivative", recording.layout)
    output = Output.checked(path, recording, recording.layout)
    dt = 1 / recording.layout.rate

    def stages() -> Stages:
        block = differentiator_ff(chosen, dt, vlen=recording.layout.width)
        return Stages([block], partial(differentiate, dt=dt, kind=chosen, axis=0))

    # A constant has no derivative, and taking it off first keeps wide samples' low bits.
    scale = write(recording.without_offset(), stages, output, args.scale)
    print(f"Wrote {output}, in {'' if scale == 1 else f'{scale:.7g} times '}units per second")
