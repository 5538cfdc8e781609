# SPDX-License-Identifier: GPL-3.0-or-later
"""What the flowgraphs that GNU Radio Companion generates call. Scripts have no need of it.

GRC would take `decimation=` for a variable, so generated code passes keywords as `**{...}`.
"""

import contextlib
import math
from collections.abc import Iterator

from gnuradio import gr

from ._block_classes import FilterBlock
from ._design import meet
from ._design.remarks import remarks
from ._filter import Filter, Kind, Specification, origin_of, with_origin
from ._grc.wording import ON_A_BLOCK, ON_A_VARIABLE, ON_A_VARIABLES_USER
from ._messages import Message, Setting

# The cures last logged, by block id. A slider would otherwise repeat them at every step.
_logged: dict[str, list[Message]] = {}


@contextlib.contextmanager
def logging_refusals(block_id: str, *, is_block: bool = False) -> Iterator[None]:
    """For callbacks, in which an exception would end the whole program."""
    try:
        yield
    except Exception as error:
        wording = ON_A_BLOCK if is_block else ON_A_VARIABLE
        gr.logger(block_id).warn(f"ignored a new value: {wording.of(error)}")


def logging_remarks(
    block_id: str,
    kind: Kind,
    sample_rate: float | None,
    decimation: float,
    *,
    of_variable: bool = False,
    running: bool = False,
) -> Kind:
    """Returns `kind`, after logging where it is not what the block's user would expect.

    Callbacks give no sample rate: GRC updates variables one by one, so rates may briefly differ.
    """
    if not isinstance(kind, Filter):
        return kind
    found = remarks(kind, max(round(decimation), 1), sample_rate)
    for remark in found:
        if not running or remark.cure not in _logged.get(block_id, ()):
            wording = ON_A_VARIABLES_USER if of_variable else ON_A_BLOCK
            gr.logger(block_id).warn(wording.of(remark.in_full))
    _logged[block_id] = [remark.cure for remark in found]
    return with_origin(kind, None)  # Or the block would warn again, in Python's words.


def refuse_changes(
    running: FilterBlock | Filter, decimation: float, delay: float | None = None
) -> None:
    """Raises where a field that is fixed while running has been given a new value."""
    for name, fixed, value in zip(
        ("decimation", "delay"), _fixed_in(running), (decimation, delay), strict=True
    ):
        if value is not None and not math.isclose(value, fixed):
            refusal = "{new} needs a restart, and until then it stays {fixed}"
            raise ValueError(Message(refusal, new=Setting(name, value), fixed=fixed))


def low_noise(
    bandwidth: float,
    sample_rate: float,
    max_error: float,
    max_delay: int | None,
    shift_only: bool = False,
    stopband: float | None = None,
    attenuation: float = 60,
    *,
    decimation: int = 1,
    replaces: FilterBlock | Filter | None = None,
) -> Filter:
    """design_low_noise in Hz.

    Running blocks cannot change their decimation or delay. So the result has those of what it
    `replaces`, except that a variable follows a new max_delay of its own.
    """
    kept_delay = None
    if replaces:
        decimation, kept_delay = _fixed_in(replaces)
        if (origin := origin_of(replaces)) and max_delay not in (None, origin.max_delay):
            kept_delay = None
    wanted = Specification(bandwidth, max_error, shift_only, sample_rate, True, decimation)
    wanted = wanted._replace(max_delay=max_delay, stopband=stopband, attenuation=attenuation)
    return meet(wanted._replace(kept_delay=kept_delay))


def designed(bandwidth: float, sample_rate: float, max_error: float, shift_only: bool) -> Filter:
    """design in Hz."""
    return meet(Specification(bandwidth, max_error, shift_only, sample_rate))


def _fixed_in(running: FilterBlock | Filter) -> tuple[int, int]:
    """The decimation and the delay."""
    if not isinstance(running, Filter):
        return running.decimation(), running.delay()
    origin = origin_of(running)
    return origin.decimation if origin else 1, running.delay
