# SPDX-License-Identifier: GPL-3.0-or-later
"""Logs each new sample rate outside a range, once. lib/rate_watch.h does the same.

A callback changes the rate and the filter one after the other, so they briefly differ. A warning
therefore waits a while. A filter for another rate brings a watch of its own, which replaces this
one before it has logged anything.
"""

import threading
import time
from collections.abc import Sequence

from gnuradio import gr


class RateWatch:
    def __init__(
        self,
        expected: tuple[float, float],
        jitter: float,
        max_rates: int,
        wait_seconds: float,
        log_name: str,
        parts: Sequence[str],
    ) -> None:
        """Rates are in Hz.

        Args:
            expected: the lowest and the highest rate that get no warning.
            jitter: a rate within this fraction of an earlier one is not new.
            max_rates: after so many, no rate is new.
            wait_seconds: how long a warning waits.
            parts: the warning's text. The rate goes between each part and the next.
        """
        self._expected, self._jitter, self._max_rates = expected, jitter, max_rates
        self._wait_seconds, self._log_name, self._parts = wait_seconds, log_name, parts
        self._seen: list[float] = []
        self._waiting: list[float] = []  # Those of them that are yet to be logged.
        self._inherited = 0.0
        self._due = 0.0  # When to log, or 0 if nothing waits.
        self._mutex = threading.RLock()

    def claim(self, rate: float) -> bool:
        """Whether this rate is new and needs a warning. If so, the caller must give that."""
        lowest, highest = self._expected
        with self._mutex:
            if lowest <= rate <= highest or len(self._seen) >= self._max_rates:
                return False
            if any(abs(rate - seen) <= self._jitter * seen for seen in self._seen):
                return False
            self._seen.append(rate)
            return True

    def on_new_rate(self, rate: float) -> None:
        with self._mutex:
            self._inherited = 0
            if self.claim(rate):
                self._waiting.append(rate)
                self._start_waiting()

    def on_new_filter(self, rate: float) -> None:
        """`rate` is the block's. It gets no warning if a new rate follows in time."""
        with self._mutex:
            self._inherited = rate
            self._start_waiting()

    def log_if_due(self) -> None:
        if self._due and time.monotonic() >= self._due:
            self.log_now()

    def log_now(self) -> None:
        with self._mutex:
            if self._inherited:
                self.on_new_rate(self._inherited)
            for rate in self._waiting:
                gr.logger(self._log_name).warn(f"{rate:.8g}".join(self._parts))
            self._waiting, self._due = [], 0

    def _start_waiting(self) -> None:
        self._due = time.monotonic() + self._wait_seconds
