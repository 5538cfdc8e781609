#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph to copy: the slope of a slow, noisy signal that arrives at a sound card's rate."""

import numpy as np
from gnuradio import analog, blocks, gr, lyonsdiff

SAMPLE_RATE, DECIMATION = 48000, 100
BANDWIDTH = 5  # Hz

# A stand-in for a sensor: a 2 Hz sine on a large offset, with noise.
sine = analog.sig_source_f(SAMPLE_RATE, analog.GR_SIN_WAVE, 2, 1, 500)
noise = analog.noise_source_f(analog.GR_GAUSSIAN, 0.1)
sensor = blocks.add_ff()

low_noise = lyonsdiff.design_low_noise(BANDWIDTH, decimation=DECIMATION, fs=SAMPLE_RATE)
slope = lyonsdiff.differentiator_ff(
    low_noise,
    dt=1 / SAMPLE_RATE,  # The input's, also with decimation.
    decimation=DECIMATION,
    initial="hold",  # Otherwise the offset would cause a spike at the start.
)
sink = blocks.vector_sink_f()

flowgraph = gr.top_block()
flowgraph.connect(sine, (sensor, 0))
flowgraph.connect(noise, (sensor, 1))
flowgraph.connect(sensor, blocks.head(gr.sizeof_float, 3 * SAMPLE_RATE), slope, sink)
flowgraph.run()

print(f"{len(sink.data())} slopes, {slope.delay() / SAMPLE_RATE} s late")
print(f"The steepest is {max(sink.data()):.1f} a second, and should be {2 * np.pi * 2:.1f}")
