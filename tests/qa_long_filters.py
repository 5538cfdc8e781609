# SPDX-License-Identifier: GPL-3.0-or-later
"""Long low-noise filters run in factored form, and keep every promise of the plain one."""

import pickle
import random
from itertools import product
from unittest.mock import patch

import numpy as np
import oracles
import pmt
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import Filter, design_low_noise
from gnuradio.lyonsdiff._design.interpolation import factored
from gnuradio.lyonsdiff._engines import plans, python, summing
from scipy.signal import oaconvolve
from support import ENGINES, Case, Live, Run, each_engine, make, needs_native, noise, tag

LONG = Filter(design_low_noise(0.0011, max_delay=1009).taps)
# Two more: one with a smaller factor, and one that has no factored form.
KINDS = LONG, *(Filter(design_low_noise(1 / n, max_delay=n).taps) for n in (149, 101))


def kernel_of(chosen, decimation=1, width=1):
    target = plans.Target(python, chosen.delay, decimation, width)
    return plans.floating(target, chosen, True).kernel


class qa_finding_the_factors(Case):
    def test_a_design_has_a_short_prototype_from_a_delay_of_128_to_the_longest(self):
        self.assertEqual(kernel_of(design_low_noise(1 / 127, max_delay=127)).factor, 1)
        for delay in (128, 257, 509, 1023, 1024, 2399, 24_001, 262_143):
            kernel = kernel_of(design_low_noise(1 / delay, max_delay=delay))
            self.assertLessEqual(len(kernel.pairs), 64, delay)

    def test_a_tight_request_has_a_longer_prototype_but_still_a_factor(self):
        for band, options in [
            (1.1e-4, {"max_delay": 1021}),  # A tenth of a cycle.
            (1.1e-5, {"max_delay": 16_381, "max_error": 3e-4}),
            (3.7e-4, {"max_delay": 5003, "stopband": 8.3e-4}),
            (2.9e-4, {"max_delay": 9001, "stopband": 1.3e-3, "attenuation": 113}),
            (0.011, {"max_delay": 30_011}),  # The delay is more than can be used.
        ]:
            self.assertGreater(kernel_of(design_low_noise(band, **options)).factor, 4, band)

    def test_the_factors_come_from_the_taps_alone(self):
        designed = design_low_noise(0.0011, max_delay=1009)
        scaled = Filter(np.pad(designed.taps, 3) * 0.37)
        factors = [kernel_of(f).factor for f in (designed, LONG, scaled, designed.tuned(0.001))]
        self.assertEqual(factors, [16] * 4)
        x, typed = noise("f", 3001), Filter(list(designed.taps), designed.gain)
        for same in (typed, pickle.loads(pickle.dumps(designed))):
            np.testing.assert_array_equal(
                *(Run(make("ff", "auto", f), x).y for f in (designed, same))
            )

    def test_any_other_taps_run_as_they_are(self):
        for place in (31, 500, 1001):  # Whether or not the search samples it.
            taps = np.array(LONG.taps)
            taps[[place, -1 - place]] += np.array([1, -1]) * 1e-9 * taps.max()
            self.assertIsNone(factored(taps))
        prototype = oracles.antisymmetric(np.linspace(0.9, 0.1, 29).tolist())
        self.assertIsNone(factored(np.array(oracles.interpolated(prototype, 7))))
        self.assertIsNone(factored(np.pad([1.0, 0, -1], 301)))
        short = np.array(oracles.interpolated(prototype, 4))
        self.assertIsNone(factored(np.pad(short, 5)))
        self.assertEqual(factored(np.pad(short, 6)).factor, 4)  # Its delay is 128.

    def test_a_prototype_that_is_too_long_for_one_sum_is_not_used(self):
        for pairs, is_factored in ((1400, True), (1401, False)):
            prototype = oracles.antisymmetric(np.linspace(0.9, 0.1, pairs).tolist())
            self.assertEqual(
                bool(factored(np.array(oracles.interpolated(prototype, 2)))), is_factored
            )

    def test_a_large_decimation_gets_the_dot_product(self):
        for width in (1, 2, 17):
            self.assertEqual(kernel_of(LONG, 11, width).factor, 16)
            self.assertEqual(kernel_of(LONG, 211, width).factor, 1)

    def test_wide_items_get_the_plain_loop_at_a_smaller_decimation(self):
        self.assertEqual(kernel_of(LONG, 31, 15).factor, 16)
        kernel = kernel_of(LONG, 31, 16)
        self.assertEqual((kernel.factor, kernel.dot), (1, False))


