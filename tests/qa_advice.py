# SPDX-License-Identifier: GPL-3.0-or-later
"""A designed filter knows what it was made for, and following a warning gives the right number."""

import copy
import pickle
import re
import warnings
from itertools import cycle, product

import numpy as np
from gnuradio import filter, gr_unittest, lyonsdiff
from gnuradio.lyonsdiff import Filter, design, design_low_noise, differentiate
from oracles import brick_wall
from support import COMMAND, ROOT, Case, ProcessCase, Run, each_engine, make, noise, warned

BAND = 101 / 48_000
PYTHONS_NAMES = r"[a-z]_[a-z]|\w=|None|lyonsdiff\."


def uses(engine):
    """Each way to run a filter with a decimation."""
    return [
        lambda kind, n: lyonsdiff.differentiator_ff(kind, decimation=n, engine=engine),
        lambda kind, n: lyonsdiff.differentiator_cc(kind, decimation=n, engine=engine),
        lambda kind, n: lyonsdiff.phase_differentiator_cf(1, kind, decimation=n, engine=engine),
        lambda kind, n: make("ff", engine, delay=1009, decimation=n).set_kind(kind),
        lambda kind, n: differentiate(np.ones(5), 1, kind, decimation=n),
    ]


def settings(advice):
    return {name: float(value) for name, value in re.findall(r"(\w+)=([\d.e-]*\d)", advice)}


class Follower:
    """A user with a filter and a block, who changes just what a warning says."""

    def __init__(self, band, options, step):
        self.band, self.options, self.step, self.rate = band, options, step, 48_000

    def warnings(self):
        try:
            self.filter, from_the_design = warned(design_low_noise, self.band, **self.options)
        except ValueError as refusal:
            return [str(refusal)]
        self.block, from_the_block = warned(
            lyonsdiff.differentiator_ff, self.filter, 1 / self.rate, decimation=self.step
        )
        return from_the_design + from_the_block

    def follow(self, advice):
        self.options = self.options | settings(advice)
        if "a differentiator after it needs" in advice:
            self.step = int(self.options["decimation"])
        if lower := re.search(r"Lower the sample rate first, by (\d+)", advice):
            self.step = 1 if "decimation=1" in advice else self.step
            self.band, self.rate = self.band * int(lower[1]), self.rate / int(lower[1])

    def slopes(self):
        """The last output for a ramp of 3 a second, plus a tone that would alias."""
        n = np.arange(2 * self.filter.delay + 3 * self.step)
        tone = np.sin(2 * np.pi * 0.71 / self.step * n) if self.step > 1 else 0
        x = 3 * (n + 0.5 * tone / (2 * np.pi * self.band)) / self.rate
        return Run(self.block, x).y[-1]


