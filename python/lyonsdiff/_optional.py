# SPDX-License-Identifier: GPL-3.0-or-later
"""Imports SciPy, Matplotlib and soundfile on first use, since the blocks need none of them."""

import importlib
import shutil
import sys
from pathlib import Path
from types import ModuleType

CONDA_PACKAGES = {"matplotlib": "matplotlib-base", "scipy": "scipy", "soundfile": "pysoundfile"}


def load(module: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except (ImportError, OSError) as error:  # soundfile may lack its C library.
        package = module.partition(".")[0]
        raise ImportError(
            f"this needs {package}, which did not import ({error}). Install it from where "
            f"GNU Radio came, so that NumPy stays as it is: {_install_advice(package)}"
        ) from error


def _install_advice(package: str) -> str:
    if Path(sys.base_prefix, "conda-meta").is_dir():
        return f"conda install -c conda-forge {CONDA_PACKAGES[package]}"
    if sys.base_prefix == "/usr" and shutil.which("apt-get"):  # apt serves no other Python.
        return f"apt install python3-{package}"
    return f"use your package manager's package for {package}"
