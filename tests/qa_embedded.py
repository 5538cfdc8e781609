# SPDX-License-Identifier: GPL-3.0-or-later
"""The file that users paste into a Python Block."""

import re
from itertools import product

import numpy as np
import oracles
import yaml
from gnuradio import gr_unittest
from grc_files import GrcCase
from support import PACKAGE, ROOT, Case, Live, Run, make, noise, tag

SOURCE = (PACKAGE / "embedded.py").read_text()
SOURCES = {
    "ff": SOURCE,
    "cc": SOURCE.replace("SAMPLE_TYPE = np.float32", "SAMPLE_TYPE = np.complex64"),
}


def embedded(suffix, *args):
    namespace = {}
    exec(SOURCES[suffix], namespace)
    return namespace["Differentiator"](*args)


class qa_embedded(Case):
    def test_equals_the_modules_block(self):
        for suffix, kind, shift, normalize in product(SOURCES, oracles.TAPS, *[(False, True)] * 2):
            x, tags = 50 * noise(suffix[0], 200), [tag(0, "first"), tag(77, "later")]
            ours = Run(make(suffix, "auto", kind, 0.3, shift, normalize=normalize), x, tags=tags)
            pasted = Run(embedded(suffix, kind, 0.3, shift, normalize), x, 7, tags, suffix=suffix)
            self.assert_close(pasted.y, ours.y, 0 if shift else 1e-6)
            self.assertEqual(pasted.tags, ours.tags)

    def test_its_code_can_leave_tags_where_they_are(self):
        namespace = {}
        exec(SOURCE.replace("DELAY_TAGS = True", "DELAY_TAGS = False"), namespace)
        run = Run(namespace["Differentiator"](), np.ones(9), tags=[tag(3, "mark")], suffix="ff")
        self.assertEqual(run.tags, [[(3, "mark")]])

    def test_bad_values_are_refused(self):
        with self.assertRaisesRegex(ValueError, "kind must"):
            embedded("ff", "lyons")
        block = embedded("ff", "central", 2)
        for dt in (0, -1, np.nan, np.inf, "1", None):
            with self.assertRaisesRegex(ValueError, "dt must"):
                block.dt = dt
        self.assertEqual(block.dt, 2)

    def test_once_started_it_ignores_a_dt_that_it_cannot_use(self):
        block = embedded("ff", "central", 2)
        with Live(block, [0.0]) as live:
            block.dt = 0
            live.advance()
        self.assertEqual(block.dt, 2)

    def test_no_pasted_copy_has_drifted(self):
        copies = [
            block["parameters"]["_source_code"]
            for path in (ROOT / "examples").glob("*.grc")
            for block in yaml.safe_load(path.read_text())["blocks"]
            if block["id"] == "epy_block"
        ]
        self.assertEqual(set(copies), {SOURCE})


class qa_embedded_in_grc(GrcCase):
    def test_a_block_that_only_its_flowgraph_holds_survives(self):
        script = f"""import gc
from gnuradio import blocks, gr
flowgraph, sink, pasted = gr.top_block(), blocks.vector_sink_f(), {{}}
exec({SOURCE!r}, pasted)
flowgraph.connect(blocks.vector_source_f([2, 4, 6]), pasted["Differentiator"]("central"), sink)
del pasted
gc.collect()
flowgraph.run()
print(sink.data())"""
        self.assertIn("[1.0, 2.0, 2.0]", self.python("-c", script).stdout)

    def test_runs_without_the_module_and_dt_is_live(self):
        self.hide_the_build()
        for suffix, source in SOURCES.items():
            # The fields as the top of the file says to fill them.
            advice = re.findall(r"(\w+): (\S+)", re.search("Kind: .*", source)[0])
            parameters = {"_source_code": source} | {name.lower(): text for name, text in advice}
            self.chain(suffix, "epy_block", suffix, noise(suffix[0], 50), **parameters)
        self.compile_and_run(
            "import sys; assert 'gnuradio.lyonsdiff' not in sys.modules; top.set_samp_rate(19)"
        )
        for suffix in SOURCES:
            expected = 16 * oracles.fir(oracles.TAPS["proposed"], noise(suffix[0], 50))
            self.assert_close(self.output(suffix), expected)


if __name__ == "__main__":
    gr_unittest.main()
