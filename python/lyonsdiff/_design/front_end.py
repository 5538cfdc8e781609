# SPDX-License-Identifier: GPL-3.0-or-later
"""Delivers the remarks about a filter to its user, in that user's words.

Blocks and differentiate() find the remarks, and cannot know who has called them. So a filter can
carry the front end that chose it. One that carries none belongs to a Python script.
"""

import warnings
from collections.abc import Iterable

from .._filter import Filter
from .._messages import Wording
from .fixes import Use
from .remarks import Remark, aliasing_remarks


class FrontEnd:
    """This class is for Python. GRC and the commands each have a subclass."""

    wording = Wording()
    block_id = ""  # Its own name for the block, if it has one.
    sample_rate: float | None = None  # What it knows of the rate of a block that has no dt.

    def remarks_for_a_block(self, chosen: Filter, use: Use) -> list[Remark]:
        """None of them is about noise, since design_low_noise has warned of that."""
        return list(aliasing_remarks(chosen, use.decimation))

    def warn(self, found: Iterable[Remark], stacklevel: int = 1) -> None:
        """`stacklevel` is what the caller would pass to warnings.warn."""
        for remark in found:
            warnings.warn(str(remark.in_full), stacklevel=stacklevel + 1)


PYTHON = FrontEnd()


def front_end_of(chosen: Filter) -> FrontEnd:
    return chosen._front_end or PYTHON
