# SPDX-License-Identifier: GPL-3.0-or-later
"""What a user sees while editing: labels, fields and errors, from GRC's own model."""

import json
import re

import numpy as np
from gnuradio import gr_unittest
from grc_files import FILTER, FLOAT, FM, GRC_TYPES, PHASE, SHIFT, GrcCase, block, definition
from support import INTEGER_SUFFIXES

FAMILIES = {
    FLOAT: "differentiator",
    SHIFT: "shift",
    PHASE: "phase",
    FM: "discriminator",
    FILTER: "variable",
}
# Prints each block's errors, its filter, and the fields on the canvas and in its dialog.
INSPECT = (
    f"\nFAMILIES = {FAMILIES}"
    + """
import contextlib, inspect, json
from gnuradio.lyonsdiff._grc.menu import chosen_filter
from gnuradio import gr
from gnuradio.grc.core.Config import Config
from gnuradio.grc.core.platform import Platform
options = {"version": gr.version(), "prefs": gr.prefs()}
if "install_prefix" in inspect.signature(Config).parameters:  # conda's, and after 3.10.
    options["install_prefix"] = gr.prefix()
platform = Platform(**options)
platform.build_library()
graph = platform.make_flow_graph("graph.grc")
graph.rewrite()
graph.validate()
stock = ("id", "alias", "affinity", "minoutbuf", "maxoutbuf", "comment")
def describe(block):
    family = FAMILIES.get(block.key)
    with contextlib.suppress(Exception):
        chosen = chosen_filter(family, block.namespace)
        return [chosen.gain, *chosen.taps]
print(json.dumps({
    b.name: {
        "errors": [text for part, text in b.iter_error_messages() if not part.is_port],
        "dialog": hash(tuple((p.name, p.dtype, p.hide == "all") for p in b.params.values())),
        "filter": describe(b),
        "labels": {key: p.name for key, p in b.params.items()},
        "face": "\\n".join(p.name for p in b.params.values() if p.hide == "none"),
        **{hide: [key for key, p in b.params.items() if p.hide == hide and key not in stock]
           for hide in ("none", "part")},
    } for b in graph.blocks
}))
"""
)
# Prints the filter of each block b0, b1, ... as it was made, and again after its callback.
GENERATED_FILTERS = """
import json, sys, graph
top = graph.graph()
def filters():
    made = (getattr(top, f"b{n}") for n in range(int(sys.argv[1])))
    return [getattr(block, "_filter", block) for block in made]
before = filters()
top.set_one(0.93)
changed = sum(new != old for new, old in zip(filters(), before))
assert changed == len(before) - 3 * 7, "only the three named filters have no callback"
top.set_one(1)
for chosen in before, filters():
    print(json.dumps([[one.gain, *one.taps] for one in chosen]))
"""


