# SPDX-License-Identifier: GPL-3.0-or-later
"""The small blocks that file jobs need beside GNU Radio's. An item is a row of values."""

from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import DTypeLike

from ..._engines.python.kernels import Array


def _row(width: int, dtype: DTypeLike = np.float32) -> tuple[Any, tuple[int]]:
    return dtype, (width,)


def exact_float(dtype: DTypeLike) -> "np.dtype[Any]":
    """Float32, or a double where that would round values of this type."""
    return np.promote_types(dtype, np.float32)


class ToFloat(gr.sync_block):
    """Samples of any type and byte order, as floats with a full scale of 1."""

    def __init__(self, dtype: "np.dtype[Any]", width: int, float_type: DTypeLike) -> None:
        super().__init__("to float", [_row(width, dtype)], [_row(width, float_type)])
        self._full_scale = 1.0 if dtype.kind == "f" else 2.0 ** (8 * dtype.itemsize - 1)
        # Unsigned samples swing about the middle of their range.
        self._zero = self._full_scale - 0.5 if dtype.kind == "u" else 0.0
        self._exact_type = exact_float(dtype)

    def work(self, input_items: list[Array], output_items: list[Array]) -> int:
        with np.errstate(all="ignore"):
            x = input_items[0].astype(self._exact_type)
            output_items[0][:] = (x - self._zero) / self._full_scale
        return len(output_items[0])


class Watcher(gr.sync_block):
    """A sink that shows each chunk to a function."""

    def __init__(self, width: int, look: Callable[[Array], object]) -> None:
        super().__init__("watcher", [_row(width)], [])
        self._look = look

    def work(self, input_items: list[Array], output_items: list[Array]) -> int:
        with np.errstate(all="ignore"):
            self._look(input_items[0])
        return len(input_items[0])


class ZerosAfter(gr.basic_block):
    """Follows `length` complex samples with zeros, which push a filter's last outputs out."""

    def __init__(self, length: int, zeros: int) -> None:
        super().__init__("zeros after", [np.complex64], [np.complex64])
        self._samples_left, self._zeros_left = length, zeros

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [min(self._samples_left, 1)]

    def general_work(self, input_items: list[Array], output_items: list[Array]) -> int:
        x, y = input_items[0], output_items[0]
        if self._samples_left:
            count = min(len(x), len(y), self._samples_left)
            y[:count] = x[:count]
            self.consume_each(count)
            self._samples_left -= count
            return count
        count = min(len(y), self._zeros_left)
        y[:count] = 0
        self._zeros_left -= count
        return count or int(gr.WORK_DONE)


class LineUp(gr.basic_block):
    """Takes the delay out of a differentiator's output, and supplies both of its ends.

    Input 0 is that output, and input 1 is the differentiator's input, `length` items of each.
    `on_array` differentiates a short piece of the input, ends included. The result is float32.
    """

    def __init__(
        self,
        widths: tuple[int, int],
        float_type: DTypeLike,
        delay: int,
        length: int,
        on_array: Callable[[Array], Array],
    ) -> None:
        super().__init__(
            "line up", [_row(width, float_type) for width in widths], [_row(widths[0])]
        )
        self._length, self._on_array = length, on_array
        self._window = min(2 * delay + 1, length)
        self._lead = max(self._window - delay, 0)  # The outputs that the first window gives.
        self._seen = 0
        self._recent: Array = np.empty((0, widths[1]), float_type)
        self._ready: Array = np.empty((0, widths[0]), np.float32)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [int(not len(self._ready) and self._seen < self._length)] * 2

    def general_work(self, input_items: list[Array], output_items: list[Array]) -> int:
        if not len(self._ready):
            if self._seen == self._length:
                return int(gr.WORK_DONE)
            with np.errstate(all="ignore"):
                self._ready = self._take(*input_items).astype(np.float32, copy=False)
        count = min(len(self._ready), len(output_items[0]))
        output_items[0][:count], self._ready = self._ready[:count], self._ready[count:]
        return count

    def _take(self, late: Array, signal: Array) -> Array:
        is_starting = self._seen < self._window
        goal = self._window if is_starting else self._length
        count = min(len(late), len(signal), goal - self._seen)
        self._seen += count
        newest = signal[:count][-self._window :]
        self._recent = np.concatenate([self._recent, newest])[-self._window :]
        parts = [late[: 0 if is_starting else count]]
        if is_starting and self._seen == self._window:
            parts.append(self._on_array(self._recent)[: self._lead])
        if self._seen == self._length:
            parts.append(self._on_array(self._recent)[self._lead :])
        ready = np.concatenate(parts)  # A copy, made before the input's room is given back.
        self.consume_each(count)
        return ready
