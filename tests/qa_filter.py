# SPDX-License-Identifier: GPL-3.0-or-later
"""Filter: its checks, and its figures against the article and against running blocks."""

import pickle

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import CENTRAL, PROPOSED, REFERENCE, Filter
from scipy.signal import savgol_coeffs
from support import Case, Run, each_engine, make

NAMED = (PROPOSED, REFERENCE, CENTRAL)
F = np.linspace(0, 0.5, 101)


class qa_filter(Case):
    def test_the_articles_table(self):
        self.assertEqual([list(f.taps) for f in NAMED], list(oracles.TAPS.values())[:3])
        self.assertEqual([f.gain for f in NAMED], [19 / 16, 13 / 8, 1])
        self.assertAlmostEqual(PROPOSED.gain, 1.2, delta=0.05)
        self.assertAlmostEqual(REFERENCE.gain, 1.63, delta=0.00501)
        self.assertEqual([f.adders for f in NAMED], [5, 3, 1])

    def test_phase_is_linear(self):
        for chosen, delay in zip(NAMED, (2, 3, 1), strict=True):
            phase = np.unwrap(np.angle(chosen.response(F[1:-1])))
            self.assert_close(phase, np.pi / 2 - 2 * np.pi * F[1:-1] * delay, 1e-12)
            self.assertEqual(chosen.delay, delay)

    def test_the_central_difference_is_a_sine(self):
        self.assert_close(abs(CENTRAL.response(F)), abs(np.sin(2 * np.pi * F)), 1e-14)
        self.assert_close(CENTRAL.response(0.25), 1, 1e-14)
        self.assertAlmostEqual(CENTRAL.max_error(0.25), 1 - 2 / np.pi, 12)
        self.assertAlmostEqual(CENTRAL.linear_range(1 - 2 / np.pi), 0.25, 12)
        self.assertAlmostEqual(CENTRAL.noise_gain, 0.5**0.5, 12)

    def test_linear_ranges(self):
        ranges = [f.linear_range(0.1) for f in NAMED]
        self.assertEqual([round(r, 3) for r in ranges], [0.307, 0.228, 0.125])
        self.assertEqual(round(ranges[0] / ranges[1], 2), 1.35)
        # The range ends where the error first leaves the tolerance, though it comes back.
        self.assertLess(PROPOSED.linear_range(0.09), 0.183)
        self.assertEqual(PROPOSED.tuned(0.25).linear_range(0.01), 0)
        self.assertEqual(PROPOSED.linear_range(2), 0.5)

    def test_max_error_finds_the_top_of_a_ripple(self):
        rippling = Filter(oracles.antisymmetric([(-1) ** k / (k + 1) for k in range(61)]), 1)
        for chosen in (*NAMED, rippling):
            expected = oracles.worst_error(chosen.taps, chosen.gain, 0.25, 200_001)
            self.assertAlmostEqual(chosen.max_error(0.25), expected, 7)
        self.assertEqual(round(PROPOSED.max_error(0.25), 3), 0.090)
        self.assertEqual(PROPOSED.max_error(0), 0)

    def test_tuned_has_the_best_gain(self):
        tuned = PROPOSED.tuned(0.25)
        self.assertEqual((round(tuned.gain, 3), round(tuned.max_error(0.25), 3)), (1.241, 0.043))
        self.assertEqual(tuned.taps, PROPOSED.taps)
        for nudge in (0.9999, 1.0001):
            other = Filter(tuned.taps, tuned.gain * nudge)
            self.assertGreater(other.max_error(0.25), tuned.max_error(0.25))

    @each_engine
    def test_tones_through_a_running_block_measure_the_response(self, engine):
        tones = np.exp(2j * np.pi * np.outer(np.arange(20), F))
        for chosen in NAMED:
            y = Run(make("cc", engine, chosen, normalize=False, vlen=len(F)), tones).y
            self.assert_close(y[-1] / tones[-1], chosen.response(F))

    def test_adders_count_the_fewest_powers_of_two(self):
        for n in range(1, 200):
            self.assertEqual(Filter([n / 64, 0, -n / 64]).adders, len(oracles.fewest_powers(n)))
        self.assertIsNone(Filter([0.1, 0, -0.1]).adders)

    def test_is_an_immutable_value(self):
        taps = [0.5, 0, -0.5]
        chosen = Filter(taps)
        taps[0] = 9
        self.assertEqual({chosen, CENTRAL, pickle.loads(pickle.dumps(chosen))}, {CENTRAL})
        with self.assertRaises(AttributeError):
            chosen.gain = 2

    def test_rounding_noise_in_the_symmetry_is_forgiven(self):
        self.assertEqual(Filter([1, 1e-17, -1]).taps, (1, 0, -1))
        for length, degree in ((101, 5), (201, 7), (2047, 4)):
            self.assertAlmostEqual(Filter(savgol_coeffs(length, degree, deriv=1)).gain, 1, 5)
        one_bit_apart = [np.float32(0.3), 0, -np.nextafter(np.float32(0.3), np.float32(1))]
        taps = Filter(np.float32(one_bit_apart)).taps
        self.assertEqual(taps[0], -taps[2])

    def test_the_figures_of_a_long_filter(self):
        taps = oracles.antisymmetric(np.random.default_rng(0).uniform(0, 1, 1023))
        chosen = Filter(taps)
        self.assert_close(
            chosen.response(F), np.polyval(taps[::-1], np.exp(-2j * np.pi * F)), 1e-10
        )
        expected = oracles.worst_error(taps, chosen.gain, 0.0003)
        self.assertAlmostEqual(chosen.max_error(0.0003), expected, 6)

    def test_the_figures_of_the_longest_filter(self):
        # The difference of two samples 2 * delay apart reads sinc(2 * delay * f).
        delay = 262_143
        chosen = Filter(np.concatenate([[1.0], np.zeros(2 * delay - 1), [-1]]))
        f = np.array([0, 1e-7, 1e-5, 0.1234, 0.49999, 0.5])
        np.testing.assert_allclose(
            abs(chosen.response(f)), abs(2 * np.sin(2 * np.pi * f * delay)), 0, 1e-6
        )
        self.assertAlmostEqual(np.sinc(2 * delay * chosen.linear_range(0.01)), 0.99, 8)
        self.assertAlmostEqual(chosen.max_error(0.5), 1.217234, 4)  # The sinc's deepest dip.
        self.assertIsNone(chosen.adders)
        self.assertLess(len(repr(chosen)), 100)

    def test_bad_taps_name_their_fault(self):
        for taps, cause in [
            ([1, -1], "odd in number"),
            ([0], "odd in number"),
            (range(10**9 + 1), "odd in number"),
            (np.ones(524_289), "to 524287"),
            ([1, 0, 1], r"antisymmetric .* taps\[0\] misses by 2 "),
            ([2, 0.1, -2], r"antisymmetric .* taps\[1\] misses by 0.1 "),
            ([1, 0, -1.0001], r"antisymmetric .* misses by 0.0001 "),
            (np.array([1, 0, -1], "m8[s]"), "real"),
            ([-1, 0, 1], "negate them"),
            ([0, 0, 0], "positive slope"),
            ([np.nan, 0, np.nan], "finite"),
            ([1e31, 0, -1e31], "within"),
            ([1j, 0, -1j], "real"),
            (["1", "0", "-1"], "real"),
            (np.ones((3, 3)), "flat sequence"),
            ("abc", "flat sequence"),
        ]:
            with self.assertRaisesRegex((TypeError, ValueError), cause):
                Filter(taps)

    def test_other_bad_arguments(self):
        for name, call, values in [
            ("gain", lambda gain: Filter([1, 0, -1], gain), (0, -1, np.inf, "1")),
            ("f", PROPOSED.response, (0.6, [0.1, np.nan], -0.1, "0.1")),
            ("bandwidth", PROPOSED.max_error, (0.6, -0.1, None)),
            ("bandwidth", PROPOSED.tuned, (1000,)),
            ("tolerance", PROPOSED.linear_range, (0, np.nan)),
        ]:
            for value in values:
                with self.assertRaisesRegex((TypeError, ValueError), f"{name} must"):
                    call(value)


if __name__ == "__main__":
    gr_unittest.main()
