# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_lyonsdiff command: runs a subcommand, and reports any failure in one line."""

import argparse
import re
import sys
from collections.abc import Callable, Sequence

from .. import __version__
from . import compare, demodulate, design, differentiate, install, interrupts, streams, verilog
from .messages import FlagWording, say

PROGRAM = "gr_lyonsdiff"
# Each name's summary, and the function that gives a parser its arguments and its `run`.
COMMANDS = {
    "differentiate": ("write the derivative of a recording", differentiate.set_up),
    "demodulate": ("demodulate FM or FSK from an IQ or audio recording", demodulate.set_up),
    "compare": ("tabulate and plot the filters' accuracy", compare.set_up),
    "design": ("find the shortest or the least noisy filter for a passband", design.set_up),
    "verilog": ("write a shift-only filter as a Verilog module", verilog.set_up),
    "info": ("show the versions, the engine and whether GRC sees the blocks", install.set_up_info),
    "register": ("make this install visible to your GNU Radio Companion", install.set_up_register),
}


def main(argv: Sequence[str] | None = None) -> int:
    return with_short_errors(lambda: _run(sys.argv[1:] if argv is None else argv), PROGRAM)


def _run(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(
        prog=PROGRAM, description="Differentiate recordings, and design differentiators."
    )
    parser.add_argument("--version", action="version", version=f"gr-lyonsdiff {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (summary, set_up) in COMMANDS.items():
        set_up(commands.add_parser(name, help=summary, description=summary))

    words = _joined_to_their_flags(argv)
    if words and words[0] in COMMANDS:
        # Only this method allows flags between a required argument and an optional one.
        args = commands.choices[words[0]].parse_intermixed_args(words[1:])
    else:
        args = parser.parse_args(words)
    args.run(args)


def _joined_to_their_flags(words: Sequence[str]) -> list[str]:
    """argparse would take a value such as -240e3 or -1,0,1 for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.match(r"-[\d.]", word) and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def with_short_errors(job: Callable[[], object], prefix: str = "error") -> int:
    """Runs a job, and returns the exit status. After a signal, the process dies of it instead."""
    streams.prepare()
    with interrupts.handled():
        try:
            _run_and_flush(job)
            return 0
        except BrokenPipeError:
            return 0  # The program that reads our output has ended, which is no error.
        except KeyboardInterrupt as interruption:
            line = ": ".join(["interrupted", *interruption.args])
        except MemoryError:
            line = f"{prefix}: out of memory. Fewer channels or taps need less"
        except (ValueError, OSError, ImportError) as error:
            line = f"{prefix}: {_cause(error)}"
        interrupts.defer()
        say(line, sys.stderr)
        return 1


def _run_and_flush(job: Callable[[], object]) -> None:
    """argparse exits after --help with its text still in the buffer, where it may yet fail."""
    try:
        job()
    except SystemExit:
        streams.flush_output()
        raise


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"cannot use {error.filename}: {error.strerror}"
    return FlagWording(dt="the time between samples", gain="the gain").of(error)
