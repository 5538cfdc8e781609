# SPDX-License-Identifier: GPL-3.0-or-later
"""output_rate.py, rate_advice.py and channel.py: following their advice gives the right number."""

import re

import numpy as np
from captures import CaptureCase
from gnuradio import gr_unittest
from support import COMMAND

RATE, CARRIER = 48_000, 9500
T = np.arange(50_021) / RATE
SETTING = r"[Gg]ive (--[\w-]+ [\d.e-]*\d)"


class qa_output_rate(CaptureCase):
    def setUp(self):
        super().setUp()
        self.save("ramp_48ksps.f64", 3 * T)
        self.save("angle_48ksps.f64", 3600 * T % 360)
        self.save("carrier_48ksps.cf32", np.exp(2j * np.pi * CARRIER * T).astype("c8"))
        self.jobs = {
            "differentiate ramp_48ksps.f64": 3,
            "differentiate angle_48ksps.f64 --period 360": 3600,
            "demodulate carrier_48ksps.cf32": CARRIER,
        }

    def assert_reads(self, words, expected):
        self.assertEqual(self.cli(f"{words} -o out.f32").stderr, "", words)
        y = self.load("out.f32")
        self.assert_close(y, np.full(max(len(y), 1), expected), 1e-5)

    def test_a_bandwidth_that_is_too_narrow_is_given_an_output_rate(self):
        for job, expected in self.jobs.items():
            words = f"{job} --low-noise --bandwidth 0.1"
            (warning,) = self.said(words)
            self.assertRegex(warning, "^the delay is capped at 262143 .*. Give --output-rate 1$")
            self.assert_reads(f"{words} --output-rate 1", expected)

    def test_each_refusal_and_warning_names_a_value_that_works(self):
        for (flags, fails), fix in {
            ("--output-rate 1000 --bandwidth 0.007", False): "--output-rate 0.1",
            ("--low-noise --bandwidth 0.051 --stopband 0.077", True): "--output-rate 1",
            ("--output-rate 480 --bandwidth 300", True): "--output-rate 750",
            ("--output-rate 1 --bandwidth 0.61", True): "--output-rate 2",
            ("--output-rate 1 --bandwidth 0.4999", True): "--output-rate 2",
            ("--output-rate 1 --max-delay 99999", True): "--max-delay 672000",
            ("--output-rate 1 --stopband 3", False): "--stopband 0.5",
        }.items():
            words = f"demodulate carrier_48ksps.cf32 {flags}"
            (said,) = self.said(words, fails)
            self.assertEqual(re.search(SETTING, said)[1], fix, said)
            self.assertNotRegex(said, "sample rate first|decimation")
            self.assert_reads(f"{words} {fix}", CARRIER)

    def test_a_prime_decimation_is_refused_with_the_nearest_rates_that_work(self):
        self.save("a.f64", 3 * np.arange(50_021) / 48_017)
        words = "differentiate a.f64 --sample-rate 48017 --output-rate"
        (said,) = self.said(f"{words} 1", fails=True)
        rates = re.fullmatch(r".* The nearest output rates that work are (\S+), (\S+)", said)
        self.assertEqual([round(48_017 / float(rate)) for rate in rates.groups()], [48_018, 48_016])
        for rate in rates.groups():
            self.assert_reads(f"{words} {rate}", 3)

    def test_asking_for_less_is_offered_only_where_it_helps(self):
        words = "differentiate ramp_48ksps.f64 --output-rate 1 --max-delay"
        self.assertNotRegex(self.refusal(f"{words} 240000"), "error|attenuation")
        said = self.refusal(f"{words} 560000")
        flags = re.findall(r"\((--.*?)\)", said)
        self.assertEqual(flags, ["--max-error 0.1", "--attenuation 40"])
        for flag in flags:
            self.cli(f"{words} 560000 {flag} -o out.f32")
            self.assert_close(self.load("out.f32"), [3, 3], 0.1)

    def test_another_rate_comes_with_the_default_delay(self):
        for flags in ("100 --bandwidth 61", "100 --bandwidth 49.9", "1 --sample-rate 48017"):
            said = self.refusal(
                f"differentiate ramp_48ksps.f64 --max-delay 1009 --output-rate {flags}"
            )
            self.assertRegex(said, ", with no --max-delay\n")

    def test_a_passband_that_is_too_narrow_for_any_rate_is_told_to_widen(self):
        words = "differentiate ramp_48ksps.f64 --output-rate 1 --bandwidth"
        self.assertIn("Widen the passband", self.refusal(f"{words} 1e-12"))

    def test_an_output_rate_that_will_not_do_names_some_that_will(self):
        for flags, cause in {
            "44.1k": "nearest that do are 24000, 48000",
            "700": "nearest that do are 640, 695.6521739, 705.8823529, 750",
            "96k": "from 4.8e-05 to the differentiator's rate of 48000",
            "0": "--output-rate must be",
            "480 --bandwidth 300": "240 Hz, got 300. Narrow it, or give --output-rate 750 or more",
            "480 --kind central": "leave --kind",
            "1 --bandwidth 0": "--bandwidth must be",
            "1 --max-error 0": "--max-error must be",
            "1 --max-delay 0": "--max-delay must be",
            "1 --attenuation 141": "--attenuation must be",
        }.items():
            words = f"differentiate ramp_48ksps.f64 --output-rate {flags}"
            self.assert_one_line_error(cause, COMMAND, *words.split())
        self.assert_reads("differentiate ramp_48ksps.f64 --output-rate 695.6521739", 3)

    def test_a_rate_that_was_typed_too_roughly_is_offered_its_exact_value_and_none_that_fails(self):
        self.save("a.f64", 3 * np.arange(50_021) / 44_100)
        words = "differentiate a.f64 --sample-rate 44100 --output-rate"
        (said,) = self.said(f"{words} 0.0166667", fails=True)
        rates = said.partition("The nearest that do are ")[2].split(", ")
        self.assertIn("0.01666666667", rates)
        for rate in rates:
            self.assert_reads(f"{words} {rate}", 3)

    def test_the_lowest_output_rate_and_the_longest_delay(self):
        words = "differentiate ramp_48ksps.f64 --output-rate"
        self.assert_reads(f"{words} 4.8e-5", 3)
        self.assertIn("must be in Hz, from 4.8e-05", self.refusal(f"{words} 4.79999e-5"))
        for rate, longest in ((1, 640 * 262_143 + 2 * 639), (16_000, 262_143)):
            refusal = self.refusal(f"{words} {rate} --max-delay {longest + 1}")
            self.assertIn(f"from 1 to {longest}, got", refusal)
            self.assert_reads(f"{words} {rate} --max-delay {longest}", 3)


