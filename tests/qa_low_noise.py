# SPDX-License-Identifier: GPL-3.0-or-later
"""design_low_noise(), against an independent solver and against Savitzky-Golay filters."""

import re
import warnings
from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import design_low_noise, differentiate
from numpy.polynomial import legendre
from oracles import brick_wall
from scipy.fft import rfft, rfftfreq
from scipy.optimize import lsq_linear
from support import Case, Run, each_engine, make, noise


def least_noise(bandwidth, max_error, delay, stopband=None, attenuation=60):
    """By Lawson and Hanson's reduction of a least-distance problem, on the taps themselves."""
    distances = np.arange(1, delay + 1)
    w = 2 * np.pi * np.linspace(bandwidth / 1e4, bandwidth, 300)[:, None]
    rows = [sign * 2 * np.sin(w * distances) / w for sign in (1, -1)]
    floors = [np.full(300, sign - max_error) for sign in (1, -1)]
    floors[0][0], floors[1][0] = 1 - 1e-6, -1 - 1e-6  # A ramp's slope is exact.
    if stopband:
        w = 2 * np.pi * np.linspace(stopband, 0.5, 16 * delay)[:, None]
        rows += [sign * 2 * np.sin(w * distances) for sign in (1, -1)]
        floors += [np.full(2 * len(w), -2 * np.pi * bandwidth * 10 ** (-attenuation / 20))]
    system = np.vstack([np.vstack(rows).T, np.concatenate(floors)])
    goal = np.append(np.zeros(delay), 1)
    # Not nnls, which stops short of the optimum in SciPy 1.15.
    solution = lsq_linear(system, goal, (0, np.inf), "bvls", tol=1e-15, max_iter=10_000).x
    residual = system @ solution - goal
    return np.sqrt(2) * np.linalg.norm(residual[:-1] / residual[-1])


def savitzky_golay(delay, degree):
    fit = np.linalg.pinv(legendre.legvander(np.linspace(1, -1, 2 * delay + 1), degree))
    return legendre.legval(0, legendre.legder(fit)) / delay


