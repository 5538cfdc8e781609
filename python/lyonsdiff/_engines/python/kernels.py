# SPDX-License-Identifier: GPL-3.0-or-later
"""The datapaths on NumPy, stated plainly. Their twins are in lib/datapaths.h and lib/steps.h."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..._filter.shifts import Term

Array = NDArray[Any]
WeightedPairs = Sequence[tuple[int, int, float]]  # Two ages, and a weight.

# Values at a time: keeps the temporaries in the cache, however long the array.
PIECE = 32768

_ages = attrgetter("plus", "minus")


class Window(NamedTuple):
    """The signal behind some outputs, up to the last of them. Its samples are `stride` apart."""

    values: Array
    stride: int
    outputs: int

    def at(self, age: int) -> Array:
        """For each output, the sample that came `age` samples before it."""
        end = len(self.values) - age * self.stride
        return self.values[end - self.outputs : end]


class Kernel(ABC):
    def __init__(self, delay: int, input_type: DTypeLike, output_type: DTypeLike) -> None:
        self.delay = delay
        self.input_type: np.dtype[Any] = np.dtype(input_type)
        self.output_type: np.dtype[Any] = np.dtype(output_type)

    def run(self, x: Array, y: Array, stride: int, scale: float) -> None:
        """Fills y from x, which starts 2 * delay samples earlier."""
        history = 2 * self.delay * stride
        piece = max(PIECE, history)
        # NaN and infinity are data here, and a warning may be set to raise.
        with np.errstate(all="ignore"):
            for start in range(0, len(y), piece):
                end = min(start + piece, len(y))
                window = Window(x[start : history + end], stride, end - start)
                self.compute(window, y[start:end], scale)

    @abstractmethod
    def compute(self, x: Window, y: Array, scale: float) -> None: ...


class FoldedKernel(Kernel):
    """The sum of weight * (x[n - a] - x[n - b]) over the pairs."""

    def __init__(self, delay: int, pairs: WeightedPairs, bits: int) -> None:
        super().__init__(delay, f"float{bits}", f"float{bits}")
        self.pairs = pairs

    def combine(self, a: Array, b: Array, out: Array | None = None) -> Array:
        return np.subtract(a, b, out)

    def compute(self, x: Window, y: Array, scale: float) -> None:
        real = self.output_type.type
        (a, b, weight), *others = self.pairs
        self.combine(x.at(a), x.at(b), y)
        y *= real(weight)
        for a, b, weight in others:
            term = self.combine(x.at(a), x.at(b))
            term *= real(weight)
            y += term
        y *= real(scale)


class StepKernel(FoldedKernel):
    """The sum of weight * (step[n - a] + step[n - b]), where step[n] leads from x[n-1] to x[n]."""

    @abstractmethod
    def step(self, now: Array, before: Array) -> Array: ...

    def combine(self, a: Array, b: Array, out: Array | None = None) -> Array:
        return np.add(a, b, out)

    def compute(self, x: Window, y: Array, scale: float) -> None:
        steps = self.step(x.values[x.stride :], x.values[: -x.stride])
        super().compute(x._replace(values=steps), y, scale)


class UnwrappingKernel(StepKernel):
    def __init__(self, delay: int, pairs: WeightedPairs, bits: int, period: float) -> None:
        super().__init__(delay, pairs, bits)
        self.period = period

    def step(self, now: Array, before: Array) -> Array:
        return wrapped(now - before, self.period)


def wrapped(difference: Array, period: float) -> Array:
    """The shortest way round. A step of just half a period keeps its sign, as in numpy.unwrap."""
    period = difference.dtype.type(period)
    step = difference - np.rint(difference / period) * period
    return np.where(abs(step) == period / 2, np.copysign(step, difference), step)


class PhaseKernel(StepKernel):
    def __init__(self, delay: int, pairs: WeightedPairs) -> None:
        super().__init__(delay, pairs, 32)
        self.input_type = np.dtype(np.complex64)

    def step(self, now: Array, before: Array) -> Array:
        return phase_steps(now, before).astype(np.float32)


def phase_steps(now: Array, before: Array) -> Array:
    # Doubles hold the product at any amplitude. Adding 0 turns -0 into 0, whose angle is 0.
    return np.angle(now.astype(np.complex128) * before.conj() + 0j)


class IntegerKernel(Kernel):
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
        self.outputss_per_unit = 2.0**frac_bits

    def compute(self, x: Window, y: Array, scale: float) -> None:
        counts = x._replace(values=np.rint(x.values.astype(float) * self.outputss_per_unit))
        total = np.full(len(y), 2**self.final_shift // 2, float)
        for (plus, minus), terms in groupby(self.terms, _ages):
            difference = counts.at(plus) - counts.at(minus)
            for _, _, shift, subtract in terms:
                shifted = np.floor(difference * 2.0**shift)
                total += -shifted if subtract else shifted
        y[:] = np.floor(total / 2**self.final_shift) * (scale / self.outputss_per_unit)


class DiscriminatorKernel(Kernel):
    """Im(conj(x) * x') / |x|**2, limited to +-pi, and 0 where x is below `silence`.

    |x|**2 could leave float32's range, so x is first scaled until its larger part is 4. With 4,
    the scale is a normal number even for the largest x. The weights come `unit` times too small,
    so that x' times the scaled x cannot overflow. Any later overflow is an infinity, not a NaN,
    and the limit removes it.
    """

    def __init__(self, delay: int, pairs: WeightedPairs, unit: float, silence: float) -> None:
        super().__init__(delay, np.complex64, np.float32)
        self.pairs = pairs
        self.unit = np.float32(unit)
        self.silence = np.float32(silence)

    def compute(self, x: Window, y: Array, scale: float) -> None:
        slope = np.zeros(2 * len(y), np.float32)
        for plus, minus, weight in self.pairs:
            w = np.float32(weight)
            slope += w * x.at(plus).view(np.float32) - w * x.at(minus).view(np.float32)
        centre = x.at(self.delay)
        across, up = abs(centre.real), abs(centre.imag)
        size = np.where(across > up, across, up)
        shrink = 4 / size
        re, im = centre.real * shrink, centre.imag * shrink
        turn = (re * slope[1::2] - im * slope[::2]) / (re * re + im * im) * shrink * self.unit
        turn[size < self.silence] = 0
        y[:] = turn.clip(-np.pi, np.pi) * np.float32(scale)
