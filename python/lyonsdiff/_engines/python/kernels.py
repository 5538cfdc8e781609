# SPDX-License-Identifier: GPL-3.0-or-later
"""The arithmetic of every block, in NumPy.

The C++ in lib gives the same bits, with the few exceptions in docs/reference.md.

A pair (a, b, weight) stands for two taps of the folded structure, which share one multiply. a and b
are ages: x[n - a] is the input a samples before output n.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import reduce
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import DTypeLike

from ..._design.interpolation import ORDER
from ..._filter.pairs import Pair
from ..._filter.shifts import Term
from ..._types import Array

# Values at a time: keeps the temporaries in the cache, however long the array.
PIECE = 32768
PARTIAL_SUMS = 16  # Of a dot product, as in lib/dot_product.h.

_ages = attrgetter("plus", "minus")


class Window(NamedTuple):
    """The input that a run of outputs needs, ending at the newest input of the last output.

    An item is `stride` values, one from each interleaved signal, and every `decimation`th item
    has an output item.
    """

    values: Array
    stride: int
    decimation: int
    span: int  # The count of values from the first output's newest input to the last output's.

    def at(self, age: int) -> Array:
        """For each output, the sample that came `age` samples before it."""
        end = len(self.values) - age * self.stride
        samples = self.values[end - self.span : end]
        if self.decimation == 1:
            return samples
        return samples.reshape(-1, self.stride)[:: self.decimation].ravel()


class Kernel(ABC):
    def __init__(self, delay: int, input_type: DTypeLike, output_type: DTypeLike) -> None:
        self.delay = delay
        self.input_type: np.dtype[Any] = np.dtype(input_type)
        self.output_type: np.dtype[Any] = np.dtype(output_type)

    def run(self, x: Array, y: Array, stride: int, decimation: int, scale: float) -> None:
        """Fills y from x, which starts 2 * delay items earlier. Both are flat.

        Window explains `stride` and `decimation`. Float outputs are multiplied by `scale`.
        """
        history = 2 * self.delay * stride
        piece = max(PIECE // stride // decimation, 2 * self.delay // decimation, 1) * stride
        # NaN and infinity are data here, and a warning may be set to raise.
        with np.errstate(all="ignore"):
            for start in range(0, len(y), piece):
                outputs = y[start : start + piece]
                span = len(outputs) * decimation - (decimation - 1) * stride
                values = x[start * decimation :][: history + span]
                self.compute(Window(values, stride, decimation, span), outputs, scale)

    def run_rows(
        self, x: Array, y: Array, scratch: Array, length: int, stride: int, nth: int, scale: float
    ) -> None:
        """Filters as many rows of x at a time as `scratch` holds, and keeps every nth item.

        Only the native engine needs `length`, the items in a row.
        """
        margin = self.delay * stride
        for first in range(0, len(x), len(scratch)):
            rows = x[first : first + len(scratch)]
            self.run(rows.ravel(), scratch.ravel()[margin : rows.size - margin], stride, 1, scale)
            y[first : first + len(scratch)] = scratch[: len(rows), ::nth]

    @abstractmethod
    def compute(self, x: Window, y: Array, scale: float) -> None: ...


class WeightedSum(NamedTuple):
    """A filter's pairs, and how to sum them."""

    pairs: Sequence[Pair]
    # Whether to sum in the order that lib/dot_product.h uses, which rounds differently.
    dot: bool = False
    # If above 1, the pairs are the prototype of a filter that is interpolated by this power of two.
    # Their ages then count steps of that many samples, and the filter is centred on the delay.
    factor: int = 1


def subtract(a: Array, b: Array, out: Array | None = None) -> Array:
    """a - b. Of 64-bit integers it gives doubles, which are rounded once, and never wrap."""
    if a.dtype.kind not in "iu":
        return np.subtract(a, b, out)
    magnitude = np.maximum(a, b).view(np.uint64) - np.minimum(a, b).view(np.uint64)
    return np.multiply(magnitude, np.where(a < b, -1.0, 1.0), out)


