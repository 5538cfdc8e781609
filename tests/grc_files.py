# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes .grc files, and puts them through the real grcc."""

import contextlib
import functools
import re
import shutil

import numpy as np
import yaml
from support import BUILD, PRELOADED, ROOT, TYPES, ProcessCase, needs_grc, server_home

FLOAT, SHIFT = "lyonsdiff_differentiator", "lyonsdiff_shift_differentiator"
FM, PHASE = "lyonsdiff_fm_discriminator", "lyonsdiff_phase_differentiator"
FILTER = "lyonsdiff_filter"
PARSED_BLOCKS = BUILD / "grc_cache"
GRC_TYPES = {"f": "float", "c": "complex", "s": "short", "i": "int"}


def definition(block_id):
    return yaml.safe_load((ROOT / f"grc/{block_id}.block.yml").read_text())


def block(name, block_id, **parameters):
    values = {key: str(value) for key, value in parameters.items()}
    return {"name": name, "id": block_id, "parameters": values, "states": {"state": "enabled"}}


@functools.cache
def grc_cache():
    """GRC takes seconds to parse its stock blocks, so each suite starts from a copy of that."""
    cache = server_home() / ".cache"
    cache.mkdir(exist_ok=True)
    if PARSED_BLOCKS.exists():
        shutil.copytree(PARSED_BLOCKS, cache, dirs_exist_ok=True)
    return cache


class GrcCase(ProcessCase):
    """Collects file > block > file chains into one flowgraph, since grcc is slow to start."""

    preloaded = (*PRELOADED, "gnuradio.grc.compiler", "gnuradio.analog", "gnuradio.fft")

    def tearDown(self):
        if not PARSED_BLOCKS.exists() and any(self.cache.rglob("*.json")):
            copy = shutil.copytree(self.cache, self.cache.with_name(self._testMethodName))
            with contextlib.suppress(OSError):  # Another suite was first.
                copy.rename(PARSED_BLOCKS)

    def setUp(self):
        super().setUp()
        self.cache = grc_cache()
        (self.folder / ".cache").symlink_to(self.cache)
        self.blocks, self.connections = [block("samp_rate", "variable", value=32000)], []
        self.sinks = {}
        self.options = {"id": "graph", "generate_options": "no_gui", "run_options": "run"}

    def chain(self, name, block_id, suffix, x, ports=1, **parameters):
        vlen = x[0].size
        x.astype(TYPES[suffix[0]]).tofile(self.folder / name)
        ends = {"type": GRC_TYPES[suffix[0]], "vlen": vlen, "file": repr(name), "repeat": False}
        self.blocks += [
            block(f"{name}_in", "blocks_file_source", **ends),
            block(name, block_id, **parameters),
        ]
        self.connections.append([f"{name}_in", "0", name, "0"])
        for port, letter in enumerate(suffix[::-1][:ports]):
            sink = f"{name}_{port}"
            self.blocks.append(
                block(sink, "blocks_file_sink", type=GRC_TYPES[letter], vlen=vlen, file=repr(sink))
            )
            self.connections.append([name, str(port), sink, "0"])
            self.sinks[sink] = (TYPES[letter], x.shape)

    def fields(self, name):
        return next(found["parameters"] for found in self.blocks if found["name"] == name)

    def save(self):
        content = {
            "options": {"parameters": self.options, "states": {}},
            "blocks": self.blocks,
            "connections": self.connections,
            "metadata": {"file_format": 1},
        }
        (self.folder / "graph.grc").write_text(yaml.safe_dump(content))
        return self.folder / "graph.grc"

    def grcc(self, path=None):
        return self.with_grc(shutil.which("grcc"), "-o", self.folder, path or self.save())

    @needs_grc
    def with_grc(self, *words):
        """Forked, unless the test has changed where Python or GRC looks."""
        if self.env != self._usual_env:
            return self.python(*words)
        return self.forked(*words)

    def compile_and_run(self, before=""):
        """`before` is code that may change `top`, the flowgraph. Returns all that was printed."""
        self.grcc()
        done = self.with_grc("-c", f"import graph\ntop = graph.graph()\n{before}\ntop.run()")
        return re.sub(r".* :info: .*\n", "", done.stdout + done.stderr)  # GNU Radio's own remarks.

    def output(self, name, port=0):
        dtype, shape = self.sinks[f"{name}_{port}"]
        return np.fromfile(self.folder / f"{name}_{port}", dtype).reshape(shape)
