# SPDX-License-Identifier: GPL-3.0-or-later
"""Decimating blocks: output m is what output m * N would be."""

from itertools import product

import numpy as np
import oracles
import pmt
from gnuradio import blocks, gr, gr_unittest, lyonsdiff
from support import ENGINES, Case, Live, Run, each_engine, make, noise, tag

SHORT = oracles.TAPS["reference"]
# Long enough for a dot product, with a last vector that is not full.
LONG = oracles.antisymmetric([(1 + k % 5) / 64 for k in range(37)])
VARIANTS = [
    ("ff", {}),
    ("ff", {"initial": "hold", "vlen": 3}),
    ("cc", {"initial": "hold"}),
    ("cc", {"vlen": 9}),
    ("ff", {"shift_only": True, "initial": "hold"}),
    ("ff", {"period": 1.5}),
    ("ff", {"period": 1.5, "initial": "hold", "vlen": 2}),
    ("cf phase", {}),
]


def every_output(suffix, taps, x, options):
    hold, slope = "initial" in options, oracles.ramp_reading(taps)
    if suffix == "cf phase":
        return oracles.phase_differentiator(taps, x)
    if "period" in options:
        return oracles.unwrapped(taps, x, options["period"], hold) / slope
    if "shift_only" in options:
        return oracles.shift_only(taps, x, hold=hold) / slope
    return oracles.fir(taps, x, hold) / slope


