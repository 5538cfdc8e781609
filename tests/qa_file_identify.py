# SPDX-License-Identifier: GPL-3.0-or-later
"""identify.py: flags before content before name, and what is said of a file that cannot be read."""

import gzip
import os
import re
import shlex
import subprocess
import sys
import tarfile

import numpy as np
import soundfile
from captures import (
    CF32,
    CS16,
    FINE_COUNTS,
    FINE_UNITS,
    UNITS,
    CaptureCase,
    chunk,
    wav,
)
from gnuradio import gr_unittest
from scipy.io import wavfile
from support import (
    COMMAND,
    SCRIPTS,
    noise,
)


class qa_file_identify(CaptureCase):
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

    def test_a_format_wins_over_a_name_with_a_warning(self):
        self.write({"a.complex16s": CS16, "a.C16": CS16})
        self.assert_reads("a.complex16s --format cs16 --dt 125us", "says cs8, but --format cs16")
        self.assert_reads("a.C16 --format sc16 --dt 0.125ms")

    def test_a_format_wins_over_a_sounds_name_with_a_warning(self):
        self.write({"a.MP3": CS16})
        self.assert_reads("a.MP3 --format cs16 --dt 125us", "says sound, but it is read as raw")

    def test_the_most_channels_that_are_read(self):
        noise("f", 2**17).tofile(self.folder / "a.f32")
        self.assertIn("65536 real", self.cli("differentiate a.f32 --dt 1 --channels 65536").stdout)
        for channels in (0, 65537):
            self.assertIn(
                "--channels must", self.refusal(f"differentiate a.f32 --channels {channels}")
            )

    def test_what_was_read_and_written(self):
        self.write({"a.wav": wav(chunk(b"data", CS16), rate=7007), "a_7ksps.cs16": CS16[:-4]})
        self.write({"b.wav": wav(chunk(b"data", CS16[:2804]) + chunk(b"data", CS16[2804:]))})
        self.describe({"num_channels": 3}, [{"header_bytes": 48}])
        for words, read, wrote in [
            (
                "a.wav --output-rate 1001",
                "16-bit WAV, 2 real channels, 7007 S/s, 2400 samples (0.3425 s)",
                "a_derivative.wav: float WAV, 2 real channels, 1001 S/s, 343 samples (0.3427 s)",
            ),
            (
                "b.wav --iq -o c.cf32",
                "16-bit WAV, 1 IQ channel, 8000 S/s, 2400 samples (0.3 s)",
                "c.cf32: raw float32, 1 IQ channel, 8000 S/s, 2400 samples (0.3 s)",
            ),
            (
                "a_7ksps.cs16 -o c_9ksps.cf32",
                "raw cs16, 1 IQ channel, 7000 S/s, 2399 samples (0.3427 s)",
                "c_9ksps.cf32 (and c_9ksps.cf32.sigmf-meta, since its name would mislead): raw",
            ),
            (
                "a.sigmf-meta",
                "SigMF cf32_le, 3 IQ channels, 8000 S/s, 798 samples (0.09975 s)",
                "a_derivative.sigmf-data: SigMF float32, 3 IQ channels, 8000 S/s, 798 samples",
            ),
        ]:
            expected = f"Read {words.split()[0]}: {read}\nWrote {wrote}"
            self.assertIn(expected, self.cli(f"differentiate {words}").stdout)
        self.assertEqual(self.written("c_9ksps.cf32")["captures"], [{"core:sample_start": 0}])
        self.assertEqual(len(self.written("c_9ksps.cf32")["global"]["core:extensions"]), 1)
        self.assertNotIn("core:extensions", self.written()["global"])

    def test_files_with_nothing_to_read(self):
        os.mkfifo(self.folder / "fifo.f32")
        self.write({"empty.f32": b"", "short.cf64": b"\xff" * 15, "three.wav": wav(b"")})
        self.write({"tagged.wav": wav(chunk(b"data", b"", 77) + b"TAG" + bytes(124) + b"\xff")})
        self.write({"mono.wav": wav(chunk(b"data", CS16)), "a.s16": CS16})
        for words, expected in {
            "fifo.f32": "fifo.f32 is not a regular file. For a pipe, give - and redirect it",
            "empty.f32": "empty.f32 is empty",
            "- --format f32": "the input is empty",
            "short.cf64": "short.cf64 holds no samples",
            "tagged.wav": "tagged.wav holds no samples",
            "three.wav": "three.wav is not a readable WAV or other sound file. Try ffmpeg on it",
            "a.s16 --iq": "--iq needs two channels, not 1 real channel. Give --channels 2",
        }.items():
            self.assertEqual(self.said(f"differentiate {words} --dt 1", fails=True)[-1], expected)
        self.describe({"datatype": "rf32_le", "num_channels": 3})
        self.assertEqual(
            self.said("differentiate a.sigmf-meta --iq", fails=True),
            ["--iq needs two channels, not 3 real channels"],
        )

    def test_what_a_pipe_cannot_do_is_refused_by_name(self):
        samples = noise("c", 100).tobytes()
        for flags, data, cause in [
            ("--format cf32 --scale peak", samples, b"--scale peak reads the input twice"),
            ("--format cf32 --remove-dc", samples, b"--remove-dc reads the input twice"),
            ("", samples, b"give --format"),
            ("--format cf32", b"RIFF" + samples, b"is a sound file, not raw samples, so convert"),
            ("--format cf32", samples[:9], b"at least 2 samples"),
            ("--format cf32", b"", b"is empty"),
        ]:
            child = self.between_pipes(f"demodulate - --dt 1 {flags}")
            self.assertIn(cause, child.communicate(data)[1].splitlines()[-1])
            self.assertEqual((child.returncode, list(self.folder.glob("[!.]*"))), (1, []))

    def test_format_and_channels_say_what_the_name_does_not(self):
        FINE_COUNTS.tofile(self.folder / "a b.f32")
        self.assert_differentiates(
            "'a b.f32' --format S16 --channels 3 --dt 0.5", FINE_UNITS.reshape(-1, 3), 2
        )

    def test_refusals_give_the_next_step(self):
        samples = FINE_UNITS.astype("f4").tobytes()
        for name, content in {
            "a.dat": samples,
            "a.f32": samples,
            "a.au": samples,
            "frame.bin": b"\xff\xfb\x90\x00" + samples,
            "lone.sigmf-data": samples,
            "one.f32": samples[:4],
            "table.cu8": b"time,value\r\n2024-01-31T12:00:00Z,1.5\r\n2024-01-31T12:00:01Z,-2e3\r\n",
            "long.f32": b"530\n518\n" * 900,
            "lines.f32": b"530\n518\n",
            "row.f32": b"1.5, 2.5, 37",
            "wide.s16": "530\r\n518\r\n".encode("utf-16"),
            "packed.cu8": gzip.compress(samples),
            "bad.sigmf-meta": b"{",
        }.items():
            (self.folder / name).write_bytes(content)
        np.save(self.folder / "a.npy", FINE_UNITS)
        np.savez(self.folder / "a.npz", FINE_UNITS)
        with tarfile.open(self.folder / "a.sigmf", "w") as archive:
            archive.add(self.folder / "a.f32")
        wavfile.write(self.folder / "a.wav", 8000, FINE_COUNTS[:, 0])
        self.save_pair("vague", FINE_COUNTS, datatype="ci12_le")
        self.save_pair("slow", FINE_COUNTS, datatype="ci16_le", sample_rate="fast")
        for words, cause in {
            "a.dat": "give --format",
            "frame.bin": "give --format",
            "a.au": "not a readable",
            "lone.sigmf-data": "no lone.sigmf-meta beside it",
            "one.f32": "at least 2 samples",
            "table.cu8": "numpy.loadtxt",
            "long.f32": "numpy.loadtxt",
            "a.f32 --iq": "Give --channels 2",
            "lines.f32": "numpy.loadtxt",
            "row.f32": "numpy.loadtxt",
            "wide.s16": "numpy.loadtxt",
            "a.npy": "numpy.load,",
            "a.npz": "Unpack it",
            "a.sigmf": "Unpack it",
            "packed.cu8": "Unpack it",
            "a.wav --format f32": "leave --format out",
            "a.wav --channels 2": "has 1 real channel",
            "a.wav --iq": "needs two channels",
            "bad.sigmf-meta": "not valid JSON",
            "vague.sigmf-meta": "core:datatype must be",
            "slow.sigmf-meta": "core:sample_rate must be",
            "slow.sigmf-meta --format cs16": "leave --format out",
        }.items():
            self.assert_one_line_error(cause, COMMAND, "differentiate", "--dt", 1, *words.split())
        self.assert_one_line_error("give --dt or --sample-rate", COMMAND, "differentiate", "a.f32")


if __name__ == "__main__":
    gr_unittest.main()
