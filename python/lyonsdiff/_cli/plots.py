# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots of filters' responses."""

from collections.abc import Mapping
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np

from .._filter import Filter

SIZE = {"figsize": (13, 4.2), "layout": "constrained"}


def save(figure: Any, path: Path) -> None:
    # Told no format, Matplotlib would add a suffix and write another file than was named.
    figure.savefig(path, format=path.suffix[1:] or "png", dpi=100)


def error_percent(chosen: Filter, f: Any) -> Any:
    return 100 * (abs(chosen.response(f)) / chosen.gain / (2 * np.pi * f) - 1)


def draw_comparison(figure: Any, filters: Mapping[str, Filter]) -> None:
    f = np.linspace(0, 0.5, 501)[1:]
    ideal = 2 * np.pi * f
    normalised, actual, error = figure.subplots(1, 3)
    for (name, chosen), style in zip(filters.items(), cycle(("-", "--", "-.", ":"))):
        magnitude = abs(chosen.response(f))
        normalised.plot(f, magnitude / chosen.gain, style, label=name)
        actual.plot(f, magnitude, style)
        error.plot(f, error_percent(chosen, f), style)
    for axes, target in ((normalised, ideal), (actual, ideal), (error, 0 * f)):
        axes.plot(f, target, "k", linewidth=0.8, label="ideal")
        axes.set(xlabel="Frequency / sample rate", xlim=(0, 0.5))
        axes.grid(alpha=0.3)
    normalised.set(title="Normalised magnitude", ylabel="|H| / gain", ylim=(0, 2.4))
    actual.set(title="Actual magnitude", ylabel="|H|", ylim=(0, 2.4))
    error.set(title="Relative error", ylabel="Reading against the ideal (%)", ylim=(-20, 12))
    normalised.legend()


def draw_design(figure: Any, chosen: Filter, bandwidth: float, rate: float | None) -> None:
    taps, magnitude, error = figure.subplots(1, 3)
    unit, label = (rate, "Frequency (Hz)") if rate else (1, "Frequency / sample rate")
    taps.plot(chosen.taps, ".-", markersize=3, linewidth=0.5)
    taps.set(title=f"{len(chosen.taps)} taps", xlabel="Age (samples)")

    f = np.geomspace(bandwidth / 20, 0.5, 4000).clip(0, 0.5)
    for amplitude, style in ((abs(chosen.response(f)) / chosen.gain, "-"), (2 * np.pi * f, "k:")):
        level = 20 * np.log10(np.maximum(amplitude / (2 * np.pi * bandwidth), 1e-10))
        magnitude.semilogx(f * unit, level, style)
    magnitude.legend(["this filter", "ideal"])
    magnitude.set(title="Magnitude", ylabel="dB against the ideal at the bandwidth", xlabel=label)
    magnitude.set_ylim(max(magnitude.get_ylim()[0], -150), 20)

    f = np.linspace(0, bandwidth, 1001)[1:]
    error.plot(f * unit, error_percent(chosen, f))
    error.set(title="Error in the passband", ylabel="Reading against the ideal (%)", xlabel=label)
    for axes in (taps, magnitude, error):
        axes.grid(alpha=0.3)
