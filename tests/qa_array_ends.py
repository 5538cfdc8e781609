# SPDX-License-Identifier: GPL-3.0-or-later
"""What differentiate() does within a filter's delay of each end."""

import sys
from functools import partial
from itertools import product

import numpy as np
import oracles
import released_inputs
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import PROPOSED, Filter, design_low_noise, differentiate
from scipy.signal import savgol_coeffs, savgol_filter
from support import ROOT, Case, noise

sys.path.append(str(ROOT / "benchmarks"))
import noisy_records

LOW_NOISE = design_low_noise(0.02)
RAMP = Filter(oracles.antisymmetric(range(1, 51)))


class qa_array_ends(Case):
    def test_a_fit_is_exact_on_a_parabola_at_any_length(self):
        for chosen in (PROPOSED, LOW_NOISE, RAMP, design_low_noise(0.2, 1e-5, max_delay=150)):
            gain, delay = oracles.ramp_reading(chosen.taps) / chosen.gain, chosen.delay
            for length in {3, 4, 7, max(delay, 3), 2 * delay, 2 * delay + 1, 2 * delay + 2, 400}:
                t = np.arange(length) / 2
                y = differentiate(1e3 + 3 * t - t**2, 0.5, chosen, edges="fit")
                self.assert_close(y, gain * (3 - 2 * t), 1e-10)

    def test_two_samples_give_their_difference(self):
        self.assert_close(differentiate([1, 4], kind=RAMP), [3, 3], 1e-15)

    def test_auto_fits_only_for_a_filter_that_smooths(self):
        x = noise("f", 200)
        for gain, edges in ((1.41, "difference"), (1.42, "fit")):
            chosen = Filter([0.5, 0, -0.5], gain)  # The noise gain passes 0.5 between these.
            expected = differentiate(x, kind=chosen, edges=edges)
            np.testing.assert_array_equal(differentiate(x, kind=chosen), expected)
        y = differentiate(x, kind=RAMP, edges="difference")
        self.assert_close(y[:50], np.gradient(x)[:50])

    def test_a_fit_changes_only_the_ends(self):
        x = noise("f", 300)
        fitted, raw = (differentiate(x, kind=LOW_NOISE, edges=e) for e in ("fit", "difference"))
        self.assertEqual(list(np.flatnonzero(fitted == raw)), list(range(50, 250)))

    def test_a_fit_has_as_little_noise_as_the_filter_where_they_meet(self):
        for chosen in (LOW_NOISE, design_low_noise(0.05, 0.001), Filter(savgol_coeffs(101, 3, 1))):
            impulses = np.eye(2 * len(chosen.taps))
            gains = np.linalg.norm(differentiate(impulses, kind=chosen), axis=0) / chosen.noise_gain
            self.assertAlmostEqual(gains[chosen.delay - 1], 1, delta=0.2)
            self.assertLess(gains.max(), 16)

    def test_a_ramp_of_taps_gets_savgol_filters_parabola(self):
        x = noise("f", 400).astype(float)
        self.assert_close(differentiate(x, kind=RAMP), savgol_filter(x, 101, 2, deriv=1), 1e-9)

    def test_noisy_records_come_out_better_than_with_savgol_filter(self):
        settings = product(np.geomspace(0.0027, 0.1, 19), (0.001, 0.01, 0.1))
        ours = (
            partial(differentiate, dt=noisy_records.DT, kind=design_low_noise(*setting))
            for setting in settings
        )
        ratios = np.array(list(noisy_records.ratios(ours, draws=11).values()))
        self.assertLess(np.exp(np.log(ratios).mean()), 0.95)
        self.assertLess(ratios.max(), 1.25)

    def test_the_fit_gives_the_released_slopes(self):
        released = np.loadtxt(ROOT / "tests/released/1.2.0/fitted_ends.txt")
        np.testing.assert_allclose(released_inputs.fitted_ends(differentiate), released, 0, 2e-6)

    def test_periodic_is_the_filter_on_the_repeated_array(self):
        for chosen, length in product((PROPOSED, LOW_NOISE), (2, 3, 40, 100, 101, 250)):
            x = noise("f", length)
            repeated = differentiate(np.tile(x, 101), kind=chosen)
            y = differentiate(x, kind=chosen, edges="periodic")
            np.testing.assert_allclose(y, repeated[50 * length : 51 * length], 0, 1e-7)

    def test_every_axis_and_type_gets_the_same_ends(self):
        x = np.rint(50 * noise("c", (2, 130, 3))).astype(complex)
        for edges in ("fit", "periodic"):
            run = partial(differentiate, dt=-2, kind=LOW_NOISE, edges=edges, normalize=False)
            expected = np.apply_along_axis(run, 1, x.real) + 1j * np.apply_along_axis(
                run, 1, x.imag
            )
            for array in (x, x.astype("c8"), np.asfortranarray(x)):
                self.assert_close(run(array, axis=1), expected, 3e-6)
            self.assert_close(run(x.real.astype(int) + 2**62, axis=1), expected.real, 1e-12)

    def test_a_nan_in_the_middle_leaves_the_ends(self):
        x = noise("f", 400)
        x[200] = np.nan
        self.assertEqual(np.isnan(differentiate(x, kind=LOW_NOISE)).sum(), 100)

    def test_an_unknown_rule_is_refused(self):
        with self.assertRaisesRegex(ValueError, "edges must be one of .*'periodic'"):
            differentiate([1, 2], edges="wrap")


if __name__ == "__main__":
    gr_unittest.main()
