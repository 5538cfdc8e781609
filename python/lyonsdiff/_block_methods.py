# SPDX-License-Identifier: GPL-3.0-or-later
"""The methods that users call on a block, written once for both engines."""

from collections.abc import Callable
from functools import cache
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeVar

from . import _checks
from ._engines import python as _python_engine
from ._engines.plans import Scaling
from ._filter import Filter

# Pi times this still fits a float32.
MAX_GAIN = 1e38


class FilterBlock:
    """A GNU Radio block that runs one of our filters."""

    _filter: Filter
    _factor: float
    _dt: float

    if TYPE_CHECKING:
        # GNU Radio's own methods come from the engine's Block.
        def __getattr__(self, name: str) -> Any: ...

    def delay(self) -> int:
        """Samples by which the output, and every tag, lags the input."""
        return self._filter.delay

    def taps(self) -> tuple[float, ...]:
        """The filter's raw taps."""
        return self._filter.taps

    def engine(self) -> str:
        """Which engine runs this block: "native" or "python"."""
        return "python" if isinstance(self, _python_engine.Block) else "native"


class Differentiator(FilterBlock):
    """A float or complex differentiator."""

    _scaling: Scaling

    def dt(self) -> float:
        """Seconds between samples, as last set by a call, a message or a rate tag."""
        return self._dt

    def set_dt(self, dt: float) -> None:
        """Sets the seconds between samples. Safe while the flowgraph runs."""
        self._dt = self._scaling.checked_dt(dt)


class Discriminator(FilterBlock):
    """An FM discriminator."""

    def gain(self) -> float:
        """Output per radian per sample."""
        return self._factor

    def set_gain(self, gain: float) -> None:
        """Sets the output per radian per sample. Safe while the flowgraph runs."""
        self._factor = _checks.real("gain", gain, -MAX_GAIN, MAX_GAIN)


Methods = TypeVar("Methods", bound=FilterBlock)


def on_engine(methods: type[Methods], engine: ModuleType) -> Callable[..., Methods]:
    """The engine's Block, with these methods added."""
    bases: tuple[Any, ...] = (methods, engine.Block)
    return _subclass(bases)


@cache
def _subclass(bases: tuple[type, ...]) -> type:
    return type(bases[0].__name__, bases, {"__doc__": bases[0].__doc__, "__module__": __name__})
