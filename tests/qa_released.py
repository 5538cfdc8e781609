# SPDX-License-Identifier: GPL-3.0-or-later
"""The two promises: released programs keep working, and saved flowgraphs keep their meaning."""

import inspect
import json
import re
from operator import attrgetter

import numpy as np
import yaml
from gnuradio import gr, gr_unittest, lyonsdiff
from gnuradio.lyonsdiff import embedded  # noqa: F401  (makes lyonsdiff.embedded reachable)
from grc_files import GrcCase, definition
from support import BUILD, ROOT, each_engine

RELEASED = ROOT / "tests/released"
PROMISED = yaml.safe_load((RELEASED / "interface.yml").read_text())
RUN_SAVED = """
import json, numpy, saved
top = saved.saved()
top.run()
sinks = {name: numpy.array(b.data()) for name, b in vars(top).items() if hasattr(b, "data")}
print(json.dumps({name: y.view(y.real.dtype).tolist() for name, y in sinks.items()}))
"""


def describe(parameter):
    default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
    return f"{parameter.kind.name} {parameter.name}{default}"


class qa_released(GrcCase):
    def assert_takes(self, function, promised):
        """The promised arguments, in their order. Any other is an optional keyword."""
        now = [describe(p) for p in inspect.signature(function).parameters.values()]
        self.assertEqual([p for p in now if p in promised], promised)
        for added in set(now) - set(promised):
            self.assertRegex(added, r"^KEYWORD_ONLY \w+=")

    @each_engine
    def test_a_block_is_an_instance_of_gnu_radios_class(self, engine):
        block = lyonsdiff.differentiator_ff(engine=engine)
        self.assertIsInstance(block, gr.block if engine == "native" else gr.sync_block)
        self.assertLessEqual({"set_dt", "delay", "nitems_read"}, set(dir(block)))

    def test_names_and_signatures(self):
        self.assertLessEqual(set(PROMISED["names"]), set(lyonsdiff.__all__))
        for name, promised in PROMISED["signatures"].items():
            self.assert_takes(attrgetter(name)(lyonsdiff), promised)
        for factory, methods in PROMISED["methods"].items():
            for name, promised in methods.items():
                self.assert_takes(getattr(getattr(lyonsdiff, factory)(), name), promised)

    def test_flags(self):
        for command, flags in PROMISED["flags"].items():
            name, *words = command.split()
            program = BUILD / "bin" / name if words else ROOT / name
            offered = re.findall(r"[\w-]+", self.python(program, *words, "--help").stdout)
            self.assertLessEqual(set(flags), set(offered), command)

    def test_designs(self):
        for promised in PROMISED["designs"]:
            found = lyonsdiff.design(*promised["request"])
            # Only shift-only taps are free of a BLAS's last bits.
            tolerance = 0 if promised["request"][2] else 1e-8
            self.assert_close(found.taps[: found.delay], promised["taps"], tolerance)
            self.assert_close(found.gain, promised["gain"], 1e-8)

    def test_grc_ids_options_defaults_and_ports(self):
        for block_id, promised in PROMISED["grc"].items():
            now = definition(block_id)
            for side in ("inputs", "outputs"):
                self.assertEqual(now[side][: len(promised[side])], promised[side])
            parameters = {parameter["id"]: parameter for parameter in now["parameters"]}
            for name, old in promised["parameters"].items():
                new = parameters[name]
                self.assertEqual((new["dtype"], new["default"]), (old["dtype"], old["default"]))
                self.assertLessEqual(set(old.get("options", [])), set(new.get("options", [])))

    def test_a_saved_flowgraph_gives_its_old_results(self):
        self.grcc(RELEASED / "saved.grc")
        results = json.loads(self.python("-c", RUN_SAVED).stdout.splitlines()[-1])
        promised = yaml.safe_load((RELEASED / "saved_results.yml").read_text())
        self.assertEqual(set(results), set(promised))
        for name, y in promised.items():
            self.assert_close(results[name], y, 0 if np.array(y).dtype.kind == "i" else 3e-7)


if __name__ == "__main__":
    gr_unittest.main()
