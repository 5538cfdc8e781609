#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""The demodulators' SINAD on a tone, response to the modulation, bit errors and threshold."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from gnuradio import analog, blocks, filter, gr, lyonsdiff
from numpy.typing import NDArray

SAMPLES, SETTLING = 240_000, 4800
STEREO_RATE, RADIO_RATE = 320e3, 2.4e6
BITS, BAUD, SAMPLES_PER_BIT, EB_N0_DB = 300_000, 9600, 10, 10
CLEAN: dict[str, dict[str, float]] = {
    **{f"{khz} kHz": {"deviation": khz * 1e3} for khz in (5, 25, 75, 120, 180)},
    "25 kHz, 100 kHz off centre": {"deviation": 25e3, "centre": 100e3},
    "25 kHz, 200 kHz off centre": {"deviation": 25e3, "centre": 200e3},
    "75 kHz at 240 kS/s": {"deviation": 75e3, "rate": 240e3},
}
NOISY: dict[str, dict[str, float]] = {
    f"{db} dB": {"deviation": 75e3, "cnr": db} for db in (0, 5, 10, 20, 40)
}


def through(x: NDArray[Any], chain: list[Any]) -> NDArray[Any]:
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(blocks.vector_source_c(x.tolist()), *chain, sink)
    flowgraph.run()
    return np.array(sink.data())


def in_noise(x: NDArray[Any], cnr: float) -> NDArray[Any]:
    """`cnr` is the carrier-to-noise ratio in dB, over the whole sample rate."""
    re, im = np.random.default_rng(0).standard_normal((2, len(x)))
    return x + (re + 1j * im) * np.sqrt(10 ** (-cnr / 10) / 2)


def fit_tone(x: NDArray[Any], chain: list[Any], phase: NDArray[Any]) -> tuple[complex, float]:
    """The tone in the chain's output, against cos(phase), and the power of the rest, DC aside."""
    y, phase = through(x, chain)[SETTLING:], phase[SETTLING:]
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
        x = in_noise(x, cnr)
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


def bit_error_rate(demodulator: Any, index: float, cutoff: float, count: int = BITS) -> float:
    """Of GFSK with a BT of 0.5, after a channel filter. Each bit is one output's sign."""
    rate, bits = BAUD * SAMPLES_PER_BIT, np.random.default_rng(1).choice([-1, 1], count)
    gaussian = filter.firdes.gaussian(1, SAMPLES_PER_BIT, 0.5, 4 * SAMPLES_PER_BIT)
    frequency = np.convolve(bits.repeat(SAMPLES_PER_BIT), gaussian) * index / 2 / SAMPLES_PER_BIT
    x = in_noise(np.exp(2j * np.pi * frequency.cumsum()), EB_N0_DB - 10 * np.log10(SAMPLES_PER_BIT))
    channel = filter.fir_filter_ccf(1, filter.firdes.low_pass(1, rate, cutoff, cutoff / 3))
    y, sent = through(x, [channel, demodulator]), bits[:-30]
    # An ideal clock recovery would find the best delay.
    received = (y[delay::SAMPLES_PER_BIT][: len(sent)] for delay in range(20 * SAMPLES_PER_BIT))
    return float(min(np.mean(np.sign(levels) != sent) for levels in received))


def drift_meter(decimation: int, channel_filter: bool) -> list[Any]:
    """Blocks that read a carrier's frequency in Hz, below 50 Hz of drift."""
    if not channel_filter:
        kind = lyonsdiff.design_low_noise(50, decimation=decimation, fs=RADIO_RATE)
        return [
            lyonsdiff.phase_differentiator_cf(RADIO_RATE / 2 / np.pi, kind, decimation=decimation)
        ]
    rate, taps = RADIO_RATE / decimation, filter.firdes.low_pass(1, RADIO_RATE, 1500, 500)
    kind = lyonsdiff.design_low_noise(50, fs=rate)
    demodulator = lyonsdiff.phase_differentiator_cf(rate / 2 / np.pi, kind)
    return [filter.fir_filter_ccf(decimation, taps), demodulator]


def weak_carrier(cnr: float) -> NDArray[Any]:
    """Half a second of a carrier at 1009 Hz."""
    return in_noise(np.exp(2j * np.pi * 1009 / RADIO_RATE * np.arange(RADIO_RATE / 2)), cnr)


def drift_error(chain: list[Any], cnr: float) -> float:
    """The RMS error in Hz, once the filters have settled."""
    y = through(weak_carrier(cnr), chain)
    return float(np.sqrt(np.mean((y[len(y) // 5 :] - 1009) ** 2)))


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

    matched = partial(ours, 1, lyonsdiff.design_low_noise(BAUD / 2, fs=BAUD * SAMPLES_PER_BIT))
    measures = {
        f"{index}; {cutoff / 1e3:g} kHz": partial(bit_error_rate, index=index, cutoff=cutoff)
        for index, cutoff in ((0.5, 6e3), (1, 7.2e3), (1, 9.6e3))
    }
    filters = {"proposed": ours, **stock, "low noise": matched}
    print_table("modulation index; channel on either side", filters, measures, ".4f")

    meters: dict[str, Callable[[], Any]] = {
        "low noise alone": partial(drift_meter, 5000, channel_filter=False),
        "after a channel filter": partial(drift_meter, 400, channel_filter=True),
    }
    measures = {f"{db} dB": partial(drift_error, cnr=db) for db in (10, 5, 0, -10)}
    print_table("CNR over 2.4 MHz", meters, measures, ".2f")


if __name__ == "__main__":
    main()
