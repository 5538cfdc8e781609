# SPDX-License-Identifier: GPL-3.0-or-later
"""Long low-noise filters run in factored form, and keep every promise of the plain one."""

import pickle
from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import Filter, design_low_noise
from gnuradio.lyonsdiff._design.interpolation import factored
from gnuradio.lyonsdiff._engines import plans, python
from scipy.signal import oaconvolve
from support import ENGINES, Case, Live, Run, each_engine, make, noise

LONG = Filter(design_low_noise(0.0011, max_delay=1009).taps)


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


if __name__ == "__main__":
    gr_unittest.main()
