# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that are easy to misread: each is read right, or a message names the doubt and the fix."""

import json
import struct
from itertools import product

import numpy as np
import oracles
from captures import CF32, COUNTS, CS16, UNITS, CaptureCase, chunk, meta, wav
from gnuradio import gr_unittest
from support import COMMAND, ROOT, noise

DATA = chunk(b"data", CS16)
APE_ITEM = struct.pack("<II", 5, 0) + b"Title\0\xff\x7f\1\2\3"
APE_FOOTER = b"APETAGEX" + struct.pack("<4I8x", 2000, 32 + len(APE_ITEM), 1, 0)
ID3V1 = b"TAG" + b"a title".ljust(124, b"\0") + b"\xff"
TAGS = (
    APE_FOOTER + APE_ITEM + APE_FOOTER,
    APE_ITEM + APE_FOOTER,
    APE_ITEM + APE_FOOTER + ID3V1,
    ID3V1,
    b"TAG+" + bytes(range(223)) + ID3V1,
    b"LYRICSBEGININD0000210000021LYRICS200" + ID3V1,
    b"ID3\3\0\0\0\0\0\5\xff\x7f\1\2\3",
)
# Where only the metadata matters: a short filter is quick to design.
ROUGHLY = "--max-error 0.31 --attenuation 11"


def padded(body, block, byte=b"\0"):
    return body + byte * (-len(body) % block)


def at(seconds, **more):
    return {"datetime": f"2021-12-31T23:59:{seconds}Z", **more}


