# SPDX-License-Identifier: GPL-3.0-or-later
"""The Python engine, under the names that the native engine's bindings use."""

from ._python_block import Block
from ._python_kernels import Discriminator as discriminator
from ._python_kernels import Folded as folded
from ._python_kernels import Integer as integer
from ._python_kernels import Quantized as quantized

__all__ = ["Block", "discriminator", "folded", "integer", "quantized"]
