# SPDX-License-Identifier: GPL-3.0-or-later
"""Each limit in docs/reference.md: a flowgraph runs at it, and one step past it is refused."""

import math
import tempfile
from itertools import product

import numpy as np
import oracles
from gnuradio import blocks, gr, gr_unittest
from gnuradio.lyonsdiff import Filter, design_low_noise, differentiate
from support import Case, Run, each_engine, make, noise, on_one_core

RAMP = np.arange(9)
TURNING = np.exp(0.5j * np.pi * np.arange(4)).round()


def repeated(pattern, count, *chain):
    """What the blocks give for `count` items of a repeating pattern, a row an item."""
    size_in = chain[0].input_signature().sizeof_stream_item(0)
    floats_out = chain[-1].output_signature().sizeof_stream_item(0) // 4
    floats = np.asarray(pattern, "c8" if np.iscomplexobj(pattern) else "f4").ravel().view("f4")
    # The source copies an item at a time, so it gets long ones.
    joined = max(4096 // size_in, 1)
    floats = np.tile(floats, joined)
    source = blocks.vector_source_f(floats, True, size_in // 4 * joined)
    flowgraph, apart = gr.top_block(), blocks.vector_to_stream(size_in, joined)
    with tempfile.NamedTemporaryFile() as file:  # A vector sink would return a list of millions.
        sink = blocks.file_sink(4 * floats_out, file.name)
        sink.set_unbuffered(True)
        flowgraph.connect(source, apart, blocks.head(size_in, count), *chain, sink)
        with on_one_core():
            flowgraph.run()
        return np.fromfile(file, "f4").reshape(-1, floats_out)


def above(value):
    return math.nextafter(value, math.inf)


def below(value):
    return math.nextafter(value, 0)


class qa_limits(Case):
    def assert_refused(self, cause, call, *args, **options):
        with self.assertRaisesRegex(ValueError, cause):
            call(*args, **options)

    @each_engine
    def test_decimation(self, engine):
        pattern = noise("f", 11)
        for step in (262_144, 524_288, 10_000_000):
            y = repeated(pattern, 3 * step + 5, make("ff", engine, "central", decimation=step))
            n = step * np.arange(1, 3)
            self.assert_close(y[1:, 0], (pattern[n % 11] - pattern[(n - 2) % 11]) / 2)
            y = repeated(TURNING, 2 * step, make("cf phase", engine, decimation=step))
            self.assert_close(y[:, 0], [0, np.pi / 2])
        for suffix in ("ff", "cc", "cf phase"):
            self.assert_refused("decimation must", make, suffix, engine, decimation=10_000_001)
        self.assertEqual(differentiate(3 * RAMP, decimation=10_000_000).tolist(), [3])

    @each_engine
    def test_decimation_whatever_the_buffer_after_it(self, engine):
        first, second = (make("ff", engine, "central", decimation=n) for n in (65_535, 65_535))
        self.assertEqual(len(repeated([1], 7 * 65_535, first, second)), 0)
        self.assertEqual(first.nitems_written(0), 7)
        for step, least in ((4099, 2**21), (10_000_000, 2**24)):
            block = make("ff", engine, decimation=step)
            block.set_min_output_buffer(0, least)
            self.assertEqual(len(repeated([1], 2 * step + 1, block)), 2)

    @each_engine
    def test_taps_decimation_and_vlen_together(self, engine):
        for vlen, delay, step in (
            (65_536, 127, 1),
            (65_536, 1, 253),
            (8163, 1023, 1),
            (16, 9, 1_044_462),
        ):
            options = {"kind": "central", "vlen": vlen, "delay": delay, "decimation": step}
            level = noise("c", (1, vlen))
            count = (delay + step) // step * step
            y = repeated(level, count, make("cc", engine, **options)).view("c8")
            expected = oracles.fir(np.pad([0.5, 0, -0.5], delay - 1), np.ones(delay + 2))[
                :count:step
            ]
            np.testing.assert_array_equal(y, expected.astype("f4")[:, None] * level)
            self.assert_refused("vlen must", make, "cc", engine, **options | {"vlen": vlen + 1})
            self.assert_refused("vlen must", make, "cc", engine, **options | {"delay": delay + 1})

    @each_engine
    def test_delay(self, engine):
        for suffix, options, most in [
            *((suffix, {"initial": "hold"}, 262_143) for suffix in ("ff", "cc")),
            ("ff", {"period": 97}, 262_143),
            ("ff", {"shift_only": True}, 262_143),
            ("cf phase", {}, 262_143),
            *((suffix, {}, 1023) for suffix in ("ss", "si", "ii", "cf")),
        ]:
            x = noise(suffix[0], 31)
            late = make(suffix, engine, delay=float(most), **options)
            y = Run(late, np.pad(x, (0, most - 2))).y
            np.testing.assert_array_equal(y[most - 2 :], Run(make(suffix, engine, **options), x).y)
            self.assert_refused("delay must", make, suffix, engine, delay=most + 1, **options)

    def test_max_delay(self):
        for most, options in ((262_143, {}), (1023, {"shift_only": True})):
            found = design_low_noise(1.1 / most, max_delay=most, **options)
            self.assertEqual(found.delay, most)
            block = make("ff", "auto", found.taps, decimation=most)
            self.assert_close(Run(block, np.arange(3 * most)).y[-1], 1, 1e-4)
            self.assert_refused(
                "max_delay must", design_low_noise, 0.01, max_delay=most + 1, **options
            )

    def test_the_widest_low_noise_band_at_the_largest_decimation(self):
        step = 13_107
        found = design_low_noise(0.4 / step, decimation=step)
        x = np.arange(2 * found.delay + 2 * step)
        self.assert_close(Run(make("ff", "auto", found, decimation=step), x).y[-1], 1, 1e-5)
        self.assert_refused("half the output rate", design_low_noise, 0.5 / step, decimation=step)

    @each_engine
    def test_the_number_of_taps(self, engine):
        taps = np.zeros(524_287)
        taps[[0, -1]] = 1, -1
        x = np.arange(3 * 262_147) / 4
        self.assert_close(Run(make("ff", engine, taps, decimation=262_147), x).y[-1], 0.25)
        self.assert_refused("odd in number, from 3", Filter, np.pad(taps, 1))

    @each_engine
    def test_the_size_of_taps_and_gain(self, engine):
        for taps, gain, slope in (([1e30, 0, -1e30], 1e30, 2), ([5e-31, 0, -5e-31], 1e-30, 1)):
            self.assert_close(Run(make("ff", engine, Filter(taps, gain)), RAMP).y[-1], slope)
        self.assert_refused("taps.0. must", Filter, [above(1e30), 0, -1e30], 1)
        for gain in (above(1e30), 0.99e-30):
            self.assert_refused("gain must", Filter, [1, 0, -1], gain)
        self.assert_close(Run(make("ff", engine, [1, 0, -0.9999901]), RAMP).y[-1], 1)
        self.assert_refused("antisymmetric", Filter, [1, 0, -0.9999899])

    @each_engine
    def test_a_demodulators_filter_and_gain(self, engine):
        x = np.tile(TURNING, 3)
        for suffix, reading in (("cf", 1), ("cf phase", np.pi / 2)):
            for gain, past in ((1e6, above), (1e-6, below)):
                y = Run(make(suffix, engine, kind=Filter([0.5, 0, -0.5], gain)), x).y
                expected = min(reading / gain, np.pi) if suffix == "cf" else reading / gain
                self.assert_close(y[-1], expected)
                too_far = Filter([0.5, 0, -0.5], past(gain))
                self.assert_refused("factor of 1e6", make, suffix, engine, kind=too_far)
            self.assert_close(Run(make(suffix, engine, -1e38, "central"), x).y[-1], -1e38 * reading)
            self.assert_refused("gain must", make, suffix, engine, above(1e38), "central")
        self.assert_close(Run(make("cf phase", engine, 6e37), x).y[-1], 3e37 * np.pi)
        self.assert_refused("gain must", make, "cf phase", engine, 7e37)

    @each_engine
    def test_shift_only_taps(self, engine):
        counts = np.tile([2**31 - 1, 2**31 - 1, -(2**31), -(2**31), 5, 6, 7], 3)
        for weight, rounding in product((2**-24, 2**27, 8 - 2**-24), ("truncate", "nearest")):
            taps = [weight, 0, -weight]
            expected = oracles.saturate(oracles.datapath(taps, counts, rounding), np.int32)
            y = Run(make("ii", engine, taps, rounding=rounding), counts).y
            np.testing.assert_array_equal(y, expected)
        for weight in (2**-25, 2**27 + 1, 8 + 2**-24):
            self.assert_refused("shift-only form", make, "ii", engine, [weight, 0, -weight])

    @each_engine
    def test_period(self, engine):
        for period, past in ((1e30, above), (1e-30, below)):
            y = Run(make("ff", engine, period=period), 0.3 * RAMP % 1 * period).y
            self.assert_close(y[4:], [0.3 * period] * 5, 2e-6)
            self.assert_refused("period must", make, "ff", engine, period=past(period))

    @each_engine
    def test_frac_bits(self, engine):
        for bits, past in ((0, -1), (32, 33)):
            x = 1001 * noise("f", 50) / 2**bits
            y = Run(make("ff", engine, shift_only=True, normalize=False, frac_bits=bits), x).y
            np.testing.assert_array_equal(y, oracles.shift_only(oracles.TAPS["proposed"], x, bits))
            self.assert_refused("frac_bits must", make, "ff", engine, frac_bits=past)

    @each_engine
    def test_dt(self, engine):
        for kind, dt, shift_only in product(oracles.TAPS, (1e-37, 1e37), (False, True)):
            self.assert_close(Run(make("ff", engine, kind, dt, shift_only), RAMP).y[-1], 1 / dt)

    @each_engine
    def test_samples_at_the_ends_of_their_range(self, engine):
        for size in (1e38, 2.4e-38):
            y = Run(make("ff", engine, "central"), [-size, 0, size]).y
            self.assertEqual(y[-1], np.float32(size))
        x = np.float32([2**44, 3, -(2**44), 2**44, 1, 2**44, -7, 0]) / 2**15
        y = Run(make("ff", engine, shift_only=True, normalize=False), x).y
        np.testing.assert_array_equal(
            y, np.float32(oracles.shift_only(oracles.TAPS["proposed"], x))
        )


if __name__ == "__main__":
    gr_unittest.main()
