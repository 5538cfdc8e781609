# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_lyonsdiff differentiate and demodulate write."""

import io
import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import redirect_stderr
from functools import partial
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import Filter, design, design_low_noise, differentiate
from gnuradio.lyonsdiff._cli.files.chunks import piecewise, with_progress
from gnuradio.lyonsdiff._cli.files.recording import Recording
from scipy.io import wavfile
from support import COMMAND, Case, ProcessCase, noise


class FileCase(ProcessCase):
    def save(self, name, x):
        x.tofile(self.folder / name)

    def load(self, name, dtype="f4"):
        return np.fromfile(self.folder / name, dtype)


class qa_differentiate(FileCase):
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
        files = {path: path.read_bytes() for path in self.folder.glob("[!.]*")}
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
        self.assertEqual({path: path.read_bytes() for path in self.folder.glob("[!.]*")}, files)


class qa_pieces(Case):
    def test_any_chunks_give_the_whole_arrays_result(self):
        chosen, rng = Filter(design_low_noise(0.1).taps), np.random.default_rng(0)
        for name, decimation, length in product(("-", "a.f32"), (1, 3, 40), range(2, 200, 3)):
            x, source = rng.standard_normal(length), Recording((Path(name),), "raw", "", None, None)

            def slopes(piece, edges, decimation=decimation):
                return differentiate(piece, kind=chosen, edges=edges, decimation=decimation)

            chunks = iter(np.split(x, np.sort(rng.integers(length, size=6))))
            y = np.concatenate(list(piecewise(source, chunks, slopes, chosen.delay, decimation)))
            np.testing.assert_allclose(y, slopes(x, "auto"), 0, 1e-12)

    def test_a_pipes_results_wait_for_a_quarter_of_the_reach_and_a_files_for_six(self):
        for name, reach, sizes in (
            ("-", 13, [14, 3, 3]),
            ("-", 3, [4, 1, 1]),
            ("a.f32", 13, [65, 78, 78]),
        ):
            source, singly = Recording((Path(name),), "raw", "", None, None), np.ones((301, 1))
            results = piecewise(source, iter(singly), lambda x, _: x, reach)
            self.assertEqual(list(map(len, results))[:3], sizes)

    def test_progress_shows_four_times_a_second_on_a_terminal_alone_and_is_wiped(self):
        for is_terminal, total, lines in (
            (True, 7007, ["Task: 29%", "Task: 57%"]),
            (True, None, ["Task: 2,002 samples", "Task: 4,004 samples"]),
            (False, 7007, []),
        ):
            now, screen = [7.0], io.StringIO()
            screen.isatty = partial(bool, is_terminal)
            with patch("time.monotonic", partial(now.__getitem__, 0)), redirect_stderr(screen):
                for _ in with_progress("Task", iter(np.ones((5, 1001))), total):
                    now[0] += 0.13
            wiping = [" " * len(lines[-1]), ""] if lines else []
            self.assertEqual(screen.getvalue().split("\r"), ["", *lines, *wiping])


class qa_long_jobs(FileCase):
    def start(self, size, **options):
        with open(self.folder / "long.cu8", "wb") as long:
            long.truncate(size)
        words = [
            sys.executable,
            COMMAND,
            "differentiate",
            "long.cu8",
            "--dt",
            "1",
            "-o",
            "kept.cf32",
        ]
        # A shell leaves SIGINT ignored in what it starts in the background.
        words = ["env", "--default-signal=INT", *words]
        return subprocess.Popen(words, cwd=self.folder, env=self.env, **options)

    def test_an_interrupted_job_shows_progress_and_leaves_the_old_output(self):
        (self.folder / "kept.cf32").write_text("old")
        for number in (signal.SIGINT, signal.SIGTERM):
            terminal, its_end = pty.openpty()
            with self.start(400_000_000, stderr=its_end) as child:
                os.close(its_end)
                self.assertRegex(os.read(terminal, 100), rb"Writing kept.cf32: \d+%")
                child.send_signal(number)
            os.close(terminal)
            self.assertEqual(
                (child.returncode, (self.folder / "kept.cf32").read_text()), (1, "old")
            )
            self.assertEqual(list(self.folder.glob("tmp*")), [])

    def test_memory_does_not_grow_with_the_file(self):
        peaks = []
        for size in (20_000_000, 100_000_000):
            with self.start(size) as child:
                peaks.append(os.wait4(child.pid, 0)[2].ru_maxrss)
            self.assertEqual((self.folder / "kept.cf32").stat().st_size, 4 * size)
        self.assertLess(peaks[1] - peaks[0], 30_000)  # KiB

    def test_a_job_with_no_room_fails_at_once(self):
        self.save("in.f32", noise("f", 500_000))
        for name in ("kept.f32", "kept.wav"):
            (self.folder / name).write_text("old")
            words = [
                "prlimit",
                "--fsize=1000000",
                sys.executable,
                COMMAND,
                "differentiate",
                "in.f32",
            ]
            # Only the trial names the file. A write that fails later does not.
            refusal = self.command(*words, "--dt", 1, "-o", name, fails=True).stderr
            self.assertRegex(refusal, f"{name}.*File too large|File too large.*{name}")
            self.assertEqual((self.folder / name).read_text(), "old")

    def test_a_decimated_result_needs_only_its_own_room(self):
        self.save("in.f32", noise("f", 500_003))
        words = ["differentiate", "in.f32", "--sample-rate", "7k", "--output-rate", "1k"]
        self.command("prlimit", "--fsize=300000", sys.executable, COMMAND, *words)
        self.assertEqual(len(self.load("in_derivative.f32")), 71_429)


