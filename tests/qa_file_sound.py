# SPDX-License-Identifier: GPL-3.0-or-later
"""sound.py: the sound files that libsndfile reads."""

import numpy as np
from captures import CS16, FINE_COUNTS, FINE_UNITS, CaptureCase, chunk, wav
from gnuradio import gr_unittest
from scipy.io import wavfile
from support import COMMAND, ROOT, build_advice, install_advice, noise


class qa_file_sound(CaptureCase):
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

    def test_another_sound_file_may_be_padded_but_not_longer(self):
        self.write({"a.wav": wav(chunk(b"data", CS16))})
        for kind in ("-B -t au", "-t aiff"):
            self.command("sox", "a.wav", *kind.split(), "whole")
            for extra in (1, 101):
                self.write({"long": (self.folder / "whole").read_bytes() + bytes(extra)})
                done = self.cli("differentiate long -o b.f32")
                self.assertIn("16-bit A", done.stdout)
                self.assertEqual(f"has {extra} bytes more" in done.stderr, extra > 1, kind)

    def test_a_whole_file_that_is_no_plain_pcm_gets_no_warning(self):
        self.write({"a.wav": wav(chunk(b"data", CS16), bits=8, tag=7)})
        done = self.cli("differentiate a.wav -o a.f32")
        self.assertEqual(("Ulaw WAV, 2 real channels" in done.stdout, done.stderr), (True, ""))

    def test_sound_files_by_their_content(self):
        wavfile.write(self.folder / "a.wav", 8000, FINE_COUNTS)
        for kind in ("wav", "aiff", "au", "caf", "w64", "flac", "voc", "ircam"):
            self.command("sox", "a.wav", "-t", kind, "sound.f32" if kind != "ircam" else "sound")
            done = self.assert_differentiates(
                "sound.f32" if kind != "ircam" else "sound", FINE_UNITS, 8000
            )
            self.assertIn("2 real channels, 8000 S/s, 3000 samples", done.stdout)
            self.assertEqual(done.stderr, "", kind)
        self.assert_differentiates("a.wav --iq", FINE_UNITS, 8000, is_complex=True)

    def test_many_channels_wide_samples_and_a_name_that_is_not_text(self):
        x = 0.5 + 1e-8 * FINE_UNITS.reshape(-1, 25)
        wavfile.write(self.folder / "caf\udce9.raw", 8000, x)
        self.env["PYTHONIOENCODING"] = "utf-8:strict"  # As in any UTF-8 locale but C.UTF-8.
        self.assertIn(
            "Read caf\\udce9.raw", self.assert_differentiates("caf\udce9.raw", x, 8000).stdout
        )
        self.python(ROOT / "examples/differentiate_file.py", "caf\udce9.raw")
        self.cli("differentiate caf\udce9.raw -o \udce9_9ksps.f32")
        self.assertIn("8000 S/s", self.cli("differentiate \udce9_9ksps.f32").stdout)

    def test_without_soundfile_only_sound_is_refused(self):
        (self.folder / "soundfile.py").write_text("raise ImportError('none')")
        self.env["PYTHONPATH"] += f":{self.folder}"
        wavfile.write(self.folder / "a.wav", 8000, FINE_COUNTS)
        packages = "python3-soundfile", "pysoundfile", "package for soundfile"
        self.assert_one_line_error(install_advice(*packages), COMMAND, "differentiate", "a.wav")
        FINE_UNITS.tofile(self.folder / "a.f64")
        self.assert_differentiates("a.f64 --dt 1", FINE_UNITS.ravel(), 1)
        (self.folder / "a.f64").rename(self.folder / "a.bin")
        self.assert_one_line_error("give --format", COMMAND, "differentiate", "a.bin")
        report = self.command("cmake", "-S", ROOT, "-B", "build", "-DENABLE_NATIVE=OFF").stderr
        self.assertIn(build_advice(*packages), " ".join(report.split()))  # CMake wraps its lines.

    def test_a_compressed_file_that_is_cut_short_gives_what_it_has(self):
        wavfile.write(self.folder / "a.wav", 8000, noise("s", 80_000) // 4)
        for name in ("a.flac", "a.ogg"):
            self.command("sox", "a.wav", name)
            self.assertEqual(self.cli(f"differentiate {name} -o out.f32").stderr, "")
            whole = (self.folder / name).read_bytes()
            between_pages = whole.rfind(b"OggS") if name == "a.ogg" else -9
            for kept in (len(whole) - 9, between_pages, len(whole) * 3 // 4):
                (self.folder / name).write_bytes(whole[:kept])
                self.assertIn("cut short", self.cli(f"differentiate {name} -o out.f32").stderr)
            self.assertTrue(40_000 < (self.folder / "out.f32").stat().st_size // 4 < 62_000)

    def test_a_flac_file_that_does_not_know_its_length_is_whole_unless_cut(self):
        counts = np.tile(FINE_COUNTS, (3, 1))
        wavfile.write(self.folder / "a.wav", 8000, counts)
        self.command("sox", "a.wav", "a.flac")
        streamed = bytearray((self.folder / "a.flac").read_bytes())
        streamed[22:26] = bytes(4)
        (self.folder / "a.flac").write_bytes(streamed)
        self.assertEqual(self.assert_differentiates("a.flac", counts / 2**15, 8000).stderr, "")
        (self.folder / "a.flac").write_bytes(streamed[:-9])
        self.assertIn("cut short or damaged", self.cli("differentiate a.flac -o b.f32").stderr)


if __name__ == "__main__":
    gr_unittest.main()
