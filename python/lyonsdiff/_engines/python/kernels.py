# SPDX-License-Identifier: GPL-3.0-or-later
"""The datapaths on NumPy. lib/datapaths.h does the same operations in the same order."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..._filter.shifts import Pair, Term

Array = NDArray[Any]
# Gives, for an age, the input that many samples before each output.
Past = Callable[[int], Array]

# Values at a time: keeps the temporaries in the cache, however long the array.
PIECE = 32768

_ages = attrgetter("plus", "minus")


class Kernel(ABC):
    def __init__(self, delay: int, input_type: DTypeLike, output_type: DTypeLike) -> None:
        self.delay = delay
        self.input_type: np.dtype[Any] = np.dtype(input_type)
        self.output_type: np.dtype[Any] = np.dtype(output_type)

    def run(self, x: Array, y: Array, stride: int, scale: float) -> None:
        """Fills y from x, which starts 2 * delay samples earlier. Samples are `stride` apart."""
        count = len(y)
        # NaN and infinity are data here, and a warning may be set to raise.
        with np.errstate(all="ignore"):
            for start in range(0, count, PIECE):
                end = min(start + PIECE, count)

                def past(age: int, start: int = start, end: int = end) -> Array:
                    lead = (2 * self.delay - age) * stride
                    return x[lead + start : lead + end]

                self.compute(past, y[start:end], scale)

    @abstractmethod
    def compute(self, past: Past, y: Array, scale: float) -> None: ...


class Folded(Kernel):
    def __init__(self, delay: int, pairs: Sequence[Pair], bits: int) -> None:
        super().__init__(delay, f"float{bits}", f"float{bits}")
        self.pairs = [(plus, minus, self.output_type.type(w)) for plus, minus, w in pairs]

    def difference(self, a: Array, b: Array, out: Array | None = None) -> Array:
        return np.subtract(a, b, out)

    def compute(self, past: Past, y: Array, scale: float) -> None:
        (plus, minus, weight), *others = self.pairs
        self.difference(past(plus), past(minus), y)
        y *= weight
        for plus, minus, weight in others:
            term = self.difference(past(plus), past(minus))
            term *= weight
            y += term
        y *= self.output_type.type(scale)


class Integer(Kernel):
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

    def compute(self, past: Past, y: Array, scale: float) -> None:
        total = np.full(len(y), 1 << self.final_shift >> 1, self.word)
        for (plus, minus), terms in groupby(self.terms, _ages):
            difference = np.subtract(past(plus), past(minus), dtype=self.word)
            for _, _, shift, subtract in terms:
                shifted = difference << shift if shift >= 0 else difference >> -shift
                (np.subtract if subtract else np.add)(total, shifted, total)
        total >>= self.final_shift
        y[:] = total.clip(self.limits.min, self.limits.max)


class Quantized(Kernel):
    """The integer datapath on floats. Doubles hold the counts: nothing wraps, NaN survives.

    Near WHOLE, a double has no fraction bits, so adding to it rounds to an integer, ties to
    even. An integer times 2**-k, nudged down by just under a half, rounds to its floor.
    """

    WHOLE = 1.5 * 2**52

    def __init__(self, delay: int, terms: Sequence[Term], final_shift: int, frac_bits: int) -> None:
        super().__init__(delay, np.float32, np.float32)
        self.terms = terms
        self.count = 2.0**-frac_bits
        self.unit = self.count / 2**final_shift
        # With no final shift, the sum starts at WHOLE, and so floors each term. With one, the
        # terms are exact, and the sum is rounded once, a half sending its ties upward.
        self.rounder: float = self.WHOLE * 2**final_shift
        self.initial: float = 0.5 if final_shift else self.WHOLE
        self.lift: float = self.rounder if final_shift else 0.0

    def compute(self, past: Past, y: Array, scale: float) -> None:
        total = np.full(len(y), self.initial)
        for (plus, minus), terms in groupby(self.terms, _ages):
            a, b = (
                np.add(past(age), self.WHOLE * self.count, dtype=float) for age in (plus, minus)
            )
            difference = a - b
            for term in terms:
                step = 2.0**term.shift
                nudged = difference * (step / self.count) + min(step - 1, 0) / 2
                (np.subtract if term.subtract else np.add)(total, nudged, total)
        y[:] = (total + self.lift - self.rounder) * (self.unit * scale)


class Discriminator(Kernel):
    """Im(conj(x) * x') / |x|**2, with no square that could leave float32's range.

    x is shrunk to a size of 4, the least whose factor is never denormal. The weights are small
    enough that x' times that cannot overflow, and `unit` undoes their scale. What overflows
    after that is an infinity, not a NaN, and is limited. An x below `silence` reads 0.
    """

    def __init__(self, delay: int, pairs: Sequence[Pair], unit: float, silence: float) -> None:
        super().__init__(delay, np.complex64, np.float32)
        self.pairs = [(plus, minus, np.float32(weight)) for plus, minus, weight in pairs]
        self.unit = np.float32(unit)
        self.silence = np.float32(silence)

    def compute(self, past: Past, y: Array, scale: float) -> None:
        slope = np.zeros(2 * len(y), np.float32)
        for plus, minus, weight in self.pairs:
            slope += weight * past(plus).view(np.float32) - weight * past(minus).view(np.float32)
        x = past(self.delay)
        across, up = abs(x.real), abs(x.imag)
        size = np.where(across > up, across, up)
        shrink = 4 / size
        re, im = x.real * shrink, x.imag * shrink
        turn = (re * slope[1::2] - im * slope[::2]) / (re * re + im * im) * shrink * self.unit
        turn[size < self.silence] = 0
        y[:] = turn.clip(-np.pi, np.pi) * np.float32(scale)