class qa_decimation(Case):
    def test_equals_the_oracle_in_any_chunks_on_either_engine(self):
        for (suffix, options), taps, step in product(VARIANTS, (SHORT, LONG), (2, 7, 100)):
            x = noise(suffix[0], (1103, options.get("vlen", 1)))
            expected = every_output(suffix, taps, x, options)[::step][: len(x) // step]
            results = {}
            for engine, chunk in product(ENGINES, (None, 1, 3, 7)):
                block = make(suffix, engine, kind=taps, decimation=step, **options)
                count = min(len(x), 2 * len(taps) + 37 * step) if chunk else len(x)
                y = Run(block, x[:count], chunk).y
                self.assert_close(y, expected[: count // step], 5e-6)
                # The engines' arctangents round differently.
                first = results.setdefault(engine if suffix == "cf phase" else "both", y)
                np.testing.assert_array_equal(
                    y, first[: len(y)], f"{options} {step} {engine} {chunk}"
                )
            self.assertEqual((block.decimation(), block.delay()), (step, len(taps) // 2))

    @each_engine
    def test_n_in_gives_n_over_the_decimation_out(self, engine):
        for step, count in product((3, 50, 100_000), (0, 2, 3, 49, 50, 300_001)):
            block = make("ff", engine, initial="hold", decimation=step)
            self.assertEqual(len(Run(block, np.ones(count)).y), count // step)

    @each_engine
    def test_the_aligned_output_is_the_input_that_is_in_step(self, engine):
        for hold, chunk, step in product((False, True), (1, 2, None), (2, 5, 30)):
            x, initial = noise("c", (120, 2)), "hold" if hold else "zeros"
            block = make("cc", engine, vlen=2, delay=11, decimation=step, initial=initial)
            expected = oracles.delay_line(x, 12, hold)[-1][::step]
            np.testing.assert_array_equal(Run(block, x, chunk, aligned=True).aligned, expected)

    @each_engine
    def test_a_tag_leaves_once_on_the_nearest_output(self, engine):
        for suffix, step, chunk in product(("ff", "cf phase"), (2, 5, 8), (1, 3, None)):
            block = make(suffix, engine, delay=7, decimation=step)
            tags = [tag(k, f"at {k}") for k in range(40)]
            run = Run(block, np.ones(80), chunk, tags, aligned=suffix == "ff")
            expected = sorted((int((k + 7) / step + 0.5), f"at {k}") for k in range(40))
            self.assertEqual(run.tags, [expected] * len(run.tags))

    @each_engine
    def test_a_rate_tag_gives_the_inputs_rate_and_keeps_its_value(self, engine):
        rates = {0: 2, 13: 8, 14: 4, 38: 16, 59: 32}
        tags = [tag(k, "rx_rate", pmt.from_double(rate)) for k, rate in rates.items()]
        for taps, step, chunk in product((SHORT, LONG), (2, 5), (1, 3, None)):
            x, rate = noise("f", 150), np.ones(150)
            for k, value in rates.items():
                rate[k + len(taps) // 2 :] = value
            block = make("ff", engine, taps, rate_tag="rx_rate", decimation=step, initial="hold")
            expected = every_output("ff", taps, x, {"initial": "hold"}) * rate
            self.assert_close(Run(block, x, chunk, tags).y, expected[::step])
        flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
        flowgraph.connect(blocks.vector_source_f(x, tags=tags), block, sink)
        flowgraph.run()
        self.assertEqual([pmt.to_double(t.value) for t in sink.tags()], list(rates.values()))

    @each_engine
    def test_set_kind_while_running_gives_one_filter_or_the_other(self, engine):
        pattern = noise("f", 101).tolist()
        block = make("ff", engine, SHORT, delay=37, decimation=4)
        with Live(block, pattern) as live:
            for taps in (LONG, SHORT, LONG):
                block.set_kind(taps)
                live.advance()
        y = np.array(live.sink.data())
        x = np.resize(pattern, 4 * len(y))
        is_short, is_long = (
            abs(y - every_output("ff", np.pad(taps, 37 - len(taps) // 2), x, {})[::4]) < 1e-6
            for taps in (SHORT, LONG)
        )
        self.assertTrue((is_short | is_long).all())
        self.assertEqual(np.count_nonzero(np.diff(is_long[100:])), 3)

    @each_engine
    def test_a_nan_spoils_only_a_filters_length(self, engine):
        x = noise("f", 600)
        x[300] = np.nan
        y = Run(make("ff", engine, LONG, delay=60, decimation=3), x).y
        # The centre tap is 0, and may be skipped.
        self.assertEqual({*np.flatnonzero(np.isnan(y)), 120}, set(range(108, 133)))

    @each_engine
    def test_a_slow_sensor_with_an_offset_and_hum_at_a_sound_cards_rate(self, engine):
        t = np.arange(150_000) / 48000
        x = 101325 + 10 * np.sin(4 * np.pi * t) + np.sin(2 * np.pi * 480.5 * t)
        chosen = lyonsdiff.design_low_noise(5 / 48000, decimation=100)
        y = Run(make("ff", engine, chosen, 1 / 48000, decimation=100, initial="hold"), x).y
        true = 40 * np.pi * np.cos(4 * np.pi * (t[::100] - chosen.delay / 48000))
        self.assert_close(y[200:], true[200:], 0.01)

    @each_engine
    def test_the_longest_filter_reads_a_ramp_true(self, engine):
        taps = np.arange(262_143.0, -262_144, -1)
        x = np.arange(700_000) / 4
        for period in (None, 64):
            block = make("ff", engine, taps, period=period, decimation=50_000, initial="hold")
            self.assert_close(Run(block, x % (period or np.inf)).y[11:], [0.25] * 3, 1e-5)

    @each_engine
    def test_a_long_filter_also_runs_without_decimation(self, engine):
        taps = oracles.antisymmetric(np.linspace(0.1, 1, 1500))
        x = noise("c", 4000)
        y = Run(make("cc", engine, taps, delay=1600, initial="hold"), x, 700).y
        self.assert_close(y, every_output("cc", np.pad(taps, 100), x, {"initial": "hold"}), 3e-6)

    def test_limits(self):
        self.assertEqual(lyonsdiff.differentiator_ff(decimation=48000 / 100).decimation(), 480)
        self.assertEqual(lyonsdiff.differentiator_si().decimation(), 1)
        for factory in (lyonsdiff.differentiator_cc, lyonsdiff.phase_differentiator_cf):
            self.assertEqual(factory(delay=262_143).delay(), 262_143)
            for bad in (0, -2, 2.5, "2", None, True, np.nan, 10**8):
                with self.assertRaisesRegex((TypeError, ValueError), "decimation must be a whole"):
                    factory(decimation=bad)
        with self.assertRaisesRegex(ValueError, "vlen must be at most 16 .* decimation of 1000000"):
            lyonsdiff.differentiator_ff(vlen=17, decimation=10**6)
        too_long = oracles.antisymmetric([1] * 1024)
        for make_it in (lyonsdiff.differentiator_si, lyonsdiff.fm_discriminator_cf):
            with self.assertRaisesRegex(ValueError, "kind must .* at most 1023"):
                make_it(kind=too_long)
            with self.assertRaisesRegex(ValueError, "delay must .* to 1023"):
                make_it(delay=1024)
        with self.assertRaisesRegex(ValueError, "kind must .* at most 1023"):
            lyonsdiff.differentiator_ff(too_long, shift_only=True)


if __name__ == "__main__":
    gr_unittest.main()
