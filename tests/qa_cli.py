# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff compare and design."""

import json
from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest, lyonsdiff
from gnuradio.lyonsdiff._cli import plots, quantities
from gnuradio.lyonsdiff._cli.entry import COMMANDS
from matplotlib.figure import Figure
from support import COMMAND, ProcessCase, Run, noise


class qa_cli(ProcessCase):
    def cli(self, words):
        return super().cli(words).stdout

    def test_help_and_version(self):
        self.assertEqual(self.cli("--version"), f"gr-lyonsdiff {lyonsdiff.__version__}\n")
        for command in ("", *COMMANDS):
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

    def test_input_bits_set_the_word_lengths(self):
        report = json.loads(self.cli("design 0.25 --shift-only 4% --input-bits 10 --json"))
        self.assertEqual((report["input_bits"], report["output_bits"]), (10, 12))

    def test_low_noise_design_takes_every_option(self):
        flags = "--max-delay 90 --stopband 7 --attenuation 40 --shift-only --plot quiet.svg --json"
        report = json.loads(self.cli(f"design 1 3% --sample-rate 100 --low-noise {flags}"))
        options = {"max_delay": 90, "stopband": 0.07, "attenuation": 40, "shift_only": True}
        self.assertEqual(
            lyonsdiff.Filter(report["taps"], report["gain"]),
            lyonsdiff.design_low_noise(0.01, 0.03, **options),
        )
        self.assertIn("<svg", (self.folder / "quiet.svg").read_text())
        self.assertIn("noise gain:  0.00857\n", self.cli("design 0.01 --low-noise"))

    def test_a_design_for_a_block_is_capped_until_it_gets_the_delay(self):
        words = "design 5Hz --sample-rate 48k --low-noise --json"
        self.assertRegex(super().cli(words).stderr, "capped at 1023 .* Give --max-delay 9600$")
        self.assertEqual(
            json.loads(self.cli(f"{words} --max-delay 9600 --plot long.png"))["delay"], 9600
        )

    def test_numbers_as_radio_users_type_them(self):
        for text, hertz in {
            **{"2.4M": 2.4e6, "1.001MHz": 1001000, "250k": 250e3, "48 kHz": 48e3, "-240K": -240e3},
            **{"1G": 1e9, "2Msps": 2e6, "500mHz": 0.5, "1e3": 1e3, "1_000": 1e3, ".5hz": 0.5},
        }.items():
            self.assertEqual(quantities.frequency(text), hertz)
        for text, seconds in {"1ms": 1e-3, "20us": 2e-5, "20µs": 2e-5, "2s": 2, "5n": 5e-9}.items():
            self.assertEqual(quantities.duration(text), seconds)
        for text in ("2.4m", "2.4mhz"):
            self.assertIn("write M", self.python(COMMAND, "design", text, fails=True).stderr)
        for text in ("1ms", "k", "1kk"):
            self.assertRaises(ValueError, quantities.frequency, text)
        self.assertRaises(ValueError, quantities.duration, "1kHz")

    def test_the_plots_show_the_filters_with_their_gain(self):
        def expected(f):
            size = abs(np.polyval(oracles.TAPS["proposed"], np.exp(2j * np.pi * f)))
            return size, size * 16 / 19, 100 * (size * 16 / 19 / (2 * np.pi * f) - 1)

        figure = Figure()
        plots.draw_comparison(figure, {f"copy {n}": lyonsdiff.PROPOSED for n in range(5)})
        (f, normalised), (_, actual), (_, error) = (a.lines[4].get_data() for a in figure.axes)
        self.assert_close([actual, normalised, error], expected(f), 1e-9)

        figure = Figure()
        plots.draw_design(figure, lyonsdiff.PROPOSED, 0.25, 1000)
        (_, taps), (hertz, level), (in_band, error) = (a.lines[0].get_data() for a in figure.axes)
        self.assertEqual((list(taps), in_band[-1]), (oracles.TAPS["proposed"], 250))
        self.assert_close(10 ** (level / 20) * np.pi / 2, expected(hertz / 1000)[1])
        self.assert_close(error, expected(in_band / 1000)[2])

    def test_failures_get_one_line(self):
        for words, cause in {
            "design 12000 0.01": "give --sample-rate",
            "design 30000 0.01 --sample-rate 48000": "below 24000",
            "design 100 0.01 --sample-rate 0": "--sample-rate must",
            "design 0.25 5": "max_error must",
            "design 0.499 0.001": "best error found",
            "design 0.1 --stopband 0.2": "--stopband needs --low-noise",
            "design 0.1 --low-noise --attenuation 0": "--attenuation needs --stopband",
            "design 10 --low-noise --sample-rate 100 --stopband 5": "in Hz, above 10",
            "design 0.3 0.1% --low-noise --max-delay 2": "longer delay",
            "compare --bandwidth 3": "bandwidth must",
        }.items():
            self.assert_one_line_error(cause, COMMAND, *words.split())


if __name__ == "__main__":
    gr_unittest.main()
