# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff compare: the filters' figures as a table and as plots."""

import argparse
from pathlib import Path

from .._filter import NAMED, Filter
from .._optional import load
from . import plots, quantities
from .messages import say

FALLBACK_FILE = Path("lyonsdiff_compare.png")
# The textbook five-point stencil, before its division by 12.
WHOLE_STENCIL = Filter([-1, 8, 0, -8, 1])
FILTERS = {**NAMED, "five-point": Filter([tap / 12 for tap in WHOLE_STENCIL.taps])}


def set_up(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    parser.add_argument(
        "--bandwidth",
        type=float,
        default=0.25,
        help="the passband edge for the worst error, as a fraction of the sample rate "
        "(default 0.25)",
    )
    parser.add_argument(
        "--tolerance",
        type=quantities.relative_error,
        default=0.1,
        help="the relative error that ends the linear range: 0.1 or 10%% (the default)",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        help=f"save the plot here (default: a window, or else {FALLBACK_FILE})",
    )


def run(args: argparse.Namespace) -> None:
    say(_table(args.bandwidth, args.tolerance))
    pyplot = load("matplotlib.pyplot")
    figure = pyplot.figure(**plots.SIZE)
    plots.draw_comparison(figure, FILTERS)
    if args.output is None and figure.canvas.required_interactive_framework:
        pyplot.show()
        return
    output = args.output or FALLBACK_FILE
    plots.save(figure, output)
    say(f"\nSaved the plot to {output}")


def _table(bandwidth: float, tolerance: float) -> str:
    rows = [
        ["filter", "gain", "delay", "adders", "noise gain", "linear range", "worst error", "tuned"]
    ]
    for name, chosen in FILTERS.items():
        rows.append(
            [
                name,
                f"{chosen.gain:.5g}",
                str(chosen.delay),
                str(chosen.adders or "-"),
                f"{chosen.noise_gain:.3f}",
                f"{chosen.linear_range(tolerance):.3f} fs",
                _percent(chosen.max_error(bandwidth)),
                _percent(chosen.tuned(bandwidth).max_error(bandwidth)),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join(lines) + (
        f"\n\nlinear range: where the error stays within {_percent(tolerance)}"
        f"\nworst error:  from 0 to {bandwidth:g} fs"
        "\ntuned:        the same, with the gain that suits that passband best"
        f"\nfive-point:   as the taps -1, 8, 0, -8, 1 it is shift-only, "
        f"with {WHOLE_STENCIL.adders} adders"
    )


def _percent(error: float) -> str:
    return f"{100 * error:.3g}%"
