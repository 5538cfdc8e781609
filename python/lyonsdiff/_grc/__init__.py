# SPDX-License-Identifier: GPL-3.0-or-later
"""What this version's block definitions call while a flowgraph is edited."""

from .checks import check, variable
from .labels import decimation_label, label

__all__ = ["check", "decimation_label", "label", "variable"]
