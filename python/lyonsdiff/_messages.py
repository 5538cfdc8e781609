# SPDX-License-Identifier: GPL-3.0-or-later
"""Refusals and warnings as data, which each front end puts in its own names."""

import string
from collections.abc import Mapping
from typing import Any, NamedTuple


class Argument(str):
    """An argument, by its name in Python."""


class Setting(NamedTuple):
    """An argument with a value, and words to follow that, such as "Hz or less"."""

    argument: str
    value: float
    suffix: str = ""


class Message(str):
    """Python's text, which keeps its template and facts. A field with no fact is an Argument."""

    template: str
    facts: Mapping[str, object]

    def __new__(cls, template: str, **facts: object) -> "Message":
        self = super().__new__(cls, Wording().vformat(template, (), facts))
        self.template, self.facts = template, facts
        return self

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)


class Wording(string.Formatter):
    """Python's. A front end overrides whatever it says differently."""

    EQUALS = "="
    # Names that spelled() would not find. A cure starts with {give}, which may say to whom.
    NAMES: Mapping[str, str] = {"give": "Give design_low_noise"}

    def __init__(self, **names: str) -> None:
        self._names = {**self.NAMES, **names}

    def name(self, argument: str) -> str:
        return self._names.get(argument) or self.spelled(argument)

    def spelled(self, argument: str) -> str:
        return argument

    def setting(self, setting: Setting) -> str:
        argument, value, suffix = setting
        number = value if isinstance(value, int) else f"{value:.10g}"
        return f"{self.name(argument)}{self.EQUALS}{number} {suffix}".rstrip()

    def of(self, said: object) -> str:
        """A message or an exception in these words. Plain text stays as it is."""
        if isinstance(said, Exception) and said.args and isinstance(said.args[0], Message):
            said = said.args[0]
        return self.format_field(said, "")

    def get_value(self, key: Any, args: object, facts: Mapping[str, object]) -> object:
        return facts.get(key, Argument(key))

    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Message):
            return self.vformat(value.template, (), value.facts)
        if isinstance(value, Setting):
            return self.setting(value)
        return self.name(str(value)) if isinstance(value, Argument) else format(value, format_spec)
