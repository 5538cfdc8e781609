# SPDX-License-Identifier: GPL-3.0-or-later
"""FIR filtering by FFT, whose time hardly grows with the taps."""

from collections.abc import Callable
from functools import cache, partial
from types import ModuleType

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._optional import load
from .._types import Array
from .threads import run_all, spans

# With a transform 8 times the filter's length, 7/8 of its outputs are usable. One longer than
# LONG_SIZE no longer fits the cache.
SIZE_PER_TAP, LONG_SIZE = 8, 2**16
# An FFT spreads its rounding errors over all its outputs. They are below this fraction of the
# largest possible output, so anything smaller is taken as 0.
ROUNDING = 1e-14
# Values this many times the usual size are filtered separately, or their errors would swamp the
# rest.
OUTLIER = 1e6


class Convolver:
    """numpy.convolve(x, taps, "valid") in doubles, by the overlap-save method.

    As with a direct sum, a NaN or an outlier changes only the outputs that it is a term of, and
    a run of zeros gives zeros.
    """

    def __init__(self, taps: Array) -> None:
        self.taps = taps
        self.size = _power_of_two(
            max(min(SIZE_PER_TAP * len(taps), LONG_SIZE), 2 * len(taps), 1024)
        )
        # How many outputs to ask for at once. SciPy runs a few transforms side by side.
        self._best_count = (self.size - len(taps) + 1) * max(LONG_SIZE // self.size, 2)
        self._rounding = ROUNDING * abs(taps).sum()
        self._spectra: dict[int, Array] = {}

    def fill(
        self,
        y: Array,
        x: Array,
        decimation: int,
        threads: int,
        differences_of: Callable[[Array], Array] | None = None,
        scale: float = 1,
    ) -> None:
        """Writes every `decimation`th output to y, times `scale`.

        x and y have the axes (rows, time, width). With `differences_of`, the filter runs on that
        function's first differences of x.
        """
        length = len(self.taps) + (differences_of is not None)

        def fill_span(row: int, column: int, span: range) -> None:
            # Take enough input for whole transforms, which saves padding them.
            first = span.start * decimation
            inputs = x[None, row, first : first + self._best_count + length - 1, column]
            with np.errstate(all="ignore"):
                signal = differences_of(inputs) if differences_of else inputs.astype(float)
                outputs = self._convolved(signal[0])
                written = y[row, span.start : span.stop, column]
                np.multiply(outputs[::decimation][: len(span)], scale, written)

        tasks = [
            partial(fill_span, row, column, span)
            for row in range(len(x))
            for span in spans(range(y.shape[1]), (self._best_count - 1) // decimation + 1)
            for column in range(x.shape[2])
        ]
        run_all(tasks, threads)

    def _convolved(self, x: Array) -> Array:
        """Keeps NaNs, infinities and outliers from spreading through a whole transform."""
        peak = max(x.max(), -x.min())
        if not np.isfinite(peak):
            is_bad = ~np.isfinite(x)
            y = self._convolved(np.where(is_bad, 0, x))
            bad_so_far = np.concatenate([[0], np.cumsum(is_bad)])
            # An output is spoilt if the count of bad values rises within its window.
            y[bad_so_far[len(self.taps) :] > bad_so_far[: len(y)]] = np.nan
            return y
        if peak and peak > (limit := OUTLIER * _usual_size(x)):
            outliers = np.where(abs(x) > limit, x, 0)
            return self._convolved(x - outliers) + self._convolved(outliers)
        y = self._overlap_save(x)
        y[abs(y) < peak * self._rounding] = 0
        return y

    def _overlap_save(self, x: Array) -> Array:
        fft, overlap = _library(), len(self.taps) - 1
        size = min(self.size, _power_of_two(len(x)))
        if size not in self._spectra:
            self._spectra[size] = fft.rfft(self.taps, size)
        count = len(x) - overlap
        if spare := -count % (size - overlap):
            x = np.concatenate([x, np.zeros(spare)])
        spectra = fft.rfft(sliding_window_view(x, size)[:: size - overlap])
        spectra *= self._spectra[size]
        return fft.irfft(spectra, size)[:, overlap:].ravel()[:count]


def _usual_size(x: Array) -> float:
    """About the median magnitude of the values that are not 0."""
    # About 256 values are enough to judge by, unless nearly all of them are 0.
    some = x[:: len(x) // 256 + 1]
    sizes = np.sort(abs(some[some != 0] if np.count_nonzero(some) > 16 else x[x != 0]))
    return float(sizes[(len(sizes) - 1) // 2])


def _power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()


@cache
def _library() -> ModuleType:
    """SciPy's FFT is the faster, but arrays must not need SciPy."""
    try:
        return load("scipy.fft")
    except ImportError:
        return np.fft