def binomial_pairs(order: int) -> list[Pair]:
    """The taps of ((1 + z^-1) / 2)^order, as pairs of equal taps. The outermost pair is first."""
    pairs = []
    for age in range(order // 2 + 1):
        weight, mirror = math.comb(order, age) / 2**order, order - age
        # A centre tap is paired with itself, so it counts twice.
        pairs.append((age, mirror, weight / 2 if age == mirror else weight))
    return pairs


class FoldedKernel(Kernel):
    """The sum of weight * (x[n - a] - x[n - b]) over the pairs, in floats of `bits` bits.

    An array's samples may also be 64-bit integers, whose low bits a double would lose.
    """

    SPLINE_ORDER = ORDER  # The moving averages in the factored form's spline.

    def __init__(self, delay: int, summed: WeightedSum, bits: int) -> None:
        super().__init__(delay, f"float{bits}", f"float{bits}")
        pairs, self.dot, self.factor = summed
        # A dot product derives all ages from the first.
        self.pairs = pairs[:1] if self.dot else pairs
        self.weights = np.array([weight for _, _, weight in pairs], self.output_type)

    def combine(self, a: Array, b: Array, out: Array | None = None) -> Array:
        return subtract(a, b, out)

    def compute(self, x: Window, y: Array, scale: float) -> None:
        if self.factor > 1:
            self._in_factored_form(x, y)
        elif self.dot:
            self._as_dot_products(x, y)
        else:
            self._pair_by_pair(x, y)
        y *= self.output_type.type(scale)

    def _pair_by_pair(self, x: Window, y: Array) -> None:
        (a, b, _), *others = self.pairs
        self.combine(x.at(a), x.at(b), y)
        y *= self.weights[0]
        for (a, b, _), weight in zip(others, self.weights[1:], strict=True):
            term = self.combine(x.at(a), x.at(b))
            term *= weight
            y += term

    def _in_factored_form(self, x: Window, y: Array) -> None:
        """The prototype, and then the spline: C(z^R) B(z)^order.

        R is the factor, C(z) is the prototype, and B(z) is a moving average of R samples.
        B(z) is the product of (1 + z^-s) / 2 for s = R/2, R/4, ... 1, so the spline is one pass for
        each s. Unlike a running sum, the passes have no state. The prototype comes first, so that
        an offset cancels before anything is rounded.
        """
        order = self.SPLINE_ORDER
        youngest, oldest, _ = self.pairs[0]  # The ages of the prototype's outermost pair.
        # These spans count samples. The filter is centred on the delay, and may be shorter.
        prototype_span = (youngest + oldest) * self.factor
        spline_span = order * (self.factor - 1)
        unused_at_each_end = (2 * self.delay - prototype_span - spline_span) // 2

        # The prototype's taps are `factor` items apart, so its stride is that many times larger.
        values = x.values[: len(x.values) - unused_at_each_end * x.stride]
        sums = np.empty(x.span + spline_span * x.stride, y.dtype)
        self._pair_by_pair(Window(values, self.factor * x.stride, 1, len(sums)), sums)

        spacing = self.factor
        while spacing := spacing // 2:
            step = spacing * x.stride
            spaced = Window(sums, step, 1, len(sums) - order * step)
            terms = (w * (spaced.at(a) + spaced.at(b)) for a, b, w in binomial_pairs(order))
            sums = reduce(np.add, terms)
        y[:] = x._replace(values=sums).at(0)  # This leaves out what decimation discards.

    def _as_dot_products(self, x: Window, y: Array) -> None:
        """Pair k goes into partial sum k % PARTIAL_SUMS. Those are then added pairwise.

        summing.py has padded the pairs to a multiple of PARTIAL_SUMS.
        """
        (youngest, oldest, _), count = self.pairs[0], len(self.weights)
        history = len(x.values) - x.span
        by_age = sliding_window_view(x.values, history + 1)[:, :: -x.stride]
        young, old = by_age[:, youngest:][:, :count], by_age[:, oldest::-1][:, :count]
        # young and old have a row for every input value. These are the rows that have an output.
        rows = x._replace(values=np.arange(x.span)).at(0)
        at_once = PIECE // count + 1
        for start in range(0, len(y), at_once):
            batch = rows[start : start + at_once]
            terms = self.combine(young[batch], old[batch])
            terms *= self.weights
            sums = terms.reshape(len(batch), -1, PARTIAL_SUMS).sum(axis=1)
            while half := sums.shape[1] // 2:
                sums = sums[:, :half] + sums[:, half:]
            y[start : start + at_once] = sums[:, 0]


class FirstDifferenceKernel(FoldedKernel):
    """The sum of weight * (d[n - a] + d[n - b]), where d[n] is the first difference x[n] - x[n-1].

    This is for signals that wrap: each first difference can be unwrapped on its own.
    """

    # One more moving average turns these first differences into those at the prototype's rate.
    SPLINE_ORDER = ORDER + 1

    @abstractmethod
    def first_difference(self, now: Array, before: Array) -> Array: ...

    def combine(self, a: Array, b: Array, out: Array | None = None) -> Array:
        return np.add(a, b, out)

    def compute(self, x: Window, y: Array, scale: float) -> None:
        differences = self.first_difference(x.values[x.stride :], x.values[: -x.stride])
        super().compute(x._replace(values=differences), y, scale)


class UnwrappingKernel(FirstDifferenceKernel):
    """The filter on real samples that wrap every `period`."""

    def __init__(self, delay: int, summed: WeightedSum, bits: int, period: float) -> None:
        super().__init__(delay, summed, bits)
        self.period = period

    def first_difference(self, now: Array, before: Array) -> Array:
        return wrapped(subtract(now, before), self.period)


def wrapped(difference: Array, period: float) -> Array:
    """Wraps to within half a period of 0. Exactly half keeps its sign, as in numpy.unwrap."""
    period = difference.dtype.type(period)
    result = difference - np.rint(difference / period) * period
    return np.where(abs(result) == period / 2, np.copysign(result, difference), result)


class PhaseKernel(FirstDifferenceKernel):
    """The filter on the unwrapped phase of complex samples."""

    def __init__(self, delay: int, summed: WeightedSum) -> None:
        super().__init__(delay, summed, 32)
        self.input_type = np.dtype(np.complex64)

    def first_difference(self, now: Array, before: Array) -> Array:
        return phase_differences(now, before).astype(np.float32)


def phase_differences(now: Array, before: Array) -> Array:
    # Doubles hold the product at any amplitude. Adding 0 turns -0 into 0, whose angle is 0.
    return np.angle(now.astype(np.complex128) * before.conj() + 0j)


class IntegerKernel(Kernel):
    """The shift-only datapath: the terms' sum, shifted right by `final_shift`, and saturated.

    The sum has `word_bits` bits, and starts at half an output LSB, so that it rounds.
    """

    def __init__(
        self,
        delay: int,
        terms: Sequence[Term],
        final_shift: int,
        input_bits: int,
        word_bits: int,
        output_bits: int,
    ) -> None:
        super().__init__(delay, f"int{input_bits}", f"int{output_bits}")
        self.terms = terms
        self.final_shift = final_shift
        self.word = np.dtype(f"int{word_bits}")
        self.limits = np.iinfo(self.output_type.name)

    def compute(self, x: Window, y: Array, scale: float) -> None:
        total = np.full(len(y), 2**self.final_shift // 2, self.word)
        for (plus, minus), terms in groupby(self.terms, _ages):
            difference = np.subtract(x.at(plus), x.at(minus), dtype=self.word)
            for _, _, shift, subtract in terms:
                shifted = difference << shift if shift >= 0 else difference >> -shift
                total += -shifted if subtract else shifted
        y[:] = (total >> self.final_shift).clip(self.limits.min, self.limits.max)


class QuantizedKernel(Kernel):
    """The integer datapath on floats. Doubles hold the counts, so nothing wraps and NaN stays."""

    def __init__(self, delay: int, terms: Sequence[Term], final_shift: int, frac_bits: int) -> None:
        super().__init__(delay, np.float32, np.float32)
        self.terms = terms
        self.final_shift = final_shift
        self.counts_per_unit = 2.0**frac_bits

    def compute(self, x: Window, y: Array, scale: float) -> None:
        counts = x._replace(values=np.rint(x.values.astype(float) * self.counts_per_unit))
        total = np.full(len(y), 2**self.final_shift // 2, float)
        for (plus, minus), terms in groupby(self.terms, _ages):
            difference = counts.at(plus) - counts.at(minus)
            for _, _, shift, subtract in terms:
                shifted = np.floor(difference * 2.0**shift)
                total += -shifted if subtract else shifted
        y[:] = np.floor(total / 2**self.final_shift) * (scale / self.counts_per_unit)


class DiscriminatorKernel(Kernel):
    """Im(conj(x) * x') / |x|**2, limited to +-pi, and 0 where x is below `silence`.

    |x|**2 could leave float32's range, so x is first multiplied by a normalizer, which brings the
    larger of abs(re) and abs(im) to 4. With 4, the normalizer is not denormal even for the largest
    x. The weights have been divided by `weight_scale`, so that x' times the normalized x cannot
    overflow. Any later overflow is an infinity, not a NaN, and the limit removes it.
    """

    def __init__(
        self, delay: int, pairs: Sequence[Pair], weight_scale: float, silence: float
    ) -> None:
        super().__init__(delay, np.complex64, np.float32)
        self.pairs = pairs
        self.weight_scale = np.float32(weight_scale)
        self.silence = np.float32(silence)

    def compute(self, x: Window, y: Array, scale: float) -> None:
        slope = np.zeros(2 * len(y), np.float32)
        for a, b, weight in self.pairs:
            w = np.float32(weight)
            slope += w * x.at(a).view(np.float32) - w * x.at(b).view(np.float32)
        centre = x.at(self.delay)
        abs_re, abs_im = abs(centre.real), abs(centre.imag)
        size = np.where(abs_re > abs_im, abs_re, abs_im)
        normalizer = 4 / size
        re, im = centre.real * normalizer, centre.imag * normalizer
        radians = (
            (re * slope[1::2] - im * slope[::2])
            / (re * re + im * im)
            * normalizer
            * self.weight_scale
        )
        radians[size < self.silence] = 0
        y[:] = radians.clip(-np.pi, np.pi) * np.float32(scale)
