# SPDX-License-Identifier: GPL-3.0-or-later
"""Changing a block's filter."""

import threading
from itertools import cycle

import numpy as np
import oracles
from gnuradio import blocks, gr, gr_unittest, lyonsdiff
from oracles import DELAYS, GAINS, TAPS
from support import (
    INTEGER_SUFFIXES,
    Case,
    Live,
    Run,
    each_engine,
    make,
    needs_native,
    noise,
    wait_for,
)

EVERY_BLOCK = [(suffix, {}) for suffix in ("ff", "cc", *INTEGER_SUFFIXES, "cf", "cf phase")]
EVERY_BLOCK += [("ff", {"period": 2, "dt": 3}), ("ff", {"shift_only": True, "normalize": False})]
EVERY_BLOCK += [("ss", {"rounding": "nearest"}), ("cf", {"gain": 3}), ("cf phase", {"gain": 3})]
PATTERN = noise("f", 997)


def readings(count):
    """What each filter gives for the repeating pattern, three samples late."""
    x = np.resize(PATTERN, count)
    padded = {kind: np.pad(taps, 3 - DELAYS[kind]) for kind, taps in TAPS.items()}
    return np.array([oracles.fir(taps, x) / GAINS[kind] for kind, taps in padded.items()])


class qa_set_kind(Case):
    @each_engine
    def test_gives_the_block_that_the_factory_would(self, engine):
        # These need a wider word than the first filter, and another scale.
        chosen = lyonsdiff.Filter(oracles.antisymmetric([2**16 + 0.5, -3]), 5e4)
        for suffix, options in EVERY_BLOCK:
            block, x = make(suffix, engine, delay=4, **options), noise(suffix[0], 100)
            block.set_kind(chosen)
            made = make(suffix, engine, kind=chosen, delay=4, **options)
            np.testing.assert_array_equal(Run(block, x).y, Run(made, x).y)
            self.assertEqual((block.taps(), block.delay()), (chosen.taps, 4))

    @each_engine
    def test_a_new_gain_outlasts_a_new_filter(self, engine):
        block = make("cf phase", engine)
        block.set_gain(5)
        block.set_kind("central")
        self.assert_close(Run(block, np.exp(0.1j * np.arange(9))).y[-1], 0.5)

    @each_engine
    def test_a_refusal_leaves_the_old_filter(self, engine):
        block = make("ff", engine, dt=1e-30, shift_only=True)
        for kind, cause in [
            ("reference", "delay=3 or more"),
            ("best", "kind must be"),
            ([0.1, 0, -0.1], "shift-only form"),
            (lyonsdiff.Filter([1, 0, -1], 1e-20), "dt must be"),
        ]:
            with self.assertRaisesRegex(ValueError, cause):
                block.set_kind(kind)
        self.assertEqual(list(block.taps()), TAPS["proposed"])
        self.assert_close(Run(block, 32 * np.arange(9)).y[-1], 32e30)

    @each_engine
    def test_every_output_is_one_filters_while_two_threads_change_it(self, engine):
        block, finished = make("ff", engine, delay=3), threading.Event()

        def pester():
            for kind in cycle(TAPS):
                block.set_kind(kind)
                if finished.wait(0.0003):
                    return

        def matches():
            y = live.sink.data()
            return np.isclose(y, readings(len(y)), 0, 1e-5)

        threads = [threading.Thread(target=pester) for _ in range(2)]
        with Live(block, PATTERN.tolist()) as live:
            try:
                for thread in threads:
                    thread.start()
                wait_for(lambda: matches().sum(axis=1).min() > 10_000)
            finally:
                finished.set()
                for thread in threads:
                    thread.join()
        self.assertTrue(matches().any(axis=0).all())

    @needs_native
    def test_a_long_filter_is_not_replaced_in_the_middle_of_its_work(self):
        # With no throttle, the block is nearly always at work when the next filter arrives.
        filters = [lyonsdiff.Filter(oracles.antisymmetric(noise("f", 1023, n) + 1)) for n in (0, 1)]
        sizes = [abs(chosen.response(0.25)) / chosen.gain for chosen in filters]
        turns, total = cycle(filters), 4_000_000

        def both_filters_ran():
            block, sink = make("ff", "native", filters[0]), blocks.vector_sink_f()
            flowgraph, source = gr.top_block(), blocks.vector_source_f([1, 1, -1, -1] * 1000, True)
            flowgraph.connect(source, blocks.head(gr.sizeof_float, total), block, sink)
            flowgraph.start()
            wait_for(lambda: block.set_kind(next(turns)) or block.nitems_written(0) == total)
            flowgraph.wait()
            y = np.abs(sink.data())[2047:]
            is_first, is_second = (np.isclose(y, size, 1e-3, 0) for size in sizes)
            self.assertTrue((is_first ^ is_second).all())
            return np.count_nonzero(np.diff(is_first)) > 1

        wait_for(both_filters_ran)  # On a busy machine, a stream may end before the setter's turn.

    @each_engine
    def test_under_lock_and_across_a_restart(self, engine):
        block = make("ff", engine, "central", delay=3)
        live = Live(block, [1, 1, -1, -1])

        def settled_size():
            live.advance()
            return np.abs(live.sink.data()[-500:])

        with live:
            self.assert_close(settled_size(), np.full(500, 1))
            live.flowgraph.lock()
            block.set_kind("proposed")
            live.flowgraph.unlock()
            self.assert_close(settled_size(), np.full(500, 31 / 19))
        with live:
            self.assert_close(settled_size(), np.full(500, 31 / 19))
        block.set_kind("reference")
        with live:
            self.assert_close(settled_size(), np.full(500, 17 / 13))


if __name__ == "__main__":
    gr_unittest.main()
