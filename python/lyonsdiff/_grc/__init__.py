# SPDX-License-Identifier: GPL-3.0-or-later
"""What this version's block definitions call while a flowgraph is edited."""

from .checks import check, variable
from .labels import label

__all__ = ["check", "label", "variable"]
