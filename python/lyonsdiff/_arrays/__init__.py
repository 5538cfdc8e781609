# SPDX-License-Identifier: GPL-3.0-or-later
"""The filters for NumPy arrays.

derivative.py checks the arguments, and prepared.py makes the filter's kernel. run.py then fills the
result: its interior by the strategy that costs.py chooses from strategies.py, and its ends by
ends.py.

From run.py down, every array has the three axes (rows, time, width). `rows` joins all the axes
before the time axis, and `width` all those after it. A complex value counts as two real ones.
"""

from .derivative import differentiate, differentiate_phase

__all__ = ["differentiate", "differentiate_phase"]
