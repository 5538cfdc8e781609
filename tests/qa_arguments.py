# SPDX-License-Identifier: GPL-3.0-or-later
"""Bad arguments are refused at once, and the limits are real."""

import reprlib
from datetime import timedelta
from fractions import Fraction
from functools import partial

import numpy as np
import oracles
from gnuradio import blocks, gr, gr_unittest, lyonsdiff
from gnuradio.lyonsdiff import embedded
from support import Case, Run, each_engine, make

BAD_DT = [0, -1, np.nan, np.inf, 1e-40, 1e40, 10**400, "1", None, True, 1j, [1]]
BAD_DT += [np.timedelta64(1), np.timedelta64(1, "M"), np.timedelta64("NaT", "s"), timedelta(0)]
BAD = {
    "kind": ["lyons", "", None, 5, b"central", {1, 0, -1}],
    "dt": BAD_DT,
    "shift_only": ["no", None, 2],
    "normalize": ["False", 0.5],
    "vlen": [0, -1, 65537, 10**30, 2.0, True, "2", np.timedelta64(2)],
    "initial": ["zero", None],
    "rounding": ["floor", 0],
    "frac_bits": [-1, 33, 1.5],
    "rate_tag": [None, 5],
    "rate_scale": [0, -1, np.inf, np.nan, "1", np.timedelta64(1)],
    "delay": [1, 262_144, 2.5, "3"],
    "delay_tags": ["no", None, 2],
    "engine": ["gpu", None],
}


class qa_arguments(Case):
    def assert_refused(self, name, value, call):
        with self.assertRaises((ValueError, TypeError)) as caught:
            call(**{name: value})
        self.assertIn(f"{name} must be", str(caught.exception))
        self.assertIn(f"got {reprlib.repr(value)}", str(caught.exception))

    def test_each_error_names_the_argument_and_the_value(self):
        for name, values in BAD.items():
            for value in values:
                self.assert_refused(name, value, lyonsdiff.differentiator_ff)
                self.assert_refused(name, value, lyonsdiff.differentiator_cc)
                if name in ("kind", "vlen", "initial", "rounding", "delay", "delay_tags", "engine"):
                    self.assert_refused(name, value, lyonsdiff.differentiator_si)

    @each_engine
    def test_a_refused_setter_leaves_the_old_value(self, engine):
        block, discriminator = make("ff", engine, dt=0.5), make("cf", engine, gain=3)
        for value in BAD_DT:
            self.assert_refused("dt", value, block.set_dt)
        for value in (np.nan, np.inf, 1e39, "1"):
            self.assert_refused("gain", value, discriminator.set_gain)
        self.assertEqual((block.dt(), discriminator.gain()), (0.5, 3))
        self.assert_close(Run(block, np.arange(9)).y[-1], 2)

    @each_engine
    def test_forms_that_are_allowed(self, engine):
        for kind in (" Central\n", lyonsdiff.CENTRAL, (0.5, 0, -0.5), np.float32([0.5, 0, -0.5])):
            block = make("ff", engine, kind, Fraction(1, 2), np.True_, vlen=np.int64(1))
            self.assertEqual(Run(block, np.arange(4)).y[-1], 2)

    @each_engine
    def test_durations_are_ordinary_ways_to_give_dt(self, engine):
        durations = [np.timedelta64(10_000_000, "ns"), np.timedelta64(10, "ms")]
        durations += [timedelta(milliseconds=10), np.array(0.01), np.array(10, "m8[ms]")]
        for dt in durations:
            block = make("ff", engine)
            block.set_dt(dt)
            pasted = embedded.Differentiator(dt=dt)
            self.assertEqual((block.dt(), make("cc", engine, dt=dt).dt(), pasted.dt), (0.01,) * 3)
            self.assert_close(lyonsdiff.differentiate([0, 1, 2], dt), [100] * 3)

    def test_bad_periods(self):
        for period in (0, -360, np.nan, np.inf, 1e31, "360"):
            self.assert_refused("period", period, lyonsdiff.differentiator_ff)
        self.assert_refused("period", 360, partial(lyonsdiff.differentiator_ff, shift_only=True))
        self.assert_refused("period", 360, partial(lyonsdiff.differentiate, [1j, 2]))

    def test_taps_times_vlen_has_a_limit(self):
        self.assertEqual(lyonsdiff.differentiator_ff(delay=1023, vlen=8163).delay(), 1023)
        with self.assertRaisesRegex(ValueError, "vlen must be at most 8163 .*2047 taps"):
            lyonsdiff.differentiator_ff(delay=1023, vlen=8164)

    def test_taps_with_no_shift_form_point_to_design(self):
        for taps in ([0.1, 0, -0.1], [2**-25, 0, -(2**-25)], [2**28, 0, -(2**28)]):
            with self.assertRaisesRegex(ValueError, r"kind must .* lyonsdiff\.design"):
                lyonsdiff.differentiator_ss(taps)
            with self.assertRaisesRegex(ValueError, r"kind must .* lyonsdiff\.design"):
                lyonsdiff.differentiator_ff(taps, shift_only=True)

    @each_engine
    def test_the_largest_vectors_start(self, engine):
        longest = oracles.antisymmetric([1] + [0] * 125 + [2**-10])
        for vlen, kind in ((65536, longest), (65535, "proposed")):
            block, size = make("cc", engine, kind, vlen=vlen), 8 * vlen
            flowgraph = gr.top_block()
            flowgraph.connect(blocks.null_source(size), blocks.head(size, 3), block)
            flowgraph.connect(block, blocks.null_sink(size))
            flowgraph.run()
            self.assertEqual(block.nitems_written(0), 3)


if __name__ == "__main__":
    gr_unittest.main()
