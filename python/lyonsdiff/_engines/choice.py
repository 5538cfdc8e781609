# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the native engine, and chooses between the two."""

import importlib
import warnings
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .. import _checks
from . import python
from .protocols import Engine, NativeEngine

PACKAGE_DIR = Path(__file__).parents[1]
REBUILD = (
    "rebuild and reinstall gr-lyonsdiff with the Python, compiler and pybind11 of this "
    "GNU Radio (`gnuradio-config-info --cxx --pybind` names the last two)"
)


class NativeStatus(NamedTuple):
    module: NativeEngine | None
    problem: str = ""  # Why there is no module.
    broken: bool = False  # Whether it is installed but does not load.


@cache
def native_status() -> NativeStatus:
    if not any(file.suffix in (".so", ".pyd") for file in PACKAGE_DIR.glob("_native*")):
        note = PACKAGE_DIR / "no_native_engine.txt"
        reason = note.read_text().strip() if note.exists() else "it was not built"
        return NativeStatus(None, f"the native engine is not installed: {reason}")
    try:
        return NativeStatus(importlib.import_module(".._native", __package__))
    except ImportError as error:
        problem = f"the native engine is installed but will not load: {error}. To repair it, "
        return NativeStatus(None, problem + REBUILD, broken=True)


@cache
def automatic() -> Engine:
    status = native_status()
    if status.broken:
        message = f"gr-lyonsdiff is using its slower Python engine, because {status.problem}"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
    return status.module or python


def name_of(engine: Engine) -> str:
    return "python" if engine is python else "native"


def choose(engine: str) -> Engine:
    engine = _checks.choice("engine", engine, ("auto", "native", "python"))
    if engine == "auto":
        return automatic()
    if engine == "python":
        return python
    status = native_status()
    if status.module is None:
        raise ValueError(_checks.complaint("engine", "'auto' or 'python'", engine, status.problem))
    return status.module
