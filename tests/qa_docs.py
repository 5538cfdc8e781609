# SPDX-License-Identifier: GPL-3.0-or-later
"""The docs' samples run and print what they claim, and their links lead somewhere."""

import doctest
import re
import shlex

import numpy as np
import soundfile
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

    def test_shell_samples_that_call_the_command(self):
        self.write_recordings()
        self.env["PATH"] = f"{BUILD / 'bin'}:{self.env['PATH']}"
        for page, script in samples("sh"):
            # The others are steps of an install.
            if re.search("gr_lyonsdiff (?!info|register)", script):
                done = self.command("bash", "-e", "-o", "pipefail", "-c", script)
                self.assertNotRegex(done.stderr, "(?i)warn", page.name)
        for name, expected, tolerance in (
            ("slope.f32", 0.25, 0.001),
            ("filling.f32", 0.002, 1e-5),
            ("mains.f32", -0.02, 1e-4),
            ("drift.f32", 0.013, 1e-5),
            ("sstv_fm.wav", 400, 3),
            ("audio.wav", 0.5 * 15e3 / 75e3, 0.002),
        ):
            path = self.folder / name
            y = np.fromfile(path, "f4") if path.suffix == ".f32" else soundfile.read(path)[0]
            self.assertAlmostEqual(y[len(y) // 2], expected, delta=tolerance, msg=name)

    def write_recordings(self):
        """Two ramps, SSTV's white, and five unmodulated carriers."""
        t = np.arange(31 * 44_100 + 7) / 44_100
        for name, x in (
            ("tank.wav", 0.002 * t + 0.02 * np.sin(2 * np.pi * 50 * t)),
            ("hum.wav", 0.01 * np.sin(2 * np.pi * 49.98 * t)),
            ("oscillator.wav", 0.5 * np.sin(2 * np.pi * 9500.013 * t)),
        ):
            soundfile.write(self.folder / name, x, 44_100)
        n = np.arange(50_021)
        soundfile.write(self.folder / "sensor.wav", 0.25 * n / 48e3, 48_000)
        soundfile.write(self.folder / "sstv.wav", 0.5 * np.sin(2 * np.pi * 2300 / 8e3 * n), 8000)
        np.exp(-2j * np.pi * 127e3 / 21e6 * n).astype("c8").tofile(self.folder / "capture.cf32")
        np.ones(len(n), "c8").tofile(self.folder / "weak.cf32")
        carrier = np.exp(2j * np.pi * 15e3 / 2.4e6 * n).view(float)
        np.rint(127.5 + 100 * carrier).astype("u1").tofile(self.folder / "capture.cu8")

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
