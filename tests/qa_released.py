# SPDX-License-Identifier: GPL-3.0-or-later
"""The two promises: released programs keep working, and saved flowgraphs keep their meaning."""

import inspect
import json
import pickle
import re
import shutil
import warnings
from itertools import product
from operator import attrgetter

import numpy as np
import oracles
import released_inputs
import yaml
from gnuradio import gr, gr_unittest, lyonsdiff
from gnuradio.lyonsdiff import embedded  # noqa: F401  (makes lyonsdiff.embedded reachable)
from gnuradio.lyonsdiff._design.interpolation import factored
from gnuradio.lyonsdiff._filter import origin_of
from grc_files import GrcCase, definition
from support import BUILD, ROOT, Run, each_engine, make, noise

RELEASES = sorted((ROOT / "tests/released").iterdir())
# A low-noise filter's taps are not promised, so its results are held only to this fraction of their
# peak. Those of 1.1.0 read a ramp's slope 1% high. If the taps of the pickles, or of the commands
# with --output-rate, are ever improved, hold those to this too.
CORRECTED = 0.025
RUN_SAVED = """
import json, numpy, saved, sys
top = saved.saved()
if "setters" in sys.argv:
    rate = top.get_samp_rate()
    top.set_samp_rate(0.97 * rate)  # A filter or a decimation may be unable to follow.
    print("and back", flush=True)
    top.set_samp_rate(rate)
    for name in (name[4:] for name in vars(saved.saved) if name.startswith("set_")):
        getattr(top, f"set_{name}")(getattr(top, f"get_{name}")())
top.run()
sinks = {name: numpy.array(b.data()) for name, b in vars(top).items() if hasattr(b, "data")}
print(json.dumps({name: [tag.offset for tag in vars(top)[name].tags()] for name in sinks}))
print(json.dumps({name: y.view(y.real.dtype).tolist() for name, y in sinks.items()}))
"""


def recorded(file):
    found = [yaml.safe_load(path.read_text()) for path in ROOT.glob(f"tests/released/*/{file}")]
    assert found, file
    return found


def promised(section):
    """The section's entries from every release. Those of a table come as (key, value)."""
    parts = [release[section] for release in recorded("interface.yml") if section in release]
    assert parts, section
    return [entry for part in parts for entry in (part.items() if type(part) is dict else part)]


def program(command):
    name, *words = command.split()
    return [BUILD / "bin" / name if name == "gr_lyonsdiff" else ROOT / name, *words]


def describe(parameter):
    default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
    return f"{parameter.kind.name} {parameter.name}{default}"


