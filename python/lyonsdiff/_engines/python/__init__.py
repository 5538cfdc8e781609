# SPDX-License-Identifier: GPL-3.0-or-later
"""The Python engine, under the names that the native engine's bindings use."""

from .block import Block
from .kernels import Discriminator as discriminator
from .kernels import Folded as folded
from .kernels import Integer as integer
from .kernels import Quantized as quantized

__all__ = ["Block", "discriminator", "folded", "integer", "quantized"]
