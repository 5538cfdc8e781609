# SPDX-License-Identifier: GPL-3.0-or-later
"""Settles the sample type and the channels of a File Meta Sink recording.

Flags take precedence over the header, and the header over the name. But a header cannot say that
bytes are unsigned, and GRC's sink cannot mark integers as complex. The name may fill those in.
"""

from ..messages import counted, warn
from .meta_sink import Headers
from .names import FORMATS
from .raw import Encoding

# By the header's `type`. Its other two are "long", which has no fixed size, and 64-bit integers.
VALUE_TYPES = {0: "s8", 1: "s16", 2: "s32", 5: "f32", 6: "f64"}


def type_and_channels(
    headers: Headers, raw_format: str | None, named: str | None, channels: int | None
) -> tuple[str, int]:
    """`raw_format` and `channels` are from flags, and `named` is the type that the name gives."""
    own, size = _own_type(headers), headers.item.size
    if not (taken := raw_format or _completed_by_name(headers, own, named, channels)):
        raise ValueError(
            f"{headers.data} has {_describe_items(headers)}, which cannot be read. If that is "
            "wrong, give gr_lyonsdiff the true type with --format"
        )
    per_item, spare_bytes = divmod(size, _sample_bytes(taken))
    channels = channels or (1 if spare_bytes else per_item)
    if not own or not _have_one_value_type(own, taken) or (channels * _sample_bytes(taken)) % size:
        read_as = f"{counted(channels, 'channel')} of {taken}"
        warn(f"{headers.data} has {_describe_items(headers)}, but is read as {read_as}")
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
    if not own:
        return named
    taken, other = own, own.replace("s8", "u8")
    if named and _have_one_value_type(own, named):
        named = FORMATS[named]
        values = named.removeprefix("c")
        if channels or (named != values and headers.item.size % _sample_bytes(named) == 0):
            return named
        taken = other = f"c{values}" if headers.item.is_complex else values
        if named != values and not headers.item.is_complex:  # I and Q may be two items.
            # Such a detached recording has always been read by its name.
            is_iq = not headers.are_inline and values[0] != "f"
            taken, other = (named, values) if is_iq else (values, named)
    if other != taken:
        flags = f"With gr_lyonsdiff, --format {taken} or {other} settles it"
        warn(f"{headers.data} is taken as {taken}, but its header allows {other} too. {flags}")
    return taken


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
