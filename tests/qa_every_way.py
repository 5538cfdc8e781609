# SPDX-License-Identifier: GPL-3.0-or-later
"""Each way to one result is forced in turn, on the same seeded, awkward cases."""

import tracemalloc
from functools import partial
from itertools import product
from unittest.mock import patch

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import Filter, _engines, differentiate
from gnuradio.lyonsdiff._arrays import choice, differentiate_phase, ways
from gnuradio.lyonsdiff._engines import plans
from scipy.signal import firwin
from support import ENGINES, Case, Run, each_engine, make, noise, tag

WAYS = ways.row_by_row, ways.in_one_run, ways.by_fft
GAIN = 1.7  # Times the slope, so that no divisor is 1, nor stands in for another.


def awkward_taps(rng, delay):
    """With zeros among them in half the cases, and sometimes at the ends."""
    weights = rng.uniform(0.1, 1, delay) * (rng.random(delay) > rng.choice([0, 0.2]))
    weights[0] = 0.9
    return oracles.antisymmetric(weights.tolist())


def wandering(rng, shape, dtype):
    """Steps of under 3 along axis 0, so that it can be wrapped at 7."""
    parts = np.cumsum(rng.uniform(-2.9, 2.9, (2, *shape)), axis=1)
    return (parts[0] + 1j * parts[1] if np.dtype(dtype).kind == "c" else parts[0]).astype(dtype)


def forcing(way, threads):
    return patch.object(choice, "quickest", lambda *_: (way, threads))


def summing_by_dot(is_forced):
    return patch.object(
        plans, "dot_product_pays", lambda pairs, step, _: is_forced and step > 1 and pairs > 7
    )


