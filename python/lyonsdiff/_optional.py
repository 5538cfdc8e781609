# SPDX-License-Identifier: GPL-3.0-or-later
"""Imports SciPy, Matplotlib and soundfile on first use, since the blocks need none of them."""

import importlib
import sys
from pathlib import Path
from types import ModuleType

CONDA_PACKAGES = {"matplotlib": "matplotlib-base", "scipy": "scipy", "soundfile": "pysoundfile"}


def load(module: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except (ImportError, OSError) as error:  # soundfile may lack its C library.
        package = module.partition(".")[0]
        command = f"apt install python3-{package}"
        if Path(sys.base_prefix, "conda-meta").is_dir():
            command = f"conda install -c conda-forge {CONDA_PACKAGES[package]}"
        raise ImportError(
            f"this needs {package}, which did not import ({error}). Install it from where "
            f"GNU Radio came, so that NumPy stays as it is: {command}"
        ) from error
