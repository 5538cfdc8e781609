# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff design: a designed filter, for people, for HDL and for scripts."""

import json
import math
from typing import Any

from .. import _checks
from .._design import design
from .._engines import plans
from .._filter import Filter, shifts


def run(
    bandwidth: float,
    max_error: float,
    sample_rate: float | None,
    shift_only: bool,
    input_bits: int,
    as_json: bool,
) -> None:
    _checks.integer("--input-bits", input_bits, 2, 64)
    if sample_rate is None:
        meaning = "a fraction of the sample rate (for Hz, give --sample-rate)"
        _checks.between("bandwidth", bandwidth, 0, 0.5, meaning)
    else:
        _checks.between("--sample-rate", sample_rate, 0, math.inf, "in Hz")
        bandwidth = _checks.between("bandwidth", bandwidth, 0, sample_rate / 2, "in Hz")
        bandwidth /= sample_rate
    found = design(bandwidth, max_error, shift_only)
    report = {
        "bandwidth": bandwidth,
        "taps": list(found.taps),
        "gain": found.gain,
        "delay": found.delay,
        "error": found.max_error(bandwidth),
        "noise_gain": found.noise_gain,
    }
    if shift_only:
        report |= _datapath(found, input_bits)
    print(json.dumps(report, indent=2) if as_json else _as_text(report))


def _datapath(chosen: Filter, input_bits: int) -> dict[str, Any]:
    def sample(age: int) -> str:
        return f"x[n-{age}]" if age else "x[n]"

    def difference(age: int) -> str:
        return f"d{abs(age - chosen.delay)}"

    terms, _ = plans.shifted(chosen, chosen.delay, "truncate")
    equations = [
        f"{difference(plus)} = {sample(plus)} - {sample(minus)}"
        for plus, minus, _ in shifts.fold(chosen.taps)
    ]
    total = ""
    for plus, _, shift, subtract in terms:
        shifted = f"({difference(plus)} {'<<' if shift > 0 else '>>'} {abs(shift)})"
        total += f" {'-' if subtract else '+'} {shifted if shift else difference(plus)}"
    output_bits = shifts.output_bits(terms, 0, input_bits)
    return {
        "adders": chosen.adders,
        "datapath": [*equations, f"y ={total.removeprefix(' +')}"],
        "input_bits": input_bits,
        "output_bits": output_bits,
        "bit_growth": output_bits - input_bits,
    }


def _as_text(report: dict[str, Any]) -> str:
    text = (
        "taps:        {taps}\n"
        "gain:        {gain}\n"
        "delay:       {delay} samples\n"
        "error:       {percent:.3g}% from 0 to {bandwidth:g} fs\n"
        "noise gain:  {noise_gain:.3f}"
    )
    if "datapath" in report:
        text += (
            "\nadders:      {adders}"
            "\nbit growth:  {bit_growth} ({input_bits} bits in, {output_bits} out; "
            "each difference has one more than the input)"
            "\n\nDatapath. Words are signed and >> floors (>>> in Verilog). "
            "The derivative is y / (gain * dt).\n  " + "\n  ".join(report["datapath"])
        )
    return text.format(percent=100 * report["error"], **report)
