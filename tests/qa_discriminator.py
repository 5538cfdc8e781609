# SPDX-License-Identifier: GPL-3.0-or-later
"""The FM discriminator."""

from itertools import product

import numpy as np
import oracles
from gnuradio import analog, gr_unittest, lyonsdiff
from oracles import TAPS
from support import Case, Run, each_engine, make, noise

PHASE = 60 * np.sin(2 * np.pi * np.arange(2000) / 500)
SIGNAL = np.exp(1j * PHASE)


class qa_discriminator(Case):
    @each_engine
    def test_equals_its_definition(self, engine):
        x = SIGNAL + 0.1 * noise("c", len(SIGNAL))
        for taps in (*TAPS.values(), oracles.antisymmetric([900, -400, 200, -90, 30, -7])):
            y = Run(make("cf", engine, -2.5, taps), x).y
            self.assert_close(y, -2.5 * oracles.discriminator(taps, x), 3e-6)

    @each_engine
    def test_reads_what_quadrature_demod_does(self, engine):
        for f in (-0.2, 0.01, 0.24):
            x = np.exp(2j * np.pi * f * np.arange(100))
            stock = Run(analog.quadrature_demod_cf(3), x, suffix="cf").y
            block = make("cf", engine, 1, lyonsdiff.design(0.25, 1e-4))
            block.set_gain(3)
            self.assert_close(Run(block, x).y[20:], stock[20:], 2e-4)

    @each_engine
    def test_the_reading_is_a_whole_number_of_samples_late(self, engine):
        block = make("cf", engine, kind=lyonsdiff.design(0.25, 1e-5))
        n = np.arange(len(SIGNAL)) - block.delay()
        frequency = 60 * 2 * np.pi / 500 * np.cos(2 * np.pi * n / 500)
        self.assert_close(Run(block, SIGNAL).y[20:], frequency[20:], 2e-5)

    @each_engine
    def test_amplitude_does_not_matter(self, engine):
        expected = oracles.discriminator(TAPS["proposed"], SIGNAL)
        for amplitude in (1e-29, 1e-15, 1e-3, 1e15, 3.4e38):
            self.assert_close(Run(make("cf", engine), amplitude * SIGNAL).y, expected, 2e-6)

    @each_engine
    def test_finite_input_gives_bounded_output(self, engine):
        sizes = np.float32([0, 1e-45, 1e-39, 1.2e-38, 1e-30, 1e-20, 1, 1e20, np.finfo("f4").max])
        parts = np.random.default_rng(0).choice([*sizes, *-sizes], 100_000)
        x = parts.view(np.complex64)
        for kind, gain in product(TAPS, (1, 1e38)):
            y = Run(make("cf", engine, gain, kind), x).y
            self.assertEqual(abs(y).max(), np.float32(np.pi) * np.float32(gain))
            self.assertFalse(y[oracles.DELAYS[kind] :][x[: -oracles.DELAYS[kind]] == 0].any())

    @each_engine
    def test_the_level_of_silence(self, engine):
        self.assertTrue(Run(make("cf", engine), 1.5e-30 * SIGNAL).y[4:100].all())
        self.assertFalse(Run(make("cf", engine), 0.99e-30 * SIGNAL).y.any())

    @each_engine
    def test_a_nan_spoils_only_the_filters_span(self, engine):
        x = SIGNAL.copy()
        x[100] = complex(np.nan, np.nan)
        spoiled = Run(make("cf", engine), x).y != Run(make("cf", engine), SIGNAL).y
        self.assertEqual(list(np.flatnonzero(spoiled)), list(range(100, 105)))

    def test_a_gain_far_from_the_taps_is_refused(self):
        with self.assertRaisesRegex(ValueError, "kind must be a filter whose gain"):
            lyonsdiff.fm_discriminator_cf(kind=lyonsdiff.Filter([1, 0, -1], 3e6))


if __name__ == "__main__":
    gr_unittest.main()
