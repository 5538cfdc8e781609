# SPDX-License-Identifier: GPL-3.0-or-later
"""What every block owes the scheduler: chunks, tags and the aligned output."""

from itertools import product

import numpy as np
import oracles
from gnuradio import gr, gr_unittest
from oracles import DELAYS, TAPS
from support import ENGINES, Case, Live, Run, each_engine, make, noise, tag

DIFFERENTIATORS = ("ff", "cc", "ss", "si", "ii")
LONG_TAPS = oracles.antisymmetric([1, -7 / 16, 1 / 4, -1 / 8, 3 / 64, -1 / 64])
VARIANTS = [(suffix, {"initial": "hold"}) for suffix in DIFFERENTIATORS]
VARIANTS += [("ff", {"shift_only": True}), ("cf", {})]


class ChunkMeter(gr.sync_block):
    """Writes the size of each chunk."""

    def __init__(self):
        super().__init__("meter_ff", [np.float32], [np.float32])

    def work(self, input_items, output_items):
        output_items[0][:] = len(output_items[0])
        return len(output_items[0])


class qa_streaming(Case):
    def test_the_helpers_really_cut_the_stream(self):
        for chunk in (1, 2, 3, 7, 4096):
            self.assertEqual(Run(ChunkMeter(), np.zeros(3 * chunk + 150), chunk).y.max(), chunk)
        meter = ChunkMeter()
        with Live(meter, [0.0]) as live:
            pass
        self.assertEqual(max(live.sink.data()), Live.CHUNK)

    def test_neither_chunking_nor_engine_changes_a_bit(self):
        for (suffix, options), kind in product(VARIANTS, ("proposed", LONG_TAPS)):
            x = noise(suffix[0], 5000)
            whole = Run(make(suffix, "python", kind=kind, **options), x).y
            for engine, chunk in product(ENGINES, (1, 2, 3, 7, 4096)):
                part = x[: 150 * chunk]
                y = Run(make(suffix, engine, kind=kind, **options), part, chunk).y
                np.testing.assert_array_equal(y, whole[: len(part)], f"{suffix} {engine} {chunk}")

    @each_engine
    def test_n_in_gives_n_out(self, engine):
        for (suffix, options), count in product(VARIANTS, (0, 1, 2, 5, 63, 20001)):
            self.assertEqual(len(Run(make(suffix, engine, **options), np.ones(count)).y), count)

    @each_engine
    def test_a_tag_leaves_once_at_k_plus_delay(self, engine):
        for (suffix, options), kind, chunk in product(VARIANTS, TAPS, (1, 3, None)):
            block = make(suffix, engine, kind=kind, **options)
            tags = [tag(k, f"at {k}") for k in range(20)]
            run = Run(block, np.ones(20), chunk, tags, aligned=suffix != "cf")
            expected = [(k + DELAYS[kind], f"at {k}") for k in range(20 - DELAYS[kind])]
            self.assertEqual(run.tags, [expected] * len(run.tags))
            self.assertEqual((block.delay(), list(block.taps())), (DELAYS[kind], TAPS[kind]))

    @each_engine
    def test_the_aligned_output_is_the_delayed_input(self, engine):
        for suffix, kind, hold, chunk in product(DIFFERENTIATORS, TAPS, (False, True), (2, None)):
            x = noise(suffix[0], (40, 3))
            block = make(suffix, engine, kind, vlen=3, initial="hold" if hold else "zeros")
            expected = oracles.delay_line(x, DELAYS[kind] + 1, hold)[-1]
            np.testing.assert_array_equal(Run(block, x, chunk, aligned=True).aligned, expected)

    @each_engine
    def test_hold_gives_no_start_up_spike(self, engine):
        for suffix in DIFFERENTIATORS:
            self.assertFalse(Run(make(suffix, engine, initial="hold"), np.full(9, 500)).y.any())
            self.assertTrue(Run(make(suffix, engine), np.full(9, 500)).y.any())


if __name__ == "__main__":
    gr_unittest.main()
