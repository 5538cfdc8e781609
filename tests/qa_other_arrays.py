# SPDX-License-Identifier: GPL-3.0-or-later
"""differentiate() on tables, masked arrays, and the arrays of pandas, xarray and pint."""

import importlib
import re
import warnings
from collections import deque
from itertools import product

import numpy as np
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import design_low_noise, differentiate, differentiator_ff
from support import Case

RAMP = 3 * np.arange(11)


class qa_other_arrays(Case):
    def setUp(self):
        catching = warnings.catch_warnings()
        catching.__enter__()
        self.addCleanup(catching.__exit__)
        warnings.simplefilter("error", UserWarning)

    def library(self, name):
        try:
            return importlib.import_module(name)
        except ImportError:
            self.skipTest(f"{name} is not installed")

    def test_a_table_on_the_default_axis_gets_a_warning_that_names_axis(self):
        long_filter = design_low_noise(0.01)
        for kind, shape in (("proposed", (5, 4)), (long_filter, (1000, 2)), ("central", (3, 7, 2))):
            with self.assertWarnsRegex(UserWarning, "give axis=0") as caught:
                differentiate(np.ones(shape), kind=kind)
            self.assertEqual(caught.filename, __file__)
            differentiate(np.ones(shape), kind=kind, axis=len(shape) - 1)
        for shape in ((4,), (4, 4), (5, 5), (2, 1000)):
            differentiate(np.ones(shape))
        with self.assertRaisesRegex(ValueError, "at least 2 samples along axis 1.* give axis=0"):
            differentiate(RAMP[:, None])
        self.assert_close(differentiate(RAMP[:, None], axis=0), np.full((11, 1), 3))

    def test_the_advice_for_masked_items_works_for_every_type(self):
        for dtype, unit in (("i4", 1), ("u1", 1), ("f4", 1), ("c8", 1j)):
            x = np.ma.array((unit * RAMP).astype(dtype), mask=RAMP == 0)
            with self.assertRaises(ValueError) as caught:
                differentiate(x)
            filled = eval(re.search("as in (.*)", str(caught.exception))[1], {"numpy": np, "x": x})
            y = differentiate(filled)
            self.assertTrue(np.isnan(y[:3]).all())
            self.assert_close(y[3:], [3 * unit] * 8)

    def test_a_mask_is_refused_however_it_arrives(self):
        class Variable:
            """As netCDF4's."""

            def __init__(self, values):
                self.values, self.reads = values, 0

            def __array__(self, *_, **__):
                self.reads += 1
                return self.values

        class Lazy(Variable):
            """As dask's, whose later versions drop the mask in __array__."""

            compute = Variable.__array__

            def __dask_graph__(self):
                return {}

            def __array__(self, *_, **__):
                return np.asarray(self.compute())

        for kind, wrapped in product((Variable, Lazy), (lambda x: x, lambda x: deque([[x, x]]))):
            with self.assertRaisesRegex(ValueError, "no masked items"):
                differentiate(wrapped(kind(np.ma.array(RAMP, mask=RAMP == 9))))
            whole = kind(np.ma.array(RAMP))
            self.assert_close(differentiate(whole), [3] * 11)
            self.assertEqual(whole.reads, 1)

    def test_the_nullable_types_of_pandas_are_numbers(self):
        pandas = self.library("pandas")
        frame = pandas.DataFrame({"a": RAMP, "b": -2 * RAMP})
        for types in ("Float64", "Int64", {"a": "Int64", "b": "Float32"}):
            self.assert_close(differentiate(frame.astype(types), axis=0), [[3, -6]] * 11)
        stamps = (frame + 2**62).astype("Int64")  # As doubles, these would lose their low bits.
        self.assert_close(differentiate(stamps, axis=0), [[3, -6]] * 11)
        gap = frame.astype("Int64")
        gap.iloc[0, 1] = pandas.NA
        self.assertEqual(np.isnan(differentiate(gap, axis=0)).sum(axis=0).tolist(), [0, 3])
        self.assert_close(differentiate(gap["b"])[3:], [-6] * 8)
        with self.assertRaisesRegex(TypeError, "x must hold real or complex numbers"):
            differentiate(frame.astype(str), axis=0)

    def test_a_step_of_an_xarray_coordinate_is_one_value(self):
        xarray = self.library("xarray")
        dates = np.datetime64("2020-01-01", "ns") + np.arange(11) * np.timedelta64(250, "ms")
        for times in (0.25 * np.arange(11), dates):
            x = xarray.DataArray(RAMP, {"t": times}, ["t"])
            self.assert_close(differentiate(x, x.t[1] - x.t[0]), [12] * 11)
            self.assertEqual(differentiator_ff(dt=x.t[1] - x.t[0]).dt(), 0.25)
            self.assert_close(differentiate(x, self.advised_dt(x.t)), [12] * 11)

    def advised_dt(self, given):
        with self.assertRaisesRegex(TypeError, "dt is one") as caught:
            differentiate(RAMP, given)
        self.assertNotIn("uneven", str(caught.exception))
        advice = re.search("give (.*)", str(caught.exception))[1]
        return eval(advice, {"numpy": np, "t": given, "dt": given})

    def test_an_array_as_dt_gets_advice_that_gives_one_number(self):
        class Lazy:
            """As a dask scalar: it has no length, and is computed on demand."""

            shape = ()

            def __len__(self):
                raise TypeError("len() of unsized object")

            def __array__(self, *_, **__):
                return np.array(0.0025)

        times = np.arange(1003) / 400
        for given in (
            times,
            list(times),
            times.astype("f4"),
            times.round(3)[:-3],
            [0.0025],
            Lazy(),
        ):
            self.assert_close(differentiate(RAMP, self.advised_dt(given)), [1200] * 11, 1e-3)
        self.assert_close(
            differentiate(RAMP, self.advised_dt(np.arange(9).astype("M8[s]"))), [3] * 11
        )
        for uneven in (np.delete(times, 501), times**1.01):
            with self.assertRaisesRegex(TypeError, "uneven sample times, resample"):
                differentiate(RAMP, uneven)

    def test_the_samples_may_be_a_quantity_but_not_a_masked_one(self):
        pint = self.library("pint")
        warnings.simplefilter("ignore", pint.UnitStrippedWarning)
        metres = pint.Quantity(RAMP, "m")
        self.assert_close(differentiate(metres), [3] * 11)
        self.assert_close(differentiate(self.library("xarray").DataArray(metres)), [3] * 11)
        with self.assertRaisesRegex(ValueError, "no masked items"):
            differentiate(pint.Quantity(np.ma.array(RAMP, mask=RAMP == 9), "m"))

    def test_a_list_of_scalars_is_converted_no_more_leniently_than_by_numpy(self):
        class Length:
            """As pint's quantities, it drops its unit for an array, but not for a number."""

            def __array__(self, *_, **__):
                return np.array(2.0)

        with self.assertRaisesRegex((ValueError, TypeError), "number"):
            differentiate([Length()] * 4)
        self.assert_close(differentiate([np.array(3.0 * k) for k in range(4)]), [3] * 4)
        pint = self.library("pint")
        warnings.simplefilter("ignore", pint.UnitStrippedWarning)
        lengths = [pint.Quantity(*given) for given in ((1, "m"), (200, "cm"), (3, "m"), (4, "m"))]
        for x in (lengths, [lengths, lengths]):
            with self.assertRaises((ValueError, TypeError)):
                differentiate(x)

    def test_a_quantity_does_not_lose_its_units(self):
        units = self.library("pint").UnitRegistry()
        q = units.Quantity(np.array(250.0), "ms")
        for given in (q, 250 * units.ms, self.library("xarray").DataArray(q)):
            with self.assertRaisesRegex(TypeError, "plain number of seconds") as caught:
                differentiate(RAMP, given)
        seconds = eval(re.search(r"q\.\w+\(.*\)", str(caught.exception))[0])
        self.assert_close(differentiate(RAMP, seconds), [12] * 11)


if __name__ == "__main__":
    gr_unittest.main()
