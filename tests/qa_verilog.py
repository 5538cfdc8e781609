# SPDX-License-Identifier: GPL-3.0-or-later
"""The Verilog module, simulated in Icarus Verilog against the integer block, and linted."""

import re
from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest, lyonsdiff
from gnuradio.lyonsdiff._cli.verilog import module
from gnuradio.lyonsdiff._filter import resolve
from support import COMMAND, ROOT, ProcessCase, Run

# Each line of the stimulus is rst, in_valid and in_data. Prints the outputs after each clock.
BENCH = """
module bench;
    reg clk = 0, rst, in_valid;
    reg signed [{input_top}:0] in_data;
    wire out_valid;
    wire signed [{output_top}:0] out_data;
    integer file;
    {name} tested (.clk(clk), .rst(rst), .in_valid(in_valid), .in_data(in_data),
                   .out_valid(out_valid), .out_data(out_data));
    initial begin
        file = $fopen("stimulus", "r");
        while ($fscanf(file, "%d %d %d", rst, in_valid, in_data) == 3) begin
            #1 clk = 1;
            #1 clk = 0;
            $display("%0d %0d", out_valid, out_data);
        end
    end
endmodule
"""


def hard_counts(taps, bits, seed):
    """Both ends of the output's range, full-scale patterns, then noise."""
    rng, low, high = np.random.default_rng(seed), -(2 ** (bits - 1)), 2 ** (bits - 1) - 1
    worst = np.where(np.array(taps[::-1]) > 0, high, low)
    count = min(200, 1000 // len(taps))  # Icarus is slow on a long sum.
    extremes, anything = rng.choice([low, high], count), rng.integers(low, high, count)
    return np.concatenate([worst, -1 - worst, extremes, anything])


class qa_verilog(ProcessCase):
    def assert_all_lint(self, count):
        """In one run, since Verilator is slow to start."""
        files = sorted(self.folder.glob("*.v"))
        self.assertEqual(len(files), count)
        done = self.command("verilator", "--lint-only", "-Wall", "-Wno-MULTITOP", *files)
        self.assertEqual(done.stderr, "")

    def assert_simulates(self, text, chosen, bits, rounding, name="lyonsdiff"):
        (self.folder / f"{name}.v").write_text(text)
        code = re.sub("//.*", "", text)
        self.assertNotIn("lint_", text)
        rounds = "rounded" in code
        self.assertEqual(len(re.findall(r"\s[+-]\s", code)), chosen.adders + rounds)

        rng, clocks, expected = np.random.default_rng(0), [], []
        # Each run starts with a reset, during which the input claims to be valid.
        for run in range(2):
            counts = hard_counts(chosen.taps, bits, run)
            clocks.append((1, 1, 1))
            for count in counts:
                clocks += [(0, 0, -1)] * (rng.integers(3) * run) + [(0, 1, count)]
            exact = oracles.datapath(chosen.taps, counts, rounding)
            y = Run(lyonsdiff.differentiator_ii(chosen, rounding=rounding), counts).y
            np.testing.assert_array_equal(y, oracles.saturate(exact, np.int32))
            expected += list(exact)

        output_top = int(re.search(r"\[(\d+):0\] out_data", text)[1])
        bench = BENCH.format(name=name, input_top=bits - 1, output_top=output_top)
        (self.folder / "bench").write_text(text + bench)
        np.savetxt(self.folder / "stimulus", clocks, "%d")
        self.assertEqual(self.command("iverilog", "-g2001", "-Wall", "bench").stderr, "")
        lines = self.command("vvp", "a.out").stdout.splitlines()
        valid, data = np.array([line.split() for line in lines], int).T
        self.assertEqual(list(valid), [in_valid and not rst for rst, in_valid, _ in clocks])
        self.assertEqual(list(data[valid == 1]), expected)
        self.assertEqual(max(max(expected), -1 - min(expected)).bit_length(), output_top)

    def test_equals_the_integer_block_in_a_word_that_just_fits(self):
        filters = [*map(resolve, oracles.TAPS), lyonsdiff.Filter([0, -1, 8, 0, -8, 1, 0])]
        filters += [lyonsdiff.design(*request, True) for request in ((0.25, 0.001), (0.35, 0.02))]
        filters += [
            lyonsdiff.design_low_noise(0.083, shift_only=True),
            lyonsdiff.Filter([1 / 16, 0, -1 / 16]),
        ]
        cases = product(filters, ("truncate", "nearest"), (8, 13, 16, 32))
        for n, (chosen, rounding, bits) in enumerate(cases):
            with self.subTest(taps=chosen.taps[:3], rounding=rounding, bits=bits):
                text = module(chosen, f"slope{n}", bits, rounding)
                self.assert_simulates(text, chosen, bits, rounding, f"slope{n}")
        self.assert_all_lint(64)

    def test_the_narrowest_and_the_widest_words_pass_the_lint(self):
        filters = [lyonsdiff.PROPOSED, *(lyonsdiff.Filter([w, 0, -w]) for w in (1 / 64, 1, 96))]
        cases = product(filters, ("truncate", "nearest"), (2, 64))
        for n, (chosen, rounding, bits) in enumerate(cases):
            (self.folder / f"slope{n}.v").write_text(module(chosen, f"slope{n}", bits, rounding))
        self.assert_all_lint(16)

    def test_the_docs_examples_pass_the_lint(self):
        pages = "".join(page.read_text() for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")])
        examples = re.findall(r"^gr_lyonsdiff (verilog .*)", pages, re.M)
        self.assertGreaterEqual(len(examples), 3)
        for words in examples:
            written = self.folder / self.cli(words).stdout.split()[-1]
            self.assert_all_lint(1)
            written.unlink()

    def test_the_flags_and_the_header(self):
        self.assert_simulates(self.cli("verilog").stdout, lyonsdiff.PROPOSED, 16, "truncate")
        flags = "--rounding nearest --input-bits 10 --name slope_2 -o slope.v"
        self.cli(f"verilog --bandwidth 12000 --sample-rate 48000 --max-error 4% {flags}")
        text, chosen = (self.folder / "slope.v").read_text(), lyonsdiff.design(0.25, 0.04, True)
        self.assert_simulates(text, chosen, 10, "nearest", "slope_2")
        (self.folder / "slope.v").unlink()  # The lint wants a file to have its module's name.
        self.assert_all_lint(2)
        for line in (
            "Taps: +-3/16, 1, 0, -1, 3/16",
            f"Gain: +{chosen.gain}",
            "Delay: +2",
            "Latency: +1",
        ):
            self.assertRegex(text, f"// {line}")

    def test_a_truncating_low_noise_filter_gets_a_note_on_its_bias(self):
        for rounding in ("truncate", "nearest"):
            done = self.cli(f"verilog --bandwidth 0.05 --low-noise --rounding {rounding}")
            self.assertEqual("bias" in done.stderr, rounding == "truncate")

    def test_refusals(self):
        for name in ("", "2x", "a b", "x; endmodule", "wire", "é", "a\n", "\\a"):
            self.assert_one_line_error("plain identifier", COMMAND, "verilog", "--name", name)
        for words, cause in {
            "--taps 0.1,0,-0.1": "--taps must have a shift-only form",
            "--rounding up": "rounding must be",
            "--input-bits 1": "--input-bits must be",
            "--bandwidth 12000": "give --sample-rate",
            "--bandwidth 0.3 --low-noise --max-delay 1": "give --max-delay ",
            "--max-error 1%": "needs --bandwidth",
        }.items():
            self.assert_one_line_error(cause, COMMAND, "verilog", *words.split())


if __name__ == "__main__":
    gr_unittest.main()
