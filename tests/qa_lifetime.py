# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks outlive their last reference while a flowgraph may need them, and exhaust nothing."""

import copy
import gc
import pickle
import weakref
from itertools import product
from pathlib import Path
from unittest.mock import patch

from gnuradio import blocks, gr, gr_unittest
from support import Case, Live, ProcessCase, each_engine, make, on_one_core, wait_for

# It runs in a child, since a fault here is a crash. It fails if a public method has no entry.
EVERY_METHOD = """
from gnuradio import blocks, gr, lyonsdiff
from gnuradio.lyonsdiff import embedded
ARGUMENTS = {"set_kind": ["central"], "set_dt": [0.3], "set_gain": [0.7]}
ARGUMENTS |= {"set_max_output_buffer": [4096], "forecast": [7, 1]}
ARGUMENTS |= {"fixed_rate_noutput_to_ninput": [7], "to_basic_block": []}
ARGUMENTS |= dict.fromkeys("start stop delay decimation taps engine dt gain".split(), [])

def call_everything(block):
    alignment = block.alignment()
    for name, arguments in ARGUMENTS.items():
        if callable(method := getattr(block, name, None)):
            results = method(*arguments), method(*arguments)
            assert name not in ("start", "stop") or results == (True, True), (name, results)
            assert block.alignment() == alignment, name
    repr(block), dir(block)

def run(block):
    size_in = block.input_signature().sizeof_stream_item(0)
    size_out = block.output_signature().sizeof_stream_item(0)
    flowgraph, head = gr.top_block(), blocks.head(size_in, 101)
    flowgraph.connect(blocks.null_source(size_in), head, block, blocks.null_sink(size_out))
    flowgraph.run()
    assert block.nitems_written(0) == 101

made = [getattr(lyonsdiff, n)(engine=ENGINE) for n in lyonsdiff.__all__ if n[-3] == "_"]
assert len(made) == 7
for block in made:
    assert {name for name in dir(type(block)) if name[0] != "_"} <= set(ARGUMENTS)
for block in [*made, embedded.Differentiator()]:
    inner = block.to_basic_block()
    assert (inner.stop(), inner.stop(), inner.start(), inner.start()) == (True,) * 4
    for _ in range(2):
        call_everything(block)
        run(block)
"""


def chain(block, sink=None, repeat=False):
    flowgraph = gr.top_block()
    source = blocks.vector_source_f([2, 4, 6], repeat)
    flowgraph.connect(source, block, sink or blocks.null_sink(4))
    return flowgraph


@on_one_core()
def churn(engine):
    """More runs than any block's buffers are kept for."""
    for _ in range(40):
        chain(make("ff", engine)).run()
    gc.collect()


def mappings():
    return Path("/proc/self/maps").read_text().count("rw-s")


class Wrapped(gr.hier_block2):
    def __init__(self, engine, count=1):
        super().__init__("wrapped", gr.io_signature(1, 1, 4), gr.io_signature(1, 1, 4))
        self.connect(self, *(make("ff", engine, "central") for _ in range(count)), self)


class qa_methods(ProcessCase):
    @each_engine
    def test_each_is_harmless_at_any_time_and_twice_in_a_row(self, engine):
        done = self.forked("-c", f"ENGINE = {engine!r}{EVERY_METHOD}")
        self.assertEqual(done.stdout + done.stderr, "")

    @each_engine
    def test_start_and_stop_do_not_disturb_a_running_block(self, engine):
        with Live(make("ff", engine, "central"), [1, 1, -1, -1]) as live:
            for call in (live.block.stop, live.block.start) * 2:
                self.assertIs(call(), True)
                live.advance()
                self.assertEqual(live.block.output_multiple(), 1)
        self.assertEqual(set(map(abs, live.sink.data()[2:])), {1})


class qa_lifetime(Case):
    @each_engine
    def test_a_block_that_only_its_flowgraph_holds(self, engine):
        for build in (
            lambda: make("ff", engine, "central"),
            lambda: make("ff", engine, "central").to_basic_block(),
            lambda: Wrapped(engine),
        ):
            block, sink = build(), blocks.vector_sink_f()
            gc.collect()
            flowgraph = chain(block, sink)
            del block
            churn(engine)
            flowgraph.run()
            self.assertEqual(sink.data(), [1, 2, 2])

    @each_engine
    def test_a_dropped_block_runs_again_much_later(self, engine):
        source, sink = blocks.vector_source_f([2, 4, 6]), blocks.vector_sink_f()
        flowgraph = gr.top_block()
        flowgraph.connect(source, make("ff", engine, "central", initial="hold"), sink)
        for _ in range(2):
            flowgraph.run()
            source.rewind()
            churn(engine)
        self.assertEqual(sink.data(), [0, 1, 2] * 2)

    @each_engine
    def test_a_held_block_keeps_its_item_counts(self, engine):
        block = make("ff", engine)
        chain(block).run()
        churn(engine)
        self.assertEqual(block.nitems_written(0), 3)

    @each_engine
    def test_dropped_blocks_stay_or_go_under_a_long_lock(self, engine):
        source, sink = blocks.null_source(4), blocks.probe_signal_f()
        many, flowgraph = Wrapped(engine, 40), gr.top_block()
        flowgraph.connect(source, many, sink)
        flowgraph.start()
        for replace in (False, True):
            flowgraph.lock()
            churn(engine)
            if replace:
                flowgraph.disconnect_all()
                flowgraph.connect(blocks.vector_source_f([2, 4, 6]), Wrapped(engine), sink)
            flowgraph.unlock()
        wait_for(lambda: sink.level() == 2)
        flowgraph.stop()
        flowgraph.wait()

    @each_engine
    @on_one_core()
    def test_thousands_of_blocks_exhaust_nothing(self, engine):
        before, never_connected = mappings(), []
        for n in range(2000):
            block = make("ff", engine)
            if n % 10 == 0:
                chain(block).run()
            elif n % 10 == 1:
                flowgraph = chain(block, repeat=True)
                flowgraph.start()
                flowgraph.stop()
                flowgraph.wait()
            else:
                never_connected.append(weakref.ref(block.__dict__["_block"]))
        del block
        gc.collect()
        self.assertFalse(any(ref() for ref in never_connected))
        self.assertLess(mappings() - before, 400)

    @each_engine
    def test_a_block_cannot_be_copied(self, engine):
        for suffix, copier in product(("ff", "ss", "cf"), (copy.copy, copy.deepcopy, pickle.dumps)):
            with self.assertRaisesRegex(TypeError, "Make a new block"):
                copier(make(suffix, engine))

    def test_a_block_whose_constructor_has_failed_does_not_recurse(self):
        self.assertFalse(hasattr(object.__new__(type(make("ff", "auto"))), "nitems_read"))

    def test_a_gnu_radio_whose_buffers_cannot_be_freed_is_refused(self):
        with patch.dict(vars(gr)), self.assertRaisesRegex(ImportError, "Build the native engine"):
            del gr.block_detail
            make("ff", "python")


if __name__ == "__main__":
    gr_unittest.main()
