#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""How long one step of a low-noise bandwidth slider takes, against a stock low-pass filter's."""

import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from gnuradio import fft, filter, lyonsdiff

SAMPLE_RATE, STEPS = 48_000, 15
HAMMING_ATTENUATION = 53  # In dB. firdes takes attenuation * rate / (22 * width) taps.


def seconds(design: Callable[[], object]) -> float:
    began = time.perf_counter()
    design()
    return time.perf_counter() - began


def step_times(hertz: float, delay: int, decimation: int) -> tuple[float, float]:
    """Ours, and that of the Low Pass Filter block's design with as many taps."""
    options = {"max_delay": delay, "decimation": decimation, "fs": SAMPLE_RATE}
    width = HAMMING_ATTENUATION * SAMPLE_RATE / (22 * (2 * delay + 1))
    return (
        seconds(partial(lyonsdiff.design_low_noise, hertz, **options)),
        seconds(
            partial(filter.firdes.low_pass, 1, SAMPLE_RATE, hertz, width, fft.window.WIN_HAMMING)
        ),
    )


def print_row(delay: int, decimation: int) -> None:
    # The slider moves up from the bandwidth of which the delay is one cycle.
    steps = SAMPLE_RATE / delay * np.geomspace(1, 10, STEPS)
    times = [step_times(hertz, delay, decimation) for hertz in steps]
    ours = statistics.median(ours for ours, _ in times)
    ratio = statistics.median(ours / stock for ours, stock in times)
    print(f"| {delay:,} | {decimation} | {ours:.2f} | {ratio:.0f} |", flush=True)


if __name__ == "__main__":
    print("| delay | decimation | seconds a step | times as long as `firdes.low_pass` |")
    print("|---|---|---|---|")
    for delay in (9600, 48_000):
        for decimation in (1, 100):
            print_row(delay, decimation)
