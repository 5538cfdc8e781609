# SPDX-License-Identifier: GPL-3.0-or-later
"""The native engine from below: each instruction set, the bindings' guards, failure to load."""

import shutil
from itertools import product

import numpy as np
import oracles
from gnuradio import gr_unittest, lyonsdiff
from gnuradio.lyonsdiff import _engines
from gnuradio.lyonsdiff._engines import plans, python
from support import PACKAGE, Case, ProcessCase, needs_native, noise

native = _engines.native_status().module


def recipes(chosen):
    """Every kernel's maker, and its arguments after the delay."""
    for bits in (32, 64):
        yield "folded", (plans.folded(chosen, True, np.float32)[0], bits)
    yield "discriminator", plans.discriminator(chosen)
    for rounding in ("truncate", "nearest"):
        shifts = plans.shifted(chosen, rounding)
        yield "quantized", (*shifts, 15)
        for widths in ((16, 32, 16), (16, 32, 32), (16, 64, 16), (16, 64, 32), (32, 64, 32)):
            yield "integer", (*shifts, *widths)


@needs_native
class qa_kernels(Case):
    def test_every_instruction_set_gives_the_python_engines_bits(self):
        for pairs in range(1, 11):
            chosen = lyonsdiff.Filter(oracles.antisymmetric([(23 + k) / 64 for k in range(pairs)]))
            for (maker, arguments), (count, stride) in product(
                recipes(chosen), ((1, 1), (2500, 3))
            ):
                plain = getattr(python, maker)(chosen.delay, *arguments)
                letter = {"float64": "f", "int16": "s"}.get(
                    plain.input_type.name, plain.input_type.kind
                )
                x = noise(letter, count + 2 * pairs * stride).astype(plain.input_type)
                if letter in "fc" and count > 1:
                    x[[100, 700, 1300, 1900]] = np.nan, np.inf, -3e38, 0
                expected, y = np.empty((2, count), plain.output_type)
                plain.run(x, expected, stride, 0.7)
                for isa, name in enumerate(native.instruction_sets()):
                    y[:] = 0
                    getattr(native, maker)(chosen.delay, *arguments).run(x, y, stride, 0.7, isa)
                    if maker == "quantized":  # An infinity may come out as either.
                        y[np.isinf(y)] = expected[np.isinf(expected)] = np.nan
                    # The native engine alone flushes denormals.
                    np.testing.assert_allclose(y, expected, 0, 2e-38, err_msg=f"{maker} {name}")

    def test_the_callers_denormals_are_left_alone(self):
        lyonsdiff.differentiate(np.ones(9, np.float32))
        self.assertGreater(np.float32(1e-38) / np.float32(4), 0)

    def test_unsafe_buffers_are_refused(self):
        kernel = native.folded(1, [(0, 2, 1.0)], 32)
        x, y = np.ones(10, np.float32), np.zeros(8, np.float32)
        misaligned = np.frombuffer(bytes(41), np.float32, 10, 1)
        for arguments in [
            (x[:9], y, 1, 1),
            (x, y[:7], 1, 1),
            (x, y, 2, 1),
            (x, y, -1, 1),
            (x, y, 2**63 + 1, 1),
            (x, y, 1, 1, 3),
            (x, x[:8], 1, 1),
            (x[::-1], y, 1, 1),
            (np.ones(20, np.float32)[::2], y, 1, 1),
            (np.broadcast_to(x[:1], 10), y, 1, 1),
            (misaligned, y, 1, 1),
            (x.astype(">f4"), y, 1, 1),
            (x, np.zeros(4, object), 1, 1),
            (x, np.frombuffer(bytes(32), np.float32), 1, 1),
            (None, y, 1, 1),
        ]:
            with self.assertRaises((ValueError, TypeError, BufferError)):
                kernel.run(*arguments)
        self.assertFalse(y.any())

    def test_unsafe_kernels_and_blocks_are_refused(self):
        kernel, term = native.folded(1, [(0, 2, 1.0)], 32), (0, 2, 0, False)
        for maker, *arguments in [
            (native.folded, 1, [], 32),
            (native.folded, 1, [(0, 3, 1.0)], 32),
            (native.folded, 1, [(-1, 2, 1.0)], 32),
            (native.folded, 1, [(0, 2, 1.0)], 16),
            (native.folded, 0, [(0, 0, 1.0)], 32),
            (native.folded, 2**30, [(0, 2, 1.0)], 32),
            (native.discriminator, -1, [(0, 0, 1.0)], 1, 0),
            (native.integer, 1, [(0, 2, 32, False)], 0, 16, 32, 16),
            (native.integer, 1, [(0, 2, -(2**31), False)], 0, 16, 32, 16),
            (native.integer, 1, [(0, 2, 20, False), (0, 2, -20, False)], 0, 16, 32, 16),
            (native.integer, 1, [term], 32, 16, 32, 16),
            (native.integer, 1, [term], -1, 16, 32, 16),
            (native.integer, 1, [term], 0, 32, 32, 16),
            (native.Block, "b", None, 1, False, False, None, ""),
            (native.Block, "b", kernel, 0, False, False, None, ""),
            (native.Block, "b", kernel, 2**30, False, False, None, ""),
        ]:
            with self.assertRaises(ValueError):
                maker(*arguments)


class qa_loading(ProcessCase):
    SCRIPT = """
import warnings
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
        self.package = self.folder / "site/gnuradio/lyonsdiff"
        shutil.copytree(PACKAGE, self.package, ignore=shutil.ignore_patterns("*.so", "*.txt"))
        self.env["PYTHONPATH"] = str(self.folder / "site")

    def test_an_absent_engine_falls_back_quietly(self):
        done = self.python("-c", self.SCRIPT)
        self.assertRegex(done.stdout, r"python python\n\[2. 2.\]\nengine must .* not installed")
        self.assertNotIn("Warning", done.stderr)

    def test_a_broken_engine_warns_once_with_cause_and_cure(self):
        (self.package / "_native.so").write_text("short")
        done = self.python("-c", self.SCRIPT)
        self.assertRegex(done.stdout, r"python python\n\[2. 2.\]\nengine must .* will not load")
        self.assertEqual(done.stderr.count("RuntimeWarning:"), 1)
        self.assertRegex(done.stderr, "_native.so: .* rebuild")


if __name__ == "__main__":
    gr_unittest.main()
