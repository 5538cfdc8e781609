# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF's time stamps, and the time that they show to be missing from a recording."""

import contextlib
import datetime
import re
from typing import NamedTuple

# Our tolerances: a computer's time stamps wander by some milliseconds, and a cheap radio's sample
# clock runs up to 100 ppm fast or slow.
JITTER_SECONDS, CLOCK_DRIFT = 0.01, 1e-4
STAMP = re.compile(
    r"(?P<minute>[12][\d-]{9}[T ]\d\d:\d\d):(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?"
    r"(?:Z|(?P<zone>[-+]\d\d:\d\d))?",
    re.I,
)


class Stamp(NamedTuple):
    """A core:datetime. The seconds are kept apart, since a datetime has only six decimals."""

    minute: datetime.datetime
    seconds: float
    decimals: int

    @classmethod
    def parse(cls, text: object) -> "Stamp | None":
        if found := STAMP.fullmatch(str(text)):
            fraction, zone = found["fraction"] or "", found["zone"] or "+00:00"
            with contextlib.suppress(ValueError):
                minute = datetime.datetime.fromisoformat(found["minute"] + zone)
                minute = minute.astimezone(datetime.timezone.utc)
                return cls(minute, float(f"{found['second']}.{fraction}"), len(fraction))
        return None

    def lost_since(self, earlier: "Stamp", expected: float) -> float:
        """Returns the seconds between the stamps minus `expected`, or 0 within the tolerances."""
        seconds_between_minutes = (self.minute - earlier.minute).total_seconds()
        lost = seconds_between_minutes + self.seconds - earlier.seconds - expected
        last_digit = 10.0 ** -min(self.decimals, earlier.decimals)
        return lost if abs(lost) > last_digit + JITTER_SECONDS + CLOCK_DRIFT * abs(expected) else 0

    def later(self, seconds: float) -> str:
        """Returns this time plus `seconds`, as ISO 8601 text with six or nine decimals."""
        minutes, nanoseconds = divmod(round((self.seconds + seconds) * 1e9), 60 * 10**9)
        minute = self.minute + datetime.timedelta(minutes=minutes)
        return f"{minute:%Y-%m-%dT%H:%M}:" + f"{nanoseconds / 1e9:012.9f}".removesuffix("000") + "Z"
