# SPDX-License-Identifier: GPL-3.0-or-later
"""Races between whole commands, start-up included, on ten minutes of sound at 48 kS/s."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from gnuradio import lyonsdiff
from timing import Contender, rate

RATE, SECONDS, BANDWIDTH = 48000, 600, 50
WITH_SCIPY = f"""
import numpy, scipy.signal, soundfile
x, _ = soundfile.read("mono.wav", dtype="float32")
numpy.gradient(scipy.signal.resample_poly(x, 1, {RATE})).tofile("out.f32")
"""
# Prints a command's peak memory in MiB. Our own children would inherit this process's peak.
PEAK_MEMORY = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)
"""


def races() -> Iterator[dict[str, Contender]]:
    with tempfile.TemporaryDirectory() as folder:
        run = partial(subprocess.run, cwd=folder, check=True, capture_output=True)
        for name, channels in (("stereo.wav", 2), ("mono.wav", 1)):
            run(
                f"sox -n -r {RATE} -c {channels} -b 16 {name} synth {SECONDS} noise vol 0.5".split()
            )
        np.savetxt(Path(folder, "taps.txt"), lyonsdiff.design_low_noise(BANDWIDTH, fs=RATE).taps)

        def timed(words: list[str], channels: int) -> float:
            for old in Path(folder).glob("out.*"):
                old.unlink()
            return rate(channels * RATE * SECONDS, partial(run, words))

        def race(channels: int, commands: dict[str, list[str]]) -> dict[str, Contender]:
            contenders: dict[str, Contender] = {}
            for name, words in commands.items():
                peak = int(run([sys.executable, "-c", PEAK_MEMORY, *words]).stdout)
                contenders[f"{name} ({peak} MiB)"] = partial(timed, words, channels)
            return contenders

        ours, sox = "gr_lyonsdiff differentiate {} -o out.wav", "sox {} -e float -b 32 out.wav {}"
        narrow = ours.format(f"stereo.wav --low-noise --bandwidth {BANDWIDTH}")
        yield race(
            2,
            {
                "the `differentiate` command": narrow.split(),
                "`sox fir`": sox.format("stereo.wav", "fir taps.txt").split(),
            },
        )
        yield race(
            1,
            {
                "the command, to 1 S/s": ours.format("mono.wav --output-rate 1").split(),
                "`sox rate`": sox.format("mono.wav", "rate 1").split(),
                "`resample_poly` and `gradient`": [sys.executable, "-c", WITH_SCIPY],
            },
        )
