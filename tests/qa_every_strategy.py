# SPDX-License-Identifier: GPL-3.0-or-later
"""Each array strategy and each C++ loop is forced in turn, on the same seeded, awkward cases."""

import contextlib
import tracemalloc
from dataclasses import dataclass
from itertools import product
from unittest.mock import patch

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import Filter, _engines, design_low_noise, differentiate
from gnuradio.lyonsdiff._arrays import costs, differentiate_phase, strategies
from gnuradio.lyonsdiff._arrays.fft import Convolver
from gnuradio.lyonsdiff._engines import plans, summing
from scipy.signal import firwin
from support import ENGINES, Case, Run, each_engine, make, noise, tag

STRATEGIES = strategies.row_by_row, strategies.rows_joined, strategies.by_fft
GAIN = 1.7  # Times the slope, so that no divisor is 1, nor stands in for another.


def awkward_taps(rng, delay):
    """With zeros among them in half the cases, and sometimes at the ends."""
    weights = rng.uniform(0.1, 1, delay) * (rng.random(delay) > rng.choice([0, 0.2]))
    weights[0] = 0.9
    return oracles.antisymmetric(weights.tolist())


def interpolated_taps(rng):
    """A factor, and the plain taps of a filter that is long enough to run in factored form."""
    factor, pairs = [(2, 67), (4, 31), (8, 17), (16, 13), (32, 3), (64, 1)][rng.integers(6)]
    prototype = np.trim_zeros(awkward_taps(rng, pairs))
    taps = oracles.interpolated([0.2, *prototype, -0.2], factor)
    zeros = [0] * max(int(rng.integers(3)), 128 - len(taps) // 2)
    return factor, [*zeros, *taps, *zeros]


def wandering(rng, shape, dtype):
    """A random walk along axis 0. It moves by less than 3 a sample, so it can wrap every 7."""
    parts = np.cumsum(rng.uniform(-2.9, 2.9, (2, *shape)), axis=1)
    return (parts[0] + 1j * parts[1] if np.dtype(dtype).kind == "c" else parts[0]).astype(dtype)


@contextlib.contextmanager
def forcing(strategy, threads=1, engine="auto"):
    """differentiate() has no arguments for these, so we make its choices for it."""
    chosen_engine = _engines.choose(engine)
    with (
        patch.object(costs, "fastest", lambda *_: (strategy, threads)),
        patch.object(_engines, "automatic", lambda: chosen_engine),
    ):
        yield


def summing_by_dot(is_forced):
    """A dot product needs a decimation, and enough pairs to fill half its lanes."""

    def cost(pairs, step, _):
        return 0 if is_forced and step > 1 and pairs > 7 else np.inf

    return patch.object(summing, "dot_product_cost", cost)


def in_factored_form():
    """Whatever the decimation."""
    return patch.object(summing, "factored_cost", lambda found, _=1: 0 if found else np.inf)


@dataclass
class ArrayCase:
    """One call of differentiate(). Time runs along axis 0 of x, which is moved to `axis`."""

    x: np.ndarray
    taps: list
    axis: int = 0
    decimation: int = 1
    dt: float = 1.0
    normalize: bool = True
    period: float | None = None
    edges: str = "difference"

    def result(self):
        chosen = Filter(self.taps, GAIN * oracles.ramp_reading(self.taps))
        y = differentiate(
            np.moveaxis(self.x, 0, self.axis).copy(),
            self.dt,
            chosen,
            axis=self.axis,
            decimation=self.decimation,
            normalize=self.normalize,
            period=self.period,
            edges=self.edges,
        )
        return np.moveaxis(y, self.axis, 0)

    def scale(self):
        """What a slope of 1 a sample should read."""
        return (1 / GAIN if self.normalize else oracles.ramp_reading(self.taps)) / self.dt

    def expected(self):
        slopes = oracles.centred(self.taps, self.x, self.period, self.edges == "periodic")
        return self.scale() * slopes[:: self.decimation]


def random_layout(rng, dtype="f8"):
    """A case with a random filter, shape, axis and decimation."""
    delay = int(rng.choice([1, 2, 5, 13, 37]))
    is_about_as_short_as_the_filter = rng.random() < 0.6
    length = (
        rng.integers(2, 2 * delay + 9) if is_about_as_short_as_the_filter else rng.integers(90, 600)
    )
    shape = length, *rng.choice([1, 1, 2, 3, 5, 17], rng.integers(3))
    return ArrayCase(
        wandering(rng, shape, dtype),
        awkward_taps(rng, delay),
        axis=int(rng.integers(len(shape))),
        decimation=int(rng.choice([1, 1, 2, 3, 4, 7, 29, 151])),
    )


class qa_arrays(Case):
    def assert_every_strategy_equals_the_oracle(self, case, engine):
        expected = case.expected()
        tolerance = 9e-5 if case.x.real.dtype == np.float32 else 9e-12
        for strategy, threads in product(STRATEGIES, (1, 3)):
            with forcing(strategy, threads, engine):
                y = case.result()
            message = f"{strategy.__name__} on {threads} threads: {case}"
            np.testing.assert_allclose(
                y, expected, 0, tolerance * abs(case.scale()), err_msg=message
            )

    @each_engine
    def test_any_shape_axis_and_decimation(self, engine):
        rng = np.random.default_rng(26)
        for dtype in ("f4", "f8", "c8", "c16") * 25:
            self.assert_every_strategy_equals_the_oracle(random_layout(rng, dtype), engine)

    @each_engine
    def test_a_signal_that_wraps(self, engine):
        rng = np.random.default_rng(31)
        for dtype in ("f4", "f8") * 15:
            case = random_layout(rng, dtype)
            case.x, case.period = case.x % 7, 7
            self.assert_every_strategy_equals_the_oracle(case, engine)

    @each_engine
    def test_periodic_ends(self, engine):
        rng = np.random.default_rng(32)
        for dtype, period in (("c8", None), ("f8", None), ("f8", 7)) * 10:
            case = random_layout(rng, dtype)
            case.edges, case.period = "periodic", period
            self.assert_every_strategy_equals_the_oracle(case, engine)

    @each_engine
    def test_a_negative_dt_with_the_filters_gain_left_in(self, engine):
        rng = np.random.default_rng(33)
        for _ in range(15):
            case = random_layout(rng)
            case.dt, case.normalize = -0.3, False
            self.assert_every_strategy_equals_the_oracle(case, engine)

    @each_engine
    def test_more_short_rows_than_one_batch_holds(self, engine):
        rng = np.random.default_rng(34)
        case = ArrayCase(wandering(rng, (23, 1009), "f4"), awkward_taps(rng, 2), 1, decimation=3)
        self.assert_every_strategy_equals_the_oracle(case, engine)

    @each_engine
    def test_an_interpolated_filter(self, engine):
        rng = np.random.default_rng(41)
        for dtype, period in (("f4", None), ("c16", None), ("f4", 7), ("f8", 7), ("i8", None)) * 3:
            case = random_layout(rng)
            shape = int(rng.integers(270, 900)), *case.x.shape[1:2]
            case.x, case.axis = wandering(rng, shape, dtype), min(case.axis, len(shape) - 1)
            case.taps, case.period = interpolated_taps(rng)[1], period
            if period:
                case.x %= period
            with in_factored_form():
                self.assert_every_strategy_equals_the_oracle(case, engine)

    @each_engine
    def test_a_phases_slope(self, engine):
        rng = np.random.default_rng(29)
        for delay, step, strategy in product((2, 13), (1, 3), STRATEGIES):
            taps, phase = awkward_taps(rng, delay), wandering(rng, (211, 1), "f8")
            x = (np.exp(1j * phase) * rng.uniform(0.1, 9, phase.shape)).astype("c8")
            with forcing(strategy, 1, engine):
                y = differentiate_phase(x, 0.3, Filter(taps), "difference", step)
            self.assert_close(y, 0.3 * oracles.centred(taps, phase)[::step], 1e-5)

    def test_a_phases_fitted_ends_are_exact_on_a_parabola(self):
        n = np.arange(211)[:, None]
        x = np.exp(1j * (0.3 * n + 0.005 * n**2)).astype("c8")
        chosen = Filter(np.convolve(firwin(26, 0.11, fs=1), [1, -1]))
        for step in (1, 3):
            y = differentiate_phase(x, 0.7, chosen, "fit", step)
            self.assert_close(y, 0.7 * (0.3 + 0.01 * n[::step]), 1e-5)

    def test_the_fft_has_no_seams_at_a_decimation_that_divides_nothing(self):
        rng = np.random.default_rng(1)
        taps, x = awkward_taps(rng, 37), noise("f", 140_003)
        expected = oracles.centred(taps, x)
        for step in (1, 11, 70_001):
            with forcing(strategies.by_fft, 2):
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

    def test_the_choice_avoids_a_strategy_that_is_many_times_slower(self):
        for shape, delay, step, slow in [
            ((300_000, 16, 1), 2, 1, (strategies.row_by_row, strategies.by_fft)),  # A call a row.
            ((300_000, 16, 1), 2, 2, (strategies.row_by_row, strategies.by_fft)),
            ((1, 10**7, 1), 2, 2, (strategies.by_fft,)),
            ((1, 10**6, 1), 9600, 1, (strategies.row_by_row, strategies.rows_joined)),
            ((7, 10**6, 1), 1023, 1000, (strategies.by_fft, strategies.rows_joined)),
        ]:
            self.assertNotIn(costs.fastest(shape, delay, step, 4, True)[0], slow, shape)

    def test_a_long_low_noise_filter_needs_no_fft(self):
        chosen = design_low_noise(0.0011, max_delay=1009)
        with patch.object(Convolver, "fill", side_effect=Convolver.fill, autospec=True) as by_fft:
            differentiate(noise("f", 100_003), 1, chosen)
            self.assertEqual(by_fft.called, "native" not in ENGINES)
            differentiate(noise("f", 100_003), 1, np.float32(chosen.taps))
            self.assertTrue(by_fft.called, "rounded taps have no factored form")

    def test_long_doubles_are_not_rounded_by_the_fft(self):
        self.assertIsNot(costs.fastest((1, 10**6, 1), 9600, 1, 16, False)[0], strategies.by_fft)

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
            with forcing(strategies.row_by_row):
                y = differentiate(x, 1, taps, decimation=step)[late:-late]
            from_the_block = Run(block, x).y[2 * late :]
            np.testing.assert_array_equal(y[: len(from_the_block)], from_the_block)


def engines_and_instruction_sets():
    """Each engine, with the last arguments of its kernels' run()."""
    runs = [(_engines.python, ())]
    if "native" in ENGINES:
        native = _engines.choose("native")
        runs += [(native, (isa,)) for isa in range(len(native.instruction_sets()))]
    return runs


class qa_loops(Case):
    def test_every_loop_on_every_instruction_set_equals_the_oracle(self):
        # A case's pairs and layout decide its loop, and whether outputs are computed and discarded.
        rng, runs = np.random.default_rng(27), engines_and_instruction_sets()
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

    def test_the_factored_form_equals_the_plain_taps_and_has_the_same_bits_everywhere(self):
        rng = np.random.default_rng(42)
        for case in range(90):
            factor, taps = interpolated_taps(rng)
            delay, late, period = len(taps) // 2, int(rng.integers(4)), [None, 7][case % 2]
            step, stride = int(rng.choice([1, 1, 1, 2, 7, 131])), int(rng.choice([1, 1, 2, 3, 19]))
            # From one output to several tiles.
            items = int(rng.choice([1, 2, 37, 1009, 19_001])) // stride + 1
            dtype = str(rng.choice(["f4", "f8"]))
            x = wandering(rng, (2 * (delay + late) + items, stride), dtype) % 7
            every = oracles.unwrapped(taps, x, 7) if period else oracles.fir(taps, x)
            expected, results = 0.3 * every[2 * delay + late : len(x) - late : step], []
            x = x[: 2 * (delay + late) + (len(expected) - 1) * step + 1]
            for engine, isa in engines_and_instruction_sets():
                with in_factored_form():
                    target = plans.Target(engine, delay + late, step, stride)
                    plan = plans.floating(target, Filter(taps), False, period, dtype)
                self.assertEqual(getattr(plan.kernel, "factor", factor), factor)
                results.append(y := np.empty(expected.shape, dtype))
                plan.kernel.run(x.ravel(), y.ravel(), stride, step, 0.3 * plan.factor, *isa)
                np.testing.assert_array_equal(y, results[0], f"case {case}")
            slack = (2e-6 if dtype == "f4" else 1e-12) * abs(every).max()
            np.testing.assert_allclose(y, expected, 0, slack, err_msg=f"case {case}")

    def test_a_long_filter_computes_no_outputs_that_a_large_decimation_discards(self):
        def is_a_dot_product(pairs, step, width):
            target = plans.Target(_engines.python, pairs, step, width)
            return plans.floating(
                target, Filter(oracles.antisymmetric([1] * pairs)), True
            ).kernel.dot

        for width in (1, 2):
            self.assertTrue(is_a_dot_product(301, 101, width))
            self.assertFalse(is_a_dot_product(301, 1, width), "the plain loop is faster here")

    @each_engine
    def test_rounding_in_a_very_long_sum_does_not_show_on_a_ramp(self, engine):
        # With these taps every pair adds the same amount, so the rounding errors do not cancel.
        taps = oracles.antisymmetric([1 / k for k in range(1, 3002)])
        y = Run(make("ff", engine, taps), 0.37 * np.arange(6103)).y
        self.assert_close(y[-97:], np.full(97, 0.37), 2e-6)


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
