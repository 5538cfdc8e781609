# SPDX-License-Identifier: GPL-3.0-or-later
"""Rick Lyons' differentiators as GNU Radio blocks, and for NumPy arrays."""

from ._arrays import differentiate
from ._blocks import (
    differentiator_cc,
    differentiator_ff,
    differentiator_ii,
    differentiator_si,
    differentiator_ss,
    fm_discriminator_cf,
)
from ._design import design
from ._filter import CENTRAL, PROPOSED, REFERENCE, Filter

__version__ = "1.0.0"

__all__ = [
    "CENTRAL",
    "PROPOSED",
    "REFERENCE",
    "Filter",
    "design",
    "differentiate",
    "differentiator_cc",
    "differentiator_ff",
    "differentiator_ii",
    "differentiator_si",
    "differentiator_ss",
    "fm_discriminator_cf",
]
