#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the three filters on generated signals, beside the true derivative, and a noisy case."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, gr, lyonsdiff
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

KINDS = ("proposed", "reference", "central")
SAMPLE_RATE = 1000


def through(block: Any, signal: ArrayLike) -> NDArray[np.float64]:
    source, sink = blocks.vector_source_f(np.asarray(signal).tolist()), blocks.vector_sink_f()
    flowgraph = gr.top_block()
    flowgraph.connect(source, block, sink)
    flowgraph.run()
    return np.array(sink.data())


def derivative(kind: Any, signal: ArrayLike) -> NDArray[np.float64]:
    """The block's output, moved back in time by its delay."""
    block = lyonsdiff.differentiator_ff(kind, dt=1 / SAMPLE_RATE, initial="hold")
    return through(block, signal)[block.delay() :]


def print_readings() -> None:
    t = (np.arange(101) - 50) / SAMPLE_RATE
    cases = {"ramp of 3/s": (3 * t, 3.0)}
    for hz in (10, 100, 180, 250, 300):
        cases[f"{hz} Hz sine"] = (np.sin(2 * np.pi * hz * t), 2 * np.pi * hz)
    print(f"Slope at t = 0, sampled at {SAMPLE_RATE} Hz\n")
    print(f"{'signal':12}{'true':>8}" + "".join(f"{kind:>19}" for kind in KINDS))
    for name, (signal, true) in cases.items():
        readings = (derivative(kind, signal)[50] for kind in KINDS)
        cells = (f"{value:10.2f} ({round(value / true - 1, 3) + 0:+6.1%})" for value in readings)
        print(f"{name:12}{true:8.2f}" + "".join(cells))


def print_pressure_example() -> None:
    psi = [0, 1, 3, 5, 7, 10]
    print("\nLyons' example: x[3] = 5 psi and x[5] = 10 psi, by the central difference")
    for dt, unit in ((1, "psi/sample"), (0.5, "psi/s")):
        block = lyonsdiff.differentiator_ff("central", dt)
        print(f"  dt = {dt}: y[5] = {through(block, psi)[5]:g} {unit}")


def noisy_sine() -> dict[str, NDArray[np.float64]]:
    """The slope of a 2 Hz sine with 1% noise, over one second: true, and by two filters."""
    t = np.arange(2 * SAMPLE_RATE) / SAMPLE_RATE
    x = np.sin(4 * np.pi * t) + 0.01 * np.random.default_rng(0).standard_normal(len(t))
    slopes = {
        "proposed": derivative("proposed", x),
        "true derivative": 4 * np.pi * np.cos(4 * np.pi * t),
        "low noise": derivative(lyonsdiff.design_low_noise(bandwidth=4, fs=SAMPLE_RATE), x),
    }
    return {name: slope[SAMPLE_RATE // 2 :][:SAMPLE_RATE] for name, slope in slopes.items()}


def print_noisy_errors() -> None:
    slopes = noisy_sine()
    print("\nA 2 Hz sine with 1% noise has a peak slope of 12.6/s")
    for name in ("proposed", "low noise"):
        error = slopes[name] - slopes["true derivative"]
        print(f"  {name}: RMS error {np.sqrt(np.mean(error**2)):.2f}/s")


def save_plot(path: Path) -> None:
    sweep = 2500  # Hz per second
    t, fine = np.arange(125) / SAMPLE_RATE, np.linspace(0, 0.12, 2000)
    figure = Figure(figsize=(13, 4.2), layout="constrained")
    axes, noisy = figure.subplots(1, 2)
    true = 2 * np.pi * sweep * fine * np.cos(np.pi * sweep * fine**2)
    axes.plot(fine, true, "k", linewidth=0.8, label="true derivative")
    for kind, marker in zip(KINDS, "ox+", strict=True):
        reading = derivative(kind, np.sin(np.pi * sweep * t**2))[:121]
        axes.plot(t[:121], reading, marker, markersize=5, fillstyle="none", label=kind)
    axes.set_title(f"Fast and clean: a sweep to 300 Hz at {SAMPLE_RATE} S/s")
    axes.set(xlabel="Time (s)", ylabel="Derivative (1/s)")
    axes.legend(loc="upper left")

    looks = (("C0", 0.4), ("k", 3), ("C3", 1.5))
    for (name, slope), (colour, width) in zip(noisy_sine().items(), looks, strict=True):
        noisy.plot(np.arange(len(slope)) / SAMPLE_RATE, slope, colour, linewidth=width, label=name)
    noisy.set(title="Slow and noisy: a 2 Hz sine with 1% noise", xlabel="Time (s)")
    noisy.legend(loc="upper left")
    figure.savefig(path)
    print(f"Plot: {path}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, default=Path("demo.png"), help="default: demo.png")
    plot = parser.parse_args().plot
    print_readings()
    print_pressure_example()
    print_noisy_errors()
    print(f"\nEngine: {lyonsdiff.differentiator_ff().engine()}")
    save_plot(plot)
