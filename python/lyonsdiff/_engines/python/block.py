# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a NumPy kernel in a flowgraph. lib/block.cc does the same for the native engine."""

import math
import time
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pmt
from gnuradio import gr

from ..._types import Array
from .kernels import Kernel
from .lifetime import KeptBlock

if TYPE_CHECKING:
    from ..plans import Plan

# Long enough for a callback to design the next filter, which mostly takes a tenth of a second.
MISMATCH_SECONDS = 3


class Block(KeptBlock):
    """Writes the sum of the plan's kernel, times the plan's factor, over dt.

    width: the kernel's values in one stream item.
    decimation: input items for each output item.
    hold: whether the history starts as copies of the first item, and not as zeros.
    aligned: whether to offer the delayed input as a second output.
    dt_port: whether messages can set dt.
    rate_tag: the key of tags that set dt to 1 / (value * rate_scale), or "".
    has_warned: whether the caller has already reported that this plan does not suit the rate.
    """

    def __init__(
        self,
        name: str,
        plan: "Plan",
        width: int,
        decimation: int,
        hold: bool,
        aligned: bool,
        dt_port: bool,
        rate_tag: str,
        rate_scale: float,
        has_warned: bool,
    ) -> None:
        shape = (width,) if width > 1 else ()
        kernel = cast(Kernel, plan.kernel)  # A block gets only its own engine's kernels.
        item_in, item_out = (kernel.input_type, shape), (kernel.output_type, shape)
        outputs = [item_out, item_in] if aligned else [item_out]
        super().__init__(name, [item_in], gr.py_io_signature(1, len(outputs), outputs))
        self.dt = 1.0
        self._plan = plan
        self._delay = kernel.delay
        self._width = width
        self._decimation = decimation
        self._hold = hold
        self._rate_tag = pmt.intern(rate_tag) if rate_tag else None
        self._rate_scale = rate_scale
        self._depth = 0  # How many items of the history are real input, or zeros that we want.
        self._alignment = 1  # As it was before the start.
        self._checked_lowest = plan.rate_check.lowest  # A filter for a new rate may warn again.
        self._warning_due = math.inf if has_warned else 0.0  # 0 while rates agree, inf once warned.
        self.set_relative_rate(1, decimation)
        self.set_history(2 * self._delay + 1)
        if dt_port:
            self.message_port_register_in(pmt.intern("dt"))
            self.set_msg_handler(pmt.intern("dt"), self._on_dt_message)

    def set_plan(self, plan: "Plan") -> None:
        self._plan = plan

    def start(self) -> bool:
        if self.detail() is None:  # No flowgraph has given it buffers.
            return True
        # An input that was reconnected under lock() has forgotten the delay.
        self.declare_sample_delay(self.sample_delay(0))
        # The alignment is only there to size the buffers. While running, it would cost the end of
        # a finite stream, and override a small max_noutput_items.
        self._alignment = self.alignment()
        if not self.output_multiple_set():
            self.set_alignment(1)
        return super().start()

    def stop(self) -> bool:
        if self.detail() is None:
            return True
        if not self.output_multiple_set():
            self.set_alignment(self._alignment)
        if self.detail().done():  # Not after lock(), which may come between two setters.
            self._check_rate(self._plan, has_ended=True)
        return super().stop()

    def on_new_stream(self) -> None:
        self._depth = 0 if self._hold else 2 * self._delay

    # The gateway does not tell the scheduler that the rate is fixed, so the scheduler halves its
    # request until the input suffices, with a call into Python each time. Instead we ask for
    # the least that we may make, and then make all that we can.
    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [self.fixed_rate_noutput_to_ninput(self.output_multiple())]

    def handle_general_work(self, room: int, available: list[int], *buffers: Any) -> Any:
        # As in a fixed-rate block, one output multiple overrules a smaller max_noutput_items.
        # The scheduler has already checked that the output buffer has room for it.
        room = max(room, self.output_multiple())
        count = min(room, (available[0] - 2 * self._delay) // self._decimation)
        return super().handle_general_work(
            count - count % self.output_multiple(), available, *buffers
        )

    # gr.decim_block would do these two for us, but released blocks are instances of gr.sync_block.
    def fixed_rate_noutput_to_ninput(self, noutput_items: int) -> int:
        return noutput_items * self._decimation + 2 * self._delay

    def consume_items(self, nitems: int) -> None:
        self.consume_each(nitems * self._decimation)

    def work(self, input_items: list[Array], output_items: list[Array]) -> int:
        x, y = input_items[0], output_items[0]
        plan, count, order, decimation = self._plan, len(y), 2 * self._delay, self._decimation
        if self._depth < order:  # Replace the zeros in the history with the first item.
            oldest = order - self._depth
            x = np.concatenate([x[oldest : oldest + 1].repeat(oldest, axis=0), x[oldest:]])
            self._depth = min(self._depth + count * decimation, order)
        if len(output_items) > 1:
            output_items[1][:] = x[self._delay :: decimation][:count]

        def run(start: int, end: int) -> None:
            inputs, outputs = x[start * decimation :].ravel(), y[start:end].ravel()
            plan.kernel.run(inputs, outputs, self._width, decimation, plan.factor / self.dt)

        done = 0
        if self._rate_tag is not None:
            # A rate tag takes effect one group delay after its input. GNU Radio has added only
            # the declared delay to its offset, and that is 0 without delay_tags.
            first = self.nitems_read(0) - self._delay + self.sample_delay(0)
            end = first + count * decimation
            for tag in self.get_tags_in_range(0, max(first, 0), max(end, 0), self._rate_tag):
                start, done = done, math.ceil((tag.offset - first) / decimation)
                run(start, done)
                rate = _to_number(tag.value) * self._rate_scale
                self._offer_dt(1 / (rate or math.nan), plan, "rate tag", tag.value)
        run(done, count)
        self._check_rate(plan, has_ended=False)
        return count

    def _check_rate(self, plan: "Plan", has_ended: bool) -> None:
        """Warns once of a mismatch that outlasts a callback's time between two setters."""
        lowest, highest, warning, sample_rate = plan.rate_check
        rate = sample_rate or 1 / self.dt
        # A rate tag on the first input takes effect only after the group delay.
        awaits_a_tag = self._rate_tag is not None and self.nitems_read(0) <= self._delay
        if lowest <= rate <= highest or awaits_a_tag:
            self._warning_due = 0
            return
        now = time.monotonic()
        if not self._warning_due or lowest != self._checked_lowest:
            self._warning_due, self._checked_lowest = now + MISMATCH_SECONDS, lowest
        if now >= self._warning_due or (has_ended and self._warning_due < math.inf):
            self._warn(warning.format(rate))
            self._warning_due = math.inf

    def _warn(self, text: str) -> None:
        """Python cannot reach the block's own logger, so this one takes its name and its level."""
        logger = gr.logger(self.name())
        logger.set_level(self.log_level())
        logger.warn(text)

    def _on_dt_message(self, message: Any) -> None:
        candidate = _to_number(pmt.cdr(message) if pmt.is_pair(message) else message)
        self._offer_dt(candidate, self._plan, "dt message", message)

    def _offer_dt(self, candidate: float, plan: "Plan", what: str, value: Any) -> None:
        """Takes the candidate if it is usable, and otherwise logs its message or tag."""
        low, high = plan.dt_range
        if low <= candidate <= high:
            self.dt = candidate
        else:
            self._warn(
                f"ignored {what} {_to_text(value)}: it must be a real number "
                f"that gives a dt from {low:g} to {high:g}"
            )


def _to_number(value: Any) -> float:
    """NaN, which no range admits, for anything but a real number."""
    if value is None:
        return math.nan
    if pmt.is_uint64(value):
        return float(pmt.to_uint64(value))
    return float(pmt.to_double(value)) if pmt.is_real(value) or pmt.is_integer(value) else math.nan


def _to_text(value: Any) -> str:
    try:
        return "None" if value is None else pmt.write_string(value)[:80]
    except UnicodeDecodeError:
        return "(not text)"
