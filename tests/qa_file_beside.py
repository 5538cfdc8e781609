# SPDX-License-Identifier: GPL-3.0-or-later
"""beside.py: the metadata beside our raw results, and what a later command makes of it."""

import re

import numpy as np
from captures import (
    CF32,
    ROUGHLY,
    CaptureCase,
    meta,
)
from gnuradio import gr_unittest
from support import (
    COMMAND,
    ROOT,
)


class qa_file_beside(CaptureCase):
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


if __name__ == "__main__":
    gr_unittest.main()
