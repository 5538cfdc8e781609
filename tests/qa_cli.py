# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff compare and design."""

import json
from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest, lyonsdiff
from support import BUILD, ProcessCase, Run, noise

COMMAND = BUILD / "bin/gr_lyonsdiff"


class qa_cli(ProcessCase):
    def cli(self, words):
        return self.python(COMMAND, *words.split()).stdout

    def test_help_and_version(self):
        self.assertEqual(self.cli("--version"), f"gr-lyonsdiff {lyonsdiff.__version__}\n")
        for command in ("", "compare", "design", "info", "register"):
            self.assertIn(f"usage: gr_lyonsdiff {command}", self.cli(f"{command} --help"))

    def test_compare_saves_its_plot_where_there_is_no_display(self):
        printed = self.cli("compare")
        self.assertRegex(printed, r"proposed +1.1875 +2 +5 +1.175 +0.307 fs +9.02% +4.32%")
        self.assertRegex(printed, r"five-point +1 +2 +- ")
        self.assertEqual((self.folder / "lyonsdiff_compare.png").read_bytes()[1:4], b"PNG")

    def test_compare_options(self):
        printed = self.cli("compare --bandwidth 0.125 --tolerance 36.338% -o plot.svg")
        self.assertRegex(printed, r"central .* 0.250 fs +9.97%")
        self.assertIn("<svg", (self.folder / "plot.svg").read_text())

    def test_design_in_hertz_as_json_and_as_text(self):
        report = json.loads(self.cli("design 12000 0.1% --sample-rate 48000 --json"))
        self.assertEqual((len(report["taps"]), report["delay"]), (9, 4))
        reached = oracles.worst_error(report["taps"], report["gain"], 0.25)
        self.assertAlmostEqual(report["error"], reached, 8)
        text = self.cli("design 0.25 0.001")
        self.assertIn(str(report["taps"]), text)
        self.assertIn(str(report["gain"]), text)

    def test_the_printed_datapath_is_the_blocks_and_fits_its_word(self):
        for request in ("0.25 4%", "0.25 0.1%", "0.01 1%"):
            report = json.loads(self.cli(f"design {request} --shift-only --json"))
            length = len(report["taps"])
            extremes = np.ravel(list(product((-32768, 32767), repeat=length)))
            counts = np.concatenate([extremes, noise("s", 200)])
            # With n = 0, x[n-k] is this table's entry -k.
            line = oracles.delay_line(counts, length)
            names = {"n": 0, "x": {-k: past for k, past in enumerate(line)}}
            exec("\n".join(report["datapath"]), names)
            y = Run(lyonsdiff.differentiator_si(report["taps"]), counts).y
            np.testing.assert_array_equal(names["y"], y)
            self.assertEqual(16 + report["bit_growth"], 1 + int(abs(y).max()).bit_length())
            self.assertIn(report["datapath"][-1], self.cli(f"design {request} --shift-only"))

    def test_failures_get_one_line(self):
        for words, cause in {
            "design 12000 0.01": "give --sample-rate",
            "design 30000 0.01 --sample-rate 48000": "below 24000",
            "design 100 0.01 --sample-rate 0": "--sample-rate must",
            "design 0.25 5": "max_error must",
            "design 0.499 0.001": "best error found",
            "compare --bandwidth 3": "bandwidth must",
        }.items():
            self.assert_one_line_error(cause, COMMAND, *words.split())


if __name__ == "__main__":
    gr_unittest.main()
