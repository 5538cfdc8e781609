# SPDX-License-Identifier: GPL-3.0-or-later
"""Rates in generated flowgraphs: advice that changes one, and one that changes while running."""

import re
from itertools import product

import numpy as np
from gnuradio import gr_unittest
from grc_files import FILTER, FLOAT, FM, PHASE, GrcCase, block
from support import ENGINES, noise

# Puts an rx_rate tag on the first sample that each block in NAMES gets.
TAGGED = """
import numpy, pmt
from gnuradio import blocks, gr
for name in NAMES:
    top.disconnect(getattr(top, name + "_in"), getattr(top, name))
    tags = [gr.python_to_tag((k, *map(pmt.to_pmt, ("rx_rate", 8000.0, "radio")))) for k in (0, 9)]
    top.connect(blocks.vector_source_f(numpy.fromfile(name, "f4"), tags=tags), getattr(top, name))
"""
# Changes the rate under a running block. Its message arrives before the block's own callbacks run.
WHILE_RUNNING = """
import time
top.start()
for rate in 16001, 24001:
    for name in NAMES:
        getattr(top, name).to_basic_block()._post(pmt.intern("dt"), pmt.from_double(1 / rate))
        while getattr(top, name).dt() != 1 / rate:
            time.sleep(0.001)
    top.set_samp_rate(rate)
top.stop()
top.wait()
exit()
"""


