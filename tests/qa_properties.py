# SPDX-License-Identifier: GPL-3.0-or-later
"""Any taps, type, vlen, chunk size, tags and values: the engines equal the oracle."""

import numpy as np
import oracles
from gnuradio import gr_unittest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from support import ENGINES, INTEGER_SUFFIXES, TYPES, Case, Run, make, tag

seeded = settings(
    max_examples=100,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
decimations = st.sampled_from([1, 1, 2, 3, 10])
roundings = st.sampled_from(["truncate", "nearest"])
# Differences and gains must still fit a float32. Denormals and zeros are included.
floats = st.floats(-(2.0**100), 2.0**100, width=32)


@st.composite
def dyadic_taps(draw):
    numerators = draw(st.lists(st.integers(-255, 255), min_size=1, max_size=20))
    if oracles.ramp_reading(oracles.antisymmetric(numerators)) == 0:
        numerators[0] += 1
    taps = np.array(oracles.antisymmetric(numerators)) / 2 ** draw(st.integers(0, 14))
    return (taps * np.sign(oracles.ramp_reading(taps))).tolist()


@st.composite
def streams(draw, letter, widths=(1, 2, 5)):
    shape = (draw(st.integers(1, 90)), draw(st.sampled_from(widths)))
    if letter == "c":
        return draw(arrays(np.float32, (shape[0], 2 * shape[1]), elements=floats)).view("c8")
    return draw(arrays(TYPES[letter], shape, elements=floats if letter == "f" else None))


def kept(y, decimation):
    return y[::decimation][: len(y) // decimation]


class qa_properties(Case):
    def outputs(self, data, suffix, taps, x, **options):
        """Each engine's output, once it has proved the same whole and in chunks."""
        offsets = data.draw(st.lists(st.integers(0, len(x) - 1), max_size=4))
        chunk, delay = data.draw(st.integers(1, 70)), len(taps) // 2
        step = options.get("decimation", 1)
        moved = [
            int((k + delay) / step + 0.5) for k in offsets if k + delay < len(x) // step * step
        ]
        moved = sorted((offset, "mark") for offset in moved if offset < len(x) // step)
        for engine in ENGINES:
            whole, cut = (
                Run(
                    make(suffix, engine, kind=taps, **options),
                    x,
                    size,
                    [tag(k, "mark") for k in offsets],
                )
                for size in (None, chunk)
            )
            self.assertEqual(whole.y.tobytes(), cut.y.tobytes())
            self.assertEqual([whole.tags, cut.tags], [[moved]] * 2)
            yield whole.y

    @seeded
    @given(st.data(), st.sampled_from(INTEGER_SUFFIXES), dyadic_taps(), roundings, st.booleans())
    def test_integers(self, data, suffix, taps, rounding, hold):
        x = data.draw(streams(suffix[0]))
        expected = oracles.saturate(oracles.datapath(taps, x, rounding, hold), TYPES[suffix[1]])
        options = {"vlen": x.shape[1], "rounding": rounding, "initial": "hold" if hold else "zeros"}
        for y in self.outputs(data, suffix, taps, x, **options):
            np.testing.assert_array_equal(y, expected)

    @seeded
    @given(
        st.data(), st.sampled_from(["ff", "cc"]), dyadic_taps(), st.floats(0.1, 10), st.booleans()
    )
    def test_floats(self, data, suffix, taps, dt, hold):
        x = data.draw(streams(suffix[0]))
        scale = 1 / oracles.ramp_reading(taps) / dt
        expected = oracles.fir(taps, x, hold) * scale
        # Rounding scales with the terms, not with their sum. The last part is for denormals.
        slack = 2e-6 * scale * oracles.fir(np.abs(taps), abs(x), hold) + 1e-33
        options = {"dt": dt, "vlen": x.shape[1], "initial": "hold" if hold else "zeros"}
        step = data.draw(decimations)
        for y in self.outputs(data, suffix, taps, x, decimation=step, **options):
            np.testing.assert_array_less(abs(y - kept(expected, step)), kept(slack, step))

    @seeded
    @given(st.data(), dyadic_taps(), roundings, st.integers(0, 32))
    def test_shift_only_floats(self, data, taps, rounding, bits):
        x = data.draw(streams("f"))
        step = data.draw(decimations)
        expected = kept(oracles.shift_only(taps, x, bits, rounding), step).astype(np.float32)
        options = {"vlen": x.shape[1], "rounding": rounding, "frac_bits": bits, "normalize": False}
        peak = float(abs(x).max())
        for y in self.outputs(data, "ff", taps, x, shift_only=True, decimation=step, **options):
            if peak * 2**bits < 2**36:
                np.testing.assert_array_equal(y, expected)
            else:
                np.testing.assert_allclose(y, expected, 2e-7, 1e-11 * peak)

    @seeded
    @given(st.data(), dyadic_taps(), st.integers(1, 400), st.booleans())
    def test_periods(self, data, taps, period, hold):
        # Quarters are exact, so steps of just half a period are met, and must go as in NumPy.
        x = data.draw(streams("s")) // data.draw(st.sampled_from([1, 256])) / 4
        slope = oracles.ramp_reading(taps)
        expected = oracles.unwrapped(taps, x, period, hold) / slope
        slack = 1e-6 * period * abs(np.cumsum(taps)).sum() / slope
        options = {"period": period, "vlen": x.shape[1], "initial": "hold" if hold else "zeros"}
        step = data.draw(decimations)
        for y in self.outputs(data, "ff", taps, x, decimation=step, **options):
            np.testing.assert_allclose(y, kept(expected, step), 0, slack)

    @seeded
    @given(st.data(), dyadic_taps())
    def test_phase_differentiator(self, data, taps):
        # Small whole numbers meet zeros and half turns, and have exact products.
        parts = data.draw(streams("s", widths=[2])) // data.draw(st.sampled_from([64, 16384]))
        octaves = data.draw(arrays(int, (len(parts), 1), elements=st.integers(-90, 90)))
        x = (parts * 2.0**octaves).view(complex)
        slack = 2e-6 * abs(np.cumsum(taps)).sum() / oracles.ramp_reading(taps)
        step = data.draw(decimations)
        expected = kept(oracles.phase_differentiator(taps, x), step)
        for y in self.outputs(data, "cf phase", taps, x, decimation=step):
            np.testing.assert_allclose(y, expected, 0, slack)

    @seeded
    @given(st.data(), dyadic_taps())
    def test_discriminator(self, data, taps):
        x = data.draw(streams("c", widths=[1]))
        size = abs(x.astype(complex))
        centre = oracles.delay_line(size, len(taps))[len(taps) // 2]
        audible = centre > 2e-30
        terms = oracles.fir(np.abs(taps), size)[audible] / oracles.ramp_reading(taps)
        for y in self.outputs(data, "cf", taps, x):
            self.assertLessEqual(abs(y).max(), np.float32(np.pi))
            error = abs(y - oracles.discriminator(taps, x))[audible]
            np.testing.assert_array_less(error, 2e-6 * terms / centre[audible] + 1e-3)


if __name__ == "__main__":
    gr_unittest.main()
