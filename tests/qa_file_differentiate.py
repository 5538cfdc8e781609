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
    def test_a_period_that_integers_cannot_have_gets_both_readings(self):
        turns = 150 * np.arange(2003) / 48_000
        np.rint(65536 * turns).astype("<i2").tofile(self.folder / "full.s16")
        np.rint(65536 * turns).astype("<u2").tofile(self.folder / "full.u16")
        (7 * np.arange(2003) % 360).astype("<i2").tofile(self.folder / "counts.s16")
        for name, reading, expected in (
            ("full.s16", "full scale", 54_000),
            ("full.u16", "full scale", 54_000),
            ("counts.s16", "360 counts", 7 * 48_000),
        ):
            words = f"differentiate {name} --sample-rate 48k --output-rate 480"
            warning = self.cli(f"{words} --period 360").stderr
            self.assertIn("If it wraps at full scale, give --period 2 --scale 180. If", warning)
            advice = re.search(rf"wraps at {reading}, give (\S+ \S+ \S+ \d+)", warning)[1]
            self.assert_gives(f"{words} {advice}", expected, 1)
        for period, has_counts in ((65535, True), (65536, False)):
            warning = self.cli(f"differentiate full.s16 --dt 1 --period {period}").stderr
            self.assertEqual("counts" in warning, has_counts)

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
            advised = self.cli(f"{words} {period}").stderr.split("give --period")[2].split()[0]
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
