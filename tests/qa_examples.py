# SPDX-License-Identifier: GPL-3.0-or-later
"""The example flowgraphs and scripts, run as a user runs them."""

import json
import wave

import numpy as np
import oracles
from gnuradio import gr_unittest
from grc_files import GrcCase
from scipy.io import wavfile
from support import ROOT, ProcessCase, needs_qt, noise

EXAMPLES = ROOT / "examples"
DIFFERENTIATE, DEMODULATE = EXAMPLES / "differentiate_file.py", EXAMPLES / "fm_demodulate.py"

# Runs a compiled example without a screen, and prints what the named blocks wrote.
PROBE = """
import importlib, json, sys, time
from PyQt5 import Qt
from gnuradio import blocks
name, before, *probed = sys.argv[1:]
app = Qt.QApplication([])
top = getattr(importlib.import_module(name), name)()
sinks = [blocks.vector_sink_f() for _ in probed]
for block, sink in zip(probed, sinks):
    top.connect(getattr(top, block), sink)
exec(before)
for throttle in vars(top).values():
    if isinstance(throttle, blocks.throttle):
        throttle.set_sample_rate(20 * throttle.sample_rate())
top.start()
top.show()
while min(len(sink.data()) for sink in sinks) < 2000:
    app.processEvents()
    time.sleep(0.02)
top.stop()
top.wait()
print(json.dumps([sink.data()[:2000] for sink in sinks]))
"""
CALL_SETTERS = """
import importlib, sys
from PyQt5 import Qt
app, flowgraph = Qt.QApplication([]), getattr(importlib.import_module(sys.argv[1]), sys.argv[1])
top = flowgraph()
for setter in (name for name in vars(flowgraph) if name.startswith("set_")):
    getattr(top, setter)(getattr(top, "g" + setter[1:])())
    print(setter)
"""


class qa_flowgraphs(GrcCase):
    preloaded = (*GrcCase.preloaded, "gnuradio.qtgui")

    @needs_qt
    def probe(self, name, *blocks, before="", skipped=100):
        self.grcc(EXAMPLES / f"{name}.grc")
        printed = self.with_grc("-c", PROBE, name, before, *blocks).stdout
        self.assertNotIn(":warning:", printed)
        return np.array(json.loads(printed.splitlines()[-1]))[:, skipped:]

    def test_every_flowgraph_has_a_test(self):
        for path in EXAMPLES.glob("*.grc"):
            self.assertIn(f"test_{path.stem}", dir(self))

    @needs_qt
    def test_every_setter_of_every_flowgraph(self):
        for path in EXAMPLES.glob("*.grc"):
            self.grcc(path)
            printed = self.with_grc("-c", CALL_SETTERS, path.stem).stdout
            self.assertIn("set_samp_rate", printed)
            self.assertNotIn(":warning:", printed)

    def test_three_filters(self):
        true, *readings = self.probe(
            "three_filters", "delay_true", "proposed", "reference", "central"
        )
        w = 2 * np.pi * 7700 / 32000
        for kind, reading in zip(("proposed", "reference", "central"), readings, strict=True):
            taps = oracles.TAPS[kind]
            share = abs(np.polyval(taps, np.exp(1j * w))) / oracles.GAINS[kind] / w
            self.assert_close(reading, share * true, 1e-3)

    def test_shift_only(self):
        floating, shifting = self.probe("shift_only", "floating", "to_units")
        self.assertAlmostEqual(floating.max() / (0.9 * 2 * np.pi * 313), 1, delta=0.04)
        self.assertAlmostEqual(np.polyfit(floating, shifting, 1)[0], 1, delta=0.01)
        self.assertTrue(100 < abs(shifting - floating).max() < 800)

    def test_noisy_sensor(self):
        truth, proposed, smooth = self.probe("noisy_sensor", "truth", "proposed", "low_noise")[
            :, 500:
        ]
        self.assertGreater((proposed - truth).std(), 0.4)
        self.assert_close(smooth, truth, 0.02)

    def test_fm_round_trip(self):
        self.assert_close(*self.probe("fm_round_trip", "demodulator", "original"), 0.015)
        lower = "top.set_deviation(15e3)"
        received, sent = self.probe("fm_round_trip", "demodulator", "original", before=lower)
        self.assert_close(received, sent / 5, 0.015)

    def test_encoder(self):
        speed, acceleration = self.probe("encoder", "speed", "acceleration", skipped=0)
        t = np.arange(2000) / 480
        # Each block is half a second late, and has settled after twice that.
        self.assert_close(speed[480:], -2 * np.pi * np.sin(np.pi * (t[480:] - 0.5)), 0.015)
        self.assert_close(acceleration[960:], -2 * np.pi**2 * np.cos(np.pi * (t[960:] - 1)), 0.03)
        self.assertLess(abs(speed).max(), 1.02 * 2 * np.pi)
        self.assertLess(abs(acceleration).max(), 1.1 * 2 * np.pi**2)

    def test_embedded_block(self):
        (slope,) = self.probe("embedded_block", "per_ms")
        self.assertAlmostEqual(np.median(abs(slope)), 0.5, delta=1e-4)


