# SPDX-License-Identifier: GPL-3.0-or-later
"""differentiate(), on each engine."""

import tempfile
import tracemalloc
from itertools import product
from unittest import mock

import numpy as np
import oracles
from gnuradio import gr_unittest, lyonsdiff
from gnuradio.lyonsdiff import _engines, differentiate
from oracles import DELAYS, GAINS, TAPS
from support import Case, Run, make, needs_native, noise


class qa_numpy(Case):
    engine = "python"

    def setUp(self):
        # differentiate() has no engine argument, so stand in for the choice alone.
        chosen = _engines.choose(self.engine)
        patch = mock.patch.object(_engines, "automatic", lambda: chosen)
        patch.start()
        self.addCleanup(patch.stop)

    def test_gives_the_flowgraphs_bits_without_the_delay(self):
        for suffix, kind, normalize in product(("ff", "cc"), TAPS, (True, False)):
            x, delay = noise(suffix[0], 70_000), DELAYS[kind]
            streamed = Run(make(suffix, self.engine, kind, 0.3, normalize=normalize), x).y
            y = differentiate(x, 0.3, kind, normalize=normalize)
            np.testing.assert_array_equal(y[delay:-delay], streamed[2 * delay :])

    def test_central_is_numpy_gradient_on_every_axis(self):
        x = noise("c", (4, 2, 9, 5)).astype(complex)
        for axis, array in product(range(-4, 4), (x, x.real, x.T, x[::-1, :, ::2])):
            expected = np.gradient(array, 0.1, axis=axis)
            self.assert_close(differentiate(array, 0.1, "central", axis=axis), expected, 1e-14)

    def test_the_inside_is_the_filter_on_every_axis(self):
        x = noise("f", (9, 10, 11)).astype(float)
        for axis in range(3):
            y = np.moveaxis(differentiate(x, axis=axis), axis, 0)
            expected = oracles.fir(TAPS["proposed"], np.moveaxis(x, axis, 0)) / GAINS["proposed"]
            self.assert_close(y[2:-2], expected[4:], 1e-14)

    def test_a_ramp_is_exact_to_the_ends(self):
        for length, kind in product(range(2, 10), TAPS):
            ramps = 1000 + np.outer([1, -3], np.arange(length))
            slopes = np.outer([2, -6], np.ones(length))
            self.assert_close(differentiate(ramps.tolist(), 0.5, kind), slopes, 1e-15)
            raw = differentiate(ramps, 0.5, kind, normalize=False)
            self.assert_close(raw, GAINS[kind] * slopes, 1e-15)

    def test_edges_share_a_tuned_filters_gain(self):
        y = differentiate(np.arange(9.0), kind=lyonsdiff.Filter(TAPS["proposed"], 2))
        self.assert_close(y, np.full(9, 19 / 32), 1e-15)

    def test_types_and_byte_orders(self):
        results = dict.fromkeys(("i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f8"), "f8")
        results |= {"f2": "f4", "f4": "f4", "c8": "c8", "c16": "c16", "g": "g", "G": "G"}
        for (code, result), order in product(results.items(), "<>"):
            y = differentiate(np.arange(100, 0, -5).astype(order + code))
            self.assertEqual(y.dtype, np.dtype(result))
            self.assert_close(y, np.full(20, -5))

    def test_integers_neither_wrap_nor_lose_their_low_bits(self):
        for code in ("i1", "u1", "i2", "u4", "i8", "u8"):
            low, high = np.iinfo(code).min, np.iinfo(code).max
            swing = np.array([low, low, high, high, low, low], code)
            expected = np.gradient(swing.astype(float))
            self.assert_close(differentiate(swing, kind="central"), expected, 1e-15)
            ramp = np.array([high - n for n in range(12)], code)
            self.assert_close(differentiate(ramp), np.full(12, -1), 1e-15)

    def test_level_integers_read_a_zero_with_no_sign(self):
        self.assertFalse(np.signbit(differentiate(np.full(7, 2**62), kind="central")).any())

    def test_awkward_memory_is_read_and_never_written(self):
        x = noise("f", 101)
        with tempfile.NamedTemporaryFile() as file:
            file.write(b"\0" + x.tobytes())
            file.flush()
            misaligned = np.memmap(file.name, np.float32, "r", offset=1)
            frozen = np.frombuffer(x.tobytes(), np.float32)
            for array in (misaligned, frozen, x[::-1], x[::3], np.broadcast_to(x, (2, 101))):
                before = np.array(array)
                np.testing.assert_array_equal(differentiate(array), differentiate(before))
                np.testing.assert_array_equal(array, before)

    def test_a_long_array_has_no_seams(self):
        x = noise("f", (2_200_001, 3))
        np.testing.assert_array_equal(
            differentiate(x, 1, "central", axis=0), np.gradient(x, axis=0)
        )

    def test_an_empty_batch(self):
        self.assertEqual(differentiate(np.ones((0, 5))).shape, (0, 5))

    def test_needs_little_memory_beyond_its_output(self):
        x = np.ones(2_000_000, np.float32)
        tracemalloc.start()
        differentiate(x)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        self.assertLess(peak, 1.1 * x.nbytes)

    def test_bad_input_names_its_cause(self):
        masked = np.ma.array([1.0, 2, 3], mask=[0, 1, 0])
        for x, cause in [
            (5, "at least 2"),
            ([], "at least 2"),
            ([[1], [2]], "at least 2"),
            (["1", "2"], "numbers"),
            ([None, 1], "numbers"),
            ([True, False], "numbers"),
            (np.arange(3).astype("m8[s]"), "numbers"),
            ([[1, 2], [3]], "x must"),
            (masked, "masked"),
            ([[masked, masked]], "masked"),
        ]:
            with self.assertRaisesRegex((TypeError, ValueError), cause):
                differentiate(x)
        for name, value in (("axis", 1), ("axis", None), ("dt", 0), ("dt", 1e-40), ("kind", "x")):
            with self.assertRaisesRegex((TypeError, ValueError), f"{name} must"):
                differentiate(np.float32([1, 2]), **{name: value})

    def test_a_negative_dt_is_a_descending_axis(self):
        x = noise("f", 30)
        self.assert_close(differentiate(x[::-1], -0.5)[::-1], differentiate(x, 0.5))

    def test_an_array_of_times_is_told_to_resample(self):
        for times in ([0, 1, 3], np.array([0, 1, 3.0]), np.array([0, 1, 3], "M8[s]")):
            with self.assertRaisesRegex(TypeError, "dt must be .* resample"):
                differentiate([1, 2, 3], times)

    def test_float64_takes_a_dt_that_float32_cannot(self):
        self.assert_close(differentiate([0, 1, 2, 3, 4], 1e-100), np.full(5, 1e100), 1e-15)


@needs_native
class qa_native(qa_numpy):
    engine = "native"

    def test_a_masked_item_is_found_among_plain_ones(self):
        for x in ([1.0, np.ma.masked, 3.0], [np.ones(2), np.ma.array([1, 2], mask=[0, 1])]):
            with self.assertRaisesRegex(ValueError, "masked"):
                differentiate(x)
        self.assertEqual(differentiate(np.ma.array([1, 4, 7], mask=False)).tolist(), [3] * 3)


if __name__ == "__main__":
    gr_unittest.main()
