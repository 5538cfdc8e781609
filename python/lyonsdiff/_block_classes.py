# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that users hold: their methods, written once for both engines."""

import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple, NoReturn

from gnuradio import gr

from . import _checks
from ._design.fixes import Use
from ._design.front_end import front_end_of
from ._design.remarks import rate_remark, rate_remarks, rates_that_suit
from ._engines import Engine, name_of, python
from ._engines.plans import Plan, RateCheck
from ._engines.summing import Target
from ._filter import MAX_DELAY, MAX_SHORT_DELAY, Filter, Kind, origin_of, resolve
from ._messages import Message, Setting

MAX_VLEN = 65536
# GNU Radio's input buffer holds twice this many elements: 256 MiB of complex ones.
MAX_TAPS_TIMES_VLEN = 255 * MAX_VLEN
# With default settings, the stock FIR filter runs only while its decimation is below this many
# times its item's size. Beyond that, the inputs for half a default buffer (32 KiB) of outputs
# overflow an int.
STOCK_DECIMATION_PER_BYTE = 2**31 // 2**15

# A function of _engines.plans, with all its arguments filled in except the target and the filter.
Planner = Callable[..., Plan]


class Stream(NamedTuple):
    """A block's options, apart from its filter. _engines/python/block.py explains most of them."""

    vlen: int = 1
    can_decimate: bool = False  # Such a block also takes long filters, up to MAX_DELAY.
    decimation: int = 1
    delay_tags: bool = True
    values_per_element: int = 1  # 2 where a complex element is filtered as two real values.
    hold: bool = False
    aligned: bool = False
    dt_port: bool = False
    dt: _checks.Seconds = 1.0  # Only for a block with that port.
    rate_tag: str = ""
    rate_scale: float = 1.0
    signal: str = ""  # Its type, for advice. _design/fixes.py lists the types.

    @property
    def longest_filter(self) -> int:
        """The longest delay that a block of this type takes."""
        return MAX_DELAY if self.can_decimate else MAX_SHORT_DELAY

    @property
    def longest_delay(self) -> int:
        """The longest that it takes with this vector length and decimation. It may be below 1."""
        most_taps = MAX_TAPS_TIMES_VLEN // self.vlen - (self.decimation - 1)
        return min((most_taps - 1) // 2, self.longest_filter)

    @property
    def use(self) -> Use:
        return Use(self.decimation, self.longest_delay, self.signal)


def float_signal(vlen: int, period: float | None) -> str:
    """The type of a float or complex differentiator's signal."""
    if period is not None:
        return "wrapping"
    return "vector" if vlen > 1 else "scalar"


class FilterBlock:
    """A GNU Radio block that runs one of our filters.

    Like GNU Radio's own Python and hierarchical blocks, it wraps the block that the scheduler
    runs, and has all of that block's methods.
    """

    def __init__(
        self,
        name: str,
        engine: Engine,
        planner: Planner,
        kind: Kind,
        delay: int | None,
        stream: Stream,
    ) -> None:
        self._filter = resolve(kind)
        delay = _checked_delay(self._filter, delay, stream)
        self._stream = stream
        width = stream.vlen * stream.values_per_element
        self._target = Target(engine, delay, stream.decimation, width)
        self._planner = planner
        self._plan = self._planned(planner, self._filter)
        self._changing = threading.RLock()  # Among setters. work() never takes it.
        dt, front_end = self._plan.checked_dt(stream.dt), front_end_of(self._filter)
        rate = 1 / dt if stream.dt_port else front_end.sample_rate
        # A block that follows rate tags learns its rate only from the stream.
        wrong_rate = [] if stream.rate_tag else list(rate_remarks(self._filter, rate))
        self._block = engine.Block(
            name,
            self._plan,
            width=width,
            decimation=stream.decimation,
            hold=stream.hold,
            aligned=stream.aligned,
            dt_port=stream.dt_port,
            rate_tag=stream.rate_tag,
            rate_scale=stream.rate_scale,
            has_warned=bool(wrong_rate),
        )
        self._block.dt = dt
        self.declare_sample_delay(delay if _checks.flag("delay_tags", stream.delay_tags) else 0)
        # GNU Radio sizes the input buffer by the alignment, and flowgraphs may rely on the stock
        # filter's size. Beyond its limit, we keep the buffer small, to save memory.
        item_size = self.input_signature().sizeof_stream_item(0)
        if stream.vlen == 1 and stream.decimation < STOCK_DECIMATION_PER_BYTE * item_size:
            self.set_alignment(_stock_alignment())
        if engine is python:
            self._block.keep_buffers_for(self)
        found = [*wrong_rate, *front_end.remarks_for_a_block(self._filter, stream.use)]
        front_end.warn(found, stacklevel=3)

    def __getattr__(self, name: str) -> Any:
        if name == "_block":  # The constructor has not got that far.
            raise AttributeError(name)
        return getattr(self._block, name)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that isinstance() takes this for the GNU Radio block that it wraps, too."""
        return type(vars(self).get("_block", self))

    def __reduce_ex__(self, protocol: object) -> NoReturn:
        """copy.copy() would otherwise give a second handle on the same block."""
        raise TypeError(
            "a block cannot be copied or pickled. Make a new block, from the same Filter"
        )

    def __dir__(self) -> list[str]:
        return list({*dir(type(self)), *dir(self._block), *dir(gr.block)})

    def __repr__(self) -> str:
        return f"<lyonsdiff block {self.identifier()}>"

    def start(self) -> bool:
        """Does nothing, as on a stock FIR filter. The scheduler starts the block that we wrap."""
        return True

    def stop(self) -> bool:
        """Does nothing, as on a stock FIR filter. To end a run, stop the flowgraph."""
        return True

    def set_max_output_buffer(self, *port_and_size: int, **keywords: int) -> None:
        """As in GNU Radio, which cannot allocate a buffer that is smaller than the alignment."""
        self._block.set_max_output_buffer(*port_and_size, **keywords)
        sizes = map(self.max_output_buffer, range(self.output_signature().max_streams()))
        if any(0 < size < self.alignment() for size in sizes) and not self.output_multiple_set():
            self.set_alignment(1)

    def delay(self) -> int:
        """The group delay, in input samples. With delay_tags, tags are delayed by as much."""
        return self._target.delay

    def decimation(self) -> int:
        """Input items for each output item."""
        return self._target.decimation

    def taps(self) -> tuple[float, ...]:
        """The filter's raw taps, without the zero padding that a longer delay implies."""
        return self._filter.taps

    def engine(self) -> str:
        """Which engine runs this block: "native" or "python"."""
        return name_of(self._target.engine)

    def set_kind(self, kind: Kind) -> None:
        """Changes to a filter that fits delay(). Safe while the flowgraph runs.

        An integer or shift_only block needs a shift-only filter.
        """
        chosen = resolve(kind)
        if chosen.delay > self.delay():
            # A longer delay is no fix if the block would refuse it.
            _checked_delay(chosen, None, self._stream)
            allowed = f"a filter that fits the block's delay of {self.delay()}"
            refusal = (
                "{@kind} must be {allowed}, got one of {count} taps. Make the block with {more}"
            )
            more = Setting("delay", chosen.delay, "or more")
            raise ValueError(Message(refusal, allowed=allowed, count=len(chosen.taps), more=more))
        with self._changing:
            plan = self._planned(self._planner, chosen)
            plan.checked_dt(self._block.dt)  # The current dt must suit the new filter too.
            front_end = front_end_of(chosen)
            front_end.warn(front_end.remarks_for_a_block(chosen, self._stream.use), stacklevel=2)
            self._block.set_plan(plan)
            self._filter, self._plan = chosen, plan

    def _planned(self, planner: Planner, chosen: Filter) -> Plan:
        return planner(self._target, chosen)._replace(rate_check=_rate_check(chosen, self._stream))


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
            planner = partial(self._planner, gain=gain)
            plan = self._planned(planner, self._filter)
            self._block.set_plan(plan)
            self._planner, self._plan = planner, plan


def _rate_check(chosen: Filter, stream: Stream) -> RateCheck:
    """A tag or a message reaches only the engine, so we give it numbers and finished words."""
    origin, front_end = origin_of(chosen), front_end_of(chosen)
    # A block with no dt knows its rate only from GRC.
    sample_rate = 0 if stream.dt_port else front_end.sample_rate
    if origin is None or origin.sample_rate is None or sample_rate is None:
        return RateCheck()
    remark = rate_remark(origin.rate, "{0:.8g}", follows_tags=bool(stream.rate_tag))
    warning = front_end.wording.of(remark.in_full)
    if front_end.block_id:  # The block's logger gives only its type.
        name = front_end.block_id.replace("{", "{{").replace("}", "}}")
        warning = f"{name}: {warning}"
    return RateCheck(*rates_that_suit(origin.rate), warning, sample_rate)


@cache
def _stock_alignment() -> int:
    """In items. It depends on the CPU, and is 8 with AVX2."""
    from gnuradio import filter  # At the top, it would double the time to import our package.

    return filter.fir_filter_fff(1, [1]).alignment()


def _check_length(chosen: Filter, stream: Stream) -> None:
    if chosen.delay > stream.longest_filter:
        allowed = f"a filter with a delay of at most {stream.longest_filter} in this block"
        raise ValueError(_checks.complaint("kind", allowed, chosen.delay))


def _check_vlen(delay: int, stream: Stream) -> None:
    if delay <= stream.longest_delay:
        return
    taps = 2 * delay + 1
    max_vlen = MAX_TAPS_TIMES_VLEN // (taps + stream.decimation - 1)
    allowed = f"at most {max_vlen} with a delay of {delay} ({taps} taps)"
    if stream.decimation > 1:
        allowed += f" and a decimation of {stream.decimation}"
    fix = f"That length allows a delay of up to {stream.longest_delay}"
    if stream.longest_delay < 1:
        fix = "That length needs a smaller decimation"
    raise ValueError(_checks.complaint("vlen", allowed, stream.vlen, fix))


def _checked_delay(chosen: Filter, delay: int | None, stream: Stream) -> int:
    _check_length(chosen, stream)
    max_delay = stream.longest_filter
    allowed = f"None, or a whole number from {chosen.delay}, the filter's own, to {max_delay}"
    if delay is None:
        delay = chosen.delay
    delay = _checks.whole("delay", delay, chosen.delay, max_delay, allowed)
    _check_vlen(delay, stream)
    return delay
