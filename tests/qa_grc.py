# SPDX-License-Identifier: GPL-3.0-or-later
"""The block definitions, through grcc. Saved flowgraphs rely on every id and value used here."""

from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import design
from grc_files import GrcCase, block
from support import ENGINES, TYPES, noise

FLOAT, SHIFT, FM = (
    f"lyonsdiff_{name}" for name in ("differentiator", "shift_differentiator", "fm_discriminator")
)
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
            ("ss", "si", "ii"), ("truncate", "nearest"), menu(True)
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
        for kind, taps, gain in menu(False):
            self.assert_close(self.output(kind)[[30, 80]], [1, -1], 0.007)
            radians = oracles.discriminator(taps, x) * oracles.ramp_reading(taps) / gain
            self.assert_close(self.output(f"{kind}_gain")[20:], -3 * radians[20:], 1e-5)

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
        self.compile_and_run("\n".join(f"assert top.{e}.engine() == '{e}'" for e in ENGINES))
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
        self.chain("tagged", FLOAT, "ff", np.arange(20), rate_tag=key)
        self.compile_and_run(
            f"""import pmt
from gnuradio import blocks, gr
tag = gr.python_to_tag((0, pmt.intern({key!r}), pmt.from_long(5), pmt.PMT_F))
top.disconnect(top.tagged_in, top.tagged)
top.connect(blocks.vector_source_f(range(20), tags=[tag]), top.tagged)"""
        )
        self.assert_close(self.output("tagged")[-1], 5)

    def test_callbacks_and_the_message_port(self):
        self.chain("slope", FLOAT, "ff", np.arange(20))
        self.chain("fm", FM, "cf", np.exp(2j * np.pi * np.arange(20) / 1000))
        self.blocks.append(block("strobe", "blocks_message_strobe", msg="pmt.from_double(1e-6)"))
        self.connections.append(["strobe", "strobe", "slope", "dt"])
        self.compile_and_run(
            "top.msg_disconnect(top.strobe, 'strobe', top.slope, 'dt'); top.set_samp_rate(1e6)"
        )
        self.assert_close(self.output("slope")[-1], 1e6)
        self.assert_close(self.output("fm")[-1], 1, 1e-4)

    def test_bad_values_turn_the_block_red(self):
        filters = [
            {"kind": "designed", "bandwidth": 0.5},
            {"kind": "designed", "max_error": 0},
            {"kind": "designed", "bandwidth": 0.499},
            {"kind": "custom", "taps": [1, 2, 1]},
        ]
        no_shifts = {"kind": "custom", "taps": [0.1, 0, -0.1]}
        bad = {
            (FLOAT, "ff"): [
                *filters,
                *({"dt": dt} for dt in (0, -1, 1e-45, "float('nan')")),
                {"vlen": 65537},
                {"kind": "custom", "filter_gain": 1e10, "dt": 1e30},
                {"shift_only": True, "frac_bits": 33},
                {"shift_only": True, **no_shifts},
            ],
            (SHIFT, "ss"): [*filters, no_shifts, {"vlen": 65537}],
            (FM, "cf"): [
                *filters,
                {"kind": "custom", "filter_gain": 1e12},
                {"deviation": 0},
                {"deviation": 20000},
                {"scale_by": "gain", "gain": 1e39},
            ],
        }
        names = []
        for (block_id, suffix), cases in bad.items():
            for parameters in cases:
                names.append(f"bad_{len(names)}")
                self.chain(names[-1], block_id, suffix, np.zeros(1), **parameters)
        report = self.grcc(fails=True).stdout
        for name in names:
            self.assertRegex(report, rf"Block - {name} - .*\n\s*Assertion")


if __name__ == "__main__":
    gr_unittest.main()
