# SPDX-License-Identifier: GPL-3.0-or-later
"""Searches for the multiplier-free filter with the fewest adders.

A filter's RMS error cannot exceed its worst error, so every answer lies in an ellipsoid around
the least-squares fit. Choosing weights from the centre outward, that leaves one interval for
each next weight, which is looked up in tables of sums of few powers of two. This is a beam search.

A *term* is one signed power of two in a weight. A *layout* says which pairs of taps are not zero.
"""

import itertools
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._filter import Filter, unfold
from .._filter.accuracy import pair_readings, ripple_grid
from .._types import Floats

FRACTION_BITS = 16
MAX_TERMS = 5  # Powers of two in one weight.
MAX_PAIRS = 16
MAX_PAIRS_WITH_GAPS = 6  # Only layouts this short may have zero weights.
MAX_GAIN = 4  # Relative to the innermost weight.
# Partial filters kept at each step. The search is exhaustive while no more than this qualify.
BEAM = 10_000
# A full beam may hold only filters with few terms, which all fail. The search then tries again,
# closer to the least-squares fit, with these shares of the error that this fit leaves to spare.
ALLOWANCE_SHARES = (1, 1 / 2, 1 / 4, 1 / 10)
# After this many partial filters, the best so far is returned. A time limit would vary the results.
EFFORT = 1_000_000

Integers = NDArray[np.intp]


class Beam(NamedTuple):
    """Partial filters, a row each."""

    weights: Floats
    terms: Integers


def search(bandwidth: float, max_error: float) -> Filter:
    """The filter with the fewest adders that meets the request, or else the most accurate one."""
    first, exhaustive = sweep(bandwidth, max_error, MAX_PAIRS * (MAX_TERMS + 1))
    if first is None or first.adders is None:
        return _most_accurate(bandwidth)
    if exhaustive:
        return first
    # With an adder count to beat, far fewer partial filters qualify, and the beam seldom fills.
    return sweep(bandwidth, max_error, first.adders - 1)[0] or first


def sweep(bandwidth: float, max_error: float, most_adders: int) -> tuple[Filter | None, bool]:
    """The best filter within both limits, and whether the search was exhaustive."""
    best, exhaustive, effort = None, True, 0
    for distances in _layouts():
        # A pair costs a subtraction, and every term but the first an addition.
        if 2 * len(distances) - 1 > most_adders:
            break
        if best and effort > EFFORT:
            return best, False
        fit = Fit(bandwidth, distances)
        spare = max_error - fit.least_rms_error
        if spare < 0:
            continue
        for share in ALLOWANCE_SHARES:
            most_terms = most_adders + 1 - len(distances)
            beam, sizes = _grow(fit, fit.least_rms_error + share * spare, most_terms)
            effort += sum(sizes)
            ranked = map(fit.filter, fit.ranked(beam, max_error))
            found = next((f for f in ranked if f.max_error(bandwidth) <= max_error), None)
            if found and found.adders:
                best, most_adders = found, found.adders - 1
            if max(sizes) < BEAM:
                break
            exhaustive = False
    return best, exhaustive


def _layouts() -> Iterator[tuple[int, ...]]:
    """Which pairs have a weight, as distances from the centre: fewest, then shortest, first."""
    for count in range(1, MAX_PAIRS + 1):
        outer = range(2, max(count, MAX_PAIRS_WITH_GAPS) + 1)
        yield from sorted(
            ((1, *rest) for rest in itertools.combinations(outer, count - 1)), key=max
        )


@cache
def _tables() -> list[Floats]:
    """For each count of terms, the sorted weights from -1 to 1 that need just that many."""
    numerators = np.arange(2**FRACTION_BITS + 1)
    # n ^ 3n has one bit for each digit of n's shortest signed binary form.
    digits = numerators ^ (3 * numerators)
    terms = sum((digits >> bit) & 1 for bit in range(FRACTION_BITS + 2))
    positive = (numerators[terms == n] / 2**FRACTION_BITS for n in range(1, MAX_TERMS + 1))
    return [np.concatenate([-table[::-1], table]) for table in positive]


