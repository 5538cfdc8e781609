# SPDX-License-Identifier: GPL-3.0-or-later
"""When a throttled flowgraph's outputs come, with our decimating block and with the stock one."""

import time
from functools import partial
from typing import Any

import numpy as np
from gnuradio import blocks, filter, gr, lyonsdiff

SECONDS = 6
# The sample rate, the bandwidth, the decimation, and the Throttle's largest buffer, if it has one.
CASES = ((1000, 20, 10, 512), (48_000, 2, 100, 0), (240_000, 15_000, 5, 0))


def arrivals(block: Any, rate: float, most: int) -> list[float]:
    """The times at which new outputs were seen."""
    flowgraph, throttle, sink = gr.top_block(), blocks.throttle(4, rate), blocks.null_sink(4)
    if most:
        throttle.set_max_output_buffer(most)
    flowgraph.connect(blocks.null_source(4), throttle, block, sink)
    times: list[float] = []
    seen, began = 0, time.perf_counter()
    flowgraph.start()
    while (now := time.perf_counter() - began) < SECONDS:
        if (count := sink.nitems_read(0)) > seen:
            times, seen = [*times, now], count
        time.sleep(0.002)
    flowgraph.stop()
    flowgraph.wait()
    return times


if __name__ == "__main__":
    print("| flowgraph | block | first output, s | longest wait after it, s |\n|---|---|---|---|")
    for rate, bandwidth, decimation, most in CASES:
        chosen = lyonsdiff.design_low_noise(bandwidth, decimation=decimation, fs=rate)
        label = f"{rate:,} S/s, {len(chosen.taps):,} taps, by {decimation}"
        ours = partial(lyonsdiff.differentiator_ff, chosen, 1 / rate, decimation=decimation)
        for name, block in {
            "native": ours(engine="native"),
            "Python": ours(engine="python"),
            "`fir_filter`": filter.fir_filter_fff(decimation, chosen.taps),
        }.items():
            times = arrivals(block, rate, most)
            first, *waits = np.diff([0, *times, SECONDS])
            print(f"| {label} | {name} | {first:.2f} | {max(waits, default=0):.2f} |", flush=True)
