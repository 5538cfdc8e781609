#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""SINAD in dB of a 1 kHz tone at 480 kS/s, against deviation and against noise."""

from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import analog, blocks, filter, gr, lyonsdiff

SAMPLE_RATE = 480e3
TONE = 2 * np.pi * 1e3 / SAMPLE_RATE * np.arange(240_000)  # Its phase.
SETTLING = 4800
DEMODULATORS: dict[str, Callable[[], Any]] = {
    "proposed": lyonsdiff.fm_discriminator_cf,
    "`design(0.25, 1e-4)`": lambda: lyonsdiff.fm_discriminator_cf(1, lyonsdiff.design(0.25, 1e-4)),
    "`fmdet_cf`": lambda: analog.fmdet_cf(SAMPLE_RATE, -75e3, 75e3, 1),
    "`quadrature_demod_cf`": lambda: analog.quadrature_demod_cf(1),
}


def sinad(demodulator: Any, deviation: float, centre: float = 0, cnr: float | None = None) -> float:
    """The tone's power over all that is left once the tone and DC are fitted and removed."""
    x = np.exp(1j * (deviation * np.sin(TONE) + centre * TONE) / 1e3)
    chain = [demodulator]
    if cnr is not None:
        re, im = np.random.default_rng(0).standard_normal((2, len(x)))
        x += (re + 1j * im) * np.sqrt(10 ** (-cnr / 10) / 2)
        channel = filter.fir_filter_ccf(1, filter.firdes.low_pass(1, SAMPLE_RATE, 100e3, 20e3))
        audio = filter.fir_filter_fff(1, filter.firdes.low_pass(1, SAMPLE_RATE, 15e3, 4e3))
        chain = [channel, demodulator, audio]
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(blocks.vector_source_c(x.tolist()), *chain, sink)
    flowgraph.run()

    y, phase = np.array(sink.data()[SETTLING:]), TONE[SETTLING:]
    basis = np.column_stack([np.cos(phase), np.sin(phase), np.ones(len(y))])
    fit = np.linalg.lstsq(basis, y, rcond=None)[0]
    return float(10 * np.log10((fit[0] ** 2 + fit[1] ** 2) / 2 / np.var(y - basis @ fit)))


def print_table(heading: str, rows: dict[str, dict[str, float]]) -> None:
    print(f"| {heading} | {' | '.join(DEMODULATORS)} |\n" + "|---" * (len(DEMODULATORS) + 1) + "|")
    for label, conditions in rows.items():
        cells = (f"{sinad(make(), **conditions):.0f}" for make in DEMODULATORS.values())
        print(f"| {label} | {' | '.join(cells)} |")
    print()


if __name__ == "__main__":
    clean = {f"{khz} kHz": {"deviation": khz * 1e3} for khz in (5, 25, 75, 120, 180)}
    clean["25 kHz, 100 kHz off centre"] = {"deviation": 25e3, "centre": 100e3}
    print_table("deviation", clean)
    print_table("CNR", {f"{db} dB": {"deviation": 75e3, "cnr": db} for db in (0, 5, 10, 20, 40)})