class qa_arrays(Case):
    @each_engine
    def test_every_way_on_any_threads_equals_the_oracle(self, engine):
        rng = np.random.default_rng(26)
        for case in range(150):
            delay, step = (
                int(rng.choice([1, 2, 5, 13, 37])),
                int(rng.choice([1, 1, 2, 3, 4, 7, 29, 151])),
            )
            length = int(rng.integers(2, 2 * delay + 9) if case % 3 else rng.integers(90, 600))
            shape = length, *rng.choice([1, 1, 2, 3, 5, 17], rng.integers(3))
            dtype, axis = rng.choice(["f4", "f8", "c8", "c16"]), int(rng.integers(len(shape)))
            taps, x = awkward_taps(rng, delay), wandering(rng, shape, dtype)
            period = 7 if dtype[0] == "f" and case % 2 else None
            x = x % period if period else x
            edges, normalize = rng.choice(["difference", "periodic"]), bool(rng.integers(2))
            slope, dt = oracles.ramp_reading(taps), rng.choice([-0.3, 1.9])
            expected = oracles.centred(taps, x, period, edges == "periodic")[::step] / dt
            expected *= 1 / GAIN if normalize else slope
            slack = (1e-5 if dtype in ("f4", "c8") else 1e-12) * (1 if normalize else slope)
            options = {"period": period, "edges": edges, "normalize": normalize, "decimation": step}
            x, chosen = np.moveaxis(x, 0, axis).copy(), Filter(taps, GAIN * slope)
            for way, threads in product(WAYS, (1, 3)):
                with (
                    forcing(way, threads),
                    summing_by_dot(threads == 3),
                    patch.object(ways, "BATCH_VALUES", 32 * 701),
                    patch.object(_engines, "automatic", partial(_engines.choose, engine)),
                ):
                    y = differentiate(x, dt, chosen, axis=axis, **options)
                message = f"case {case}, {way.__name__} on {threads}"
                np.testing.assert_allclose(
                    np.moveaxis(y, axis, 0), expected, 0, 9 * slack, err_msg=message
                )

    @each_engine
    def test_every_way_to_a_phases_slope_equals_the_oracle(self, engine):
        rng = np.random.default_rng(29)
        for delay, step, way in product((2, 13), (1, 3), WAYS):
            taps, phase = awkward_taps(rng, delay), wandering(rng, (211, 1), "f8")
            x = (np.exp(1j * phase) * rng.uniform(0.1, 9, phase.shape)).astype("c8")
            for edges in ("difference", "fit"):
                with (
                    forcing(way, 1),
                    patch.object(_engines, "automatic", partial(_engines.choose, engine)),
                ):
                    y = differentiate_phase(x, 0.3, Filter(taps), edges, step)
                expected = oracles.centred(taps, phase)
                if edges == "fit":
                    fitted = differentiate(phase, kind=taps, axis=0, edges=edges)
                    expected[:delay], expected[-delay:] = fitted[:delay], fitted[-delay:]
                self.assert_close(y, 0.3 * expected[::step], 1e-5)

    def test_the_fft_has_no_seams_at_a_decimation_that_divides_nothing(self):
        rng = np.random.default_rng(1)
        taps, x = awkward_taps(rng, 37), noise("f", 140_003)
        expected = oracles.centred(taps, x)
        for step in (1, 11, 70_001):
            with forcing(ways.by_fft, 2):
                y = differentiate(x, 1, taps, edges="difference", decimation=step)
            self.assert_close(y, expected[::step])

    def test_the_fitted_ends_touch_no_other_output_and_mirror_each_other(self):
        rng = np.random.default_rng(2)
        # The last is longer than one fit, which then slides along.
        for delay, band in ((7, 0.11), (53, 0.013), (1511, 0.031)):
            taps = np.convolve(firwin(2 * delay, band, fs=1), [1, -1])
            x = wandering(rng, (5 * delay + 3,), "f8")
            y = differentiate(x, 1, taps, edges="fit")
            self.assert_close(y[delay:-delay], oracles.centred(taps, x)[delay:-delay], 1e-11)
            self.assert_close(differentiate(x[::-1], -1, taps, edges="fit")[::-1], y, 1e-9)
            for step in (3, 11):
                self.assert_close(
                    differentiate(x, 1, taps, edges="fit", decimation=step), y[::step], 1e-9
                )

    def test_a_result_has_its_inputs_order_in_memory(self):
        for order, axis, step in product("CF", (0, 1), (1, 3)):
            y = differentiate(
                np.asarray(noise("f", (7, 11)), order=order), axis=axis, decimation=step
            )
            self.assertTrue(y.flags[order], (order, axis, step))

    def test_the_choice_suits_the_shape(self):
        for shape, delay, step, expected in [
            ((300_000, 16, 1), 2, 2, ways.in_one_run),
            ((300_000, 16, 1), 2, 1, ways.in_one_run),
            ((1, 10**7, 1), 2, 2, ways.row_by_row),
            ((7, 10**6, 1), 1023, 100, ways.row_by_row),
            ((99, 1100, 1), 500, 1, ways.row_by_row),
            ((1, 10**6, 1), 1023, 1, ways.by_fft),
            ((1, 10**6, 1), 1023, 3, ways.by_fft),
        ]:
            self.assertIs(choice.quickest(shape, delay, step, 4, True)[0], expected, shape)
        self.assertIsNot(choice.quickest((1, 10**6, 1), 1023, 1, 16, False)[0], ways.by_fft)

    def test_decimation_takes_no_more_memory(self):
        for shape, axis, edges in product(
            ((30_001, 16), (30_001, 5), (301, 1003)), (0, 1), ("difference", "fit", "periodic")
        ):
            x, peaks = noise("f", shape), []
            for step in (1, 1, 2):  # The first call fills the caches.
                tracemalloc.start()
                differentiate(x, axis=axis, edges=edges, decimation=step)
                peaks.append(tracemalloc.get_traced_memory()[1])
                tracemalloc.stop()
            self.assertLess(peaks[2], peaks[1], (shape, axis, edges))

    def test_an_array_has_the_blocks_bits_however_they_are_summed(self):
        taps, x = awkward_taps(np.random.default_rng(30), 21), noise("f", 1511)
        for step in (1, 3, 7, 21):  # The last two are dot products.
            block = make("ff", "auto", taps, decimation=step)
            late = 21 // step
            with forcing(ways.row_by_row, 1):
                y = differentiate(x, 1, taps, decimation=step)[late:-late]
            from_the_block = Run(block, x).y[2 * late :]
            np.testing.assert_array_equal(y[: len(from_the_block)], from_the_block)