class qa_promises(Case):
    def test_the_same_bits_in_any_chunks_and_on_both_engines(self):
        chosen = Filter(design_low_noise(0.007, max_delay=149).taps)
        for suffix, options in [
            ("ff", {}),
            ("cc", {"vlen": 3, "initial": "hold"}),
            ("ff", {"period": 2.3, "decimation": 3, "delay": 157}),
        ]:
            x = noise(suffix[0], (701, options.get("vlen", 1)))
            first, *others = (
                Run(make(suffix, engine, chosen, 0.3, **options), x, chunk).y
                for engine, chunk in product(ENGINES, (None, 1, 2, 3, 7, 97))
            )
            self.assertEqual(len(first), 701 // options.get("decimation", 1))
            for y in others:
                np.testing.assert_array_equal(y, first)

    @each_engine
    def test_the_phase_differentiator(self, engine):
        x = noise("c", 4001)
        expected = 0.3 * oracles.phase_differentiator(LONG.taps, x)
        for step in (1, 7):
            y = Run(make("cf phase", engine, 0.3, LONG, decimation=step), x).y
            self.assert_close(y, expected[::step][: len(x) // step], 3e-6)

    @each_engine
    def test_a_nan_spoils_no_more_outputs_than_there_are_taps(self, engine):
        for bad, period in product((np.nan, np.inf), (None, 7)):
            x = noise("f", 5003)
            clean = Run(make("ff", engine, LONG, period=period), x).y
            x[1511] = bad
            spoilt = np.flatnonzero(Run(make("ff", engine, LONG, period=period), x).y != clean)
            self.assertEqual(list(spoilt[[0, -1]]), list(1511 + np.flatnonzero(LONG.taps)[[0, -1]]))

    @each_engine
    def test_a_large_offset_loses_nothing(self, engine):
        chosen = design_low_noise(2, max_delay=24_001, fs=48_000)
        x = (101_325 + np.sin(2 * np.pi * 0.5 * np.arange(99_991) / 48_000)).astype("f4")
        y = Run(make("ff", engine, chosen, 1 / 48_000), x).y[48_002:]
        self.assert_close(y, 48_000 * oaconvolve(x - 101_325.0 * np.ones(1), chosen.taps, "valid"))

    @each_engine
    def test_set_kind_changes_between_two_outputs_whatever_the_form(self, engine):
        kinds = [LONG, Filter(design_low_noise(0.003, max_delay=401).taps), Filter([1, 0, -1])]
        pattern = noise("f", 1013)
        with Live(make("ff", engine, LONG), pattern) as live:
            for kind in kinds[1:]:
                live.block.set_kind(kind)
                live.advance()
        y = np.array(live.sink.data(), "f4")
        x = np.resize(pattern, len(y))
        matches = [Run(make("ff", engine, kind, delay=1009), x).y == y for kind in kinds]
        done = 0
        for match in matches:
            run_length = np.argmin(np.append(match[done:], False))
            self.assertGreater(run_length, 0)
            done += run_length
        self.assertEqual(done, len(y))


def random_block(rng):
    """A long filter's suffix and options. Some decimations skip more than a delay line holds."""
    suffix, step = rng.choice(["ff", "ff", "cc"]), rng.choice([1, 1, 1, 2, 3, 7, 13, 61, 331])
    options = {"kind": rng.choice(KINDS), "decimation": step, "vlen": rng.choice([1, 1, 3, 37])}
    options |= {"initial": rng.choice(["zeros", "hold"]), "delay": rng.choice([None, 1013])}
    return suffix, options | ({"period": rng.choice([None, 2.3])} if suffix == "ff" else {})


@needs_native
class qa_delay_lines(Case):
    """The native engine caches values between calls. The stateless Python engine is the oracle."""

    def test_any_calls_and_any_later_stream_give_the_oracles_bits(self):
        rng = random.Random(49)
        for case in range(60):
            suffix, options = random_block(rng)
            made = [make(suffix, engine, rate_tag="rate", **options) for engine in ENGINES]
            for stream in range(2):
                length = rng.choice([307, 2503, 40_009]) // min(options["vlen"], 9)
                x = noise(suffix[0], (length, options["vlen"]), stream)
                # Each rate tag ends a run of the kernel, and changes its scale.
                places = sorted(rng.sample(range(length), rng.choice([0, 3, 31])))
                tags = [tag(k, "rate", pmt.from_double(rng.uniform(1, 9))) for k in places]
                expected = Run(made[0], x, tags=tags).y
                y = Run(made[1], x, rng.choice([1, 7, 97, 509, 4096]), tags).y
                np.testing.assert_array_equal(y, expected, f"case {case}: {suffix} {options}")

    def test_the_factored_form_at_a_decimation_about_as_long_as_its_history(self):
        x = noise("f", 9001)
        for period, history in ((None, 60), (2.3, 75)):
            for step in range(history - 1, history + 3):
                with patch.object(summing, "factored_cost", lambda *_: 0):
                    made = [make("ff", e, LONG, period=period, decimation=step) for e in ENGINES]
                np.testing.assert_array_equal(Run(made[0], x).y, Run(made[1], x, 7).y)

    def test_first_differences_where_outputs_are_computed_and_then_discarded(self):
        x = noise("f", 20_011)
        for kind, step, chunk in product(("reference", KINDS[2]), (2, 7), (None, 97)):
            made = [make("ff", engine, kind, period=2.3, decimation=step) for engine in ENGINES]
            np.testing.assert_array_equal(Run(made[0], x).y, Run(made[1], x, chunk).y)

    def test_the_phase_differentiator_in_any_chunks(self):
        x = noise("c", 20_011)
        for kind, step in product(KINDS, (1, 3, 331)):
            block = make("cf phase", "native", 0.3, kind, decimation=step)
            whole = Run(block, x).y
            self.assert_close(
                whole, Run(make("cf phase", "python", 0.3, kind, decimation=step), x).y, 3e-6
            )
            for chunk in (1, 97):
                np.testing.assert_array_equal(Run(block, x, chunk).y, whole)

    def assert_each_output_is_one_of(self, y, kinds, pattern, **options):
        """Of what the filters give for the repeating pattern, at any place in it."""
        x = np.resize(pattern, 2018 + len(pattern))
        right = [
            Run(make("ff", "python", kind, delay=1009, **options), x).y[2018:] for kind in kinds
        ]
        self.assertTrue(all(np.isin(one, y).any() for one in right), "a filter never ran")
        self.assertTrue(np.isin(y[2018:], right).all())

    def test_unlock_leaves_nothing_of_the_input_that_it_discards(self):
        rng, pattern = random.Random(7), noise("f", 1013)
        for period in (None, 2.3):
            with Live(make("ff", "native", LONG, period=period), pattern) as live:
                for _ in range(5):
                    live.flowgraph.lock()
                    live.block.set_max_noutput_items(rng.randrange(1, Live.CHUNK))
                    live.flowgraph.unlock()
                    live.advance()
            y = np.array(live.sink.data(), "f4")
            self.assert_each_output_is_one_of(y, [LONG], pattern, period=period)

    def test_a_new_filter_uses_nothing_of_the_old_ones(self):
        # The first two have the same factor, and so delay lines of the same size.
        kinds = [LONG, Filter(design_low_noise(0.0013, max_delay=997).taps), KINDS[1]]
        self.assertEqual([kernel_of(kind).factor for kind in kinds[:2]], [16, 16])
        rng, pattern = random.Random(11), noise("f", 1013)
        for period in (None, 2.3):
            block = make("ff", "native", LONG, period=period)
            live = Live(block, pattern)
            block.set_max_noutput_items(rng.randrange(1, Live.CHUNK))
            with live:
                for kind in [*kinds[1:], *kinds, *kinds[::-1]]:
                    block.set_kind(kind)
                    live.advance()
            y = np.array(live.sink.data(), "f4")
            self.assert_each_output_is_one_of(y, kinds, pattern, period=period)


if __name__ == "__main__":
    gr_unittest.main()
