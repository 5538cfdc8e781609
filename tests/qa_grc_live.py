# SPDX-License-Identifier: GPL-3.0-or-later
"""The callbacks that GRC generates, the message port, and the filter variable."""

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import design, design_low_noise
from grc_files import FILTER, FLOAT, FM, PHASE, SHIFT, GrcCase, block
from oracles import TAPS
from support import noise

TONE = np.exp(2j * np.pi * np.arange(20) / 1000)
SUFFIXES = {FLOAT: "ff", SHIFT: "si", FM: "cf", PHASE: "cf"}


class qa_grc_live(GrcCase):
    def variables(self, **values):
        self.blocks += [block(name, "variable", value=repr(v)) for name, v in values.items()]

    def assert_is_filter(self, name, x, chosen, delay, rate=32000):
        taps = np.pad(chosen.taps, delay - chosen.delay)
        self.assert_close(self.output(name), oracles.fir(taps, x) / chosen.gain * rate, 1e-5)

    def test_scales_follow_their_variables(self):
        self.variables(k=1.0)
        self.options["thread_safe_setters"] = "1"
        self.chain("slope", FLOAT, "ff", np.arange(20))
        for key in (FM, PHASE):
            self.chain(f"{key}_by_deviation", key, "cf", TONE)
            self.chain(f"{key}_by_gain", key, "cf", TONE, scale_by="gain", gain="k")
        self.compile_and_run("top.set_k(500); top.set_samp_rate(1e6)")
        self.assert_close(self.output("slope")[-1], 1e6)
        for key in (FM, PHASE):
            self.assert_close(self.output(f"{key}_by_deviation")[-1], 1, 1e-4)
            self.assert_close(self.output(f"{key}_by_gain")[-1], np.pi, 1e-4)

    def test_a_message_reaches_the_dt_port(self):
        self.blocks += [
            block("source", "blocks_null_source", type="float"),
            block("slope", FLOAT),
            block("sink", "blocks_null_sink", type="float"),
            block("strobe", "blocks_message_strobe", msg="pmt.from_double(0.25)", period=5),
        ]
        self.connections += [["source", "0", "slope", "0"], ["slope", "0", "sink", "0"]]
        self.connections.append(["strobe", "strobe", "slope", "dt"])
        self.grcc()
        self.python(
            "-c",
            """import graph, time
top, deadline = graph.graph(), time.time() + 30
top.start()
while top.slope.dt() != 0.25 and time.time() < deadline:
    time.sleep(0.01)
top.stop()
top.wait()
assert top.slope.dt() == 0.25""",
        )

    def test_every_blocks_filter_follows_its_variables(self):
        # Variables named like our arguments must not disturb the generated calls.
        self.variables(kind="central", taps=[1, 0, -1], bandwidth=0.1, delay=4, shift_only=False)
        menus = {"variable": {"expression": "kind"}, "custom": {"taps": "taps"}}
        menus["designed"] = {"bandwidth": "bandwidth"}
        expected = {}
        for key, suffix in SUFFIXES.items():
            designed = design(0.25, 0.01, key == SHIFT).taps
            for (menu, fields), taps in zip(
                menus.items(), (TAPS["reference"], [2, 0, -2], designed), strict=True
            ):
                self.chain(
                    f"{key}_{menu}",
                    key,
                    suffix,
                    np.zeros(1),
                    kind=menu,
                    delay="delay",
                    **fields,
                    **({"type": "si"} if key == SHIFT else {}),
                )
                expected[f"{key}_{menu}"] = tuple(taps)
        self.compile_and_run(
            f"""top.set_kind('reference'); top.set_taps([2, 0, -2]); top.set_bandwidth(0.25)
for name, taps in {expected}.items():
    assert (getattr(top, name).taps(), getattr(top, name).delay()) == (taps, 4), name"""
        )

    def test_a_low_noise_slider_uses_the_blocks_whole_delay(self):
        self.variables(hz=1600)
        x, low_noise = noise("f", 200), {"kind": "low_noise", "bandwidth_hz": "hz"}
        self.chain("usual", FLOAT, "ff", x, **low_noise)
        self.chain("late", FLOAT, "ff", x, delay=50, **low_noise)
        self.chain(
            "fm", PHASE, "cf", np.exp(0.3j * x), scale_by="gain", gain=32000 / 0.3, **low_noise
        )
        self.compile_and_run("top.set_hz(800)")
        for name, delay in (("usual", 20), ("late", 50)):
            self.assert_is_filter(name, x, design_low_noise(0.025, max_delay=delay), delay)
        self.assert_close(self.output("fm")[41:], self.output("usual")[41:], 1e-5)

    def test_a_low_noise_variable_keeps_its_delay_so_that_its_blocks_can_follow(self):
        self.variables(hz=8000)
        self.options["thread_safe_setters"] = "1"
        for name, max_delay in (("usual", None), ("long", 200)):
            fields = {"kind": "low_noise", "shift_only": True, "max_delay": max_delay}
            self.blocks.append(block(name, FILTER, bandwidth="hz", **fields))
            self.chain(f"by_{name}", SHIFT, "ss", np.zeros(1), kind="variable", expression=name)
        self.compile_and_run(
            """before = top.usual, top.long
top.set_hz(200)
for old, new, user in zip(before, (top.usual, top.long), (top.by_usual, top.by_long)):
    assert old.taps != new.taps == user.taps() and new.delay == user.delay()"""
        )

    def test_a_shift_only_variables_delay_neither_shrinks_nor_grows(self):
        # At 3200 Hz, rounding leaves zeros at the ends of a filter with a delay of 80.
        for name, hz, max_delay in (
            ("usual", 400, None),
            ("given", 400, 80),
            ("trimmed", 3200, 80),
        ):
            self.variables(**{f"{name}_hz": hz})
            fields = {"kind": "low_noise", "shift_only": True, "max_delay": max_delay}
            self.blocks.append(block(name, FILTER, bandwidth=f"{name}_hz", max_error=0.1, **fields))
            self.chain(f"by_{name}", SHIFT, "ss", np.zeros(1), kind="variable", expression=name)
        logged = self.compile_and_run(
            """for hz in 3200, 400, 3200, 500:
    top.set_usual_hz(hz); top.set_given_hz(hz); top.set_trimmed_hz(hz)
    assert (top.usual.delay, top.given.delay, top.trimmed.delay) == (80, 80, 79)
    assert top.trimmed.taps == top.by_trimmed.taps()"""
        )
        self.assertEqual(logged, "")

    def test_values_that_a_block_cannot_use_are_logged_and_ignored(self):
        self.variables(dt=0.5, kind="central", hz=0.1)
        self.blocks.append(block("filt", FILTER, kind="low_noise", samp_rate=2, bandwidth="hz"))
        x = noise("f", 60)
        self.chain("by_dt", FLOAT, "ff", x, dt="dt", kind="variable", expression="kind")
        self.chain("by_rate", FLOAT, "ff", x, kind="variable", expression="filt")
        self.chain("fm", PHASE, "cf", TONE, deviation="dt * 64")
        logged = self.compile_and_run(
            "top.set_dt(0); top.set_samp_rate(0); top.set_kind('reference'); top.set_hz(0)"
        )
        for complaint in ("dt must be", "division by zero", "Delay 3 or more", "Bandwidth must be"):
            self.assertRegex(logged, f"ignored a new value: .*{complaint}")
        self.assert_close(self.output("by_dt"), 2 * oracles.fir(TAPS["central"], x))
        self.assert_is_filter("by_rate", x, design_low_noise(0.05), 20)
        self.assert_close(self.output("fm")[-1], 1, 1e-4)

    def test_the_filter_variables_menus(self):
        x = noise("f", 300)
        narrow = {"max_delay": 70, "attenuation": 40, "shift_only": True}
        choices = [
            ({"kind": "designed", "bandwidth": 8000, "max_error": 0.001}, design(0.25, 0.001)),
            ({"kind": "designed", "bandwidth": 8000, "shift_only": 2}, design(0.25, 0.01, True)),
            ({"kind": "low_noise", "bandwidth": 800, "stopband": ""}, design_low_noise(0.025)),
            (
                {
                    "kind": "low_noise",
                    "bandwidth": 800,
                    "max_error": 0.03,
                    "stopband": 1600,
                    **narrow,
                },
                design_low_noise(0.025, 0.03, stopband=0.05, **narrow),
            ),
        ]
        for n, fields in enumerate([*(c[0] for c in choices), *({"kind": kind} for kind in TAPS)]):
            self.blocks.append(block(f"filt{n}", FILTER, **fields))
            self.chain(f"slope{n}", FLOAT, "ff", x, kind="variable", expression=f"filt{n}")
        self.compile_and_run()
        for n, (_, chosen) in enumerate(choices):
            self.assert_is_filter(f"slope{n}", x, chosen, chosen.delay)
        for n, (kind, taps) in enumerate(TAPS.items(), len(choices)):
            self.assert_close(
                self.output(f"slope{n}"), oracles.fir(taps, x) * 32000 / oracles.GAINS[kind]
            )

    def test_other_blocks_use_the_variables_delay_and_gain(self):
        self.variables(hz=8000)
        self.blocks.append(block("filt", FILTER, kind="designed", bandwidth="hz", shift_only=True))
        self.chain("counts", SHIFT, "ss", 1000 * np.arange(20), kind="variable", expression="filt")
        self.chain(
            "scale",
            "blocks_multiply_const_vxx",
            "ff",
            np.ones(1),
            type="float",
            const="samp_rate/(filt).gain",
        )
        self.chain(
            "late", "blocks_multiply_const_vxx", "ff", np.ones(1), type="float", const="filt.delay"
        )
        self.compile_and_run("top.set_hz(6000); top.set_samp_rate(48000)")
        self.assert_close(self.output("counts")[-1] * self.output("scale")[0], 1000 * 48000, 0.013)
        self.assertEqual(self.output("late")[0], design(0.25, 0.01, True).delay)


if __name__ == "__main__":
    gr_unittest.main()
