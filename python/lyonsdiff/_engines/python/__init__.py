# SPDX-License-Identifier: GPL-3.0-or-later
"""The Python engine, with its kernels under the names that the native engine's bindings use."""

from .block import Block
from .kernels import DiscriminatorKernel as discriminator
from .kernels import FoldedKernel as folded
from .kernels import IntegerKernel as integer
from .kernels import PhaseKernel as phase
from .kernels import QuantizedKernel as quantized
from .kernels import UnwrappingKernel as unwrapping

__all__ = ["Block", "discriminator", "folded", "integer", "phase", "quantized", "unwrapping"]
