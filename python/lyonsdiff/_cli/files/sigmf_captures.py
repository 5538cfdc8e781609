# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF's captures and annotations: where they lie, breaks in the signal, and their new places."""

import contextlib
import datetime
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ... import _checks
from ..messages import counted, warn
from .recording import Layout, Recording

START, COUNT = "core:sample_start", "core:sample_count"
INDEX, TIME = "core:global_index", "core:datetime"
MOST_WARNINGS = 10
FALSE = "so the result there is false"
# How far a computer's time stamps wander, in seconds, and a sample clock drifts from its.
JITTER, DRIFT = 0.01, 1e-4
STAMP = re.compile(r"([12][\d-]{9}[T ]\d\d:\d\d):(\d\d)(?:[.,](\d+))?(?:Z|([-+]\d\d:\d\d))?", re.I)

Json = dict[str, Any]


class Stamp(NamedTuple):
    """A core:datetime. The seconds are apart, since a datetime has only six decimals."""

    minute: datetime.datetime
    seconds: float
    decimals: int

    @classmethod
    def of(cls, capture: Json) -> "Stamp | None":
        if found := STAMP.fullmatch(str(capture.get(TIME))):
            with contextlib.suppress(ValueError):
                minute = datetime.datetime.fromisoformat(found[1] + (found[4] or "+00:00"))
                minute = minute.astimezone(datetime.timezone.utc)
                return cls(minute, float(f"{found[2]}.{found[3] or 0}"), len(found[3] or ""))
        return None

    def since(self, other: "Stamp") -> float:
        return (self.minute - other.minute).total_seconds() + self.seconds - other.seconds

    def later(self, seconds: float) -> str:
        minutes, nanoseconds = divmod(round((self.seconds + seconds) * 1e9), 60 * 10**9)
        minute = self.minute + datetime.timedelta(minutes=minutes)
        return f"{minute:%Y-%m-%dT%H:%M}:" + f"{nanoseconds / 1e9:012.9f}".removesuffix("000") + "Z"


def count(fields: Json, key: str) -> int:
    value = fields.get(key) or 0
    return _checks.whole(key, int(value) if str(value).isdecimal() else value, 0, 2**64)


def from_the_start(segments: list[Json], offset: int) -> list[Json]:
    """In order, and counted from the dataset's first sample."""
    segments = [{key: value for key, value in s.items() if value is not None} for s in segments]
    moved = [segment | {START: max(count(segment, START) - offset, 0)} for segment in segments]
    return sorted(moved, key=lambda segment: segment[START])


def with_indices(captures: list[Json], offset: int) -> list[Json]:
    """Where one capture has a global index, each gets one. One that has none lost nothing."""
    ahead = [count(capture, INDEX) - capture[START] for capture in captures if INDEX in capture]
    if ahead:
        missing = offset if ahead[0] >= offset else 0
        for capture in captures:
            capture[INDEX] = count(capture, INDEX) if INDEX in capture else capture[START] + missing
            missing = capture[INDEX] - capture[START]
    return captures


def warn_of_breaks(source: Recording) -> None:
    captures, rate = (source.sigmf or {}).get("captures", []), source.own_rate
    breaks = [*_changes(captures, rate), *_lost_time(captures, rate)]
    for _, problem in sorted(breaks, key=lambda found: found[0][START])[:MOST_WARNINGS]:
        warn(f"{source.path} {problem}")
    if breaks[MOST_WARNINGS:]:
        warn(f"{source.path} has {len(breaks) - MOST_WARNINGS} more such places")


def _rates(capture: Json) -> Json:
    """SigMF has one rate, but extensions give each capture its own."""
    numbers = (item for item in capture.items() if isinstance(item[1], int | float))
    return {key: n for key, n in numbers if key.endswith(":sample_rate") and 1e-9 < n < 1e15}


def _changes(captures: list[Json], rate: float) -> Iterator[tuple[Json, str]]:
    frequency, missing, own_rate = None, None, rate
    for capture in captures:
        sample = capture[START]
        missing_before, missing = missing, capture.get(INDEX, sample) - sample
        if missing_before is not None and (lost := missing - missing_before):
            what = f"{'lost' if lost > 0 else 'goes back'} {counted(abs(lost), 'sample')}"
            yield capture, f"{what} before sample {sample}, {FALSE}"
        tuned, frequency = frequency, capture.get("core:frequency", frequency)
        if tuned not in (None, frequency):
            yield capture, f"was retuned from {tuned} to {frequency} Hz at sample {sample}, {FALSE}"
        for stated in _rates(capture).values():
            if not math.isclose(stated, own_rate) and not math.isclose(stated, rate):
                change = f"is at {stated:.10g} S/s from sample {sample}"
                yield capture, f"{change}, but all of it is read at one rate"
            own_rate = stated


def _lost_time(captures: list[Json], rate: float) -> Iterator[tuple[Json, str]]:
    """Beyond any lost samples. A stamp that the caller deletes is not compared with later ones."""
    last, elapsed, index = None, 0.0, 0
    for capture in captures:
        previous, index = index, capture[INDEX if INDEX in capture else START]
        elapsed += (index - previous) / rate
        rate = next(iter(_rates(capture).values()), rate)
        if (stamp := Stamp.of(capture)) and last:
            lost = stamp.since(last) - elapsed
            digits = 10.0 ** -min(stamp.decimals, last.decimals)
            if abs(lost) > digits + JITTER + DRIFT * abs(elapsed):
                what = f"{'lost' if lost > 0 else 'goes back'} {abs(lost):.3g} s"
                yield capture, f"{what} before sample {capture[START]}, by its time stamps, {FALSE}"
        if stamp and TIME in capture:
            last, elapsed = stamp, 0.0


def moved(source: Recording, layout: Layout, centre: float) -> tuple[list[Json], list[Json]]:
    """The captures and annotations of a result, whose 0 Hz lies at `centre` in the source."""
    old = source.sigmf or {"captures": [], "annotations": []}
    by, last = layout.decimation, max((layout.length or 0) - 1, 0)
    rate = source.own_rate

    def output_at(sample: int) -> int:
        return -(-sample // by)

    def annotation(segment: Json) -> Json:
        """To the outputs that lie within it."""
        new = segment | {START: min(output_at(segment[START]), last)}
        if length := count(segment, COUNT):
            new[COUNT] = max(min(output_at(segment[START] + length), last + 1) - new[START], 1)
        return new

    def capture(segment: Json) -> Json:
        new = annotation(segment)
        new |= {key: own * layout.rate / rate for key, own in _rates(segment).items()}
        if INDEX in segment:
            new[INDEX] = new[START] + output_at(segment[INDEX] - segment[START])
        if (skipped := new[START] * by - segment[START]) and (stamp := Stamp.of(segment)):
            new[TIME] = stamp.later(skipped / rate)
        if centre and isinstance(segment.get("core:frequency"), int | float):
            new["core:frequency"] += centre
        return new

    # Of captures that now start on one output, the last is the one that holds there.
    reached = (capture(segment) for segment in old["captures"] if output_at(segment[START]) <= last)
    captures = list({new[START]: new for new in reached}.values())
    # A coarse stamp that was moved, or one at a rate that the user overrode, would invent a gap.
    gaps = {output_at(late[START]) for late, _ in _lost_time(old["captures"], rate)}
    for late, _ in _lost_time(captures, layout.rate):
        if late[START] not in gaps:
            del late[TIME]
    return captures or [{START: 0}], list(map(annotation, old["annotations"]))
