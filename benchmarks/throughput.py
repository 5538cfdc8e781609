#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Throughput in flowgraphs, of the kernels alone, on arrays and on files, as ratios to peers."""

import argparse

import in_flowgraphs
import on_arrays
import on_files
from timing import Race, print_heading

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=15, help="default 15")
    parser.add_argument("--only", default="", help="run the rows whose name contains this")
    args = parser.parse_args()
    if args.rounds < 1:
        parser.error(f"--rounds must be at least 1, got {args.rounds}")
    print_heading()
    for races, rounds in (
        (in_flowgraphs.races(), args.rounds * in_flowgraphs.RUNS_PER_ROUND),
        (on_arrays.races(), args.rounds),
        (on_files.races(), args.rounds),
    ):
        for contenders in races:
            ours = next(iter(contenders))
            if args.only in ours:
                Race(contenders, rounds).report(ours)