class qa_advice(Case):
    @each_engine
    def test_a_filter_that_lets_signals_alias_gets_one_warning_at_the_callers_line(self, engine):
        plain = design_low_noise(BAND)
        copies = plain, pickle.loads(pickle.dumps(plain)), copy.deepcopy(plain), plain.tuned(BAND)
        for use, kind, step in product(uses(engine), copies, (2, 97)):
            (advice,) = warned(use, kind, step)[1]
            self.assertRegex(advice, f"alias. Give design_low_noise decimation={step}$")

    @each_engine
    def test_no_warning_where_nothing_is_known_or_nothing_aliases(self, engine):
        plain, for_97 = design_low_noise(BAND), design_low_noise(BAND, decimation=97)
        hum = design_low_noise(BAND, stopband=0.005154)  # Half the output rate, in fewer digits.
        for use, (kind, step) in product(
            uses(engine),
            [
                *((kind, 97) for kind in ("central", plain.taps, Filter(plain.taps), for_97, hum)),
                (design(0.01, 0.01), 7),
                (design_low_noise(BAND, stopband=0.005158), 97),
                (for_97, 96),
                (for_97, 1),
                (plain, 1),
            ],
        ):
            self.assertEqual(warned(use, kind, step)[1], [])
        for kind in (for_97, hum):
            self.assertEqual(len(warned(differentiate, [1, 2], 1, kind, decimation=98)[1]), 1)

    def test_the_fix_stops_the_aliasing(self):
        x, sizes = np.sin(2 * np.pi * 457 / 48_000 * np.arange(9000)), []
        for options in ({}, {"decimation": 100}):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                block = make("ff", "auto", design_low_noise(100 / 48e3, **options), decimation=100)
            sizes.append(abs(Run(block, x).y[40:]).max())
        self.assertGreater(sizes[0], 30 * sizes[1])

    def test_following_the_advice_gives_a_low_noise_slope_that_does_not_alias(self):
        for band, options, step, pieces in [
            (BAND, {}, 97, 1),
            (BAND, {"decimation": 7}, 97, 1),
            (0.0127, {"stopband": 0.131}, 17, 1),
            (0.031, {}, 97, 1),  # No filter has this passband at that decimation.
            (0.031, {"stopband": 0.21}, 14, 2),
            (5.3e-4, {}, 1, 1),
            (5.3e-4, {}, 307, 1),
            (5.3e-4, {"stopband": 0.131}, 1, 1),
            (1.1e-4, {}, 2, 2),
            (1.1e-4, {}, 9001, 1),
            (2.3e-4, {"decimation": 2}, 2, 1),
            (1.1e-7, {"decimation": 307}, 307, 1),
            (2.9e-6, {}, 1, 1),
            (1.1e-4, {"shift_only": True}, 1, 1),
            (1.1e-4, {"shift_only": True}, 9001, 2),
        ]:
            with self.subTest(band=band, step=step, **options):
                user = Follower(band, options, step)
                for _ in range(pieces):
                    user.follow(user.warnings()[-1])
                self.assertEqual(user.warnings(), [])
                self.assertLess(user.filter.noise_gain, 2 * brick_wall(user.band))
                self.assertEqual(user.options.get("decimation", user.step), user.step)
                self.assert_close(user.slopes(), 3, 1e-3)

    def test_a_new_rate_is_advised_only_where_no_filter_is_long_enough(self):
        for period, options, fix in [
            (262_143, {}, "max_delay=262143$"),
            (350_003, {}, "Lower the sample rate first, by 10,"),
            (3_500_017, {"decimation": 1009}, "by 100,.* max_delay=35001 and decimation=1$"),
            (199_999, {"max_error": 1e-4}, "Lower the sample rate first, by 10,"),
            (2_621_429, {}, "first, by 10,"),
            (3_500_017, {}, "first, by 100,"),
            (1e17, {}, "Widen the passband"),
            (2003, {"shift_only": True}, "first, by 10,"),
        ]:
            (advice,) = warned(design_low_noise, 1 / period, **options)[1]
            self.assertRegex(advice, fix)

    def test_the_advice_gives_the_right_acceleration_after_a_second_block(self):
        for rate in (48_000, 2_400_000):
            (advice,) = warned(design_low_noise, 5, fs=rate)[1]
            if lower := re.search(r"first, by 10, .* use (\d+) S/s", advice):
                rate = int(lower[1])
            kind, advice = warned(design_low_noise, 5, fs=rate, **settings(advice))
            self.assertEqual(advice, [])
            first, second = (make("ff", "auto", kind, 1 / rate) for _ in range(2))
            y = Run(second, Run(first, np.cos(2 * np.pi * np.arange(2 * rate) / rate)).y).y
            self.assert_close(y[len(y) // 2 :].max(), (2 * np.pi) ** 2, 0.02)

    def test_a_refusals_advice_names_a_rate_at_which_the_filter_can_be_made(self):
        for options, pattern in (
            ({"bandwidth": 503, "decimation": 101}, "decimation=38 or less .* dt of 1/1263.1579"),
            ({"bandwidth": 0.051, "stopband": 0.077}, "first, by 100, .* use 480 S/s"),
        ):
            options["fs"] = 48_000
            with self.assertRaisesRegex(ValueError, pattern) as caught:
                design_low_noise(**options)
            options |= settings(str(caught.exception))
            if lower := re.search(r"first, by \d+, .* use (\d+) S/s", str(caught.exception)):
                options["fs"] = int(lower[1])
            (kind, advice), rate = warned(design_low_noise, **options), options["fs"]
            self.assertEqual(advice, [])
            ramp = 3 * np.arange(2 * len(kind.taps)) / rate
            self.assert_close(differentiate(ramp, 1 / rate, kind)[kind.delay], 3, 1e-4)

    def test_taps_that_are_no_first_derivative_get_advice_that_gives_the_number(self):
        dt = 0.3
        parabola = 7 * (dt * np.arange(23)) ** 2 / 2
        for taps in ([1, -2, 1], [-0.083, 1.333, -2.5, 1.333, -0.083], [-1, 0, 2, 0, -1]):
            with self.assertRaisesRegex(ValueError, "symmetric. For a second derivative, use two"):
                Filter(taps)
        first, second = (make("ff", "auto", dt=dt) for _ in range(2))
        self.assert_close(Run(second, Run(first, parabola).y).y[-1], 7, 1e-4)
        with self.assertRaisesRegex(ValueError, "kind='central'.* FIR filter") as caught:
            Filter([1, -1])
        stock = filter.fir_filter_fff(1, eval(re.search(r"\[.*\]", str(caught.exception))[0]))
        self.assert_close(Run(stock, parabola, suffix="ff").y[-1], 7 * dt * 21.5, 1e-5)

    def test_the_warning_starts_at_twice_an_ideal_filters_noise(self):
        for band in np.geomspace(5.9e-4, 9.7e-4, 9):
            found, advice = warned(design_low_noise, band)
            ratio = found.noise_gain / brick_wall(band)
            self.assertEqual(len(advice), ratio > 2)
            self.assertEqual(f"{ratio:.3g} times the noise gain" in "".join(advice), ratio > 2)

    def test_set_kind_advises_no_delay_that_the_block_would_refuse(self):
        fits, too_long = (design_low_noise(0.011, max_delay=delay) for delay in (1023, 1024))
        with self.assertRaisesRegex(ValueError, "delay=1023 or more"):
            lyonsdiff.fm_discriminator_cf().set_kind(fits)
        lyonsdiff.fm_discriminator_cf(delay=1023).set_kind(fits)
        with self.assertRaisesRegex(ValueError, "delay of at most 1023 in this block, got 1024$"):
            lyonsdiff.fm_discriminator_cf().set_kind(too_long)

    def test_where_the_block_is_not_known_the_advice_points_to_the_docs(self):
        (advice,) = warned(design_low_noise, 5 / 2.4e6)[1]
        self.assertRegex(advice, "first, by 10, as docs/choosing.md explains. .* max_delay=48000$")
        self.assertNotIn("Keep 1 in N", advice)
        page = (ROOT / "docs/choosing.md").read_text()
        for way in ("Low Pass Filter", "Integrate", "Keep 1 in N", "Frequency Xlating FIR Filter"):
            self.assertIn(way, page)

    def test_asking_for_less_is_offered_only_where_it_helps(self):
        patterns = {"max_error": "more error", "attenuation": "attenuation", "stopband": "band up"}
        for asked, offered in [
            ({"max_delay": 21}, []),
            ({"max_delay": 35}, ["attenuation"]),
            ({"max_delay": 49}, ["max_error", "attenuation"]),
            ({"max_delay": 77, "stopband": 0.06}, ["attenuation", "stopband"]),
            ({"max_delay": 77, "stopband": 0.061}, ["attenuation"]),  # A higher one would alias.
            ({"max_delay": 149, "stopband": 0.05}, ["stopband"]),  # Twice as wide is not enough.
            ({"max_delay": 3, "decimation": 1, "max_error": 1e-6, "bandwidth": 0.2}, ["max_error"]),
        ]:
            asked = {"bandwidth": 0.049, "decimation": 7} | asked
            with self.assertRaises(ValueError) as caught:
                design_low_noise(**asked)
            found = {
                name: float(value[1])
                for name, words in patterns.items()
                if (value := re.search(rf"{words} \({name} ([\d.e-]+)", str(caught.exception)))
            }
            self.assertEqual(list(found), offered, asked)
            for name, value in found.items():
                kind, advice = warned(design_low_noise, **asked | {name: value})
                self.assertEqual(advice, [])
                self.assertLessEqual(
                    kind.max_error(asked["bandwidth"]), value if name == "max_error" else 0.01
                )

    def test_a_vector_length_that_is_refused_names_its_longest_delay(self):
        for step, longest in ((1, 8159), (101, 8109)):
            with self.assertRaisesRegex(ValueError, f"allows a delay of up to {longest}$"):
                lyonsdiff.differentiator_ff(vlen=1024, delay=longest + 1, decimation=step)
            block = lyonsdiff.differentiator_ff(vlen=1024, delay=longest, decimation=step)
            with self.assertRaisesRegex(ValueError, f"allows a delay of up to {longest}$"):
                block.set_kind(np.pad([1, 0, -1], longest))
        with self.assertRaisesRegex(ValueError, "needs a smaller decimation$"):
            lyonsdiff.differentiator_ff(vlen=1024, decimation=16_319)

    def test_a_warning_that_is_raised_leaves_the_block_as_it_was(self):
        block = make("ff", "auto", "central", delay=1009, decimation=97)
        with warnings.catch_warnings(), self.assertRaises(UserWarning):
            warnings.simplefilter("error")
            block.set_kind(design_low_noise(BAND))
        self.assertEqual(block.taps(), (0.5, 0, -0.5))

    def test_the_origin_is_no_part_of_a_filters_value(self):
        found = design_low_noise(0.11)
        typed = Filter(found.taps, found.gain)
        self.assertEqual((found, hash(found), repr(found)), (typed, hash(typed), repr(typed)))
        self.assertIs(type(found), Filter)
        self.assertEqual(*([n for n in dir(f) if n[0] != "_"] for f in (found, typed)))
        self.assertNotIn(b"Specification", pickle.dumps(found))

    def test_a_refusal_is_a_plain_error_that_can_cross_processes(self):
        with self.assertRaises(ValueError) as caught:
            Filter([1, 0, -1], gain=-1)
        self.assertIs(type(caught.exception), ValueError)
        self.assertEqual(str(pickle.loads(pickle.dumps(caught.exception))), str(caught.exception))
        with self.assertRaisesRegex(ValueError, r"got '\{taps\} max_delay=\{'$"):
            differentiate([1, 2], kind="{taps} max_delay={")


class qa_commands(ProcessCase):
    def setUp(self):
        super().setUp()
        noise("c", 301).tofile(self.folder / "in_48ksps.cf32")

    def test_refusals_are_in_flags_and_hertz(self):
        for command, (flags, cause) in zip(
            cycle(("differentiate", "demodulate")),
            {
                "--bandwidth 23990": "meets --max-error 0.01 over --bandwidth 23990 Hz",
                "--bandwidth 24k": "--bandwidth must be in Hz, above 0 and below 24000,",
                "--bandwidth 5k --max-error 2": "--max-error must be",
                "--bandwidth 5k --low-noise --max-error 1e-7": "--max-error must be",
                "--bandwidth 9k --low-noise --max-delay 1": "give --max-delay 2",
                "--bandwidth 9k --low-noise --max-delay 0": "--max-delay must be",
                "--bandwidth 9k --low-noise --stopband 8k": "--stopband must be in Hz, above 9000",
                "--output-rate 16k --attenuation 141": "--attenuation must be",
                "--kind max_delay=": "--kind must be one of",
                "--taps 1,-1": "Use --kind central",
                "--taps 1,-2,1": "For a second derivative, differentiate twice",
                "--taps 1,2,1": "--taps must be antisymmetric",
                "--taps -1,0,1": "--taps must have a positive slope",
            }.items(),
        ):
            done = self.python(COMMAND, command, "in_48ksps.cf32", *flags.split(), fails=True)
            self.assertIn(cause, done.stderr)
            self.assertNotRegex(done.stderr[13:].replace("'max_delay='", ""), PYTHONS_NAMES)
        for words, cause in {
            "differentiate in_48ksps.cf32 --decimation 7": "--output-rate",
            "verilog --bandwidth 23990 --sample-rate 48k": "over --bandwidth 23990 Hz",
            "verilog --rounding up": "--rounding must be",
            "design 23990 --sample-rate 48k": "over bandwidth 23990 Hz",
            "design 0.1 --low-noise --decimation 7": "give --decimation 4 or less",
            "compare --tolerance 0": "--tolerance must be",
        }.items():
            self.assert_one_line_error(cause, COMMAND, *words.split())

    def test_following_a_commands_fix_ends_with_no_warning(self):
        for words, fix in {
            "design 5 --sample-rate 48k --low-noise": "--max-delay 9600",
            "design 9 --sample-rate 48k --low-noise --dec 75 --stopband 1k": "--stopband 320",
            "differentiate in_48ksps.cf32 --output-rate 640 --stopband 1k": "--stopband 320",
        }.items():
            self.assertRegex(
                self.cli(words).stderr,
                rf"\Awarning: .*Give .*{fix}( or less)?\n\Z",
            )
            self.assertEqual(self.cli(f"{words} {fix}").stderr, "")


if __name__ == "__main__":
    gr_unittest.main()
