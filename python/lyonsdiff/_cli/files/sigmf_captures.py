# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF's captures and annotations: where they lie, and the discontinuities that captures show.

A capture is a part of the recording with its own frequency or time stamp. An annotation marks some
samples. SigMF calls both of them segments.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from ... import _checks
from . import discontinuities
from .recording import Layout, Recording
from .sigmf_time import Stamp

START, COUNT = "core:sample_start", "core:sample_count"
# The global index counts the radio's samples, including any that were not recorded.
INDEX, TIME = "core:global_index", "core:datetime"

Json = dict[str, Any]


def whole_field(fields: Json, key: str) -> int:
    """A field that holds a whole number, perhaps in quotes. 0 if it is absent."""
    value = fields.get(key) or 0
    return _checks.whole(key, int(value) if str(value).isdecimal() else value, 0, 2**64)


def rebased(segments: list[Json], offset: int) -> list[Json]:
    """Returns the segments sorted, without null fields, and with `offset` taken off each start."""
    segments = [{key: value for key, value in s.items() if value is not None} for s in segments]
    shifted = [
        segment | {START: max(whole_field(segment, START) - offset, 0)} for segment in segments
    ]
    return sorted(shifted, key=lambda segment: segment[START])


def with_indices(captures: list[Json], offset: int) -> list[Json]:
    """If any capture has a global index, gives the others one, as if they had lost no samples."""
    index_offsets = [
        whole_field(capture, INDEX) - capture[START] for capture in captures if INDEX in capture
    ]
    if index_offsets:
        # Writers differ in whether the index includes core:offset.
        missing = offset if index_offsets[0] >= offset else 0
        for capture in captures:
            capture[INDEX] = (
                whole_field(capture, INDEX) if INDEX in capture else capture[START] + missing
            )
            missing = capture[INDEX] - capture[START]
    return captures


def warn_of_discontinuities(source: Recording) -> None:
    captures = (source.sigmf or {}).get("captures", [])
    discontinuities.warn_of(source.path, _discontinuities(captures, source.own_rate))


def _discontinuities(captures: list[Json], rate: float) -> Iterator[str]:
    frequency, missing, current_rate = None, None, rate
    for capture, lost_seconds in zip(captures, _lost_time(captures, rate), strict=True):
        sample = capture[START]
        missing_before, missing = missing, capture.get(INDEX, sample) - sample
        if missing_before is not None and (lost := missing - missing_before):
            yield discontinuities.lost_samples(lost, sample)
        previous, frequency = frequency, capture.get("core:frequency", frequency)
        if previous not in (None, frequency):
            yield discontinuities.retuned(previous, frequency, sample)
        for stated in _capture_rates(capture).values():
            if not math.isclose(stated, current_rate) and not math.isclose(stated, rate):
                yield discontinuities.new_rate(stated, sample)
            current_rate = stated
        if lost_seconds:
            yield discontinuities.lost_time(lost_seconds, sample)


def _capture_rates(capture: Json) -> Json:
    """SigMF has one sample rate, but some extensions give each capture its own."""
    numbers = (item for item in capture.items() if isinstance(item[1], int | float))
    # A rate outside this range is a placeholder, and would overflow the times.
    return {key: n for key, n in numbers if key.endswith(":sample_rate") and 1e-9 < n < 1e15}


def _sample_times(captures: list[Json], rate: float) -> list[float]:
    """When each capture starts by the count of samples, in seconds after the first."""
    times = [0.0] if captures else []
    for earlier, later in pairwise(captures):
        rate = next(iter(_capture_rates(earlier).values()), rate)
        key = INDEX if INDEX in later else START  # Either all captures have an index, or none.
        times.append(times[-1] + (later[key] - earlier[key]) / rate)
    return times


def _lost_time(captures: list[Json], rate: float, real_gaps: set[int] | None = None) -> list[float]:
    """For each capture, the seconds by which its time stamp is late, or negative if it is early.

    Each stamp is compared with the last one before it. If `real_gaps` is given, a late stamp that
    starts at any other sample is taken to be wrong, so later stamps are not compared with it.
    """
    found, last_stamp, last_time = [], None, 0.0
    for capture, time in zip(captures, _sample_times(captures, rate), strict=True):
        stamp = Stamp.parse(capture.get(TIME))
        lost = stamp.lost_since(last_stamp, time - last_time) if stamp and last_stamp else 0.0
        found.append(lost)
        if stamp and (not lost or real_gaps is None or capture[START] in real_gaps):
            last_stamp, last_time = stamp, time
    return found


def segments_for_result(
    source: Recording, layout: Layout, centre: float
) -> tuple[list[Json], list[Json]]:
    """The source's captures and annotations, for a result with this layout.

    The result's 0 Hz lies at `centre` Hz in the source.
    """
    old = source.sigmf or {"captures": [], "annotations": []}
    decimation, last = layout.decimation, max((layout.length or 0) - 1, 0)
    rate = source.own_rate

    def output_at(sample: int) -> int:
        """The first output at or after this input sample."""
        return (sample + decimation - 1) // decimation

    def annotation(segment: Json) -> Json:
        """Maps a segment to the outputs that lie within it, and to at least one."""
        new = segment | {START: min(output_at(segment[START]), last)}
        if length := whole_field(segment, COUNT):
            new[COUNT] = max(min(output_at(segment[START] + length), last + 1) - new[START], 1)
        return new

    def capture(segment: Json) -> Json:
        new = annotation(segment)
        new |= {key: own * layout.rate / rate for key, own in _capture_rates(segment).items()}
        if INDEX in segment:
            new[INDEX] = new[START] + output_at(segment[INDEX] - segment[START])
        skipped = new[START] * decimation - segment[START]
        if skipped and (stamp := Stamp.parse(segment.get(TIME))):
            new[TIME] = stamp.later(skipped / rate)
        if centre and isinstance(segment.get("core:frequency"), int | float):
            new["core:frequency"] += centre
        return new

    # If several captures now start on one output, the last of them applies there.
    reached = (capture(segment) for segment in old["captures"] if output_at(segment[START]) <= last)
    captures = list({new[START]: new for new in reached}.values())

    # Drop any stamp that shows a gap which the source does not have. That happens when a stamp with
    # few digits is moved, or when the user overrides the sample rate.
    old_losses = zip(old["captures"], _lost_time(old["captures"], rate), strict=True)
    real_gaps = {output_at(segment[START]) for segment, lost in old_losses if lost}
    for new, lost in zip(captures, _lost_time(captures, layout.rate, real_gaps), strict=True):
        if lost and new[START] not in real_gaps:
            del new[TIME]
    return captures or [{START: 0}], list(map(annotation, old["annotations"]))
