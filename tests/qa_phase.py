# SPDX-License-Identifier: GPL-3.0-or-later
"""The phase differentiator."""

import sys
from itertools import product

import numpy as np
import oracles
from gnuradio import analog, gr_unittest, lyonsdiff
from oracles import TAPS
from support import ENGINES, ROOT, Case, Run, each_engine, make, noise

sys.path.append(str(ROOT / "benchmarks"))
import fm_quality

PHASE = "cf phase"
SIGNAL = np.exp(200j * np.sin(2 * np.pi * np.arange(2000) / 500))


class qa_recipes(Case):
    def test_a_weak_carrier_needs_the_channel_filter(self):
        self.assertLess(fm_quality.drift_error(fm_quality.drift_meter(400, True), cnr=-10), 1)
        self.assertGreater(fm_quality.drift_error(fm_quality.drift_meter(5000, False), cnr=5), 100)
        self.assertLess(fm_quality.drift_error(fm_quality.drift_meter(5000, False), cnr=10), 1)

    def test_fsk_has_fewer_bit_errors_with_a_low_noise_filter(self):
        low_noise, proposed = (
            fm_quality.bit_error_rate(make(PHASE, "auto", 1, kind), 1, 9.6e3, 20_011)
            for kind in (lyonsdiff.design_low_noise(4800, fs=96000), "proposed")
        )
        self.assertLess(3 * low_noise, proposed)


class qa_phase(Case):
    @each_engine
    def test_equals_its_definition(self, engine):
        x = noise("c", 5000)
        for taps in (*TAPS.values(), oracles.antisymmetric([900, -400, 200, -90, 30, -7])):
            y = Run(make(PHASE, engine, -2.5, taps), x).y
            self.assert_close(y, -2.5 * oracles.phase_differentiator(taps, x))

    @each_engine
    def test_divides_by_the_filters_own_gain(self, engine):
        y = Run(make(PHASE, engine, kind=lyonsdiff.Filter(TAPS["proposed"], 19 / 4)), SIGNAL).y
        self.assert_close(y, oracles.phase_differentiator(TAPS["proposed"], SIGNAL) / 4)

    @each_engine
    def test_is_linear_up_to_half_the_sample_rate(self, engine):
        block = make(PHASE, engine)
        block.set_gain(1 / (2 * np.pi))
        self.assertEqual(block.gain(), 1 / (2 * np.pi))
        for f in (-0.499, -0.35, 0.01, 0.125, 0.25, 0.499):
            y = Run(block, np.exp(2j * np.pi * f * np.arange(50))).y
            np.testing.assert_allclose(y[4:], f, 0, 2e-7)

    @each_engine
    def test_fsk_far_off_centre_keeps_its_bits(self, engine):
        bits = np.random.default_rng(0).choice([-1, 1], 2000)
        x = np.exp(2j * np.pi * np.cumsum(0.35 + 0.02 * bits.repeat(10)))
        y = Run(make(PHASE, engine, 1 / (2 * np.pi)), x).y
        self.assert_close((y[7::10] - 0.35) / 0.02, bits, 1e-4)

    @each_engine
    def test_the_modulation_follows_the_filter_a_whole_delay_late(self, engine):
        block, w = make(PHASE, engine, kind=lyonsdiff.design(0.25, 1e-5)), 2 * np.pi * 0.2
        n = np.arange(200)
        y = Run(block, np.exp(1j * np.sin(w * n))).y
        self.assert_close(y[20:], w * np.cos(w * (n - block.delay()))[20:], 2e-5)

    def test_sinad_is_at_least_the_stock_blocks(self):
        for label, row in (fm_quality.CLEAN | fm_quality.NOISY).items():
            stock = fm_quality.sinad(analog.quadrature_demod_cf(1), **row)
            least = stock - 0.5 if "cnr" in row else max(stock, 120)
            for engine in ENGINES:
                ours = fm_quality.sinad(make(PHASE, engine), **row)
                self.assertGreater(ours, least, (label, engine))

    @each_engine
    def test_amplitude_does_not_matter(self, engine):
        expected = oracles.phase_differentiator(TAPS["proposed"], SIGNAL)
        leaping = 10.0 ** np.resize([25, -25, -25, 25, 0], len(SIGNAL))
        for amplitude in (1e-29, 1e-25, 1e-3, 1e25, 3.4e38, leaping):
            self.assert_close(Run(make(PHASE, engine), amplitude * SIGNAL).y, expected)

    @each_engine
    def test_finite_input_gives_finite_output(self, engine):
        sizes = np.float32([0, 1e-45, 1e-39, 1.2e-38, 1e-30, 1e-20, 1, 1e20, np.finfo("f4").max])
        x = np.random.default_rng(0).choice([*sizes, *-sizes], 100_000).view(np.complex64)
        for kind, gain in product(TAPS, (1, 6e37)):
            self.assertTrue(np.isfinite(Run(make(PHASE, engine, gain, kind), x).y).all())
        with self.assertRaisesRegex(ValueError, "gain must be"):
            make(PHASE, engine, 1e38)

    @each_engine
    def test_a_step_to_or_from_zero_is_zero(self, engine):
        x = noise("c", 400)
        zeros = np.float32([0, 0, -0.0, 0, 0, -0.0, -0.0, -0.0]).view(np.complex64)
        x[::2] = np.resize(zeros, 200)
        self.assertFalse(Run(make(PHASE, engine), x).y.any())

    @each_engine
    def test_a_nan_spoils_only_the_filters_span(self, engine):
        for bad in (complex(np.nan, 1), complex(1, np.nan)):
            x = SIGNAL.copy()
            x[100] = bad
            y = Run(make(PHASE, engine), x).y
            spoiled = np.flatnonzero(y != Run(make(PHASE, engine), SIGNAL).y)
            self.assertEqual(list(spoiled), list(range(100, 105)))
            self.assertTrue(np.isnan(y[spoiled]).all())


if __name__ == "__main__":
    gr_unittest.main()
