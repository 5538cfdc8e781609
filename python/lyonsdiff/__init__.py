# SPDX-License-Identifier: GPL-3.0-or-later
"""Rick Lyons' differentiators as GNU Radio blocks, and for NumPy arrays."""

from . import _grc, companion  # noqa: F401  (the block definitions call _grc)
from ._arrays import differentiate
from ._blocks import (
    differentiator_cc,
    differentiator_ff,
    differentiator_ii,
    differentiator_si,
    differentiator_ss,
    fm_discriminator_cf,
    phase_differentiator_cf,
)
from ._design import design, design_low_noise
from ._filter import CENTRAL, PROPOSED, REFERENCE, Filter

__version__ = "1.7.0"

__all__ = [
    "CENTRAL",
    "PROPOSED",
    "REFERENCE",
    "Filter",
    "companion",
    "design",
    "design_low_noise",
    "differentiate",
    "differentiator_cc",
    "differentiator_ff",
    "differentiator_ii",
    "differentiator_si",
    "differentiator_ss",
    "fm_discriminator_cf",
    "phase_differentiator_cf",
]