class Fit:
    """The least-squares problem of one layout, factored so that weights are chosen in turn."""

    def __init__(self, bandwidth: float, distances: tuple[int, ...]) -> None:
        grid = ripple_grid(bandwidth, 96)
        self.bandwidth = bandwidth
        self.distances = distances
        self.readings = pair_readings(grid, distances)
        # The unknowns are the weights and then the gain. With this lower triangle, the mean
        # square of (reading - gain) is |triangle @ unknowns|**2.
        columns = np.column_stack([self.readings, -np.ones(len(grid))]) / np.sqrt(len(grid))
        self.triangle = np.flip(np.linalg.qr(np.fliplr(columns), "r"))
        # Where the layout has more freedom than the passband can use, a pivot may vanish.
        pivots = np.diagonal(self.triangle)
        self.triangle = self.triangle + np.diag(np.where(abs(pivots) < 1e-15, 1e-15, 0))
        self.gain_row = np.linalg.inv(self.triangle)[-1]
        self.least_rms_error = 1 / float(np.linalg.norm(self.gain_row))

    def best_next(self, weights: Floats) -> Floats:
        """The next weight that adds least error to each partial filter."""
        n = weights.shape[1]
        return -(weights @ self.triangle[n, :n]) / self.triangle[n, n]

    def next_interval(self, weights: Floats, rms_error: float) -> tuple[Floats, Floats]:
        """Bounds on the next weight, outside which no way of finishing meets rms_error."""
        n = weights.shape[1]
        if n == 0:
            # Scaling by two is free, so one octave holds every innermost weight.
            return np.array([0.5 + 2.0**-FRACTION_BITS]), np.array([1.0])
        residuals = weights @ self.triangle[:n, :n].T
        # The error is relative, so its allowance needs the largest gain still within reach.
        gain = MAX_GAIN * weights[:, 0]
        leeway = rms_error * np.linalg.norm(self.gain_row[n:])
        if leeway < 1:
            gain = np.minimum(gain, np.maximum(residuals @ self.gain_row[:n], 0) / (1 - leeway))
        slack = (rms_error * gain) ** 2 - (residuals**2).sum(axis=1)
        radius = np.sqrt(np.maximum(slack, 0)) / abs(self.triangle[n, n])
        centre = self.best_next(weights)
        return np.maximum(centre - radius, -weights[:, 0]), np.minimum(
            centre + radius, weights[:, 0]
        )

    def errors(self, weights: Floats) -> Floats:
        """Each filter's worst error on the grid, with its best gain."""
        readings = self.readings @ weights.T
        low, high = readings.min(axis=0), readings.max(axis=0)
        return np.divide(high - low, high + low, out=np.ones(len(low)), where=low > 0)

    def ranked(self, beam: Beam, max_error: float) -> Floats:
        """The finished filters that pass on the grid: by fewest terms, and then by least error."""
        errors = self.errors(beam.weights)
        # Rounding keeps the order from depending on the last bits of a BLAS.
        order = np.lexsort((errors.round(12), beam.terms))
        return beam.weights[order[errors[order] <= max_error]]

    def filter(self, weights: Floats) -> Filter:
        every_pair = np.zeros(self.distances[-1])
        every_pair[np.array(self.distances) - 1] = weights
        return unfold(np.trim_zeros(every_pair, "b")).tuned(self.bandwidth)


def _grow(fit: Fit, rms_error: float, most_terms: int) -> tuple[Beam, list[int]]:
    """Whole filters within both limits, and the beam's size at each step."""
    beam = Beam(np.empty((1, 0)), np.zeros(1, np.intp))
    sizes = []
    for weights_to_come in reversed(range(len(fit.distances))):
        beam = _extend(beam, fit, rms_error, most_terms - weights_to_come)
        sizes.append(len(beam.terms))
    return beam, sizes


def _extend(beam: Beam, fit: Fit, rms_error: float, most_terms: int) -> Beam:
    """Gives each partial filter every next weight that it may have, fewest terms first."""
    low, high = fit.next_interval(beam.weights, rms_error)
    parts = [Beam(np.empty((0, beam.weights.shape[1] + 1)), np.empty(0, np.intp))]
    room = BEAM
    totals = range(1, min(most_terms, beam.terms.max(initial=0) + MAX_TERMS) + 1)
    for total, (terms, table) in itertools.product(totals, enumerate(_tables(), 1)):
        parents = np.flatnonzero(beam.terms == total - terms)
        if not parents.size:
            continue
        # Each parent gets the table's entries within its interval, until the beam is full.
        first = np.searchsorted(table, low[parents], "left")
        counts = np.maximum(np.searchsorted(table, high[parents], "right") - first, 0)
        ends = np.cumsum(counts)
        picks = np.arange(min(ends[-1], room))
        owners = np.searchsorted(ends, picks, "right")
        added = table[picks + (first + counts - ends)[owners]]
        weights = np.column_stack([beam.weights[parents[owners]], added])
        parts.append(Beam(weights, np.full(len(picks), total)))
        room -= len(picks)
        if not room:
            break
    return Beam(*map(np.concatenate, zip(*parts, strict=True)))


def _most_accurate(bandwidth: float) -> Filter:
    """Rounds each weight in turn to the nearest in the tables, however many adders that takes."""
    table = np.sort(np.concatenate([[0.0], *_tables()]))
    midpoints = (table[1:] + table[:-1]) / 2
    found = []
    for count in range(1, MAX_PAIRS + 1):
        fit = Fit(bandwidth, tuple(range(1, count + 1)))
        weights = table[table > 0.5][::-1, None]
        for _ in range(count - 1):
            nearest = table[np.searchsorted(midpoints, fit.best_next(weights))]
            weights = np.column_stack([weights, nearest])
        errors = fit.errors(weights)
        if count == 1 or errors.min() < 1:
            found.append(fit.filter(weights[errors.round(12).argmin()]))
    return min(found, key=lambda candidate: candidate.max_error(bandwidth))
