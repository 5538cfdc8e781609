# SPDX-License-Identifier: GPL-3.0-or-later
"""The two engines. protocols.py states what each offers: the same kernels, and a block."""

from .choice import PACKAGE_DIR, automatic, choose, name_of, native_status
from .protocols import Engine

__all__ = ["PACKAGE_DIR", "Engine", "automatic", "choose", "name_of", "native_status"]
