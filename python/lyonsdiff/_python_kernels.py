# SPDX-License-Identifier: GPL-3.0-or-later
"""The datapaths on NumPy. lib/datapaths.h does the same operations in the same order."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._shifts import Pair, Term

Array = NDArray[Any]
# Gives, for an age, the input that many samples before each output.
Past = Callable[[int], Array]

# Values at a time: keeps the temporaries in the cache, however long the array.
PIECE = 32768


class Kernel(ABC):
    def __init__(self, delay: int, input_type: DTypeLike, output_type: DTypeLike) -> None:
        self.delay = delay
        self.input_type = np.dtype(input_type)
        self.output_type = np.dtype(output_type)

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
        result: Array = np.subtract(a, b, out)
        return result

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
        pair = None
        for plus, minus, shift, subtract in self.terms:
            if pair != (plus, minus):
                pair = (plus, minus)
                difference = np.subtract(past(plus), past(minus), dtype=self.word)
            term = difference << shift if shift >= 0 else difference >> -shift
            (np.subtract if subtract else np.add)(total, term, total)
        total >>= self.final_shift
        y[:] = total.clip(self.limits.min, self.limits.max)


class Quantized(Kernel):
    """The integer datapath on floats. Doubles hold the counts: nothing wraps, NaN survives."""

    def __init__(self, delay: int, terms: Sequence[Term], final_shift: int, frac_bits: int) -> None:
        super().__init__(delay, np.float32, np.float32)
        self.terms = terms
        self.final_shift = final_shift
        self.count = 2.0**-frac_bits
        # Its last bit is one count, so adding it rounds to counts, ties to even.
        self.rounder = 1.5 * 2**52 * self.count

    def compute(self, past: Past, y: Array, scale: float) -> None:
        total = np.full(len(y), 1 << self.final_shift >> 1, np.float64)
        pair = None
        for plus, minus, shift, subtract in self.terms:
            if pair != (plus, minus):
                pair = (plus, minus)
                a, b = (np.add(past(age), self.rounder, dtype=np.float64) for age in pair)
                difference = a - b
            term = np.floor(difference * (2.0**shift / self.count))
            (np.subtract if subtract else np.add)(total, term, total)
        y[:] = np.floor(total * 2.0**-self.final_shift) * (self.count * scale)


class Discriminator(Kernel):
    """Doubles hold the square of any float32, so no amplitude overflows or underflows."""

    def __init__(self, delay: int, pairs: Sequence[Pair]) -> None:
        super().__init__(delay, np.complex64, np.float32)
        self.pairs = pairs

    def compute(self, past: Past, y: Array, scale: float) -> None:
        slope = np.zeros(2 * len(y))
        for plus, minus, weight in self.pairs:
            difference = np.subtract(past(plus), past(minus), dtype=np.complex128)
            slope += weight * difference.view(np.float64)
        centre = past(self.delay)
        re, im = centre.real.astype(np.float64), centre.imag.astype(np.float64)
        power = re * re + im * im
        turn = (re * slope[1::2] - im * slope[::2]) / power
        y[:] = np.where(power == 0, 0, turn.clip(-np.pi, np.pi)) * scale
