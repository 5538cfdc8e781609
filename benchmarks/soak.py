#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs more than 2**32 samples through each native float path, then checks the end and memory."""

import resource
import sys
import time
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, lyonsdiff
from numpy.typing import NDArray

CYCLE = 1_000_003  # A prime, so that a sample lost anywhere shifts the end.
TOTAL = CYCLE * (2**32 // CYCLE + 2)
TAIL = 2 * CYCLE
ALLOWED_GROWTH_KIB = 1024


def resident_kib() -> int:
    with open("/proc/self/statm") as status:
        return int(status.read().split()[1]) * resource.getpagesize() // 1024


def soak(name: str, source: Any, block: Any, one_cycle: NDArray[Any]) -> bool:
    """`one_cycle` has every output, as without decimation."""
    flowgraph, sink, step = gr.top_block(), blocks.vector_sink_f(1, TAIL), block.decimation()
    outputs, skipped = TOTAL // step, (TOTAL - TAIL) // step
    head = blocks.head(source.output_signature().sizeof_stream_item(0), TOTAL)
    flowgraph.connect(source, head, block, blocks.skiphead(gr.sizeof_float, skipped), sink)
    flowgraph.start()
    memory = []
    while block.nitems_read(0) < TOTAL - 10 * TAIL:  # Until the sink is about to fill.
        memory.append(resident_kib())
        time.sleep(0.1)
    flowgraph.wait()

    expected = one_cycle[np.arange(skipped, outputs) * step % CYCLE]
    error = np.max(abs(sink.data() - expected)) / np.max(abs(expected))
    growth = max(memory) - memory[len(memory) // 10]
    written = block.nitems_written(0)
    print(f"{name}: {written} outputs; end error {error:.1e} of the peak; memory grew {growth} KiB")
    return bool(written == outputs and error < 1e-6 and growth <= ALLOWED_GROWTH_KIB)


def filtered(cycle: NDArray[Any], taps: Any, gain: float) -> NDArray[Any]:
    spectrum = np.fft.rfft(cycle.astype(float)) * np.fft.rfft(taps, len(cycle))
    return np.fft.irfft(spectrum, len(cycle)) / gain


def soak_each_path(chosen: Any, decimation: int) -> list[bool]:
    rng, options = (
        np.random.default_rng(0),
        {"kind": chosen, "decimation": decimation, "engine": "native"},
    )
    label, passed = f"{len(chosen.taps)} taps, by {decimation}, ", []

    # The rate alternates, so the tags' offsets are still at work past 2**32.
    x, key = rng.standard_normal(CYCLE).astype(np.float32), pmt.intern("rate")
    rates = {100: 2.0, CYCLE - 5000: 3.0}
    tags = [gr.python_to_tag((k, key, pmt.from_double(r), pmt.PMT_F)) for k, r in rates.items()]
    rate = np.full(CYCLE, 3.0)
    rate[100 + chosen.delay : CYCLE - 5000 + chosen.delay] = 2
    source = blocks.vector_source_f(x.tolist(), True, 1, tags)
    block = lyonsdiff.differentiator_ff(rate_tag="rate", **options)
    true = filtered(x, chosen.taps, chosen.gain) * rate
    passed.append(soak(label + "rate tags", source, block, true))

    # An encoder that turns forward, about a billion times.
    counts = np.cumsum(rng.integers(1, 30, CYCLE)) % 64
    steps = np.diff(np.unwrap(np.append(counts[-1], counts), period=64))
    true = filtered(steps, np.cumsum(chosen.taps), chosen.gain)
    source = blocks.vector_source_f(counts.tolist(), True)
    block = lyonsdiff.differentiator_ff(period=64, **options)
    passed.append(soak(label + "period", source, block, true))

    source = blocks.vector_source_c(np.exp(2j * np.pi * counts / 64).tolist(), True)
    block = lyonsdiff.phase_differentiator_cf(64 / (2 * np.pi), **options)
    return [*passed, soak(label + "phase", source, block, true)]


def main() -> None:
    passed = soak_each_path(lyonsdiff.PROPOSED, 1)
    # These run as a dot product, and twice in factored form, with delay lines.
    for decimation in (100, 7, 1):
        passed += soak_each_path(
            lyonsdiff.design_low_noise(0.001, decimation=decimation), decimation
        )
    if not all(passed):
        sys.exit("FAILED")


if __name__ == "__main__":
    main()