class qa_scripts(ProcessCase):
    def expected(self, x, rate):
        return oracles.fir(oracles.TAPS["proposed"], x) * rate * 16 / 19

    def test_demo(self):
        printed = self.python(EXAMPLES / "demo.py").stdout
        self.assertRegex(printed, r"180 Hz sine +1130.97 +1232.98 \( \+9.0%\)")
        self.assertIn("dt = 0.5: y[5] = 5 psi/s", printed)
        self.assertRegex(printed, r"proposed: RMS error 1\d\.\d+/s\n.*low noise: RMS error 0\.\d")
        self.assertEqual((self.folder / "demo.png").read_bytes()[1:4], b"PNG")

    def test_the_scripted_flowgraph_uses_public_names_alone(self):
        printed = self.python(EXAMPLES / "slow_sensor.py").stdout
        self.assertRegex(printed, r"1440 slopes, 0.2 s late\nThe steepest is 12.[4-8] .* be 12.6")
        self.assertNotRegex((EXAMPLES / "slow_sensor.py").read_text(), r"\b_[a-z]")

    def test_wav_channels_are_separate_and_never_clip(self):
        counts = noise("s", (400_001, 3))
        forms = {"a $b.wav": counts, "wide.WAV": counts.astype("i4") << 16, "bare": counts / 2**15}
        for name, data in forms.items():
            wavfile.write(self.folder / name, 8000, data)
            self.python(DIFFERENTIATE, name, "-o", "out.wav")
            rate, y = wavfile.read(self.folder / "out.wav")
            self.assertEqual(rate, 8000)
            self.assert_close(y, self.expected(counts / 2**15, 8000))

    def test_raw_floats(self):
        x = noise("f", (5001, 2))
        x.tofile(self.folder / "in.f32")
        self.python(DIFFERENTIATE, "in.f32", "--dt", 0.01, "--channels", 2)
        y = np.fromfile(self.folder / "in_derivative.f32", np.float32).reshape(-1, 2)
        self.assert_close(y, self.expected(x, 100))

    def test_bad_files_get_one_line_and_nothing_is_lost(self):
        good = noise("f", 10).tobytes()
        files = {"good": good, "kept": good, "empty": b"", "junk.wav": good}
        files |= {"table.csv": b"530\n518\n", "cut.wav": b"RIFF\x24\0\0\0WAVEfmt "}
        for name, content in files.items():
            (self.folder / name).write_bytes(content)
        with wave.open(str(self.folder / "silent.wav"), "w") as silent:
            silent.setparams((1, 2, 8000, 0, "NONE", ""))
        (self.folder / "link").symlink_to("good")
        (self.folder / "twin").hardlink_to(self.folder / "good")
        for cause, *words in [
            ("No such file", "missing"),
            ("is empty", "empty"),
            ("not a regular file", "."),
            ("holds text", "table.csv"),
            ("not a readable WAV", "junk.wav"),
            ("not a readable WAV", "cut.wav"),
            ("samples", "silent.wav"),
            ("is the input", "good", "-o", "link"),
            ("is the input", "good", "-o", "twin"),
            ("does not exist", "good", "-o", "no/where"),
            ("must end in", "good", "-o", "raw.flac"),
            ("dt must be", "good", "--dt", 0),
            ("kind must be", "good", "--kind", "best"),
        ]:
            self.assert_one_line_error(cause, DIFFERENTIATE, "--dt", 1, "-o", "kept", *words)
        self.assert_one_line_error("give --dt", DIFFERENTIATE, "good")
        for name, content in files.items():
            self.assertEqual((self.folder / name).read_bytes(), content)

    def test_what_a_name_says_is_believed_and_the_rest_is_as_ever(self):
        x = noise("c", 100)
        for name in ("in.cf32", "in.dat"):
            x.tofile(self.folder / name)
        for words, output in [
            ("in.cf32", "in_derivative.cf32"),
            ("in.cf32 --channels 2", "in_derivative.f32"),
            ("in.dat --channels 2 -o out.bin", "out.bin"),
        ]:
            self.assertEqual(self.python(DIFFERENTIATE, "--dt", 0.01, *words.split()).stderr, "")
            self.assert_close(np.fromfile(self.folder / output, "c8"), self.expected(x, 100))
        wavfile.write(self.folder / "in.wav", 8000, x.real)
        self.python(DIFFERENTIATE, "in.wav", "-o", "out.f32")
        self.assert_close(np.fromfile(self.folder / "out.f32", "f4"), self.expected(x.real, 8000))
        self.python(DIFFERENTIATE, "in.wav", "--dt", 0.3, "-o", "bare")
        rate, y = wavfile.read(self.folder / "bare")
        self.assertEqual(rate, 8000)
        self.assert_close(y, self.expected(x.real, 1 / 0.3))

    def test_a_wav_that_is_cut_short_gets_a_warning(self):
        wavfile.write(self.folder / "in.wav", 8000, noise("s", 2000))
        self.assertNotIn("warning", self.python(DIFFERENTIATE, "in.wav").stderr)
        (self.folder / "cut.wav").write_bytes((self.folder / "in.wav").read_bytes()[:1044])
        done = self.python(DIFFERENTIATE, "cut.wav")
        self.assertIn("cut short", done.stderr)
        self.assertIn(" 500 samples", done.stdout)

    def test_fm_from_a_generated_tone(self):
        self.assertIn("from -1.000 to +1.000", self.python(DEMODULATE).stdout)

    def test_fsk_from_a_file_that_is_off_centre(self):
        chips = np.random.default_rng(0).choice([-1, 1], 100)
        hz = -200e3 + 20e3 * chips.repeat(400)
        (np.exp(2j * np.pi * np.cumsum(hz) / 1e6) + 3).astype("c8").tofile(self.folder / "in.cf32")
        options = "--sample-rate 1e6 --deviation 20e3 --centre=-200e3 --decimation 4 --remove-dc"
        self.python(DEMODULATE, "in.cf32", *options.split())
        y = np.fromfile(self.folder / "in_fm.f32", np.float32)
        self.assert_close(y[60::100], chips, 0.05)
        self.assert_one_line_error("needs --sample-rate", DEMODULATE, "in.cf32")
        self.assert_one_line_error(
            "is the input", DEMODULATE, "in.cf32", *options.split(), "-o", "in.cf32"
        )


if __name__ == "__main__":
    gr_unittest.main()
