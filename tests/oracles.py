# SPDX-License-Identifier: GPL-3.0-or-later
"""Expected values, from the definitions. Nothing here uses the module."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, count, product

import numpy as np

TAPS = {
    "proposed": [-3 / 16, 31 / 32, 0, -31 / 32, 3 / 16],
    "reference": [-1 / 16, 0, 1, 0, -1, 0, 1 / 16],
    "central": [1 / 2, 0, -1 / 2],
}
GAINS = {"proposed": 19 / 16, "reference": 13 / 8, "central": 1}
DELAYS = {"proposed": 2, "reference": 3, "central": 1}


def antisymmetric(weights):
    """Taps from their weights, centre outward."""
    return [*weights[::-1], 0, *(-w for w in weights)]


def interpolated(taps, factor):
    """The taps, spread `factor` apart and convolved with four moving averages of that length."""
    spread = np.zeros((len(taps) - 1) * factor + 1)
    spread[::factor] = np.divide(taps, factor)
    for _ in range(4):
        spread = np.convolve(spread, np.full(factor, 1 / factor))
    return spread.tolist()


def ramp_reading(taps):
    return -sum(k * tap for k, tap in enumerate(taps))


def delay_line(x, length, hold=False):
    """x[n - k] for each k, along axis 0."""
    lead = np.repeat(x[:1] if hold else np.zeros_like(x[:1]), length - 1, axis=0)
    padded = np.concatenate([lead, x])
    return [padded[length - 1 - k :][: len(x)] for k in range(length)]


def fir(taps, x, hold=False):
    x = np.asarray(x)
    line = delay_line(x.astype(np.result_type(x, np.float64)), len(taps), hold)
    return sum(tap * past for tap, past in zip(taps, line, strict=True))


def centred(taps, x, period=None, periodic=False):
    """A ramp's true slope along axis 0, with no delay. Ends as numpy.gradient's, or periodic."""
    x, delay = np.asarray(x), len(taps) // 2
    x = x.astype(np.result_type(x, np.float64))
    longer = x.take(np.arange(-delay, len(x) + delay), 0, mode="wrap" if periodic else "clip")
    if period:
        longer = np.unwrap(longer, period=period, axis=0)
    y = np.apply_along_axis(np.convolve, 0, longer, taps, "valid") / ramp_reading(taps)
    if not periodic:
        ends = np.gradient(longer[delay:-delay], axis=0)
        y[:delay], y[-delay:] = ends[:delay], ends[-delay:]
    return y


def big_integers(x):
    return np.vectorize(int, otypes=[object])(x)


def named_datapath(kind, counts, hold=False):
    """The three truncating datapaths, written out."""
    x = delay_line(big_integers(counts), len(TAPS[kind]), hold)
    if kind == "proposed":
        a, b = x[4] - x[0], x[1] - x[3]
        return (a >> 3) + (a >> 4) + b - (b >> 5)
    if kind == "reference":
        return ((x[6] - x[0]) >> 4) + x[2] - x[4]
    return (x[0] - x[2]) >> 1


@cache
def fewest_powers(number):
    """By trying every sum: fewest terms, then fewest subtractions, then smallest."""
    powers = [2**k for k in range(number.bit_length() + 1)]
    for size in count(1):
        sums = [
            [sign * power for sign, power in zip(signs, chosen, strict=True)]
            for chosen in combinations(powers, size)
            for signs in product((1, -1), repeat=size)
        ]
        if exact := [terms for terms in sums if sum(terms) == number]:
            return min(exact, key=lambda t: (sum(p < 0 for p in t), sum(map(abs, t))))


def datapath(taps, counts, rounding="truncate", hold=False):
    """The shift-only datapath of any taps, on integers that cannot wrap."""
    x = delay_line(big_integers(counts), len(taps), hold)
    denominator = max(Fraction(tap).denominator for tap in taps)
    numerators = [int(tap * denominator) for tap in taps]
    if rounding == "nearest":
        exact = sum(n * past for n, past in zip(numerators, x, strict=True))
        return (2 * exact + denominator) // (2 * denominator)
    total = 0
    for k, numerator in enumerate(numerators):
        if numerator > 0:
            odd = numerator // (numerator & -numerator)
            for power in fewest_powers(odd):
                term = (x[k] - x[-1 - k]) * abs(power) * (numerator // odd) // denominator
                total = total + (term if power > 0 else -term)
    return total


def saturate(values, dtype):
    return np.clip(values, np.iinfo(dtype).min, np.iinfo(dtype).max).astype(dtype)


def shift_only(taps, x, frac_bits=15, rounding="truncate", hold=False):
    """In input units, with the filter's gain left in."""
    if np.iscomplexobj(x):
        re, im = (shift_only(taps, part, frac_bits, rounding, hold) for part in (x.real, x.imag))
        return re + 1j * im
    counts = np.rint(np.asarray(x, np.float64) * 2.0**frac_bits)
    return datapath(taps, counts, rounding, hold).astype(np.float64) / 2.0**frac_bits


def discriminator(taps, x):
    x = np.asarray(x, np.complex128)
    centre = delay_line(x, len(taps))[len(taps) // 2]
    ratio = np.divide(fir(taps, x), centre, out=np.zeros_like(x), where=centre != 0)
    return np.clip(ratio.imag / ramp_reading(taps), -math.pi, math.pi)


def unwrapped(taps, x, period, hold=False):
    x = np.asarray(x, np.float64)
    before = x[:1] if hold else np.zeros_like(x[:1])
    return fir(taps, np.unwrap(np.concatenate([before, x]), period=period, axis=0)[1:], hold)


def phase_differentiator(taps, x):
    now, before = delay_line(np.asarray(x, np.complex128), 2)
    turn = now * before.conj()
    steps = np.where(turn == 0, 0, np.arctan2(turn.imag + 0.0, turn.real))
    return fir(taps, np.cumsum(steps, axis=0)) / ramp_reading(taps)


def worst_error(taps, gain, bandwidth, points=20001):
    w = 2 * np.pi * np.linspace(bandwidth / points, bandwidth, points)
    response = np.polyval(taps[::-1], np.exp(-1j * w))
    return np.max(abs(abs(response) / gain / w - 1))


def brick_wall(bandwidth):
    """The noise gain of an ideal differentiator that cuts off at this frequency."""
    return np.sqrt((2 * np.pi * bandwidth) ** 3 / (3 * np.pi))


def spline_decimated(x, factor):
    """Every `factor`th of four centred moving averages. Straight lines continue x at each end."""
    n, nearest = np.arange(len(x)), min(4 * factor, len(x))
    beyond = np.arange(1, 2 * factor - 1)
    before = np.polyval(np.polyfit(n[:nearest], x[:nearest], 1), -beyond[::-1])
    after = np.polyval(np.polyfit(n[-nearest:], x[-nearest:], 1), n[-1] + beyond)
    y = np.concatenate([before, x, after])
    for _ in range(4):
        y = np.convolve(y, np.ones(factor) / factor, "valid")
    return y[::factor]
