# SPDX-License-Identifier: GPL-3.0-or-later
"""The designers on either side of each limit, and the figures in their refusals."""

import re
import warnings

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import Filter, design, design_low_noise
from gnuradio.lyonsdiff._design.interpolation import Prototype
from gnuradio.lyonsdiff._design.tolerances import Tolerances
from support import Case


def stopband_peak(chosen, stopband):
    spectrum = abs(np.fft.rfft(chosen.taps, 2**20))[int(stopband * 2**20) + 1 :]
    at_the_edge = abs(np.polyval(chosen.taps, np.exp(2j * np.pi * stopband)))
    return spectrum.max(initial=at_the_edge) / chosen.gain


class qa_design_limits(Case):
    def test_a_refusal_of_design_gives_the_least_error_and_its_length(self):
        for request, best in {
            (0.499, 0.001): "0.308, with 255",
            (0.25, 1e-9, True): "4.01e-06, with 19",
            (0.49, 0.01, True): "0.341, with 33",
            (0.41, 1e-6, True): "6.06e-05, with 33",
        }.items():
            with self.assertRaisesRegex(ValueError, f"is {best} taps"):
                design(*request)

    def test_the_delay_that_a_refusal_names_will_do(self):
        for band, error, asked in [
            (0.113, 0.0873, {"decimation": 2, "max_delay": 4}),
            (0.313, 1.45e-5, {"shift_only": True, "max_delay": 4}),
            (0.0467, 0.00399, {"stopband": 0.0663, "attenuation": 38, "max_delay": 37}),
        ]:
            with self.assertRaisesRegex(ValueError, "A longer delay would") as caught:
                design_low_noise(band, error, **asked)
            if "shift_only" in asked:  # That request has no stopband.
                self.assertNotIn("attenuation", str(caught.exception))
            named = int(re.search(r"max_delay=(\d+)", str(caught.exception))[1])
            found = design_low_noise(band, error, **asked | {"max_delay": named})
            self.assertLessEqual(oracles.worst_error(found.taps, found.gain, band), error)
            with self.assertRaises(ValueError, msg="half of that delay would have done"):
                design_low_noise(band, error, **asked | {"max_delay": named // 2})

    def test_the_other_refusals_of_design_low_noise(self):
        for band, error, asked, fix in [
            (0.0017, 0.157, {"decimation": 197, "shift_only": True}, "985 .* decimation=51 or"),
            (0.2499, 0.01, {"stopband": 0.25, "shift_only": True}, "Narrow the passband"),
            # Half the rate is possible here, but would not help.
            (0.2498, 0.01, {"stopband": 0.2499, "shift_only": True}, "Narrow the passband"),
            (0.05, 0.01, {"stopband": 0.051, "shift_only": True}, "sample rate first, by 2,"),
            (0.0011, 0.01, {"decimation": 457}, "half the output rate.*, 0.00109409 of"),
            (1.1e-4, 0.01, {"decimation": 1024, "shift_only": True}, "^no filter is long enough"),
            (1.1e-4, 0.01, {"decimation": 1023, "shift_only": True}, "at most 1023 meets"),
        ]:
            with self.assertRaisesRegex(ValueError, fix):
                design_low_noise(band, error, **asked)

    def test_the_delays_at_which_the_method_changes(self):
        # A delay within a tenth of 1023 becomes 1023.
        for cycle, delay in ((928.5, 929), (929.5, 1023)):
            self.assertEqual(design_low_noise(1 / cycle).delay, delay)
        # Any longer filter is judged by an interpolated one, but the noise makes no step there.
        direct, interpolated = (design_low_noise(0.0011, max_delay=n) for n in (1023, 1024))
        self.assertLess(interpolated.noise_gain, 1.01 * direct.noise_gain)

    def test_the_longest_useful_delay_is_at_least_1023_samples_and_50_cycles(self):
        for bandwidth, longest in ((0.0501, 1023), (0.2, 1023), (0.0334, 2048)):
            taps = np.trim_zeros(np.array(design_low_noise(bandwidth, max_delay=2111).taps))
            self.assertEqual(len(taps) // 2, longest)
            self.assertGreater(longest * bandwidth, 50)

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

    def test_the_final_check_passes_no_excess_and_is_strict_by_under_one_percent(self):
        taps = 3 * np.array(design_low_noise(0.031, 0.013, stopband=0.11, attenuation=43).taps)
        for factor, stopbands in ((1, (0.07, 0.11, 0.23)), (7, (0.011, 0.023, 0.0993, 0.41))):
            prototype = Prototype(taps, factor)
            chosen, bandwidth = Filter(prototype.interpolated(), 3), 0.031 / factor
            error = oracles.worst_error(chosen.taps, 3, bandwidth)
            for stopband in stopbands:
                peak = stopband_peak(chosen, stopband)
                for of_error, of_peak in ((1.0001, 1.01), (0.9999, 1.01), (1.0001, 0.9999)):
                    limits = Tolerances(bandwidth, of_error * error, stopband, of_peak * peak)
                    is_met = limits.are_met_by(prototype, 3)
                    self.assertEqual(is_met, min(of_error, of_peak) > 1, (factor, stopband))


if __name__ == "__main__":
    gr_unittest.main()
