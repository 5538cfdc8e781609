# SPDX-License-Identifier: GPL-3.0-or-later
"""A filter that is made in hertz is held to its rate, by whichever way another rate arrives."""

import copy
import pickle
import re

import numpy as np
from gnuradio import gr_unittest, lyonsdiff
from gnuradio.lyonsdiff import design, design_low_noise, differentiate
from support import BRIEFLY, Case, ProcessCase, each_engine, make, warned, without_pauses

RATE = 32_003
# run() gives a block an 80 Hz tone at 8 kS/s, with these tags and dt messages, and prints its peak.
STREAM = """
import time, numpy as np, pmt
from gnuradio import blocks, gr
from gnuradio.lyonsdiff import *
def block(kind=None, fs=32003, dt=1 / 32003, rate_tag="rx_rate", **options):
    kind = kind or design_low_noise(100, fs=fs)
    return differentiator_ff(kind, dt, rate_tag=rate_tag, engine=ENGINE, **options)
def made_for(hertz, bandwidth=100):
    return design_low_noise(bandwidth, max_delay=321, fs=hertz)
def run(block, tags=(), messages=(), calls=()):
    key, flowgraph, sink = pmt.intern("rx_rate"), gr.top_block(), blocks.vector_sink_f()
    tags = [gr.python_to_tag((307 * k, key, pmt.from_double(r), key)) for k, r in enumerate(tags)]
    for dt in messages:
        block.to_basic_block()._post(pmt.intern("dt"), pmt.from_double(dt))
    for dt in calls:
        block.set_dt(dt)
    tone = np.sin(2 * np.pi * 80 / 8000 * np.arange(4000))
    block.set_max_noutput_items(211)
    flowgraph.connect(blocks.vector_source_f(tone, tags=tags), block, sink)
    flowgraph.run()
    print("peak", max(sink.data()[-200:]), "rate", 1 / block.dt())
"""
# The steps run beside an endless stream. advance() lets the block see the state that they left.
LIVE = """
kinds = {{hertz: made_for(hertz) for hertz in (32003, 8009, 9001)}} | {{0: "central"}}
b, flowgraph = block(rate_tag=""), gr.top_block()
flowgraph.connect(blocks.null_source(4), b, blocks.null_sink(4))
def advance():
    goal = b.nitems_read(0) + 20_000
    while b.nitems_read(0) < goal:
        time.sleep(0.001)
def rate(hertz):
    b.set_dt(1 / hertz)
def kind(hertz):
    b.set_kind(kinds[hertz])
def wait(seconds):
    time.sleep(seconds)
    advance()
flowgraph.start()
advance()
{}
print("stopping", flush=True)
flowgraph.stop()
flowgraph.wait()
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
                self.assertRegex(
                    advice, "made for 32003 S/s, but runs at 8009.* fs=8009, .*=1/8009"
                )

    @each_engine
    def test_rates_agree_to_one_part_in_a_thousand(self, engine):
        for use in self.uses(engine):
            for ratio, count in ((1, 0), (1.00099, 0), (0.99901, 0), (1.00101, 1), (0.99899, 1)):
                self.assertEqual(len(warned(use, made_for(RATE), 1 / RATE / ratio)[1]), count)
            for kind in ("central", design_low_noise(0.05), design(0.2, 0.01)):
                self.assertEqual(warned(use, kind, 1 / 8009)[1], [])

    @each_engine
    def test_the_setters_and_a_block_that_follows_tags_give_no_warning_at_once(self, engine):
        block, advice = warned(make, "ff", engine, made_for(RATE), rate_tag="rx_rate")
        advice += warned(block.set_kind, made_for(9001))[1] + warned(block.set_dt, 1 / 8009)[1]
        self.assertEqual(advice, [])

    @each_engine
    def test_a_block_with_no_dt_has_no_rate_to_compare(self, engine):
        block, advice = warned(lyonsdiff.phase_differentiator_cf, 1, made_for(RATE), engine=engine)
        self.assertEqual(advice + warned(block.set_kind, made_for(9001))[1], [])


class qa_stream(ProcessCase):
    def printed(self, engine, code):
        done = self.forked("-c", f"ENGINE = {engine!r}{BRIEFLY}{STREAM}{code}")
        return without_pauses(done.stdout) + done.stderr

    def run_script(self, engine, code):
        """Returns the warnings, the last peak, and the last block's rate."""
        printed = self.printed(engine, code)
        logged = re.findall(r"(?i)warning: (.*)", printed)
        peak, rate = re.findall(r"peak (\S+) rate (\S+)", printed)[-1]
        return logged, float(peak), float(rate)

    @each_engine
    def test_a_tag_a_message_or_set_dt_gets_one_warning_whose_fix_gives_the_right_slope(
        self, engine
    ):
        for how in ("tags=[8000] * 7", "messages=[1 / 8000] * 7", "calls=[1 / 8000] * 7"):
            (advice,), peak, rate = self.run_script(engine, f"run(block(), {how})")
            self.assertRegex(advice, "made for 32003 S/s, but runs at 8000,")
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

    def rates_named(self, engine, code):
        """For each warning, the filter's rate and the block's."""
        return re.findall(r"for (\d+) S/s, but runs at ([\d.]+),", self.printed(engine, code))

    @each_engine
    def test_a_block_that_follows_tags_takes_its_rate_from_them(self, engine):
        script = "run(block(fs=48000, dt=1.0), [{}])"
        self.assertEqual(self.rates_named(engine, script.format(48000)), [])
        self.assertEqual(self.rates_named(engine, script.format(44101)), [("48000", "44101")])
        self.assertEqual(self.rates_named(engine, script.format("")), [("48000", "1")])
        # The tag has yet to take effect when this stream ends, as it would after 3 s of a slow one.
        for delay, named in ((4000, []), (3999, [("48000", "44101")])):
            script = f"run(block(fs=48000, dt=1.0, delay={delay}), [44101])"
            self.assertEqual(self.rates_named(engine, script), named)

    @each_engine
    def test_a_stopped_block_takes_the_rate_and_the_filter_in_either_order(self, engine):
        script = """
kind = made_for(8009)
for order in (1, -1) * 50:
    b = block()
    for setter, value in [(b.set_kind, kind), (b.set_dt, 1 / 8009)][::order]:
        setter(value)
    with briefly():
        run(b, [32003, 8009] if order == 1 else [])  # The old rate's tag is still buffered."""
        self.assertEqual(self.rates_named(engine, script), [])
        script = "b = block(); b.set_kind(made_for(8009)); run(b)"
        self.assertEqual(self.rates_named(engine, script), [("8009", "32003")])

    @each_engine
    def test_the_constructors_warning_is_not_repeated_until_a_filter_is_for_another_rate(
        self, engine
    ):
        script = "b = block(dt=1 / 8009, rate_tag=''); b.set_kind(made_for({}, 101)); run(b)"
        first = "32003", "8009"
        self.assertEqual(self.rates_named(engine, script.format(32003)), [first])
        self.assertCountEqual(
            self.rates_named(engine, script.format(9001)), [first, ("9001", "8009")]
        )

    @each_engine
    def test_the_blocks_log_level_applies(self, engine):
        for level, count in (("warn", 2), ("error", 0)):
            script = f"b = block(); b.set_log_level('{level}'); run(b, [-7, 8000])"
            self.assertEqual(len(self.run_script(engine, script)[0]), count)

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

    def run_live(self, engine, steps):
        """Returns the lines that were printed and logged, in their order."""
        return self.printed(engine, LIVE.format(steps)).splitlines()

    @each_engine
    def test_a_running_block_takes_the_rate_and_the_filter_in_either_order(self, engine):
        steps = """
for first, second in [(rate, kind), (kind, rate)] * 50:
    with briefly():
        for hertz in (8009, 32003):
            flowgraph.lock(); first(hertz); second(hertz); flowgraph.unlock()
        first(8009); advance(); second(8009); advance()
        first(32003); flowgraph.lock(); flowgraph.unlock(); second(32003)
        rate(8009); advance(); rate(32003); advance()
        kind(0); rate(8009); advance(); kind(32003); advance(); rate(32003); advance()
wait(3.1)
with briefly():
    rate(8009); advance(); flowgraph.stop(); flowgraph.wait()"""
        self.assertEqual(self.run_live(engine, steps), ["stopping"])

    @each_engine
    def test_a_wrong_rate_warns_once_after_three_seconds_whatever_a_slider_does(self, engine):
        steps = """
slid = [made_for(32003, 100 + k) for k in range(2)]
began = time.monotonic()
rate(8009)
for k in range(15):
    wait(0.5); b.set_kind(slid[k % 2]); print(time.monotonic() - began, flush=True)"""
        lines = self.run_live(engine, steps)
        (place,) = (k for k, line in enumerate(lines) if "32003 S/s, but runs at 8009," in line)
        self.assertLessEqual(place, 7)
        self.assertGreaterEqual(float(lines[place + 1]), 3)

    @each_engine
    def test_agreement_or_a_filter_for_another_rate_allows_a_new_warning(self, engine):
        steps = "rate(8009); advance(); wait(3.1); kind(9001); advance(); wait(3.1)\n"
        steps += "rate(9001); advance(); rate(8009); advance(); wait(3.1)"
        lines = "".join(self.run_live(engine, steps))
        self.assertEqual(
            re.findall(r"(\d+) S/s, but runs at 8009", lines), ["32003", "9001", "9001"]
        )


if __name__ == "__main__":
    gr_unittest.main()
