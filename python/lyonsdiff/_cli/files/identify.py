# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds out what a file holds.

The user's flags take precedence over the file's content, and the content over its name. QUESTIONS
lists the tests in that order. The exception is libsndfile's rarer formats, which come after the
name, because raw samples can match their short signatures by chance.
"""

import contextlib
import math
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ... import _checks
from ..messages import warn
from ..streams import read_input
from . import content, meta_sink, names, segments, sigmf, sound
from .beside import Beside, look_beside
from .item_type import type_and_channels
from .names import FORMATS, Guess
from .raw import Encoding
from .recording import MAX_CHANNELS, PIPE, Layout, Recording
from .sigmf_captures import warn_of_discontinuities

HEAD_BYTES = 4096


class Given(NamedTuple):
    """What the user's flags say about the file."""

    raw_format: str | None = None
    channels: int | None = None
    rate: float | None = None
    iq: bool = False
    rate_flags: str = "--dt or --sample-rate"  # Those that the reader of our messages has.
    # For the example scripts: the type of a file whose name gives no type, or gives `distrusted`.
    fallback: str | None = None
    distrusted: str | None = None


class File:
    def __init__(self, path: Path, given: Given) -> None:
        self.path, self.given = path, given

    @cached_property
    def head(self) -> bytes:
        if self.path == PIPE:
            head = _start_of_the_pipe()
        elif self.path.exists() and not self.path.is_file():
            raise ValueError(
                f"{self.path} is not a regular file. For a pipe, give - and redirect it"
            )
        else:
            with self.path.open("rb") as file:
                head = file.read(HEAD_BYTES)
        if not head:
            raise ValueError(f"{'the input' if self.path == PIPE else self.path} is empty")
        return head

    @cached_property
    def named(self) -> Guess | None:
        """The sample type that the file's name gives."""
        named = names.format_in(self.path)
        if named and named.taken == "c32":
            return content.float_or_integer(self.head)
        if named and named.other and self.given.channels:  # With --channels, I and Q count as two.
            named = Guess(self.path.suffix[1:].lower())
        if named and FORMATS[named.taken] == self.given.distrusted:
            return Guess(self.given.fallback or named.taken)
        return named

    @cached_property
    def beside(self) -> Beside:
        is_data = self.path != PIPE and self.path.suffix.lower() != sigmf.META_SUFFIX
        return look_beside(self.path) if is_data else Beside()

    @cached_property
    def our_result(self) -> Recording | None:
        """A raw result of ours, as its sidecar describes it."""
        if not (sidecar := self.beside.sidecar):
            return None
        # It is still a raw file, and so is the next result made from it.
        return sidecar.recording(self.path)._replace(
            files=(self.path, sidecar.path), container="raw"
        )

    @cached_property
    def described(self) -> Layout | None:
        """That result's layout, unless its sidecar is broken. Flags may override part of it."""
        with contextlib.suppress(ValueError):
            return self.our_result and self.our_result.layout
        return None

    def as_raw(self, raw_format: str) -> Recording:
        """Opens it as raw samples, with the rate from our metadata, or else from the name."""
        rate, doubt = (self.described.rate, "") if self.described else names.rate_in(self.path)
        channels = self.given.channels or (self.described.channels if self.described else 1)
        if doubt and self.given.rate:
            rate = 0
        elif doubt:
            taken = f"the name {self.path.name} is taken to say {rate:.10g} S/s"
            warn(f"{taken}, but {doubt}. --sample-rate settles it")
        encoding = Encoding(FORMATS[raw_format])
        layout = Layout(encoding.is_complex, channels, rate)
        size, head = (0, self.head) if self.path == PIPE else (self.path.stat().st_size, b"")
        label, whole = f"raw {raw_format}", [(0, size)]
        return encoding.recording((self.path,), "raw", label, layout, lambda: whole, head)


def _start_of_the_pipe() -> bytes:
    """Waits only for enough to show a signature, so that a slow source's results are not late."""
    head = b""
    while len(head) < segments.BYTES_TO_RECOGNISE:
        if not (more := read_input(HEAD_BYTES - len(head))):
            break
        head += more
    return head


def _was_a_format_given(file: File) -> Recording | None:
    path, given = file.path, file.given.raw_format
    if not given:
        return None
    if path.suffix.lower() in (".sigmf", sigmf.META_SUFFIX):
        raise ValueError(f"{path} gives the type, so leave --format out, or give the data file")
    if file.head.startswith(sound.SIGNATURES):
        fix = "leave --format out"
        if path == PIPE:
            fix = "convert it with sox -t f32, and give --format f32, --channels and --sample-rate"
        raise ValueError(f"{path} is a sound file, not raw samples, so {fix}")
    content.refuse_packed_files(path, file.head)
    if found := _is_it_from_file_meta_sink(file):
        return found
    named = file.named and [FORMATS[name] for name in file.named[:2] if name]
    for meta in () if file.described else file.beside.metadata:
        warn(f"--format {given} is used, and {meta.path} is ignored")
    if named and FORMATS[given] not in named:
        warn(f"the name {path.name} says {named[0]}, but --format {given} is used")
    if sound.SUFFIX.fullmatch(path.suffix):
        warn(f"the name {path.name} says sound, but it is read as raw, since --format was given")
    if content.describe_text(file.head, given):
        warn(f"{path} looks like text, but is read as samples, since --format was given")
    return file.as_raw(given)


