# SPDX-License-Identifier: GPL-3.0-or-later
"""Errors and warnings as data, so that each front end can use its own names.

A template has two kinds of field. {fact} takes a value that the Message was given. {@name} takes
the front end's words for an argument, or for one of PHRASES. So

    Message("{@kind} needs {more}", more=Setting("max_delay", 9))

reads in Python:       kind needs max_delay=9
      in GRC:          Filter needs Max Delay 9
      in the command:  --kind needs --max-delay 9
"""

import string
from collections.abc import Mapping
from typing import Any, NamedTuple

# Python's words, which a front end may replace. A phrase may use its message's facts.
PHRASES = {
    # Advice starts with one of these: for a setting of the filter, or of its block as well.
    "give": "Give design_low_noise",
    "give_both": "In both design_low_noise and the filter's block (or differentiate), give",
    # Advice for a filter that meets another rate: to change the filter, or the block's rate.
    "redesign": "design the filter with fs={rate}, and start with dt=1/{rate}",
    "block_rate": "dt",
    "central": "kind='central'",
    "designers": "lyonsdiff.design and design_low_noise",
    "fraction": "a fraction of the sample rate (for Hz, give fs)",
    "less_attenuation": "ask for less attenuation",
    "twice": "use two blocks, or differentiate twice",
}


class Argument(str):
    """An argument's name in Python."""


class Setting(NamedTuple):
    """An argument with a value, and words to follow that, such as "Hz or less"."""

    argument: str
    value: float
    suffix: str = ""


class Decimation(NamedTuple):
    """The largest decimation that we advise. It changes a rate, so its text names the next dt."""

    factor: int
    input_rate: float | None  # In Hz, if it is known.


class Message(str):
    """The text for a Python user. It keeps its template and facts, for the other front ends."""

    template: str
    facts: Mapping[str, object]

    def __new__(cls, template: str, /, **facts: object) -> "Message":
        self = super().__new__(cls, Wording().vformat(template, (), facts))
        self.template, self.facts = template, facts
        return self

    def __reduce__(self) -> tuple[type, tuple[str]]:
        """Pickles as a plain string, so that an exception can pass between processes."""
        return str, (str(self),)


class Wording(string.Formatter):
    """Turns a Message into text. This class is for Python, and each front end has a subclass."""

    EQUALS = "="  # What stands between an argument and its value.
    # The phrases that differ from PHRASES, and the arguments that spelled() would get wrong.
    NAMES: Mapping[str, str] = {"sample_rate": "fs"}

    def __init__(self, **names: str) -> None:
        """`names` are added to NAMES."""
        self._names = {**PHRASES, **self.NAMES, **names}

    def name(self, argument: str) -> str:
        return self._names.get(argument) or self.spelled(argument)

    def spelled(self, argument: str) -> str:
        """The front end's usual way to write a Python argument's name."""
        return argument

    def setting(self, setting: Setting) -> str:
        argument, value, suffix = setting
        number = value if isinstance(value, int) else f"{value:.10g}"
        return f"{self.name(argument)}{self.EQUALS}{number} {suffix}".rstrip()

    def decimation(self, advised: Decimation) -> str:
        factor, input_rate = advised
        setting = self.setting(Setting("decimation", factor, "or less"))
        dt = f"1/{input_rate / factor:.8g}" if input_rate else f"{factor} times this one's"
        return f"{setting} (with {factor}, a differentiator after it needs a dt of {dt})"

    def of(self, message: object) -> str:
        """The text of a Message, or of an exception. Plain text stays as it is."""
        if isinstance(message, Exception) and message.args and isinstance(message.args[0], Message):
            message = message.args[0]
        return self.format_field(message, "")

    # string.Formatter calls these two for each {field} of a template.
    def get_value(self, key: Any, args: object, facts: Mapping[str, object]) -> object:
        return self.vformat(self.name(key[1:]), (), facts) if key[0] == "@" else facts[key]

    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Message):
            return self.vformat(value.template, (), value.facts)
        if isinstance(value, Setting):
            return self.setting(value)
        if isinstance(value, Decimation):
            return self.decimation(value)
        return self.name(str(value)) if isinstance(value, Argument) else format(value, format_spec)
