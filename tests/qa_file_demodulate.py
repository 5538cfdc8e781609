# SPDX-License-Identifier: GPL-3.0-or-later
"""demodulate.py and receiver.py: what gr_lyonsdiff demodulate writes, and its advice."""

import re

import numpy as np
import soundfile
from captures import (
    CS16,
    CaptureCase,
)
from gnuradio import gr_unittest
from scipy.io import wavfile
from support import (
    BUILD,
    COMMAND,
    ROOT,
    noise,
)

SSTV = "--centre 1900 --cutoff 1000"


def tone(hertz, rate=11_025):
    return 0.5 * np.sin(2 * np.pi * hertz * np.arange(5003) / rate + 1)


class qa_file_demodulate(CaptureCase):
    def tone(self, count, centre):
        """A 2 kHz message with 20 kHz of deviation at 1 MS/s, and its true frequency."""
        t = np.arange(count) / 1e6
        x = np.exp(2j * np.pi * centre * t + 10j * np.sin(2 * np.pi * 2e3 * t))
        return x, centre + 20e3 * np.cos(2 * np.pi * 2e3 * t)

    def test_fm_audio_reads_its_offset_from_the_centre(self):
        soundfile.write(self.folder / "mono.wav", tone(2300), 11_025)
        for given in ("", "--centre 1900", "--cutoff 1000"):
            self.assertIn(SSTV, self.refusal(f"demodulate mono.wav {given}"))
        self.assert_gives(f"demodulate mono.wav {SSTV}", 400, 3)
        self.assert_gives(f"demodulate mono.wav {SSTV} --decimation 3 --deviation 400", 1, 0.01)
        (tone(1500) + 3).tofile(self.folder / "offset.f64")
        self.assert_gives(f"demodulate offset.f64 --sample-rate 11025 --remove-dc {SSTV}", -400, 3)
        refusal = self.refusal("demodulate mono.wav --centre -1900 --cutoff 1000")
        self.assertIn("--centre must be in Hz for a real signal, above 0", refusal)

    def test_stereo_audio_is_told_to_take_one_channel(self):
        soundfile.write(self.folder / "two.wav", np.column_stack([tone(2300), tone(1500)]), 11_025)
        advice = self.refusal(f"demodulate two.wav {SSTV}")
        sox = re.search("`(sox .*)`", advice)[1]
        self.command(*sox.replace("IN", "two.wav").replace("OUT", "one.wav").split())
        self.assert_gives(f"demodulate one.wav {SSTV}", 400, 3)
        self.write({"two.s16": CS16})  # sox would take this for one channel.
        self.assertNotIn("sox", self.refusal(f"demodulate two.s16 --channels 2 --dt 1e-4 {SSTV}"))

    def test_the_cutoff_that_is_advised_keeps_the_mirror_image_out(self):
        # The second centre is as far below the Nyquist frequency as the first is above 0 Hz.
        for centre, towards_the_image in ((1103, -1), (4409.5, 1)):
            words = f"demodulate a.wav --centre {centre}"
            soundfile.write(self.folder / "a.wav", tone(centre), 11_025)
            warning = self.cli(f"{words} --cutoff 1103 -o out.f32").stderr
            cutoff = float(re.search(r"mirror image.* Give --cutoff (\S+) or less", warning)[1])
            # A tone at the edge of the passband is the nearest to its own image.
            offset = towards_the_image * 0.97 * cutoff
            soundfile.write(self.folder / "a.wav", tone(centre + offset), 11_025)
            self.assert_gives(f"{words} --cutoff {cutoff}", offset, 0.02 * cutoff)

    def test_iq_samples_under_a_real_name(self):
        np.exp(2j * np.pi * 701 / 8000 * np.arange(101)).astype("c8").tofile(self.folder / "a.f32")
        words = "demodulate a.f32 --sample-rate 8k"
        advice = re.search("I and Q in turn, give (.*) instead", self.refusal(words))[1]
        self.assert_gives(f"{words} {advice}", 701, 0.01)

    def test_reads_hertz_lined_up_from_end_to_end(self):
        x, hertz = self.tone(20_000, 400e3)
        self.save("in.cf32", x.astype("c8"))
        self.assertIn("s), in Hz", self.cli("demodulate in.cf32 --sample-rate 1e6").stdout)
        np.testing.assert_allclose(self.load("in_fm.f32"), hertz, 0, 3)

    def test_once_settled_the_channel_filter_and_decimation_add_no_delay(self):
        # qa_file_seams checks the unsettled ends.
        for count, decimation in ((20_000, 1), (20_000, 4), (20_001, 7)):
            x, hertz = self.tone(count, -200e3)
            self.save("in.cf32", (x + 3).astype("c8"))
            flags = f"--centre -200e3 --cutoff 50e3 --decimation {decimation} --remove-dc"
            self.cli(f"demodulate in.cf32 --sample-rate 1e6 --deviation 20e3 {flags}")
            y, expected = self.load("in_fm.f32"), (hertz[::decimation] + 200e3) / 20e3
            self.assertEqual(len(y), len(expected))
            inside = slice(100 // decimation, -100 // decimation)
            self.assert_close(y[inside], expected[inside], 0.005)

    def test_a_long_capture_has_no_seams_and_its_silence_reads_zero(self):
        x, hertz = self.tone(1_000_001, -123_456.7)
        x[600_000:610_000] = 0
        self.save("in.cf32", x.astype("c8"))
        self.cli("demodulate in.cf32 --sample-rate 1M --center -123.4567k --decimation 7")
        y, expected = self.load("in_fm.f32"), hertz[::7] + 123_456.7
        self.assertFalse(y[600_100 // 7 : 609_900 // 7].any())
        unsettled = np.r_[:20, 599_900 // 7 : 610_100 // 7, len(y) - 20 : len(y)]
        self.assert_close(np.delete(y, unsettled), np.delete(expected, unsettled), 0.005)

    def test_the_lowest_cutoff_is_taken_and_a_lower_one_is_not(self):
        self.save("in.cf32", np.exp(2j * np.pi * 3e-6 * np.arange(200_000)).astype("c8"))
        self.cli("demodulate in.cf32 --sample-rate 1e6 --cutoff 10")
        self.assertAlmostEqual(self.load("in_fm.f32")[100_000], 3, delta=1)
        done = self.python(
            COMMAND, *["demodulate", "in.cf32", "--dt", "1us", "--cutoff", "9.98"], fails=True
        )
        self.assertIn("a cutoff of 9.98 Hz is too narrow", done.stderr)

    def test_a_signal_that_may_not_fit_the_channel_is_remarked_on(self):
        self.save("in.cf32", self.tone(20_000, 0)[0].astype("c8"))
        for flags, remark in {
            "--deviation 20e3 --decimation 10": r"\A\Z",
            "--deviation 20e3 --decimation 50": "warning: .* only 8000 Hz .* distorted",
            "--deviation 20e3 --cutoff 15e3": "warning: .* only 15000 Hz .* distorted",
            "--decimation 10 --cutoff 60e3": "warning: .*half the new rate, 50000 Hz.* alias",
            "--decimation 10": "note: .* keeps 40000 Hz",
            "--low-noise --bandwidth 90": r"\A\Z",
            "--low-noise --bandwidth 1": "warning: the delay is capped at 262143",
        }.items():
            self.assertRegex(self.cli(f"demodulate in.cf32 --dt 1e-6 {flags}").stderr, remark)

    def test_unsigned_bytes_swing_about_the_middle_of_their_range(self):
        self.save("in.cu8", np.tile(np.uint8([128, 128, 127, 128, 127, 127, 128, 127]), 10))
        self.cli("demodulate in.cu8 --sample-rate 400")
        self.assert_close(self.load("in_fm.f32"), np.full(40, 100))

    def test_unsigned_bytes_and_sound_files_as_iq(self):
        x, hertz = self.tone(20_000, 100e3)
        pairs = np.column_stack([x.real, x.imag])
        self.save("in.cu8", np.rint(127.5 + 20 * pairs).astype("u1"))
        wavfile.write(self.folder / "in.wav", 1_000_000, (30000 * pairs).astype("i2"))
        for words in ("in.cu8 --dt 1e-6", "in.wav --iq"):
            self.cli(f"demodulate {words} --low-noise --bandwidth 4e3 --max-error 0.1% -o out.f32")
            np.testing.assert_allclose(self.load("out.f32")[500:-500], hertz[500:-500], 0, 150)
        for words, cause in {
            "in.wav": "Give --iq",
            "in.wav --iq --centre 433.92e6": "--centre must be an offset",
            "in.wav --iq --cutoff 6e5": "--cutoff must be",
            "in.wav --iq --deviation 0": "--deviation must be",
            "in.wav --iq --decimation 0": "--decimation must be",
            "in.wav --iq --decimation 40063": "Give --decimation 40000",
        }.items():
            self.assert_one_line_error(cause, COMMAND, "demodulate", *words.split())

    def test_the_docs_recipe_reads_a_carrier_10_db_below_the_noise(self):
        carrier = np.exp(2j * np.pi * 1009 / 2.4e6 * np.arange(1_200_007))
        self.save("weak.cf32", (carrier + np.sqrt(10 / 2) * noise("c", len(carrier))).astype("c8"))
        recipe = re.search(r"^gr_lyonsdiff (.*weak.*)$", (ROOT / "docs/fm.md").read_text(), re.M)[1]
        self.assertEqual(self.cli(recipe).stderr, "")
        self.assertLess(np.sqrt(np.mean((self.load("weak_fm.f32")[200:-200] - 1009) ** 2)), 1)

    def test_the_docs_recipe_turns_a_broadcast_into_sound(self):
        t = np.arange(600_000) / 2.4e6
        tones = {1000: 0.4, 10_000: 0.4, 19_000: 0.1, 38_000: 0.1}
        phase = sum(75e3 * size / hz * np.sin(2 * np.pi * hz * t) for hz, size in tones.items())
        iq = np.exp(1j * phase) + 0.5 * np.exp(2j * np.pi * 400e3 * t)  # And another station.
        np.rint(127.5 + 80 * iq.view(float)).astype("u1").tofile(self.folder / "capture.cu8")
        page = (ROOT / "docs/recordings.md").read_text()
        recipe = re.search(r"## Broadcast FM.*?```sh\n(.*?)```", page, re.S)[1]
        self.env["PATH"] = f"{BUILD / 'bin'}:{self.env['PATH']}"
        self.assertNotIn("WARN", self.command("bash", "-o", "pipefail", "-c", recipe).stderr)

        rate, audio = wavfile.read(self.folder / "audio.wav")
        self.assertEqual((rate, len(audio)), (48000, 12000))
        spectrum = abs(np.fft.rfft(audio[2400:][:4800] / 2**15)) / 2400
        # After 75 us of de-emphasis, at half volume.
        for hz in (1000, 10_000):
            expected = 0.2 / abs(1 + 2j * np.pi * hz * 75e-6)
            self.assertAlmostEqual(spectrum[hz // 10] / expected, 1, delta=0.1)
        self.assertLess(np.delete(spectrum, [100, 1000]).max(), 1e-3)


if __name__ == "__main__":
    gr_unittest.main()
