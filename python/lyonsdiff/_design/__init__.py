# SPDX-License-Identifier: GPL-3.0-or-later
"""The two designers: the cheapest filter for a request, and the quietest."""

from .designers import design, design_low_noise, fraction_of_rate, quietest

__all__ = ["design", "design_low_noise", "fraction_of_rate", "quietest"]
