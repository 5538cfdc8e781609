# SPDX-License-Identifier: GPL-3.0-or-later
"""What the flowgraphs that GNU Radio Companion generates call. Scripts have no need of it.

GRC would take `decimation=` for a variable, so generated code passes keywords as `**{...}`.
"""

import contextlib
from collections.abc import Iterator

from gnuradio import gr

from ._design import design, fraction_of_rate, quietest
from ._filter import Filter, Kind, padded
from ._grc.remarks import Origin, TracedFilter, in_field_names, remarks


@contextlib.contextmanager
def logging_refusals(block_id: str) -> Iterator[None]:
    """For callbacks, in which an exception would end the whole program."""
    try:
        yield
    except Exception as error:
        gr.logger(block_id).warn(f"ignored a new value: {in_field_names(error)}")


def logging_remarks(
    block_id: str, kind: Kind, sample_rate: float | None, decimation: float
) -> Kind:
    """Returns `kind`, after logging where it is not what the block's user would expect."""
    for _, remark in remarks(kind, sample_rate, decimation):
        gr.logger(block_id).warn(remark)
    return kind


def low_noise(
    bandwidth: float,
    sample_rate: float,
    max_error: float,
    max_delay: int | None,
    shift_only: bool = False,
    stopband: float | None = None,
    attenuation: float = 60,
    *,
    decimation: float = 1,
    replaces: Filter | None = None,
) -> Filter:
    """design_low_noise in Hz.

    Running blocks cannot change their delay. So the result has the delay of the filter that it
    `replaces`, unless max_delay itself has changed.
    """
    kept_delay = None
    if replaces and max_delay in (None, TracedFilter.origin_of(replaces).max_delay):
        kept_delay = replaces.delay
    found, warning = quietest(
        bandwidth,
        max_error,
        max_delay=kept_delay or max_delay,
        stopband=stopband,
        attenuation=attenuation,
        shift_only=shift_only,
        decimation=decimation,
        sample_rate=sample_rate,
    )
    origin = Origin(sample_rate, max_error, round(decimation), max_delay, warning)
    return TracedFilter(padded(found, kept_delay or found.delay), origin)


def designed(bandwidth: float, sample_rate: float, max_error: float, shift_only: bool) -> Filter:
    """design in Hz."""
    found = design(fraction_of_rate("bandwidth", bandwidth, sample_rate), max_error, shift_only)
    return TracedFilter(found, Origin(sample_rate, max_error))
