# SPDX-License-Identifier: GPL-3.0-or-later
"""Settles the sample type and the channels of a File Meta Sink recording.

Flags take precedence over the header, and the header over the name. But a header cannot say that
bytes are unsigned, and GRC's sink cannot mark integers as complex. The name may fill those in.

A detached data file is also a raw file. So where the flags and the name give its type and channels,
they mean what they would without its headers, and any contradiction gets only a warning.
"""

from ..messages import counted, warn
from .meta_sink import Headers
from .names import FORMATS
from .raw import Encoding
from .recording import MAX_CHANNELS

# By the header's `type`. Its other two are "long", which has no fixed size, and 64-bit integers.
VALUE_TYPES = {0: "s8", 1: "s16", 2: "s32", 5: "f32", 6: "f64"}


def type_and_channels(
    headers: Headers,
    raw_format: str | None,
    named: str | None,
    channels: int | None,
    has_a_rate: bool,
) -> tuple[str, int]:
    """Settles both, and warns of any doubt or contradiction.

    Args:
        raw_format, channels: from the flags.
        named: the type that the name gives.
        has_a_rate: whether a flag or the name gives the sample rate.
    """
    own, size = _own_type(headers), headers.item.size
    if not (taken := raw_format or _completed_by_name(headers, own, named, channels)):
        raise ValueError(
            f"{headers.data} has {_describe_items(headers)}, which cannot be read. If that is "
            "wrong, give gr_lyonsdiff the true type with --format"
        )
    per_item = size // _sample_bytes(taken) if size % _sample_bytes(taken) == 0 else 1
    # With a type and a rate, the data could be read alone. --format then means one channel.
    is_readable_alone = not headers.are_inline and has_a_rate and (raw_format or named)
    if is_readable_alone and per_item > 1 and not channels:
        channels = 1 if raw_format else per_item
        warn(
            f"{headers.data} has vectors of {per_item}, and is read as "
            f"{counted(channels, 'channel')}. --channels 1 or {per_item} settles it"
        )
    channels = channels or per_item
    if channels > MAX_CHANNELS:
        raise ValueError(
            f"{headers.data} has vectors of {per_item}, and the channel limit is {MAX_CHANNELS}. "
            "If they hold consecutive samples, give --channels 1"
        )
    # _completed_by_name() warns of the other cases.
    if not own or (raw_format and not _have_one_value_type(own, taken)):
        warn(f"{headers.data} has {_describe_items(headers)}, but is read as {taken}")
    return taken, channels


def _own_type(headers: Headers) -> str | None:
    """None if we have no such type, or if an item is no whole number of it."""
    if not (value_type := VALUE_TYPES.get(headers.item.value_type)):
        return None
    own = f"c{value_type}" if headers.item.is_complex else value_type
    return None if headers.item.size % _sample_bytes(own) else own


def _completed_by_name(
    headers: Headers, own: str | None, named: str | None, channels: int | None
) -> str | None:
    """The header's type, with the name's sign and I/Q where they fit. Warns if a rival fits too."""
    if not own:
        return named
    taken, rival = own, own.replace("s8", "u8")
    named = named and FORMATS[named]
    if named and _have_one_value_type(own, named):
        if channels and not headers.are_inline:
            return named  # The name and --channels leave nothing in doubt.
        if named[0] == "c" and headers.item.size % (_sample_bytes(named) * (channels or 1)) == 0:
            return named
        taken = rival = ("c" if own[0] == "c" else "") + named.removeprefix("c")
    if named and _may_hold_iq(own, named, headers.item.size):
        # Detached integers are I and Q, as the name says. The rest are real, as the header says.
        is_iq = not headers.are_inline and "f" not in named
        taken, rival = (named, taken) if is_iq else (taken, named)
    if rival != taken:
        flags = f"With gr_lyonsdiff, --format {taken} or {rival} settles it"
        warn(f"{headers.data} is taken as {taken}, but its header allows {rival} too. {flags}")
    return taken


def _may_hold_iq(own: str, named: str, item_size: int) -> bool:
    """Whether real items may be the name's I and Q: as two items, or packed in one integer."""
    is_packed = item_size == _sample_bytes(named) and "f" not in own + named
    return own[0] != "c" and named[0] == "c" and (is_packed or _have_one_value_type(own, named))


def _have_one_value_type(first: str, second: str) -> bool:
    """Whether they agree in size and in being floats. They may differ in sign, or in I and Q."""
    a, b = Encoding(FORMATS[first]), Encoding(FORMATS[second])
    return (a.size, a.kind == "f") == (b.size, b.kind == "f")


def _sample_bytes(raw_format: str) -> int:
    encoding = Encoding(FORMATS[raw_format])
    return 2 * encoding.size if encoding.is_complex else encoding.size


def _describe_items(headers: Headers) -> str:
    size, value_type, is_complex = headers.item
    name = (VALUE_TYPES | {3: "long", 4: "long long"}).get(value_type, f"type {value_type}")
    return f"{size}-byte items of {'complex' if is_complex else 'real'} {name} by its header"
