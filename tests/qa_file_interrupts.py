# SPDX-License-Identifier: GPL-3.0-or-later
"""interrupts.py: after a signal, a command cleans up and then dies of that signal."""

import os
import pty
import signal
import subprocess
import sys

from captures import CaptureCase
from gnuradio import gr_unittest
from support import COMMAND, PRELOADED, SCRIPTS, bytes_waiting, fork_server, noise, wait_for

SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
# With this, each call of the function first sends the process a real signal.
SIGNALLING = """
import os, pathlib, signal
from gnuradio.lyonsdiff._cli.files import output
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
def signal_at(owner, name, number):
    real = getattr(owner, name)
    setattr(owner, name, lambda *given: (signal.raise_signal(number), real(*given))[1])
"""


class qa_file_interrupts(CaptureCase):
    def setUp(self):
        super().setUp()
        self.save("in_8ksps.f32", noise("f", 1009))

    def signalled(self, code, output, words=(COMMAND, "differentiate", "in_8ksps.f32")):
        words = [*map(str, words), "-o", output]
        return fork_server().run(words, self.folder, self.env, 300, PRELOADED, SIGNALLING + code)

    def test_an_interrupted_job_shows_progress_and_leaves_the_old_output(self):
        (self.folder / "kept.cf32").write_text("old")
        for number in SIGNALS:
            terminal, its_end = pty.openpty()
            with self.start_a_long_job(400_000_000, stderr=its_end) as child:
                os.close(its_end)
                self.assertRegex(os.read(terminal, 100), rb"Writing kept.cf32: \d+%")
                child.send_signal(number)
            os.close(terminal)
            self.assertEqual(child.returncode, -number)
            self.assertEqual((self.folder / "kept.cf32").read_text(), "old")
            self.assertEqual(list(self.folder.glob("tmp*")), [])

    def test_ctrl_c_ends_a_shells_loop_while_the_command_waits_on_a_full_pipe(self):
        self.save("in.f32", noise("f", 100_003))
        loop = 'for k in 1 2; do "$0" "$1" differentiate in.f32 --dt 1 -o -; touch went_on; done'
        words = ["env", "--default-signal=INT", "bash", "-c", loop, sys.executable, COMMAND]
        options = {"cwd": self.folder, "env": self.env, "start_new_session": True}
        with subprocess.Popen(words, stdout=subprocess.PIPE, **options) as shell:
            wait_for(lambda: bytes_waiting(shell.stdout))
            os.killpg(shell.pid, signal.SIGINT)  # As the terminal does.
            wait_for(lambda: shell.poll() is not None or (self.folder / "went_on").exists())
        self.assertEqual(shell.returncode, -signal.SIGINT)
        self.assertFalse((self.folder / "went_on").exists())

    def test_the_example_scripts_die_of_the_signal_too(self):
        files = self.files()
        for number in SIGNALS:
            for words in ((SCRIPTS[1], "in_8ksps.f32"), (SCRIPTS[2],)):
                done = self.signalled(f"signal_at(output, 'survey', {number:d})", "out.f32", words)
                self.assertEqual((done.returncode, self.files()), (-number, files))

    def test_a_signal_that_was_ignored_stays_ignored(self):
        code = "signal.signal(1, signal.SIG_IGN); signal_at(output, 'survey', 1)"
        self.assertEqual(self.signalled(code, "out.f32").returncode, 0)

    def test_a_signal_between_two_renames_does_not_part_a_results_files(self):
        for name, files, number in (
            ("out.sigmf-data", 2, signal.SIGINT),
            ("out.sigmf-data", 2, signal.SIGTERM),
            ("out_8ksps.f32", 1, signal.SIGHUP),  # Here the old metadata must be removed.
        ):
            self.cli(f"differentiate in_8ksps.f32 --output-rate 1k -o {name}")
            done = self.signalled(f"signal_at(pathlib.Path, 'replace', {number:d})", name)
            self.assertEqual((done.returncode, done.stderr), (-number, ""))
            self.assertEqual(len(list(self.folder.glob(f"{name[:4]}*"))), files)
            read = self.cli(f"differentiate {name} -o again.f32")
            self.assertIn("8000 S/s, 1009 samples", read.stdout.splitlines()[0])

    def test_a_signal_before_the_first_rename_leaves_all_the_old_files(self):
        self.cli("differentiate in_8ksps.f32 --output-rate 1k -o out.sigmf-data")
        files = self.files()
        for place in ("pathlib.Path, 'write_text'", "os, 'fsync'"):
            done = self.signalled(f"signal_at({place}, signal.SIGTERM)", "out.sigmf-data")
            self.assertEqual(done.stderr, "interrupted: no file was written\n")
            self.assertEqual((done.returncode, self.files()), (-signal.SIGTERM, files))

    def test_a_signal_during_the_clean_up_leaves_no_scratch_file(self):
        files, during = self.files(), "signal_at(pathlib.Path, 'unlink', signal.SIGHUP)\n"
        for cause, number in (
            ("signal_at(output, 'survey', signal.SIGTERM)", signal.SIGTERM),
            ("output.survey = lambda rows: float('an error')", signal.SIGHUP),
        ):
            done = self.signalled(during + cause, "out.sigmf-data")
            self.assertEqual((done.returncode, self.files()), (-number, files))
            self.assertEqual(len(done.stderr.splitlines()), 1, done.stderr)


if __name__ == "__main__":
    gr_unittest.main()