class qa_loops(Case):
    def test_every_loop_on_every_instruction_set_equals_the_oracle(self):
        # By its pairs and its layout, a case runs plain, transposed, thinned or as dot products.
        rng = np.random.default_rng(27)
        runs = [(_engines.python, ())]
        if "native" in ENGINES:
            native = _engines.choose("native")
            runs += [(native, (isa,)) for isa in range(len(native.instruction_sets()))]
        for case in range(120):
            delay, step = (
                int(rng.choice([3, 9, 13, 35])),
                int(rng.choice([1, 1, 2, 3, 4, 5, 43, 131])),
            )
            stride, dtype = (
                int(rng.choice([1, 1, 1, 2, 3, 5, 11, 19])),
                str(rng.choice(["f4", "f8"])),
            )
            taps, late, period = awkward_taps(rng, delay), int(rng.integers(4)), [None, 7][case % 2]
            x = wandering(rng, (int(rng.integers(300, 9000)) // stride + 80, stride), dtype) % 7
            every = oracles.unwrapped(taps, x, 7) if period else oracles.fir(taps, x)
            expected = 0.3 * every[2 * delay + late : len(x) - late : step]
            x = x[: 2 * (delay + late) + (len(expected) - 1) * step + 1]
            for (engine, isa), by_dot in product(runs, (False, True)):
                with summing_by_dot(by_dot):
                    target = plans.Target(engine, delay + late, step, stride)
                    plan = plans.floating(target, Filter(taps), False, period, dtype)
                y = np.empty(expected.shape, dtype)
                plan.kernel.run(x.ravel(), y.ravel(), stride, step, 0.3 * plan.factor, *isa)
                self.assert_close(y, expected, 2e-5 if dtype == "f4" else 1e-11)

    def test_a_sum_is_a_dot_product_where_that_pays_or_rounds_less(self):
        for pairs, step, width, by_dot in [
            *((1023, 1, 1, False), (1024, 1, 1, True), (1024, 1, 16, True)),
            *((7, 999, 1, False), (8, 999, 1, True), (31, 999, 15, True), (31, 999, 16, False)),
            *((16, 5, 1, False), (16, 6, 1, True), (17, 6, 1, False), (17, 7, 1, True)),
            *((31, 16, 2, False), (31, 17, 2, True)),
        ]:
            target = plans.Target(_engines.python, pairs, step, width)
            plan = plans.floating(target, Filter(oracles.antisymmetric([1] * pairs)), True)
            self.assertEqual(plan.kernel.dot, by_dot, (pairs, step, width))


class qa_blocks(Case):
    @each_engine
    def test_a_tag_at_every_offset_for_every_small_decimation(self, engine):
        for step in (*range(1, 15), 49, 98):
            count, delay = 7 * step + 30, 11
            tags = [tag(k, f"at {k}") for k in range(count - 2 * step - delay)]
            run = Run(make("ff", engine, delay=delay, decimation=step), np.ones(count), tags=tags)
            nearest = [((2 * (t.offset + delay) + step) // (2 * step), str(t.key)) for t in tags]
            self.assertEqual(run.tags, [sorted(nearest)], step)

    @each_engine
    def test_long_taps_with_zeros_and_their_gain_left_in(self, engine):
        rng = np.random.default_rng(28)
        for suffix, step, vlen in product(("ff", "cc"), (1, 6, 53), (1, 3)):
            taps, x = awkward_taps(rng, 41), noise(suffix[0], (1511, vlen))
            taps[17] = taps[-18] = 0
            chosen = Filter(taps, GAIN)
            block = make(suffix, engine, chosen, 0.3, normalize=False, decimation=step, vlen=vlen)
            expected = oracles.fir(taps, x)[::step][: len(x) // step] / 0.3
            self.assert_close(Run(block, x).y, expected, 2e-6)


if __name__ == "__main__":
    gr_unittest.main()
