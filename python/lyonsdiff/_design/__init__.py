# SPDX-License-Identifier: GPL-3.0-or-later
"""Filter design, and the warnings about a designed filter. Start reading at designers.py."""

from .designers import design, design_for, design_low_noise

__all__ = ["design", "design_for", "design_low_noise"]
