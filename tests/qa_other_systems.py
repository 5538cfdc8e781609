# SPDX-License-Identifier: GPL-3.0-or-later
"""What macOS and Windows lack or do otherwise, as far as Linux can imitate it."""

import shutil
import sys
from pathlib import Path

import numpy as np
from gnuradio import gr_unittest
from support import PACKAGE, ROOT, ProcessCase, needs_native, python_path

WITHOUT_POSIX = """
import os, signal, sys
from gnuradio.lyonsdiff._cli import main
del os.posix_fallocate, signal.SIGHUP, signal.SIGPIPE
sys.exit(main())
"""

# Python's own subprocess module says that Windows gives this error for a closed pipe.
CLOSED_PIPE = """
import errno, io, os, sys
from gnuradio.lyonsdiff._cli import main
class Closed(io.FileIO):
    def write(self, data):
        if os.path.samestat(os.fstat(1), os.stat(os.devnull)):
            return len(data)
        raise OSError(errno.EINVAL, "Invalid argument")
sys.stdout = io.TextIOWrapper(io.BufferedWriter(Closed(1, "w")))
sys.exit(main())
"""
# On Windows, a file keeps the rights of the folder that it was made in.
SHOWS_ITS_RENAMES = """
import sys
from gnuradio.lyonsdiff._cli import main
sys.addaudithook(lambda event, names: event == "os.rename" and print(names[0], file=sys.stderr))
sys.exit(main())
"""


class qa_other_systems(ProcessCase):
    def test_the_commands_need_no_call_or_signal_of_linuxs(self):
        np.exp(0.5j * np.arange(50)).astype("c8").tofile(self.folder / "in.cf32")
        for words in ("differentiate in.cf32 --dt 1", "demodulate in.cf32 --dt 1", "design 0.1"):
            self.python("-c", WITHOUT_POSIX, *words.split())
        self.assert_close(np.fromfile(self.folder / "in_fm.f32", "f4"), [0.25 / np.pi] * 50)

    def test_a_pipe_that_closes_as_on_windows_ends_quietly(self):
        np.arange(50.0).tofile(self.folder / "in.f64")
        for words in ("differentiate in.f64 --dt 1 -o -", "differentiate in.f64 --dt 1", "verilog"):
            self.assertRegex(
                self.python("-c", CLOSED_PIPE, *words.split()).stderr, r"\A(Read .*\n)?\Z"
            )
        self.assert_close(np.fromfile(self.folder / "in_derivative.f32", "f4"), np.ones(50))

    def test_the_same_error_from_a_file_is_a_failure(self):
        np.arange(50.0).tofile(self.folder / "in.f64")
        line = '"$0" -c "$1" differentiate in.f64 --dt 1 -o - > out.f32'
        done = self.command("sh", "-c", line, sys.executable, CLOSED_PIPE, fails=True)
        self.assertIn("cannot use standard output: Invalid argument", done.stderr)

    def test_a_result_is_made_in_the_folder_where_it_stays(self):
        made = self.python("-c", SHOWS_ITS_RENAMES, "verilog", "-o", "a.v").stderr.strip()
        self.assertEqual(Path(made).parent, self.folder.resolve())

    @needs_native
    def test_an_engine_under_its_windows_name_is_found(self):
        package = self.folder / "site/gnuradio/lyonsdiff"
        shutil.copytree(PACKAGE, package)
        next(package.glob("_native*.so")).rename(package / "_native.pyd")
        self.env["PYTHONPATH"] = python_path(self.folder / "site")
        script = """import importlib.machinery as found
found.EXTENSION_SUFFIXES.append(".pyd")
import sys
loaders = (found.ExtensionFileLoader, found.EXTENSION_SUFFIXES), (found.SourceFileLoader, [".py"])
sys.path_hooks.insert(0, found.FileFinder.path_hook(*loaders))
from gnuradio import lyonsdiff
print(lyonsdiff.differentiator_ff().engine())"""
        self.assertEqual(self.python("-c", script).stdout, "native\n")

    @needs_native
    def test_microsofts_compiler_gets_the_python_engine(self):
        self.command("cmake", "-S", ROOT, "-B", "build", "-DMSVC=ON")
        self.command("cmake", "--build", "build")
        self.hide_the_build()
        report = self.command(self.folder / "build/bin/gr_lyonsdiff", "info").stdout
        self.assertRegex(report, "engine: +python, because .* GCC or Clang")

    def test_a_python_that_is_not_called_python3_is_tried(self):
        # With no GNU Radio in reach, the error lists all that was tried.
        (self.folder / "gnuradio.py").write_text("raise ImportError")
        self.env["PYTHONPATH"] = python_path(self.folder)
        report = self.command("cmake", "-S", ROOT, "-B", "build", fails=True).stderr
        self.assertRegex(report, rf"{sys.base_prefix}/bin/python(?!3)")


if __name__ == "__main__":
    gr_unittest.main()
