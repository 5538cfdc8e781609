# SPDX-License-Identifier: GPL-3.0-or-later
"""sigmf_captures.py and sigmf_time.py: gaps and changes, and segments moved to a result's rate."""

import json
from itertools import product

import numpy as np
from captures import CF32, CS16, ROUGHLY, CaptureCase, meta
from gnuradio import gr_unittest
from support import COMMAND, ROOT


def at(seconds, **more):
    return {"datetime": f"2021-12-31T23:59:{seconds}Z", **more}


WRONG = ", so the result there is wrong"


class qa_file_sigmf_captures(CaptureCase):
    def result(self, flags=""):
        """Its metadata, and the warnings on reading it back."""
        design = ROUGHLY if "--output-rate" in flags else ""
        self.cli(f"differentiate a.sigmf-meta {flags} {design}")
        document = self.written()
        return document, self.cli("differentiate a_derivative.sigmf-meta").stderr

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
            self.describe(captures=[first, {"sample_start": 601}, {"sample_start": 1208, **second}])
            self.assert_reads("a.sigmf-meta", warning)

    def test_the_stamps_are_held_to_the_files_rate_or_else_to_the_given_one(self):
        captures = [at("00.000"), {"sample_start": 1208, **at("00.151")}]
        for own, given, warning in (
            (None, 8000, ""),
            (None, 4000, "goes back"),
            (8000, 4000, "was given"),
        ):
            self.describe({"sample_rate": own}, captures)
            self.assert_reads(f"a.sigmf-meta --sample-rate {given}", warning, rate=given)

    def test_a_capture_with_no_index_lost_nothing_more(self):
        lost = {"sample_start": 601, "global_index": 632}
        self.describe(
            captures=[{}, lost, {"sample_start": 907}, {"sample_start": 1201, "global_index": 1232}]
        )
        self.assert_reads("a.sigmf-meta", "lost 31 samples before sample 601")

    def test_a_slow_clocks_drift_is_no_lost_time(self):
        for seconds, warning in (("40.10", ""), ("40.14", "lost 0.14 s")):
            later = {"sample_start": 1000, "datetime": f"2022-01-01T00:15:{seconds}Z"}
            self.describe({"sample_rate": 1}, [at("00.00"), later])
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
            self.describe(overall, captures)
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
            self.describe(
                {"offset": offset}, captures, [{"sample_start": mark, "sample_count": 29}]
            )
            self.assert_reads("a.sigmf-meta", warning)
            for flags, place in (("", [601, 29]), ("--output-rate 800", [61, 2])):
                document, warnings = self.result(flags)
                self.assertEqual((list(document["annotations"][0].values()), warnings), (place, ""))

    def test_a_moved_capture_gets_its_new_time_and_index(self):
        first = at("59.874500", global_index=3)
        second = {"sample_start": 1001, "global_index": 1004, **at("59.999625")}
        self.describe(captures=[first, second, {"sample_start": 2399, "frequency": 1}])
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
            self.describe(captures=captures)
            self.assert_reads("a.sigmf-meta")
            self.assertEqual(self.result(flags)[1], "", flags)
        for second, warning in (
            (at("03.000"), "lost 2.87 s"),
            ({"global_index": 1302}, "lost 31 samples"),
        ):
            self.describe(captures=[at("00.000"), {"sample_start": 1001, **second}])
            self.assertIn(f"{warning} before sample 101", self.result("--output-rate 800")[1])

    def test_absurd_values_in_a_capture_are_passed_over(self):
        odd = {
            "datetime": "9999-12-31T23:59:59.999Z",
            "x:sample_rate": 10**400,
            "global_index": None,
        }
        self.describe(captures=[{"global_index": 1105}, {"sample_start": 5, **odd}])
        self.assert_reads("a.sigmf-meta")
        self.assertEqual(self.result("--output-rate 800")[1], "")

    def test_only_the_first_ten_breaks_are_named(self):
        self.describe(captures=[{"sample_start": 7 * n, "global_index": 8 * n} for n in range(12)])
        lines = self.cli("differentiate a.sigmf-meta").stderr.splitlines()
        self.assertRegex(" ".join(lines[9:]), "^[^,]* before sample 70,.* has 1 more such places$")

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

    def test_a_captures_own_rate_is_believed_unless_it_is_absurd(self):
        for rate, is_believed in ((1e-300, False), (0.01, True), (61.44e9, True), (1e300, False)):
            self.write({"a.sigmf-meta": meta({"datatype": "ci16_le"}, [{"x:sample_rate": rate}])})
            self.write({"a.sigmf-data": CS16})
            self.assert_reads("a.sigmf-meta", "read at one rate" * is_believed)

    def test_a_break_of_one_sample_either_way(self):
        for index, what in ((602, "lost 1 sample"), (600, "goes back 1 sample")):
            self.describe(captures=[{}, {"sample_start": 601, "global_index": index}])
            self.assertEqual(
                self.said("differentiate a.sigmf-meta"),
                [f"a.sigmf-meta {what} before sample 601{WRONG}"],
            )

    def test_an_index_includes_the_offset_only_if_it_is_that_far_ahead(self):
        for index, lost in ((701, 100), (702, 0), (704, 2)):
            captures = [{"sample_start": 101}, {"sample_start": 702, "global_index": index}]
            self.describe({"offset": 101}, captures)
            expected = f"a.sigmf-meta lost {lost} samples before sample 601{WRONG}"
            self.assertEqual(self.said("differentiate a.sigmf-meta"), [expected] * (lost > 0))

    def test_a_centre_moves_only_a_frequency_that_is_a_number(self):
        for given, moved in ((None, None), ("high", "high"), (7, 108), (0.5, 101.5)):
            self.describe(captures=[{"frequency": given}])
            self.cli("demodulate a.sigmf-meta --centre 101")
            self.assertEqual(self.written("a_fm")["captures"][0].get("core:frequency"), moved)


if __name__ == "__main__":
    gr_unittest.main()
