# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_lyonsdiff command: its arguments, and one line for each failure."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from .. import __version__
from . import compare as _cli_compare
from . import design as _cli_design
from . import install as _cli_install


def relative_error(text: str) -> float:
    return float(text.removesuffix("%")) / 100 if text.endswith("%") else float(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gr_lyonsdiff", description="Compare and design differentiators, or check the install."
    )
    parser.add_argument("--version", action="version", version=f"gr-lyonsdiff {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    compare = command("compare", "tabulate and plot the filters' accuracy")
    compare.set_defaults(run=_cli_compare.run)
    compare.add_argument(
        "--bandwidth",
        type=float,
        default=0.25,
        help="band for the worst error, as a fraction of the sample rate (default 0.25)",
    )
    compare.add_argument(
        "--tolerance",
        type=relative_error,
        default=0.1,
        help="error that ends the linear range: 0.1 or 10%% (the default)",
    )
    compare.add_argument(
        "-o",
        "--output",
        type=Path,
        help=f"save the plot here (default: a window, or else {_cli_compare.FALLBACK_FILE})",
    )

    design = command("design", "find the cheapest filter for a bandwidth and an error")
    design.set_defaults(run=_cli_design.run)
    design.add_argument(
        "bandwidth", type=float, help="a fraction of the sample rate, or Hz with --sample-rate"
    )
    design.add_argument("max_error", type=relative_error, help="relative: 0.01 or 1%%")
    design.add_argument("--sample-rate", type=float, metavar="HZ", help="samples per second")
    design.add_argument("--shift-only", action="store_true", help="use no multipliers")
    design.add_argument(
        "--input-bits",
        type=int,
        default=16,
        metavar="N",
        help="input word length, for the shift-only bit growth (default 16)",
    )
    design.add_argument("--json", dest="as_json", action="store_true", help="print JSON")

    info = command("info", "show the versions, the engine and whether GRC sees the blocks")
    info.set_defaults(run=_cli_install.info)

    register = command("register", "make this install visible to your GNU Radio Companion")
    register.set_defaults(run=_cli_install.register)
    register.add_argument("--undo", action="store_true", help="remove what register added")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = vars(_parser().parse_args(argv))
    try:
        arguments.pop("run")(**arguments)
    except (ValueError, OSError, ImportError) as error:
        print(f"gr_lyonsdiff: {error}", file=sys.stderr)
        return 1
    return 0
