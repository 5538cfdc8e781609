# SPDX-License-Identifier: GPL-3.0-or-later
"""The docs' samples run and print what they claim, and their links lead somewhere."""

import doctest
import re
import shlex

from gnuradio import gr_unittest
from support import BUILD, ROOT, ProcessCase

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def samples(language):
    found = [
        (page, code)
        for page in PAGES
        for code in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)
    ]
    assert found, f"no {language} samples were found"
    return found


class qa_docs(ProcessCase):
    def test_python_samples(self):
        for page, code in samples("python"):
            claimed = re.findall(r"^print\(.*\)  # (.*)$", code, re.M)
            lines = self.forked("-c", code).stdout.splitlines()
            # GNU Radio logs to the same stream.
            self.assertEqual([line for line in lines if " :info: " not in line], claimed, page.name)

    def test_console_samples(self):
        for page, session in samples("console"):
            for command, claimed in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.M):
                name, *words = shlex.split(command)
                printed = self.python(BUILD / "bin" / name, *words).stdout
                same = doctest.OutputChecker().check_output(claimed, printed, doctest.ELLIPSIS)
                self.assertTrue(same, f"{page.name}: {command} printed\n{printed}")

    def test_links_and_paths(self):
        folders = "benchmarks|cmake|docs|examples|grc|lib|python|scripts|tests"
        for page in PAGES:
            text = page.read_text()
            for link in re.findall(r"\]\((?!http)([^)#]+)", text):
                self.assertTrue((page.parent / link).exists(), f"{page.name}: {link}")
            for link, anchor in re.findall(r"\]\(([\w./]*)#([\w-]+)\)", text):
                target = (page.parent / link if link else page).read_text().lower()
                self.assertIn(f"# {anchor}\n", re.sub(r"(?<=\w) ", "-", target), page.name)
            for path in re.findall(rf"[`\s]((?:{folders})/[\w/.*]*\w)", text):
                self.assertTrue(any(ROOT.glob(path)), f"{page.name}: {path}")


if __name__ == "__main__":
    gr_unittest.main()
