# SPDX-License-Identifier: GPL-3.0-or-later
"""What a generated flowgraph logs, and that following it ends with nothing logged."""

import re
from itertools import pairwise

import numpy as np
from gnuradio import gr_unittest
from grc_files import FILTER, FLOAT, FM, PHASE, SHIFT, GrcCase, block
from support import noise

FIELDS = {"Decimation": "decimation", "Max Delay": "max_delay", "Delay": "delay"}
FIELDS |= {"Sample Rate": "samp_rate", "Stop Band From": "stopband"}
SETTING = re.compile(rf"(Give|use)(.* variable)?.*? ({'|'.join(FIELDS)}) ([\d.]+)")


class qa_grc_advice(GrcCase):
    def setUp(self):
        super().setUp()
        self.blocks = [block("samp_rate", "variable", value=48000)]

    def user_of(self, name, variable, key=FLOAT, x=(0,), **fields):
        """A block called `name`, and its filter variable."""
        self.blocks.append(block(f"{name}_filter", FILTER, kind="low_noise", **variable))
        suffix = {FLOAT: "ff", SHIFT: "ss"}.get(key, "cf")
        self.chain(
            name, key, suffix, np.array(x), kind="variable", expression=f"{name}_filter", **fields
        )

    def follow(self, line):
        _, of_variable, field, value = SETTING.search(line).groups()
        name = line.split()[0]
        changed = [f"{name}_filter"] if of_variable else [name]
        if "and this block" in line:
            changed.append(name)
        for block_name in changed:
            self.fields(block_name)[FIELDS[field]] = value

    def test_a_capped_variable_gets_a_delay_and_keeps_any_decimation_that_fits(self):
        t = np.arange(30_000) / 48_000
        for step in (1, 2, 1000):
            self.user_of(f"by_{step}", {"bandwidth": 5}, x=3 * t, decimation=step)
        for line in self.compile_and_run().splitlines():
            self.assertRegex(line, "Give the variable (Max Delay 9600|Decimation (2|1000))$")
            self.follow(line)
        self.assertEqual(self.compile_and_run(), "")
        for step in (1, 2, 1000):
            y = np.fromfile(self.folder / f"by_{step}_0", "f4")
            self.assertEqual(len(y), len(t) // step)
            self.assert_close(y[-1], 3, 1e-4)

    def test_a_block_that_was_given_its_output_rate_is_told_to_correct_it(self):
        variable, x = {"bandwidth": 53, "decimation": 10}, 3 * np.arange(3000) / 48_000
        self.user_of("slope", variable, x=x, decimation=10, dt="10 / samp_rate")
        advice = re.search(r"at (\d+), correct this block's rate", self.compile_and_run())
        self.blocks[-2]["parameters"]["dt"] = f"1 / {advice[1]}"
        self.assertEqual(self.compile_and_run(), "")
        self.assert_close(np.fromfile(self.folder / "slope_0", "f4")[-1], 3, 1e-4)

    def lower_the_rate_as_logged(self, name, way, rate):
        """Returns the factor and the new rate, and sets the Delay."""
        (line,) = self.compile_and_run().splitlines()
        advice = re.search(
            rf"\. {way}\. From there on, use ([\d.]+) S/s, (Max )?Delay (\d+)$", line
        )
        self.assertTrue(advice, line)
        factor, new_rate, of_variable, delay = advice.groups()
        self.assertEqual(float(new_rate) * int(factor), rate)
        self.fields(name + "_filter" * bool(of_variable))[
            "max_delay" if of_variable else "delay"
        ] = delay
        self.fields("samp_rate")["value"] = new_rate
        return int(factor)

    def put_before(self, name, *made):
        names = [f"{name}_in", *(found["name"] for found in made), name]
        self.blocks += made
        self.connections.remove([f"{name}_in", "0", name, "0"])
        self.connections += [[first, "0", second, "0"] for first, second in pairwise(names)]

    def assert_ends_at(self, name, expected, tolerance):
        self.assertEqual(self.compile_and_run(), "")
        y = np.fromfile(self.folder / f"{name}_0", "f4")
        self.assert_close(y[-np.size(expected) :], np.ravel(expected), tolerance)

    def centre_and_decimate(self, rate, centre):
        way = r"Centre and decimate by (\d+) first, with a Frequency Xlating FIR Filter"
        factor = self.lower_the_rate_as_logged("fm", way, rate)
        options = {"type": "ccf", "decim": factor, "center_freq": centre, "samp_rate": rate}
        taps = f"firdes.low_pass(1, {factor}, 0.3, 0.2)"
        self.put_before("fm", block("xlating", "freq_xlating_fir_filter_xxx", taps=taps, **options))

    def test_a_demodulator_is_told_to_centre_and_decimate(self):
        self.fields("samp_rate")["value"] = "2.4e6"
        x = np.exp(2j * np.pi * 450_003.7 / 2.4e6 * np.arange(4_900_003))
        fields = {"kind": "low_noise", "bandwidth_hz": 1, "deviation": 1}
        self.chain("fm", PHASE, "cf", x + noise("c", len(x)) / 9, **fields)
        self.centre_and_decimate(2.4e6, 450e3)
        self.assert_ends_at("fm", 3.7, 0.01)

    def test_so_is_the_classic_one_whose_delay_is_short(self):
        x = np.exp(2j * np.pi * 9500.7 / 48_000 * np.arange(21_101))
        self.user_of("fm", {"bandwidth": 5}, FM, x=x, deviation=1)
        self.centre_and_decimate(48_000, 9500)
        self.assert_ends_at("fm", 0.7, 0.01)

    def test_a_signal_that_wraps_is_told_to_keep_1_in_n(self):
        x = 3600 * np.arange(1_000_003) / 48_000 + noise("f", 1_000_003)
        self.chain("slope", FLOAT, "ff", x % 360, kind="low_noise", bandwidth_hz=0.1, period=360)
        way = (
            r"Keep 1 in N first \(N = (\d+)\), if the value moves under half a period in N samples"
        )
        factor = self.lower_the_rate_as_logged("slope", way, 48_000)
        self.put_before("slope", block("keep", "blocks_keep_one_in_n", type="float", n=factor))
        self.assert_ends_at("slope", 3600, 1e-4)

    def test_any_other_signal_is_told_to_use_a_decimating_filter(self):
        t = np.arange(1_000_003) / 48_000
        x = 3 * t + np.sin(2 * np.pi * 4800.05 * t)  # Keep 1 in N would alias this to 0.05 Hz.
        self.chain("slope", FLOAT, "ff", x, kind="low_noise", bandwidth_hz=0.1)
        way = r"Decimate by (\d+) first, with a Low Pass Filter"
        factor = self.lower_the_rate_as_logged("slope", way, 48_000)
        options = {"type": "fir_filter_fff", "decim": factor, "samp_rate": 48_000}
        self.put_before(
            "slope", block("low", "low_pass_filter", cutoff_freq=999, width=999, **options)
        )
        self.assert_ends_at("slope", 3, 1e-3)

    def test_a_long_vector_is_not_told_a_delay_that_it_would_refuse(self):
        self.fields("samp_rate")["value"] = "2343.75"
        self.chain(
            "bins", FLOAT, "ff", np.zeros((1, 1024)), kind="low_noise", bandwidth_hz=0.1, vlen=1024
        )
        way = r"Decimate by (\d+) first, with Integrate and a Multiply Const of 1/\1"
        factor = self.lower_the_rate_as_logged("bins", way, 2343.75)
        vectors = {"type": "float", "vlen": 1024}
        self.put_before(
            "bins",
            block("total", "blocks_integrate_xx", decim=factor, **vectors),
            block("mean", "blocks_multiply_const_xx", const=f"1 / {factor}", **vectors),
        )
        slopes = np.linspace(-3, 2, 1024, dtype="f4")
        np.outer(np.arange(47_003, dtype="f4") / 2343.75, slopes).tofile(self.folder / "bins")
        self.assert_ends_at("bins", slopes, 1e-4)

    def test_following_each_fix_ends_with_nothing_logged(self):
        self.blocks.append(block("hz", "variable", value=211))
        self.chain("capped", FLOAT, "ff", np.zeros(1), kind="low_noise", bandwidth_hz=5)
        fields = {"kind": "low_noise", "bandwidth_hz": "hz", "decimation": 10}
        self.chain("slid", FLOAT, "ff", np.zeros(1), **fields)
        self.chain("slid_phase", PHASE, "cf", np.zeros(1), delay=301, **fields)
        self.user_of("capped_variable", {"bandwidth": 5})
        self.user_of("aliasing", {"bandwidth": 601}, PHASE, decimation=17)
        self.user_of("humming", {"bandwidth": 601, "stopband": 3001}, decimation=17)
        self.user_of("faster", {"bandwidth": 1001}, FM, samp_rate=48_101)
        self.user_of(
            "slid_variable", {"bandwidth": "hz", "decimation": 10}, delay=4801, decimation=10
        )
        self.user_of("same_rate", {"bandwidth": 1001}, dt=2.083e-5)
        self.user_of("covered", {"bandwidth": 1001, "decimation": 7, "shift_only": True}, SHIFT)
        fixes = {
            "aliasing": "1411.76 Hz.* Give the variable Decimation 17",
            "capped": "capped at 1023 .* Give Delay 9600",
            "capped_variable": "Give the variable Max Delay 9600",
            "faster": "made for 48000 S/s.* use a variable with Sample Rate 48101, .*",
            "humming": "Give the variable Stop Band From 1411.7.* or less",
            "slid": "beyond 230 samples.* Give Delay 4370",
            "slid_phase": "beyond 301 samples.* Give Delay 4370",
            "slid_variable": "beyond 230 samples.* Give the variable Max Delay 4370",
        }
        slide = "top.set_hz(199); top.set_hz(11); top.set_hz(11); top.set_samp_rate(48000)"
        logged = sorted(self.compile_and_run(slide).splitlines())
        self.assertEqual([line.split()[0] for line in logged], list(fixes), logged)
        for line, fix in zip(logged, fixes.values(), strict=True):
            self.assertRegex(line, f":warning: .*{fix}$")
            self.follow(line)
        self.assertEqual(self.compile_and_run(slide), "")

    def test_a_new_decimation_is_logged_and_ignored_whole(self):
        self.blocks.append(block("n", "variable", value=100))
        x = np.sin(2 * np.pi * 300 / 48_000 * np.arange(9000))
        narrow = {"kind": "low_noise", "bandwidth_hz": 100, "decimation": "n"}
        self.chain("own", FLOAT, "ff", x, **narrow)
        self.chain("phase", PHASE, "cf", x, **narrow)
        self.user_of("user", {"bandwidth": 100, "decimation": "n"}, x=x, decimation="n")
        self.chain("late", SHIFT, "ss", x, delay="n + 1")
        logged = self.compile_and_run(
            """held = [top.own, top.phase, top.user]
before = [b.taps() for b in held]
top.set_n(10)
assert [b.taps() for b in held] == before and top.user_filter.taps == before[-1]
top.set_n(100)"""
        )
        ignored = ":warning: ignored a new value: {} needs a restart, and until then it stays {}"
        expected = [
            f"{n} {ignored.format('Decimation 10', 100)}"
            for n in ("own", "phase", "user", "user_filter")
        ]
        self.assertCountEqual(
            logged.splitlines(), [*expected, f"late {ignored.format('Delay 11', 101)}"]
        )
        for name in ("own", "user"):
            self.assertLess(abs(np.fromfile(self.folder / f"{name}_0", "f4")[40:]).max(), 0.63)

    def test_a_decimation_that_follows_the_sample_rate_stays_while_dt_and_the_band_follow(self):
        step, x = "samp_rate / 480", np.arange(9000)
        self.chain("own", FLOAT, "ff", x, kind="low_noise", bandwidth_hz=51, decimation=step)
        self.user_of("user", {"bandwidth": 51, "decimation": step}, x=x, decimation=step)
        logged = self.compile_and_run(
            """from gnuradio.lyonsdiff import design_low_noise
top.set_samp_rate(24000)
right = design_low_noise(51 / 24000, decimation=100, max_delay=top.own.delay())
assert top.own.taps() == top.user.taps() == right.taps"""
        ).splitlines()
        self.assertCountEqual(
            [line.split()[0] for line in logged], ["own", "user", "user_filter"], logged
        )
        for line in logged:
            self.assertIn("Decimation 50 needs a restart", line)
        for name in ("own", "user"):
            self.assert_close(np.fromfile(self.folder / f"{name}_0", "f4")[-1], 24000, 1e-4)

    def test_a_variable_follows_its_own_max_delay(self):
        self.blocks.append(block("most", "variable", value=53))
        self.user_of("user", {"bandwidth": 1001, "max_delay": "most"}, delay=71)
        check = "top.set_most(71); assert len(top.user.taps()) == 143"
        self.assertEqual(self.compile_and_run(check), "")


if __name__ == "__main__":
    gr_unittest.main()
