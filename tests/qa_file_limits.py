# SPDX-License-Identifier: GPL-3.0-or-later
"""The readers and the writer at their limits, and the figures in what they say."""

import io
import json
import os
import re
import struct
from itertools import product

import numpy as np
import soundfile
from captures import CF32, COUNTS, CS16, UNITS, CaptureCase, chunk, meta, wav
from gnuradio import gr_unittest
from gnuradio.lyonsdiff._cli.files import content
from gnuradio.lyonsdiff._cli.files.recording import Layout
from gnuradio.lyonsdiff._cli.files.wav import header
from support import COMMAND, noise


class qa_file_limits(CaptureCase):
    def test_the_most_channels_and_the_range_of_rates_in_a_wav_file(self):
        noise("f", 3 * 1024 * 1025).tofile(self.folder / "a.f32")
        for channels, rate in ((1024, 1), (1, 2**31 - 1), (3, 8001 + 1e-6)):
            self.cli(f"differentiate a.f32 --channels {channels} --sample-rate {rate} -o a.wav")
            info = soundfile.info(self.folder / "a.wav")
            self.assertEqual((info.channels, info.samplerate), (channels, round(rate)))
            self.assertEqual(info.frames * channels, 3 * 1024 * 1025)
        for flags, cause in {
            "--channels 1025 --dt 1": "at most 1024 channels",
            f"--sample-rate {2**31}": "below 2**31",
            "--sample-rate 0.4": "a whole number",
            "--sample-rate 8001.00001": "a whole number",
        }.items():
            self.assertIn(cause, self.refusal(f"differentiate a.f32 {flags} -o a.wav"))

    def test_every_field_of_a_wav_header(self):
        most = (2**32 - 2**16) // 24
        for planned, length in (
            (7, 7),
            (None, 7),
            (most, most),
            (None, most),
            (most + 1, most + 1),
            (None, 2**33),
        ):
            written = header(Layout(True, 3, 8001, planned), length)
            self.assertEqual(len(written), len(header(Layout(True, 3, 8001, planned), 0)))
            rest, chunks = io.BytesIO(written[12:]), {}
            while (name := rest.read(4)) != b"data":
                chunks[name] = rest.read(int.from_bytes(rest.read(4), "little"))
            self.assertEqual(
                chunks[b"fmt "], struct.pack("<HHIIHHH", 3, 6, 8001, 24 * 8001, 24, 32, 0)
            )
            self.assertEqual(chunks[b"fact"], struct.pack("<I", min(length, 2**32 - 1)))
            sizes = len(written) - 8 + 24 * length, 24 * length
            stated = struct.unpack("<II", written[4:8] + rest.read())
            if length > most:
                self.assertEqual((written[:4], stated), (b"RF64", (2**32 - 1,) * 2))
                self.assertEqual(chunks[b"ds64"], struct.pack("<QQQI", *sizes, length, 0))
            else:
                self.assertEqual((written[:4], stated), (b"RIFF", sizes))
                self.assertEqual(b"JUNK" in chunks, planned is None)

    def test_the_most_channels_that_are_read(self):
        noise("f", 2**17).tofile(self.folder / "a.f32")
        self.assertIn("65536 real", self.cli("differentiate a.f32 --dt 1 --channels 65536").stdout)
        for channels in (0, 65537):
            self.assertIn(
                "--channels must", self.refusal(f"differentiate a.f32 --channels {channels}")
            )

    def test_a_cut_file_is_said_to_lack_just_what_it_lacks(self):
        self.write({"a.wav": wav(chunk(b"data", CS16))})
        self.command("sox", "a.wav", "a.flac")
        flac = bytearray((self.folder / "a.flac").read_bytes())
        struct.pack_into(">I", flac, 22, 2401)
        self.write({"a.flac": flac, "a.wav": wav(chunk(b"data", CS16, 9601))})
        self.assertIn(
            "it gave 2400 of 2401 samples", self.cli("differentiate a.flac -o b.f32").stderr
        )
        self.assertIn("it lacks 1 byte\n", self.cli("differentiate a.wav -o b.f32").stderr)
        # What sox, arecord and ffmpeg state when they write to a pipe, and two real lengths.
        for stated, is_unknown in (
            (0x7FFFF000, True),
            (0x80000000, True),
            (0xFFFFFFFF, True),
            (2_000_000_004, False),
            (3_000_000_004, False),
        ):
            self.write({"a.wav": wav(chunk(b"data", CS16, stated))})
            self.assert_reads("a.wav --iq", "" if is_unknown else f"lacks {stated - 9600} bytes")
        for count, warning in ((1, ""), (2, "has 2400 of at least 2401")):
            marks = [{"sample_start": 2399, "sample_count": count}]
            self.write(
                {
                    "a.sigmf-meta": meta({"datatype": "ci16_le"}, annotations=marks),
                    "a.sigmf-data": CS16,
                }
            )
            self.assert_reads("a.sigmf-meta", warning)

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

    def test_the_ends_of_the_range_of_24_bits(self):
        for extreme, is_low in (
            (-(2**23), True),
            (-(2**23) - 1, False),
            (2**24 - 1, True),
            (2**24, False),
        ):
            words = np.array([[1, 3], [extreme, 7], [5, 0]], "<i4")
            self.write({"a.wav": wav(chunk(b"data", words.tobytes()), bits=24, row=8)})
            x = (words << 8 if is_low else words) / 2**31
            self.assert_reads("a.wav --iq", "" if is_low else "uses 32", x)

    def test_chunks_of_every_small_length_after_the_samples(self):
        for length, pad in ((0, 0), (1, 0), (1, 1), (2, 0), (3, 1), (6, 0)):
            note = chunk(b"note", b"\xff" * length) + bytes(pad)
            rest = chunk(b"data", CS16) + note + chunk(b"more", b"\1\xfe")
            for body in (wav(rest), b"RIFF" + bytes(4) + wav(rest)[8:]):
                self.write({"a.wav": body})
                self.assertEqual(self.cli("differentiate a.wav -o b.f32").stderr, "")
                self.assertEqual((self.folder / "b.f32").stat().st_size, 2 * len(CS16))

    def test_another_sound_file_may_be_padded_but_not_longer(self):
        self.write({"a.wav": wav(chunk(b"data", CS16))})
        for kind in ("-B -t au", "-t aiff"):
            self.command("sox", "a.wav", *kind.split(), "whole")
            for extra in (1, 101):
                self.write({"long": (self.folder / "whole").read_bytes() + bytes(extra)})
                done = self.cli("differentiate long -o b.f32")
                self.assertIn("16-bit A", done.stdout)
                self.assertEqual(f"has {extra} bytes more" in done.stderr, extra > 1, kind)

    def test_the_limits_of_sigmf_metadata(self):
        self.write(
            {
                "a.sigmf-data": bytes(2**18),
                "a.sigmf-meta": meta({"datatype": "ri8", "num_channels": 2**15}),
            }
        )
        self.assertIn("32768 real channels", self.cli("differentiate a.sigmf-meta").stdout)
        for overall in (
            {"num_channels": 0},
            {"num_channels": 2**15 + 1},
            {"offset": -1},
            {"offset": 2**65},
        ):
            self.write({"a.sigmf-meta": meta(overall)})
            self.assertIn(
                f"core:{next(iter(overall))} must", self.refusal("differentiate a.sigmf-meta")
            )
        os.truncate(self.folder / "a.sigmf-meta", 2**28 + 1)
        self.assertIn("too large for metadata", self.refusal("differentiate a.sigmf-meta"))

    def test_every_start_and_length_moves_to_the_outputs_within_it(self):
        spans = list(product((0, 1, 6, 7, 8, 2387, 2388, 2393, 2394, 2395), (0, 1, 2, 5)))
        marks = [{"sample_start": start} | ({"sample_count": n} if n else {}) for start, n in spans]
        captures = [{"sample_start": start, "frequency": 7} for start in (0, 1, 7, 2388, 2395)]
        self.write(
            {
                "a.sigmf-meta": meta({"datatype": "ci16_le", "sample_rate": 7007}, captures, marks),
                "a.sigmf-data": CS16,
            }
        )
        self.cli("differentiate a.sigmf-meta --output-rate 1001")
        found = json.loads((self.folder / "a_derivative.sigmf-meta").read_text())
        self.assertEqual([list(c.values()) for c in found["captures"]], [[0, 7], [1, 7], [342, 7]])
        for (start, n), mark in zip(spans, found["annotations"], strict=True):
            first = next((m for m in range(343) if 7 * m >= start), 342)
            within = sum(start <= 7 * m < start + n for m in range(343))
            self.assertEqual(list(mark.values()), [first, max(within, 1)] if n else [first])

    def test_text_is_told_from_samples_that_are_printable(self):
        weak_signal = np.random.default_rng(0).integers(97, 102, 997).astype("u1").tobytes()
        for head, raw_format, is_text in [
            (b"time,value\n0.1,53\n0.2,57\n", "u8", True),
            (b"0.000000000000000000000000 7", "u8", True),
            (b"The file was not found.", "u8", True),
            ("Файл не найден".encode(), "u8", True),
            ("ファイルが見つかりません".encode()[:-1], "u8", True),  # Cut within a letter.
            (b"A\nBCD", None, True),
            (b"A\nBCD", "u8", False),
            (b"53", "u8", False),
            (b"1" * 301 + b" 7", "u8", False),
            (weak_signal, "u8", False),
            (weak_signal.replace(b"e", b" "), "u8", False),
            (b"not found\x1f here", "u8", False),
            (b"not \xff\xe3 found \xf1\xf7", "u8", False),
        ]:
            self.assertEqual(bool(content.describe_text(head, raw_format)), is_text, head)
        self.assertLess(len(content.describe_text(b"<html>" + b"xyz" * 301, None)), 100)

    def test_floats_of_any_usual_size_are_told_from_integers_of_any_size(self):
        x = noise("f", 1024)
        for size in (1e-12, 1, 2**31):
            floats = x * np.float32(size)
            floats[:7], floats[100:900] = np.nan, 0
            self.assertEqual(content.float_or_integer(floats.tobytes()).taken, "cf32", size)
        for bits in (4, 15, 23, 29):
            integers = (x * 2**bits).astype("<i4")
            self.assertEqual(content.float_or_integer(integers.tobytes()).taken, "cs32", bits)

    def test_the_shortest_steady_signal_and_the_shortest_text(self):
        self.write({"a.f32": b"1\n1E" * 5, "b.f32": b"530\n" * 4, "c.s16": COUNTS[:1].tobytes()})
        for name in ("a.f32", "c.s16"):
            self.assertEqual(self.cli(f"differentiate {name} --dt 1").stderr, "")
        self.write({"a.f32": b"1\n12" * 4})
        for name in ("a.f32", "b.f32"):
            self.assertIn("holds text", self.refusal(f"differentiate {name} --dt 1"))

    def test_unsigned_bytes_in_a_wav_file_rest_on_128(self):
        counts = np.tile(np.uint8([[131, 128], [128, 131], [125, 128], [128, 125]]), (7, 1))
        for length in (counts.size, 0):  # The second is not left to libsndfile.
            self.write({"a.wav": wav(chunk(b"data", counts.tobytes(), length), bits=8)})
            self.cli("demodulate a.wav --iq -o a.f32")
            self.assert_close(np.fromfile(self.folder / "a.f32", "f4"), [2000] * 28)

    def test_wide_samples_keep_their_low_bits(self):
        words = 2**30 + COUNTS.astype("<i4") // 256
        for data, tag in ((words, 1), (words / 2**31, 3)):
            self.write({"a.wav": wav(chunk(b"data", data.tobytes()), 8 * data.itemsize, tag)})
            self.assert_reads("a.wav --iq", x=words / 2**31)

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

    def test_metadata_is_parsed_once(self):
        self.write({"a.dat": CF32, "a.sigmf-meta": meta({"dataset": "a.dat"}), "b_9ksps.f32": CF32})
        self.cli("differentiate b_9ksps.f32 --output-rate 4500")
        self.before_forked_scripts = (
            "import sys; sys.addaudithook(lambda event, names: event == 'open' and "
            "'sigmf-meta' in str(names[0]) and print('opened', names[0], file=sys.stderr))"
        )
        for words in ("a.dat", "a.sigmf-meta", "b_9ksps_derivative.f32 --channels 2 --iq"):
            opened = re.findall(
                "opened ([ab].*)", self.cli(f"differentiate {words} -o c.cf32").stderr
            )
            self.assertEqual(len(opened), len(set(opened)), opened)
            self.assertTrue(opened)

    def test_a_whole_file_that_is_no_plain_pcm_gets_no_warning(self):
        self.write({"a.wav": wav(chunk(b"data", CS16), bits=8, tag=7)})
        done = self.cli("differentiate a.wav -o a.f32")
        self.assertEqual(("Ulaw WAV, 2 real channels" in done.stdout, done.stderr), (True, ""))

    def test_filler_is_left_out_up_to_1_mib(self):
        for size, length in ((2**20, 2400), (2**20 + 4, 2400 + 2**18 + 1)):
            self.write({"a.wav": wav(chunk(b"data", CS16)) + bytes(size)})
            self.assertIn(f" {length} samples", self.cli("differentiate a.wav -o a.f32").stdout)

    def test_a_long_files_stale_length_is_repaired_though_it_ends_in_silence(self):
        x = np.pad(UNITS, ((2**18, 601), (0, 0)))
        data = (x * 2**15).astype("<i2").tobytes()
        self.write({"a.wav": wav(chunk(b"data", data, 2**20 + 4004))})
        self.assert_reads("a.wav --iq", "taken as samples", x)
        self.write({"a.wav": wav(chunk(b"data", data, len(data) - 2404))})
        self.assert_reads("a.wav --iq", "2404 bytes more.* left out", x[:-601])

    def test_the_first_format_chunk_holds(self):
        second = wav(b"", bits=8, rate=11)[12:]
        self.write({"a.wav": wav(second + chunk(b"data", CS16, 0))})
        self.assert_reads("a.wav --iq", "9600 bytes more")

    def test_a_result_keeps_the_extensions_as_optional_and_no_mark_passes_its_end(self):
        theirs = {"name": "antenna", "version": "1.0.0", "optional": False}
        ours = {"name": "lyonsdiff", "version": "1.0.0", "optional": True}
        marks = [{"sample_start": 2391, "sample_count": 77}]
        overall = {"datatype": "ci16_le", "extensions": [ours, theirs]}
        self.write({"a.sigmf-meta": meta(overall, annotations=marks), "a.sigmf-data": CS16})
        for name, described_in, more in (
            ("b.sigmf-data", "b.sigmf-meta", []),
            ("b_9ksps.cf32", "b_9ksps.cf32.sigmf-meta", [ours]),
        ):
            self.cli(f"differentiate a.sigmf-meta -o {name}")
            found = json.loads((self.folder / described_in).read_text())
            expected = [theirs | {"optional": True}, *more]
            self.assertEqual(found["global"]["core:extensions"], expected)
            self.assertEqual(list(found["annotations"][0].values()), [2391, 9])

    def test_a_captures_own_rate_is_believed_unless_it_is_absurd(self):
        for rate, is_believed in ((1e-300, False), (0.01, True), (61.44e9, True), (1e300, False)):
            self.write({"a.sigmf-meta": meta({"datatype": "ci16_le"}, [{"x:sample_rate": rate}])})
            self.write({"a.sigmf-data": CS16})
            self.assert_reads("a.sigmf-meta", "read at one rate" * is_believed)

    def test_rf64_keeps_its_length_in_a_chunk_of_its_own(self):
        for stated, warning in ((9600, ""), (9604, "lacks 4 bytes"), (4004, "5596 bytes more")):
            lengths = chunk(b"ds64", struct.pack("<QQQI", 9672, stated, stated // 4, 0))
            body = wav(chunk(b"data", CS16, 2**32 - 1), magic=b"RF64", before=lengths)
            self.write({"a.wav": body})
            self.assert_reads("a.wav --iq", warning)


if __name__ == "__main__":
    gr_unittest.main()
