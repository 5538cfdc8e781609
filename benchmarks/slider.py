#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""How long one step of a low-noise bandwidth slider takes, against release 1.3.0 from git."""

import importlib
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import lyonsdiff

RELEASE = "d1cf9d7"
SAMPLE_RATE, STEPS = 48_000, 15


def import_release(folder: str) -> Any:
    """As the top-level package `lyonsdiff`, beside the current `gnuradio.lyonsdiff`."""
    command = ["git", "archive", f"{RELEASE}:python"]
    archive = subprocess.check_output(command, cwd=Path(__file__).resolve().parents[1])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    sys.path.insert(0, folder)
    return importlib.import_module("lyonsdiff")


def design_seconds(module: Any, hertz: float, delay: int, decimation: int) -> float:
    began = time.perf_counter()
    module.design_low_noise(hertz / SAMPLE_RATE, max_delay=delay, decimation=decimation)
    return time.perf_counter() - began


def print_row(release: Any, delay: int, decimation: int) -> None:
    # The slider moves up from the bandwidth of which the delay is one cycle.
    steps = SAMPLE_RATE / delay * np.geomspace(1, 10, STEPS)
    times = [
        [design_seconds(module, hertz, delay, decimation) for module in (lyonsdiff, release)]
        for hertz in steps
    ]
    seconds = statistics.median(ours for ours, _ in times)
    ratio = statistics.median(ours / old for ours, old in times)
    print(f"| {delay:,} | {decimation} | {seconds:.2f} | {ratio:.2f} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        release = import_release(folder)
        print("| delay | decimation | seconds a step | over 1.3.0's time |\n|---|---|---|---|")
        for delay in (9600, 48_000):
            for decimation in (1, 100):
                print_row(release, delay, decimation)
