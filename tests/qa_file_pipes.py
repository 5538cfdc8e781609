# SPDX-License-Identifier: GPL-3.0-or-later
"""The file commands between pipes, and the docs' recipe for broadcast FM."""

import os
import pty
import re
import select
import subprocess
import sys

import numpy as np
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import differentiate
from scipy.io import wavfile
from support import BUILD, COMMAND, ROOT, ProcessCase, noise


class qa_file_pipes(ProcessCase):
    def start(self, words):
        ends = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        words = [sys.executable, COMMAND, *words.split()]
        child = subprocess.Popen(words, cwd=self.folder, env=self.env, bufsize=0, **ends)
        self.addCleanup(child.__exit__, None, None, None)
        self.addCleanup(child.kill)
        return child

    def test_results_leave_while_the_input_is_still_open(self):
        child = self.start("differentiate - --format f32 --dt 1 -o -")
        x, received = noise("f", 100), b""
        # The pieces end in mid-sample.
        for start, end in ((0, 41), (41, 46), (46, 399)):
            child.stdin.write(x.tobytes()[start:end])
            while len(received) < 4 * (end // 4 - 2):
                self.assertTrue(select.select([child.stdout], [], [], 60)[0], "held back")
                received += os.read(child.stdout.fileno(), 1000)
        rest, messages = child.communicate(x.tobytes()[399:])
        np.testing.assert_array_equal(np.frombuffer(received + rest, "f4"), differentiate(x))
        self.assertRegex(messages, rb"\ARead -: raw f32.*\nWrote -: .*100 samples")

    def test_a_pipe_gives_what_a_file_gives(self):
        counts = np.random.default_rng(0).normal(128, 3, 700_002).astype("u1") + np.uint8(40)
        counts.tofile(self.folder / "in.cu8")
        flags = "--sample-rate 1.2M --center -1k --decimation 5 --output-rate 8k"
        self.cli(f"demodulate in.cu8 {flags} -o file.wav")
        child = self.start(f"demodulate - --format cu8 {flags} -o pipe.wav")
        self.assertEqual(child.communicate(counts.tobytes())[0], b"")
        piped, filed = (wavfile.read(self.folder / name) for name in ("pipe.wav", "file.wav"))
        self.assertEqual((piped[0], len(piped[1])), (8000, 2334))
        self.assert_close(piped[1], filed[1], 1e-4)

    def test_the_result_of_a_pipe_is_named_stdin(self):
        self.start("differentiate - --format f32 --dt 1").communicate(bytes(28))
        self.assertEqual((self.folder / "stdin_derivative.f32").read_bytes(), bytes(28))

    def test_a_closed_pipe_ends_quietly(self):
        noise("f", 3_000_000).tofile(self.folder / "in.f32")
        child = self.start("differentiate in.f32 --dt 1 -o -")
        child.stdout.read(4)
        child.stdout.close()
        self.assertRegex(child.stderr.read(), rb"\ARead [^\n]*\n\Z")
        self.assertEqual(child.wait(), 0)

    def test_a_job_goes_on_when_nobody_reads_its_messages(self):
        (self.folder / "in.f32").write_bytes(np.arange(9, dtype="f4").tobytes() + b"cut")
        child = self.start("differentiate in.f32 --dt 1")
        child.stdout.close()
        child.stderr.close()
        self.assertEqual(child.wait(), 0)
        self.assert_close(np.fromfile(self.folder / "in_derivative.f32", "f4"), np.ones(9))

    def test_what_a_pipe_cannot_do_is_refused_by_name(self):
        samples = noise("c", 100).tobytes()
        for flags, data, cause in [
            ("--format cf32 --scale peak", samples, b"--scale peak reads the input twice"),
            ("--format cf32 --remove-dc", samples, b"--remove-dc reads the input twice"),
            ("", samples, b"give --format"),
            ("--format cf32", b"RIFF" + samples, b"is a sound file, not raw samples, so convert"),
            ("--format cf32", samples[:9], b"at least 2 samples"),
            ("--format cf32", b"", b"is empty"),
        ]:
            child = self.start(f"demodulate - --dt 1 {flags}")
            self.assertIn(cause, child.communicate(data)[1].splitlines()[-1])
            self.assertEqual((child.returncode, list(self.folder.glob("[!.]*"))), (1, []))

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

    def test_the_docs_recipe_turns_a_broadcast_into_sound(self):
        t = np.arange(600_000) / 2.4e6
        tones = {1000: 0.4, 10_000: 0.4, 19_000: 0.1, 38_000: 0.1}
        phase = sum(75e3 * size / hz * np.sin(2 * np.pi * hz * t) for hz, size in tones.items())
        iq = np.exp(1j * phase) + 0.5 * np.exp(2j * np.pi * 400e3 * t)  # And another station.
        np.rint(127.5 + 80 * iq.view(float)).astype("u1").tofile(self.folder / "capture.cu8")
        page = (ROOT / "docs/recordings.md").read_text()
        recipe = re.search(r"## Broadcast FM.*?```sh\n(.*?)```", page, re.S)[1]
        self.env["PATH"] = f"{BUILD / 'bin'}:{self.env['PATH']}"
        self.assertNotIn("WARN", self.command("bash", "-o", "pipefail", "-c", recipe).stderr)

        rate, audio = wavfile.read(self.folder / "audio.wav")
        self.assertEqual((rate, len(audio)), (48000, 12000))
        spectrum = abs(np.fft.rfft(audio[2400:][:4800] / 2**15)) / 2400
        # After 75 us of de-emphasis, at half volume.
        for hz in (1000, 10_000):
            expected = 0.2 / abs(1 + 2j * np.pi * hz * 75e-6)
            self.assertAlmostEqual(spectrum[hz // 10] / expected, 1, delta=0.1)
        self.assertLess(np.delete(spectrum, [100, 1000]).max(), 1e-3)


if __name__ == "__main__":
    gr_unittest.main()
