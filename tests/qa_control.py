# SPDX-License-Identifier: GPL-3.0-or-later
"""Changing dt and gain, and reconfiguring, around a running flowgraph."""

import threading
from itertools import product

import numpy as np
import oracles
import pmt
from gnuradio import blocks, filter, gr, gr_unittest
from gnuradio.lyonsdiff import CENTRAL, embedded
from gnuradio.lyonsdiff._engines import plans, python
from oracles import DELAYS, GAINS, TAPS
from support import Case, Live, ProcessCase, Run, each_engine, make, noise, tag, wait_for

PORT = pmt.intern("dt")
MALFORMED = [
    *map(pmt.from_double, (0, -1, np.nan, np.inf, 1e-300, 1e300)),
    pmt.from_long(0),
    pmt.from_complex(1 + 1j),
    pmt.PMT_T,
    pmt.PMT_NIL,
    pmt.intern("{} %s fast"),
    pmt.intern(b"\xff\xfe"),
    pmt.cons(PORT, pmt.intern("2")),
    pmt.to_pmt({"dt": 2.0}),
    pmt.to_pmt((2.0,)),
    pmt.init_f32vector(1, [2.0]),
]


class qa_dt(Case):
    @each_engine
    def test_messages_set_dt(self, engine):
        two = (pmt.from_double(2), pmt.from_long(2), pmt.from_uint64(2))
        for message in (*two, *(pmt.cons(pmt.intern("any"), number) for number in two)):
            block = make("ff", engine)
            block.to_basic_block()._post(PORT, message)
            self.assert_close(Run(block, np.arange(9)).y[-1], 0.5)
            self.assertEqual(block.dt(), 2)

    @each_engine
    def test_the_ends_of_the_range_of_dt_by_every_route(self, engine):
        ends = plans.floating(plans.Target(python, 1), CENTRAL, True).dt_range
        # The scale is 1 / dt, and must be a normal float32.
        np.testing.assert_allclose(ends, (2.0**-128, 2.0**126), 2e-6)
        for dt, beyond in zip(ends, np.nextafter(ends, (0, np.inf)), strict=True):
            block = make("ff", engine, "central")
            for value in (dt, beyond):
                block.to_basic_block()._post(PORT, pmt.from_double(value))
            self.assert_close(Run(block, [0, 0.25, 2]).y[-1], 1 / dt)
            self.assertEqual((block.dt(), make("ff", engine, "central", dt).dt()), (dt, dt))
            with self.assertRaisesRegex(ValueError, "dt must be"):
                block.set_dt(beyond)

    @each_engine
    def test_a_connected_message_port(self, engine):
        block = make("ff", engine)
        live = Live(block, [0.0])
        live.flowgraph.msg_connect(
            blocks.message_strobe(pmt.from_double(4), 5), "strobe", block, "dt"
        )
        with live:
            wait_for(lambda: block.dt() == 4)

    @each_engine
    def test_malformed_messages_and_rate_tags_are_ignored(self, engine):
        block = make("ff", engine, dt=0.5, rate_tag="rate")
        for message in (*MALFORMED, None):  # GNU Radio takes None for a null pointer.
            block.to_basic_block()._post(PORT, message)
        tags = [tag(k, "rate", value) for k, value in enumerate(MALFORMED)]
        self.assert_close(Run(block, np.arange(40), tags=tags).y[4:], np.full(36, 2))
        self.assertEqual(block.dt(), 0.5)

    @each_engine
    def test_a_rate_tag_applies_from_k_plus_delay(self, engine):
        rates = {0: pmt.from_double(2), 10: pmt.from_long(8), 11: pmt.from_uint64(4)}
        tags = [tag(k, "rx_rate", rate) for k, rate in rates.items()] + [tag(20, "other")]
        for kind, chunk, shift_only, vlen in product(TAPS, (1, 3, 7, None), (False, True), (1, 2)):
            x = np.rint(noise("c", (30, 1)).repeat(vlen, 1) * 9)
            block = make("cc", engine, kind, 1, shift_only, rate_tag="rx_rate", vlen=vlen)
            run = Run(block, x, chunk, tags)
            rate = np.ones((30, 1))
            for k, value in zip(rates, (2, 8, 4), strict=True):
                rate[k + DELAYS[kind] :] = value
            self.assert_close(run.y, oracles.fir(TAPS[kind], x) / GAINS[kind] * rate)
            self.assertEqual((block.dt(), len(run.tags[0])), (0.25, 4))

    @each_engine
    def test_a_rate_tag_on_the_first_item_is_used(self, engine):
        for delay_tags, chunk in product((True, False), (1, None)):
            block = make("ff", engine, "central", rate_tag="rate", delay_tags=delay_tags)
            y = Run(block, [2, 4, 6], chunk, [tag(0, "rate", pmt.from_long(7))]).y
            self.assert_close(y, [1, 14, 14])

    @each_engine
    def test_rate_scale_corrects_a_tag_that_passed_a_decimator(self, engine):
        block = make("ff", engine, rate_tag="rx_rate", rate_scale=1 / 10)
        tags = [tag(0, "rx_rate", pmt.from_double(1000))]
        flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
        source = blocks.vector_source_f(np.arange(200) / 1000, tags=tags)
        flowgraph.connect(source, filter.fir_filter_fff(10, [1]), block, sink)
        flowgraph.run()
        self.assert_close(sink.data()[-1], 1, 1e-5)

    @each_engine
    def test_rate_tags_do_nothing_unless_asked_for(self, engine):
        block = make("ff", engine)
        Run(block, np.arange(9), tags=[tag(2, "rx_rate"), tag(3, "")])
        self.assertEqual(block.dt(), 1)

    @each_engine
    def test_no_scale_is_torn_by_other_threads(self, engine):
        block = make("ff", engine, "central", 1 / 3)
        finished = threading.Event()

        def pester():
            while not finished.wait(0.0002):
                block.set_dt(1 / 3)
                block.to_basic_block()._post(PORT, pmt.from_double(1 / 1000))
                finished.wait(0.0002)
                block.set_dt(1 / 7)

        def scales():
            return set(np.abs(live.sink.data()[2:]))

        thread = threading.Thread(target=pester)
        with Live(block, [1, 1, -1, -1]) as live:
            thread.start()
            try:
                wait_for(lambda: len(scales()) >= 3 and len(live.sink.data()) > 50_000)
            finally:
                finished.set()
                thread.join()
        self.assertEqual(scales(), {3, 7, 1000})


