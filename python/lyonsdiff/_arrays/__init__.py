# SPDX-License-Identifier: GPL-3.0-or-later
"""The filters for NumPy arrays."""

from .derivative import differentiate, differentiate_phase

__all__ = ["differentiate", "differentiate_phase"]
