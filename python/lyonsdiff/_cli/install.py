# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff info and register: what is installed, and whether GRC can use it."""

import argparse
import filecmp
import importlib.util
import inspect
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import gr

from .. import __version__
from .._engines import PACKAGE_DIR, native_status
from .messages import say

DEFINITIONS = sorted((PACKAGE_DIR / "grc").glob("*.block.yml"))
NO_GRC = "this GNU Radio has no gnuradio-companion"


def set_up_info(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=lambda args: info())


def set_up_register(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=lambda args: register(args.undo))
    parser.add_argument("--undo", action="store_true", help="remove what register added")


def info() -> None:
    native = native_status()
    if native.module:
        engine = (
            f"native, because it is installed and loads ({native.module.instruction_sets()[0]})"
        )
    else:
        engine = f"python, because {native.problem}"
    say(f"gr-lyonsdiff:  {__version__} in {PACKAGE_DIR}")
    say(f"GNU Radio:     {gr.version()}")
    say(f"Python:        {sys.version.split()[0]} ({sys.executable}), NumPy {np.__version__}")
    say(f"engine:        {engine}")
    if not _grc_python():
        say(f"GRC:           absent: {NO_GRC}")
        return
    for label, problem in (("GRC blocks:", _blocks_problem()), ("GRC import:", _import_problem())):
        say(f"{label:15}" + (f"no, {problem}; run `gr_lyonsdiff register`" if problem else "yes"))


def register(undo: bool) -> None:
    """Adds only files of our own, so that no setting of the user's is rewritten."""
    if not _grc_python():
        raise FileNotFoundError(NO_GRC)
    folder = _grc_user_folder() / "lyonsdiff"
    user_site = _ask_grc_python("import site; print(site.getusersitepackages())")
    if not user_site:
        raise OSError(f"GRC's Python does not run: {shlex.join(_grc_python())}")
    link = Path(user_site, "gnuradio", "lyonsdiff")

    if undo:
        ours = list(folder.glob("lyonsdiff_*.block.yml")) + ([link] if link.is_symlink() else [])
        for path in ours:
            path.unlink()
        say("\n".join(f"Removed {path}" for path in ours) or "Nothing was registered.")
        return

    if _blocks_problem():
        # Copies, because GRC reports a link as an error once its target is uninstalled.
        folder.mkdir(parents=True, exist_ok=True)
        for definition in DEFINITIONS:
            shutil.copyfile(definition, folder / definition.name)
        say(f"Copied the block definitions to {folder}")
    if _import_problem() and (link.is_symlink() or not link.exists()):
        link.unlink(missing_ok=True)
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(PACKAGE_DIR.absolute())
        say(f"Linked {link} to {PACKAGE_DIR}")
    if problem := _blocks_problem() or _import_problem():
        raise OSError(f"GRC still cannot use this install: {problem}. Remove any other install")
    say("GRC can use the blocks. If it is open, restart it.")


def _grc_config() -> Any:
    from gnuradio.grc.core.Config import Config

    # conda's GRC, and any after 3.10, also needs the prefix.
    available = {"version": gr.version(), "prefs": gr.prefs(), "install_prefix": gr.prefix()}
    accepted = inspect.signature(Config).parameters
    return Config(**{name: value for name, value in available.items() if name in accepted})


def _grc_user_folder() -> Path:
    folder = getattr(_grc_config(), "hier_block_lib_dir", None)
    if folder is None:  # After 3.10.
        from gnuradio.grc.paths import get_state_directory

        folder = get_state_directory()
    return Path(folder).expanduser()


def _blocks_problem() -> str:
    # Of two definitions with one id, GRC keeps the later.
    seen = {
        path.name: path
        for folder in _grc_config().block_paths
        for path in Path(folder).rglob("lyonsdiff_*.block.yml")
        if path.exists()
    }
    for definition in DEFINITIONS:
        if definition.name not in seen:
            return "the definitions are not on GRC's block path"
        if not filecmp.cmp(definition, seen[definition.name], shallow=False):
            return f"GRC reads another version, from {seen[definition.name].parent}"
    return ""


def _import_problem() -> str:
    found = _ask_grc_python("from gnuradio import lyonsdiff; print(lyonsdiff.__path__[0])")
    if not found:
        return f"GRC's Python ({shlex.join(_grc_python())}) cannot import the module"
    if not os.path.samefile(found, PACKAGE_DIR):
        return f"GRC's Python imports another copy, from {found}"
    return ""


def _grc_python() -> list[str]:
    """Returns the command for GRC's interpreter, which may differ from ours, or [] without GRC."""
    # PATH may lead to the GRC of another GNU Radio, so look in this one's prefix first.
    folders = os.pathsep.join([str(Path(gr.prefix(), "bin")), *os.get_exec_path()])
    companion = shutil.which("gnuradio-companion", path=folders)
    if not companion or not importlib.util.find_spec("gnuradio.grc"):
        return []
    with open(companion, errors="replace") as script:
        first_line = script.readline(1000)
    is_python = first_line.startswith("#!") and "python" in first_line
    return first_line[2:].split() if is_python else [sys.executable]


def _ask_grc_python(code: str) -> str:
    # Run in the root directory, because -c would import from the working directory.
    done = subprocess.run([*_grc_python(), "-c", code], capture_output=True, text=True, cwd="/")
    # Take the last line, because GNU Radio may log to the same stream.
    return done.stdout.strip().rpartition("\n")[2] if done.returncode == 0 else ""
