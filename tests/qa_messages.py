# SPDX-License-Identifier: GPL-3.0-or-later
"""Every {field} of a message's template has a value, also where no other test reaches it."""

import ast
import inspect
import re

from gnuradio import gr_unittest
from gnuradio.lyonsdiff import design_low_noise, differentiator_ff
from gnuradio.lyonsdiff._grc_wording import ON_A_BLOCK
from gnuradio.lyonsdiff._messages import PHRASES, Message
from support import PACKAGE, Case

ARGUMENTS = {*inspect.signature(differentiator_ff).parameters, "bandwidth", "taps"}
ARGUMENTS |= set(inspect.signature(design_low_noise).parameters)
NAMES = {f"@{name}" for name in (*ARGUMENTS, *PHRASES)}


def statements(module):
    """Each function or method as a whole, and each other statement."""
    for node in module.body:
        yield from node.body if isinstance(node, ast.ClassDef) else [node]


def message_calls(node):
    calls = (call for call in ast.walk(node) if isinstance(call, ast.Call))
    return [call for call in calls if getattr(call.func, "id", "") == "Message"]


def fields_in(node):
    """Of all its strings, since a template may be kept in a variable."""
    texts = (found.value for found in ast.walk(node) if isinstance(found, ast.Constant))
    return {field for text in texts for field in re.findall(r"\{(@?\w+)", str(text))}


class qa_messages(Case):
    def test_a_misspelt_field_is_an_error(self):
        self.assertEqual(Message("{@kind} is {value}", value=7), "kind is 7")
        with self.assertRaisesRegex(KeyError, "vlaue"):
            Message("{@kind} is {vlaue}", value=7)

    def test_a_fact_may_have_any_name(self):
        for name in ("template", "facts", "cls", "self", "kind", "give", "format"):
            message = Message(f"{{@kind}} {{{name}}}", **{name: 7})
            self.assertEqual((message, ON_A_BLOCK.of(message)), ("kind 7", "Filter 7"))

    def test_no_template_has_an_unknown_field(self):
        checked = 0
        for path in PACKAGE.rglob("*.py"):
            for statement in statements(ast.parse(path.read_text())):
                if calls := message_calls(statement):
                    facts = {keyword.arg for call in calls for keyword in call.keywords}
                    unknown = fields_in(statement) - facts - NAMES
                    self.assertEqual(unknown, set(), f"{path.name}, line {statement.lineno}")
                    checked += 1
        self.assertGreater(checked, 10)


if __name__ == "__main__":
    gr_unittest.main()
