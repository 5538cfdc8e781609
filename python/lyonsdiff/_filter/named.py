# SPDX-License-Identifier: GPL-3.0-or-later
"""The three filters of Rick Lyons' article, and the conversion of any `kind` to a Filter."""

from .. import _checks
from .._messages import Message
from .filter import Filter, Taps

PROPOSED = Filter([-3 / 16, 31 / 32, 0, -31 / 32, 3 / 16])
REFERENCE = Filter([-1 / 16, 0, 1, 0, -1, 0, 1 / 16])
CENTRAL = Filter([1 / 2, 0, -1 / 2])
NAMED = {"proposed": PROPOSED, "reference": REFERENCE, "central": CENTRAL}

Kind = str | Filter | Taps


def resolve(kind: Kind) -> Filter:
    if isinstance(kind, Filter):
        return kind
    if isinstance(kind, str):
        return NAMED[_checks.choice("kind", kind, NAMED)]
    if not _checks.is_sequence(kind):
        allowed = ", ".join(map(repr, NAMED)) + ", a Filter or a sequence of taps"
        raise TypeError(_checks.complaint("kind", allowed, kind))
    try:
        return Filter(kind)
    except (TypeError, ValueError) as error:
        raise type(error)(Message("{@kind}: {cause}", cause=error.args[0])) from None
