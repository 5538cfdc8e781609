# SPDX-License-Identifier: GPL-3.0-or-later
"""What the block definitions in grc/ call while a flowgraph is edited."""

from .checks import check, variable
from .labels import decimation_hide, decimation_label, label

__all__ = ["check", "decimation_hide", "decimation_label", "label", "variable"]
