# SPDX-License-Identifier: GPL-3.0-or-later
"""The native engine from below: each instruction set, the bindings' guards, failure to load."""

import shutil
from functools import partial
from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest, lyonsdiff
from gnuradio.lyonsdiff import _engines
from gnuradio.lyonsdiff._engines import plans, python
from gnuradio.lyonsdiff._engines.python.kernels import WeightedSum
from support import PACKAGE, Case, ProcessCase, needs_native, noise

native = _engines.native_status().module


def planners():
    """Every kernel, as a function of a target and a filter."""
    for dtype, period in product((np.float32, np.float64), (None, 0.75)):
        yield partial(plans.floating, normalize=True, period=period, dtype=dtype)
    yield partial(plans.discriminator, gain=1)
    yield partial(plans.phase, gain=1)
    for rounding in ("truncate", "nearest"):
        yield partial(plans.quantized, normalize=True, rounding=rounding, frac_bits=15)
        for bits_in, bits_out in ((16, 16), (16, 32), (32, 32)):
            yield partial(
                plans.integer, rounding=rounding, input_bits=bits_in, output_bits=bits_out
            )


@needs_native
class qa_kernels(Case):
    def test_every_instruction_set_gives_the_python_engines_bits(self):
        weights = [[(23 + k) / 64 for k in range(pairs)] for pairs in (*range(1, 11), 24, 43)]
        weights += [[2**15 + 2**-8], [2**14 + 2**-8] * 5]  # These need a 64-bit word.
        # The count of output values, the stride and the decimation.
        layouts = (1, 1, 1), (2500, 3, 1), (9001, 1, 1), (2507, 1, 5), (2400, 2, 9), (2400, 20, 2)
        for pairs, planner, (count, stride, step) in product(weights, planners(), layouts):
            chosen = lyonsdiff.Filter(oracles.antisymmetric(pairs))
            plain, fast = (
                planner(plans.Target(engine, chosen.delay, step), chosen).kernel
                for engine in (python, native)
            )
            length = count * step + (2 * chosen.delay - step + 1) * stride
            letter = "s" if plain.input_type == np.int16 else plain.input_type.kind
            x = noise(letter, length).astype(plain.input_type)
            if letter in "fc" and count > 1:
                x[[400, 700, 1300, 1900, 2200]] = np.nan, np.inf, -3e38, 0, 1e9
            isas = range(len(native.instruction_sets()))
            expected, *results = np.zeros((1 + len(isas), count), plain.output_type)
            plain.run(x, expected, stride, step, 0.7)
            for isa in isas:
                fast.run(x, results[isa], stride, step, 0.7, isa)
                np.testing.assert_array_equal(results[isa], results[0], f"{planner} {isa}")
            # The native engine alone flushes denormals.
            y, slack = results[0], 2e-38
            if planner.func is plans.phase:
                slack = 1e-6
                y[np.isnan(expected)] = expected[np.isnan(y)] = np.nan  # Around the infinity.
            if planner.func is plans.quantized:  # An infinity may come out as NaN.
                y[np.isinf(y)] = expected[np.isinf(expected)] = np.nan
            np.testing.assert_allclose(y, expected, 0, slack, err_msg=f"{planner} {pairs}")

    def test_the_arctangent_is_good_to_a_floats_precision(self):
        angles = np.concatenate([np.linspace(-3.14, 3.14, 200_001), np.geomspace(1e-12, 1, 1000)])
        x = np.ones(3 * len(angles) + 2, np.complex64)
        x[2::3] = np.exp(1j * angles)
        y = np.zeros(len(x) - 2, np.float32)
        native.phase(1, WeightedSum([(0, 0, 0.5)])).run(x, y, 1, 1, 1)
        np.testing.assert_allclose(y[::3], np.angle(x[2::3].astype(complex)), 2.5e-7)

    def test_the_callers_denormals_are_left_alone(self):
        lyonsdiff.differentiate(np.ones(9, np.float32))
        self.assertGreater(np.float32(1e-38) / np.float32(4), 0)

    def test_unsafe_buffers_are_refused(self):
        kernel = native.folded(1, WeightedSum([(0, 2, 1.0)]), 32)
        x, y = np.ones(10, np.float32), np.zeros(8, np.float32)
        misaligned = np.frombuffer(bytes(41), np.float32, 10, 1)
        for arguments in [
            (x[:9], y, 1, 1, 1),
            (x, y[:7], 1, 1, 1),
            (x, y, 2, 1, 1),
            (x, y, -1, 1, 1),
            (x, y, 2**63 + 1, 1, 1),
            (x, y, 1, 1, 1, 3),
            (x, y, 1, 0, 1),
            (x, y, 1, 2, 1),
            (x, y[:1], 1, 2**64 - 1, 1),
            (x, y, 0, 1, 1),
            (x, x[:8], 1, 1, 1),
            (x[::-1], y, 1, 1, 1),
            (np.ones(20, np.float32)[::2], y, 1, 1, 1),
            (np.broadcast_to(x[:1], 10), y, 1, 1, 1),
            (misaligned, y, 1, 1, 1),
            (x.astype(">f4"), y, 1, 1, 1),
            (x, np.zeros(4, object), 1, 1, 1),
            (x, np.frombuffer(bytes(32), np.float32), 1, 1, 1),
            (None, y, 1, 1, 1),
        ]:
            with self.assertRaises((ValueError, TypeError, BufferError)):
                kernel.run(*arguments)
        room = np.zeros(5, np.float32)
        for arguments in [
            (x, y[:5], room, 5, 1, 2),
            (x, y[:5], room, 2, 1, 2),
            (x, y[:6], room, 5, 0, 2),
            (x, y[:6], room, 5, 1, 0),
            (x, y[:2], room, 5, 1, 2**63),
            (x, y[:6], room, 2**63, 2, 2),
            (x, y[:6], room[:4], 5, 1, 2),
            (x, x[:6], room, 5, 1, 2),
            (x, y[:6], x[5:], 5, 1, 2),
            (x, y[:6], y[3:], 5, 1, 2),
        ]:
            with self.assertRaises(ValueError):
                kernel.run_rows(*arguments, 1)
        self.assertFalse(y.any())
        kernel.run_rows(x, y[:6], room, 5, 1, 2, 1)
        kernel.run(x, y, 1, 1, 1)

    def test_unsafe_kernels_and_blocks_are_refused(self):
        kernel, term = native.folded(1, WeightedSum([(0, 2, 1.0)]), 32), (0, 2, 0, False)

        nested = [(k, 40 - k, 1.0) for k in range(16)]

        def block_of(kernel, width, decimation=1):
            return native.Block(
                "b", plans.Plan(kernel), width, decimation, False, False, False, "", 1, False
            )

        for maker, *arguments in [
            (native.folded, 1, WeightedSum([]), 32),
            (native.folded, 1, WeightedSum([(0, 3, 1.0)]), 32),
            (native.folded, 1, WeightedSum([(-1, 2, 1.0)]), 32),
            (native.folded, 1, WeightedSum([(0, 2, 1.0)]), 16),
            (native.folded, 0, WeightedSum([(0, 0, 1.0)]), 32),
            (native.folded, 2**30, WeightedSum([(0, 2, 1.0)]), 32),
            (native.discriminator, -1, [(0, 0, 1.0)], 1, 0),
            (native.integer, 1, [(0, 2, 32, False)], 0, 16, 32, 16),
            (native.integer, 1, [(0, 2, -(2**31), False)], 0, 16, 32, 16),
            (native.integer, 1, [(0, 2, 20, False), (0, 2, -20, False)], 0, 16, 32, 16),
            (native.integer, 1, [term], 32, 16, 32, 16),
            (native.integer, 1, [term], -1, 16, 32, 16),
            (native.integer, 1, [term], 0, 32, 32, 16),
            (native.phase, 1, WeightedSum([(0, 2, 1.0)])),
            (native.folded, 20, WeightedSum(nested[:15], True), 32),
            (native.folded, 20, WeightedSum(nested[::-1], True), 32),
            (native.folded, 20, WeightedSum([(a + 20, b - 20, w) for a, b, w in nested], True), 32),
            (native.folded, 7, WeightedSum([(0, 2, 1.0)], factor=3), 32),
            (native.folded, 7, WeightedSum([(0, 2, 1.0)], factor=0), 32),
            (native.folded, 7, WeightedSum([(0, 2, 1.0)], factor=2**30), 32),
            (native.folded, 7, WeightedSum([(0, 6, 1.0)], factor=2), 32),  # The spline adds 4.
            (native.folded, 7, WeightedSum([(0, 2, 1.0), (6, 1, 1.0)], factor=2), 32),
            (native.phase, 7, WeightedSum([(0, 5, 1.0)], factor=2)),  # Here it adds 5.
            (block_of, kernel, 1, 0),
            (native.unwrapping, 1, WeightedSum([(0, 2, 1.0)]), 32, 1.0),
            (native.unwrapping, 1, WeightedSum([(0, 1, 1.0)]), 16, 1.0),
            (block_of, None, 1),
            (block_of, kernel, 0),
            (block_of, kernel, 2**30),
            (block_of(kernel, 1).set_plan, plans.Plan(None)),
            (
                block_of(kernel, 1).set_plan,
                plans.Plan(native.folded(2, WeightedSum([(0, 4, 1.0)]), 32)),
            ),
            (
                block_of(kernel, 1).set_plan,
                plans.Plan(native.folded(1, WeightedSum([(0, 2, 1.0)]), 64)),
            ),
        ]:
            with self.assertRaises(ValueError):
                maker(*arguments)
        native.folded(7, WeightedSum([(0, 5, 1.0)], factor=2), 32)
        native.phase(7, WeightedSum([(0, 4, 1.0)], factor=2))


