# SPDX-License-Identifier: GPL-3.0-or-later
"""A filter that is made in hertz is held to its rate, by whichever way another rate arrives."""

import copy
import pickle
import re

import numpy as np
from gnuradio import gr_unittest, lyonsdiff
from gnuradio.lyonsdiff import design, design_low_noise, differentiate
from support import Case, ProcessCase, each_engine, make, warned

RATE = 32_003
# run() gives a block an 80 Hz tone at 8 kS/s, with these tags and dt messages, and prints its peak.
STREAM = """
import numpy as np, pmt
from gnuradio import blocks, gr
from gnuradio.lyonsdiff import *
def block(kind=None, fs=32003, dt=1 / 32003, **options):
    kind = kind or design_low_noise(100, fs=fs)
    return differentiator_ff(kind, dt, rate_tag="rx_rate", engine=ENGINE, **options)
def run(block, tags=(), messages=(), calls=()):
    key, flowgraph, sink = pmt.intern("rx_rate"), gr.top_block(), blocks.vector_sink_f()
    tags = [gr.python_to_tag((3 * k, key, pmt.from_double(r), key)) for k, r in enumerate(tags)]
    for dt in messages:
        block.to_basic_block()._post(pmt.intern("dt"), pmt.from_double(dt))
    for dt in calls:
        block.set_dt(dt)
    tone = np.sin(2 * np.pi * 80 / 8000 * np.arange(4000))
    flowgraph.connect(blocks.vector_source_f(tone, tags=tags), block, sink)
    flowgraph.run()
    print("peak", max(sink.data()[-200:]), "rate", 1 / block.dt())
"""
LIVE = """
import time
from gnuradio.lyonsdiff import _rate_warnings
_rate_warnings.WAIT_SECONDS = WAIT
b, flowgraph = block(), gr.top_block()
flowgraph.connect(blocks.null_source(4), b, blocks.null_sink(4))
def advance():
    goal = b.nitems_read(0) + 50_000
    while b.nitems_read(0) < goal:
        time.sleep(0.001)
def rate(hertz):
    b.set_dt(1 / hertz)
    advance()
def kind(hertz):
    b.set_kind(design_low_noise(100, max_delay=b.delay(), fs=hertz))
    advance()
flowgraph.start()
advance()
{}
print("stopping", flush=True)
flowgraph.stop()
flowgraph.wait()
print("stopped", flush=True)
"""
PEAK = 2 * np.pi * 80


def made_for(rate):
    return design_low_noise(1009, max_delay=31, fs=rate)


class qa_fs(Case):
    def test_the_taps_are_those_that_the_fractions_give(self):
        for shift_only in (False, True):
            in_hertz = design(7001, 0.003, shift_only, fs=RATE)
            self.assertEqual(in_hertz, design(7001 / RATE, 0.003, shift_only))
        options = {"decimation": 7, "attenuation": 43}
        in_hertz = design_low_noise(503, stopband=1709, fs=RATE, **options)
        self.assertEqual(in_hertz, design_low_noise(503 / RATE, stopband=1709 / RATE, **options))

    def test_a_bad_fs_is_refused_by_name(self):
        for fs in (0, -48e3, np.inf, np.nan, "48k", True, 1j, [48e3]):
            for designer in (design, design_low_noise):
                with self.assertRaisesRegex((ValueError, TypeError), "^fs must be a rate in Hz"):
                    designer(5, 0.01, fs=fs)

    def test_messages_give_hertz_and_point_to_fs(self):
        with self.assertRaisesRegex(ValueError, "in Hz, above 0 and below 16001.5, got 17000"):
            design(17000, 0.01, fs=RATE)
        with self.assertRaisesRegex(ValueError, r"\(for Hz, give fs\)"):
            design_low_noise(5)


class qa_calls(Case):
    def uses(self, engine):
        return [
            lambda kind, dt: lyonsdiff.differentiator_ff(kind, dt, engine=engine),
            lambda kind, dt: lyonsdiff.differentiator_cc(kind, dt, engine=engine),
            lambda kind, dt: make("ff", engine, dt=dt, delay=31).set_kind(kind),
            lambda kind, dt: differentiate(np.ones(5), dt, kind),
            lambda kind, dt: differentiate(np.ones(5), -dt, kind),
        ]

    @each_engine
    def test_another_rate_gets_one_warning_at_the_callers_line(self, engine):
        kind = made_for(RATE)
        kinds = pickle.loads(pickle.dumps(kind)), copy.deepcopy(kind), kind.tuned(0.01)
        for use in self.uses(engine):
            for kind in (*kinds, design(7001, 0.01, fs=RATE)):
                (advice,) = warned(use, kind, 1 / 8009)[1]
                self.assertRegex(advice, "made for 32003 S/s, but runs at 8009.* fs=8009$")

    @each_engine
    def test_rates_agree_to_one_part_in_a_thousand(self, engine):
        for use in self.uses(engine):
            for ratio, count in ((1, 0), (1.00099, 0), (0.99901, 0), (1.00101, 1), (0.99899, 1)):
                self.assertEqual(len(warned(use, made_for(RATE), 1 / RATE / ratio)[1]), count)
            for kind in ("central", design_low_noise(0.05), design(0.2, 0.01)):
                self.assertEqual(warned(use, kind, 1 / 8009)[1], [])

    @each_engine
    def test_only_a_filter_for_a_third_rate_is_news(self, engine):
        block = warned(lyonsdiff.differentiator_ff, made_for(RATE), 1 / 8009, engine=engine)[0]
        narrower = design_low_noise(907, max_delay=31, fs=RATE)  # As from a slider.
        counts = [len(warned(block.set_kind, kind)[1]) for kind in (narrower, made_for(9001))]
        self.assertEqual(counts, [0, 1])

    @each_engine
    def test_a_block_with_no_dt_has_no_rate_to_compare(self, engine):
        block, advice = warned(lyonsdiff.phase_differentiator_cf, 1, made_for(RATE), engine=engine)
        self.assertEqual(advice + warned(block.set_kind, made_for(9001))[1], [])


