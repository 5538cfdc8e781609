# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a NumPy kernel in a flowgraph. lib/block.cc is its twin."""

import math
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .kernels import Array, Kernel
from .lifetime import OutlivingBlock


class Block(OutlivingBlock):
    """Writes the kernel's sum times _factor / _dt.

    width: the kernel's values in one stream item.
    hold: whether the first item stands in for those before it.
    aligned: whether to offer the delayed input as a second output.
    dt_range: what a message or a rate tag may set _dt to; None for no message port.
    rate_tag: the key of tags that carry 1 / _dt, or "".
    """

    def __init__(
        self,
        name: str,
        kernel: Kernel,
        width: int,
        hold: bool,
        aligned: bool,
        dt_range: tuple[float, float] | None,
        rate_tag: str,
    ) -> None:
        shape = (width,) if width > 1 else ()
        item_in, item_out = (kernel.input_type, shape), (kernel.output_type, shape)
        outputs = [item_out, item_in] if aligned else [item_out]
        super().__init__(name, [item_in], gr.py_io_signature(1, len(outputs), outputs))
        self._kernel = kernel
        self._width = width
        self._hold = hold
        self._dt_range = dt_range or (1.0, 1.0)
        self._rate_tag = pmt.intern(rate_tag) if rate_tag else None
        self._factor = self._dt = 1.0
        self._last_detail = None
        self._padding = 0  # Items of the history that precede the stream, and are to be held.
        self.set_history(2 * kernel.delay + 1)
        self.declare_sample_delay(kernel.delay)
        if dt_range:
            self.message_port_register_in(pmt.intern("dt"))
            # The gateway calls by name. A bound method would only add a reference cycle.
            self.set_msg_handler(pmt.intern("dt"), Block._on_dt_message)

    def start(self) -> bool:
        # An input that was reconnected under lock() has forgotten the delay.
        self.declare_sample_delay(self._kernel.delay)
        # unlock() also calls start(), and zeroes the item counters, but keeps the detail.
        detail = self.detail()
        if detail is not self._last_detail:
            self._last_detail = detail
            self._padding = 2 * self._kernel.delay if self._hold else 0
        return True

    # The gateway does not tell the scheduler that the rate is fixed, so it halves its request
    # until the input suffices, with a call into Python each time. Instead we ask for enough to
    # make one item, and then make all that we can.
    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [2 * self._kernel.delay + 1]

    def handle_general_work(self, room: int, available: list[int], *buffers: Any) -> Any:
        count = min(room, available[0] - 2 * self._kernel.delay)
        return super().handle_general_work(count, available, *buffers)

    def work(self, input_items: list[Array], output_items: list[Array]) -> int:
        x, y = input_items[0], output_items[0]
        count = len(y)
        if self._padding:
            x = np.concatenate([x[[self._padding] * self._padding], x[self._padding :]])
            self._padding = max(self._padding - count, 0)
        if len(output_items) > 1:
            output_items[1][:] = x[self._kernel.delay :][:count]

        done = 0
        if self._rate_tag is not None:
            first = self.nitems_read(0)
            # The declared delay has already moved these tags to their output items.
            for tag in self.get_tags_in_range(0, first, first + count, self._rate_tag):
                self._run(x[done:], y[done : tag.offset - first])
                done = tag.offset - first
                if not self._offer_dt(1 / (_to_number(tag.value) or math.nan)):
                    self._log_ignored("rate tag", tag.value)
        self._run(x[done:], y[done:])
        return count

    def _run(self, x: Array, y: Array) -> None:
        self._kernel.run(x.ravel(), y.ravel(), self._width, self._factor / self._dt)

    def _on_dt_message(self, message: Any) -> None:
        if not self._offer_dt(_to_number(pmt.cdr(message) if pmt.is_pair(message) else message)):
            self._log_ignored("dt message", message)

    def _offer_dt(self, candidate: float) -> bool:
        usable = self._dt_range[0] <= candidate <= self._dt_range[1]
        if usable:
            self._dt = candidate
        return usable

    def _log_ignored(self, what: str, value: Any) -> None:
        try:
            text = "None" if value is None else pmt.write_string(value)[:80]
        except UnicodeDecodeError:
            text = "(not text)"
        low, high = self._dt_range
        gr.logger(self.name()).warn(
            f"ignored {what} {text}: it must be a real number "
            f"that gives a dt from {low:g} to {high:g}"
        )


def _to_number(value: Any) -> float:
    """NaN, which no range admits, for anything but a real number."""
    if value is None:
        return math.nan
    if pmt.is_uint64(value):
        return float(pmt.to_uint64(value))
    return float(pmt.to_double(value)) if pmt.is_real(value) or pmt.is_integer(value) else math.nan
