# SPDX-License-Identifier: GPL-3.0-or-later
"""chunks.py: filtering in pieces, and the commands in tiny chunks, so that each stage has seams."""

import io
from contextlib import redirect_stderr
from functools import partial
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np
import oracles
from captures import CaptureCase, chunk, wav
from gnuradio import filter, gr_unittest
from gnuradio.lyonsdiff import Filter, design_low_noise, differentiate
from gnuradio.lyonsdiff._cli.files import raw, sound
from gnuradio.lyonsdiff._cli.files.chunks import piecewise, with_progress
from gnuradio.lyonsdiff._cli.files.identify import Given, open_recording
from gnuradio.lyonsdiff._cli.files.recording import Recording
from scipy.io import wavfile
from support import ROOT, noise

RATE, PROPOSED = 8001, oracles.TAPS["proposed"]
N = np.arange(2003)
IQ = 0.21 - 0.13j + 0.6 * np.exp(2j * np.pi * 1234.5 / RATE * N + 3j * np.sin(N / 37))


def channel(x, cutoff, late):
    taps = np.array(filter.firdes.low_pass(1, RATE, cutoff, cutoff / 3))
    return np.convolve(x, taps)[0 if late else len(taps) // 2 :][: len(x)]


class qa_file_chunks(CaptureCase):
    def read_in_chunks_of(self, size):
        self.before_forked_scripts = (
            "from gnuradio.lyonsdiff._cli.files import raw, sound\n"
            f"raw.CHUNK_VALUES = sound.CHUNK_VALUES = {size}"
        )

    def in_tiny_chunks(self):
        for size in (7, 37, 211):
            self.read_in_chunks_of(size)
            yield size

    def rows(self, name, shape):
        return np.fromfile(self.folder / name, "f4").reshape(shape)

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

    def test_the_size_of_a_chunk_reaches_the_command(self):
        noise("f", 9).tofile(self.folder / "a.f32")
        self.read_in_chunks_of(0)
        words = ROOT / "examples/differentiate_file.py", "a.f32", "--dt", 1
        self.assertIn("too short", self.python(*words, fails=True).stderr)

    def test_every_reader_gives_whole_chunks_and_no_larger(self):
        counts = noise("s", (1009, 3))
        counts.tofile(self.folder / "a.s16")
        wavfile.write(self.folder / "a.wav", RATE, counts)
        pieces = (chunk(b"data", counts.tobytes()[n:][:28]) for n in range(0, 6048, 28))
        (self.folder / "pieces.wav").write_bytes(wav(b"".join(pieces), rate=RATE))
        for name, channels in (("a.s16", 3), ("a.wav", 3), ("pieces.wav", 2)):
            with patch.object(raw, "CHUNK_VALUES", 78), patch.object(sound, "CHUNK_VALUES", 78):
                recording = open_recording(self.folder / name, Given(channels=channels, rate=RATE))
                *sizes, _ = (rows.size for rows in recording.read())
            self.assertEqual(sizes, [78] * 38, name)

    def test_differentiate(self):
        counts = noise("s", (1009, 3))
        counts.tofile(self.folder / "a.s16")
        wavfile.write(self.folder / "a.wav", RATE, counts)
        x, taps = counts / 2**15, [-1, 0, 1, 3, 0, -3, -1, 0, 1]
        for source in ("a.wav", f"a.s16 --channels 3 --sample-rate {RATE}"):
            for _ in self.in_tiny_chunks():
                for flags, expected in {
                    "": oracles.centred(PROPOSED, x),
                    "--period 2 --scale -3": -3 * oracles.centred(PROPOSED, x, 2),
                    f"--taps {','.join(map(str, taps))}": oracles.centred(taps, x),
                }.items():
                    self.cli(f"differentiate {source} -o out.f32 {flags}")
                    self.assert_close(self.rows("out.f32", x.shape), RATE * expected, 2e-6)
                self.cli(f"differentiate {source} -o out.f32 --scale peak")
                expected = oracles.centred(PROPOSED, x)
                self.assert_close(self.rows("out.f32", x.shape), expected / abs(expected).max())

    def test_a_decimation_that_does_not_divide_the_delay(self):
        # The parabola reads true at the ends too, and the noise stays clear of those.
        x = (N - 700.0) ** 2 / 999 + np.pad(noise("f", 1803), 100)
        x.tofile(self.folder / "a.f64")
        taps = design_low_noise(101 / RATE, decimation=7, max_delay=45).taps
        expected = oracles.centred(taps, x)
        expected[[0, -1]] = 2 * (N[[0, -1]] - 700) / 999
        for _ in self.in_tiny_chunks():
            flags = "--output-rate 1143 --bandwidth 101 --max-delay 45"
            self.cli(f"differentiate a.f64 --sample-rate {RATE} {flags}")
            self.assert_close(self.rows("a_derivative.f32", -1), RATE * expected[::7], 2e-6)

    def test_two_stages(self):
        n = np.arange(21_011)
        x = 0.11 * n + 40 * np.sin(n / 701) + noise("f", len(n)) / 9
        for name, values in (
            ("a.f64", x),
            ("b.f64", x % 7),
            ("c.cf32", np.exp(1j * x).astype("c8")),
        ):
            values.tofile(self.folder / name)
        # The first stage takes 6 of the decimation of 504, and its droop comes out of the error.
        error = 0.01 - 2 * np.pi**2 / 3 * (0.4 / 84) ** 2
        kind = design_low_noise(0.4 / 84, error, decimation=84)
        expected = differentiate(oracles.spline_decimated(x, 6), 6 / 504, kind, decimation=84)
        for _ in self.in_tiny_chunks():
            for words, unit in {
                "differentiate a.f64": 1,
                "differentiate b.f64 --period 7": 1,
                "demodulate c.cf32": 2 * np.pi,
            }.items():
                self.cli(f"{words} --sample-rate 504 --output-rate 1 -o out.f32")
                self.assert_close(unit * self.rows("out.f32", -1), expected)

    def test_a_first_stage_before_the_channel_filter(self):
        n = np.arange(40_009)
        x = np.exp(2j * np.pi * 1234.5 / RATE * n + 3j * np.sin(n / 3001)) + noise("c", len(n)) / 9
        x.astype("c8").tofile(self.folder / "a.cf32")
        slow = oracles.spline_decimated(x * np.exp(-2j * np.pi * 1234.5 / RATE * n), 7)
        taps = np.array(filter.firdes.low_pass(1, RATE / 7, 4.3, 4.3 / 3))
        phase = np.angle(np.convolve(slow, taps, "same")[::73])
        expected = RATE / 511 / (2 * np.pi) * oracles.centred(PROPOSED, phase, 2 * np.pi)
        for _ in self.in_tiny_chunks():
            flags = "--centre 1234.5 --cutoff 4.3 --decimation 511"
            self.cli(f"demodulate a.cf32 --sample-rate {RATE} {flags}")
            self.assert_close(self.rows("a_fm.f32", -1), expected, 1e-5)

    def test_demodulate_and_its_script(self):
        IQ.astype("c8").tofile(self.folder / "a.cf32")
        centred = (IQ - IQ.mean()) * np.exp(-2j * np.pi * 1234.5 / RATE * N)
        for _ in self.in_tiny_chunks():
            for step, cutoff in ((1, 1501), (3, 901), (7, 0)):
                flags = f"a.cf32 --sample-rate {RATE} --centre 1234.5 --remove-dc --deviation 101"
                flags += f" --decimation {step}" + f" --cutoff {cutoff}" * bool(cutoff)
                cutoff, gain = cutoff or 0.4 * RATE / step, RATE / step / (2 * np.pi * 101)

                self.cli(f"demodulate {flags}")
                phase = np.angle(channel(centred, cutoff, late=False)[::step])
                expected = gain * oracles.centred(PROPOSED, phase, 2 * np.pi)
                self.assert_close(self.rows("a_fm.f32", -1), expected, 1e-4)

                self.python(ROOT / "examples/fm_demodulate.py", *flags.split())
                x = channel(centred, cutoff, late=True)[::step][: len(N) // step]
                expected = gain * oracles.phase_differentiator(PROPOSED, x)
                # At first the channel's output is almost 0, and its phase is rounding noise.
                self.assert_close(self.rows("a_fm.f32", -1)[40:], expected[40:], 1e-4)

    def test_the_script_that_differentiates(self):
        x = noise("f", (1009, 3)) + np.float32(5)
        x.tofile(self.folder / "a.f32")
        for _ in self.in_tiny_chunks():
            for initial in ("zeros", "hold"):
                flags = f"a.f32 --channels 3 --dt 0.3 --kind reference --initial {initial}"
                self.python(ROOT / "examples/differentiate_file.py", *flags.split())
                expected = (
                    oracles.fir(oracles.TAPS["reference"], x, initial == "hold") / 1.625 / 0.3
                )
                self.assert_close(self.rows("a_derivative.f32", x.shape), expected)


if __name__ == "__main__":
    gr_unittest.main()
