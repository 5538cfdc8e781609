# SPDX-License-Identifier: GPL-3.0-or-later
"""What every block owes the scheduler: chunks, tags and the aligned output."""

from itertools import product

import numpy as np
import oracles
from gnuradio import gr, gr_unittest
from oracles import DELAYS, TAPS
from support import ENGINES, INTEGER_SUFFIXES, Case, Live, Run, each_engine, make, noise, tag

DIFFERENTIATORS = ("ff", "cc", *INTEGER_SUFFIXES)
LONG_TAPS = oracles.antisymmetric([1, -7 / 16, 1 / 4, -1 / 8, 3 / 64, -1 / 64])
VARIANTS = [(suffix, {"initial": "hold"}) for suffix in DIFFERENTIATORS]
VARIANTS += [("ff", {"shift_only": True}), ("cf", {}), ("cf phase", {})]
VARIANTS += [("ff", {"period": 1.5}), ("ff", {"period": 1.5, "initial": "hold"})]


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
            wholes = {e: Run(make(suffix, e, kind=kind, **options), x).y for e in ENGINES}
            for engine, chunk in product(ENGINES, (1, 2, 3, 7, 4096)):
                # The engines' arctangents round differently.
                whole = wholes[engine if suffix == "cf phase" else "python"]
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
            run = Run(block, np.ones(20), chunk, tags, aligned=suffix in DIFFERENTIATORS)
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
    def test_a_longer_delay_is_as_if_the_taps_were_padded(self, engine):
        for (suffix, options), chunk in product(VARIANTS, (2, None)):
            x, aligned = noise(suffix[0], 60), suffix in DIFFERENTIATORS
            late = make(suffix, engine, delay=5, **options)
            padded = make(suffix, engine, kind=[0, 0, 0, *TAPS["proposed"], 0, 0, 0], **options)
            run, expected = (Run(b, x, chunk, [tag(7, "mark")], aligned) for b in (late, padded))
            np.testing.assert_array_equal(run.y, expected.y)
            self.assertEqual((late.delay(), list(late.taps())), (5, TAPS["proposed"]))
            self.assertEqual(run.tags, [[(12, "mark")]] * (1 + aligned))
            if aligned:
                np.testing.assert_array_equal(run.aligned[5:], x[:-5])

    def test_the_longest_filter_runs_in_every_block(self):
        taps = oracles.antisymmetric([(1 + k % 7) / 256 for k in range(1023)])
        slope = oracles.ramp_reading(taps)
        for suffix, options in VARIANTS:
            x, hold = noise(suffix[0], 2300), "initial" in options
            y = [Run(make(suffix, engine, kind=taps, **options), x, 700).y for engine in ENGINES]
            tolerance = 1e-5
            if suffix[0] in "si":
                expected = oracles.saturate(oracles.datapath(taps, x, hold=hold), y[0].dtype)
                tolerance = 0
            elif suffix == "cf":
                expected = oracles.discriminator(taps, x)
            elif suffix == "cf phase":
                expected = oracles.phase_differentiator(taps, x)
            elif "period" in options:
                expected = oracles.unwrapped(taps, x, 1.5, hold) / slope
            elif "shift_only" in options:
                expected, tolerance = oracles.shift_only(taps, x) / slope, 1e-6
            else:
                expected = oracles.fir(taps, x, hold) / slope
            self.assert_close(
                np.array(y, complex), np.array([expected] * len(y), complex), tolerance
            )

    @each_engine
    def test_buffer_sizes_that_the_user_sets_are_kept(self, engine):
        for vlen, least, most in ((1, 0, 1024), (1024, 0, 4), (1024, 20, 0), (1024, 0, 0)):
            block, x = (
                make("ff", engine, "central", vlen=vlen),
                noise("f", (3000 // vlen + 30, vlen)),
            )
            block.set_min_output_buffer(0, least or -1)
            block.set_max_output_buffer(0, most or -1)
            self.assert_close(Run(block, x).y, oracles.fir(TAPS["central"], x))
            self.assertFalse(block.output_multiple_set())
            # GNU Radio 3.10.5 records the size that it chose as the limit. Later ones do not.
            self.assertIn(block.max_output_buffer(0), [most] if most else [least or 16, -1])

    @each_engine
    def test_a_decimating_block_keeps_a_small_buffer_that_the_user_sets(self, engine):
        block, x = make("ff", engine, "central", decimation=3), noise("f", 30_000)
        block.set_max_output_buffer(0, 1024)
        self.assert_close(Run(block, x).y, oracles.fir(TAPS["central"], x)[::3])
        self.assertEqual((block.output_multiple_set(), block.max_output_buffer(0)), (False, 1024))

    @each_engine
    def test_both_outputs_have_buffer_limits_before_the_start(self, engine):
        block = make("ff", engine)
        self.assertEqual((block.max_output_buffer(1), block.min_output_buffer(1)), (-1, -1))

    @each_engine
    def test_hold_gives_no_start_up_spike(self, engine):
        for suffix in DIFFERENTIATORS:
            self.assertFalse(Run(make(suffix, engine, initial="hold"), np.full(9, 500)).y.any())
            self.assertTrue(Run(make(suffix, engine), np.full(9, 500)).y.any())


if __name__ == "__main__":
    gr_unittest.main()
