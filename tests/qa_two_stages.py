# SPDX-License-Identifier: GPL-3.0-or-later
"""two_stages.py: a request holds for the spline and the filter together."""

import random

import numpy as np
from gnuradio import gr_unittest
from gnuradio.lyonsdiff._design import two_stages
from gnuradio.lyonsdiff._filter import MAX_DELAY, Specification
from support import Case

RATE = 44_101


def request(decimation, passband=0.4, **options):
    """`passband` is a fraction of the output rate."""
    spec = Specification(passband * RATE / decimation, sample_rate=RATE, low_noise=True)
    return spec._replace(decimation=decimation, max_delay_in_outputs=MAX_DELAY, **options)


def amplitude(stages, low):
    """Of the two together, per low-rate sample. `low` is in multiples of the low rate."""
    spline = (np.sinc(low) / np.sinc(low / stages.factor)) ** 4
    aliased = abs(low - np.rint(low))
    return spline * abs(stages.filter.response(aliased)) / stages.filter.gain


class qa_two_stages(Case):
    def assert_meets(self, spec):
        stages = two_stages.search(spec)
        self.assertGreater(stages.factor, 1, spec)
        edge, stop = stages.factor * spec.passband_edge, stages.factor * spec.stopband_edge
        passband = np.linspace(0, edge, 1009)[1:]
        error = abs(amplitude(stages, passband) / (2 * np.pi * passband) - 1).max()
        self.assertLessEqual(error, spec.max_error, spec)
        # The filter's stopband, and the images of its passband and its transition band.
        stopband = np.r_[np.geomspace(stop, 0.5, 20_011), 1 - np.geomspace(edge / 99, stop, 5003)]
        ripple = 2 * np.pi * edge * 10 ** (-spec.attenuation / 20)
        self.assertLessEqual(amplitude(stages, stopband).max(), ripple, spec)
        self.assertLessEqual(stages.delay, spec.max_delay or np.inf)
        return stages

    def test_random_requests(self):
        rng = random.Random(48)
        for _ in range(23):
            decimation = rng.choice([2520, 4410, 44_100, 720_720, 3**11])
            passband = rng.choice([0.37, 0.11, 0.013, 0.0011])
            options = {"max_error": rng.choice([0.3, 0.011, 1.3e-4])}
            options["attenuation"] = rng.choice([23, 61, 97])
            if rng.random() < 0.3:
                options["max_delay"] = 37 * decimation + 1
            self.assert_meets(request(decimation, passband, **options))

    def test_the_tightest_error_and_the_strongest_attenuation(self):
        self.assert_meets(request(720_720, 0.1, max_error=1e-6))
        self.assert_meets(request(720_720, 0.003, attenuation=140))
        self.assert_meets(request(48_000, attenuation=135))

    def test_the_droop_comes_out_of_a_loose_filters_error(self):
        # With no room to spare, the filter's error at the passband's edge is all that it may have.
        for max_error in (0.0031, 0.031):
            self.assert_meets(request(2**7 * 3**3 * 5 * 7, 0.031, max_error=max_error))

    def test_two_stages_start_at_a_decimation_of_500_or_where_one_is_too_short(self):
        factors = [two_stages.search(request(n)).factor for n in (5, 498, 500)]
        self.assertEqual(factors, [1, 1, 5])
        self.assertEqual(two_stages.search(request(48, 2e-4)).factor, 1)
        self.assertEqual(self.assert_meets(request(48, 1e-4)).factor, 8)

    def test_a_prime_decimation_gets_one_stage_if_that_can_do_it(self):
        self.assertEqual(two_stages.search(request(4801)).factor, 1)
        self.assertIsNone(two_stages.search(request(48_017)))

    def test_the_largest_factor(self):
        self.assertEqual(two_stages.spline_factor(request(2**29)), 2**17)
        self.assertEqual(two_stages.spline_factor(request((2**17 + 29) * 4099)), 4099)


if __name__ == "__main__":
    gr_unittest.main()
