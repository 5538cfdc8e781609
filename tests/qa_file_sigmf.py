# SPDX-License-Identifier: GPL-3.0-or-later
"""sigmf.py: SigMF recordings and archives, and the metadata that a result inherits."""

import json
import os

import numpy as np
from captures import CF32, CS16, FINE_COUNTS, FINE_UNITS, UNITS, CaptureCase, archive, meta
from gnuradio import gr_unittest
from support import COMMAND


class qa_file_sigmf(CaptureCase):
    def test_a_sparse_archive_is_unpacked(self):
        x = np.concatenate([UNITS, np.zeros((6007, 2)), UNITS])
        self.write({"a.sigmf-meta": meta()})
        with open(self.folder / "a.sigmf-data", "wb") as file:
            file.write(CF32)
            file.seek(8 * 6007, 1)  # A hole.
            file.write(CF32)
        for tar_format in ("posix", "gnu"):
            pack = ["tar", f"--format={tar_format}", "--sparse", "--hole-detection=raw", "-cf"]
            self.command(*pack, "b.sigmf", "a.sigmf-meta", "a.sigmf-data")
            self.assertRegex(self.refusal("differentiate b.sigmf"), "sparse.* Unpack it with tar")
            self.command("tar", "-xf", "b.sigmf")
            self.assert_reads("a.sigmf-meta", x=x)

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

    def test_annotations_include_the_offset_unless_one_would_lie_outside(self):
        for first, starts, places in [
            (0, (101, 2501), [0, 2399]),
            (101, (0, 2400), [0, 2399]),
            (101, (100, 301), [100, 301]),
            (0, (301, 2401), [200, 2300]),
            (101, (101, 2400), [0, 2299]),
        ]:
            self.describe(
                {"offset": 101}, [{"sample_start": first}], [{"sample_start": s} for s in starts]
            )
            self.assertEqual(self.said("differentiate a.sigmf-meta"), [])
            self.assertEqual(
                [a["core:sample_start"] for a in self.written()["annotations"]], places
            )

    def test_sigmf_by_either_file_in_any_type_and_byte_order(self):
        for datatype, data, file in [
            ("ci16_be", FINE_COUNTS.astype(">i2"), "meta"),
            ("cf32_be", FINE_UNITS.astype(">f4"), "data"),
            ("cf64_le", FINE_UNITS, "data"),
            ("cu16_le", (FINE_COUNTS + 32768.0).astype("<u2"), "meta"),
            ("ri32_be", (FINE_COUNTS * 65536.0).astype(">i4"), "meta"),
        ]:
            self.save_pair("a.b", data, datatype=datatype, sample_rate=250, num_channels=3)
            is_complex = datatype[0] == "c"
            x = FINE_UNITS.reshape(-1, 6 if is_complex else 3)
            self.assertEqual(
                self.assert_differentiates(f"a.b.sigmf-{file}", x, 250, is_complex).stderr, ""
            )

    def test_sigmf_names_keep_their_letter_case(self):
        FINE_UNITS.tofile(self.folder / "a.f64")
        for data, metadata in (("b.Sigmf-Data", "b.Sigmf-Meta"), ("c.SIGMF-DATA", "c.SIGMF-META")):
            self.cli(f"differentiate a.f64 --dt 1 -o {data}")
            self.assertIn("6000 samples", self.cli(f"differentiate {metadata}").stdout)
            self.assertTrue((self.folder / data).exists())

    def test_a_dataset_that_ends_before_its_annotations_is_cut_short(self):
        for count, warning in ((1, ""), (2, "has 2400 of at least 2401")):
            marks = [{"sample_start": 2399, "sample_count": count}]
            self.write(
                {
                    "a.sigmf-meta": meta({"datatype": "ci16_le"}, annotations=marks),
                    "a.sigmf-data": CS16,
                }
            )
            self.assert_reads("a.sigmf-meta", warning)
        marks = [{"core:sample_start": 2900, "core:sample_count": 200}]
        self.save_pair("cut", FINE_COUNTS, marks, datatype="ci16_le", sample_rate=1)
        self.assertIn("3000 of at least 3100", self.cli("differentiate cut.sigmf-data").stderr)

    def test_32_bit_integers_keep_what_float32_would_round_away(self):
        counter = (2**30 + 3 * np.arange(3000)).astype("<i4")
        self.save_pair("counter", counter, datatype="ri32_le", sample_rate=1)
        self.assert_differentiates("counter.sigmf-data", counter / 2**31, 1)


if __name__ == "__main__":
    gr_unittest.main()
