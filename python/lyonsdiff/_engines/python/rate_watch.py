# SPDX-License-Identifier: GPL-3.0-or-later
"""Logs each new sample rate outside a range, once. lib/rate_watch.h does the same."""

from collections.abc import Sequence

from gnuradio import gr


class RateWatch:
    def __init__(
        self,
        expected: tuple[float, float],
        jitter: float,
        max_rates: int,
        log_name: str,
        parts: Sequence[str],
    ) -> None:
        """Rates are in Hz.

        Args:
            expected: the lowest and the highest rate that get no warning.
            jitter: a rate within this fraction of an earlier one is not new.
            max_rates: after so many, no rate is new.
            parts: the warning's text. The rate goes between each part and the next.
        """
        self._expected, self._jitter, self._max_rates = expected, jitter, max_rates
        self._log_name, self._parts = log_name, parts
        self._seen: list[float] = []

    def is_new(self, rate: float) -> bool:
        """Whether this rate needs a warning. If so, it is remembered."""
        lowest, highest = self._expected
        if lowest <= rate <= highest or len(self._seen) >= self._max_rates:
            return False
        if any(abs(rate - seen) <= self._jitter * seen for seen in self._seen):
            return False
        self._seen.append(rate)
        return True

    def log_if_new(self, rate: float) -> None:
        if self.is_new(rate):
            gr.logger(self._log_name).warn(f"{rate:.8g}".join(self._parts))