def _is_there_metadata(file: File) -> Recording | None:
    path, suffix = file.path, file.path.suffix.lower()
    if suffix == ".sigmf":
        return sigmf.open_archive(path)
    if suffix == sigmf.META_SUFFIX:
        return sigmf.Metadata(path).recording()
    if found := file.our_result:
        return found if file.given.channels in (None, found.layout.channels) else None
    if suffix == sigmf.DATA_SUFFIX and not file.beside.sigmf and path.exists():
        if found := _is_it_from_file_meta_sink(file):
            return found
        lacking = sigmf.both_files(path)[1].name
        raise ValueError(
            f"{path} has no {lacking} beside it. Fetch that, or give gr_lyonsdiff its --format"
        )
    return file.beside.sigmf.recording() if file.beside.sigmf else None


def _does_it_start_as_sound(file: File) -> Recording | None:
    if file.path == PIPE or not file.head.startswith(sound.SIGNATURES):
        return None
    return sound.open_sound(file.path, file.head)


def _is_it_from_file_meta_sink(file: File) -> Recording | None:
    path, given = file.path, file.given
    if not segments.starts_with_header(file.head):
        headers = _detached_headers(file)
    elif path == PIPE:
        raise ValueError(
            "the input has File Meta Sink's headers, which cannot be read from a pipe. Give the "
            "file's name, or send the samples through a plain File Sink"
        )
    elif path.suffix == segments.SUFFIX and path.with_suffix("").is_file():
        return _is_it_from_file_meta_sink(File(path.with_suffix(""), given))
    else:
        headers = meta_sink.Headers(path, path)
    if not headers:
        return None
    named = file.named.taken if file.named else given.fallback
    named_rate = names.rate_in(path)[0]
    has_a_rate = bool(given.rate or named_rate)
    taken = type_and_channels(headers, given.raw_format, named, given.channels, has_a_rate)
    return headers.recording(*taken, given.rate, named_rate)


def _detached_headers(file: File) -> meta_sink.Headers | None:
    """The data file holds only samples, so --format can read it without them."""
    try:
        return meta_sink.Headers(file.path, file.beside.headers) if file.beside.headers else None
    except ValueError as error:
        if not file.given.raw_format:
            workaround = "To read the samples alone, give gr_lyonsdiff --format and --sample-rate"
            raise ValueError(f"{error}. {workaround}") from None
        warn(f"{error}. The headers are ignored")
        return None


def _is_it_text_or_an_archive(file: File) -> None:
    content.refuse_packed_files(file.path, file.head)
    if text := content.describe_text(file.head, file.named and file.named.taken):
        workaround = "If it does hold samples, give their type to gr_lyonsdiff with --format"
        raise ValueError(f"{file.path} holds {text}. {workaround}")


def _does_the_name_give_a_type(file: File) -> Recording | None:
    if not file.named:
        return None
    taken, other, doubt = file.named
    if doubt:
        flags = f"With gr_lyonsdiff, --format {taken} or {other} settles it"
        warn(f"{file.path.name} is taken as {taken}, but may be {other}: {doubt}. {flags}")
    return file.as_raw(taken)


def _is_it_a_rarer_sound(file: File) -> Recording | None:
    """libsndfile reads more formats than sound.SIGNATURES lists."""
    return None if file.path == PIPE else sound.open_sound(file.path, file.head)


def _is_there_a_fallback(file: File) -> Recording | None:
    return file.as_raw(file.given.fallback) if file.given.fallback else None


# Each answers with a recording, refuses the file, or passes it on with None.
QUESTIONS = (
    _was_a_format_given,
    _is_there_metadata,
    _does_it_start_as_sound,
    _is_it_from_file_meta_sink,
    _is_it_text_or_an_archive,
    _does_the_name_give_a_type,
    _is_it_a_rarer_sound,
    _is_there_a_fallback,
)


def open_recording(path: Path, given: Given) -> Recording:
    if given.channels is not None:
        _checks.integer("--channels", given.channels, 1, MAX_CHANNELS)
    file = File(path, given)
    found = next(filter(None, (question(file) for question in QUESTIONS)), None)
    if not found:
        known = ", ".join(dict.fromkeys(FORMATS.values()))
        raise ValueError(
            f"{path.name} does not say what its samples are, so give --format: {known}"
        )
    layout = _as_given(found, path, given)
    # What describes the input belongs to it, even where a flag has overridden that.
    files = *found.files, *file.beside.paths
    found = found._replace(files=files, layout=layout, own_rate=found.layout.rate or layout.rate)
    warn_of_discontinuities(found)
    return found


def _as_given(found: Recording, path: Path, given: Given) -> Layout:
    """The file's layout with the flags applied, if they agree with it."""
    layout, channels, rate = found.layout, given.channels, given.rate
    if channels not in (None, layout.channels):
        raise ValueError(f"{path} has {layout.describe_channels()}, but --channels is {channels}")
    if given.iq and not layout.is_complex:
        if layout.channels != 2:
            hint = ". Give --channels 2" if found.container == "raw" else ""
            raise ValueError(f"--iq needs two channels, not {layout.describe_channels()}{hint}")
        layout = layout._replace(is_complex=True, channels=1)
    if layout.length == 0:
        raise ValueError(f"{path} holds no samples")
    if not (rate or layout.rate):
        raise ValueError(f"{path} does not say its sample rate, so give {given.rate_flags}")
    if rate and layout.rate and not math.isclose(rate, layout.rate):
        warn(f"{path} says {layout.rate:.10g} S/s, but {rate:.10g} was given, and is used")
    return layout._replace(rate=rate or layout.rate)