class qa_low_noise(Case):
    def assert_meets(self, found, bandwidth, max_error, stopband=None, attenuation=60):
        self.assertLessEqual(oracles.worst_error(found.taps, found.gain, bandwidth), max_error)
        self.assertAlmostEqual(oracles.ramp_reading(found.taps) / found.gain, 1, delta=1e-5)
        if stopband:
            turns = np.exp(2j * np.pi * np.linspace(stopband, 0.5, 40_001))
            leak = abs(np.polyval(found.taps, turns)).max() / found.gain / (2 * np.pi * bandwidth)
            self.assertLessEqual(20 * np.log10(leak), -attenuation)

    def test_is_within_one_percent_of_the_optimum(self):
        for bandwidth, max_error, delay, *stop in [
            (0.005, 0.01, 127),
            (0.01, 0.01, 64),
            (0.05, 0.01, 16),
            (0.1, 0.01, 16),
            (0.001, 0.01, 20),
            (0.02, 1e-4, 90),
            (0.02, 0.3, 90),
            (0.4, 0.001, 30),
            (0.01, 0.01, 100, 0.05, 60),
            (0.1, 0.03, 40, 0.14, 40),
        ]:
            options = dict(zip(("stopband", "attenuation"), stop, strict=False))
            found = design_low_noise(bandwidth, max_error, max_delay=delay, **options)
            self.assert_meets(found, bandwidth, max_error, *stop)
            self.assertEqual(found.delay, delay)
            optimum = least_noise(bandwidth, max_error, delay, *stop)
            self.assertAlmostEqual(found.noise_gain / optimum, 1.005, delta=0.0055)

    def test_an_interpolated_filter_is_within_three_percent_of_the_optimum(self):
        for bandwidth, max_error, delay, *stop in [
            (1 / 128, 0.01, 128),
            (0.0011, 0.01, 157),
            (0.003, 1e-4, 331),
            (0.0013, 0.03, 1021),
            (0.00011, 0.01, 1033),
            (0.00051, 0.01, 2039),
            (0.0061, 0.01, 163, 0.031, 60),
        ]:
            options = dict(zip(("stopband", "attenuation"), stop, strict=False))
            found = design_low_noise(bandwidth, max_error, max_delay=delay, **options)
            self.assert_meets(found, bandwidth, max_error, *stop)
            optimum = least_noise(bandwidth, max_error, delay, *stop)
            self.assertAlmostEqual(found.noise_gain / optimum, 1.015, delta=0.0155, msg=delay)

    def test_beats_every_savitzky_golay_filter_that_meets_the_request(self):
        rivals = 0
        for bandwidth, max_error, cycles in product(
            (0.005, 0.03, 0.1), (0.1, 0.01, 0.001), (0.2, 0.6, 1.6)
        ):
            delay = max(round(cycles / bandwidth), 3)
            ours = design_low_noise(bandwidth, max_error, max_delay=delay).noise_gain
            for shorter, degree in product(
                {max(delay * n // 12, 1) for n in range(1, 13)}, (1, 3, 5, 7, 9)
            ):
                taps = savitzky_golay(shorter, min(degree, 2 * shorter))
                if oracles.worst_error(taps, 1, bandwidth, 200) <= max_error:
                    rivals += 1
                    # A parabola's fit is the optimum, where it meets the request.
                    self.assertLess(ours, 1.001 * np.linalg.norm(taps))
        self.assertGreater(rivals, 500)

    def test_the_default_delay_comes_near_the_brick_wall(self):
        for bandwidth in np.geomspace(0.002, 0.2, 25):
            found = design_low_noise(bandwidth)
            self.assert_meets(found, bandwidth, 0.01)
            self.assertLess(found.noise_gain, 1.75 * brick_wall(bandwidth))
            self.assertAlmostEqual(found.delay * bandwidth, 1.2, delta=0.25)

    def test_the_least_errors_have_no_more_noise_than_the_rest(self):
        for bandwidth, max_error in product((0.059, 0.083, 0.11, 0.17), (1e-6, 2e-6, 5e-6)):
            found = design_low_noise(bandwidth, max_error)
            self.assert_meets(found, bandwidth, max_error)
            self.assertLess(found.noise_gain, 1.75 * brick_wall(bandwidth), (bandwidth, max_error))

    def test_the_default_delay_grows_with_the_need(self):
        for request in ((0.01, 1e-6), (0.45, 0.001), (0.01, 0.01, 0.015, 80)):
            options = dict(zip(("stopband", "attenuation"), request[2:], strict=False))
            found = design_low_noise(*request[:2], **options)
            self.assert_meets(found, *request)
            self.assertGreater(found.delay, min(2 / request[0], 1022))

    def assert_long_filter_meets(self, found, bandwidth, stopband, max_error=0.01, attenuation=60):
        size = 2 ** (5 + len(found.taps).bit_length())
        f, amplitude = rfftfreq(size)[1:], abs(rfft(found.taps, size))[1:] / found.gain
        self.assertLessEqual(abs(amplitude / (2 * np.pi * f) - 1)[f <= bandwidth].max(), max_error)
        leak = amplitude[f >= stopband].max(initial=0) / (2 * np.pi * bandwidth)
        self.assertLessEqual(leak, 10 ** (-attenuation / 20))
        self.assertAlmostEqual(oracles.ramp_reading(found.taps) / found.gain, 1, delta=1e-5)

    def test_with_decimation_any_bandwidth_has_low_noise_and_nothing_aliases(self):
        for bandwidth, decimation in [
            *((5 / 48000, n) for n in (10, 100, 1000, 3840)),
            *((15 / 240, 5), (0.2, 2), (0.003, 7), (50 / 2.4e6, 10_000), (4e-6, 300)),
        ]:
            with warnings.catch_warnings():
                warnings.simplefilter("error", UserWarning)
                found = design_low_noise(bandwidth, decimation=decimation)
            self.assert_long_filter_meets(found, bandwidth, 0.5 / decimation)
            self.assertLess(found.noise_gain, 1.8 * brick_wall(bandwidth))
            self.assertEqual(found.delay % decimation, 0)
        self.assertEqual(design_low_noise(5 / 48000, decimation=100).delay, 9600)

    def test_a_long_filter_takes_every_option(self):
        for bandwidth, options, stopband in [
            (1e-4, {"max_delay": 12_345}, 1),
            (0.05, {"max_delay": 30_000}, 1),
            (1e-4, {"decimation": 100, "max_error": 1e-5}, 0.005),
            (1e-4, {"decimation": 100, "stopband": 3e-4, "attenuation": 120}, 3e-4),
            (1e-4, {"decimation": 100, "max_delay": 5001}, 0.005),
            # The spline's images would pass this stopband, if the filter were interpolated as
            # usual.
            (0.011, {"max_delay": 1501, "stopband": 0.031, "attenuation": 120}, 0.031),
            (0.004, {"decimation": 20, "shift_only": True}, 0.025),
        ]:
            found = design_low_noise(bandwidth, **options)
            limits = options.get("max_error", 0.01), options.get("attenuation", 60)
            self.assert_long_filter_meets(found, bandwidth, stopband, *limits)
            self.assertEqual(found.delay, options.get("max_delay", found.delay // 20 * 20))
            self.assertEqual(found.adders is not None, "shift_only" in options)

    def test_a_capped_delay_warns_of_the_delay_that_no_cap_would_give(self):
        for bandwidth, options, uncapped in [
            (5 / 48000, {}, 9600),
            (5 / 48000, {}, 9600),  # Also when the design is cached.
            (2.1e-5, {"decimation": 7}, 47_621),
            (5 / 48000, {"max_error": 1e-4}, 18_816),
            (5 / 48000, {"stopband": 0.011, "max_error": 1e-6}, 26_343),
            (1 / 262_143, {}, 262_143),
        ]:
            with self.assertWarnsRegex(UserWarning, f"capped .* max_delay={uncapped}$"):
                found = design_low_noise(bandwidth, **options)
            self.assertEqual(found.delay, 1023 * options.get("decimation", 1))
            low_noise = design_low_noise(bandwidth, max_delay=uncapped, **options)
            self.assertLess(low_noise.noise_gain, 1.8 * brick_wall(bandwidth))
        # Here the cap allows no filter at all.
        with self.assertRaisesRegex(ValueError, "at most 1023 .* give max_delay=18816$"):
            design_low_noise(5, stopband=9, fs=48000)
        for options in ({"bandwidth": 1e-9}, {"bandwidth": 1e-4, "shift_only": True}):
            with self.assertWarnsRegex(UserWarning, "Lower the sample rate first"):
                design_low_noise(**options)
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            design_low_noise(0.0009)
            design_low_noise(1e-4, max_delay=1023)

    def test_a_band_that_does_not_fit_the_output_rate_names_a_decimation_that_does(self):
        for bandwidth, decimation in ((0.01, 50), (0.3, 2), (1e-5, 49_000), (1e-5, 60_000)):
            with self.assertRaises(ValueError) as caught:
                design_low_noise(bandwidth, decimation=decimation)
            enough = int(re.search(r"decimation=(\d+) or less", str(caught.exception))[1])
            self.assertLessEqual(
                design_low_noise(bandwidth, decimation=enough).max_error(bandwidth), 0.01
            )

    def test_where_an_exact_ramp_cannot_be_had_the_request_is_still_met(self):
        # The central difference errs by 1.6% at this bandwidth, unless its gain is tuned.
        found = design_low_noise(0.05, max_delay=1)
        self.assertLessEqual(oracles.worst_error(found.taps, found.gain, 0.05), 0.01)

    def test_free_fall_reads_true(self):
        t, chosen = np.arange(2000) / 100, design_low_noise(0.01)
        speed = differentiate(500 - 9.81 / 2 * t**2, 0.01, chosen)
        self.assert_close(differentiate(speed, 0.01, chosen), np.full(2000, -9.81), 1e-8)

    def test_the_largest_request(self):
        found = design_low_noise(0.001, max_delay=1023, stopband=0.003)
        self.assert_meets(found, 0.001, 0.01, 0.003)

    def test_a_slow_noisy_sine_with_hum(self):
        t = np.arange(20_000) / 100
        x = np.sin(0.1 * np.pi * t) + 0.01 * noise("f", len(t)) + np.sin(2 * np.pi * 7 * t)
        chosen = design_low_noise(0.1 / 100, stopband=5 / 100)
        error = differentiate(x, 0.01, chosen) - 0.1 * np.pi * np.cos(0.1 * np.pi * t)
        self.assertLess(error[1023:-1023].std(), 0.003)

    @each_engine
    def test_shift_only_meets_the_request_and_runs(self, engine):
        for request, options in [
            ((0.05, 0.01), {}),
            ((0.2, 0.001), {}),
            ((0.01, 0.02), {"stopband": 0.05}),
        ]:
            found = design_low_noise(*request, shift_only=True, **options)
            self.assert_meets(found, *request, **options)
            plain = design_low_noise(*request, max_delay=found.delay, **options)
            self.assertLess(found.noise_gain, 1.03 * plain.noise_gain)
            self.assertTrue(0.5 <= max(found.taps) <= 1)
            counts = noise("s", 300)
            y = Run(make("si", engine, found, rounding="nearest"), counts).y
            np.testing.assert_array_equal(y, oracles.datapath(found.taps, counts, "nearest"))

    def test_shift_only_takes_few_bits(self):
        taps = np.array(design_low_noise(0.05, shift_only=True).taps)
        self.assertFalse((taps * 2**10 % 1).any())

    def test_a_refusal_says_what_would_meet_the_request(self):
        for request, options in (((0.3, 0.001), {}), ((0.01, 0.01), {"stopband": 0.03})):
            with self.assertRaisesRegex(ValueError, "delay of at most 3 .* longer delay") as caught:
                design_low_noise(*request, max_delay=3, **options)
            enough = int(re.search(r"max_delay=(\d+)", str(caught.exception))[1])
            found = design_low_noise(*request, max_delay=enough, **options)
            self.assert_meets(found, *request, **options)
        # Far past what shifts can meet, since near that edge a BLAS's last bits decide.
        too_fine = {"stopband": 0.09, "attenuation": 140, "shift_only": True}
        for cause, bandwidth, options in [
            ("give max_delay=[0-9]{5}", 0.0005, {"stopband": 0.0006}),
            ("Lower the sample rate", 1e-6, {"stopband": 1.2e-6, "max_delay": 262_143}),
            ("Narrow the passband", 0.49999, {}),
            ("a delay of 131 .* too many bits", 0.03, too_fine | {"max_delay": 131}),
            ("a delay of 68 .* too many bits", 0.03, too_fine),
        ]:
            with self.assertRaisesRegex(ValueError, cause):
                design_low_noise(bandwidth, **options)

    def test_bad_requests(self):
        for name, values in {
            "bandwidth": (0, 0.5, 50, None),
            "max_error": (0, 1e-7, 1),
            "max_delay": (0, 262_144, 10.5),
            "decimation": (0, 1.5, "2"),
            "stopband": (0.01, 0.005, 50),
            "attenuation": (-60, 141, np.nan),
            "shift_only": ("yes",),
        }.items():
            for value in values:
                with self.assertRaisesRegex((TypeError, ValueError), f"{name} must"):
                    design_low_noise(**{"bandwidth": 0.01, name: value})


if __name__ == "__main__":
    gr_unittest.main()