class qa_loading(ProcessCase):
    SCRIPT = """
import warnings
import gnuradio
gnuradio.__path__.insert(0, "site")  # With PYTHONPATH, an installed copy would come first.
from gnuradio import lyonsdiff
warnings.simplefilter("always")
print(lyonsdiff.differentiator_ff().engine(), lyonsdiff.differentiator_ss().engine())
print(lyonsdiff.differentiate([0, 2]))
try:
    lyonsdiff.differentiator_ff(engine="native")
except ValueError as error:
    print(error)
"""

    def setUp(self):
        super().setUp()
        self.package = self.folder / "site/lyonsdiff"
        shutil.copytree(PACKAGE, self.package, ignore=shutil.ignore_patterns("*.so", "*.txt"))

    def test_an_absent_engine_falls_back_quietly(self):
        done = self.python("-c", self.SCRIPT)
        self.assertRegex(done.stdout, r"python python\n\[2. 2.\]\nengine must .* not installed")
        self.assertNotIn("Warning", done.stderr)

    def test_a_broken_engine_warns_once_with_cause_and_fix(self):
        (self.package / "_native.so").write_text("short")
        done = self.python("-c", self.SCRIPT)
        self.assertRegex(done.stdout, r"python python\n\[2. 2.\]\nengine must .* will not load")
        self.assertEqual(done.stderr.count("RuntimeWarning:"), 1)
        self.assertRegex(done.stderr, "_native.so: .* rebuild")


if __name__ == "__main__":
    gr_unittest.main()