class qa_channel(CaptureCase):
    def test_a_narrow_cutoff_is_given_a_decimation_that_suits_the_other_flags(self):
        t = np.arange(8001 * 301) / 8001
        self.save("a.f32", np.cos(2 * np.pi * 1009.013 * t).astype("f4"))
        for flags, advised in {
            "--cutoff 0.07": 889,
            "--cutoff 0.07 --decimation 4001": 889,
            "--cutoff 0.07 --output-rate 21": 381,
            "--cutoff 0.07 --bandwidth 11": 290,
        }.items():
            words = f"demodulate a.f32 --sample-rate 8001 --centre 1009 {flags}"
            self.assertRegex(self.refusal(words), f"too narrow .* Give --decimation {advised}\n")
            self.assert_gives(f"{words} --decimation {advised}", 0.013, 2e-4)

    def test_a_large_prime_decimation_is_given_a_neighbour(self):
        self.save("a.cf32", np.exp(2j * np.pi * 2.3e-6 * np.arange(1_800_007)).astype("c8"))
        words = "demodulate a.cf32 --dt 1us --deviation 1 --decimation"
        advised = re.search(r"Give --decimation (\d+)", self.refusal(f"{words} 50021"))[1]
        self.assertEqual(advised, "50000")
        self.assert_gives(f"{words} {advised}", 2.3, 0.01)

    def test_where_no_decimation_fits_the_lowest_cutoff_is_named(self):
        self.save("a.cf32", np.ones(9, "c8"))
        words = "demodulate a.cf32 --sample-rate 48k --output-rate 48k --cutoff"
        self.assertIn("Give a --cutoff of 0.48 or more", self.refusal(f"{words} 0.47"))
        self.cli(f"{words} 0.48")

    def test_the_lowest_cutoff_after_a_first_stage(self):
        self.save("a.cf32", np.ones(1009, "c8"))
        words = "demodulate a.cf32 --sample-rate 7M --decimation 7 --cutoff"
        self.cli(f"{words} 10")
        self.assertIn("too narrow for a decimation of 7", self.refusal(f"{words} 9.98"))


if __name__ == "__main__":
    gr_unittest.main()
