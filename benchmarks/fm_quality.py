#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""The demodulators' SINAD in dB on a 1 kHz tone, and their response to the modulation."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from gnuradio import analog, blocks, filter, gr, lyonsdiff
from numpy.typing import NDArray

SAMPLES, SETTLING = 240_000, 4800
STEREO_RATE = 320e3
CLEAN: dict[str, dict[str, float]] = {
    **{f"{khz} kHz": {"deviation": khz * 1e3} for khz in (5, 25, 75, 120, 180)},
    "25 kHz, 100 kHz off centre": {"deviation": 25e3, "centre": 100e3},
    "25 kHz, 200 kHz off centre": {"deviation": 25e3, "centre": 200e3},
    "75 kHz at 240 kS/s": {"deviation": 75e3, "rate": 240e3},
}
NOISY: dict[str, dict[str, float]] = {
    f"{db} dB": {"deviation": 75e3, "cnr": db} for db in (0, 5, 10, 20, 40)
}


def fit_tone(x: NDArray[Any], chain: list[Any], phase: NDArray[Any]) -> tuple[complex, float]:
    """The tone in the chain's output, against cos(phase), and the power of the rest, DC aside."""
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(blocks.vector_source_c(x.tolist()), *chain, sink)
    flowgraph.run()
    y, phase = np.array(sink.data()[SETTLING:]), phase[SETTLING:]
    basis = np.column_stack([np.cos(phase), -np.sin(phase), np.ones(len(y))])
    fit = np.linalg.lstsq(basis, y, rcond=None)[0]
    return complex(fit[0], fit[1]), float(np.var(y - basis @ fit))


def sinad(
    demodulator: Any,
    deviation: float,
    centre: float = 0,
    cnr: float | None = None,
    rate: float = 480e3,
    audio_filter: bool = True,
) -> float:
    phase = 2 * np.pi * 1e3 / rate * np.arange(SAMPLES)
    x = np.exp(1j * (deviation * np.sin(phase) + centre * phase) / 1e3)
    chain = [demodulator]
    if cnr is not None:
        re, im = np.random.default_rng(0).standard_normal((2, len(x)))
        x += (re + 1j * im) * np.sqrt(10 ** (-cnr / 10) / 2)
        chain.insert(0, filter.fir_filter_ccf(1, filter.firdes.low_pass(1, rate, 100e3, 20e3)))
        if audio_filter:
            chain.append(filter.fir_filter_fff(1, filter.firdes.low_pass(1, rate, 15e3, 4e3)))
    tone, rest = fit_tone(x, chain, phase)
    return float(10 * np.log10(abs(tone) ** 2 / 2 / rest))


def response(demodulator: Any, f: float) -> float:
    """The reading of a message at f of the sample rate, over its true size."""
    phase = 2 * np.pi * f * np.arange(4 * SETTLING)
    return abs(fit_tone(np.exp(0.5j * np.sin(phase)), [demodulator], phase)[0]) / (np.pi * f)


def stereo_separation(demodulator: Any) -> float:
    """In dB, of a 1 kHz tone on the left channel, with an ideal decoder after the demodulator."""
    # The multiplex is (L + R) / 2, plus (L - R) / 2 on a 38 kHz subcarrier, plus the 19 kHz pilot.
    amplitudes = {1e3: 0.45, 37e3: 0.225, 39e3: 0.225, 19e3: 0.1}
    phases = {hertz: 2 * np.pi * hertz / STEREO_RATE * np.arange(SAMPLES) for hertz in amplitudes}
    x = np.exp(1j * sum(75e3 * size / f * np.sin(phases[f]) for f, size in amplitudes.items()))
    mono, lower, upper = (abs(fit_tone(x, [demodulator], phases[f])[0]) for f in (1e3, 37e3, 39e3))
    left, right = mono + (lower + upper), mono - (lower + upper)
    return float(20 * np.log10(left / abs(right)))


def print_table(
    heading: str,
    makers: Mapping[str, Callable[[], Any]],
    rows: Mapping[str, Callable[[Any], float]],
    form: str,
) -> None:
    print(f"| {heading} | {' | '.join(makers)} |\n" + "|---" * (len(makers) + 1) + "|")
    for label, measure in rows.items():
        print(
            f"| {label} | {' | '.join(f'{measure(make()):{form}}' for make in makers.values())} |"
        )
    print()


def main() -> None:
    ours, designed = lyonsdiff.phase_differentiator_cf, lyonsdiff.design(0.25, 1e-4)
    stock = {"`quadrature_demod_cf`": partial(analog.quadrature_demod_cf, 1)}
    rivals: dict[str, Callable[[], Any]] = {
        "phase differentiator": ours,
        **stock,
        "discriminator": lyonsdiff.fm_discriminator_cf,
        "discriminator, 13 taps": partial(lyonsdiff.fm_discriminator_cf, 1, designed),
        "`fmdet_cf`": partial(analog.fmdet_cf, 480e3, -75e3, 75e3, 1),
    }
    for heading, rows, form in (("deviation", CLEAN, ".0f"), ("CNR", NOISY, ".1f")):
        measures: dict[str, Callable[[Any], float]]
        measures = {label: partial(sinad, **row) for label, row in rows.items()}  # type: ignore[arg-type]
        print_table(heading, rivals, measures, form)

    filters: dict[str, Callable[[], Any]] = {
        **stock,
        "proposed": ours,
        "13 taps": partial(ours, 1, designed),
        "low noise": partial(ours, 1, lyonsdiff.design_low_noise(15e3, fs=480e3)),
    }
    measures = {f"{f} fs": partial(response, f=f) for f in (0.01, 0.03, 0.1, 0.2, 0.25)}
    print_table("message", filters, measures, ".3f")
    bare = partial(sinad, deviation=75e3, cnr=20, audio_filter=False)
    print_table("no audio filter", filters, {"CNR 20 dB": bare}, ".1f")

    flat = partial(ours, 1, lyonsdiff.design(53e3, 1e-3, fs=STEREO_RATE))
    filters = {**stock, "proposed": ours, "`design(53e3, 1e-3, fs=rate)`": flat}
    print_table("stereo at 320 kS/s", filters, {"separation, dB": stereo_separation}, ".0f")


if __name__ == "__main__":
    main()
