# SPDX-License-Identifier: GPL-3.0-or-later
"""What an engine offers. It is a module: `python` beside this file, or `_native`, from lib.

python/kernels.py explains each kernel's arguments, and python/block.py the block's.
"""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from .._filter.pairs import Pair
from .._filter.shifts import Term
from .._types import Array
from .python.kernels import WeightedSum

if TYPE_CHECKING:
    from .plans import Plan


class Kernel(Protocol):
    """One filter's arithmetic. It has no state, so several threads may run it."""

    def run(self, x: Array, y: Array, stride: int, decimation: int, scale: float, /) -> None:
        """Filters one signal, or `stride` interleaved ones."""

    def run_rows(
        self,
        x: Array,
        y: Array,
        scratch: Array,
        length: int,
        stride: int,
        nth: int,
        scale: float,
        /,
    ) -> None:
        """Filters many short rows, and keeps every nth item of each."""


class EngineBlock(Protocol):
    """The GNU Radio block that runs a plan."""

    dt: float

    def set_plan(self, plan: "Plan", /) -> None: ...

    def __getattr__(self, name: str) -> Any:
        """It has the methods of gr.sync_block too, and GNU Radio gives no types for those."""


class Engine(Hashable, Protocol):
    """Each method but the last makes a kernel."""

    def folded(self, delay: int, summed: WeightedSum, bits: int, /) -> Kernel: ...

    def unwrapping(
        self, delay: int, summed: WeightedSum, bits: int, period: float, /
    ) -> Kernel: ...

    def phase(self, delay: int, summed: WeightedSum, /) -> Kernel: ...

    def discriminator(
        self, delay: int, pairs: Sequence[Pair], weight_scale: float, silence: float, /
    ) -> Kernel: ...

    def quantized(
        self, delay: int, terms: Sequence[Term], final_shift: int, frac_bits: int, /
    ) -> Kernel: ...

    def integer(
        self,
        delay: int,
        terms: Sequence[Term],
        final_shift: int,
        input_bits: int,
        word_bits: int,
        output_bits: int,
        /,
    ) -> Kernel: ...

    def Block(
        self,
        name: str,
        plan: "Plan",
        width: int,
        decimation: int,
        hold: bool,
        aligned: bool,
        dt_port: bool,
        rate_tag: str,
        rate_scale: float,
        has_warned: bool,
    ) -> EngineBlock: ...


class NativeEngine(Engine, Protocol):
    def instruction_sets(self) -> list[str]:
        """Those that this processor can run, best first."""
