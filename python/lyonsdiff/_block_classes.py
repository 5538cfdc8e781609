# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that users hold: their methods, written once for both engines."""

import threading
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any, NamedTuple

from gnuradio import gr

from . import _checks
from ._engines import python
from ._engines.plans import Plan
from ._filter import MAX_DELAY, Filter, Kind, resolve

MAX_VLEN = 65536
# GNU Radio's input buffer holds twice this many elements: 256 MiB of complex ones.
MAX_TAPS_TIMES_VLEN = 255 * MAX_VLEN
SLIVER_BYTES = 256


# One of _engines.plans, given all but its engine, filter and delay.
Planner = Callable[..., Plan]


class Stream(NamedTuple):
    """What a block's ports carry. The Python engine's Block explains the flags and the tag."""

    vlen: int = 1
    values_per_element: int = 1
    hold: bool = False
    aligned: bool = False
    dt_port: bool = False
    rate_tag: str = ""
    rate_scale: float = 1.0


class FilterBlock:
    """A GNU Radio block that runs one of our filters.

    Like GNU Radio's own Python and hierarchical blocks, it wraps the block that the scheduler
    runs, and has all of that block's methods.
    """

    def __init__(
        self,
        name: str,
        engine: ModuleType,
        planner: Planner,
        kind: Kind,
        delay: int | None,
        stream: Stream,
    ) -> None:
        self._filter = resolve(kind)
        self._delay = _checked_delay(self._filter, delay, stream.vlen)
        self._engine = engine
        self._planner = planner
        self._plan = planner(engine, self._filter, self._delay)
        self._changing = threading.Lock()  # Among setters. work() never takes it.
        self._block = engine.Block(
            name,
            self._plan,
            width=stream.vlen * stream.values_per_element,
            hold=stream.hold,
            aligned=stream.aligned,
            dt_port=stream.dt_port,
            rate_tag=stream.rate_tag,
            rate_scale=stream.rate_scale,
        )
        # The history leaves slivers of a few items, and filling each wakes the next block for
        # nothing. This waits for some room in the output. It never waits for more input.
        item_size = self.output_signature().sizeof_stream_item(0)
        self.set_min_noutput_items(max(SLIVER_BYTES // item_size, 1))
        if engine is python:
            self._block.keep_buffers_for(self)

    def __getattr__(self, name: str) -> Any:
        if name == "_block":  # Not yet set, as while copying.
            raise AttributeError(name)
        return getattr(self._block, name)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that isinstance() takes this for the GNU Radio block that it wraps, too."""
        return type(vars(self).get("_block", self))

    def __dir__(self) -> list[str]:
        return list({*dir(type(self)), *dir(self._block), *dir(gr.block)})

    def __repr__(self) -> str:
        return f"<lyonsdiff block {self.identifier()}>"

    def delay(self) -> int:
        """Samples by which the output, and every tag, lags the input."""
        return self._delay

    def taps(self) -> tuple[float, ...]:
        """The filter's raw taps, without the zeros that a longer delay stands for."""
        return self._filter.taps

    def engine(self) -> str:
        """Which engine runs this block: "native" or "python"."""
        return "python" if self._engine is python else "native"

    def set_kind(self, kind: Kind) -> None:
        """Changes to any filter that fits delay(). Safe while the flowgraph runs."""
        chosen = resolve(kind)
        if chosen.delay > self._delay:
            raise ValueError(
                f"kind must be a filter that fits the block's delay of {self._delay}, got one of "
                f"{len(chosen.taps)} taps. Make the block with delay={chosen.delay} or more"
            )
        with self._changing:
            self._use(self._planner, chosen)

    def _use(self, planner: Planner, chosen: Filter) -> None:
        plan = planner(self._engine, chosen, self._delay)
        plan.checked_dt(self._block.dt)
        self._block.set_plan(plan)
        self._planner, self._filter, self._plan = planner, chosen, plan


class Differentiator(FilterBlock):
    """A float or complex differentiator."""

    def dt(self) -> float:
        """Seconds between samples, as last set by a call, a message or a rate tag."""
        return self._block.dt

    def set_dt(self, dt: _checks.Seconds) -> None:
        """Sets the seconds between samples. Safe while the flowgraph runs."""
        with self._changing:
            self._block.dt = self._plan.checked_dt(dt)


class Demodulator(FilterBlock):
    """A block that reads a complex signal's instantaneous frequency."""

    def gain(self) -> float:
        """Output per radian per sample."""
        return self._plan.factor

    def set_gain(self, gain: float) -> None:
        """Sets the output per radian per sample. Safe while the flowgraph runs."""
        with self._changing:
            self._use(partial(self._planner, gain=gain), self._filter)


def _checked_delay(chosen: Filter, delay: int | None, vlen: int) -> int:
    if delay is None:
        delay = chosen.delay
    allowed = f"None, or an integer from {chosen.delay}, the filter's own, to {MAX_DELAY}"
    delay = _checks.integer("delay", delay, chosen.delay, MAX_DELAY, allowed)
    taps = 2 * delay + 1
    if taps * vlen > MAX_TAPS_TIMES_VLEN:
        allowed = f"at most {MAX_TAPS_TIMES_VLEN // taps} with a delay of {delay} ({taps} taps)"
        raise ValueError(_checks.complaint("vlen", allowed, vlen))
    return delay
