# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff differentiate: the derivative of each channel of a recording."""

import argparse
from functools import partial

from .._arrays import differentiate
from .._block_classes import Differentiator, Stream
from .._engines import automatic, plans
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
    dt, float_type = 1 / recording.layout.rate, recording.exact_type

    def stages() -> Stages:
        # As differentiator_ff, but in doubles where float32 would lose the samples' low bits.
        planner = partial(plans.floating, normalize=True, dtype=float_type)
        stream = Stream(recording.layout.width)
        block = Differentiator("differentiator", automatic(), planner, chosen, None, stream)
        block.set_dt(dt)
        return Stages([block], partial(differentiate, dt=dt, kind=chosen, axis=0), float_type)

    scale = write(recording, stages, output, args.scale)
    print(f"Wrote {output}, in {'' if scale == 1 else f'{scale:.7g} times '}units per second")
