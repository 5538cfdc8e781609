# SPDX-License-Identifier: GPL-3.0-or-later
"""The block definitions, through grcc. Saved flowgraphs rely on every id and value used here."""

from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import design
from grc_files import FLOAT, FM, PHASE, SHIFT, GrcCase, block
from support import ENGINES, INTEGER_SUFFIXES, TYPES, noise, python_path

MENU = {"bandwidth": 0.2, "max_error": 0.003, "taps": "-3/32, 1, 0, -1, 3/32"}


def menu(shift_only):
    """Each choice of filter, with the taps and the gain that it stands for."""
    designed = design(0.2, 0.003, shift_only)
    yield from ((kind, taps, oracles.GAINS[kind]) for kind, taps in oracles.TAPS.items())
    yield "designed", designed.taps, designed.gain
    yield "custom", oracles.antisymmetric([1, -3 / 32]), 13 / 8


class qa_grc(GrcCase):
    def test_differentiator_menus(self):
        expected = {}
        for (suffix, type_), shift in product((("ff", "float"), ("cc", "complex")), (False, True)):
            for kind, taps, gain in menu(shift):
                name, x = f"{type_}_{kind}_{shift}", noise(suffix[0], 100)
                self.chain(name, FLOAT, suffix, x, type=type_, kind=kind, shift_only=shift, **MENU)
                raw = oracles.shift_only(taps, x) if shift else oracles.fir(taps, x)
                expected[name] = raw * 32000 / gain
        self.compile_and_run()
        for name, y in expected.items():
            self.assert_close(self.output(name), y)

    def test_shift_differentiator_menus(self):
        expected = {}
        for suffix, rounding, (kind, taps, _) in product(
            INTEGER_SUFFIXES, ("truncate", "nearest"), menu(True)
        ):
            name, x = f"{suffix}_{kind}_{rounding}", noise(suffix[0], (50, 2))
            options = {"type": suffix, "kind": kind, "rounding": rounding, "initial": "hold"}
            self.chain(name, SHIFT, suffix, x, ports=2, vlen=2, **options, **MENU)
            y = oracles.saturate(oracles.datapath(taps, x, rounding, hold=True), TYPES[suffix[1]])
            expected[name] = y, oracles.delay_line(x, len(taps) // 2 + 1, hold=True)[-1]
        self.compile_and_run()
        for name, ports in expected.items():
            np.testing.assert_array_equal([self.output(name), self.output(name, 1)], ports)

    def test_discriminator_menus(self):
        x = np.exp(2j * np.pi * np.cumsum(np.repeat([1000, -1000], 50)) / 32000)
        for kind, _, _ in menu(False):
            self.chain(kind, FM, "cf", x, kind=kind, **MENU)
            self.chain(f"{kind}_gain", FM, "cf", x, kind=kind, scale_by="gain", gain=-3, **MENU)
        self.compile_and_run()
        self.assert_close(self.output("proposed")[[30, 80]], [1, -1], 0.007)
        for kind, taps, gain in menu(False):
            radians = oracles.discriminator(taps, x) * oracles.ramp_reading(taps) / gain
            self.assert_close(self.output(kind)[20:], 16 / np.pi * radians[20:], 1e-5)
            self.assert_close(self.output(f"{kind}_gain")[20:], -3 * radians[20:], 1e-5)

    def test_phase_differentiator_menus(self):
        x = np.exp(2j * np.pi * np.cumsum(np.repeat([1000, -1000], 50)) / 32000)
        for kind, _, _ in menu(False):
            self.chain(kind, PHASE, "cf", x, kind=kind, **MENU)
            self.chain(f"{kind}_gain", PHASE, "cf", x, kind=kind, scale_by="gain", gain=-3, **MENU)
        self.compile_and_run()
        for kind, taps, gain in menu(False):
            self.assert_close(self.output(kind)[[30, 80]], [1, -1], 0.0031)
            radians = oracles.phase_differentiator(taps, x) * oracles.ramp_reading(taps) / gain
            self.assert_close(self.output(f"{kind}_gain"), -3 * radians, 1e-5)

    def test_every_block_takes_its_engine_and_delay(self):
        checks = []
        for (key, suffix), engine in product(
            {FLOAT: "ff", SHIFT: "ss", FM: "cf", PHASE: "cf"}.items(), ENGINES
        ):
            name = f"{key}_{engine}"
            self.chain(name, key, suffix, np.zeros(1), engine=engine, delay=7)
            checks.append(f"assert (top.{name}.engine(), top.{name}.delay()) == ('{engine}', 7)")
        self.compile_and_run("\n".join(checks))

    def test_every_block_delays_tags_unless_told_not_to(self):
        names = []
        for key, suffix in {FLOAT: "ff", SHIFT: "ss", FM: "cf", PHASE: "cf"}.items():
            self.chain(f"{key}_usual", key, suffix, np.zeros(1))
            self.chain(f"{key}_told", key, suffix, np.zeros(1), delay_tags=False)
            names += [f"{key}_usual", f"{key}_told"]
        printed = self.compile_and_run(f"print([vars(top)[n].sample_delay(0) for n in {names}])")
        self.assertEqual(printed, f"{[2, 0] * 4}\n")

    def test_the_other_parameters_reach_the_block(self):
        x = noise("f", (50, 3))
        options = {"shift_only": True, "rounding": "nearest", "frac_bits": 4, "initial": "hold"}
        for engine in ENGINES:
            self.chain(
                engine, FLOAT, "ff", x, 2, dt=2, vlen=3, normalize=False, engine=engine, **options
            )
        self.chain(
            "own_gain", FLOAT, "ff", x[:, 0], dt=1, kind="custom", taps=[1, 0, -1], filter_gain=8
        )
        self.chain("compass", FLOAT, "ff", (350 + 2 * np.arange(14)) % 360, dt=1, period=360)
        self.compile_and_run()
        self.assert_close(self.output("compass")[5:], np.full(9, 2))
        for engine in ENGINES:
            expected = oracles.shift_only(oracles.TAPS["proposed"], x, 4, "nearest", hold=True)
            np.testing.assert_array_equal(self.output(engine), expected / 2)
            np.testing.assert_array_equal(self.output(engine, 1)[2:], x[:-2])
        self.assert_close(self.output("own_gain"), oracles.fir([1, 0, -1], x[:, 0]) / 8)

    def test_shift_only_may_be_decided_at_run_time(self):
        x = noise("f", 50)
        self.blocks.append(block("shifting", "parameter", type="intx", value=0))
        options = {"rounding": "nearest", "frac_bits": 2, "dt": 1, "normalize": False}
        self.chain("slope", FLOAT, "ff", x, shift_only="shifting", **options)
        self.grcc()
        self.python("graph.py", "--shifting", 1)
        expected = oracles.shift_only(oracles.TAPS["proposed"], x, 2, "nearest")
        np.testing.assert_array_equal(self.output("slope"), expected)

    def test_a_rate_tag_key_stays_text(self):
        key = 'it\'s "rx" ${rate}), exit(3'
        self.chain("tagged", FLOAT, "ff", np.arange(20), rate_tag=key, rate_scale=3)
        self.compile_and_run(
            f"""import pmt
from gnuradio import blocks, gr
tag = gr.python_to_tag((0, pmt.intern({key!r}), pmt.from_long(5), pmt.PMT_F))
top.disconnect(top.tagged_in, top.tagged)
top.connect(blocks.vector_source_f(range(20), tags=[tag]), top.tagged)"""
        )
        self.assert_close(self.output("tagged")[-1], 15)

    def test_whatever_grc_takes_for_a_flag_or_a_blank_constructs(self):
        x = noise("f", 30)
        self.chain("slope", FLOAT, "ff", x, dt=1, shift_only=2, normalize="''", delay="", period="")
        self.compile_and_run()
        np.testing.assert_array_equal(
            self.output("slope"), oracles.shift_only(oracles.TAPS["proposed"], x)
        )

    def test_named_filters_compile_where_the_module_is_not_installed(self):
        self.env["PYTHONPATH"] = python_path()
        self.chain("slope", FLOAT, "ff", np.arange(20))
        self.grcc()
        self.assertIn("differentiator_ff(", (self.folder / "graph.py").read_text())


if __name__ == "__main__":
    gr_unittest.main()
