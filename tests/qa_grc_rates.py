# SPDX-License-Identifier: GPL-3.0-or-later
"""Rates in generated flowgraphs: advice that changes one, and one that changes while running."""

import re
from itertools import product

import numpy as np
from gnuradio import gr_unittest
from grc_files import FILTER, FLOAT, FM, PHASE, GrcCase, block
from support import BRIEFLY, ENGINES, noise, without_pauses

# Gives each block in NAMES the rx_rate tags in TAGS, each a sample and a rate.
TAGGED = """
import numpy, pmt
from gnuradio import blocks, gr
for name in NAMES:
    getattr(top, name).set_max_noutput_items(97)
    top.disconnect(getattr(top, name + "_in"), getattr(top, name))
    tags = [gr.python_to_tag((k, *map(pmt.to_pmt, ("rx_rate", r, "radio")))) for k, r in TAGS]
    top.connect(blocks.vector_source_f(numpy.fromfile(name, "f4"), tags=tags), getattr(top, name))
"""
# The steps run beside endless streams. advance() lets the blocks in NAMES see the new state.
LIVE = """
import pmt, time
def advance():
    for block in (getattr(top, name) for name in NAMES):
        goal = block.nitems_read(0) + 20_000
        while block.nitems_read(0) < goal:
            time.sleep(0.001)
top.start()
{}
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
        for line in without_pauses(self.compile_and_run(BRIEFLY + before)).splitlines():
            name, text = line.split(" :warning: ")
            if from_the_engine := re.fullmatch(r"(\w+): (.*)", text):
                name, text = from_the_engine.groups()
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
        tagged = f"NAMES, TAGS = {names}, [(0, 8e3), (9, 8e3)]{TAGGED}"
        logged = self.logged(tagged)
        for name in names:
            (advice,) = logged[name]
            self.assertRegex(advice, "made for 32000 S/s, but runs at 8000,")
            self.assertNotRegex(advice, r"[a-z]_[a-z]|=")
            of_block, rate = re.search(r"(?:(block with dt 1/)|Sample Rate )(\d+)", advice).groups()
            self.fields(name)["dt"] = f"1 / {rate}"
            if not of_block:
                self.fields("filt")["samp_rate"] = rate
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
            self.assertRegex(advice, "made for 32000 S/s, but runs at 16000.* Sample Rate 16000")
        self.assert_close(self.result("own_python_late")[-1], 16000, 1e-5)

    def test_a_block_that_follows_tags_takes_its_rate_from_them(self):
        self.blocks.append(block("hz", "variable", value=48000))
        self.blocks.append(block("filt", FILTER, kind="low_noise", samp_rate="hz"))
        uses = {"kind": "variable", "expression": "filt", "rate_tag": "rx_rate"}
        for engine in ENGINES:  # Their dt stays at 1/32000.
            self.chain(engine, FLOAT, "ff", np.zeros(3001), engine=engine, **uses)

        def logged(tags, steps=""):
            return self.logged(f"NAMES, TAGS = {ENGINES}, {tags}{TAGGED}{steps}")

        self.assertEqual(logged([(0, 48e3)]), {})
        steps = "top.set_hz(44101)\nwith briefly(): top.run()\nexit()"
        self.assertEqual(logged([(0, 48e3), (1009, 44101.0)], steps), {})
        wrong = logged([(0, 44101.0)])
        for engine in ENGINES:
            (advice,) = wrong[engine]
            self.assertIn("made for 48000 S/s, but runs at 44101,", advice)

    def live(self, steps, **filter_fields):
        """What blocks log that share a variable. GRC sets `before` first, and `after` last."""
        self.blocks.append(block("hz", "variable", value=997))
        self.blocks += [block(name, "variable", value="samp_rate") for name in ("before", "after")]
        fields = {"kind": "low_noise", "bandwidth": "hz", "max_delay": 37} | filter_fields
        self.blocks.append(block("filt", FILTER, **fields))
        names, uses = [], {"kind": "variable", "expression": "filt"}
        for engine, rate in product(ENGINES, ("before", "after")):
            names.append(name := f"{engine}_{rate}")
            self.chain(name, FLOAT, "ff", np.zeros(9001), engine=engine, dt=f"1 / {rate}", **uses)
            self.fields(f"{name}_in")["repeat"] = "True"
            self.fields(f"{name}_0")["file"] = "'/dev/null'"
        return names, self.logged(f"NAMES = {names}{LIVE.format(steps)}")

    def test_a_rate_that_the_filter_follows_is_quiet_whatever_the_order(self):
        steps = """
for rate in (16001, 24001) * 25:
    with briefly():
        top.lock(); top.set_samp_rate(rate + 1009); top.unlock()
        for name in NAMES:
            getattr(top, name).to_basic_block()._post(pmt.intern("dt"), pmt.from_double(1 / rate))
            while getattr(top, name).dt() != 1 / rate:
                time.sleep(0.001)
        top.set_samp_rate(rate)
        top.set_before(8009); advance(); top.set_before(rate)
        top.set_filt("central"); top.set_after(8009); top.set_hz(997); advance()
        top.set_after(rate); advance()
time.sleep(3.1); advance()"""
        self.assertEqual(self.live(steps)[1], {})

    def test_a_slider_does_not_put_off_the_warning_of_a_wrong_rate(self):
        steps = """
top.set_samp_rate(16001)
for step in range(9):
    advance(); time.sleep(0.5); top.set_hz(997 + step)"""
        names, logged = self.live(steps, samp_rate=32000)
        self.assertCountEqual(logged, names)
        for (advice,) in logged.values():
            self.assertIn("made for 32000 S/s, but runs at 16001,", advice)

    def test_a_filter_that_cannot_follow_the_rate_is_reported(self):
        self.chain("slope", FLOAT, "ff", np.zeros(1), kind="low_noise", bandwidth_hz=4001)
        refusal, advice = self.logged("top.set_samp_rate(8000)")["slope"]
        self.assertIn("ignored a new value: Bandwidth must be", refusal)
        self.assertIn("made for 32000 S/s, but runs at 8000", advice)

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
