# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks live as long as their flowgraph, and no longer."""

import gc
import weakref
from pathlib import Path

from gnuradio import blocks, gr, gr_unittest
from support import Case, each_engine, make


def churn(engine, count):
    for _ in range(count):
        gr.top_block().connect(blocks.null_source(4), make("ff", engine), blocks.null_sink(4))


class Wrapped(gr.hier_block2):
    def __init__(self, engine):
        super().__init__("wrapped", gr.io_signature(1, 1, 4), gr.io_signature(1, 1, 4))
        self.connect(self, make("ff", engine, "central"), self)


class qa_lifetime(Case):
    @each_engine
    def test_a_block_that_only_its_flowgraph_holds(self, engine):
        for build in (lambda: make("ff", engine, "central"), lambda: Wrapped(engine)):
            flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
            flowgraph.connect(blocks.vector_source_f([2, 4, 6]), build(), sink)
            churn(engine, 100)
            gc.collect()
            flowgraph.run()
            self.assertEqual(sink.data(), [1, 2, 2])

    @each_engine
    def test_a_block_that_moves_to_another_flowgraph(self, engine):
        block = make("ff", engine, "central")
        gr.top_block().connect(blocks.null_source(4), block, blocks.null_sink(4))
        churn(engine, 100)
        flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
        flowgraph.connect(blocks.vector_source_f([2, 4, 6]), block, sink)
        del block
        churn(engine, 100)
        gc.collect()
        flowgraph.run()
        self.assertEqual(sink.data(), [1, 2, 2])

    @each_engine
    def test_ten_thousand_blocks_exhaust_nothing(self, engine):
        def mappings():
            return Path("/proc/self/maps").read_text().count("rw-s")

        before, made = mappings(), []
        for n in range(10_000):
            block, flowgraph = make("ff", engine), gr.top_block()
            flowgraph.connect(blocks.vector_source_f([1, 2]), block, blocks.null_sink(4))
            if n % 10 == 0:
                flowgraph.run()
            made.append(weakref.ref(block))
            del block  # Before its flowgraph, which is the harder order.
        self.assertLess(sum(ref() is not None for ref in made), 50)
        self.assertLess(mappings() - before, 200)


if __name__ == "__main__":
    gr_unittest.main()
