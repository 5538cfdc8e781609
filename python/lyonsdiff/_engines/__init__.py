# SPDX-License-Identifier: GPL-3.0-or-later
"""The two engines. Each can make the same kernels, and has a Block that runs one."""

from .choice import PACKAGE_DIR, automatic, choose, name_of, native_status

__all__ = ["PACKAGE_DIR", "automatic", "choose", "name_of", "native_status"]
