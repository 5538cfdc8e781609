# SPDX-License-Identifier: GPL-3.0-or-later
"""A race between whole commands, start-up included, on ten minutes of 48 kS/s stereo."""

import subprocess
import tempfile
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
from gnuradio import lyonsdiff
from timing import Contender, rate

RATE, SECONDS, BANDWIDTH = 48000, 600, 50


def races() -> Iterator[dict[str, Contender]]:
    with tempfile.TemporaryDirectory() as folder:
        run = partial(subprocess.run, cwd=folder, check=True, capture_output=True)

        @cache
        def write_inputs() -> None:
            run(f"sox -n -r {RATE} -c 2 -b 16 in.wav synth {SECONDS} noise vol 0.5".split())
            np.savetxt(
                Path(folder, "taps.txt"), lyonsdiff.design_low_noise(BANDWIDTH, fs=RATE).taps
            )

        def timed(command: str) -> float:
            write_inputs()
            Path(folder, "out.wav").unlink(missing_ok=True)
            return rate(2 * RATE * SECONDS, partial(run, command.split()))

        ours = f"gr_lyonsdiff differentiate in.wav --low-noise --bandwidth {BANDWIDTH} -o out.wav"
        yield {
            "the `differentiate` command": partial(timed, ours),
            "`sox fir`": partial(timed, "sox in.wav -e float -b 32 out.wav fir taps.txt"),
        }
