# SPDX-License-Identifier: GPL-3.0-or-later
"""design(), against a dense grid, a linear program and brute force."""

from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import design
from gnuradio.lyonsdiff._design import fewest_adders
from scipy.optimize import linprog
from support import Case, ProcessCase, Run, each_engine, install_advice, make, noise


def pair_readings(bandwidth, pairs, points):
    w = 2 * np.pi * np.linspace(bandwidth / 1e4, bandwidth, points)[:, None]
    return 2 * np.sin(w * np.arange(1, pairs + 1)) / w


def least_error(bandwidth, pairs):
    """The best that a filter of this length does on a grid, which flatters it slightly."""
    readings = pair_readings(bandwidth, pairs, 500)
    ones = np.ones((500, 1))
    limits = np.block([[readings, -ones], [-readings, -ones]])
    goals = np.vstack([ones, -ones])
    return linprog([0] * pairs + [1], limits, goals, bounds=(None, None), method="highs").fun


class qa_design(Case):
    def assert_meets(self, found, bandwidth, max_error):
        self.assertLessEqual(oracles.worst_error(found.taps, found.gain, bandwidth), max_error)

    def test_known_lengths(self):
        self.assertEqual([len(design(0.25, e).taps) for e in (0.005, 0.001)], [7, 9])

    def test_no_shorter_filter_meets_the_request(self):
        for bandwidth, max_error in product(
            (0.005, 0.015, 0.05, 0.2, 0.35, 0.45), (0.03, 1e-3, 1e-5)
        ):
            found = design(bandwidth, max_error)
            self.assert_meets(found, bandwidth, max_error)
            if found.delay > 1:
                self.assertGreater(least_error(bandwidth, found.delay - 1), 0.99 * max_error)

    def test_requests_on_which_remez_fails(self):
        for bandwidth, max_error in ((0.001, 1e-7), (0.35, 1e-9), (0.49, 1e-3)):
            self.assert_meets(design(bandwidth, max_error), bandwidth, max_error)

    def test_shift_only_requests(self):
        for bandwidth, max_error, adders in [
            (0.25, 0.04, 4),
            (0.25, 0.01, 6),
            (0.25, 0.001, 11),
            (0.35, 0.02, 10),
            (0.4, 0.01, 18),
        ]:
            found = design(bandwidth, max_error, shift_only=True)
            self.assert_meets(found, bandwidth, max_error)
            self.assertLessEqual(found.adders, adders)

    def test_the_search_is_exhaustive_where_the_docs_say(self):
        for request in ((0.25, 0.04), (0.25, 0.01), (0.25, 0.001), (0.35, 0.02)):
            fewer = design(*request, shift_only=True).adders - 1
            self.assertEqual(fewest_adders.sweep(*request, fewer), (None, True))

    def test_brute_force_finds_no_fewer_adders(self):
        numerators = np.arange(-32, 33)
        cost = np.array(
            [len(oracles.fewest_powers(abs(int(n)))) + 1 if n else 0 for n in numerators]
        )
        index = np.array(list(product(range(49, 65), range(65), range(65))))
        adders = cost[index].sum(axis=1) - 1
        for bandwidth in (0.08, 0.15, 0.22, 0.3):
            readings = numerators[index] @ pair_readings(bandwidth, 3, 200).T
            low, high = readings.min(axis=1), readings.max(axis=1)
            for max_error in (0.1, 0.05, 0.03, 0.01, 0.003):
                meets = (low > 0) & (high - low < 0.999 * max_error * (high + low))
                if meets.any():
                    found = design(bandwidth, max_error, shift_only=True)
                    self.assertLessEqual(found.adders, adders[meets].min())

    @each_engine
    def test_results_run_in_the_blocks(self, engine):
        found, counts, x = design(0.25, 0.001, True), noise("s", 300), noise("f", 300)
        expected = oracles.datapath(found.taps, counts).astype(int)
        np.testing.assert_array_equal(Run(make("si", engine, found), counts).y, expected)
        expected = oracles.shift_only(found.taps, x) / found.gain
        self.assert_close(Run(make("ff", engine, found, shift_only=True), x).y, expected)
        found = design(0.45, 0.001)
        self.assert_close(
            Run(make("ff", engine, found), x).y, oracles.fir(found.taps, x) / found.gain
        )

    def test_a_refusal_gives_the_best_error_found(self):
        for request in ((0.499, 0.001), (0.25, 1e-18), (0.11, 1e-9, True), (0.47, 1e-4, True)):
            with self.assertRaisesRegex(ValueError, "best error found is") as caught:
                design(*request)
            best = float(str(caught.exception).split("found is ")[1].split(",")[0])
            self.assertGreater(best, request[1])
            self.assertLessEqual(
                design(request[0], 1.01 * best, *request[2:]).max_error(request[0]), 1.01 * best
            )

    def test_bad_requests(self):
        for request, name in [
            ((0, 0.01), "bandwidth"),
            ((0.5, 0.01), "bandwidth"),
            ((12000, 0.01), "bandwidth"),
            ((0.25, 0), "max_error"),
            ((0.25, 5), "max_error"),
            ((0.25, np.nan), "max_error"),
            ((0.25, 0.01, "yes"), "shift_only"),
        ]:
            with self.assertRaisesRegex((TypeError, ValueError), f"{name} must"):
                design(*request)


class qa_fresh_process(ProcessCase):
    def test_results_repeat(self):
        code = "from gnuradio.lyonsdiff import *; print(design(.3, 1e-3), design(.3, 1e-3, True))"
        expected = f"{design(0.3, 1e-3)} {design(0.3, 1e-3, True)}\n"
        self.assertEqual(self.python("-c", code).stdout, expected)

    def test_scipy_and_matplotlib_load_only_when_needed(self):
        code = """
import sys
sys.modules["scipy"] = sys.modules["matplotlib"] = None  # Importing them now fails.
from gnuradio import lyonsdiff
lyonsdiff.differentiator_ff(lyonsdiff.design(0.25, 0.01, True))
lyonsdiff.design(0.25, 0.01)
"""
        errors = self.python("-c", code, fails=True).stderr
        self.assertIn("line 6", errors)
        self.assertIn(install_advice("python3-scipy", "scipy", "package for scipy"), errors)


if __name__ == "__main__":
    gr_unittest.main()
