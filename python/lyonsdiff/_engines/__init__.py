# SPDX-License-Identifier: GPL-3.0-or-later
"""The two engines. Both offer the same kernel makers, and a Block that runs a kernel."""

from .choice import PACKAGE_DIR, automatic, choose, name_of, native_status

__all__ = ["PACKAGE_DIR", "automatic", "choose", "name_of", "native_status"]
