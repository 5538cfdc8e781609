# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares the segments of a File Meta Sink recording, to find gaps, new rates and retuning.

A segment's time stamp comes about in one of three ways, and only the last says anything:
- After a tag other than rx_time, it is a copy of the stamp before, and so is early.
- After a full segment, the sink adds that segment's length over the rate.
- An rx_time tag sets it.
So we compare each stamp from a tag with the last one from a tag, and the items between them.
"""

import math
from collections.abc import Iterable, Iterator
from functools import partial

from . import discontinuities
from .segments import Segment

STAMP_ERROR = 1.01  # In samples or items. A decimating block may move each of two tags by a half.
# The tolerance is far above the rounding of a rate in a name or a flag.
are_same_rate = partial(math.isclose, rel_tol=1e-6)


def find_discontinuities(
    segments: Iterable[Segment], rate: float, longest: int, samples_per_item: float, given: float
) -> Iterator[str]:
    """Describes each one, with its place and size in samples.

    Args:
        rate: the headers' usual one, in items a second.
        longest: the most items in any segment. Only such a segment can have been full.
        given: the user's rate in items a second, or else `rate`.
    """
    before, frequency = None, None
    tagged_time, elapsed = None, 0.0  # The last stamp from a tag, and the headers' seconds since.
    for segment in (segment for segment in segments if segment.length and segment.rate):
        sample = int(segment.first * samples_per_item)
        known_rates = rate, before.rate if before else rate
        if not any(are_same_rate(segment.rate, known) for known in known_rates):
            yield discontinuities.new_rate(segment.rate, sample)
        if segment.frequency is not None:
            if frequency not in (None, segment.frequency):
                yield discontinuities.retuned(frequency, segment.frequency, sample)
            frequency = segment.frequency
        if segment.time is not None and _is_from_a_tag(segment, before, longest):
            if tagged_time is not None:
                # The user's rate may be the true one, or only a unit. Take the better fit.
                span = float(segment.time - tagged_time)
                scale = min(1, given / rate, key=lambda scale: abs(span - elapsed / scale))
                lost = span - elapsed / scale
                samples = lost * segment.rate * scale * samples_per_item
                if samples > STAMP_ERROR * max(samples_per_item, 1):
                    yield discontinuities.jumped(lost, samples, sample)
            tagged_time, elapsed = segment.time, 0
        before, elapsed = segment, elapsed + segment.length / segment.rate


def _is_from_a_tag(segment: Segment, before: Segment | None, longest: int) -> bool:
    if before is None:
        return True
    step = float((segment.time or 0) - (before.time or 0))
    is_the_sinks_step = before.length == longest and abs(step * before.rate - longest) < 0.5
    return segment.time != before.time and not is_the_sinks_step
