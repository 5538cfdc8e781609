# SPDX-License-Identifier: GPL-3.0-or-later
"""raw.py: raw samples of every type, from a file or a pipe."""

import os
import select

import numpy as np
from captures import CS16, FINE_COUNTS, FINE_UNITS, CaptureCase
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import differentiate
from scipy.io import wavfile
from support import noise


class qa_file_raw(CaptureCase):
    def test_a_capture_cut_in_mid_sample(self):
        self.write({"a.cs16": CS16 + b"\1\2\3"})
        self.assert_reads("a.cs16 --sample-rate 8kHz", "3 bytes of a sample")

    def test_results_leave_while_the_input_is_still_open(self):
        child = self.between_pipes("differentiate - --format f32 --dt 1 -o -")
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
        child = self.between_pipes(f"demodulate - --format cu8 {flags} -o pipe.wav")
        self.assertEqual(child.communicate(counts.tobytes())[0], b"")
        piped, filed = (wavfile.read(self.folder / name) for name in ("pipe.wav", "file.wav"))
        self.assertEqual((piped[0], len(piped[1])), (8000, 2334))
        self.assert_close(piped[1], filed[1], 1e-4)

    def test_raw_samples_by_extension_in_any_case(self):
        small = FINE_COUNTS >> 8
        for name, data, x in [
            ("a.f32", FINE_UNITS.astype("f4"), FINE_UNITS.ravel()),
            ("a.F64", FINE_UNITS, FINE_UNITS.ravel()),
            ("a.s16", FINE_COUNTS, FINE_UNITS.ravel()),
            ("a.cf32", FINE_UNITS.astype("f4"), FINE_UNITS),
            ("a.CFile", FINE_UNITS.astype("f4"), FINE_UNITS),
            ("a.fc32", FINE_UNITS.astype("f4"), FINE_UNITS),
            ("a.cs16", FINE_COUNTS, FINE_UNITS),
            ("a.cs8", small.astype("i1"), small / 128),
            ("a.cu8", (small + 128).astype("u1"), small / 128),
        ]:
            data.tofile(self.folder / name)
            done = self.assert_differentiates(f"{name} --sample-rate 100", x, 100, x.ndim == 2)
            kind = "IQ" if x.ndim == 2 else "real"
            self.assertIn(
                f"raw {name[2:].lower()}, 1 {kind} channel, 100 S/s, {len(x)} ", done.stdout
            )
            self.assertEqual(done.stderr, "")

    def test_doubles_keep_what_float32_would_round_away(self):
        for x in (101325 + 1e-3 * FINE_UNITS[:, 0], 10.1 * np.arange(200_000)):
            x.tofile(self.folder / "a.f64")
            self.assert_differentiates("a.f64 --dt 1", x, 1)


if __name__ == "__main__":
    gr_unittest.main()
