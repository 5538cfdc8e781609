# SPDX-License-Identifier: GPL-3.0-or-later
"""content.py: telling samples from text and from other types, by their first bytes."""

import re

import numpy as np
from captures import (
    CF32,
    COUNTS,
    UNITS,
    CaptureCase,
)
from gnuradio import gr_unittest, lyonsdiff
from gnuradio.lyonsdiff import differentiate
from gnuradio.lyonsdiff._cli.files import content
from support import (
    COMMAND,
    noise,
)


class qa_file_content(CaptureCase):
    def test_a_table_is_differentiated_down_its_columns(self):
        seconds = np.arange(997) / 1000
        table = np.column_stack([seconds, 6 + 3 * seconds])
        np.savetxt(csv := self.folder / "a.csv", table, delimiter=",")
        np.save(self.folder / "a.npy", table)
        for name, reader, array in (
            ("a.csv", "loadtxt (for CSV, give delimiter=','", np.loadtxt(csv, delimiter=",")),
            ("a.npy", "numpy.load,", np.load(self.folder / "a.npy")),
        ):
            advice = self.refusal(f"differentiate {name} --dt 1ms")
            self.assertIn(reader, advice)
            call = re.search(r"lyonsdiff\.differentiate\(.*?\)", advice)[0]
            slopes = eval(call, {"lyonsdiff": lyonsdiff, "array": array, "dt": 1e-3})
            self.assert_close(slopes, np.tile([1, 3], (997, 1)), 1e-9)

    def test_samples_that_look_like_text_are_samples(self):
        level = [np.frombuffer(text, "<f4")[0] for text in (b"=\nHB", b"1\n1E", b"12 3", b"ab\nc")]
        for x in (*([value] * 3000 for value in level), [50.01] * 500 + [200.04] * 2500):
            self.write({"a.f32": np.float32(x).tobytes()})
            for flags in ("", "--format f32"):
                self.cli(f"differentiate a.f32 --dt 1 {flags}")
                y = np.fromfile(self.folder / "a_derivative.f32", "f4")
                np.testing.assert_array_equal(y, differentiate(np.float32(x)))

    def test_c32_is_float_or_integer_by_its_content(self):
        late = np.pad(COUNTS.astype("<i4") << 16, ((512, 0), (0, 0)))
        for data, x, warning in [
            (CF32, UNITS, "taken as cf32, but may be cs32.* --format"),
            (COUNTS.astype("<f4").tobytes(), COUNTS, "taken as cf32"),
            ((COUNTS.astype("<i4") << 16).tobytes(), UNITS, ""),
            (abs(COUNTS // 2).astype("<i4").tobytes(), abs(COUNTS // 2) / 2**31, ""),
            (late.tobytes(), late / 2**31, "taken as cs32, but may be cf32"),
        ]:
            self.write({"a_8ksps.c32": data})
            self.assert_reads("a_8ksps.c32", warning, x)
        self.write({"a_8ksps.c32": CF32})
        self.assert_reads("a_8ksps.c32 --format cf32")

    def test_a_failed_download_is_refused_under_any_name(self):
        for page in [
            b"<!DOCTYPE html><html><img src='data:" + b"QUJD9x" * 900,
            b"\xef\xbb\xbf\n<?xml version='1.0'?><Error><Code>AccessDenied</Code></Error>",
            "<html>Страница не найдена</html>".encode(),
            b'{"error":"not_found","status":404}',
            b"version https://git-lfs.github.com/spec/v1\noid sha256:"
            + b"9f" * 32
            + b"\nsize 77\n",
            b"404: Not Found",
            b"<Error><Code>AccessDenied</Code></Error>",
            b'{"error" : {"code" : 404}}',
            b"/annex/objects/SHA256E-s77--" + b"9f3a" * 16 + b".cu8\n",
            "您访问的页面不存在".encode(),
            "This file has been removed by its owner.\r\n".encode("utf-16"),
        ]:
            for name in ("g001_433.92M_250k.cu8", "a_1Msps.cs16", "a_1Msps.cf32"):
                self.write({name: page})
                done = self.python(COMMAND, "demodulate", name, fails=True)
                self.assertRegex(
                    done.stderr, r"\A.* holds text, as a failed download.*--format\n\Z"
                )

    def test_readings_whose_bytes_are_printable_are_read(self):
        rng = np.random.default_rng(3)
        for level, spread in ((52, 2.5), (52, 1), (47, 2), (101, 9), (75, 11), (127, 3)):
            counts = np.rint(level + spread * rng.standard_normal((1001, 2))).astype("u1")
            self.write({"a_8ksps.cu8": counts.tobytes()})
            for flags in ("", "--format cu8"):
                self.assert_reads(f"a_8ksps.cu8 {flags}", x=counts / 128)

    def test_a_square_wave_between_a_space_and_a_letter_is_read(self):
        counts = np.repeat(np.tile(np.uint8([32, 110]), 41), 14).reshape(-1, 2)
        self.write({"a_8ksps.cu8": counts.tobytes()})
        self.assert_reads("a_8ksps.cu8", x=counts / 128)

    def test_tables_of_other_numbers_are_refused(self):
        for row in (b"(0.1+0.25j)\n", b"0x1F,0x80,0x3a,", b"[1, -2],"):
            self.write({"a_8ksps.cu8": row * 31})
            self.assert_one_line_error("loadtxt", COMMAND, "differentiate", "a_8ksps.cu8")

    def test_a_format_reads_even_what_is_text(self):
        text = b"530\n518\n7\n" * 31
        self.write({"a_8ksps.cu8": text})
        self.assert_one_line_error("--format", COMMAND, "differentiate", "a_8ksps.cu8")
        x = np.frombuffer(text, "u1").reshape(-1, 2) / 128
        self.assert_reads("a_8ksps.cu8 --format cu8", "looks like text", x)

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

    def test_only_the_first_4_kib_decide_what_a_file_is(self):
        for zeros, taken in ((1023, "cf32"), (1024, "cs32")):
            self.write({"a.c32": np.pad(np.ones(78, "f4"), (zeros, zeros)).tobytes()})
            self.assertIn(f"raw {taken}", self.cli("differentiate a.c32 --dt 1").stdout)

    def test_quiet_integers_whose_bytes_are_printable_are_not_text(self):
        wobble = np.random.default_rng(0).standard_normal(3000)
        for level, spread in ((0x0A50, 3), (0x0A34, 1), (0x0A0A, 0), (0x3550, 25)):
            counts = np.rint(level + spread * wobble).astype("<i2")
            counts.tofile(self.folder / "adc.s16")
            self.assert_differentiates("adc.s16 --dt 1", counts / 2**15, 1)


if __name__ == "__main__":
    gr_unittest.main()
