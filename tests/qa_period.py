# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals that wrap, in the float block and in arrays."""

from itertools import product

import numpy as np
import oracles
from gnuradio import blocks, gr, gr_unittest, lyonsdiff
from gnuradio.lyonsdiff import differentiate
from oracles import GAINS, TAPS
from support import Case, Run, each_engine, make, noise

COMPASS = (350 + 2 * np.arange(14)) % 360


class qa_period(Case):
    @each_engine
    def test_a_compass_reads_true_through_north(self, engine):
        self.assert_close(Run(make("ff", engine, period=360), COMPASS).y[5:], np.full(9, 2))

    @each_engine
    def test_equals_the_filter_on_the_unwrapped_signal(self, engine):
        for kind, vlen, hold in product(TAPS, (1, 3, 1024), (False, True)):
            x = np.rint(200 * noise("f", (5000 // vlen + 20, vlen)))
            initial = "hold" if hold else "zeros"
            block = make("ff", engine, kind, 0.5, period=360, vlen=vlen, initial=initial)
            run = Run(block, x, aligned=True)
            self.assert_close(run.y, oracles.unwrapped(TAPS[kind], x, 360, hold) * 2 / GAINS[kind])
            np.testing.assert_array_equal(run.aligned[block.delay() :], x[: -block.delay()])

    @each_engine
    def test_half_a_period_keeps_its_sign(self, engine):
        x = [0, 0, 180, 180, 0, 0, 540, 540, 0, 0]
        y = Run(make("ff", engine, "central", period=360), x).y
        self.assertEqual(list(y[2::2]), [90, -90, 90, -90])

    @each_engine
    def test_an_encoder_that_turns_for_ever(self, engine):
        # Five counts in sixteen samples, so the true output repeats, and so must ours, to the bit.
        chosen = lyonsdiff.design_low_noise(0.002, 0.001, stopband=0.03)
        counts = np.arange(300_000) * 5 // 16 % 64
        y = Run(make("ff", engine, chosen, period=64), counts).y[3200:]
        self.assert_close(y, np.full(len(y), 5 / 16), 1.1e-3)
        np.testing.assert_array_equal(y[-16:], y[:16])

    @each_engine
    def test_a_sixteen_bit_counter(self, engine):
        counter = (-1234 * np.arange(200)).astype(np.int16)
        flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
        block = make("ff", engine, period=65536)
        flowgraph.connect(
            blocks.vector_source_s(counter.tolist()), blocks.short_to_float(), block, sink
        )
        flowgraph.run()
        self.assert_close(sink.data()[4:], np.full(196, -1234))

    @each_engine
    def test_a_thirty_two_bit_counter_is_exact_in_its_low_half(self, engine):
        # It passes 2**31, where it wraps, and where a float32 would lose 7 bits.
        counter = (2**31 - 2_000_003 + 30_011 * np.arange(200)).astype(np.int32)
        flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
        flowgraph.connect(
            blocks.vector_source_i(counter.tolist()),
            blocks.and_const_ii(0xFFFF),
            blocks.int_to_float(),
            make("ff", engine, "central", period=65536),
            sink,
        )
        flowgraph.run()
        self.assertEqual(sink.data()[2:], [30_011] * 198)

    @each_engine
    def test_a_nan_spoils_only_the_filters_span(self, engine):
        x = noise("f", 50)
        x[20] = np.nan
        y = Run(make("ff", engine, period=1), x).y
        self.assertEqual(list(np.flatnonzero(np.isnan(y))), list(range(20, 25)))

    def test_arrays_read_true_to_their_ends(self):
        for dtype, start in product(("f4", "f8", "g", "i2", "u2", "i8", "u8"), (0, 4, 5)):
            y = differentiate(COMPASS[start : start + 6].astype(dtype), period=360)
            self.assert_close(y, np.full(6, 2))

    def test_arrays_equal_their_unwrapped_selves(self):
        x = np.cumsum(noise("f", (3, 90, 2)).astype(float), axis=1) / 4
        kinds = ("reference", lyonsdiff.design_low_noise(0.05), lyonsdiff.design_low_noise(0.01))
        for kind, edges in product(kinds, ("difference", "fit")):
            y = differentiate(x % 3, kind=kind, axis=1, period=3, edges=edges)
            self.assert_close(y, differentiate(x, kind=kind, axis=1, edges=edges), 1e-11)

    def test_whole_turns_are_periodic(self):
        y = differentiate(np.arange(0, 720, 30) % 360, period=360, edges="periodic")
        self.assert_close(y, np.full(24, 30), 1e-15)


if __name__ == "__main__":
    gr_unittest.main()
