# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver's channel filter: a low-pass that decimates, after a first stage if it is narrow."""

import argparse
import math

import numpy as np
from gnuradio import filter

from .. import _checks
from .._arrays.fft import Convolver
from .._arrays.threads import thread_count
from .._design.two_stages import LARGE_DECIMATION, divisors
from .._types import Array
from .files import first_stage
from .files.chunks import piecewise
from .files.recording import Chunks, Recording
from .quantities import first_divisor

DEFAULT_CUTOFF = 0.4  # As a fraction of the rate after decimating.
# The next two are fractions of the rate at which the low-pass runs.
LOWEST_CUTOFF = 1e-5  # At this cutoff, the low-pass already has about 720,000 taps.
# At this cutoff, a first stage droops by 1e-4, which is far less than the low-pass's ripple.
HIGHEST_CUTOFF_AFTER_A_FIRST_STAGE = 0.004
ADVISED_RATE_PER_CUTOFF = 100  # At least. It leaves room for any filter after the demodulator.
MAX_DECIMATION = 2**31 - 1
MOST_LOOKED_AT = 200  # Decimations, in a search for one to advise.


class Channel:
    def __init__(self, source: Recording, cutoff: float, decimation: int, factor: int) -> None:
        """`cutoff` is in Hz. `factor` is the part of the decimation that a first stage does."""
        self._source, self._factor, self._decimation = source, factor, decimation // factor
        taps = filter.firdes.low_pass(1, source.layout.rate / factor, cutoff, cutoff / 3)
        self._low_pass = Convolver(np.array(taps))

    def filtered(self, chunks: Chunks, delayed: bool) -> Chunks:
        """Takes and yields columns of complex64. `delayed` leaves the low-pass's group delay in."""
        order, decimation = len(self._low_pass.taps) - 1, self._decimation
        padding = (order, 0) if delayed else (order // 2, order // 2)

        def low_passed(pairs: Array, edges: str) -> Array:
            # A flowgraph gives no output for a last group of inputs that is not whole.
            outputs = len(pairs) // decimation if delayed else math.ceil(len(pairs) / decimation)
            y = np.empty((1, outputs, 2), np.float32)
            padded = np.pad(pairs, (padding, (0, 0)))[None]
            self._low_pass.fill(y, padded, decimation, thread_count(padded.size))
            return y[0].view(np.complex64)

        pairs: Chunks = (x.view(np.float32) for x in chunks)
        if self._factor > 1:
            pairs = first_stage.decimated(self._source, pairs, self._factor)
        return piecewise(self._source, pairs, low_passed, max(*padding, decimation), decimation)


def cutoff_for(args: argparse.Namespace, rate: float, decimation: int) -> float | None:
    """In Hz, or None for no channel filter. `rate` is the file's."""
    if args.cutoff is not None:
        return _checks.between("--cutoff", args.cutoff, 0, rate / 2, "in Hz")
    return DEFAULT_CUTOFF * (rate / decimation) if decimation > 1 else None


def first_stage_factor(cutoff: float, rate: float, decimation: int) -> int | None:
    """1 for no first stage, or None if no divisor of the decimation makes the filter short."""
    factor = 1
    if decimation >= LARGE_DECIMATION or not is_wide_enough(cutoff, rate):
        most = HIGHEST_CUTOFF_AFTER_A_FIRST_STAGE * rate / cutoff
        factor = max(divisors(decimation, most), default=1)
    return factor if is_wide_enough(cutoff, rate / factor) else None


def is_wide_enough(cutoff: float, rate: float) -> bool:
    """For a low-pass at this rate. The margin is for a limit that was typed in a few digits."""
    return cutoff > 0.999 * LOWEST_CUTOFF * rate


def advised_decimation(args: argparse.Namespace, rate: float) -> int | None:
    """One that allows the cutoff and suits the other flags, if we find one."""
    for decimation in _decimations_to_try(args, rate):
        cutoff = cutoff_for(args, rate, decimation)
        if cutoff and first_stage_factor(cutoff, rate, decimation):
            return decimation
    return None


def _decimations_to_try(args: argparse.Namespace, rate: float) -> list[int]:
    most = args.decimation  # The default cutoff follows the decimation, so we stay near that.
    if args.cutoff is not None:
        # The new rate must also hold every frequency that the other flags name.
        widest = max(hertz or 0 for hertz in (args.deviation, args.bandwidth, args.stopband))
        least_rate = max(ADVISED_RATE_PER_CUTOFF * args.cutoff, widest / DEFAULT_CUTOFF)
        most = int(min(rate / least_rate, MAX_DECIMATION))
    if args.output_rate and 1 <= rate / args.output_rate <= MAX_DECIMATION:
        return divisors(round(rate / args.output_rate), most)
    nearest = range(most, most // 2, -1)
    if not nearest:
        return []
    # We first try one that gives a whole rate.
    return [first_divisor(rate, nearest), *nearest[:MOST_LOOKED_AT]]
