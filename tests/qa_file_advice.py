# SPDX-License-Identifier: GPL-3.0-or-later
"""The advice of the file commands, followed to the letter, gives the right number."""

import re
import shlex
import subprocess
import sys

import numpy as np
import soundfile
from captures import CF32, CS16, UNITS, CaptureCase, chunk, meta, wav
from gnuradio import gr_unittest, lyonsdiff
from support import COMMAND, SCRIPTS

SSTV = "--centre 1900 --cutoff 1000"


def tone(hertz, rate=11_025):
    return 0.5 * np.sin(2 * np.pi * hertz * np.arange(5003) / rate + 1)


class qa_file_advice(CaptureCase):
    def assert_gives(self, words, expected, tolerance):
        """With no warning, away from the ends."""
        self.assertEqual(self.cli(f"{words} -o out.f32").stderr, "")
        y = np.fromfile(self.folder / "out.f32", "f4")
        np.testing.assert_allclose(y[len(y) // 3 : -len(y) // 3], expected, 0, tolerance)

    def test_a_table_is_differentiated_down_its_columns(self):
        seconds = np.arange(997) / 1000
        table = np.column_stack([seconds, 6 + 3 * seconds])
        np.savetxt(csv := self.folder / "a.csv", table, delimiter=",")
        np.save(self.folder / "a.npy", table)
        for name, reader, array in (
            ("a.csv", "loadtxt (for CSV, give delimiter=','", np.loadtxt(csv, delimiter=",")),
            ("a.npy", "numpy.load,", np.load(self.folder / "a.npy")),
        ):
            advice = self.refusal(f"differentiate {name} --dt 1ms")
            self.assertIn(reader, advice)
            call = re.search(r"lyonsdiff\.differentiate\(.*?\)", advice)[0]
            slopes = eval(call, {"lyonsdiff": lyonsdiff, "array": array, "dt": 1e-3})
            self.assert_close(slopes, np.tile([1, 3], (997, 1)), 1e-9)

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

    def test_a_lower_rate_for_a_signal_that_wraps(self):
        angle = 31 * np.arange(700_001) / 48_000 % 360 + 100
        angle.tofile(self.folder / "a.f64")
        flags = "--period 360 --low-noise --bandwidth 0.1"
        warning = self.cli(f"differentiate a.f64 --sample-rate 48k {flags}").stderr
        factor = int(re.search(r"first, by (\d+).* NumPy's x\[::N\]", warning)[1])
        angle[::factor].tofile(self.folder / "b.f64")
        self.assert_gives(f"differentiate b.f64 --sample-rate {48_000 / factor} {flags}", 31, 1e-3)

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

    def test_a_period_in_counts(self):
        (7 * np.arange(2003) % 4096).astype("<i2").tofile(self.folder / "a.s16")
        warning = self.cli("differentiate a.s16 --dt 1ms --period 4096").stderr
        advice = re.search("For counts per second, give (.*)", warning)[1]
        self.assert_gives(f"differentiate a.s16 --dt 1ms {advice}", 7000, 0.01)

    def test_an_output_rate_that_does_not_suit(self):
        (3 * np.arange(50_021) / 48_000).tofile(self.folder / "a_48ksps.f64")
        for flags in (
            "--output-rate 480 --bandwidth 300",
            "--output-rate 0.1",
            "--output-rate 0.0047",
        ):
            words = f"differentiate a_48ksps.f64 {flags}"
            advice = re.search(r"ive (--output-rate \S+) or more", self.refusal(words))[1]
            self.assert_gives(f"{words} {advice}", 3, 1e-4)

    def test_the_lowest_output_rate_is_named_and_is_taken(self):
        np.arange(9.0).tofile(self.folder / "a.f64")
        words = "differentiate a.f64 --sample-rate 21M --output-rate"
        self.assertIn(
            "must be at least 2.1 at this sample rate, got 2.", self.refusal(f"{words} 2")
        )
        self.assertIn("2.1 S/s", self.cli(f"{words} 2.1 --max-delay 99999 --stopband 2k").stdout)

    def test_sound_on_a_pipe_keeps_its_channels_apart(self):
        soundfile.write(self.folder / "a.wav", np.outer(np.arange(101), [3, -7]) / 1024, 1024)
        command = f"{shlex.quote(sys.executable)} {shlex.quote(str(COMMAND))} differentiate -"
        done = self.command("sh", "-c", f"{command} --format f32 < a.wav", fails=True)
        self.assertIn(
            "sox -t f32, and give --format f32, --channels and --sample-rate", done.stderr
        )
        flags = "--format f32 --channels 2 --sample-rate 1024 -o out.f32"
        self.command("sh", "-c", f"sox a.wav -t f32 - | {command} {flags}")
        self.assert_close(np.fromfile(self.folder / "out.f32", "f4"), [3, -7] * 101, 1e-5)

    def test_a_mu_law_file_with_a_stale_length_gets_one_warning(self):
        self.write({"a.wav": wav(chunk(b"data", CS16, 4002), bits=8, tag=7)})
        done = self.cli("differentiate a.wav -o a.f32")
        self.assertRegex(done.stderr, r"\A.*5598 bytes more.* left out.* sox --ignore-length\n\Z")
        self.assertIn("2001 samples", done.stdout)
        self.command("sox", "--ignore-length", "a.wav", "b.wav")
        done = self.cli("differentiate b.wav -o a.f32")
        self.assertEqual(("4800 samples" in done.stdout, done.stderr), (True, ""))

    def test_a_mu_law_file_that_was_never_closed_is_read_whole(self):
        self.write({"a.wav": b"RIFF\x08\0\0\0" + wav(chunk(b"data", CS16, 0), bits=8, tag=7)[8:]})
        done = self.cli("differentiate a.wav -o a.f32")
        self.assertRegex(done.stderr, r"\A.*9600 bytes more.* taken as samples\n\Z")
        self.assertIn("4800 samples", done.stdout)

    def test_a_sparse_archive_is_unpacked(self):
        x = np.concatenate([UNITS, np.zeros((6007, 2)), UNITS])
        self.write({"a.sigmf-meta": meta()})
        with open(self.folder / "a.sigmf-data", "wb") as file:
            file.write(CF32)
            file.seek(8 * 6007, 1)  # A hole.
            file.write(CF32)
        for tar_format in ("posix", "gnu"):
            pack = ["tar", f"--format={tar_format}", "--sparse", "--hole-detection=raw", "-cf"]
            self.command(*pack, "b.sigmf", "a.sigmf-meta", "a.sigmf-data")
            self.assertRegex(self.refusal("differentiate b.sigmf"), "sparse.* Unpack it with tar")
            self.command("tar", "-xf", "b.sigmf")
            self.assert_reads("a.sigmf-meta", x=x)

    def test_a_script_names_only_its_own_flags_or_else_the_command(self):
        soundfile.write(self.folder / "two.wav", UNITS, 8000)
        soundfile.write(self.folder / "one.wav", UNITS[:, 0], 8000)
        files = ("a.cf32", "a.c32", "baseband_8ksps.s16", "a.sigmf-data", "broken.sigmf-data")
        self.write(dict.fromkeys(files, CF32) | {"broken.sigmf-meta": b"{", "a.csv": b"1,2\n" * 9})
        for script, flags in zip(SCRIPTS[1:], ([], ["--deviation", "1k"]), strict=True):
            own_flags = set(re.findall(r"--[\w-]+", self.python(script, "--help").stdout))
            for name in (*files, "a.csv", "one.wav", "two.wav"):
                words = [sys.executable, script, name, *flags]
                done = subprocess.run(words, cwd=self.folder, env=self.env, capture_output=True)
                for line in done.stderr.decode().splitlines():
                    before_the_command = line.partition("gr_lyonsdiff")[0]
                    named = set(re.findall(r"--[\w-]+", before_the_command))
                    self.assertLessEqual(named, own_flags, line)
        cause = "Use `gr_lyonsdiff demodulate`"
        self.assert_one_line_error(cause, SCRIPTS[2], "two.wav", "--deviation", "1k")


if __name__ == "__main__":
    gr_unittest.main()
