# SPDX-License-Identifier: GPL-3.0-or-later
"""The numbers that the float and complex blocks give."""

from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest, lyonsdiff
from oracles import GAINS, TAPS
from support import Case, Run, each_engine, make, noise


class qa_float(Case):
    @each_engine
    def test_equals_the_tapped_delay_line(self, engine):
        for suffix, kind, vlen, hold in product(("ff", "cc"), TAPS, (1, 3), (False, True)):
            x = noise(suffix[0], (300, vlen)) + 5
            block = make(suffix, engine, kind, 0.25, vlen=vlen, initial="hold" if hold else "zeros")
            self.assert_close(
                Run(block, x).y, oracles.fir(TAPS[kind], x, hold) / GAINS[kind] / 0.25
            )
            self.assertEqual(block.engine(), engine)

    @each_engine
    def test_a_rising_ramp_reads_its_slope_in_every_mode(self, engine):
        modes = product(TAPS, (False, True), ("truncate", "nearest"), (("ff", 3), ("cc", 3 - 2j)))
        for kind, shift_only, rounding, (suffix, slope) in modes:
            block = make(suffix, engine, kind, 0.125, shift_only, rounding=rounding)
            self.assert_close(Run(block, slope * 0.125 * np.arange(40)).y[6:], np.full(34, slope))

    @each_engine
    def test_normalize_false_leaves_the_gain_in(self, engine):
        for kind, shift_only in product(TAPS, (False, True)):
            block = make("ff", engine, kind, 0.5, shift_only, normalize=False)
            self.assertEqual(Run(block, np.arange(20)).y[-1], 2 * GAINS[kind])

    @each_engine
    def test_the_articles_pressure_example(self, engine):
        for dt, expected in ((1, 2.5), (0.5, 5)):
            self.assertEqual(
                Run(make("ff", engine, "central", dt), [0, 0, 0, 5, 8, 10]).y[5], expected
            )

    @each_engine
    def test_custom_taps_of_any_length_and_size(self, engine):
        x = noise("f", 3000)
        for pairs, size in product((*range(1, 10), 127), (1e-25, 1, 1e25)):
            taps = oracles.antisymmetric([size / k**2 for k in range(1, pairs + 1)])
            expected = oracles.fir(taps, x) / oracles.ramp_reading(taps)
            self.assert_close(Run(make("ff", engine, taps), x).y, expected, 3e-6)

    @each_engine
    def test_a_large_offset_costs_a_long_filter_no_accuracy(self, engine):
        # Air pressure in pascals. Only the input's own rounding is left, and the filter smooths it.
        t, chosen = np.arange(8000), lyonsdiff.design_low_noise(0.001, 0.001)
        exact = 101325 + 20 * np.sin(t / 300)
        x = exact.astype(np.float32)
        y = Run(make("ff", engine, chosen, initial="hold"), x).y
        self.assert_close(y, oracles.fir(chosen.taps, x, hold=True), 3e-6)
        self.assert_close(y[2046:], np.cos((t[2046:] - 1023) / 300) / 15, 1.1e-3)

    @each_engine
    def test_a_filters_own_gain_is_used(self, engine):
        block = make("ff", engine, lyonsdiff.Filter([1, 0, -1], gain=8))
        self.assertEqual(Run(block, np.arange(9)).y[-1], 0.25)

    @each_engine
    def test_error_falls_with_the_order_of_the_filter(self, engine):
        for taps, order in ((TAPS["central"], 2), (oracles.antisymmetric([8, -1]), 4)):
            errors = [
                Run(make("ff", engine, taps, dt), np.sin(dt * np.arange(-9, 9))).y[9 + order // 2]
                - 1
                for dt in (0.4, 0.2)
            ]
            self.assertAlmostEqual(np.log2(errors[0] / errors[1]), order, delta=0.05)

    @each_engine
    def test_shift_only_is_the_integer_datapath(self, engine):
        for suffix, kind, rounding, bits in product(
            ("ff", "cc"), TAPS, ("truncate", "nearest"), (0, 7, 15)
        ):
            x = 40 * noise(suffix[0], 200)
            block = make(
                suffix, engine, kind, 1, True, normalize=False, rounding=rounding, frac_bits=bits
            )
            expected = oracles.shift_only(TAPS[kind], x, bits, rounding)
            np.testing.assert_array_equal(Run(block, x).y, expected)

    @each_engine
    def test_shift_only_rounds_its_input_ties_to_even(self, engine):
        block = make("ff", engine, [1, 0, -1], 1, True, normalize=False, frac_bits=0, vlen=6)
        y = Run(block, [[0.5, 1.5, 2.5, -0.5, -1.5, -2.5]]).y
        np.testing.assert_array_equal(y, [[0, 2, 2, 0, -2, -2]])

    @each_engine
    def test_shift_only_neither_clips_nor_wraps(self, engine):
        for size, rounding in product((1e5, 1e10, 1e12, 1e20, 1e37), ("truncate", "nearest")):
            x = noise("f", 200) * np.float32(size)
            block = make("ff", engine, shift_only=True, rounding=rounding, frac_bits=32)
            expected = oracles.shift_only(TAPS["proposed"], x, 32, rounding) / GAINS["proposed"]
            np.testing.assert_allclose(Run(block, x).y, expected, 1e-7)

    @each_engine
    def test_nan_and_infinity_spoil_only_the_filters_span(self, engine):
        for bad, shift_only in product((np.nan, np.inf), (False, True)):
            x = noise("f", 400)
            clean = Run(make("ff", engine, shift_only=shift_only), x).y
            x[100] = bad
            y = Run(make("ff", engine, shift_only=shift_only), x).y
            self.assertEqual(list(np.flatnonzero(y != clean)), [100, 101, 103, 104])
            self.assertTrue(np.isnan(y[100]) if np.isnan(bad) else not np.isfinite(y[100]))


if __name__ == "__main__":
    gr_unittest.main()