class qa_grc_editor(GrcCase):
    preloaded = (*GrcCase.preloaded, "scipy.signal")

    def inspect(self, cases, before=""):
        self.blocks += [block(f"b{n}", key, **values) for n, (key, values, *_) in enumerate(cases)]
        self.save()
        done = self.with_grc("-c", before + INSPECT)
        self.assertNotIn("Traceback", done.stderr)
        found = json.loads(done.stdout.splitlines()[-1])
        return [found[f"b{n}"] for n in range(len(cases))]

    def test_each_label_names_its_option(self):
        spelled = {"True": "yes", "False": "no"}
        for suffix in INTEGER_SUFFIXES:
            spelled[suffix] = "".join(GRC_TYPES[letter] for letter in suffix)
        for block_id in (FLOAT, SHIFT, FM, PHASE, FILTER):
            for parameter in definition(block_id)["parameters"]:
                options, labels = parameter.get("options", []), parameter.get("option_labels", [])
                for option, label in zip(options, labels, strict=True):
                    letters = re.sub("[^a-z]", "", label.lower())
                    self.assertTrue(
                        letters.startswith(spelled.get(option, option.replace("_", ""))), label
                    )

    def test_the_editor_the_constructor_and_the_callback_make_one_filter_for_every_menu_entry(self):
        # Each menu entry has a field that depends on `one`, so that setting it runs each callback.
        self.blocks.append(block("one", "variable", value=1))
        self.blocks.append(
            block(
                "filt",
                FILTER,
                kind="designed",
                bandwidth="7001 if one == 1 else 1001",
                shift_only=1,
            )
        )
        fields = {
            "expression": "filt",
            "bandwidth_hz": "one * 1709",
            "bandwidth": "0.21 if one == 1 else 0.05",
            "max_error": 0.003,
            "taps": "[-3/32, 1, 0, -1, 3/32] if one == 1 else [1, 0, -1]",
            "filter_gain": 1.7,
        }
        own_fields = {
            FLOAT: [{"decimation": 3, "delay": 47}, {"shift_only": True, "dt": "1 / 44100"}],
            SHIFT: [{}],
            PHASE: [{"decimation": 3, "delay": 47, "samp_rate": 44100}],
            FM: [{}],
            FILTER: [
                {"bandwidth": "one * 1709", "decimation": 3, "max_delay": 47, "samp_rate": 44100},
                {
                    "bandwidth": "one * 1709",
                    "stopband": 5003,
                    "attenuation": 43,
                    "shift_only": True,
                },
            ],
        }
        cases = [
            (key, fields | own | {"kind": entry})
            for key, variants in own_fields.items()
            for own in variants
            for parameter in definition(key)["parameters"]
            if parameter["id"] == "kind"
            for entry in parameter["options"]
        ]
        for n, (key, _) in enumerate(cases):
            if key != FILTER:
                size_in, size_out = {FLOAT: ("float",) * 2, SHIFT: ("short",) * 2}.get(
                    key, ("complex", "float")
                )
                self.blocks.append(block(f"in{n}", "blocks_null_source", type=size_in))
                self.blocks.append(block(f"out{n}", "blocks_null_sink", type=size_out))
                self.connections += [[f"in{n}", "0", f"b{n}", "0"], [f"b{n}", "0", f"out{n}", "0"]]
        in_the_editor = [seen["filter"] for seen in self.inspect(cases)]
        self.grcc()
        printed = self.with_grc("-c", GENERATED_FILTERS, len(cases)).stdout
        for line in printed.splitlines()[-2:]:
            for case, generated, edited in zip(cases, json.loads(line), in_the_editor, strict=True):
                self.assertEqual(generated, edited, case)

    def test_a_named_filter_generates_what_a_person_would_type(self):
        self.chain("slope", FLOAT, "ff", np.zeros(1), dt="0.25", normalize=False)
        self.chain("counts", SHIFT, "ss", np.zeros(1), kind="central")
        self.grcc()
        code = re.sub(r"\s+", " ", (self.folder / "graph.py").read_text())
        self.assertIn("differentiator_ff( 'proposed', dt=0.25, normalize=False, )", code)
        self.assertIn("differentiator_ss( 'central', )", code)
        self.assertNotIn("lyonsdiff.companion", code)

    def test_the_fields_that_grc_underlines_are_the_live_ones(self):
        menu = "kind expression bandwidth max_error taps"
        for key, live in {
            FLOAT: f"{menu} filter_gain bandwidth_hz dt",
            SHIFT: menu,
            PHASE: f"{menu} filter_gain bandwidth_hz samp_rate deviation gain",
            FM: f"{menu} filter_gain samp_rate deviation gain",
            FILTER: "kind samp_rate bandwidth max_error max_delay stopband attenuation shift_only",
        }.items():
            # GRC's rule, from format_label_markup in grc/gui/canvas/param.py.
            callbacks = definition(key)["templates"]["callbacks"]
            ids = [parameter["id"] for parameter in definition(key)["parameters"]]
            underlined = [name for name in ids if any(name in text for text in callbacks)]
            self.assertCountEqual(underlined, live.split(), key)

    def test_searches_find_the_blocks(self):
        for word, block_id in (
            ("deriv", FLOAT),
            ("slope", FLOAT),
            ("deriv", SHIFT),
            ("fm", PHASE),
            ("demod", PHASE),
        ):
            self.assertIn(word, definition(block_id)["label"].lower())

    def test_only_the_fields_that_apply_are_shown(self):
        # The fields on the block's face, and those that only its dialog has.
        usual = "type decimation period delay shift_only initial vlen normalize rate_tag engine"
        unusual = {
            "period": 1,
            "delay": 9,
            "decimation": 2,
            "initial": "hold",
            "vlen": 2,
            "normalize": False,
        }
        cases = [
            (FLOAT, {}, "kind dt", usual),
            (FLOAT, {"type": "complex"}, "kind dt", usual.replace("period", "")),
            (FLOAT, {"kind": "low_noise"}, "kind dt bandwidth_hz max_error", usual),
            (FLOAT, {"kind": "designed"}, "kind dt bandwidth max_error", usual),
            (FLOAT, {"kind": "custom"}, "kind dt taps", f"{usual} filter_gain"),
            (FLOAT, {"kind": "variable"}, "kind dt expression", usual),
            (
                FLOAT,
                {"shift_only": True},
                "kind dt shift_only rounding frac_bits",
                usual.replace("shift_only", ""),
            ),
            (
                FLOAT,
                {**unusual, "rate_tag": "rate"},
                f"kind dt rate_tag rate_scale {' '.join(unusual)}",
                "type shift_only engine",
            ),
            (SHIFT, {}, "kind rounding", "type delay initial vlen engine"),
            (
                SHIFT,
                {"kind": "designed", "delay": 9},
                "kind rounding bandwidth max_error delay",
                "type initial vlen engine",
            ),
            (
                SHIFT,
                {"kind": "custom", "vlen": 2},
                "kind rounding taps vlen",
                "type delay initial engine",
            ),
            (
                SHIFT,
                {"kind": "variable", "initial": "hold"},
                "kind rounding expression initial",
                "type delay vlen engine",
            ),
            (
                PHASE,
                {"kind": "low_noise", "scale_by": "gain"},
                "kind samp_rate gain bandwidth_hz max_error",
                "scale_by delay decimation engine",
            ),
            (FILTER, {}, "kind samp_rate", ""),
            (
                FILTER,
                {"kind": "designed", "shift_only": True},
                "kind samp_rate bandwidth max_error shift_only",
                "",
            ),
            (
                FILTER,
                {"kind": "low_noise"},
                "kind samp_rate bandwidth max_error",
                "decimation max_delay stopband attenuation shift_only",
            ),
            (
                FILTER,
                {"kind": "low_noise", "stopband": 9000, "max_delay": 50},
                "kind samp_rate bandwidth max_error max_delay stopband attenuation",
                "decimation shift_only",
            ),
        ]
        for key, rest in ((FM, "scale_by engine"), (PHASE, "scale_by engine decimation")):
            usual = "kind samp_rate deviation"
            cases += [
                (key, {}, usual, f"{rest} delay"),
                (
                    key,
                    {"scale_by": "gain", "kind": "custom"},
                    "kind samp_rate gain taps",
                    f"{rest} delay filter_gain",
                ),
                (key, {"kind": "designed", "delay": 9}, f"{usual} bandwidth max_error delay", rest),
                (key, {"kind": "variable"}, f"{usual} expression", f"{rest} delay"),
            ]
        for (*case, face, dialog), seen in zip(cases, self.inspect(cases), strict=True):
            self.assertEqual(seen["errors"], [], case)
            self.assertCountEqual(seen["none"], face.split(), case)
            dialog += " delay_tags" * (case[0] != FILTER)
            self.assertCountEqual(seen["part"], dialog.split(), case)

    def test_each_block_shows_what_it_really_does(self):
        narrow = {"kind": "low_noise", "bandwidth": 5, "samp_rate": 48000, "decimation": 100}
        self.blocks.append(block("filt", FILTER, **narrow))
        self.blocks.append(block("capped", FILTER, **narrow | {"decimation": 1}))
        self.blocks.append(block("short", FILTER, kind="low_noise", bandwidth=1000, decimation=7))
        slow = {"kind": "low_noise", "bandwidth_hz": 5, "dt": "1/48e3"}
        uses = {"kind": "variable", "expression": "filt"}
        cases = [
            (
                FLOAT,
                {},
                "Delay 2 samples, 62.5 µs\nWithin 1% up to 1.34 kHz\nWithin 10% up to 9.82 kHz",
            ),
            (
                FLOAT,
                {"delay": "samp_rate/100", "decimation": 8},
                "320 samples, 10 ms\n.*\n.* 2 kHz\nAbove 2 kHz.* alias",
            ),
            (
                FLOAT,
                {**slow, "decimation": 100},
                "Delay 9600 samples, 200 ms\nWithin 1% up to 5(.0.)? Hz",
            ),
            (
                FLOAT,
                slow,
                "1023 samples, 21.3 ms\n.*\nWarning: Delay capped.*\nGive Delay 9600\nFilter",
            ),
            (
                FLOAT,
                {**uses, "dt": "1/48e3", "decimation": 100},
                "200 ms\nWithin 1% up to 5(.0.)? Hz",
            ),
            (
                FLOAT,
                {**uses, "dt": "1/480", "decimation": 100},
                "20 s\n.* 50(..)? mHz\nWarning: .* 48000 S/s, not 480",
            ),
            (
                PHASE,
                {**uses, "samp_rate": 48000},
                r"Filter\nExpression\nDecimation \(next block's dt: 1/48000\)$",
            ),
            (FLOAT, {**uses, "rate_tag": "rx_rate"}, "Delay 9600 samples"),  # Tags set its rate.
            (FLOAT, {**uses, "dt": "1/48e3"}, r"\nDecimation \(next block's dt: 1/48000\)$"),
            (FM, {**uses, "expression": "short"}, "\nNo decimation: output at 32 kS/s\nFilter"),
            (
                FLOAT,
                {**uses, "expression": "capped", "dt": "1/48e3", "decimation": 1000},
                "noisy\nWarning: .*\nGive the variable Max Delay 9600\n.* Decimation 1000\n",
            ),
            (
                PHASE,
                {**uses, "samp_rate": 48000, "decimation": 301},
                r"Warning: .*\nGive the variable Decimation 301\n(?s:.*) 1/159.46844\)",
            ),
            (
                FLOAT,
                {"dt": "1/2.4e6", "decimation": 50},
                r"\nDecimation \(next block's dt: 1/48000\)$",
            ),
            (
                FLOAT,
                {**slow, "dt": "1/2.4e6", "period": 360},
                r"(?s)Warning: .*Keep\s1\sin\sN.*half\sa\speriod",
            ),
            (FM, {"kind": "designed", "max_error": 0.001}, "125 µs\nWithin 0.1% up to 8(...)? kHz"),
            (FLOAT, {"decimation": 2}, "\nAbove 8 kHz, signals may alias\nFilter"),
            (FLOAT, {"dt": 1e-10}, "samples, 0.2 ns\n.* 419 MHz\n.* 3.07 GHz"),
            (FLOAT, {"dt": 1e-13}, "3.07e.03 GHz"),
            (SHIFT, {"kind": "central"}, "Delay 1 sample\nWithin 1% up to 0.039 fs"),
            (FILTER, {"kind": "reference"}, "Delay 3 samples, 93.8 µs. Gain 1.625"),
            (FILTER, {**narrow, "decimation": 1}, "Warning: .*\nGive Max Delay 9600\n"),
        ]
        for (*case, shown), seen in zip(cases, self.inspect(cases), strict=True):
            self.assertEqual(seen["errors"], [], case)
            self.assertRegex(seen["face"], shown)
            fix = (
                seen["face"].rpartition("Warning")[2].splitlines()[1:] if "Warning" in shown else []
            )
            self.assertLessEqual(max(map(len, fix), default=0), 42, "wider than the block's title")
            self.assertEqual("Warning" in seen["face"], "Warning" in shown, seen["face"])

    def test_each_block_gets_its_own_way_to_a_lower_rate_and_no_fix_takes_over_four_lines(self):
        rate, awkward = 2_400_001.3, {"kind": "low_noise", "decimation": 7}
        self.blocks.append(block("filt", FILTER, bandwidth=0.0101, samp_rate=rate, **awkward))
        self.blocks.append(
            block("short", FILTER, kind="low_noise", bandwidth=0.1, samp_rate=4801.3)
        )
        self.blocks.append(
            block("other", FILTER, kind="designed", bandwidth=99, samp_rate=1263.1579)
        )
        own = {"bandwidth_hz": 0.0101, "samp_rate": rate, "dt": 1 / rate} | awkward
        cases = [
            (key, menu | fields, way)
            for menu in (own, own | {"kind": "variable", "expression": "filt"})
            for key, fields, way in (
                (FLOAT, {}, "Low Pass Filter"),
                (FLOAT, {"type": "complex", "period": 360}, "Low Pass Filter"),
                (FLOAT, {"vlen": 3}, "Integrate"),
                (FLOAT, {"vlen": 3, "period": 360}, "Keep 1 in N"),
                (PHASE, {}, "Frequency Xlating FIR Filter"),
            )
        ]
        spectra = {"kind": "low_noise", "bandwidth_hz": 0.1, "dt": "1 / 2343.75"}
        cases += [
            (FILTER, own | {"bandwidth": 0.0101}, "docs/choosing.md"),
            (FM, {"kind": "variable", "expression": "short", "samp_rate": 4801.3}, "Xlating"),
            (FLOAT, spectra | {"vlen": 356}, "Give Delay 23438"),
            (FLOAT, spectra | {"vlen": 357}, "Give Delay 23405"),
            (FLOAT, spectra | {"vlen": 1024}, "use 234.375 S/s, Delay 2344"),
            (FLOAT, {"kind": "variable", "expression": "other", "dt": 1 / rate}, "Sample Rate"),
        ]
        for (*case, way), seen in zip(cases, self.inspect(cases), strict=True):
            self.assertEqual(seen["errors"], [], case)
            _, *fix, _ = seen["labels"]["kind"].partition("Warning")[2].splitlines()
            self.assertLessEqual(len(fix), 4, fix)
            self.assertIn(way, " ".join(fix))
            self.assertEqual("Keep 1 in N" in " ".join(fix), way == "Keep 1 in N")

    def test_a_label_says_no_more_than_applies(self):
        within = "Within 1% up to 1.34 kHz\nWithin 10% up to "
        cases = [
            (FLOAT, {}, f"Delay 2 samples, 62.5 µs\n{within}9.82 kHz\nFilter\ndt (s)"),
            (
                FLOAT,
                {"decimation": 2},
                f"Delay 2 samples, 62.5 µs\n{within}8 kHz\nAbove 8 kHz, signals may alias\n"
                "Filter\ndt (s)\nDecimation (next block's dt: 1/16000)",
            ),
            (FM, {}, f"Delay 2 samples, 62.5 µs\n{within}9.82 kHz\nFilter"),
            (
                FILTER,
                {"decimation": 7},
                f"Delay 2 samples, 62.5 µs. Gain 1.1875\n{within}9.82 kHz\nFilter\nSample Rate",
            ),
            (
                SHIFT,
                {},
                "Delay 2 samples\nWithin 1% up to 0.0419 fs\nWithin 10% up to 0.307 fs\nFilter",
            ),
        ]
        for (*_, face), seen in zip(cases, self.inspect(cases), strict=True):
            self.assertIn(f"\n{face}", f"\n{seen['face']}")

    def test_fields_that_do_not_apply_are_plain_and_are_not_checked(self):
        (seen,) = self.inspect([(FLOAT, {"expression": None})])
        self.assertEqual((seen["errors"], seen["labels"]["decimation"]), ([], "Decimation"))

    def test_in_the_qt_front_end_each_label_is_one_line(self):
        # Debian 12 has no such front end, so this only says that it is loaded.
        loaded = "import sys; sys.modules['gnuradio.grc.gui_qt'] = sys"
        (seen,) = self.inspect([(FLOAT, {"decimation": 64})], loaded)
        self.assertEqual(seen["face"], "Filter\ndt (s)\nDecimation (next block's dt: 1/500)")

    def test_a_new_delay_does_not_make_grc_rebuild_an_open_dialog(self):
        # GRC does that when this hash changes, and what the user types next is then lost.
        first, second = self.inspect([(FLOAT, {"delay": 5}), (FLOAT, {"delay": 6})])
        self.assertNotEqual(first["face"], second["face"])
        self.assertEqual(first["dialog"], second["dialog"])

    def test_a_bad_value_gets_one_error_that_names_its_cause(self):
        cases = [
            (key, values, cause)
            for key in (FLOAT, SHIFT, FM, PHASE)
            for values, cause in [
                ({"kind": "designed", "bandwidth": 5000}, "a fraction of the sample rate"),
                ({"kind": "designed", "max_error": 0}, "Max Error must be"),
                ({"kind": "designed", "bandwidth": 0.499}, "best error found"),
                ({"kind": "custom", "taps": [1, 2, 1]}, "antisymmetric"),
                ({"kind": "custom", "taps": [1, -2, 1]}, "second derivative, use two blocks"),
                ({"kind": "custom", "taps": [1, -1]}, "Use the Filter Central"),
                ({"kind": "custom", "taps": [-0.5, 0, 0.5]}, "negate them"),
                ({"kind": "variable", "expression": "'best'"}, "Expression must be one of"),
                ({"kind": "variable", "expression": "None"}, "Expression must be"),
                ({"kind": "reference", "delay": 2}, "Delay must be"),
                ({"kind": "designed", "bandwidth": "'wide'"}, "invalid for type"),
            ]
        ]
        self.blocks.append(block("filt", FILTER, kind="low_noise", bandwidth=1000))
        uses = {"kind": "variable", "expression": "filt"}
        no_shifts = {"kind": "custom", "taps": [0.1, 0, -0.1]}
        cases += [(FLOAT, {"dt": dt}, "dt must be") for dt in (0, -1, 1e-45, "float('nan')")]
        cases += [
            (FLOAT, {"kind": "low_noise", "delay": 100.5}, "\nDelay must be"),
            (FLOAT, {"kind": "low_noise", "dt": 0}, "dt must be"),
            (FLOAT, {"kind": "low_noise", "bandwidth_hz": 20000}, "below 16000"),
            (FLOAT, {"kind": "custom", "filter_gain": 1e10, "dt": 1e30}, "dt must be"),
            (FLOAT, {"vlen": 65537}, "Vector Length must be"),
            (FLOAT, {"rate_scale": 0}, "Rate Tag Scale must be"),
            (FLOAT, {"shift_only": True, "frac_bits": 33}, "Fraction Bits must be"),
            (FLOAT, {"shift_only": True, "period": 360}, "Wraps Every must be"),
            (FLOAT, {"shift_only": True, **no_shifts}, "Taps must be shift-only"),
            (SHIFT, uses, "Set the variable's Shift-Only to Yes"),
            (FLOAT, {**uses, "shift_only": True}, "Set the variable's Shift-Only to Yes"),
            (FLOAT, {"decimation": 2.5}, "Decimation must be a whole number"),
            (
                PHASE,
                {"kind": "low_noise", "decimation": 8},
                "2000 Hz, got 3000. Narrow it, or give Decimation 4 or",
            ),
            (FLOAT, {"kind": "custom", "filter_gain": -1}, "Gain of the Taps must be"),
            (FLOAT, {"kind": "low_noise", "bandwidth_hz": 9000, "delay": 1}, "give Delay "),
            (SHIFT, no_shifts, "Taps must be shift-only: at most 2047 taps"),
            (SHIFT, {"kind": "variable", "expression": [0.1, 0, -0.1]}, "Expression must be shift"),
            (SHIFT, {"vlen": 65537}, "Vector Length must be"),
            (FILTER, {"kind": "designed", "bandwidth": 20000}, "below 16000"),
            (
                FILTER,
                {"kind": "low_noise", "stopband": 50},
                "Stop Band From must be in Hz, above 100",
            ),
            (FILTER, {"kind": "low_noise", "stopband": 900, "max_delay": 5}, "give Max Delay "),
        ]
        for key in (FM, PHASE):
            cases += [
                (key, {"kind": "custom", "filter_gain": 1e12}, "factor of 1e6"),
                (key, {"deviation": 0}, "Deviation must be"),
                (key, {"deviation": 1e-36}, "got 5.09295"),  # The gain that this comes to.
                (key, {"deviation": 20000}, "at most half the sample rate, 16000 Hz"),
                (key, {"scale_by": "gain", "gain": 1e39}, "Gain must be"),
            ]
        for (*case, cause), seen in zip(cases, self.inspect(cases), strict=True):
            self.assertEqual([cause in error for error in seen["errors"]], [True], (case, seen))
            self.assertNotRegex(seen["errors"][0].splitlines()[-1], r"kind|\*\*|[a-z]_[a-z]")


if __name__ == "__main__":
    gr_unittest.main()