class qa_stream(ProcessCase):
    def run_script(self, engine, code):
        """Returns the warnings, the last peak, and the last block's rate."""
        done = self.forked("-c", f"ENGINE = {engine!r}{STREAM}{code}")
        logged = re.findall(r"(?i)warning: (.*)", done.stdout + done.stderr)
        peak, rate = re.findall(r"peak (\S+) rate (\S+)", done.stdout)[-1]
        return logged, float(peak), float(rate)

    @each_engine
    def test_a_tag_a_message_or_set_dt_gets_one_warning_whose_fix_gives_the_right_slope(
        self, engine
    ):
        for how in ("tags=[8000] * 7", "messages=[1 / 8000] * 7", "calls=[1 / 8000] * 7"):
            (advice,), peak, rate = self.run_script(engine, f"run(block(), {how})")
            self.assertRegex(advice, "made for 32003 S/s, but the block was given 8000,")
            self.assertEqual(rate, 8000)
            self.assertLess(peak, PEAK / 10)
            fix = ", ".join(re.findall(r"\w+=[\d/]+", advice))
            logged, peak, _ = self.run_script(engine, f"run(block({fix}), {how})")
            self.assertEqual(logged, [])
            self.assert_close(peak, PEAK, 0.011)

    @each_engine
    def test_the_fix_for_a_tag_from_before_a_resampler(self, engine):
        script = "run(block(fs=8000, dt=1 / 8000, rate_scale={}), [56_000])"
        (advice,), *_ = self.run_script(engine, script.format(0.5))
        factor = re.search("multiply rate_scale by (.*)", advice)[1]
        logged, peak, _ = self.run_script(engine, script.format(f"0.5 * {factor}"))
        self.assertEqual(logged, [])
        self.assert_close(peak, PEAK, 0.011)

    @each_engine
    def test_each_new_rate_is_named_once_by_any_way_up_to_ten(self, engine):
        def named(code):
            logged = self.run_script(engine, code)[0]
            return [float(re.search(r"(?:runs at|was given) ([\d.]+)", line)[1]) for line in logged]

        self.assertEqual(named("run(block(), [8000, 44100, 32003, 48000] * 9)"), [8e3, 44100, 48e3])
        self.assertEqual(named("run(block(), [8000, 8079, 7921, 8081.5])"), [8000, 8081.5])
        self.assertEqual(named("run(block(), range(900, 2000, 90))"), list(range(900, 1800, 90)))
        by_both = "b = block(); b.set_dt(1 / 9e3); run(b, [9e3, 8e3, 32003]); b.set_dt(1 / 8e3)"
        self.assertCountEqual(named(by_both), [9000, 8000])
        changed = "b = block('central', delay=400); b.set_kind(design(99, 0.1, fs=32003))"
        self.assertEqual(named(f"{changed}; run(b, [8000])"), [8000])

    @each_engine
    def test_rates_that_agree_and_filters_with_no_rate_are_quiet(self, engine):
        script = """
run(block(), [32003.013, 32003 * 1.00099, 32003 * 0.99901], [1 / 32003])
run(block(rate_scale=1 / 7), [7 * 32003])
run(block("reference"), [8000], [1 / 9000])
run(block(design_low_noise(100 / 32003)), [8000], [1 / 9000])
b = block(); b.set_kind("central"); run(b, [8000])"""
        self.assertEqual(self.run_script(engine, script)[0], [])
        self.assertEqual(len(self.run_script(engine, "run(block(), [32003 * 1.00101])")[0]), 1)

    def run_live(self, engine, steps, wait_seconds):
        """Returns the lines that were printed and logged, in their order."""
        script = f"ENGINE, WAIT = {engine!r}, {wait_seconds}{STREAM}{LIVE.format(steps)}"
        return self.forked("-c", script).stdout.splitlines()

    @each_engine
    def test_a_callback_may_change_the_rate_and_the_filter_in_either_order(self, engine):
        for steps, expected in (
            ("rate(8009); kind(8009)", []),
            ("kind(8009); rate(8009)", []),
            ("kind(8009)", ["8009 S/s, but the block was given 32003"]),
            ("rate(8009); rate(32003)", ["32003 S/s, but the block was given 8009"]),
            ("rate(8009); kind(9001)", ["9001 S/s, but the block was given 8009"]),
        ):
            lines = self.run_live(engine, steps, wait_seconds=999)
            self.assertEqual((lines[0], lines[-1]), ("stopping", "stopped"))
            self.assertEqual(
                re.findall(r"\d+ S/s, but the block was given \d+", "".join(lines)), expected
            )
        stopped = (
            "b = block(); b.set_dt(1 / 8e3); b.set_kind(design_low_noise(100, fs=8e3)); run(b)"
        )
        self.assertEqual(self.run_script(engine, stopped)[0], [])

    @each_engine
    def test_a_warning_does_not_wait_for_the_flowgraph_to_stop_or_even_to_start(self, engine):
        warning, *rest = self.run_live(engine, "rate(8009); time.sleep(0.1); advance()", 0.05)
        self.assertIn("the block was given 8009", warning)
        self.assertEqual(rest, ["stopping", "stopped"])
        never_run = self.forked("-c", f"ENGINE = {engine!r}{STREAM}b = block(); b.set_dt(1 / 8009)")
        self.assertEqual(
            (never_run.stdout.count("the block was given 8009"), never_run.stderr), (1, "")
        )


if __name__ == "__main__":
    gr_unittest.main()