class qa_reconfigure(Case):
    @each_engine
    def test_lock_and_unlock_leave_no_more_seam_than_in_the_stock_filter(self, engine):
        # unlock() empties GNU Radio's buffers, so only a ramp shows what each filter then does.
        ramp, stock = np.arange(500_000.0).tolist(), filter.fir_filter_fff(1, TAPS["central"])
        where_it_repeats = 1 - len(ramp) / 2
        for block in (stock, make("ff", engine, "central", initial="hold")):
            with Live(block, ramp) as live:
                for _ in range(5):
                    live.flowgraph.lock()
                    live.flowgraph.unlock()
                    live.advance()
            self.assertEqual(set(live.sink.data()[2:]) - {where_it_repeats}, {1})

    @each_engine
    def test_each_start_holds_again(self, engine):
        live = Live(make("ff", engine, initial="hold"), [500.0])
        for _ in range(3):
            with live:
                pass
            self.assertFalse(any(live.sink.data()))

    @each_engine
    def test_a_wrapping_signals_second_start_forgets_the_first(self, engine):
        block = make("ff", engine, "reference", period=3, initial="hold")
        for seed in range(3):
            x = noise("f", 50, seed)
            expected = oracles.unwrapped(oracles.TAPS["reference"], x, 3, hold=True) * 8 / 13
            self.assert_close(Run(block, x).y, expected)

    @each_engine
    def test_the_delay_is_still_declared_after_the_input_is_replaced(self, engine):
        self.assert_delay_survives(make("ff", engine, "central"))

    def test_the_same_for_the_embedded_block(self):
        self.assert_delay_survives(embedded.Differentiator("central"))

    def assert_delay_survives(self, block):
        with Live(block, [0.0]) as live:
            live.flowgraph.lock()
            live.flowgraph.disconnect(live.throttle, block)
            live.flowgraph.connect(live.throttle, blocks.null_sink(gr.sizeof_float))
            live.flowgraph.connect(blocks.vector_source_f([0] * 50, tags=[tag(10, "mark")]), block)
            live.flowgraph.unlock()
            wait_for(live.sink.tags)
        self.assertEqual([t.offset for t in live.sink.tags()], [11])


class qa_logging(ProcessCase):
    @each_engine
    def test_what_is_ignored_is_logged(self, engine):
        script = f"""
import pmt
from gnuradio import blocks, filter, gr, lyonsdiff
block = lyonsdiff.differentiator_ff(rate_tag="rate", engine="{engine}")
block.to_basic_block()._post(pmt.intern("dt"), pmt.intern("{{}}soon" + "x" * 99))
tag = gr.python_to_tag((0, pmt.intern("rate"), pmt.from_long(-7), pmt.PMT_F))
flowgraph = gr.top_block()
flowgraph.connect(blocks.vector_source_f([0] * 9, tags=[tag]), block, blocks.null_sink(4))
flowgraph.run()
"""
        done = self.python("-c", script)
        self.assertIn("ignored dt message {}soon" + "x" * 74 + ":", done.stdout + done.stderr)
        self.assertIn("ignored rate tag -7", done.stdout + done.stderr)


if __name__ == "__main__":
    gr_unittest.main()
