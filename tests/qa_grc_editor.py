# SPDX-License-Identifier: GPL-3.0-or-later
"""What a user sees while editing: labels, fields and errors, from GRC's own model."""

import json
import re

from gnuradio import gr_unittest
from grc_files import FILTER, FLOAT, FM, GRC_TYPES, PHASE, SHIFT, GrcCase, block, definition
from support import INTEGER_SUFFIXES

# Prints each block's errors, the fields on its face, and those that only its dialog shows.
INSPECT = """
import json
from gnuradio import gr
from gnuradio.grc.core.platform import Platform
platform = Platform(version=gr.version(), prefs=gr.prefs())
platform.build_library()
graph = platform.make_flow_graph("graph.grc")
graph.rewrite()
graph.validate()
stock = ("id", "alias", "affinity", "minoutbuf", "maxoutbuf", "comment")
print(json.dumps({
    b.name: {
        "errors": [text for part, text in b.iter_error_messages() if not part.is_port],
        "labels": [p.name for p in b.params.values()],
        **{hide: [key for key, p in b.params.items() if p.hide == hide and key not in stock]
           for hide in ("none", "part")},
    } for b in graph.blocks
}))
"""


class qa_grc_editor(GrcCase):
    def inspect(self, cases):
        self.blocks += [block(f"b{n}", key, **values) for n, (key, values, *_) in enumerate(cases)]
        self.save()
        done = self.python("-c", INSPECT)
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
        usual = "type period delay shift_only initial vlen normalize rate_tag engine"
        unusual = {"period": 1, "delay": 9, "initial": "hold", "vlen": 2, "normalize": False}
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
                "scale_by delay engine",
            ),
            (FILTER, {}, "kind", ""),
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
                "max_delay stopband shift_only",
            ),
            (
                FILTER,
                {"kind": "low_noise", "stopband": 9000, "max_delay": 50},
                "kind samp_rate bandwidth max_error max_delay stopband attenuation",
                "shift_only",
            ),
        ]
        for key in (FM, PHASE):
            cases += [
                (key, {}, "kind samp_rate deviation", "scale_by delay engine"),
                (
                    key,
                    {"scale_by": "gain", "kind": "custom"},
                    "kind gain taps",
                    "scale_by delay engine filter_gain",
                ),
                (
                    key,
                    {"kind": "designed", "delay": 9},
                    "kind samp_rate deviation bandwidth max_error delay",
                    "scale_by engine",
                ),
                (
                    key,
                    {"kind": "variable"},
                    "kind samp_rate deviation expression",
                    "scale_by delay engine",
                ),
            ]
        for (*case, face, dialog), seen in zip(cases, self.inspect(cases), strict=True):
            self.assertEqual(seen["errors"], [], case)
            self.assertCountEqual(seen["none"], face.split(), case)
            self.assertCountEqual(seen["part"], dialog.split(), case)

    def test_the_variable_shows_its_delay_and_gain(self):
        (seen,) = self.inspect([(FILTER, {"kind": "reference"})])
        self.assertIn("Filter (delay 3, gain 1.625)", seen["labels"])

    def test_a_bad_value_gets_one_error_that_names_its_cause(self):
        cases = [
            (key, values, cause)
            for key in (FLOAT, SHIFT, FM, PHASE)
            for values, cause in [
                ({"kind": "designed", "bandwidth": 5000}, "a fraction of the sample rate"),
                ({"kind": "designed", "max_error": 0}, "max_error must be"),
                ({"kind": "designed", "bandwidth": 0.499}, "best error found"),
                ({"kind": "custom", "taps": [1, 2, 1]}, "antisymmetric"),
                ({"kind": "custom", "taps": [-0.5, 0, 0.5]}, "negate them"),
                ({"kind": "variable", "expression": "'best'"}, "kind must be one of"),
                ({"kind": "variable", "expression": "None"}, "Expression must be"),
                ({"kind": "reference", "delay": 2}, "delay must be"),
                ({"kind": "designed", "bandwidth": "'wide'"}, "invalid for type"),
            ]
        ]
        no_shifts = {"kind": "custom", "taps": [0.1, 0, -0.1]}
        cases += [(FLOAT, {"dt": dt}, "dt must be") for dt in (0, -1, 1e-45, "float('nan')")]
        cases += [
            (FLOAT, {"kind": "low_noise", "delay": 100.0}, "\ndelay must be"),
            (FLOAT, {"kind": "low_noise", "dt": 0}, "dt must be"),
            (FLOAT, {"kind": "low_noise", "bandwidth_hz": 20000}, "below 16000"),
            (FLOAT, {"kind": "custom", "filter_gain": 1e10, "dt": 1e30}, "dt must be"),
            (FLOAT, {"vlen": 65537}, "vlen must be"),
            (FLOAT, {"rate_scale": 0}, "rate_scale must be"),
            (FLOAT, {"shift_only": True, "frac_bits": 33}, "frac_bits must be"),
            (FLOAT, {"shift_only": True, "period": 360}, "period must be"),
            (FLOAT, {"shift_only": True, **no_shifts}, "shift-only form"),
            (SHIFT, no_shifts, "shift-only form"),
            (SHIFT, {"vlen": 65537}, "vlen must be"),
            (FILTER, {"kind": "designed", "bandwidth": 20000}, "below 16000"),
            (FILTER, {"kind": "low_noise", "stopband": 50}, "stopband must be in Hz, above 100"),
            (FILTER, {"kind": "low_noise", "stopband": 900, "max_delay": 5}, "max_delay="),
        ]
        for key in (FM, PHASE):
            cases += [
                (key, {"kind": "custom", "filter_gain": 1e12}, "factor of 1e6"),
                (key, {"deviation": 0}, "deviation must be"),
                (key, {"deviation": 20000}, "at most half the sample rate, 16000 Hz"),
                (key, {"scale_by": "gain", "gain": 1e39}, "gain must be"),
            ]
        for (*case, cause), seen in zip(cases, self.inspect(cases), strict=True):
            self.assertEqual([cause in error for error in seen["errors"]], [True], (case, seen))


if __name__ == "__main__":
    gr_unittest.main()
