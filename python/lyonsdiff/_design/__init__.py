# SPDX-License-Identifier: GPL-3.0-or-later
"""The two designers, for the cheapest filter and for the quietest, and remarks on their results."""

from .designers import design, design_low_noise, meet

__all__ = ["design", "design_low_noise", "meet"]
