# SPDX-License-Identifier: GPL-3.0-or-later
"""The low-noise solver from below. The designer checks and retries, which would hide its faults."""

import numpy as np
import oracles
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import Filter
from gnuradio.lyonsdiff._design import (
    interpolation,
    low_noise,
    prototype_sizes,
    quadratic_program,
    released_delays,
)
from gnuradio.lyonsdiff._design.interpolation import Prototype
from gnuradio.lyonsdiff._design.quadratic_program import Constraints
from gnuradio.lyonsdiff._design.tolerances import Tolerances
from support import Case


def tolerances(bandwidth, max_error=0.01, stopband=None, attenuation=60):
    ripple = 2 * np.pi * bandwidth * 10 ** (-attenuation / 20)
    return Tolerances(bandwidth, max_error, stopband, ripple)


def solve(asked, delay, max_noise_gain, may_interpolate):
    size = prototype_sizes.reference(asked, delay, may_interpolate)
    prototype = quadratic_program.solve(asked, size, max_noise_gain)
    return prototype and prototype.interpolated()


def amplitudes(taps, f):
    return np.sin(2 * np.pi * np.outer(f, len(taps) // 2 - np.arange(len(taps)))) @ taps


class qa_solver(Case):
    def test_an_answer_just_touches_its_bounds(self):
        for asked, delay, may_interpolate in [
            (tolerances(0.031, 0.013), 41, False),
            (tolerances(0.031, 0.3, 0.07, 43), 41, False),
            (tolerances(0.21, 1e-4, 0.37, 83), 19, False),
            (tolerances(0.0011, 0.013), 1109, True),
            (tolerances(0.0011, 0.003, 0.0037, 71), 1109, True),
        ]:
            taps = solve(asked, delay, 10, may_interpolate)
            self.assertLessEqual(len(taps), 2 * delay + 1)
            error = oracles.worst_error(taps, 1, asked.bandwidth, 2001)
            self.assertAlmostEqual(error / asked.max_error, 1, delta=0.004, msg=asked)
            if asked.stopband:
                spectrum = abs(np.fft.rfft(taps, 2**18))[int(asked.stopband * 2**18) + 1 :]
                self.assertAlmostEqual(
                    spectrum.max() / asked.stopband_ripple, 1, delta=0.01, msg=asked
                )

    def test_a_ramp_is_exact_only_where_that_is_asked_for(self):
        asked = tolerances(0.031, 0.013)
        free, held = (solve(r, 41, 10, False) for r in (asked, asked._replace(exact_ramp=True)))
        self.assertGreater(abs(oracles.ramp_reading(free) - 1), 1e-3)
        self.assertLess(abs(oracles.ramp_reading(held) - 1), 1.31e-5)

    def test_it_gives_up_on_too_much_noise_and_on_no_less(self):
        asked = tolerances(0.031, 0.013)
        least = np.linalg.norm(solve(asked, 41, 10, False))
        self.assertIsNotNone(solve(asked, 41, 1.001 * least, False))
        self.assertIsNone(solve(asked, 41, 0.9 * least, False))

    def test_the_products_with_the_constraints_agree_with_their_matrix(self):
        rng = np.random.default_rng(5)
        a = Constraints(tolerances(0.011, 0.013, 0.047, 43), 7, 3, 32)
        matrix = np.column_stack([a.times(column) for column in np.eye(14)])
        rows, half = rng.random(len(matrix)), rng.random(7)
        x = np.concatenate([half, half[::-1]])
        self.assert_close(a.transposed_times(rows), matrix.T @ rows, 1e-12)
        toeplitz = a.gram(rows)[abs(np.subtract.outer(np.arange(14), np.arange(14)))]
        self.assert_close(toeplitz @ x, matrix.T @ (rows * (matrix @ x)), 1e-12)

    def test_each_frequency_is_bounded_at_its_strongest_image_in_the_stopband(self):
        taps = np.array(oracles.antisymmetric([0.9, -0.31, 0.17]))
        interpolated = Prototype(taps, 7).interpolated()
        for stopband in (0.047, 0.093, 0.17, 0.23, 0.47):
            asked = tolerances(0.0031, 0.013, stopband, 43)
            a = Constraints(asked, 3, 7, 32)
            expected = {}
            for n in range(int(7 * 0.0031 * a.size) + 1, a.size // 2 + 1):
                images = np.add.outer(np.arange(5), [n / a.size, -n / a.size]).ravel() / 7
                if len(images := images[(images > stopband) & (images <= 0.5)]):
                    expected[n] = (
                        abs(amplitudes(interpolated, images)).max() / asked.stopband_ripple
                    )
            rows = dict(zip(a.bins, abs(a.times(np.cumsum(taps)[:-1])), strict=False))
            self.assert_close([rows[n] for n in expected], list(expected.values()))

    def test_interpolation_multiplies_the_response_by_the_droop(self):
        taps = np.array(oracles.antisymmetric([0.9, -0.31, 0.17]))
        for factor in (1, 2, 7):
            f = np.linspace(0, factor / 2, 53)
            expected = amplitudes(taps, f) * interpolation.droop(f, factor) / factor
            self.assert_close(
                amplitudes(Prototype(taps, factor).interpolated(), f / factor), expected
            )

    def test_interpolation_keeps_the_passband_low_enough_for_its_images(self):
        for asked, factor in [
            (tolerances(0.0011), 90),  # A tenth of the low rate.
            (tolerances(0.0011, attenuation=120), 90),
            (tolerances(0.0011, stopband=0.3), 80),  # Half the fourth root of the attenuation.
            (tolerances(0.0011, stopband=0.3, attenuation=120), 14),
            (tolerances(0.11), 1),
            (tolerances(1e-9), 2**20),
        ]:
            longest = 1023 * factor + 2 * (factor - 1)
            self.assertEqual(prototype_sizes.longest_useful_delay(asked), longest)
            self.assertEqual(prototype_sizes.reference(asked, longest + 4001, True), (factor, 1023))
        for delay, plan in ((256, (1, 256)), (257, (2, 127)), (1109, (5, 220))):
            self.assertEqual(prototype_sizes.reference(tolerances(0.0011), delay, True), plan)

    def test_a_delay_of_1023_that_may_grow_is_held_to_the_interpolated_filters_noise(self):
        for max_error, delay in ((0.006, 1023), (0.003, 1433)):
            found = released_delays.default_delay(tolerances(0.001, max_error), 262_143, 1, False)
            self.assertEqual(found, delay)

    def test_rounding_goes_on_to_the_most_bits_that_the_blocks_take(self):
        taps = np.array(oracles.antisymmetric([0.29, 0.1]))
        rounded = [raw for raw, gain in low_noise._roundings(taps) if gain == 2]
        self.assertEqual(rounded[0].tolist(), [0.5, 0, -0.5])
        self.assertEqual(rounded[-1].tolist(), (np.rint(taps * 2**25) / 2**24).tolist())
        self.assertLessEqual(max(map(np.linalg.norm, rounded)), 2.02 * np.linalg.norm(taps))

    def test_rounding_stops_before_the_sum_of_the_numerators_outgrows_the_blocks(self):
        taps = np.array(oracles.antisymmetric(np.linspace(0.99, 0.61, 53)))
        *_, (last, gain) = low_noise._roundings(taps)
        self.assertEqual((last.tolist(), gain), ((np.rint(taps * 2**21) / 2**21).tolist(), 1))
        self.assertIsNotNone(Filter(last).adders)


if __name__ == "__main__":
    gr_unittest.main()
