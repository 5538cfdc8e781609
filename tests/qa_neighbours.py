# SPDX-License-Identifier: GPL-3.0-or-later
"""In the place of GNU Radio's FIR filter, a block changes nothing about the flowgraph around it."""

from itertools import product

import numpy as np
import oracles
import pmt
from gnuradio import blocks, filter, gr, gr_unittest
from support import (
    ENGINES,
    Case,
    Live,
    ProcessCase,
    Run,
    each_engine,
    make,
    noise,
    on_one_core,
    tag,
    wait_for,
)

SUFFIXES = ("ff", "cc", "ss", "si", "ii", "cf", "cf phase")
RESTARTED = """
from gnuradio import blocks, gr, lyonsdiff
for engine in {engines}:
    for decimation in 1, 7, 1009:
        flowgraph, source = gr.top_block(), blocks.vector_source_f([0] * 5000)
        block = lyonsdiff.differentiator_ff(delay=301, decimation=decimation, engine=engine)
        flowgraph.connect(source, block, blocks.null_sink(4))
        for _ in range(3):
            flowgraph.run()
            source.rewind()
"""


def ramp_of_taps(delay):
    return np.arange(delay, -delay - 1, -1.0)


@on_one_core()
def buffer_before(block, most):
    size = block.input_signature().sizeof_stream_item(0)
    flowgraph, head = gr.top_block(), blocks.head(size, 1)
    if most:
        head.set_max_output_buffer(most)
    flowgraph.connect(blocks.null_source(size), head, block)
    flowgraph.connect(block, blocks.null_sink(block.output_signature().sizeof_stream_item(0)))
    flowgraph.run()
    return head.max_output_buffer(0)


class qa_neighbours(Case):
    def through_a_mux(self, block, x, length):
        flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
        flowgraph.connect(
            blocks.vector_source_f(x),
            blocks.stream_to_tagged_stream(4, 1, length, "length"),
            block,
            blocks.tagged_stream_mux(4, "length"),
            sink,
        )
        flowgraph.start()
        self.addCleanup(flowgraph.wait)
        self.addCleanup(flowgraph.stop)
        wait_for(lambda: len(sink.data()) == len(x))
        return sink

    @each_engine
    def test_the_buffer_before_a_block_is_the_stock_filters(self, engine):
        stock = {"ff": filter.fir_filter_fff, "cc": filter.fir_filter_ccf}
        stock["cf phase"] = stock["cc"]
        # Later versions of GNU Radio give a buffer's size only where a maximum was set.
        for suffix, delay, step, most in product(
            stock, (2, 511, 9601), (1, 3, 101, 9973), (None, 512, 8192)
        ):
            taps = ramp_of_taps(delay)
            ours = buffer_before(make(suffix, engine, kind=taps, decimation=step), most)
            theirs = buffer_before(stock[suffix](step, taps), most)
            self.assertEqual(ours, theirs, (suffix, delay, step, most))

    @each_engine
    def test_that_buffer_is_small_from_the_decimation_at_which_the_stock_filter_stops(self, engine):
        for suffix, stock, limit in (
            ("ff", filter.fir_filter_fff, 262_144),
            ("cc", filter.fir_filter_ccf, 524_288),
        ):
            below, at = (make(suffix, engine, "central", decimation=n) for n in (limit - 1, limit))
            theirs = buffer_before(stock(limit - 1, [1, 0, -1]), 512)
            self.assertEqual(buffer_before(below, 512), theirs)
            self.assertEqual(buffer_before(below, 512), theirs, "at a second start")
            self.assertLess(buffer_before(at, 512), 2.01 * limit)

    @each_engine
    def test_limits_below_the_stock_filters_alignment_hold(self, engine):
        for port in (0, 1):
            block = make("ff", engine)
            block.set_max_output_buffer(port, 3)
            self.assertEqual(len(Run(block, np.ones(101), aligned=True).y), 101)
        with Live(make("ff", engine), [1]) as live:
            self.assertEqual(live.block.output_multiple(), 1, "it overrides max_noutput_items")

    @each_engine
    def test_an_output_multiple_that_the_user_sets_holds_at_each_start(self, engine):
        # The longer stream fills the input buffer, of which a block takes only a part at once.
        for step, length in product((1, 3), (100, 50_021)):
            block = make("ff", engine, decimation=step)
            block.set_output_multiple(101 if length > 100 else 13)
            expected = length - length % block.output_multiple()
            for _ in range(2):
                self.assertEqual(len(Run(block, np.ones(length * step)).y), expected)

    @each_engine
    def test_the_next_block_can_have_its_whole_buffer(self, engine):
        # The mux waits for a whole packet, and the buffer has room for just one item more.
        block, x = make("ff", engine, delay_tags=False), noise("f", 3 * 1021)
        block.set_max_output_buffer(0, 1024)
        block.set_max_noutput_items(50)
        self.through_a_mux(block, x, 1021)

    @each_engine
    def test_tagged_packets_pass_whole(self, engine):
        x = noise("f", 7 * 101)
        sink = self.through_a_mux(make("ff", engine, "central", delay_tags=False), x, 101)
        self.assert_close(sink.data(), oracles.fir(oracles.TAPS["central"], x))
        self.assertEqual([t.offset for t in sink.tags()], list(range(0, len(x), 101)))

    @each_engine
    def test_without_delay_tags_they_leave_where_the_stock_filters_do(self, engine):
        tags = [tag(k, f"at {k}") for k in range(83)]
        for suffix, step, chunk in product(SUFFIXES, (1, 6, 7), (1, None)):
            if step > 1 and suffix not in ("ff", "cc", "cf phase"):
                continue
            x, options = (
                noise(suffix[0], 97),
                {"delay": 5} | ({"decimation": step} if step > 1 else {}),
            )
            stock = Run(filter.fir_filter_fff(step, [1] * 11), x.real, chunk, tags, suffix="ff")
            block = make(suffix, engine, delay_tags=False, **options)
            run = Run(block, x, chunk, tags, aligned=suffix[:2] != "cf")
            self.assertEqual(run.tags, stock.tags * len(run.tags))
            np.testing.assert_array_equal(run.y, Run(make(suffix, engine, **options), x).y)

    @each_engine
    def test_a_rate_tag_acts_at_one_place_whatever_delay_the_tags_get(self, engine):
        rates = {0: 2, 1: 3, 13: 8, 14: 5, 9001: 7, 19_003: 11}
        tags = [tag(k, "rate", pmt.from_double(rate)) for k, rate in rates.items()]
        for delay, step, declared, chunk in product((2, 5003), (1, 6), (0, 9), (401, None)):
            block = make(
                "ff", engine, rate_tag="rate", delay=delay, decimation=step, delay_tags=False
            )
            block.declare_sample_delay(declared)
            run = Run(block, np.arange(30_006), chunk, tags)
            expected = oracles.fir(oracles.TAPS["proposed"], np.arange(30_006))
            expected = np.pad(expected, (delay - 2, 0))[:30_006]
            scale = np.ones(len(expected))
            for k, rate in rates.items():
                scale[k + delay :] = rate
            self.assert_close(run.y, (expected * scale * 16 / 19)[::step])
            self.assertEqual(run.tags[0][-1], (int((19_003 + declared) / step + 0.5), "rate"))


class qa_quiet(ProcessCase):
    def test_starting_again_logs_nothing(self):
        done = self.python("-c", RESTARTED.format(engines=ENGINES))
        self.assertNotRegex(done.stdout + done.stderr, "(?i)warn|error")


if __name__ == "__main__":
    gr_unittest.main()
