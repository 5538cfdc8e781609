# SPDX-License-Identifier: GPL-3.0-or-later
"""first_stage.py and slopes.py: one reading a second, from a sound card's or a radio's rate."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import oracles
import soundfile
from captures import CaptureCase
from gnuradio import gr_unittest
from gnuradio.lyonsdiff._cli.files import first_stage
from gnuradio.lyonsdiff._cli.files.recording import Recording
from support import COMMAND, Case, bytes_waiting, noise, wait_for

SOURCE = Recording((Path("a.f32"),), "raw", "", None, None)
RATE, SLOW = 48_000, 2 * np.pi * 0.05
INSIDE = slice(20, -20)  # Of a result at 1 S/s, where the filter lies within the recording.


def times(seconds, rate=RATE):
    return np.arange(int(seconds * rate) + 7) / rate


class qa_the_spline(Case):
    def test_any_length_in_any_chunks_gives_four_moving_averages(self):
        rng = np.random.default_rng(0)
        for factor in (2, 3, 7):
            for length in range(2, 331, 3):
                x = rng.standard_normal((length, 2))
                cuts = np.sort(rng.integers(length, size=6))
                expected = np.column_stack([oracles.spline_decimated(c, factor) for c in x.T])
                y = first_stage.decimated(SOURCE, iter(np.split(x, cuts)), factor)
                np.testing.assert_allclose(np.concatenate(list(y)), expected, 0, 1e-12)
                y = first_stage.decimated_differences(
                    SOURCE, iter(np.split(x, cuts)), factor, np.subtract
                )
                y = np.concatenate(list(y))[1 : len(expected)]
                np.testing.assert_allclose(y, np.diff(expected, axis=0), 0, 1e-12)


class qa_slow_readings(CaptureCase):
    def result(self, x, flags, rate=RATE, command="differentiate"):
        """The flags include --output-rate. There must be no warning."""
        suffix = {"float32": "f32", "float64": "f64", "complex64": "cf32"}[x.dtype.name]
        self.save(f"a.{suffix}", x)
        is_complex = command == "differentiate" and suffix == "cf32"
        output = "out.cf32" if is_complex else "out.f32"
        done = self.cli(f"{command} a.{suffix} --sample-rate {rate} {flags} -o {output}")
        self.assertEqual(done.stderr, "")
        return self.load(output, "c8" if is_complex else "f4").astype(
            complex if is_complex else float
        )

    def assert_within(self, y, expected, most):
        self.assertEqual(np.shape(y), np.shape(expected))
        self.assertLessEqual(abs(y - expected).max(), most)

    def test_a_noisy_sine_from_end_to_end(self):
        for rate in (48_000, 44_100):
            t, w = times(60, rate)[: -rate // 2], 2 * np.pi * 0.3
            x = np.sin(w * t) + 0.1 * noise("f", len(t))
            soundfile.write(self.folder / "tank.wav", x, rate, "FLOAT")
            done = self.cli("differentiate tank.wav --output-rate 1 -o out.f32")
            self.assertEqual(done.stderr, "")
            self.assert_within(self.load("out.f32"), w * np.cos(w * t[::rate]), 0.03)

    def test_strong_tones_do_not_alias(self):
        t = times(83)
        x = np.sin(SLOW * t) + sum(np.sin(2 * np.pi * hz * t) for hz in (50.2, 1000.1, 12000.1))
        y = self.result(x.astype("f4"), "--output-rate 1")
        self.assert_within(y[INSIDE], SLOW * np.cos(SLOW * t[::RATE])[INSIDE], 0.01)

    def test_a_small_error_holds(self):
        t, flags = times(83), "--output-rate 1 --bandwidth 0.1 --max-error 1e-4"
        y = self.result(np.sin(SLOW * t).astype("f4"), flags)
        self.assert_within(y[INSIDE], SLOW * np.cos(SLOW * t[::RATE])[INSIDE], 4e-5)

    def test_an_angle_that_turns_ten_times_between_two_outputs(self):
        t = times(61)
        x = (3600 * t + 100 * np.sin(SLOW * t)) % 360
        y = self.result(x.astype("f4"), "--output-rate 1 --period 360")
        self.assert_within(y, 3600 + 100 * SLOW * np.cos(SLOW * t[::RATE]), 0.4)

    def test_a_carrier_far_off_centre(self):
        t = times(61)
        x = np.exp(1j * (2 * np.pi * 9500 * t + 10 * np.sin(SLOW * t))).astype("c8")
        y = self.result(x, "--output-rate 1 --bandwidth 0.1", command="demodulate")
        self.assert_within(y, 9500 + 0.5 * np.cos(SLOW * t[::RATE]), 0.02)

    def test_a_radios_rate(self):
        x = np.exp(-2j * np.pi * 4.75 * times(1.3, 5e6)).astype("c8")
        for flags, unit in (("", 1), ("--deviation 19", 19)):
            y = self.result(x, f"--output-rate 10 {flags}", 5_000_000, "demodulate")
            self.assert_within(unit * y, np.full(14, -4.75), 0.001)

    def test_a_ramp_of_any_length_with_any_channels(self):
        # The first stage decimates by 640.
        for length in (2, 639, 640, 641, RATE, RATE + 1, 5 * RATE):
            x, outputs = 7 + np.outer(np.arange(length) / RATE, [3, -0.25, 0]), -(-length // RATE)
            for flags in ("", "--period 2.3"):
                y = self.result(x % 2.3 if flags else x, f"--output-rate 1 --channels 3 {flags}")
                self.assert_within(y, np.tile([3, -0.25, 0], outputs), 1e-6)
        y = self.result((x[:, 0] + 1j * x[:, 1]).astype("c8"), "--output-rate 1")
        self.assert_within(y, np.full(5, 3 - 0.25j), 1e-5)
        self.save("a.f32", np.ones(1, "f4"))
        self.assertIn("too short", self.refusal("differentiate a.f32 --dt 1ms --output-rate 1"))

    def test_a_drifting_carrier_keeps_the_precision_of_float32(self):
        t = times(31)
        x = np.exp(2j * np.pi * (21_000.1 * t + 1e-4 * t**2 / 2)).astype("c8")
        y = self.result(x, "--output-rate 10", command="demodulate")
        step = np.spacing(np.float32(21_000))
        self.assert_within(y[INSIDE], (21_000.1 + 1e-4 * t[::4800])[INSIDE], step)

    def test_the_turns_that_have_gone_by_cost_no_precision(self):
        # After 6e6 turns, their sum would have a resolution of 1e-9. The last slope is far finer.
        steps = np.r_[np.full(13_000_003, 0.47), np.zeros(2_500_009)]
        x = np.cumsum(steps) % 1
        x[-2_500_009:] = 1e-13 * np.arange(2_500_009)
        y = self.result(x, "--output-rate 1 --period 1", 1000)
        self.assert_within(y[-101:] * 1e10, np.ones(101), 1e-4)

    def test_a_bad_sample_spoils_only_its_neighbourhood(self):
        t = times(211, 1000)
        for x, flags, command in (
            (np.sin(SLOW * t), "", "differentiate"),
            (97 * t % 3, "--period 3", "differentiate"),
            (np.exp(701j * t).astype("c8"), "", "demodulate"),
        ):
            clean = self.result(x, f"--output-rate 1 {flags}", 1000, command)
            name = "a.cf32" if command == "demodulate" else "a.f64"
            for bad in (np.nan, np.inf):
                x[101_003] = bad
                self.save(name, x)
                done = self.cli(f"{command} {name} --dt 1ms --output-rate 1 {flags} -o out.f32")
                if np.isnan(bad) or command == "differentiate":  # Infinity has a phase.
                    self.assertRegex(done.stderr, r"\Awarning: 2[7-9] of the 212 output .*\n\Z")
                y, spoilt = self.load("out.f32"), np.arange(87, 116)
                self.assert_close(np.delete(y, spoilt), np.delete(clean, spoilt))

    def test_a_pipe_gives_its_results_before_it_ends(self):
        x = (3 * times(61, 1000)).astype("f4")
        child = self.between_pipes("differentiate - --format f32 --dt 1ms --output-rate 1 -o -")
        child.stdin.write(x.tobytes())
        wait_for(lambda: bytes_waiting(child.stdout) >= 4 * 43)
        self.assert_close(np.frombuffer(child.communicate()[0], "f4"), np.full(62, 3), 1e-5)

    def test_memory_does_not_grow_with_the_file(self):
        for command in ("differentiate", "demodulate"):
            peaks = []
            for size in (20_000_000, 100_000_000):
                with open(self.folder / "long.cu8", "wb") as long:
                    long.truncate(size)
                words = f"{command} long.cu8 --sample-rate 48k --output-rate 1".split()
                options = {"cwd": self.folder, "env": self.env, "stdout": subprocess.DEVNULL}
                with subprocess.Popen([sys.executable, COMMAND, *words], **options) as child:
                    _, status, usage = os.wait4(child.pid, 0)
                self.assertEqual(status, 0)
                peaks.append(usage.ru_maxrss)
            self.assertLess(peaks[1] - peaks[0], 30_000)  # KiB

    def test_max_delay_counts_input_samples(self):
        x = np.zeros(90_001)
        x[45_000] = 1
        for delay in (7001, 11_003):
            y = self.result(x, f"--output-rate 1 --bandwidth 0.1 --max-delay {delay}", 1000)
            self.assertIn(np.flatnonzero(y)[-1] - 45, (delay // 1000 - 1, delay // 1000))

    def test_weak_mains_hum_through_a_narrow_channel(self):
        t = times(181, 44_100)
        hertz = 0.02 * np.cos(2 * np.pi * 0.004 * t)
        hum = 2e-4 * np.cos(2 * np.pi * (100 * t + np.cumsum(hertz) / 44_100))
        flags = "--centre 100 --cutoff 0.08 --decimation 4410"
        # An ideal channel filter with this cutoff would leave 15 mHz of the noise.
        for level, most in ((0, 2e-4), (0.025, 0.015)):
            x = (hum + level * noise("f", len(t))).astype("f4")
            y = self.result(x, flags, 44_100, "demodulate")
            self.assertEqual(len(y), 1811)
            self.assertLess(np.sqrt(np.mean((y - hertz[::4410])[500:-500] ** 2)), most)


if __name__ == "__main__":
    gr_unittest.main()
