# SPDX-License-Identifier: GPL-3.0-or-later
"""What the file commands say, word for word, where it holds a figure or depends on the case."""

import json
import os

import numpy as np
from captures import CF32, CS16, CaptureCase, chunk, meta, wav
from gnuradio import gr_unittest
from support import COMMAND

FALSE = ", so the result there is wrong"


class qa_file_messages(CaptureCase):
    def said(self, words, fails=False):
        lines = self.python(COMMAND, *words.split(), fails=fails).stderr.splitlines()
        return [line.split(": ", 1)[1] for line in lines]

    def save(self, overall=(), captures=({},), annotations=()):
        self.write({"a.sigmf-meta": meta(overall, captures, annotations), "a.sigmf-data": CF32})

    def written(self, name="a_derivative"):
        return json.loads((self.folder / f"{name}.sigmf-meta").read_text())

    def test_what_was_read_and_written(self):
        self.write({"a.wav": wav(chunk(b"data", CS16), rate=7007), "a_7ksps.cs16": CS16[:-4]})
        self.write({"b.wav": wav(chunk(b"data", CS16[:2804]) + chunk(b"data", CS16[2804:]))})
        self.save({"num_channels": 3}, [{"header_bytes": 48}])
        for words, read, wrote in [
            (
                "a.wav --output-rate 1001",
                "16-bit WAV, 2 real channels, 7007 S/s, 2400 samples (0.3425 s)",
                "a_derivative.wav: float WAV, 2 real channels, 1001 S/s, 343 samples (0.3427 s)",
            ),
            (
                "b.wav --iq -o c.cf32",
                "16-bit WAV, 1 IQ channel, 8000 S/s, 2400 samples (0.3 s)",
                "c.cf32: raw float32, 1 IQ channel, 8000 S/s, 2400 samples (0.3 s)",
            ),
            (
                "a_7ksps.cs16 -o c_9ksps.cf32",
                "raw cs16, 1 IQ channel, 7000 S/s, 2399 samples (0.3427 s)",
                "c_9ksps.cf32 (and c_9ksps.cf32.sigmf-meta, since its name would mislead): raw",
            ),
            (
                "a.sigmf-meta",
                "SigMF cf32_le, 3 IQ channels, 8000 S/s, 798 samples (0.09975 s)",
                "a_derivative.sigmf-data: SigMF float32, 3 IQ channels, 8000 S/s, 798 samples",
            ),
        ]:
            expected = f"Read {words.split()[0]}: {read}\nWrote {wrote}"
            self.assertIn(expected, self.cli(f"differentiate {words}").stdout)
        self.assertEqual(self.written("c_9ksps.cf32")["captures"], [{"core:sample_start": 0}])
        self.assertEqual(len(self.written("c_9ksps.cf32")["global"]["core:extensions"]), 1)
        self.assertNotIn("core:extensions", self.written()["global"])

    def test_files_with_nothing_to_read(self):
        os.mkfifo(self.folder / "fifo.f32")
        self.write({"empty.f32": b"", "short.cf64": b"\xff" * 15, "three.wav": wav(b"")})
        self.write({"tagged.wav": wav(chunk(b"data", b"", 77) + b"TAG" + bytes(124) + b"\xff")})
        self.write({"mono.wav": wav(chunk(b"data", CS16)), "a.s16": CS16})
        for words, expected in {
            "fifo.f32": "fifo.f32 is not a regular file. For a pipe, give - and redirect it",
            "empty.f32": "empty.f32 is empty",
            "- --format f32": "the input is empty",
            "short.cf64": "short.cf64 holds no samples",
            "tagged.wav": "tagged.wav holds no samples",
            "three.wav": "three.wav is not a readable WAV or other sound file. Try ffmpeg on it",
            "a.s16 --iq": "--iq needs two channels, not 1 real channel. Give --channels 2",
        }.items():
            self.assertEqual(self.said(f"differentiate {words} --dt 1", fails=True)[-1], expected)
        self.save({"datatype": "rf32_le", "num_channels": 3})
        self.assertEqual(
            self.said("differentiate a.sigmf-meta --iq", fails=True),
            ["--iq needs two channels, not 3 real channels"],
        )

    def test_a_break_of_one_sample_either_way(self):
        for index, what in ((602, "lost 1 sample"), (600, "goes back 1 sample")):
            self.save(captures=[{}, {"sample_start": 601, "global_index": index}])
            self.assertEqual(
                self.said("differentiate a.sigmf-meta"),
                [f"a.sigmf-meta {what} before sample 601{FALSE}"],
            )

    def test_an_index_includes_the_offset_only_if_it_is_that_far_ahead(self):
        for index, lost in ((701, 100), (702, 0), (704, 2)):
            captures = [{"sample_start": 101}, {"sample_start": 702, "global_index": index}]
            self.save({"offset": 101}, captures)
            expected = f"a.sigmf-meta lost {lost} samples before sample 601{FALSE}"
            self.assertEqual(self.said("differentiate a.sigmf-meta"), [expected] * (lost > 0))

    def test_annotations_include_the_offset_unless_one_would_lie_outside(self):
        for first, starts, places in [
            (0, (101, 2501), [0, 2399]),
            (101, (0, 2400), [0, 2399]),
            (101, (100, 301), [100, 301]),
            (0, (301, 2401), [200, 2300]),
            (101, (101, 2400), [0, 2299]),
        ]:
            self.save(
                {"offset": 101}, [{"sample_start": first}], [{"sample_start": s} for s in starts]
            )
            self.assertEqual(self.said("differentiate a.sigmf-meta"), [])
            self.assertEqual(
                [a["core:sample_start"] for a in self.written()["annotations"]], places
            )

    def test_a_centre_moves_only_a_frequency_that_is_a_number(self):
        for given, moved in ((None, None), ("high", "high"), (7, 108), (0.5, 101.5)):
            self.save(captures=[{"frequency": given}])
            self.cli("demodulate a.sigmf-meta --centre 101")
            self.assertEqual(self.written("a_fm")["captures"][0].get("core:frequency"), moved)

    def test_only_the_first_4_kib_decide_what_a_file_is(self):
        for zeros, taken in ((1023, "cf32"), (1024, "cs32")):
            self.write({"a.c32": np.pad(np.ones(78, "f4"), (zeros, zeros)).tobytes()})
            self.assertIn(f"raw {taken}", self.cli("differentiate a.c32 --dt 1").stdout)


if __name__ == "__main__":
    gr_unittest.main()
