# SPDX-License-Identifier: GPL-3.0-or-later
"""Captures as radio programs really save them: odd names, broken headers and SigMF's corners."""

import json
import struct
import tempfile
from pathlib import Path

import numpy as np
from captures import CF32, COUNTS, CS16, UNITS, CaptureCase, archive, chunk, meta, wav
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import differentiate
from gnuradio.lyonsdiff._cli.files.identify import Given, open_recording
from support import COMMAND, ROOT


class qa_wav(CaptureCase):
    def test_every_sample_is_read_and_no_other_chunk(self):
        tags = chunk(b"LIST", b"INFO" + chunk(b"INAM", b"capture\0"))
        pieces = b"".join(
            chunk(b"kiwi", bytes(10)) + chunk(b"data", CS16[n:][:1920])
            for n in range(0, 9600, 1920)
        )
        for body, warning in [
            (chunk(b"data", CS16, 0), "9600 bytes more"),
            (chunk(b"data", CS16, 4000), "5600 bytes more"),
            (chunk(b"data", CS16, 9596), "4 bytes more"),
            (chunk(b"data", CS16, 0) + tags, "9600 bytes more"),
            (chunk(b"data", CS16, 2**32 - 1) + tags, ""),
            (chunk(b"data", CS16, 20_000), "cut short"),
            (chunk(b"data", CS16) + tags, ""),
            (chunk(b"data", CS16) + tags[:-3], ""),
            (chunk(b"data", CS16) + chunk(b"mine", b"odd") + b"\0" + chunk(b"more", b"x"), ""),
            (chunk(b"data", CS16) + b"TAG" + bytes(125), ""),
            (pieces, ""),
            (pieces + chunk(b"kiwi", bytes(10)) + chunk(b"data", b"", 1920), "cut short"),
        ]:
            self.write({"a.wav": wav(body)})
            self.assert_reads("a.wav --iq", warning)

    def test_a_wrong_length_in_every_kind_of_wav(self):
        three_bytes = (COUNTS.astype("<i4") << 16).view("u1").reshape(-1, 4)[:, 1:]
        extensible = struct.pack("<HHIH14x", 22, 32, 3, 3)
        no_lengths = chunk(b"ds64", bytes(28))
        for data, options in [
            ((COUNTS // 256 + 128).astype("u1"), {"bits": 8}),
            (three_bytes, {"bits": 24}),
            (three_bytes[:, ::-1], {"bits": 24, "order": ">", "magic": b"RIFX"}),
            (UNITS, {"bits": 64, "tag": 3}),
            (UNITS.astype("<f4"), {"bits": 32, "tag": 0xFFFE, "extra": extensible}),
            (COUNTS, {"magic": b"RF64", "before": no_lengths}),
        ]:
            length = 2**32 - 1 if "before" in options else 0
            self.write({"a.wav": wav(chunk(b"data", data.tobytes(), length), **options)})
            self.assert_reads("a.wav --iq", f"{data.nbytes} bytes more")

    def test_a_length_that_wrapped_at_4_gib(self):
        # Reading a hole on a disk would fill the page cache with zeros.
        folder = tempfile.TemporaryDirectory(dir="/dev/shm")
        self.addCleanup(folder.cleanup)
        path = Path(folder.name, "long.wav")
        with path.open("wb") as file:
            file.write(wav(chunk(b"data", UNITS.tobytes()), bits=64, tag=3))
            file.seek(2**32 - UNITS.nbytes, 1)  # A hole, which takes no room.
            file.write(UNITS.tobytes() + chunk(b"LIST", b"INFO"))
        recording, count = open_recording(path, Given()), 0
        for rows in recording.read():
            count += len(rows)
        self.assertEqual([count, recording.layout.length], [2**28 + 2400] * 2)
        np.testing.assert_array_equal(rows[-2400:], UNITS)


class qa_raw(CaptureCase):
    def test_other_programs_names(self):
        for names, data in {
            "complex": UNITS.astype("<f4"),
            "cf64 fc64": UNITS,
            "complex16s sc8 C8": (COUNTS // 256).astype("i1"),
            "complex16u uc8": (COUNTS // 256 + 128).astype("u1"),
            "complex32s sc16 C16": COUNTS,
            "complex32u cu16": (COUNTS + 32768.0).astype("<u2"),
            "cs32 sc32 c32": COUNTS.astype("<i4") << 16,
        }.items():
            for name in names.split():
                self.write({f"a.{name}": data.tobytes()})
                self.assert_reads(f"a.{name} --sample-rate 8k")

    def test_a_rate_in_an_rtl_433_name(self):
        for name, rate in {
            "g001_433.92M_250k": 250e3,
            "868MHz_1.024Msps": 1.024e6,
            "RTL-SDR-20240131_120000-433_92MHz-2_4MSps-2MHz": 2.4e6,
        }.items():
            self.write({f"{name}.cs16": CS16})
            self.assert_reads(f"{name}.cs16", rate=rate)
        for name in ("tone_10k.cs16", "2p4Msps.cs16", "2.4e6sps.cs16", "a_2_4Msps.cs16"):
            self.write({name: CS16})
            self.assert_one_line_error("--sample-rate", COMMAND, "differentiate", name)

    def test_a_format_wins_over_a_name_with_a_warning(self):
        self.write({"a.complex16s": CS16, "a.C16": CS16})
        self.assert_reads("a.complex16s --format cs16 --dt 125us", "says cs8, but --format cs16")
        self.assert_reads("a.C16 --format sc16 --dt 0.125ms")

    def test_a_capture_cut_in_mid_sample(self):
        self.write({"a.cs16": CS16 + b"\1\2\3"})
        self.assert_reads("a.cs16 --sample-rate 8kHz", "3 bytes of a sample")

    def test_samples_that_look_like_text_are_samples(self):
        level = [np.frombuffer(text, "<f4")[0] for text in (b"=\nHB", b"1\n1E", b"12 3", b"ab\nc")]
        for x in (*([value] * 3000 for value in level), [50.01] * 500 + [200.04] * 2500):
            self.write({"a.f32": np.float32(x).tobytes()})
            for flags in ("", "--format f32"):
                self.cli(f"differentiate a.f32 --dt 1 {flags}")
                y = np.fromfile(self.folder / "a_derivative.f32", "f4")
                np.testing.assert_array_equal(y, differentiate(np.float32(x)))


class qa_sigmf(CaptureCase):
    def test_datasets_that_do_not_conform_by_either_file(self):
        headers = [{"header_bytes": 12}, {"sample_start": 1000, "header_bytes": 5}]
        self.write(
            {
                "named.sigmf-meta": meta({"dataset": "capture.bin"}),
                "capture.bin": CF32,
                "cut.sigmf-meta": meta({"dataset": "cut.dat", "trailing_bytes": 7}, headers),
                "cut.dat": b"h" * 12 + CF32[:8000] + b"again" + CF32[8000:] + b"the end",
                "packed.sigmf": archive(
                    {"a/._a.sigmf-meta": b"?", "a/a.sigmf-data": CF32, "a/a.sigmf-meta": meta()}
                ),
            }
        )
        for name in ("named.sigmf-meta", "cut.sigmf-meta", "cut.dat", "packed.sigmf"):
            self.assert_reads(name)

    def test_loose_metadata_gets_a_warning(self):
        tuned = {"frequency": 433e6, "global_index": 50}
        for overall, captures, warning in [
            ({"datatype": "cf32"}, [{}], "taken as cf32_le"),
            ({"sample_rate": "8000"}, [{}], "in quotes"),
            (
                {},
                [tuned, {"sample_start": 1200, "global_index": 1730}],
                "480 samples before sample 1200",
            ),
            ({}, [tuned, {"sample_start": 700, "frequency": 434e6}], "retuned .* at sample 700"),
            (
                {"offset": 100},
                [{"sample_start": 100}, {"sample_start": 400, **tuned}],
                "sample 300",
            ),
            ({}, [tuned, {"sample_start": 9, "global_index": 59, "frequency": 433e6}], ""),
        ]:
            self.write({"a.sigmf-meta": meta(overall, captures), "a.sigmf-data": CF32})
            self.assert_reads("a.sigmf-data", warning)

    def test_a_format_is_the_workaround_for_broken_metadata(self):
        self.write({"a.sigmf-meta": b"{", "a.sigmf-data": CS16})
        self.assert_one_line_error("with --format", COMMAND, "differentiate", "a.sigmf-data")
        self.assert_reads("a.sigmf-data --format cs16 --sample-rate 8k", "a.sigmf-meta is ignored")

    def test_the_result_inherits_the_metadata_at_its_own_rate(self):
        overall = {"dataset": "a.dat", "sha512": "0" * 128, "hw": "a radio", "offset": 40}
        time = {"datetime": "2024-01-31T12:00:00Z"}
        captures = [
            {"sample_start": 40, "frequency": 433.92e6, "header_bytes": 8, **time},
            {"sample_start": 1240, "frequency": 868e6, "global_index": 5000},
        ]
        burst = {"sample_start": 640, "sample_count": 300, "label": "burst", "my:level": 3}
        self.write({"a.sigmf-meta": meta(overall, captures, [burst]), "a.dat": bytes(8) + CF32})
        self.cli("demodulate a.sigmf-meta --decimation 2 --output-rate 800 --centre 1k")
        found = json.loads((self.folder / "a_fm.sigmf-meta").read_text())
        del found["global"]["core:recorder"]
        expected = meta(
            {"datatype": "rf32_le", "sample_rate": 800, "num_channels": 1, "hw": "a radio"},
            [
                {"frequency": 433.921e6, "global_index": 4, **time},
                {"sample_start": 120, "frequency": 868.001e6, "global_index": 500},
            ],
            [burst | {"sample_start": 60, "sample_count": 30}],
        )
        self.assertEqual(found, json.loads(expected))

    def test_a_last_annotation_stays_within_the_result_whatever_the_rate_is_said_to_be(self):
        marks = [{"sample_start": 2395, "sample_count": 5}]
        self.write({"a.sigmf-meta": meta(annotations=marks), "a.sigmf-data": CF32})
        for program, expected in [
            ([COMMAND, "differentiate", "--output-rate", 800], [239, 1]),
            ([ROOT / "examples/differentiate_file.py", "--dt", 1], [2395, 5]),
        ]:
            self.python(*program, "a.sigmf-meta")
            found = json.loads((self.folder / "a_derivative.sigmf-meta").read_text())
            self.assertEqual(list(found["annotations"][0].values()), expected)

    def test_refusals_name_the_cause_and_write_nothing(self):
        pair = {"a.sigmf-meta": meta(), "a.sigmf-data": CF32}
        refused = {
            "far.sigmf-meta": (meta({"dataset": "../a.dat"}), "in the same folder"),
            "lost.sigmf-meta": (meta({"dataset": "lost.dat"}), "no such file"),
            "two.sigmf": (archive(pair | {"b.sigmf-meta": meta()}), "2 recordings. Unpack"),
            "bare.sigmf": (archive({"a.sigmf-meta": meta()}), "does not hold its samples"),
            "torn.sigmf": (archive(pair)[:5000], "cut short or not a tar archive"),
        }
        for name, (body, cause) in refused.items():
            self.write({name: body})
            self.assert_one_line_error(cause, COMMAND, "differentiate", name)
        self.assertEqual(list(self.folder.glob("*derivative*")), [])


if __name__ == "__main__":
    gr_unittest.main()
