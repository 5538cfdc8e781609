# SPDX-License-Identifier: GPL-3.0-or-later
"""differentiate() with decimation, and with filters long enough for the FFT."""

import tracemalloc
from itertools import product

import numpy as np
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import Filter, design_low_noise, differentiate
from scipy.signal import firwin
from support import Case, noise

LOW_NOISE = Filter(design_low_noise(0.02).taps)
LONG = Filter(np.float32(design_low_noise(0.002).taps))  # Rounded, so that it has no factored form.


def direct(chosen, x):
    """The outputs for which the filter lies within x."""
    return np.convolve(x.astype(np.result_type(x, float)), chosen.taps, "valid") / chosen.gain


class qa_long_arrays(Case):
    def test_decimation_keeps_every_nth_slope(self):
        for kind, edges, step, length in product(
            ("proposed", LOW_NOISE),
            ("auto", "difference", "periodic"),
            (2, 7, 300),
            (2, 60, 101, 715),
        ):
            x = noise("c", (2, length, 3))
            for array, options in ((x, {}), (x.real.astype(float), {"period": 2})):
                full = differentiate(array, 0.5, kind, axis=1, edges=edges, **options)
                y = differentiate(array, 0.5, kind, axis=1, edges=edges, decimation=step, **options)
                np.testing.assert_allclose(y, full[:, ::step], 0, 2e-6 * abs(full).max())

    def test_decimation_in_any_order_and_type(self):
        x = np.rint(100 * noise("f", (400, 5)))
        expected = differentiate(x.astype(float), kind=LOW_NOISE, axis=0)[::9]
        for array in (np.asfortranarray(x), x.astype("i2"), x.astype(int) + 2**62, x.astype("g")):
            y = differentiate(array, kind=LOW_NOISE, axis=0, decimation=9)
            self.assert_close(y, expected)
        with self.assertRaisesRegex(ValueError, "decimation must be a whole"):
            differentiate(x, decimation=0.5)

    def test_long_runs_have_no_seams(self):
        x = noise("f", (2, 2_300_001))
        for chosen, step in ((LOW_NOISE, 3), (LONG, 1), (LONG, 2)):
            y = differentiate(x, kind=chosen, decimation=step)[1]
            first = -(-chosen.delay // step)
            expected = direct(chosen, x[1])[first * step - chosen.delay :: step]
            self.assert_close(y[first:][: len(expected)], expected)

    def test_rows_hardly_longer_than_a_very_long_filter(self):
        chosen, x = Filter(np.arange(200_000.0, -200_001, -1)), noise("f", (6, 400_003))
        y = differentiate(x, kind=chosen, edges="difference")[:, 200_000:-200_000]
        self.assert_close(y, [direct(chosen, row) for row in x], 1e-4)

    def test_an_offset_costs_no_precision(self):
        wobble = np.rint(8 * noise("c", 60_000))
        for x in (wobble + np.complex64(1e7), wobble.real.astype(int) + 2**62):
            y = differentiate(x, kind=LONG)[500:-500]
            self.assert_close(y, direct(LONG, wobble if y.dtype.kind == "c" else wobble.real), 2e-7)

    def test_a_wrapping_signal(self):
        x = np.cumsum(20 + noise("f", 60_000).astype(float))
        y = differentiate(x % 64, kind=LONG, period=64)
        self.assert_close(y[500:-500], direct(LONG, x), 1e-9)

    def test_a_bad_sample_changes_only_a_filters_length(self):
        x = noise("f", 100_000)
        clean, reached = differentiate(x, kind=LONG), slice(49_500, 50_501)
        for bad in (np.nan, np.inf, -np.inf, 9.97e36):
            x[50_000] = bad
            y = differentiate(x, kind=LONG)
            self.assert_close(np.delete(y, reached), np.delete(clean, reached))
            if np.isfinite(bad):
                self.assert_close(y[500:-500], direct(LONG, x))
            else:
                self.assertTrue(np.isnan(y[reached]).all())

    def test_a_huge_step_of_either_sign_leaves_what_came_before(self):
        x = noise("f", 60_001).astype(float)
        clean = differentiate(x, kind=LONG)[:29_503]
        for size in (3e9, -3e9, 3e15, -3e15, -np.inf):
            y = differentiate(np.where(np.arange(len(x)) < 30_003, x, size), kind=LONG)
            self.assert_close(y[:29_503], clean, 1e-10)

    def test_a_few_steps_in_a_flat_signal_are_no_outliers_to_stumble_on(self):
        for sizes in ([3], [3, -1e9], [1e-9, 1, 1e9], [2] * 17):
            x = np.zeros(40_001)
            x[2003 : 2003 + 2011 * len(sizes) : 2011] = sizes
            y, expected = (
                differentiate(np.cumsum(x), kind=LONG)[500:-500],
                direct(LONG, np.cumsum(x)),
            )
            self.assert_close(y, expected, 1e-9)

    def test_a_flat_stretch_reads_exactly_zero(self):
        x = noise("f", 100_000)
        x[40_000:43_000] = 7
        self.assertFalse(differentiate(x, kind=LONG)[40_500:42_500].any())

    def test_the_longest_filter_reads_a_parabola_to_its_ends_in_little_memory(self):
        chosen = design_low_noise(4e-6, decimation=1000)
        tracemalloc.start()
        for length in (5000, 300_000, 1_200_000):
            t = np.arange(length) / length
            y = differentiate(5 + t - t**2, 1 / length, chosen)
            self.assert_close(y, 1 - 2 * t, 1e-7)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        self.assertLess(peak, 300e6)

    def test_a_long_filters_ends_follow_a_slow_sine(self):
        # The last two span many more cycles than one fit does.
        wide = (
            np.convolve(firwin(6000, f, window="blackman", fs=1), [1, -1]) for f in (0.004, 0.05)
        )
        narrow = design_low_noise(1e-4, 1e-3, max_delay=14_000)
        for chosen, f in zip((narrow, *map(Filter, wide)), (3e-5, 1e-3, 0.01), strict=True):
            phase = 2 * np.pi * f * np.arange(50_000) + 1
            y = differentiate(np.sin(phase), 2 * np.pi * f, chosen)
            self.assert_close(y, np.cos(phase), 0.01)
            inner = slice(chosen.delay // 2, -chosen.delay // 2)
            self.assert_close(y[inner], np.cos(phase[inner]), 0.001)

    def test_a_sliding_fit_treats_any_number_of_channels_alike(self):
        chosen, x = Filter(np.convolve(firwin(2062, 0.031, fs=1), [1, -1])), noise("f", 2063)
        alone = differentiate(x, kind=chosen)
        many = differentiate(np.tile(x[:, None], chosen.delay), kind=chosen, axis=0)
        self.assert_close(many[:, -1], alone, 1e-5)

    def test_a_long_filters_ends_have_low_noise(self):
        chosen = design_low_noise(1e-4, max_delay=10_000)
        gains = (
            differentiate(noise("f", (150, 21_000)), kind=chosen).std(axis=0) / chosen.noise_gain
        )
        self.assertAlmostEqual(gains[9_999], 1, delta=0.3)
        self.assertLess(gains.max(), 12)


if __name__ == "__main__":
    gr_unittest.main()
