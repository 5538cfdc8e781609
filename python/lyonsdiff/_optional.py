# SPDX-License-Identifier: GPL-3.0-or-later
"""Imports SciPy, Matplotlib and soundfile on first use, since the blocks need none of them."""

import importlib
from types import ModuleType


def load(module: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except (ImportError, OSError) as error:  # soundfile may lack its C library.
        package = module.partition(".")[0]
        raise ImportError(
            f"this needs {package}, which did not import ({error}). Install it from where "
            f"GNU Radio came, so that NumPy stays as it is: apt install python3-{package}"
        ) from error
