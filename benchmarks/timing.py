# SPDX-License-Identifier: GPL-3.0-or-later
"""Interleaved timing. Machines drift, so only ratios within one round mean anything."""

import os
import platform
import random
import re
import statistics
import sys
import time
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import gr, lyonsdiff

# Runs once, and returns its throughput in millions of samples a second.
Contender = Callable[[], float]


def rate(samples: int, job: Callable[[], object], repeats: int = 1) -> float:
    began = time.perf_counter()
    for _ in range(repeats):
        job()
    return samples * repeats / (time.perf_counter() - began) / 1e6


@cache
def long_filter(taps: int) -> Any:
    """Bare taps, which any decimation takes with no warning."""
    return lyonsdiff.Filter(lyonsdiff.design_low_noise(2 / taps, max_delay=taps // 2).taps)


class Race:
    def __init__(self, contenders: Mapping[str, Contender], rounds: int) -> None:
        self.rates: dict[str, list[float]] = {name: [] for name in contenders}
        order, shuffler = list(contenders), random.Random(0)
        for name in order:
            contenders[name]()  # Warms the caches and FFTW's plans.
        for _ in range(rounds):
            shuffler.shuffle(order)
            for name in order:
                self.rates[name].append(contenders[name]())

    def median(self, name: str) -> float:
        return statistics.median(self.rates[name])

    def ratio(self, name: str, peer: str) -> float:
        pairs = zip(self.rates[name], self.rates[peer], strict=True)
        return statistics.median(ours / theirs for ours, theirs in pairs)

    def report(self, name: str) -> None:
        """One table row: `name` as a multiple of each other contender."""
        peers = (f"{self.ratio(name, peer):.2f} x {peer}" for peer in self.rates if peer != name)
        print(f"| {name} | {self.median(name):.0f} | {', '.join(peers)} |", flush=True)


def print_heading() -> None:
    if os.environ.get("VOLK_GENERIC"):
        sys.exit("VOLK_GENERIC is set, which slows GNU Radio's own blocks. Unset it.")
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"GNU Radio {gr.version()}, NumPy {np.__version__}\n"
    )
    print("| path | MS/s | throughput as a ratio |\n|---|---|---|")
