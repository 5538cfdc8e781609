# SPDX-License-Identifier: GPL-3.0-or-later
"""output.py: a result's format and scale, pipes, and jobs that fail or are interrupted."""

import json
import os
import pty
import signal
import subprocess
import sys

import numpy as np
import soundfile
from captures import CF32, CS16, FINE_COUNTS, CaptureCase
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import differentiate
from scipy.io import wavfile
from support import COMMAND, SCRIPTS, noise

# Runs the command, which gets a real signal after each call of one of Path's methods.
SIGNALLED = """
import pathlib, signal, sys
from gnuradio.lyonsdiff._cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
def signalled(*arguments, method=pathlib.Path.{1}):
    method(*arguments)
    signal.raise_signal(signal.{0})
pathlib.Path.{1} = signalled
sys.exit(main(["differentiate", "in_8ksps.f32", "-o", sys.argv[1]]))
"""


class qa_file_output(CaptureCase):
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

    def test_a_signal_between_two_renames_does_not_part_a_results_files(self):
        self.save("in_8ksps.f32", noise("f", 1009))
        for name, files, number in (
            ("out.sigmf-data", 2, "SIGINT"),
            ("out.sigmf-data", 2, "SIGTERM"),
            ("out_8ksps.f32", 1, "SIGHUP"),  # Here the old metadata must be removed.
        ):
            self.cli(f"differentiate in_8ksps.f32 --output-rate 1k -o {name}")
            done = self.python("-c", SIGNALLED.format(number, "replace"), name)
            self.assertEqual(
                (done.stderr, len(list(self.folder.glob(f"{name[:4]}*")))), ("", files)
            )
            read = self.cli(f"differentiate {name} -o again.f32")
            self.assertIn("8000 S/s, 1009 samples", read.stdout.splitlines()[0])

    def test_a_signal_before_the_first_rename_leaves_all_the_old_files(self):
        self.save("in_8ksps.f32", noise("f", 1009))
        self.cli("differentiate in_8ksps.f32 --output-rate 1k -o out.sigmf-data")
        files = {path: path.read_bytes() for path in self.folder.glob("[!.]*")}
        done = self.python(
            "-c", SIGNALLED.format("SIGTERM", "write_text"), "out.sigmf-data", fails=True
        )
        self.assertEqual(done.stderr, "interrupted: no file was written\n")
        self.assertEqual({path: path.read_bytes() for path in self.folder.glob("[!.]*")}, files)

    def in_a_shell(self, line, fails=True):
        """`line` calls the command as `run`."""
        script = f'python=$0 command=$1; run() {{ "$python" "$command" "$@"; }}; {line}'
        return self.command("bash", "-c", script, sys.executable, COMMAND, fails=fails).stderr

    def test_an_input_that_is_redirected_is_not_overwritten(self):
        self.save("in.f32", x := noise("f", 1009))
        refusal = self.in_a_shell("run differentiate - --format f32 --dt 1 -o in.f32 < in.f32")
        self.assertIn("the output in.f32 is the input", refusal)
        np.testing.assert_array_equal(self.load("in.f32"), x)

    def test_a_write_that_fails_after_a_pipe_names_the_output(self):
        self.save("in.f32", noise("f", 100_003))
        for name in ("out.f32", "out.wav", "out.sigmf-data"):
            line = f"ulimit -f 101; cat in.f32 | run differentiate - --format f32 --dt 1 -o {name}"
            self.assertIn(f"cannot use {name}: File too large\n", self.in_a_shell(line))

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
            refusal = self.command(*words, "--dt", 1, "-o", name, fails=True).stderr
            self.assertRegex(refusal, f"{name}.*File too large|File too large.*{name}")
            self.assertEqual((self.folder / name).read_text(), "old")

    def test_a_decimated_result_needs_only_its_own_room(self):
        self.save("in.f32", noise("f", 500_003))
        words = ["differentiate", "in.f32", "--sample-rate", "7k", "--output-rate", "1k"]
        self.command("prlimit", "--fsize=300000", sys.executable, COMMAND, *words)
        self.assertEqual(len(self.load("in_derivative.f32")), 71_429)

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

    def test_an_output_that_is_no_file_is_refused(self):
        self.write({"a.cs16": CS16})
        (self.folder / "b.cf32").mkdir()
        self.assertIn("not a regular file", self.refusal("differentiate a.cs16 --dt 1 -o b.cf32"))

    def test_a_folder_that_cannot_be_written_is_reported_by_the_outputs_name(self):
        self.write({"a.cf32": CF32})
        for name in ("/proc/out.cf32", "/proc/out.sigmf-data"):  # Not even root can write there.
            words = COMMAND, "differentiate", "a.cf32", "--dt", 1, "-o", name
            self.assert_one_line_error(f"cannot use {name}:", *words)
        self.assert_one_line_error("cannot use /proc/a.v:", COMMAND, "verilog", "-o", "/proc/a.v")

    def test_the_result_of_a_pipe_is_named_stdin(self):
        self.between_pipes("differentiate - --format f32 --dt 1").communicate(bytes(28))
        self.assertEqual((self.folder / "stdin_derivative.f32").read_bytes(), bytes(28))

    def test_a_closed_pipe_ends_quietly(self):
        noise("f", 3_000_000).tofile(self.folder / "in.f32")
        child = self.between_pipes("differentiate in.f32 --dt 1 -o -")
        child.stdout.read(4)
        child.stdout.close()
        self.assertRegex(child.stderr.read(), rb"\ARead [^\n]*\n\Z")
        self.assertEqual(child.wait(), 0)

    def test_a_job_goes_on_when_nobody_reads_its_messages(self):
        (self.folder / "in.f32").write_bytes(np.arange(9, dtype="f4").tobytes() + b"cut")
        child = self.between_pipes("differentiate in.f32 --dt 1")
        child.stdout.close()
        child.stderr.close()
        self.assertEqual(child.wait(), 0)
        self.assert_close(np.fromfile(self.folder / "in_derivative.f32", "f4"), np.ones(9))

    def test_floats_are_not_written_to_a_terminal(self):
        noise("f", 9).tofile(self.folder / "in.f32")
        words = [sys.executable, COMMAND, "differentiate", "in.f32", "--dt", "1", "-o", "-"]
        terminal, its_end = pty.openpty()
        for descriptor in (terminal, its_end):
            self.addCleanup(os.close, descriptor)
        ends = {"stdout": its_end, "stderr": subprocess.PIPE}
        done = subprocess.run(words, cwd=self.folder, env=self.env, **ends)
        self.assertEqual(done.returncode, 1)
        self.assertIn(b"send it to a pipe or a file", done.stderr)

    def test_a_wrong_format_shows_as_a_warning(self):
        FINE_COUNTS.tofile(self.folder / "a.f32")
        self.assertRegex(self.cli("differentiate a.f32 --dt 1").stderr, "NaN or infinite.* raw f32")


if __name__ == "__main__":
    gr_unittest.main()