class qa_demodulate(FileCase):
    def tone(self, count, centre):
        """A 2 kHz message with 20 kHz of deviation at 1 MS/s, and its true frequency."""
        t = np.arange(count) / 1e6
        x = np.exp(2j * np.pi * centre * t + 10j * np.sin(2 * np.pi * 2e3 * t))
        return x, centre + 20e3 * np.cos(2 * np.pi * 2e3 * t)

    def test_reads_hertz_lined_up_from_end_to_end(self):
        x, hertz = self.tone(20_000, 400e3)
        self.save("in.cf32", x.astype("c8"))
        self.assertIn("s), in Hz", self.cli("demodulate in.cf32 --sample-rate 1e6").stdout)
        np.testing.assert_allclose(self.load("in_fm.f32"), hertz, 0, 3)

    def test_once_settled_the_channel_filter_and_decimation_add_no_delay(self):
        # qa_file_seams checks the unsettled ends.
        for count, decimation in ((20_000, 1), (20_000, 4), (20_001, 7)):
            x, hertz = self.tone(count, -200e3)
            self.save("in.cf32", (x + 3).astype("c8"))
            flags = f"--centre -200e3 --cutoff 50e3 --decimation {decimation} --remove-dc"
            self.cli(f"demodulate in.cf32 --sample-rate 1e6 --deviation 20e3 {flags}")
            y, expected = self.load("in_fm.f32"), (hertz[::decimation] + 200e3) / 20e3
            self.assertEqual(len(y), len(expected))
            inside = slice(100 // decimation, -100 // decimation)
            self.assert_close(y[inside], expected[inside], 0.005)

    def test_a_long_capture_has_no_seams_and_its_silence_reads_zero(self):
        x, hertz = self.tone(1_000_001, -123_456.7)
        x[600_000:610_000] = 0
        self.save("in.cf32", x.astype("c8"))
        self.cli("demodulate in.cf32 --sample-rate 1M --center -123.4567k --decimation 7")
        y, expected = self.load("in_fm.f32"), hertz[::7] + 123_456.7
        self.assertFalse(y[600_100 // 7 : 609_900 // 7].any())
        unsettled = np.r_[:20, 599_900 // 7 : 610_100 // 7, len(y) - 20 : len(y)]
        self.assert_close(np.delete(y, unsettled), np.delete(expected, unsettled), 0.005)

    def test_the_lowest_cutoff_is_taken_and_a_lower_one_is_not(self):
        self.save("in.cf32", np.exp(2j * np.pi * 3e-6 * np.arange(200_000)).astype("c8"))
        self.cli("demodulate in.cf32 --sample-rate 1e6 --cutoff 10")
        self.assertAlmostEqual(self.load("in_fm.f32")[100_000], 3, delta=1)
        done = self.python(
            COMMAND, *["demodulate", "in.cf32", "--dt", "1us", "--cutoff", "9.98"], fails=True
        )
        self.assertIn("--cutoff must be", done.stderr)

    def test_a_signal_that_may_not_fit_the_channel_is_remarked_on(self):
        self.save("in.cf32", self.tone(20_000, 0)[0].astype("c8"))
        for flags, remark in {
            "--deviation 20e3 --decimation 10": r"\A\Z",
            "--deviation 20e3 --decimation 50": "warning: .* only 8000 Hz .* distorted",
            "--deviation 20e3 --cutoff 15e3": "warning: .* only 15000 Hz .* distorted",
            "--decimation 10 --cutoff 60e3": "warning: .*half the new rate, 50000 Hz.* alias",
            "--decimation 10": "note: .* keeps 40000 Hz",
            "--low-noise --bandwidth 90": r"\A\Z",
            "--low-noise --bandwidth 1": "warning: the delay is capped at 262143",
        }.items():
            self.assertRegex(self.cli(f"demodulate in.cf32 --dt 1e-6 {flags}").stderr, remark)

    def test_unsigned_bytes_swing_about_the_middle_of_their_range(self):
        self.save("in.cu8", np.tile(np.uint8([128, 128, 127, 128, 127, 127, 128, 127]), 10))
        self.cli("demodulate in.cu8 --sample-rate 400")
        self.assert_close(self.load("in_fm.f32"), np.full(40, 100))

    def test_unsigned_bytes_and_sound_files_as_iq(self):
        x, hertz = self.tone(20_000, 100e3)
        pairs = np.column_stack([x.real, x.imag])
        self.save("in.cu8", np.rint(127.5 + 20 * pairs).astype("u1"))
        wavfile.write(self.folder / "in.wav", 1_000_000, (30000 * pairs).astype("i2"))
        for words in ("in.cu8 --dt 1e-6", "in.wav --iq"):
            self.cli(f"demodulate {words} --low-noise --bandwidth 4e3 --max-error 0.1% -o out.f32")
            np.testing.assert_allclose(self.load("out.f32")[500:-500], hertz[500:-500], 0, 150)
        for words, cause in {
            "in.wav": "Give --iq",
            "in.wav --iq --centre 433.92e6": "--centre must be an offset",
            "in.wav --iq --cutoff 6e5": "--cutoff must be",
            "in.wav --iq --deviation 0": "--deviation must be",
            "in.wav --iq --decimation 0": "--decimation must be",
            "in.wav --iq --decimation 40001": "--decimation must be",
        }.items():
            self.assert_one_line_error(cause, COMMAND, "demodulate", *words.split())


if __name__ == "__main__":
    gr_unittest.main()
