# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads what GNU Radio's File Meta Sink writes, and says what is in doubt about its sample rate.

segments.py finds the samples, and segment_stamps.py any gaps. We take the rate from the headers,
and infer none from their time stamps. The sink computes those from its rate times its Relative Rate
Change, which is the headers' rate only once an rx_rate tag has come. With no such tag, a Relative
Rate Change below 1 makes the stamps jump, and we then warn of samples that were not lost.

The headers are read again for each pass, so that memory does not grow with their number.
"""

from collections import Counter
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from ..messages import warn
from . import discontinuities
from .names import FORMATS
from .raw import Encoding
from .recording import Layout, Recording
from .segment_stamps import are_same_rate, find_discontinuities
from .segments import read_segments


class Headers:
    def __init__(self, data: Path, path: Path) -> None:
        """`path` is `data` itself if the headers are inline. Raises if any is damaged."""
        self.data, self.path, self.are_inline = data, path, data == path
        self._longest = 0  # The most items in a segment.
        items_by_rate: Counter[float] = Counter()
        for segment in read_segments(data, path):
            self._longest = max(self._longest, segment.length)
            if segment.rate:
                items_by_rate[segment.rate] += segment.length
        self._last, self.item = segment, segment.item
        # Not the first: before any rx_rate tag, the headers have the rate that was typed.
        self._rate = max(items_by_rate, key=items_by_rate.__getitem__, default=0)

    def recording(
        self, raw_format: str, channels: int, given_rate: float | None, named_rate: float
    ) -> Recording:
        """The samples, taken as this type. It also gives the warnings about them."""
        encoding, label = Encoding(FORMATS[raw_format]), f"File Meta Sink {raw_format}"
        layout = Layout(encoding.is_complex, channels, self._rate)
        sample_bytes = layout.width * encoding.size
        samples_per_item = self.item.size / sample_bytes
        if self._rate:
            self._warn_of_its_timing(given_rate, named_rate, samples_per_item)
        if given_rate and are_same_rate(given_rate, self._rate * samples_per_item):
            layout = layout._replace(rate=given_rate)  # The headers agree, but count items.
        if self._last.problem:
            warn(f"{self.data} {self._last.problem}")

        if self.are_inline:  # Adding up the spans would parse every header again.
            items = self._last.first + self._last.length
            layout = layout._replace(length=items * self.item.size // sample_bytes)
        spans = partial(self._spans, sample_bytes)
        found = encoding.recording((self.data,), "raw", label, layout, spans)
        return found._replace(files=(self.data, self.path))

    def _warn_of_its_timing(
        self, given: float | None, named: float, samples_per_item: float
    ) -> None:
        """`given` and `named` are the sample rates from a flag and from the file's name."""
        says = f"{self.data} is read at its headers' {self._rate:.10g} S/s, but"
        if not given and named and not are_same_rate(named, self._rate):
            warn(f"{says} its name says {named:.10g}. For that, give --sample-rate {named:.10g}")
        if not given and samples_per_item != 1:
            warn(
                f"{says} that may count its items, each of which is read as {samples_per_item:g} "
                f"samples. If so, give --sample-rate {self._rate * samples_per_item:.10g}"
            )
        item_rate = given / samples_per_item if given else self._rate
        segments = read_segments(self.data, self.path)
        found = find_discontinuities(
            segments, self._rate, self._longest, samples_per_item, item_rate
        )
        discontinuities.warn_of(self.data, found)

    def _spans(self, sample_bytes: int) -> Iterable[tuple[int, int]]:
        if self.are_inline:
            return ((segment.start, segment.end) for segment in read_segments(self.data, self.path))
        size = self.data.stat().st_size
        # The warning about the last segment covers a sample that is cut, so leave that out.
        return [(0, size - size % sample_bytes if self._last.problem else size)]