class qa_names(CaptureCase):
    def test_of_several_rates_the_plainest_is_taken_and_any_doubt_is_told(self):
        for name, rate, warning in [
            ("lora_868M_125k_241ksps", 241e3, ""),
            ("lora_241ksps_868MHz_125k", 241e3, ""),
            ("lora_868M_125k_fs1.1M", 1.1e6, ""),
            ("a_fs48k_241ksps", 241e3, "it also has fs48k"),
            ("gmsk_8sps_241ksps", 241e3, ""),
            ("bpsk_1201sps_1.1Msps", 1.1e6, ""),
            ("g001_433.92M_251k_1201sps", 251e3, "it also has 1201sps"),
            ("lora_868M_125k_241000sps", 241e3, "it also has 125k"),
            ("lora_868M_251k_48ksps", 48e3, "it also has 251k"),
            ("g003_868.3M_1024k_8sps", 1024e3, ""),
            ("20240131_241ksps_241000sps", 241e3, ""),
            ("scale_100sps", 100, ""),
            ("gmsk_99sps", 99, "say 99 S/s, but 99sps may mean samples per symbol. --sample-rate"),
            ("a_2.1Msps_to_241ksps", 2.1e6, "2100000 S/s, but it also has 241ksps"),
            ("lora_868M_125k_2_4Msps", 125e3, "it also has 2_4Msps"),
            ("lora_868M_125k_300sps", 125e3, "it also has 300sps"),
        ]:
            self.write({f"{name}.cs16": CS16})
            self.assert_reads(f"{name}.cs16", warning, rate=rate)
            if warning:
                self.assert_reads(f"{name}.cs16 --sample-rate 8k")

    def test_satdumps_names_mean_i_and_q(self):
        name = "2023-11-05_12-30-00_8000SPS_137100000Hz"
        small = (COUNTS // 256).astype("i1").tobytes()
        for suffix, data in (("s16", CS16), ("s8", small), ("f32", CF32)):
            self.write({f"{name}.{suffix}": data})
            for flags in ("", "--channels 2 --iq", f"--format c{suffix}"):
                self.assert_reads(f"{name}.{suffix} {flags}")
        self.assertIn("1 real channel", self.cli(f"differentiate {name}.s16 --format s16").stdout)
        self.cli(f"demodulate {name}.s16")
        done = self.cli(f"differentiate {name}_fm.f32")
        self.assertEqual(("1 real channel" in done.stdout, done.stderr), (True, ""))

    def test_a_radios_name_on_real_samples_is_doubted(self):
        for name in ("metop_baseband.s16", "adc_1SPS_50Hz.s16", "noaa_137.1MHz.s16", "pass_IQ.S16"):
            self.write({name: CS16})
            done = self.cli(f"differentiate {name} --dt 1")
            self.assertIn("1 real channel", done.stdout)
            self.assertRegex(done.stderr, "may be cs16.* --format s16 or cs16 settles it")
            self.assert_reads(f"{name} --format cs16 --sample-rate 8k")
        self.write({"liquid.s16": CS16})
        self.assertEqual(self.cli("differentiate liquid.s16 --dt 1").stderr, "")
        done = self.python(COMMAND, "demodulate", "liquid.s16", "--dt", 1, fails=True)
        self.assertIn("give --channels 2 --iq", done.stderr)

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


class qa_our_results(CaptureCase):
    def setUp(self):
        super().setUp()
        (9.81 / 2 * (np.arange(30_001) / 48e3) ** 2).tofile(self.folder / "drop_48ksps.f64")

    def metadata(self):
        return sorted(path.name for path in self.folder.glob("*.sigmf-meta"))

    def test_a_result_whose_name_has_the_inputs_rate_reads_back_at_its_own(self):
        self.assertIn("-meta", self.cli("differentiate drop_48ksps.f64 --output-rate 480").stdout)
        for flags in ("", "--format f32", "--sample-rate 480"):
            self.assertEqual(
                self.cli(f"differentiate drop_48ksps_derivative.f32 {flags}").stderr, ""
            )
            y = np.fromfile(self.folder / "drop_48ksps_derivative_derivative.f32", "f4")
            self.assert_close(y[50:-50], [9.81] * 201, 1e-3)

    def test_flags_overrule_a_results_metadata_and_its_rate_still_holds(self):
        self.cli(f"differentiate drop_48ksps.f64 --output-rate 480 {ROUGHLY} -o a_48ksps.f32")
        for flags in ("--channels 7", "--format f32 --channels 7"):
            done = self.cli(f"differentiate a_48ksps.f32 {flags} -o b.f32")
            self.assertEqual(("7 real channels, 480 S/s" in done.stdout, done.stderr), (True, ""))
        self.cli("differentiate b.f32 --channels 7 --dt 1 -o c_9ksps.f32")
        self.assertIn(
            "7 real channels, 1 S/s", self.cli("differentiate c_9ksps.f32 --format f32").stdout
        )

    def test_a_result_that_is_renamed_replaced_or_damaged_is_not_misread_in_silence(self):
        self.cli(f"differentiate drop_48ksps.f64 --output-rate 480 {ROUGHLY} -o a_48ksps.f32")
        for path in self.folder.glob("a_48ksps.f32*"):
            path.rename(path.with_name(f"b{path.name[1:]}"))
        done = self.cli("differentiate b_48ksps.f32 -o out.sigmf-data")
        self.assertEqual((" 480 S/s" in done.stdout, done.stderr), (True, ""))
        self.assertNotIn("lyonsdiff:", (self.folder / "out.sigmf-meta").read_text())
        self.write({"b_48ksps.f32": CF32})
        self.assertIn("for 301 samples, not 4800", self.cli("differentiate b_48ksps.f32").stderr)
        self.write({"b_48ksps.f32.sigmf-meta": b"{"})
        self.assert_one_line_error("not valid JSON", COMMAND, "differentiate", "b_48ksps.f32")
        self.assertIn("is ignored", self.cli("differentiate b_48ksps.f32 --format f32").stderr)

    def test_any_name_that_would_mislead_gets_metadata_and_no_other(self):
        for name, is_misleading in {
            "a_4sps.f32": True,
            "a_48ksps_9ksps.f32": True,
            "a_48000SPS_137100000Hz.f32": True,
            "a_iq.f32": True,
            "a_48ksps.f32": False,
            "a.f32": False,
            "a_9ksps.wav": False,
        }.items():
            self.cli(f"differentiate drop_48ksps.f64 --scale 1e-3 -o {name}")
            self.assertEqual(f"{name}.sigmf-meta" in self.metadata(), is_misleading, name)
            done = self.cli(f"differentiate {name} -o out.f32 --sample-rate 48k")
            self.assertEqual(("1 real channel" in done.stdout, done.stderr), (True, ""))

    def test_no_stale_metadata_is_left_and_no_other_files_is_touched(self):
        self.cli(f"differentiate drop_48ksps.f64 --output-rate 480 {ROUGHLY}")
        others = {"drop_48ksps_derivative.sigmf-meta": meta(), "b_9ksps.f32.sigmf-meta": meta()}
        others["c.sigmf-meta"] = meta({"dataset": "c.f32"})
        self.write(others)
        self.assertEqual(self.cli("differentiate drop_48ksps.f64").stderr, "")
        self.assertIn(
            "c.sigmf-meta describes", self.cli("differentiate drop_48ksps.f64 -o c.f32").stderr
        )
        words = "differentiate drop_48ksps.f64 -o b_9ksps.f32"
        self.assert_one_line_error("is not ours", COMMAND, *words.split())
        self.assertEqual(
            {name: (self.folder / name).read_bytes() for name in self.metadata()}, others
        )

    def test_the_scripts_results_read_back_too(self):
        self.write({"a_8ksps.cf32": CF32})
        flags = "a_8ksps.cf32 --deviation 99 --decimation 5"
        self.python(ROOT / "examples/fm_demodulate.py", *flags.split())
        self.assertIn(" 1600 S/s", self.cli("differentiate a_8ksps_fm.f32").stdout)


class qa_wav(CaptureCase):
    def test_24_bits_at_either_end_of_4_bytes(self):
        # The silence at the start is longer than a chunk, and tells nothing.
        counts = np.pad(noise("i", (301, 2)) >> 8, ((2**19 + 1, 0), (0, 0)))
        extensible = {"tag": 0xFFFE, "bits": 32, "extra": struct.pack("<HHIH14x", 22, 24, 3, 1)}
        for words in (counts, counts & 0xFFFFFF, counts << 8):
            for options in ({"bits": 24, "row": 8}, extensible):
                self.write({"a.wav": wav(chunk(b"data", words.astype("<i4").tobytes()), **options)})
                self.assert_reads("a.wav --iq", x=counts / 2**23)

    def test_24_bits_that_fit_both_ends_or_neither(self):
        for words, warning in [
            (COUNTS.astype("<i4") << 8, "high end.* --scale 256"),
            (noise("i", (301, 2)), "uses 32"),
            (np.zeros((9, 2), "<i4"), ""),
        ]:
            self.write({"a.wav": wav(chunk(b"data", words.tobytes()), bits=24, row=8)})
            self.assert_reads("a.wav --iq", warning, words / 2**31)

    def test_what_follows_a_whole_file_is_no_samples(self):
        whole, listed = wav(DATA), wav(DATA + chunk(b"mine", b"odd") + b"\0")
        for body in [
            *(start + tag for start in (whole, listed) for tag in TAGS),
            *(padded(start, 512) for start in (whole, listed, whole + ID3V1)),
            padded(whole, 2**20),
            wav(DATA + chunk(b"cart", bytes(range(99)) + b"x"))[:-31],
            wav(DATA + chunk(b"mine", b"odd") + chunk(b"more", b"even")),
            padded(whole, 128, b"\x1a"),
            whole + b"\0",
            listed + CS16[:99],
            *(wav(DATA + chunk(name, b"2021")) for name in (b"(c) ", b"\xa9nam", b"a.b!")),
            wav(DATA + chunk(b"(c) ", b"odd")),
        ]:
            self.write({"a.wav": body})
            self.assert_reads("a.wav --iq")
        for rest in (bytes(37), b"\r\n", b"Recorded at the north mast.\r\n"):
            self.write({"a.wav": whole + rest})
            self.assert_reads("a.wav --iq", f"{len(rest)} bytes more.* left out")

    def test_a_stale_length_is_repaired_up_to_any_tag(self):
        for tag in TAGS:
            for length in (0, 4004):
                self.write({"a.wav": wav(chunk(b"data", CS16[:length])) + CS16[length:] + tag})
                self.assert_reads("a.wav --iq", f"{9600 - length} bytes more.* taken as samples")
        for length, silence in ((0, 37), (2400, 2**18 + 1)):
            self.write({"a.wav": wav(chunk(b"data", CS16[: 4 * length])) + bytes(4 * silence)})
            x = np.pad(UNITS[:length], ((0, silence), (0, 0)))
            self.assert_reads("a.wav --iq", "taken as samples", x)

    def test_stale_8_bit_samples_that_are_all_letters_are_no_text(self):
        counts = (100 + COUNTS // 4096).astype("u1")
        self.write(
            {"a.wav": wav(chunk(b"data", counts[:901].tobytes()), bits=8) + counts[901:].tobytes()}
        )
        self.assert_reads("a.wav --iq", "taken as samples", counts / 128)

    def test_an_odd_chunks_pad_byte_is_no_sample_and_hides_no_chunk(self):
        counts = (COUNTS // 256 + 128).astype("u1").tobytes()
        odd = chunk(b"note", b"odd") + b"\0"
        pieces = chunk(b"data", counts[:1001]) + b"\0" + odd + chunk(b"data", counts[1001:]) + b"\0"
        for body, warning in (
            (pieces, ""),
            (odd + chunk(b"data", counts, 2400), "2400 bytes more"),
        ):
            self.write({"a.wav": wav(body, bits=8)})
            self.assert_reads("a.wav --iq", warning)

    def test_a_rate_of_zero_is_one_to_be_given(self):
        self.write({"a.wav": wav(DATA, rate=0)})
        self.assert_one_line_error("give --dt or --sample-rate", COMMAND, "differentiate", "a.wav")
        self.assert_reads("a.wav --iq --sample-rate 8001", rate=8001)
        self.write({"a.wav": wav(DATA, bits=8, tag=7, rate=0)})
        self.assert_one_line_error("rate of 0", COMMAND, "differentiate", "a.wav", "--dt", 1)


class qa_text(CaptureCase):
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


class qa_sigmf(CaptureCase):
    def save(self, overall=(), captures=({},), annotations=()):
        self.write({"a.sigmf-meta": meta(overall, captures, annotations), "a.sigmf-data": CF32})

    def result(self, flags=""):
        """Its metadata, and the warnings on reading it back."""
        design = ROUGHLY if "--output-rate" in flags else ""
        self.cli(f"differentiate a.sigmf-meta {flags} {design}")
        document = json.loads((self.folder / "a_derivative.sigmf-meta").read_text())
        return document, self.cli("differentiate a_derivative.sigmf-meta").stderr

    def test_time_that_is_lost_beyond_the_stamps_digits_and_jitter(self):
        # Sample 1208 comes 0.151 s after the first.
        for first, second, warning in [
            (at("00.000000"), at("00.151000"), ""),
            (at("00.000000"), at("00.161000"), ""),
            (at("00.000000"), at("00.161100"), "lost 0.0101 s before sample 1208"),
            (at("00.000000"), at("00.140900"), "goes back 0.0101 s before sample 1208"),
            (at("00.000000000000"), at("01.5"), "lost 1.35 s"),
            (at("00"), at("01"), ""),
            (at("00"), at("01.161"), ""),
            (at("00"), at("01.162"), "lost 1.01 s"),
            (at("00.0"), at("00.26"), ""),
            (at("00.0"), at("00.27"), "lost 0.119 s"),
            (at("00"), at("02"), "lost 1.85 s"),
            (at("59.900"), {"datetime": "2022-01-01T01:00:00.051+01:00"}, ""),
            (at("00.000"), {"datetime": "2021-13-45T00:00:00Z"}, ""),
            (at("00.000"), at("00.651", global_index=5208), "lost 4000 samples before"),
        ]:
            self.save(captures=[first, {"sample_start": 601}, {"sample_start": 1208, **second}])
            self.assert_reads("a.sigmf-meta", warning)

    def test_the_stamps_are_held_to_the_files_rate_or_else_to_the_given_one(self):
        captures = [at("00.000"), {"sample_start": 1208, **at("00.151")}]
        for own, given, warning in (
            (None, 8000, ""),
            (None, 4000, "goes back"),
            (8000, 4000, "was given"),
        ):
            self.save({"sample_rate": own}, captures)
            self.assert_reads(f"a.sigmf-meta --sample-rate {given}", warning, rate=given)

    def test_a_capture_with_no_index_lost_nothing_more(self):
        lost = {"sample_start": 601, "global_index": 632}
        self.save(
            captures=[{}, lost, {"sample_start": 907}, {"sample_start": 1201, "global_index": 1232}]
        )
        self.assert_reads("a.sigmf-meta", "lost 31 samples before sample 601")

    def test_a_slow_clocks_drift_is_no_lost_time(self):
        for seconds, warning in (("40.10", ""), ("40.14", "lost 0.14 s")):
            later = {"sample_start": 1000, "datetime": f"2022-01-01T00:15:{seconds}Z"}
            self.save({"sample_rate": 1}, [at("00.00"), later])
            self.assert_reads("a.sigmf-meta", warning, rate=1)

    def test_another_rate_or_an_unknown_extension(self):
        def extension(name, optional):
            return {"extensions": [{"name": name, "version": "1.0.0", "optional": optional}]}

        same, slower = {"sdrangel:sample_rate": 8000}, {"sample_start": 1203, "sample_rate": 4001}
        for overall, captures, warning in [
            ({}, [same, slower, slower | {"sample_start": 2000}], "4001 S/s from sample 1203"),
            ({}, [{"sdrangel:sample_rate": 7999}], "7999 S/s from sample 0"),
            ({}, [same, same | {"sample_start": 7}], ""),
            (extension("packing", False), [same], "requires the unknown extension 'packing'"),
            (extension("packing", True), [{}], ""),
            (extension("antenna", False), [{}], ""),
        ]:
            self.save(overall, captures)
            self.assert_reads("a.sigmf-meta", warning)
            self.assertEqual(bool(self.result("--output-rate 800")[1]), "S/s" in warning)

    def test_an_offset_loses_no_samples_and_misplaces_no_annotation(self):
        for offset, first, index, mark, warning in [
            (50_021, 50_021, 51_222, 50_622, ""),
            (50_021, 0, 51_222, 50_622, ""),
            (50_021, 0, 1201, 601, ""),
            (50_021, 50_021, 1201, 601, ""),
            (101, 101, 1302, 702, ""),
            (101, 0, 1302, 601, "annotations are counted from 0"),
        ]:
            captures = [
                {"sample_start": first},
                {"sample_start": first + 1201, "global_index": index},
            ]
            self.save({"offset": offset}, captures, [{"sample_start": mark, "sample_count": 29}])
            self.assert_reads("a.sigmf-meta", warning)
            for flags, place in (("", [601, 29]), ("--output-rate 800", [61, 2])):
                document, warnings = self.result(flags)
                self.assertEqual((list(document["annotations"][0].values()), warnings), (place, ""))

    def test_a_moved_capture_gets_its_new_time_and_index(self):
        first = at("59.874500", global_index=3)
        second = {"sample_start": 1001, "global_index": 1004, **at("59.999625")}
        self.save(captures=[first, second, {"sample_start": 2399, "frequency": 1}])
        document, warnings = self.result("--output-rate 800")
        moved = {
            "sample_start": 101,
            "global_index": 102,
            "datetime": "2022-01-01T00:00:00.000750Z",
        }
        expected = json.loads(meta({}, [first | {"global_index": 1}, moved]))
        self.assertEqual((document["captures"], warnings), (expected["captures"], ""))

    def test_a_result_has_the_gaps_of_its_source_and_no_other(self):
        rng = np.random.default_rng(0)
        for decimals, flags in [
            (0, "--output-rate 160"),
            (3, "--output-rate 1600"),
            (6, "--sample-rate 801"),
            (9, "--output-rate 320"),
        ]:
            starts = [0, *np.sort(rng.choice(range(1, 2400), 9, replace=False)).tolist()]
            stamps = [f"{10.9 + n / 8000:.9f}"[: 3 + decimals].rstrip(".") for n in starts]
            captures = [
                at(t, sample_start=n, global_index=n + 7)
                for n, t in zip(starts, stamps, strict=True)
            ]
            self.save(captures=captures)
            self.assert_reads("a.sigmf-meta")
            self.assertEqual(self.result(flags)[1], "", flags)
        for second, warning in (
            (at("03.000"), "lost 2.87 s"),
            ({"global_index": 1302}, "lost 31 samples"),
        ):
            self.save(captures=[at("00.000"), {"sample_start": 1001, **second}])
            self.assertIn(f"{warning} before sample 101", self.result("--output-rate 800")[1])

    def test_absurd_values_in_a_capture_are_passed_over(self):
        odd = {
            "datetime": "9999-12-31T23:59:59.999Z",
            "x:sample_rate": 10**400,
            "global_index": None,
        }
        self.save(captures=[{"global_index": 1105}, {"sample_start": 5, **odd}])
        self.assert_reads("a.sigmf-meta")
        self.assertEqual(self.result("--output-rate 800")[1], "")

    def test_only_the_first_ten_breaks_are_named(self):
        self.save(captures=[{"sample_start": 7 * n, "global_index": 8 * n} for n in range(12)])
        lines = self.cli("differentiate a.sigmf-meta").stderr.splitlines()
        self.assertRegex(" ".join(lines[9:]), "^[^,]* before sample 70,.* has 1 more such places$")


class qa_period(CaptureCase):
    def test_a_counter_that_wraps_at_full_scale_and_an_angle(self):
        steps = 9001 + noise("s", 3001) // 8
        np.cumsum(steps).astype("<i2").tofile(self.folder / "a.s16")
        (np.cumsum(steps) / 2**15 % 2 * 180).tofile(self.folder / "a.f64")
        expected = 7 * oracles.centred(oracles.TAPS["proposed"], np.cumsum(steps) / 2**15)
        for words, unit in (("a.s16 --period 2", 1), ("a.f64 --period 360", 180)):
            self.cli(f"differentiate {words} --sample-rate 7")
            self.assert_close(np.fromfile(self.folder / "a_derivative.f32", "f4"), unit * expected)
        for flags, cause in (("0", "--period must be"), ("2 --format cs16", "use demodulate")):
            done = self.python(
                COMMAND, *f"differentiate a.s16 --dt 1 --period {flags}".split(), fails=True
            )
            self.assertIn(cause, done.stderr)

    def test_a_period_in_counts_gets_the_one_to_give(self):
        counts = np.cumsum(901 + noise("s", 301) // 64)
        wrapped = (counts % 4001).astype("<i2")
        self.write({"a.s16": wrapped.tobytes(), "a.f64": wrapped.astype(float).tobytes()})
        wide = np.repeat(wrapped.astype("<i4") << 8 | 1, 2)
        self.write({"low.wav": wav(chunk(b"data", wide.tobytes()), bits=24, row=8)})
        self.command("sox", "-r", 8000, "a.s16", "a.flac")
        self.command("sox", "a.flac", "-e", "float", "floats.wav")
        expected = oracles.centred(oracles.TAPS["proposed"], counts) * 8000
        for name, period in (("a.s16", 4001), ("a.flac", 4001), ("low.wav", 4001 * 256)):
            words = f"differentiate {name} --sample-rate 8k -o b.f32 --scale 32768 --period"
            advised = self.cli(f"{words} {period}").stderr.split("give --period")[1].split()[0]
            self.assertEqual(self.cli(f"{words} {advised}").stderr, "")
            y = np.fromfile(self.folder / "b.f32", "f4").reshape(301, -1)
            self.assert_close(y[:, 0], expected)
        for name, period in product(("a.s16", "a.f64", "floats.wav"), (2, 2.001)):
            done = self.cli(f"differentiate {name} --sample-rate 8k -o b.f32 --period {period}")
            self.assertEqual(bool(done.stderr), (name, period) == ("a.s16", 2.001))


if __name__ == "__main__":
    gr_unittest.main()
