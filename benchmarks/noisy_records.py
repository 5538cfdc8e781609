#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""RMS error on short noisy records, ends included: ours over savgol_filter's, each at its best."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
from gnuradio import lyonsdiff
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.signal import savgol_filter

Floats = NDArray[np.float64]
Method = Callable[[Floats], Floats]

SAMPLES = 400
NOISE_LEVELS = (0.01, 0.1)  # Of the signal's standard deviation.
T: Floats = np.linspace(0, 1, SAMPLES, dtype=np.float64)
DT = float(T[1])
SIGNALS: dict[str, Method] = {
    "slow sine": lambda t: np.sin(2 * np.pi * 1.3 * t + 0.7),
    "fast sine": lambda t: np.sin(2 * np.pi * 6.2 * t + 2),
    "two sines": lambda t: np.sin(2 * np.pi * 2.1 * t) + 0.3 * np.sin(2 * np.pi * 9.4 * t + 1),
    "chirp": lambda t: np.sin(2 * np.pi * (t + 5 * t**2)),
    "triangle": lambda t: abs((2.3 * t + 0.2) % 1 - 0.5),
    "knee": lambda t: np.maximum(t - 0.4, 0),
    "logistic growth": lambda t: 1 / (1 + np.exp(-12 * (t - 0.45))),
    "exponential growth": lambda t: np.exp(3 * t),
    "damped ringing": lambda t: np.exp(-4 * t) * np.cos(20 * t),
    "bump": lambda t: np.exp(-(((t - 0.5) / 0.08) ** 2)),
}


def records() -> Iterator[tuple[str, Floats, Floats]]:
    """Each record's name, its clean samples and their true slopes."""
    for name, signal in SIGNALS.items():
        yield name, signal(T), (signal(T + 1e-7) - signal(T - 1e-7)) / 2e-7

    def lorenz(_: float, state: Floats) -> list[Floats]:
        x, y, z = state
        return [10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z]

    path = solve_ivp(lorenz, (0, 9), [1, 1, 20], t_eval=5 + 4 * T, rtol=1e-10, atol=1e-10).y
    yield "Lorenz system", path[0], 4 * lorenz(0, path)[0]


def our_settings() -> Iterator[Method]:
    for bandwidth in np.geomspace(0.0005, 0.15, 40):
        for max_error in (0.001, 0.003, 0.01, 0.03, 0.1):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)  # The narrowest bands are capped.
                kind = lyonsdiff.design_low_noise(bandwidth, max_error)
            yield partial(lyonsdiff.differentiate, dt=DT, kind=kind)


def savgol_settings() -> Iterator[Method]:
    for length in sorted({int(n) | 1 for n in np.geomspace(5, SAMPLES - 1, 40)}):
        for degree in range(1, min(8, length - 1)):
            yield partial(savgol_filter, window_length=length, polyorder=degree, deriv=1, delta=DT)


def ratios(ours: Iterable[Method], draws: int = 30) -> dict[str, Floats]:
    """For each record, a ratio at each noise level."""
    names, clean, slopes = map(np.array, zip(*records(), strict=True))
    # The axes are the record, the noise level, the draw and time.
    noise = np.random.default_rng(0).standard_normal((len(names), 2, draws, SAMPLES))
    noise *= np.outer(clean.std(axis=1), NOISE_LEVELS)[..., None, None]
    noisy, true = clean[:, None, None] + noise, slopes[:, None, None]

    def least_error(methods: Iterable[Method]) -> Floats:
        return np.min([np.mean((run(noisy) - true) ** 2, (2, 3)) for run in methods], 0) ** 0.5

    return dict(zip(names, least_error(ours) / least_error(savgol_settings()), strict=True))


if __name__ == "__main__":
    found = ratios(our_settings())
    print("| record | 1% noise | 10% noise |\n|---|---|---|")
    for name, (less_noise, more_noise) in found.items():
        print(f"| {name} | {less_noise:.2f} | {more_noise:.2f} |")
    every = np.array(list(found.values()))
    print(f"\nGeometric mean {np.exp(np.log(every).mean()):.2f}, worst {every.max():.2f}")
