# SPDX-License-Identifier: GPL-3.0-or-later
"""Rick Lyons' differentiators for GRC's Python Block.

The easy way: open examples/embedded_block.grc, and copy its finished block into your flowgraph.

If you paste this whole file into a Python Block instead, GRC leaves the four fields empty. Type:
    Kind: 'proposed'    Dt: 1/samp_rate    Shift_Only: False    Normalize: True
"""

import ctypes
import datetime

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

SAMPLE_TYPE = np.float32  # or np.complex64
DELAY_TAGS = True  # False keeps a packet's length tag on its first item.

# name: (delay, gain, pairs). A pair (i, j, powers) adds x[n-i] - x[n-j] times each power of two.
FILTERS: dict[str, tuple[int, float, list[tuple[int, int, list[float]]]]] = {
    "proposed": (2, 19 / 16, [(4, 0, [1 / 8, 1 / 16]), (1, 3, [1, -1 / 32])]),
    "reference": (3, 13 / 8, [(6, 0, [1 / 16]), (2, 4, [1])]),
    "central": (1, 1, [(0, 2, [1 / 2])]),
}
COUNTS_PER_UNIT = 2**15  # The resolution of shift_only.


class Differentiator(gr.sync_block):
    """The derivative in input units per second. Tags are delayed by the group delay.

    kind: 'proposed', 'reference' or 'central', with a group delay of 2, 3 or 1 samples.
        The proposed filter reads up to 9% high.
    dt: seconds between samples, usually 1/samp_rate. It may change while running.
    shift_only: give what the multiplier-free integer datapath would, bit for bit.
    normalize: divide out the filter's gain, so that a ramp reads its slope.
    """

    def __init__(
        self,
        kind: str = "proposed",
        dt: float = 1.0,
        shift_only: bool = False,
        normalize: bool = True,
    ) -> None:
        super().__init__("Lyons Differentiator", [SAMPLE_TYPE], [SAMPLE_TYPE])
        name = str(kind).strip().lower()
        if name not in FILTERS:
            raise ValueError(f"kind must be one of {list(FILTERS)}, got {kind!r}")
        delay, gain, self._pairs = FILTERS[name]
        self._order = 2 * delay
        self._gain = gain if normalize else 1
        self._shift_only = shift_only
        self._has_started = False
        self.dt = dt
        self.set_history(self._order + 1)
        self.declare_sample_delay(delay if DELAY_TAGS else 0)

    def to_basic_block(self) -> object:
        # A flowgraph crashes if Python frees a block that it uses, so a connected one is kept.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self))
        return super().to_basic_block()

    def start(self) -> bool:
        self.declare_sample_delay(self.sample_delay(0))  # An input that is reconnected forgets it.
        self._has_started = True
        return True

    # A property, because GRC's callback for a Python Block is a plain assignment.
    @property
    def dt(self) -> float:
        return self._dt

    @dt.setter
    def dt(self, dt: float) -> None:
        seconds = np.asarray(np.timedelta64(dt) if isinstance(dt, datetime.timedelta) else dt)
        if seconds.dtype.kind == "m":
            seconds = seconds / np.timedelta64(1, "s")
        if seconds.dtype.kind in "biuf" and seconds.ndim == 0 and 1e-37 <= float(seconds) <= 1e37:
            self._dt = float(seconds)
            return
        refusal = f"dt must be a number of seconds from 1e-37 to 1e37, got {dt!r}"
        if not self._has_started:
            raise ValueError(refusal)
        gr.logger(self.name()).warn(f"ignored: {refusal}")  # Raising would end the program.

    def work(
        self, input_items: list[NDArray[np.inexact]], output_items: list[NDArray[np.inexact]]
    ) -> int:
        count = len(output_items[0])
        with np.errstate(all="ignore"):  # NaN and infinity are data here.
            # One row a sample. A complex sample is two real ones.
            x = input_items[0].view(np.float32).reshape(count + self._order, -1).astype(float)
            scale = 1 / (self._gain * self._dt)
            if self._shift_only:
                x = np.rint(x * COUNTS_PER_UNIT)
                scale /= COUNTS_PER_UNIT
            total = np.zeros_like(x[:count])
            for i, j, powers in self._pairs:
                difference = x[self._order - i :][:count] - x[self._order - j :][:count]
                for power in powers:
                    term = difference * abs(power)
                    total += np.sign(power) * (np.floor(term) if self._shift_only else term)
            output_items[0].view(np.float32)[:] = (total * scale).ravel()
        return count
