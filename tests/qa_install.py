# SPDX-License-Identifier: GPL-3.0-or-later
"""Installs into a scratch prefix, and uses the result from a clean shell."""

import os
import platform
import re
import shutil
import subprocess
import sys
import unittest
from itertools import product
from pathlib import Path

import numpy as np
import yaml
from gnuradio import gr, gr_unittest
from grc_files import GrcCase
from support import (
    BUILD,
    HAS_GRC,
    HAS_NATIVE,
    IS_CONDA,
    ROOT,
    build_advice,
    needs_grc,
    needs_native,
    python_path,
)

EVERY_BLOCK = """
from gnuradio import lyonsdiff
names = [name for name in lyonsdiff.__all__ if name[-3] == "_"]
print({getattr(lyonsdiff, name)().engine() for name in names}, lyonsdiff.__file__)
"""


class qa_install(GrcCase):
    def setUp(self):
        super().setUp()
        self.hide_the_build()
        self.prefix = self.folder / "my prefix"
        self.tool = self.prefix / "bin/gr_lyonsdiff"

    @needs_grc
    def test_install_register_use_and_uninstall(self):
        # Naming the component leaves the manifest of the user's own install alone.
        self.command(
            "cmake", "--install", BUILD, "--prefix", self.prefix, "--component", "Unspecified"
        )
        shutil.move(
            BUILD / "install_manifest_Unspecified.txt", self.folder / "install_manifest.txt"
        )
        self.assertFalse(list(self.prefix.rglob("gnuradio/__init__.py")))
        self.assertTrue((self.prefix / "share/gnuradio/examples/lyonsdiff/shift_only.grc").exists())
        manifest = self.prefix / "share/gnuradio/manifests/lyonsdiff/MANIFEST.yml"
        fields = yaml.safe_load(manifest.read_text())
        self.assertEqual((fields["file_format"], fields["gr_supported_version"]), (1, ["3.10"]))
        settings = self.folder / ".gnuradio/config.conf"
        settings.parent.mkdir(exist_ok=True)
        settings.write_text("# mine\n[grc]\nlocal_blocks_path = /elsewhere\n")

        self.assertRegex(self.command(self.tool, "info").stdout, "GRC import: +no, .* register")
        self.command(self.tool, "register")
        # Another copy, which its own shell makes visible, must leave this one registered.
        visible = [f"{name}={self._usual_env[name]}" for name in ("PYTHONPATH", "GRC_BLOCKS_PATH")]
        self.command("env", *visible, BUILD / "bin/gr_lyonsdiff", "register")
        self.assertRegex(self.command(self.tool, "info").stdout, "blocks: +yes\nGRC import: +yes")
        self.assertEqual(settings.read_text(), "# mine\n[grc]\nlocal_blocks_path = /elsewhere\n")

        engine = "native" if HAS_NATIVE else "python"
        self.assertIn(f"{{'{engine}'}} {self.folder}", self.python("-c", EVERY_BLOCK).stdout)
        self.chain("slope", "lyonsdiff_differentiator", "ff", np.arange(20), kind="designed")
        self.compile_and_run()
        self.assert_close(self.output("slope")[-1], 32000, 0.01)

        self.command(self.tool, "register", "--undo")
        self.command("cmake", "-P", ROOT / "cmake/Uninstall.cmake")
        self.assertEqual(list(self.prefix.rglob("*lyonsdiff*")), [])
        self.assertEqual(list(self.folder.rglob("lyonsdiff*.yml")), [])
        self.assertEqual(list(self.folder.glob(".local/lib/*/*/gnuradio/*")), [])

    def test_the_python_engine_alone_needs_no_compiler(self):
        self.env["CXX"] = "/no/such/compiler"
        for option, reason in (("OFF", "ENABLE_NATIVE=OFF"), ("AUTO", "no C++ compiler")):
            self.configure(f"-DENABLE_NATIVE={option}", f"-DCMAKE_INSTALL_PREFIX={self.prefix}")
            # As if both builds fell within one second, which CMake takes for no change.
            os.utime(self.folder / "build/python/gnuradio/lyonsdiff/no_native_engine.txt", (1, 1))
            self.command("cmake", "--build", "build", "--target", "install")
            report = self.command(self.tool, "info").stdout
            self.assertIn("python, because", report)
            self.assertIn(reason, report)
        advice = build_advice("g++", "cxx-compiler", "install GCC or Clang")
        self.assertIn(advice, self.configure("-DENABLE_NATIVE=ON", fails=True))

    @unittest.skipIf(IS_CONDA, "conda is the way, on any system")
    def test_apt_is_not_named_on_a_system_without_it(self):
        tools = self.folder / "tools"
        tools.mkdir()
        for name in ("cmake", "make"):
            (tools / name).symlink_to(shutil.which(name))
        (self.folder / "soundfile.py").write_text("raise ImportError")
        self.env["PYTHONPATH"] = python_path(BUILD / "python", self.folder)
        self.env |= {"PATH": str(tools), "CXX": "/no/such/compiler"}
        load = "from gnuradio.lyonsdiff._optional import load; load('soundfile')"
        for report, advice in (
            (self.configure("-DPython_EXECUTABLE=/bin/false", fails=True), "system's package"),
            (self.configure(), "package for soundfile.* install GCC or Clang"),
            (self.python("-c", load, fails=True).stderr, "package for soundfile"),
        ):
            self.assertRegex(report.replace("(", " "), advice)
            self.assertNotIn("apt ", report)

    def test_a_build_in_an_isolated_venv_finds_the_gnu_radio_of_its_base(self):
        self.python("-m", "venv", "--without-pip", "isolated")
        finds = [Path(sys.base_prefix, "bin/python3"), "-E", "-c", "from gnuradio import gr"]
        if subprocess.run(finds, env=self.env, capture_output=True).returncode:
            self.skipTest("this GNU Radio is not installed in its Python")
        python = f"-DPython_EXECUTABLE={self.folder}/isolated/bin/python"
        (self.folder / "show.cmake").write_text(
            f'include("{ROOT}/cmake/Python.cmake")\nmessage("found ${{GR_PREFIX}}")'
        )
        done = self.command("cmake", "-DSKBUILD=2", python, "-P", "show.cmake")
        self.assertRegex(done.stderr, r"found /\S+\n$")

    def test_the_default_prefix_is_where_this_python_and_grc_look(self):
        self.configure("-DPython_EXECUTABLE=/bin/false", fails=True)  # It must not fix the prefix.
        self.configure("-DENABLE_NATIVE=OFF")
        expected = sys.base_prefix if IS_CONDA else "/usr/local"
        self.assertEqual(self.cached("CMAKE_INSTALL_PREFIX"), expected)

    @needs_native
    def test_another_gnu_radio_that_comes_first_on_the_path_is_not_used(self):
        other = self.folder / "other"
        for name in ("lib/cmake/gnuradio/GnuradioConfig.cmake", "bin/gnuradio-config-info"):
            (other / name).parent.mkdir(parents=True)
            (other / name).touch(0o755)
        (other / "lib/cmake/gnuradio/GnuradioConfigVersion.cmake").write_text(
            "set(PACKAGE_VERSION 3.10.99)\nset(PACKAGE_VERSION_COMPATIBLE ON)"
        )
        self.env["PATH"] = f"{other / 'bin'}:{self.env['PATH']}"
        self.env["CMAKE_PREFIX_PATH"] = self.env["GR_PREFIX"] = str(other)
        self.configure("-DENABLE_NATIVE=ON")
        for found in ("Gnuradio_DIR", "GR_CONFIG_INFO"):
            self.assertTrue(Path(self.cached(found)).is_relative_to(gr.prefix()), found)

    def test_a_build_folder_is_not_reused_for_another_gnu_radio(self):
        report = self.configure("-DCONFIGURED_GR_PREFIX=/opt/other", fails=True)
        self.assertIn("This build folder is for the GNU Radio in /opt/other", report)

    def test_a_copy_that_hides_the_build_is_named(self):
        (self.folder / "site/gnuradio/lyonsdiff").mkdir(parents=True)
        (self.folder / "site/gnuradio/lyonsdiff/__init__.py").touch()
        self.env["PYTHONPATH"] = python_path(self.folder / "site", BUILD / "python")
        done = self.python(ROOT / "scripts/check_import.py", BUILD, fails=True)
        self.assertIn(f"installed copy in {self.folder / 'site'}", done.stderr)

    def test_info_says_whether_this_gnu_radio_has_grc(self):
        command = f"import runpy, sys; {{}}; runpy.run_path('{BUILD}/bin/gr_lyonsdiff')"
        without_grc = command.format("sys.modules['gnuradio.grc'] = None")
        self.assertRegex(self.python("-c", without_grc, "info").stdout, "GRC: +absent")
        # Another GNU Radio's GRC, whose Python could import nothing of ours.
        (self.folder / "gnuradio-companion").write_text("#!/other/python")
        (self.folder / "gnuradio-companion").chmod(0o755)
        self.env |= {"PATH": str(self.folder), "PYTHONPATH": python_path(BUILD / "python")}
        report = self.python("-c", command.format("pass"), "info").stdout
        self.assertRegex(report, "GRC import: +yes" if HAS_GRC else "GRC: +absent")

    @unittest.skipUnless(HAS_NATIVE and shutil.which("clang++"), "needs clang and the headers")
    def test_another_compiler_than_gnu_radios_gets_a_warning(self):
        theirs = self.command("gnuradio-config-info", "--cxx").stdout
        for compiler in ("g++", "clang++"):
            shutil.rmtree(self.folder / "build", ignore_errors=True)
            warned = "-DCMAKE_CXX_COMPILER" in self.configure(f"-DCMAKE_CXX_COMPILER={compiler}")
            self.assertEqual(warned, ("clang" in compiler) != ("clang" in theirs))

    @unittest.skipUnless(HAS_NATIVE and platform.machine() == "x86_64", "needs a compiler for x86")
    def test_arithmetic_that_is_not_bit_true_does_not_compile(self):
        for flag, kernels in product(
            ("-mfpmath=387", "-ffast-math"), ("float", "unwrapping", "shift")
        ):
            words = ["g++", "-std=c++17", "-E", flag, ROOT / f"lib/{kernels}_kernels.cc"]
            self.assertIn("not bit-true", self.command(*words, fails=True).stderr)

    def test_a_python_without_gnu_radio_is_named(self):
        report = self.configure("-DPython_EXECUTABLE=/bin/false", fails=True)
        self.assertIn("-DPython_EXECUTABLE=", report)

    def configure(self, *options, fails=False):
        python = f"-DPython_EXECUTABLE={sys.executable}"
        done = self.command("cmake", "-S", ROOT, "-B", "build", python, *options, fails=fails)
        return " ".join(done.stderr.split())  # CMake wraps its messages.

    def cached(self, name):
        cache = (self.folder / "build/CMakeCache.txt").read_text()
        return re.search(rf"^{name}:\w+=(.*)", cache, re.M)[1]


if __name__ == "__main__":
    gr_unittest.main()
