# SPDX-License-Identifier: GPL-3.0-or-later
"""The inputs that tests/released records results for. Change no sample."""

import json

import numpy as np
from scipy.io import wavfile
from scipy.signal import firwin


def write(folder):
    n = np.arange(160)
    slow = 0.3 + 0.4 * np.sin(n / 40)
    counts = np.rint(2**14 * np.column_stack([np.sin(n * n / 200), slow])).astype("<i2")
    iq = 0.05 + 0.7 * np.exp(1j * (0.9 * n + 3 * np.sin(n / 25)))
    iq[90:140] = 0
    slow.astype("<f4").tofile(folder / "slow.f32")
    (101325 + slow / 1000).tofile(folder / "pressure.f64")
    iq.astype("<c8").tofile(folder / "iq.cf32")
    np.rint(127.5 + 128 * iq.view(float)).astype("u1").tofile(folder / "iq.cu8")
    wavfile.write(folder / "two.wav", 8000, counts)
    audio = 0.6 * np.cos(2 * np.pi * 1900 / 8000 * n + 3 * np.sin(n / 25))
    wavfile.write(folder / "audio.wav", 8000, np.rint(2**15 * audio).astype("<i2"))
    counts.astype(">i2").tofile(folder / "pair.sigmf-data")
    fields = {"core:datatype": "ci16_be", "core:sample_rate": 250}
    (folder / "pair.sigmf-meta").write_text(json.dumps({"global": fields}))
    t = np.arange(160_003) / 8000
    (0.3 + 0.01 * t + 0.4 * np.sin(t)).astype("<f4").tofile(folder / "level.f32")
    np.exp(1j * (2 * np.pi * 1009 * t + 90 * np.sin(t))).astype("<c8").tofile(folder / "drift.cf32")


def read_result(path):
    """Every seventh value and the last few, which keeps the record short."""
    values = wavfile.read(path)[1].ravel() if path.suffix == ".wav" else np.fromfile(path, "<f4")
    return len(values), [*values[::7], *values[-4:]]


def fitted_ends(differentiate):
    """Some slopes at both ends, for filters from accurate to rough, and from short to binned."""
    found = []
    for delay, band, window in [
        (9, 0.11, "hamming"),
        (53, 0.09, "blackman"),
        (53, 0.07, ("kaiser", 14)),
        (41, 0.033, "boxcar"),
        (1511, 0.031, "hann"),
        (3001, 0.0007, "hann"),
        (3001, 0.0031, "hann"),
    ]:
        taps = np.convolve(firwin(2 * delay, band, window=window, fs=1), [1, -1])
        for length in (delay + 2, 3 * delay + 1):
            n = np.arange(length)
            y = differentiate(np.sin(band * n + 1) + 0.1 * np.sin(n * n), band, taps, edges="fit")
            found.append(y[[0, delay // 3, delay - 1, -2]].tolist())
    return found
