#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs more than 2**32 samples through the native engine, then checks the end and the memory."""

import resource
import sys
import time

import numpy as np
import pmt
from gnuradio import blocks, gr, lyonsdiff

PERIOD = 1_000_003  # A prime, so that a sample lost anywhere shifts the end.
PERIODS = 2**32 // PERIOD + 2
TAIL = 2 * PERIOD
ALLOWED_GROWTH_KIB = 1024


def resident_kib() -> int:
    with open("/proc/self/statm") as status:
        return int(status.read().split()[1]) * resource.getpagesize() // 1024


def main() -> None:
    total = PERIOD * PERIODS
    pattern = np.random.default_rng(0).standard_normal(PERIOD).astype(np.float32)
    # The rate alternates, so the tags' offsets are still at work past 2**32.
    rates = {100: 2.0, PERIOD - 100: 3.0}
    key = pmt.intern("rate")
    tags = [gr.python_to_tag((k, key, pmt.from_double(r), pmt.PMT_F)) for k, r in rates.items()]
    block = lyonsdiff.differentiator_ff(rate_tag="rate", engine="native")
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f(1, TAIL)
    flowgraph.connect(
        blocks.vector_source_f(pattern.tolist(), True, 1, tags),
        blocks.head(gr.sizeof_float, total),
        block,
        blocks.skiphead(gr.sizeof_float, total - TAIL),
        sink,
    )

    flowgraph.start()
    memory = []
    while block.nitems_written(0) < total - 10 * TAIL:  # Until the sink is about to fill.
        memory.append(resident_kib())
        time.sleep(0.1)
    flowgraph.wait()

    rate = np.full(PERIOD, 3.0)
    rate[100 + block.delay() : PERIOD - 100 + block.delay()] = 2
    exact = sum(tap * np.roll(pattern, k).astype(float) for k, tap in enumerate(block.taps()))
    expected = np.tile(exact * rate / lyonsdiff.PROPOSED.gain, TAIL // PERIOD)
    error = np.max(abs(sink.data() - expected)) / np.max(abs(expected))
    growth = max(memory) - memory[len(memory) // 10]
    written = block.nitems_written(0)
    print(f"{written} samples; error at the end {error:.1e} of the peak; memory grew {growth} KiB")
    if written != total or not error < 1e-6 or growth > ALLOWED_GROWTH_KIB:
        sys.exit("FAILED")


if __name__ == "__main__":
    main()
