# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph that finishes with GNU Radio's FIR filter finishes with ours, with as many items."""

import os
import random
import re
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from gnuradio import blocks, filter, gr, gr_unittest
from support import ENGINES, Case, make, on_one_core

SIZE = gr.sizeof_float
PATIENCE = 120  # In seconds. It only ends a test that has failed.


def every_other_thread_sleeps():
    """Whether they all slept at one moment. A thread that waits for a core does not sleep."""

    def statuses():
        tasks = set(os.listdir("/proc/self/task")) - {str(threading.get_native_id())}
        texts = (Path(f"/proc/self/task/{task}/status").read_text() for task in sorted(tasks))
        return [re.findall(r"^(?:State|\w+_ctxt_switches):\s(\w+)", text, re.M) for text in texts]

    try:
        first, second = statuses(), statuses()
    except OSError:  # A thread has just ended.
        return False
    return first == second and all(state == "S" for state, *_ in first)


@dataclass
class Surroundings:
    """A flowgraph around one filter. A setting of 0 is left at GNU Radio's default."""

    inputs: int
    decimation: int = 1
    delay: int = 1
    min_input_buffer: int = 0
    max_input_buffer: int = 0
    max_output_buffer: int = 0
    max_noutput_items: int = 0
    output_multiple: int = 0
    packet_length: int = 0  # Of a Tagged Stream Mux before the filter.
    skipped: int = 0  # The output rejoins itself, after a Skip Head of this many items.
    integrated: int = 0  # The output rejoins the input, after summing this many items.

    def taps(self):
        return np.arange(self.delay, -self.delay - 1, -1.0)

    def items_delivered(self, block, may_stall=False):
        """None if the flowgraph stalls. With `may_stall`, sleeping threads show that at once."""
        flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
        source = self.connect_source(flowgraph)
        self.apply_settings(source, block)
        flowgraph.connect(source, block)
        flowgraph.connect(self.connect_branches(flowgraph, source, block), sink)
        with on_one_core():
            flowgraph.start()
            waiting = threading.Thread(target=flowgraph.wait)
            waiting.start()
        deadline = time.monotonic() + PATIENCE
        while waiting.is_alive() and time.monotonic() < deadline:
            waiting.join(0.1)
            if may_stall and every_other_thread_sleeps():
                break
        has_stalled = waiting.is_alive()
        if has_stalled:
            flowgraph.stop()
            waiting.join()
        return None if has_stalled else len(sink.data())

    def connect_source(self, flowgraph):
        chain = [blocks.null_source(SIZE), blocks.head(SIZE, self.inputs)]
        if self.packet_length:
            chain.append(blocks.stream_to_tagged_stream(SIZE, 1, self.packet_length, "length"))
            chain.append(blocks.tagged_stream_mux(SIZE, "length"))
        flowgraph.connect(*chain)
        return chain[-1]

    def apply_settings(self, source, block):
        for setter, value in (
            (source.set_min_output_buffer, self.min_input_buffer),
            (source.set_max_output_buffer, self.max_input_buffer),
            (block.set_max_output_buffer, self.max_output_buffer),
            (block.set_max_noutput_items, self.max_noutput_items),
            (block.set_output_multiple, self.output_multiple),
        ):
            if value:
                setter(value)

    def connect_branches(self, flowgraph, source, block):
        """Returns the block that has the result."""
        joint = blocks.sub_ff()
        if self.skipped:
            flowgraph.connect(block, (joint, 0))
            flowgraph.connect(block, blocks.skiphead(SIZE, self.skipped), (joint, 1))
        elif self.integrated:
            repeat = blocks.repeat(SIZE, self.integrated * self.decimation)
            flowgraph.connect(source, (joint, 0))
            flowgraph.connect(block, blocks.integrate_ff(self.integrated), repeat, (joint, 1))
        else:
            return block
        return joint


def random_surroundings(rng):
    def sometimes(*values):
        return rng.choice(values) if rng.random() < 0.4 else 0

    decimation = rng.choice([1, 1, 1, 3, 101, 1103, 2003])
    return Surroundings(
        inputs=rng.randrange(5000, 9000) + 211 * decimation,
        decimation=decimation,
        delay=rng.choice([1, 1, 17, 255]),
        max_input_buffer=sometimes(1024, 2048),
        max_output_buffer=sometimes(1024, 2048),
        max_noutput_items=sometimes(7, 53, 101),
        output_multiple=sometimes(3, 13, 103),
        packet_length=sometimes(509, 1021, 10_007),
        skipped=sometimes(97, 1001, 1019, 2029) if decimation < 100 else 0,
        integrated=sometimes(3, 7, 11, 13),
    )


class qa_stalls(Case):
    def assert_as_with_the_stock_filter(self, case, may_stall=False):
        """Returns the count of items, or None where the stock filter stalls."""
        expected = case.items_delivered(
            filter.fir_filter_fff(case.decimation, case.taps()), may_stall
        )
        if expected is not None:
            for engine in ENGINES:
                block = make("ff", engine, case.taps(), decimation=case.decimation)
                self.assertEqual(case.items_delivered(block), expected, (engine, case))
        return expected

    def test_flowgraphs_that_need_every_item_of_a_buffer(self):
        # The stock filter's input buffer grows with its alignment, which depends on the processor.
        step = 16_000 // filter.fir_filter_fff(1, [1]).alignment()
        for case in (
            Surroundings(50_000, max_output_buffer=1024, max_noutput_items=100, skipped=1000),
            Surroundings(100_000, decimation=step, integrated=20_000 // step),
            Surroundings(100_000, decimation=step, packet_length=10_000),
            Surroundings(1050, output_multiple=100, max_noutput_items=50),
        ):
            self.assertTrue(self.assert_as_with_the_stock_filter(case), case)

    def test_the_documented_setting_for_the_largest_decimations(self):
        step = 262_147
        case = Surroundings(8 * step, step, integrated=4, max_noutput_items=101)
        case.min_input_buffer = 16 * step
        self.assertTrue(self.assert_as_with_the_stock_filter(case))

    def test_random_flowgraphs(self):
        rng = random.Random(30)
        cases = [random_surroundings(rng) for _ in range(60)]
        # The stock filter finishes this one only with an alignment of 32 bytes or more.
        cases.append(Surroundings(100_000, decimation=2000, integrated=10))
        counts = [self.assert_as_with_the_stock_filter(case, may_stall=True) for case in cases]
        # With the stock filter, 9 to 13 stall or deliver nothing, depending on its alignment.
        self.assertGreater(sum(map(bool, counts)), 45, "too few flowgraphs were compared")


if __name__ == "__main__":
    gr_unittest.main()
