# SPDX-License-Identifier: GPL-3.0-or-later
"""output.py: a result's format, name and scale."""

import json
import os

import numpy as np
import soundfile
from captures import FINE_COUNTS, CaptureCase
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import differentiate
from scipy.io import wavfile
from support import COMMAND, SCRIPTS, noise


class qa_file_output(CaptureCase):
    def test_the_outputs_format_follows_its_name(self):
        x = noise("c", 500)
        self.save("in.cf32", x)
        expected = differentiate(x, 1 / 8000)
        for name in ("out.cfile", "out.WAV", "out.sigmf-meta"):
            done = self.cli(f"differentiate in.cf32 --sample-rate 8000 -o {name}")
            self.assertEqual("clip" in done.stderr, name == "out.WAV")
        rate, pairs = wavfile.read(self.folder / "out.WAV")
        self.assertEqual(rate, 8000)
        for y in (
            self.load("out.cfile", "c8"),
            self.load("out.sigmf-data", "c8"),
            pairs.view("c8")[:, 0],
        ):
            self.assert_close(y, expected)
        fields = json.loads((self.folder / "out.sigmf-meta").read_text())["global"]
        self.assertEqual(
            [fields[f"core:{key}"] for key in ("datatype", "num_channels", "sample_rate")],
            ["cf32_le", 1, 8000],
        )
        self.assertIn("out_derivative.sigmf-data", self.cli("differentiate out.sigmf-meta").stdout)

    def test_scaling(self):
        x = noise("f", (500, 2))
        wavfile.write(self.folder / "in.wav", 8000, x)
        expected = differentiate(x, 1 / 8000, axis=0)
        for flag, scale in (("peak", 1 / abs(expected).max()), ("-1e-6", -1e-6)):
            done = self.cli(f"differentiate in.wav --scale {flag}")
            self.assert_close(wavfile.read(self.folder / "in_derivative.wav")[1], scale * expected)
            self.assertAlmostEqual(float(done.stdout.split()[-5]) / scale, 1, 5)
            self.assertEqual(done.stderr, "")

    def test_the_peak_is_the_whole_files(self):
        x = noise("f", 3_000_000)
        x[1000] = 500
        self.save("in.f32", x)
        self.cli("differentiate in.f32 --dt 1 --scale peak")
        expected = differentiate(x)
        self.assert_close(self.load("in_derivative.f32"), expected / abs(expected).max())

    def test_refusals_leave_every_file_alone(self):
        self.save("in.f32", noise("f", 100))
        self.cli("differentiate in.f32 --dt 0.3 -o pair.sigmf-data")
        (self.folder / "link.f32").symlink_to("in.f32")
        (self.folder / "twin.f32").hardlink_to(self.folder / "pair.sigmf-meta")
        files = self.files()
        for words, cause in {
            "in.f32 -o link.f32": "is the input",
            "pair.sigmf-data -o pair.sigmf-meta": "is the input",
            "pair.sigmf-data -o twin.f32": "is the input",
            "in.f32 -o out.cf32": "must end in .f32",
            "in.f32 -o out.flac": "must end in",
            "in.f32 -o out": "must end in",
            "in.f32 -o out.wav": "the rate is 3.33",
            "in.f32 -o no/where.f32": "does not exist",
            "in.f32 --bandwidth 2": "in Hz, above 0 and below 1.66",
            "in.f32 --low-noise": "needs --bandwidth",
            "in.f32 --taps 1,2,1": "antisymmetric",
            "in.f32 --scale 0": "--scale must",
        }.items():
            self.assert_one_line_error(cause, COMMAND, "differentiate", "--dt", 0.3, *words.split())
        self.assertEqual(self.files(), files)

    def test_running_out_of_memory_is_one_line(self):
        script = """
import sys, numpy
from gnuradio.lyonsdiff._cli.entry import with_short_errors
sys.exit(with_short_errors(lambda: numpy.empty(2**59, "u1")))"""
        self.env["ASAN_OPTIONS"] = "detect_leaks=0:allocator_may_return_null=1:log_path=asan"
        self.assert_one_line_error("error: out of memory", "-c", script)

    def test_an_example_with_no_input_replaces_its_old_output(self):
        for _ in range(2):
            self.assertIn("Wrote tone.f32", self.python(SCRIPTS[2], "-o", "tone.f32").stdout)

    def test_memory_does_not_grow_with_the_file(self):
        peaks = []
        for size in (20_000_000, 100_000_000):
            with self.start_a_long_job(size) as child:
                peaks.append(os.wait4(child.pid, 0)[2].ru_maxrss)
            self.assertEqual((self.folder / "kept.cf32").stat().st_size, 4 * size)
        self.assertLess(peaks[1] - peaks[0], 30_000)  # KiB

    def test_scaling_silence_or_what_is_not_finite(self):
        x = np.zeros(31, "f4")
        x.tofile(self.folder / "a.f32")
        self.assertIn("s), in units", self.cli("differentiate a.f32 --dt 1 --scale peak").stdout)
        x[[7, 21]] = np.nan, -3
        x.tofile(self.folder / "a.f32")
        done = self.cli("differentiate a.f32 --dt 1 --scale peak -o a.wav")
        self.assertRegex(done.stderr, r"\Awarning: 4 of the 31 output values are NaN.*\n\Z")
        self.assertTrue(1 - 1e-6 < np.nanmax(soundfile.read(self.folder / "a.wav")[0]) <= 1)
        for slope, is_clipped in ((1, False), (-1.001, True)):
            (slope * np.arange(9.0)).tofile(self.folder / "a.f64")
            done = self.cli("differentiate a.f64 --dt 1 --kind central -o a.wav")
            self.assertEqual("its peak is 1.001." in done.stderr, is_clipped)
            self.assertEqual(bool(done.stderr), is_clipped)

    def test_the_largest_scale(self):
        (1e-41 * np.arange(9.0)).tofile(self.folder / "a.f64")
        for scale, reading in (("1e38", 1e-3), ("-1e38", -1e-3), ("peak", 1e-3)):
            self.cli(f"differentiate a.f64 --dt 1 --scale {scale}")
            self.assert_close(np.fromfile(self.folder / "a_derivative.f32", "f4"), [reading] * 9)
        for scale in ("1.001e38", "-1.001e38"):
            self.assertIn(
                "--scale must", self.refusal(f"differentiate a.f64 --dt 1 --scale {scale}")
            )

    def test_the_result_of_a_pipe_is_named_stdin(self):
        self.between_pipes("differentiate - --format f32 --dt 1").communicate(bytes(28))
        self.assertEqual((self.folder / "stdin_derivative.f32").read_bytes(), bytes(28))

    def test_a_wrong_format_shows_as_a_warning(self):
        FINE_COUNTS.tofile(self.folder / "a.f32")
        self.assertRegex(self.cli("differentiate a.f32 --dt 1").stderr, "NaN or infinite.* raw f32")


if __name__ == "__main__":
    gr_unittest.main()
