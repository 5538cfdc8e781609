# SPDX-License-Identifier: GPL-3.0-or-later
"""design_low_noise(), against an independent solver and against Savitzky-Golay filters."""

import re
from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import design_low_noise, differentiate
from numpy.polynomial import legendre
from scipy.optimize import lsq_linear
from support import Case, Run, each_engine, make, noise


def least_noise(bandwidth, max_error, delay, stopband=None, attenuation=60):
    """By Lawson and Hanson's reduction of a least-distance problem, on the taps themselves."""
    distances = np.arange(1, delay + 1)
    w = 2 * np.pi * np.linspace(bandwidth / 1e4, bandwidth, 300)[:, None]
    rows = [sign * 2 * np.sin(w * distances) / w for sign in (1, -1)]
    floors = [np.full(300, sign - max_error) for sign in (1, -1)]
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
                    self.assertLess(ours, np.linalg.norm(taps))
        self.assertGreater(rivals, 500)

    def test_the_default_delay_comes_near_the_brick_wall(self):
        for bandwidth in np.geomspace(0.002, 0.2, 25):
            found = design_low_noise(bandwidth)
            self.assert_meets(found, bandwidth, 0.01)
            brick_wall = np.sqrt((2 * np.pi * bandwidth) ** 3 / (3 * np.pi))
            self.assertLess(found.noise_gain, 1.7 * brick_wall)
            self.assertAlmostEqual(found.delay * bandwidth, 1.2, delta=0.25)

    def test_the_default_delay_grows_with_the_need_up_to_its_limit(self):
        for request in ((0.01, 1e-6), (0.45, 0.001), (0.01, 0.01, 0.015, 80), (1e-9, 0.01)):
            options = dict(zip(("stopband", "attenuation"), request[2:], strict=False))
            found = design_low_noise(*request[:2], **options)
            self.assert_meets(found, *request)
            self.assertGreater(found.delay, min(2 / request[0], 1022))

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
            with self.assertRaisesRegex(ValueError, "delay of at most 3 .* more error") as caught:
                design_low_noise(*request, max_delay=3, **options)
            enough = int(re.search(r"max_delay=(\d+)", str(caught.exception))[1])
            found = design_low_noise(*request, max_delay=enough, **options)
            self.assert_meets(found, *request, **options)
        for cause, bandwidth, options in [
            ("Decimate first", 0.0005, {"stopband": 0.0006}),
            ("Narrow the band", 0.49999, {}),
            ("too many bits", 0.02, {"max_error": 1e-6, "shift_only": True}),
        ]:
            with self.assertRaisesRegex(ValueError, cause):
                design_low_noise(bandwidth, **options)

    def test_bad_requests(self):
        for name, values in {
            "bandwidth": (0, 0.5, 50, None),
            "max_error": (0, 1e-7, 1),
            "max_delay": (0, 1024, 10.0),
            "stopband": (0.01, 0.005, 50),
            "attenuation": (-60, 141, np.nan),
            "shift_only": ("yes",),
        }.items():
            for value in values:
                with self.assertRaisesRegex((TypeError, ValueError), f"{name} must"):
                    design_low_noise(**{"bandwidth": 0.01, name: value})


if __name__ == "__main__":
    gr_unittest.main()