class qa_released(GrcCase):
    def assert_takes(self, function, arguments):
        """The promised arguments, in their order. Any other is an optional keyword."""
        now = [describe(p) for p in inspect.signature(function).parameters.values()]
        self.assertEqual([p for p in now if p in arguments], arguments)
        for added in set(now) - set(arguments):
            self.assertRegex(added, r"^KEYWORD_ONLY \w+=")

    @each_engine
    def test_a_block_is_an_instance_of_gnu_radios_class(self, engine):
        block = lyonsdiff.differentiator_ff(engine=engine)
        self.assertIsInstance(block, gr.block if engine == "native" else gr.sync_block)
        self.assertLessEqual({"set_dt", "delay", "nitems_read"}, set(dir(block)))

    def test_names_and_signatures(self):
        self.assertLessEqual(set(promised("names")), set(lyonsdiff.__all__))
        for name, arguments in promised("signatures"):
            self.assert_takes(attrgetter(name)(lyonsdiff), arguments)
        for factory, methods in promised("methods"):
            for name, arguments in methods.items():
                self.assert_takes(getattr(getattr(lyonsdiff, factory)(), name), arguments)

    def test_flags(self):
        for command, flags in promised("flags"):
            offered = re.findall(r"[\w-]+", self.python(*program(command), "--help").stdout)
            self.assertLessEqual(set(flags), set(offered), command)

    def test_the_commands_give_their_old_results(self):
        released_inputs.write(self.folder)
        for old in (run for release in recorded("commands.yml") for run in release):
            with self.subTest(old["command"]):
                self.python(*program(old["command"]))
                length, values = released_inputs.read_result(self.folder / old["file"])
                (self.folder / old["file"]).unlink()
                self.assertEqual(length, old["length"])
                tolerance = CORRECTED if "--low-noise" in old["command"] else 5e-6
                self.assert_close(values, old["values"], tolerance)

    def test_designs(self):
        for old in promised("designs"):
            found = lyonsdiff.design(*old["request"])
            # Only shift-only taps are free of a BLAS's last bits.
            tolerance = 0 if old["request"][2] else 1e-8
            self.assert_close(found.taps[: found.delay], old["taps"], tolerance)
            self.assert_close(found.gain, old["gain"], 1e-8)

    def test_low_noise_requests_are_met_with_their_old_delays_and_at_most_2_percent_more_noise(
        self,
    ):
        for request in promised("low_noise_delays"):
            delay, noise_gain = request.pop("delay"), request.pop("noise_gain", np.inf)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                found = lyonsdiff.design_low_noise(**request)
            self.assertEqual(found.delay, delay, request)
            self.assertLess(found.noise_gain, 1.02 * noise_gain, request)
            error = found.max_error(request["bandwidth"])
            self.assertLessEqual(error, request.get("max_error", 0.01), request)

    def test_what_generated_flowgraphs_call(self):
        low_noise = lyonsdiff.companion.low_noise(800, 32000, 0.03, 70, True, 1600, 40)
        options = {"max_delay": 70, "stopband": 0.05, "attenuation": 40, "shift_only": True}
        self.assertEqual(low_noise, lyonsdiff.design_low_noise(0.025, 0.03, **options))
        shift_only = lyonsdiff.companion.designed(8000, 32000, 0.04, True)
        self.assertEqual(shift_only, lyonsdiff.design(0.25, 0.04, True))

    def test_the_callbacks_that_version_1_3_generated(self):
        companion = lyonsdiff.companion
        block = lyonsdiff.differentiator_ff(delay=71, decimation=3)
        with companion.logging_refusals("slope", is_block=True):
            kind = companion.low_noise(800, 32000, 0.03, 71, False, decimation=3, replaces=block)
            options = {"of_variable": False, "running": True}
            block.set_kind(companion.logging_remarks("slope", kind, None, 3, **options))
        expected = lyonsdiff.design_low_noise(0.025, 0.03, max_delay=71, decimation=3)
        self.assertEqual(block.taps(), expected.taps)

    def test_the_callbacks_that_version_1_4_generated(self):
        companion = lyonsdiff.companion
        block = lyonsdiff.differentiator_ff(dt=1 / 32000, delay=71, decimation=3)
        companion.set_low_noise("slope", block, 800, 32000, 0.03, None, False)
        expected = lyonsdiff.design_low_noise(0.025, 0.03, max_delay=71, decimation=3)
        self.assertEqual(block.taps(), expected.taps)
        for kind in ("central", [1, 0, -1], companion.designed(8000, 32000, 0.04, True)):
            companion.set_variable("slope", block, kind)
            self.assertEqual(block.taps(), lyonsdiff.differentiator_ff(kind, 1 / 32000).taps())

    def test_a_variable_that_version_1_4_generated_may_be_set_to_a_name(self):
        lyonsdiff.companion.refuse_changes("central", 1)
        again = lyonsdiff.companion.low_noise(800, 32000, 0.03, None, replaces="reference")
        self.assertEqual(again.delay, 3)

    def test_a_pickled_filter_variable_keeps_its_rate(self):
        old = pickle.loads((ROOT / "tests/released/1.4.0/variable.pickle").read_bytes())
        new = lyonsdiff.companion.low_noise(997, 32000, 0.013, None, decimation=7)
        self.assert_close(old.taps, new.taps, 1e-4)
        self.assertEqual(origin_of(old), origin_of(new))

    def test_grc_ids_options_defaults_and_ports(self):
        for block_id, was in promised("grc"):
            now = definition(block_id)
            for side in ("inputs", "outputs"):
                self.assertEqual(now.get(side, [])[: len(was[side])], was[side])
            parameters = {parameter["id"]: parameter for parameter in now["parameters"]}
            for name, old in was["parameters"].items():
                new = parameters[name]
                self.assertEqual((new["dtype"], new["default"]), (old["dtype"], old["default"]))
                self.assertLessEqual(set(old.get("options", [])), set(new.get("options", [])))

    def assert_gives_the_old_results(self, release, printed):
        tags, results = map(json.loads, printed.splitlines()[-2:])
        if (old_tags := release / "saved_tags.yml").exists():
            self.assertEqual(tags, yaml.safe_load(old_tags.read_text()))
        old_results = yaml.safe_load((release / "saved_results.yml").read_text())
        self.assertEqual(set(results), set(old_results))
        for name, y in old_results.items():
            rounding = 0 if np.array(y).dtype.kind == "i" else 5e-7
            self.assert_close(results[name], y, CORRECTED if "low_noise" in name else rounding)

    def test_saved_flowgraphs_give_their_old_results(self):
        for release in RELEASES:
            self.grcc(release / "saved.grc")
            self.assert_gives_the_old_results(release, self.with_grc("-c", RUN_SAVED).stdout)

    def test_the_programs_that_each_release_generated_still_run_and_so_do_their_setters(self):
        for release, words in product(RELEASES, ([], ["setters"])):
            with self.subTest(release=release.name, words=words):
                shutil.copy(release / "saved.py.txt", self.folder / "saved.py")
                done = self.forked("-c", RUN_SAVED, *words)
                # That block has a filter for 32 kS/s and a dt of 2 s, so its warning is true.
                said = re.sub(r".*\n  self.compass = .*\n", "", done.stderr)
                self.assertNotRegex(said + done.stdout.split("and back")[-1], "(?i)warning")
                self.assert_gives_the_old_results(release, done.stdout)

    def test_a_pickled_filter_still_knows_what_it_was_designed_for(self):
        old = pickle.loads((ROOT / "tests/released/1.3.0/low_noise.pickle").read_bytes())
        new = lyonsdiff.design_low_noise(0.031, 0.013, decimation=7, attenuation=43)
        self.assertIs(type(old), lyonsdiff.Filter)
        self.assert_close(old.taps, new.taps, 1e-4)
        self.assertEqual(origin_of(old), origin_of(new))
        with self.assertWarnsRegex(UserWarning, "decimation=11"):
            lyonsdiff.differentiator_ff(old, decimation=11)

    @each_engine
    def test_a_pickled_long_filter_runs_with_its_own_taps(self, engine):
        old = pickle.loads((ROOT / "tests/released/1.5.0/long.pickle").read_bytes())
        new = lyonsdiff.design_low_noise(211, decimation=3, max_delay=263, fs=32000)
        self.assertEqual((old.delay, origin_of(old)), (new.delay, origin_of(new)))
        x = noise("f", 1511)
        y = Run(make("ff", engine, old, 1 / 32000, decimation=3), x).y
        self.assert_close(y, 32000 * oracles.fir(old.taps, x)[:-2:3])

    @each_engine
    def test_a_pickled_factored_filter_still_runs_in_factored_form(self, engine):
        old = pickle.loads((ROOT / "tests/released/1.6.0/factored.pickle").read_bytes())
        new = lyonsdiff.design_low_noise(211, max_delay=263, fs=32000)
        self.assertEqual((old.delay, origin_of(old)), (new.delay, origin_of(new)))
        self.assertEqual(factored(np.array(old.taps)).factor, 4)
        x = noise("f", 1511)
        y = Run(make("ff", engine, old, 1 / 32000), x).y
        self.assert_close(y, 32000 * oracles.fir(old.taps, x))

    def test_a_raw_result_keeps_the_rate_of_its_metadata(self):
        for stored in (ROOT / "tests/released/1.3.0").glob("ramp_48ksps_derivative.*"):
            shutil.copy(stored, self.folder)
        done = self.cli("differentiate ramp_48ksps_derivative.f32 -o twice.f32")
        self.assertIn("480 S/s, 11 samples", done.stdout)
        self.assertEqual(done.stderr, "")
        # The metadata is still known as ours, so it is replaced along with the result.
        np.arange(1100.0).tofile(self.folder / "ramp_48ksps.f64")
        self.assertEqual(self.cli("differentiate ramp_48ksps.f64").stderr, "")
        self.assertEqual(list(self.folder.glob("*.sigmf-meta")), [])


if __name__ == "__main__":
    gr_unittest.main()
