# SPDX-License-Identifier: GPL-3.0-or-later
"""The designers on either side of each threshold, and the figures in their refusals and cures."""

import math
import warnings

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import CENTRAL, Filter, design, design_low_noise
from gnuradio.lyonsdiff._design.remarks import KEEP_ONE_IN_N, remarks
from gnuradio.lyonsdiff._design.request import Request
from gnuradio.lyonsdiff._filter import Specification, with_origin
from support import Case

LONGEST = 262_143


def cures(kind, band, step=None, **asked):
    """For a filter that claims to come from this request, which saves designing it."""
    origin = Specification(band, low_noise=True, **asked)
    found = remarks(with_origin(kind, origin), step or origin.decimation)
    return [
        r.cure.replace("design_low_noise ", "").replace(f". {KEEP_ONE_IN_N}", "") for r in found
    ]


class qa_design_limits(Case):
    def test_the_cure_for_a_capped_delay(self):
        lower = "Lower the sample rate first, by "
        for band, asked, cure in [
            # A power of ten that leaves 50 to 500 outputs a cycle, and is ten times the last.
            (2.01e-4, {}, "Give decimation=10"),
            (1.99e-4, {}, "Give decimation=100"),
            (3.1e-5, {"decimation": 13}, "Give decimation=130"),
            (1.1e-5, {"decimation": 255}, "Give decimation=2550"),
            # Unless that leaves the band no room.
            (0.004, {"decimation": 10}, "Give decimation=100"),
            (0.0041, {"decimation": 10}, "Give max_delay=20460"),
            # The longest delay is to hold 0.8 cycles, and two of them after the rate is lowered.
            (0.81 / LONGEST, {}, "Give decimation=1000"),
            (0.79 / LONGEST, {}, lower + "10. Give decimation=100 after that"),
            (0.201 / LONGEST, {}, lower + "10. Give decimation=1000 after that"),
            (0.199 / LONGEST, {}, lower + "100. Give decimation=100 after that"),
            (1.1e-5, {"decimation": 256}, lower + "10. Give decimation=100 after that"),
            (1.1e-5, {"decimation": 3011}, lower + "10. Give decimation=301 after that"),
            (1.1e-7, {"decimation": 1000}, lower + "100"),
            (1.1e-7, {"most_outputs_late": LONGEST}, lower + "100"),
            (1.1e-4, {"shift_only": True}, lower + "100"),
            (1.1e-3, {"shift_only": True}, lower + "10"),
            # A running block needs a cycle of the band, and at least twice what it has.
            (0.011, {"kept_delay": 23}, "Give max_delay=91 or more"),
            (0.011, {"kept_delay": 61}, "Give max_delay=122 or more"),
            (5 / 48_000, {"kept_delay": 61}, "Give max_delay=9600 or more"),
            (1 / LONGEST, {"kept_delay": 23}, "Give max_delay=262143 or more"),
            (0.99 / LONGEST, {"kept_delay": 23}, "Give decimation=1000"),
            (3.1e-4, {"kept_delay": 1023}, "Give decimation=10"),
            (3.1e-4, {"kept_delay": 1023, "max_delay": 1023}, "Give max_delay=3226 or more"),
            (1.1e-5, {"kept_delay": LONGEST, "max_delay": LONGEST}, "Give decimation=1000"),
        ]:
            self.assertEqual(cures(CENTRAL, band, **asked), [cure], (band, asked))

    def test_a_filter_is_noisy_from_twice_an_ideal_ones_noise(self):
        ideal = math.sqrt((2 * math.pi * 3.1e-4) ** 3 / (3 * math.pi))
        for excess in (1.99, 2.01):
            kind = Filter([1, 0, -1], math.sqrt(2) / (excess * ideal))
            self.assertEqual(len(cures(kind, 3.1e-4)), excess > 2)
        with self.assertWarnsRegex(UserWarning, r"capped at 1023 samples.* 1\d\.\d times"):
            design_low_noise(1.1e-4)

    def test_the_cure_for_folding(self):
        quiet, less = Filter([1, 0, -1], 1e9), " or less, and run the filter with the same"
        for band, asked, step, cure in [
            (0.4 / 13, {}, 13, "Give decimation=13"),
            (0.4 / 13, {}, 14, "Give decimation=13" + less),
            (0.41, {}, 2, "Give decimation=1" + less),
            (1.1e-6, {}, 13_107, "Give decimation=13107"),
            (1.1e-6, {}, 13_108, "Give decimation=13107" + less),
            (1.1e-4, {"shift_only": True}, 52, "Give decimation=51" + less),
            (0.031, {"stopband": 0.11, "decimation": 16}, 16, "Give stopband=0.03125 or less"),
        ]:
            self.assertEqual(cures(quiet, band, step, **asked), [cure], (band, asked))
        for share, count in ((1.0009, 0), (1.0011, 1)):
            self.assertEqual(len(cures(quiet, 0.011, 7, stopband=share / 14)), count)

    def test_a_refusal_of_design_gives_the_least_error_and_its_length(self):
        for request, best in {
            (0.499, 0.001): "0.308, with 255",
            (0.25, 1e-9, True): "4.01e-06, with 19",
            (0.49, 0.01, True): "0.341, with 33",
            (0.41, 1e-6, True): "6.06e-05, with 33",
        }.items():
            with self.assertRaisesRegex(ValueError, f"is {best} taps"):
                design(*request)

    def test_a_refusal_of_design_low_noise_gives_the_first_delay_that_will_do(self):
        no_stop = " more error or ask for less attenuation$"
        for band, error, asked, cure in [
            (0.113, 0.0873, {"decimation": 2, "max_delay": 4}, "max_delay=10. Or allow" + no_stop),
            (0.313, 1.45e-5, {"shift_only": True, "max_delay": 4}, "=9. Or allow more error$"),
            (0.0467, 0.00399, {"stopband": 0.0663, "attenuation": 38, "max_delay": 37}, "=73."),
            (0.0017, 0.157, {"decimation": 197, "shift_only": True}, "985 .* decimation=51 or"),
            (0.2499, 0.01, {"stopband": 0.25, "shift_only": True}, "Narrow the band"),
            (0.2498, 0.01, {"stopband": 0.2499, "shift_only": True}, "Lower the sample rate"),
            (0.0011, 0.01, {"decimation": 457}, "below half the output rate, 0.00109409 of"),
            (1.1e-4, 0.01, {"decimation": 1024, "shift_only": True}, "^no filter is long enough"),
            (1.1e-4, 0.01, {"decimation": 1023, "shift_only": True}, "at most 1023 meets"),
        ]:
            with self.assertRaisesRegex(ValueError, cure):
                design_low_noise(band, error, **asked)

    def test_the_delays_at_which_the_method_changes(self):
        # A delay within a tenth of 1023 becomes 1023.
        for cycle, delay in ((928.5, 929), (929.5, 1023)):
            self.assertEqual(design_low_noise(1 / cycle).delay, delay)
        # Any longer filter is stretched, which costs a little noise.
        direct, stretched = (design_low_noise(0.0011, max_delay=n) for n in (1023, 1024))
        self.assertAlmostEqual(stretched.noise_gain / direct.noise_gain, 1.0033, delta=0.001)

    def test_the_ends_of_the_arguments_ranges(self):
        for asked in (
            {"max_error": 1e-6},
            {"max_error": 0.999},
            {"stopband": 0.499, "attenuation": 0},
            {"stopband": 0.31, "attenuation": 140},
            {"max_delay": 1, "max_error": 0.3},
        ):
            with warnings.catch_warnings():
                warnings.simplefilter("error", UserWarning)
                found = design_low_noise(0.11, **asked)
            error = oracles.worst_error(found.taps, found.gain, 0.11)
            self.assertLessEqual(error, asked.get("max_error", 0.01))

    def test_shifts_that_do_not_fit_the_first_margin_get_a_wider_one(self):
        found = design_low_noise(0.221, 1.44e-5, shift_only=True)
        self.assertLessEqual(oracles.worst_error(found.taps, found.gain, 0.221), 1.44e-5)

    def test_the_final_check_is_right_to_a_fraction_of_a_percent(self):
        found = design_low_noise(0.031, 0.013, stopband=0.11, attenuation=43)
        scaled = Filter(np.multiply(found.taps, 3), 3 * found.gain)
        error = oracles.worst_error(found.taps, found.gain, 0.031)
        for stopband in (0.07, 0.11, 0.23):
            turns = np.exp(2j * np.pi * np.linspace(stopband, 0.5, 40_001))
            leak = abs(np.polyval(found.taps, turns)).max() / found.gain
            for of_error, of_leak in ((1.0001, 1.0011), (0.9999, 1.0011), (1.0001, 1.0009)):
                request = Request(0.031, of_error * error, stopband, of_leak * leak)
                self.assertEqual(request.is_met_by(scaled), of_error > 1 and of_leak > 1.001)


if __name__ == "__main__":
    gr_unittest.main()
