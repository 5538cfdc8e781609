# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns --output-rate into a decimation, and designs a file command's low-noise filter for it."""

import math

from .. import _checks
from .._design import designers, two_stages
from .._design.remarks import aliasing_remarks, excess_noise
from .._design.two_stages import Stages
from .._filter import Specification
from . import rate_advice
from .messages import FlagWording, Terminal, warn
from .rate_advice import MAX_OUTPUT_DECIMATION, Request

ROUNDING = 1e-9  # The relative error of a rate that was typed with ten digits, as we print them.


def decimation_for(wanted: float | None, rate: float) -> int:
    """The decimation that takes the differentiator's input `rate` to the `wanted` output rate."""
    if wanted is None:
        return 1
    lowest = rate / MAX_OUTPUT_DECIMATION
    allowed = f"in Hz, from {lowest:.10g} to the differentiator's rate of {rate:.10g}"
    limits = lowest * (1 - ROUNDING), rate * (1 + ROUNDING)
    ratio = rate / _checks.real("--output-rate", wanted, *limits, allowed)
    if not math.isclose(ratio, round(ratio), rel_tol=ROUNDING):
        raise ValueError(
            f"--output-rate must divide the differentiator's rate of {rate:.10g} S/s, got "
            f"{wanted:.10g}. The nearest that do are {rate_advice.dividing_rates(ratio, rate)}"
        )
    return round(ratio)


def low_noise_stages(request: Request, decimation: int) -> Stages:
    """Designs the stages, and prints any warning about them."""
    spec = _checked(request, decimation)
    if not (stages := two_stages.search(spec)):
        raise ValueError(rate_advice.refusal(request, spec))
    if excess := excess_noise(stages.filter):
        fix = rate_advice.other_rate(request, spec) or "Widen the passband"
        warn(f"the delay is capped at {stages.delay} samples, so {excess}. {fix}")
    terminal = Terminal(FlagWording())
    terminal.warn(aliasing_remarks(stages.filter, decimation // stages.factor))
    return stages._replace(filter=stages.filter._copy_with(_front_end=terminal))


def _checked(request: Request, decimation: int) -> Specification:
    """The designer's limits on the decimation and the delay are one stage's, so we have our own."""
    spec = request(decimation)
    designers.checked(spec._replace(decimation=1, max_delay=None))
    if spec.passband_edge >= 0.5 / decimation:
        fix = "Narrow it"
        if higher := rate_advice.higher_rate(request, spec):
            fix += f", or give {higher}"
        raise ValueError(
            "--bandwidth must be below the output's Nyquist frequency (half the output rate), "
            f"{0.5 * spec.rate / decimation:g} Hz, got {spec.bandwidth:g}. {fix}"
        )
    if spec.max_delay is not None:
        _checks.whole("max_delay", spec.max_delay, 1, two_stages.longest_delay(spec))
    return spec
