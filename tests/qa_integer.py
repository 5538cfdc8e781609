# SPDX-License-Identifier: GPL-3.0-or-later
"""The integer blocks against big integers."""

from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest
from oracles import GAINS, TAPS
from support import INTEGER_SUFFIXES, TYPES, Case, Run, each_engine, make, noise


def hard_input(letter):
    """Every pattern of seven full-scale samples, then loud noise, then quiet noise."""
    limits = np.iinfo(TYPES[letter])
    patterns = np.ravel(list(product((limits.min, limits.max), repeat=7)))
    return np.concatenate([patterns, noise(letter, 300), noise(letter, 300) >> limits.bits - 7])


class qa_integer(Case):
    def assert_counts(self, block, x, expected):
        y = Run(block, x).y
        np.testing.assert_array_equal(y, oracles.saturate(expected, y.dtype))

    @each_engine
    def test_truncate_is_the_written_datapath(self, engine):
        for suffix, kind in product(INTEGER_SUFFIXES, TAPS):
            x = hard_input(suffix[0])
            self.assert_counts(make(suffix, engine, kind), x, oracles.named_datapath(kind, x))

    @each_engine
    def test_nearest_rounds_the_exact_sum_ties_upward(self, engine):
        for suffix, kind in product(INTEGER_SUFFIXES, TAPS):
            x = hard_input(suffix[0])
            block = make(suffix, engine, kind, rounding="nearest")
            self.assert_counts(block, x, oracles.datapath(TAPS[kind], x, "nearest"))
        halves = Run(make("ss", engine, "central", rounding="nearest"), [1, -1]).y
        self.assertEqual(list(halves), [1, 0])

    @each_engine
    def test_taps_at_the_edges_of_the_word(self, engine):
        extremes = [[2.0**n] for n in (13, 14, 15, 16, 27)] + [[2**14 - 1], [2**-24], [8 - 2**-24]]
        extremes += [[1 + 2**-n] for n in (13, 14, 15)] + [[2**13 + 2**-13, 0, -(2**-13)]]
        for weights, suffix, rounding in product(
            extremes, INTEGER_SUFFIXES, ("truncate", "nearest")
        ):
            taps, x = oracles.antisymmetric(weights), hard_input(suffix[0])[::3]
            block = make(suffix, engine, taps, rounding=rounding)
            self.assert_counts(block, x, oracles.datapath(taps, x, rounding))

    @each_engine
    def test_a_rising_ramp_reads_the_gain(self, engine):
        for suffix, kind in product(INTEGER_SUFFIXES, TAPS):
            self.assertEqual(
                Run(make(suffix, engine, kind), 32 * np.arange(20)).y[-1], 32 * GAINS[kind]
            )

    @each_engine
    def test_interleaved_iq_with_hold(self, engine):
        x = noise("s", (500, 2))
        block = make("ss", engine, vlen=2, initial="hold")
        self.assert_counts(block, x, oracles.named_datapath("proposed", x, hold=True))

    @each_engine
    def test_the_documented_bias_of_truncation(self, engine):
        x = noise("s", 100_000)
        error = Run(make("si", engine), x).y - oracles.fir(TAPS["proposed"], x)
        self.assertAlmostEqual(error.mean(), -0.42, delta=0.01)


if __name__ == "__main__":
    gr_unittest.main()
