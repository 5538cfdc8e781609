# SPDX-License-Identifier: GPL-3.0-or-later
"""streams.py: standard streams that are closed, full, unbuffered or slow."""

import fcntl
import os
import pty
import signal
import subprocess
import sys

import numpy as np
from captures import CaptureCase
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import differentiate
from support import COMMAND, bytes_waiting, noise, wait_for

# As a C library would, it writes to descriptor 2 while the output is open.
WRITES_TO_DESCRIPTOR_2 = """
import os, sys
from gnuradio.lyonsdiff._cli import main
from gnuradio.lyonsdiff._cli.files import output
def survey(rows, real=output.survey):
    os.write(2, b"a decoder's remark")
    return real(rows)
output.survey = survey
sys.exit(main())
"""


class qa_file_streams(CaptureCase):
    def stopped_and_continued(self, words):
        """What the command prints, if it is stopped in the middle of a write to a full pipe."""
        self.env["PYTHONUNBUFFERED"] = "1"
        child = self.between_pipes(words)
        capacity = fcntl.fcntl(child.stdout, fcntl.F_GETPIPE_SZ)
        wait_for(lambda: bytes_waiting(child.stdout) == capacity)
        child.send_signal(signal.SIGSTOP)
        os.waitpid(child.pid, os.WUNTRACED)
        child.send_signal(signal.SIGCONT)
        printed = child.communicate()[0]
        self.assertEqual(child.returncode, 0)
        return printed

    def test_a_short_write_loses_no_sample(self):
        self.save("in.f32", x := noise("f", 1_000_003))
        printed = self.stopped_and_continued("differentiate in.f32 --dt 1 -o -")
        self.assert_close(np.frombuffer(printed, "f4"), differentiate(x))

    def test_a_short_write_loses_no_text(self):
        words = "design 0.0001 --low-noise --max-delay 10007 --json"
        expected = self.cli(words).stdout
        self.assertEqual(len(self.stopped_and_continued(words)), len(expected))

    def test_no_message_lands_among_the_samples(self):
        self.write({"in.f32": np.arange(9, dtype="f4").tobytes() + b"cut"})  # That gets a warning.
        for lost in ("2>&-", "2>&- <&-", "2>/dev/full"):
            self.in_a_shell(f"run differentiate in.f32 --dt 1 -o - > out.f32 {lost}", fails=False)
            self.assert_close(self.load("out.f32"), np.ones(9))
            for mistake in ("--kind best", "--no-such-flag"):
                self.in_a_shell(f"run differentiate in.f32 --dt 1 -o - {mistake} > out.f32 {lost}")
                self.assertEqual(len(self.load("out.f32", "u1")), 0)

    def test_no_file_takes_the_place_of_a_closed_stream(self):
        self.write(
            {
                "in.f32": np.arange(9, dtype="f4").tobytes(),
                "job.py": WRITES_TO_DESCRIPTOR_2.encode(),
            }
        )
        self.in_a_shell('"$python" job.py differentiate in.f32 --dt 1 2>&-', fails=False)
        self.assert_close(self.load("in_derivative.f32"), np.ones(9))

    def test_a_stream_that_is_closed_or_full_gets_one_line_and_status_1(self):
        self.save("in.f32", noise("f", 9))
        closed, full = "Bad file descriptor", "No space left on device"
        for line, cause in {
            "differentiate - --format f32 --dt 1 <&-": f"input: {closed}",
            "differentiate in.f32 --dt 1 -o - >&-": f"output: {closed}",
            "differentiate in.f32 --dt 1 >&-": f"output: {closed}",
            "differentiate in.f32 --dt 1 -o - > /dev/full": f"output: {full}",
            "verilog > /dev/full": f"output: {full}",
            "--version > /dev/full": f"output: {full}",
        }.items():
            said = self.in_a_shell(f"run {line}; [[ $? == 1 ]]", fails=False)
            self.assertRegex(said, rf"\A(Read .*\n)?gr_lyonsdiff: cannot use standard {cause}\n\Z")
        self.in_a_shell("run differentiate in.f32 --dt 1 <&-", fails=False)

    def test_an_input_that_would_block_is_not_taken_for_its_end(self):
        reading, writing = os.pipe2(os.O_NONBLOCK)
        for descriptor in (reading, writing):
            self.addCleanup(os.close, descriptor)
        os.write(writing, bytes(404))
        words = [sys.executable, COMMAND, "differentiate", "-", "--format", "f32", "--dt", "1"]
        options = {"cwd": self.folder, "env": self.env, "capture_output": True}
        done = subprocess.run(words, stdin=reading, **options)
        self.assertEqual((done.returncode, self.files()), (1, {}))
        self.assertIn(b"cannot use standard input", done.stderr)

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


if __name__ == "__main__":
    gr_unittest.main()
