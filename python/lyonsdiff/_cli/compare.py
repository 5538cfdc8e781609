# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_lyonsdiff compare: the filters' figures as a table and as plots."""

from pathlib import Path
from typing import Any

import numpy as np

from .._filter import NAMED, Filter
from .._optional import load

FALLBACK_FILE = Path("lyonsdiff_compare.png")
WHOLE_STENCIL = Filter([-1, 8, 0, -8, 1])
FILTERS = {**NAMED, "five-point": Filter([tap / 12 for tap in WHOLE_STENCIL.taps])}


def run(bandwidth: float, tolerance: float, output: Path | None) -> None:
    print(_table(bandwidth, tolerance))
    pyplot = load("matplotlib.pyplot")
    figure = pyplot.figure(figsize=(13, 4.2), layout="constrained")
    _draw(figure)
    if output is None and figure.canvas.required_interactive_framework:
        pyplot.show()
        return
    output = output or FALLBACK_FILE
    # Told no format, Matplotlib would add a suffix and write another file than was named.
    figure.savefig(output, format=output.suffix[1:] or "png", dpi=100)
    print(f"\nSaved the plot to {output}")


def _table(bandwidth: float, tolerance: float) -> str:
    rows = [
        ["filter", "gain", "delay", "adders", "noise gain", "linear range", "worst error", "tuned"]
    ]
    for name, chosen in FILTERS.items():
        rows.append(
            [
                name,
                f"{chosen.gain:.5g}",
                str(chosen.delay),
                str(chosen.adders or "-"),
                f"{chosen.noise_gain:.3f}",
                f"{chosen.linear_range(tolerance):.3f} fs",
                _percent(chosen.max_error(bandwidth)),
                _percent(chosen.tuned(bandwidth).max_error(bandwidth)),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join(lines) + (
        f"\n\nlinear range: where the error stays within {_percent(tolerance)}"
        f"\nworst error:  from 0 to {bandwidth:g} fs"
        "\ntuned:        the same, with the gain that suits that band best"
        f"\nfive-point:   as the taps -1, 8, 0, -8, 1 it is shift-only, "
        f"with {WHOLE_STENCIL.adders} adders"
    )


def _percent(error: float) -> str:
    return f"{100 * error:.3g}%"


def _draw(figure: Any) -> None:
    f = np.linspace(0, 0.5, 501)[1:]
    ideal = 2 * np.pi * f
    normalised, actual, error = figure.subplots(1, 3)
    for (name, chosen), style in zip(FILTERS.items(), ("-", "--", "-.", ":"), strict=True):
        magnitude = abs(chosen.response(f))
        normalised.plot(f, magnitude / chosen.gain, style, label=name)
        actual.plot(f, magnitude, style)
        error.plot(f, 100 * (magnitude / chosen.gain / ideal - 1), style)
    for axes, target in ((normalised, ideal), (actual, ideal), (error, 0 * f)):
        axes.plot(f, target, "k", linewidth=0.8, label="ideal")
        axes.set(xlabel="Frequency / sample rate", xlim=(0, 0.5))
        axes.grid(alpha=0.3)
    normalised.set(title="Normalised magnitude", ylabel="|H| / gain", ylim=(0, 2.4))
    actual.set(title="Actual magnitude", ylabel="|H|", ylim=(0, 2.4))
    error.set(title="Relative error", ylabel="Reading against the ideal (%)", ylim=(-20, 12))
    normalised.legend()
