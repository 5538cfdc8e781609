# SPDX-License-Identifier: GPL-3.0-or-later
"""differentiate.py and file_options.py: what gr_lyonsdiff differentiate writes, and its advice."""

import re
from itertools import product

import numpy as np
import oracles
from captures import (
    CaptureCase,
    chunk,
    wav,
)
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import design, design_low_noise, differentiate
from support import (
    COMMAND,
    noise,
)


class qa_file_differentiate(CaptureCase):
    def test_a_lower_rate_for_a_signal_that_wraps(self):
        angle = 31 * np.arange(700_001) / 48_000 % 360 + 100
        angle.tofile(self.folder / "a.f64")
        flags = "--period 360 --low-noise --bandwidth 0.1"
        warning = self.cli(f"differentiate a.f64 --sample-rate 48k {flags}").stderr
        factor = int(re.search(r"first, by (\d+).* NumPy's x\[::N\]", warning)[1])
        angle[::factor].tofile(self.folder / "b.f64")
        self.assert_gives(f"differentiate b.f64 --sample-rate {48_000 / factor} {flags}", 31, 1e-3)

    def test_a_period_in_counts(self):
        (7 * np.arange(2003) % 4096).astype("<i2").tofile(self.folder / "a.s16")
        warning = self.cli("differentiate a.s16 --dt 1ms --period 4096").stderr
        advice = re.search("For counts per second, give (.*)", warning)[1]
        self.assert_gives(f"differentiate a.s16 --dt 1ms {advice}", 7000, 0.01)

    def test_an_output_rate_that_does_not_suit(self):
        (3 * np.arange(50_021) / 48_000).tofile(self.folder / "a_48ksps.f64")
        for flags in (
            "--output-rate 480 --bandwidth 300",
            "--output-rate 0.1",
            "--output-rate 0.0047",
        ):
            words = f"differentiate a_48ksps.f64 {flags}"
            advice = re.search(r"ive (--output-rate \S+) or more", self.refusal(words))[1]
            self.assert_gives(f"{words} {advice}", 3, 1e-4)

    def test_the_lowest_output_rate_is_named_and_is_taken(self):
        np.arange(9.0).tofile(self.folder / "a.f64")
        words = "differentiate a.f64 --sample-rate 21M --output-rate"
        self.assertIn(
            "must be at least 2.1 at this sample rate, got 2.", self.refusal(f"{words} 2")
        )
        self.assertIn("2.1 S/s", self.cli(f"{words} 2.1 --max-delay 99999 --stopband 2k").stdout)

    def test_a_counter_that_wraps_at_full_scale_and_an_angle(self):
        steps = 9001 + noise("s", 3001) // 8
        np.cumsum(steps).astype("<i2").tofile(self.folder / "a.s16")
        (np.cumsum(steps) / 2**15 % 2 * 180).tofile(self.folder / "a.f64")
        expected = 7 * oracles.centred(oracles.TAPS["proposed"], np.cumsum(steps) / 2**15)
        for words, unit in (("a.s16 --period 2", 1), ("a.f64 --period 360", 180)):
            self.cli(f"differentiate {words} --sample-rate 7")
            self.assert_close(np.fromfile(self.folder / "a_derivative.f32", "f4"), unit * expected)
        for flags, cause in (("0", "--period must be"), ("2 --format cs16", "use demodulate")):
            done = self.python(
                COMMAND, *f"differentiate a.s16 --dt 1 --period {flags}".split(), fails=True
            )
            self.assertIn(cause, done.stderr)

    def test_a_period_in_counts_gets_the_one_to_give(self):
        counts = np.cumsum(901 + noise("s", 301) // 64)
        wrapped = (counts % 4001).astype("<i2")
        self.write({"a.s16": wrapped.tobytes(), "a.f64": wrapped.astype(float).tobytes()})
        wide = np.repeat(wrapped.astype("<i4") << 8 | 1, 2)
        self.write({"low.wav": wav(chunk(b"data", wide.tobytes()), bits=24, row=8)})
        self.command("sox", "-r", 8000, "a.s16", "a.flac")
        self.command("sox", "a.flac", "-e", "float", "floats.wav")
        expected = oracles.centred(oracles.TAPS["proposed"], counts) * 8000
        for name, period in (("a.s16", 4001), ("a.flac", 4001), ("low.wav", 4001 * 256)):
            words = f"differentiate {name} --sample-rate 8k -o b.f32 --scale 32768 --period"
            advised = self.cli(f"{words} {period}").stderr.split("give --period")[1].split()[0]
            self.assertEqual(self.cli(f"{words} {advised}").stderr, "")
            y = np.fromfile(self.folder / "b.f32", "f4").reshape(301, -1)
            self.assert_close(y[:, 0], expected)
        for name, period in product(("a.s16", "a.f64", "floats.wav"), (2, 2.001)):
            done = self.cli(f"differentiate {name} --sample-rate 8k -o b.f32 --period {period}")
            self.assertEqual(bool(done.stderr), (name, period) == ("a.s16", 2.001))

    def test_the_result_is_the_array_functions_for_any_filter(self):
        x = noise("f", (700_003, 2)) + np.float32(500)
        self.save("in.f32", x)
        limits = "--max-delay 150 --stopband 50 --attenuation 50"
        low_noise = design_low_noise(0.01, 0.02, max_delay=150, stopband=0.05, attenuation=50)
        for flags, kind in {
            "": "proposed",
            "--kind reference": "reference",
            "--taps -1/8,1,0,-1,1/8": [-1, 8, 0, -8, 1],
            "--bandwidth 250 --max-error 0.1%": design(0.25, 0.001),
            f"--bandwidth 10 --low-noise --max-error 0.02 {limits}": low_noise,
        }.items():
            self.cli(f"differentiate in.f32 --channels 2 --sample-rate 1000 {flags}")
            y = self.load("in_derivative.f32").reshape(x.shape)
            self.assert_close(y, differentiate(x, 1e-3, kind, axis=0))

    def test_a_narrow_band_gets_all_the_delay_that_it_needs(self):
        x = noise("f", 1_200_003) + np.float32(500)
        self.save("in.f32", x)
        for flags, step, kind in [
            ("--low-noise --bandwidth 5", 1, design_low_noise(5 / 48e3, max_delay=9600)),
            ("--output-rate 480 --bandwidth 5Hz", 100, design_low_noise(5 / 48e3, decimation=100)),
            ("--output-rate 16k", 3, design_low_noise(0.4 / 3, decimation=3)),
            (
                "--output-rate 24k --bandwidth 5",
                2,
                design_low_noise(5 / 48e3, decimation=2, max_delay=9600),
            ),
        ]:
            done = self.cli(f"differentiate in.f32 --sample-rate 48k {flags}")
            expected = differentiate(x, 1 / 48e3, kind, decimation=step)
            self.assert_close(self.load("in_derivative.f32"), expected, 3e-6)
            self.assertIn(f"{48000 // step} S/s, {len(expected)} samples", done.stdout)
            self.assertEqual(done.stderr, "")

    def test_an_output_rate_that_will_not_do_names_some_that_will(self):
        self.save("in.f32", noise("f", 100))
        for flags, cause in {
            "44.1k": "nearest that do are 24000, 48000",
            "700": "nearest that do are 640, 695.6521739, 705.8823529, 750",
            "96k": "from 0.0048 to the differentiator's rate of 48000",
            "0.1": "Give --output-rate 4 or more",
            "0": "--output-rate must be",
            "480 --bandwidth 300": "240 Hz, got 300. Narrow it, or give --output-rate 750 or more",
            "480 --kind central": "leave --kind",
        }.items():
            words = f"differentiate in.f32 --sample-rate 48k --output-rate {flags}"
            self.assert_one_line_error(cause, COMMAND, *words.split())
        self.cli("differentiate in.f32 --sample-rate 48k --output-rate 695.6521739")

    def test_files_about_as_short_as_the_filter(self):
        for length in (2, 10, 11, 20, 21, 22):
            x = noise("c", length)
            self.save("in.cf32", x)
            self.cli("differentiate in.cf32 --dt 1 --bandwidth 0.1 --low-noise")
            self.assert_close(
                self.load("in_derivative.cf32", "c8"), differentiate(x, 1, design_low_noise(0.1))
            )


if __name__ == "__main__":
    gr_unittest.main()