class qa_grc_rates(GrcCase):
    def result(self, name):
        return np.fromfile(self.folder / f"{name}_0", "f4")

    def followed_by(self, first, second, **fields):
        """Puts a Differentiator between a block and its sink."""
        self.blocks.append(block(second, FLOAT, **fields))
        self.connections.remove([first, "0", f"{first}_0", "0"])
        self.connections += [[first, "0", second, "0"], [second, "0", f"{first}_0", "0"]]

    def logged(self, before=""):
        """Each block's warnings."""
        found = {}
        for line in self.compile_and_run(before).splitlines():
            name, text = line.split(" :warning: ")
            found.setdefault(name, []).append(text)
        return found

    def test_advice_that_every_block_takes_gives_the_right_acceleration_in_noise(self):
        self.fields("samp_rate")["value"] = "48000"
        t = np.arange(4 * 48_000) / 48_000
        position, names = np.sin(np.pi * t) + 0.03 * noise("f", len(t)), []
        own, shared = {"kind": "low_noise", "bandwidth_hz": 2}, {"kind": "variable"}
        self.blocks.append(block("filt", FILTER, kind="low_noise", bandwidth=2))
        shared["expression"] = "filt"
        for engine in ENGINES:
            names += [f"own_{engine}", f"shared_{engine}", f"fm_{engine}"]
            self.chain(names[-3], FLOAT, "ff", position, engine=engine, **own)
            self.chain(names[-2], FLOAT, "ff", position, engine=engine, **shared)
            fm = {"deviation": "1 / (2 * math.pi)", "engine": engine}  # Radians a second.
            self.chain(names[-1], PHASE, "cf", np.exp(1j * position), **fm, **own)
            for name, menu in zip(names[-3:], (own, shared, own), strict=True):
                self.followed_by(name, f"after_{name}", engine=engine, **menu)
        logged = self.logged()
        self.assertEqual(len(logged), 2 * len(names))
        for name, (advice,) in logged.items():
            of_variable, delay = re.search(
                r"Give (the variable Max )?Delay (\d+)$", advice
            ).groups()
            if of_variable:
                self.fields("filt")["max_delay"] = delay
            else:
                self.fields(name)["delay"] = delay
        self.assertEqual(self.logged(), {})
        late = t[96_000:] - 2 * 24_000 / 48_000
        for name in names:
            self.assert_close(self.result(name)[96_000:], -(np.pi**2) * np.sin(np.pi * late), 0.025)

    def test_advice_for_more_delay_gives_the_right_slope_at_that_delay(self):
        self.blocks.append(block("hz", "variable", value=997))
        t = np.arange(9000) / 32_000
        self.chain("slope", FLOAT, "ff", np.sin(50 * t), 2, kind="low_noise", bandwidth_hz="hz")
        (advice,) = self.logged("top.set_hz(41)")["slope"]
        self.fields("slope")["delay"] = delay = re.search(r"Give Delay (\d+)", advice)[1]
        self.assertEqual(self.logged("top.set_hz(41)"), {})
        late = t[2 * int(delay) :] - int(delay) / 32_000
        self.assert_close(self.output("slope")[-len(late) :], 50 * np.cos(50 * late), 0.01)
        self.assert_close(self.output("slope", 1)[-len(late) :], np.sin(50 * late))

    def test_a_rate_tag_gets_one_warning_whose_fix_gives_the_right_slope(self):
        tone, names = np.sin(2 * np.pi * 80 / 8000 * np.arange(3000)), []
        self.blocks.append(block("filt", FILTER, kind="low_noise", bandwidth=100))
        menus = {"kind": "low_noise"}, {"kind": "variable", "expression": "filt"}
        for engine, menu in product(ENGINES, menus):
            names.append(f"{menu['kind']}_{engine}")
            self.chain(names[-1], FLOAT, "ff", tone, rate_tag="rx_rate", engine=engine, **menu)
        tagged = f"NAMES = {names}{TAGGED}"
        logged = self.logged(tagged)
        for name in names:
            (advice,) = logged[name]
            self.assertRegex(advice, "made for 32000 S/s, but the block was given 8000,")
            self.assertNotRegex(advice, r"[a-z]_[a-z]|=")
            self.fields(name)["dt"] = re.search(r"dt (1/\d+)", advice)[1]
            if rate := re.search(r"the variable Sample Rate (\d+)", advice):
                self.fields("filt")["samp_rate"] = rate[1]
        self.assertEqual(self.logged(tagged), {})
        for name in names:
            self.assert_close(self.result(name)[1000:].max(), 2 * np.pi * 80, 0.011)

    def test_a_samp_rate_callback_warns_only_of_the_filters_that_it_leaves_behind(self):
        # GRC runs the callbacks in the blocks' order, so the filter changes first or last.
        self.blocks += [block(name, "variable", value="samp_rate") for name in ("early", "late")]
        self.blocks.append(block("sample_rate", "variable", value="samp_rate"))  # As our keyword.
        for name, rate in (("a", "early"), ("b", "late"), ("c", "samp_rate"), ("fixed", 32000)):
            self.blocks.append(block(name, FILTER, kind="low_noise", bandwidth=997, samp_rate=rate))
        x, left_behind = np.arange(300), []
        for engine, rate in product(ENGINES, ("early", "late", "samp_rate")):
            fields, own = {"engine": engine, "dt": f"1 / {rate}"}, {"kind": "low_noise"}
            self.chain(f"own_{engine}_{rate}", FLOAT, "ff", x, bandwidth_hz=997, **own, **fields)
            for variable in ("a", "b", "c", "fixed"):
                name, uses = (
                    f"{variable}_{engine}_{rate}",
                    {"kind": "variable", "expression": variable},
                )
                self.chain(name, FLOAT, "ff", x, **uses, **fields)
                for key in (PHASE, FM):
                    self.chain(f"{name}_{key}", key, "cf", x, samp_rate=rate, engine=engine, **uses)
            left_behind += [name, f"{name}_{PHASE}", f"{name}_{FM}"]
        logged = self.logged("top.set_samp_rate(16000); top.set_samp_rate(16000)")
        self.assertCountEqual(logged, left_behind)
        for (advice,) in logged.values():
            self.assertRegex(
                advice, "made for 32000 S/s, but the block was given 16000.* Sample Rate 16000"
            )
        self.assert_close(self.result("own_python_late")[-1], 16000, 1e-5)

    def test_a_rate_that_comes_by_message_just_before_its_callback_is_quiet(self):
        for engine in ENGINES:
            self.chain(engine, FLOAT, "ff", np.zeros(9), kind="low_noise", engine=engine)
            self.fields(f"{engine}_in")["repeat"] = "True"
            self.fields(f"{engine}_0")["file"] = "'/dev/null'"
        patient = "from gnuradio.lyonsdiff import _rate_warnings as w; w.WAIT_SECONDS = 999"
        self.before_forked_scripts = patient  # However slow the machine is.
        self.assertEqual(self.logged(f"import pmt; NAMES = {ENGINES}{WHILE_RUNNING}"), {})

    def test_a_filter_that_cannot_follow_the_rate_is_reported(self):
        self.chain("slope", FLOAT, "ff", np.zeros(1), kind="low_noise", bandwidth_hz=4001)
        refusal, advice = self.logged("top.set_samp_rate(8000)")["slope"]
        self.assertIn("ignored a new value: Bandwidth must be", refusal)
        self.assertIn("made for 32000 S/s, but the block was given 8000", advice)

    def test_a_filter_variables_setter_takes_any_kind_and_never_aborts(self):
        self.blocks += [
            block("a_scale", "variable", value="1 / (filt).gain"),  # Its callback comes first.
            block("hz", "variable", value=997),
            block("filt", FILTER, kind="low_noise", bandwidth="hz", decimation=7),
        ]
        uses = {"kind": "variable", "expression": "filt", "decimation": 7}
        self.chain("slope", FLOAT, "ff", np.arange(700), **uses)
        logged = self.logged(
            """first = top.slope.taps()
for kind, gain in (("reference", 13 / 8), ([2, 0, -2], 4), ("best", 4), (None, 4)):
    top.set_filt(filt=kind)
    assert top.a_scale == 1 / gain and top.slope.taps() == top.filt.taps
top.set_hz(997)
assert top.slope.taps() == first
import gc, weakref
gc.disable()
spare = weakref.ref(graph.graph())
assert spare() is None, "the setter's guard keeps the flowgraph alive"
top = graph.graph()"""
        )
        self.assertEqual(list(logged), ["filt"])
        for line, given in zip(logged["filt"], ("'best'", "None"), strict=True):
            self.assertRegex(
                line, f"ignored a new value: Filter must be .*'central'.* got {given}$"
            )
        self.assert_close(self.result("slope")[-1], 32000, 1e-5)


if __name__ == "__main__":
    gr_unittest.main()
