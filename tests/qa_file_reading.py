# SPDX-License-Identifier: GPL-3.0-or-later
"""What gr_lyonsdiff differentiate takes a file for."""

import gzip
import json
import struct
import tarfile

import numpy as np
from gnuradio import gr_unittest
from gnuradio.lyonsdiff import differentiate
from scipy.io import wavfile
from support import COMMAND, ROOT, ProcessCase, build_advice, install_advice, noise

COUNTS = noise("s", (3000, 2)) // 2
UNITS = COUNTS / 2**15


class qa_file_reading(ProcessCase):
    def assert_reads(self, words, x, rate, is_complex=False):
        output = "out.cf32" if is_complex else "out.f32"
        done = self.cli(f"differentiate {words} -o {output}")
        y = np.fromfile(self.folder / output, np.float32).reshape(x.shape)
        self.assert_close(y, differentiate(x, 1 / rate, axis=0))
        return done

    def sigmf(self, name, data, annotations=(), **fields):
        data.tofile(self.folder / f"{name}.sigmf-data")
        document = {
            "global": {f"core:{key}": value for key, value in fields.items()},
            "captures": [{"core:sample_start": 0}],
            "annotations": annotations,
        }
        (self.folder / f"{name}.sigmf-meta").write_text(json.dumps(document))

    def test_raw_samples_by_extension_in_any_case(self):
        small = COUNTS >> 8
        for name, data, x in [
            ("a.f32", UNITS.astype("f4"), UNITS.ravel()),
            ("a.F64", UNITS, UNITS.ravel()),
            ("a.s16", COUNTS, UNITS.ravel()),
            ("a.cf32", UNITS.astype("f4"), UNITS),
            ("a.CFile", UNITS.astype("f4"), UNITS),
            ("a.fc32", UNITS.astype("f4"), UNITS),
            ("a.cs16", COUNTS, UNITS),
            ("a.cs8", small.astype("i1"), small / 128),
            ("a.cu8", (small + 128).astype("u1"), small / 128),
        ]:
            data.tofile(self.folder / name)
            done = self.assert_reads(f"{name} --sample-rate 100", x, 100, x.ndim == 2)
            kind = "IQ" if x.ndim == 2 else "real"
            self.assertIn(
                f"raw {name[2:].lower()}, 1 {kind} channel, 100 S/s, {len(x)} ", done.stdout
            )
            self.assertEqual(done.stderr, "")

    def test_format_and_channels_say_what_the_name_does_not(self):
        COUNTS.tofile(self.folder / "a b.f32")
        self.assert_reads("'a b.f32' --format S16 --channels 3 --dt 0.5", UNITS.reshape(-1, 3), 2)

    def test_doubles_keep_what_float32_would_round_away(self):
        for x in (101325 + 1e-3 * UNITS[:, 0], 10.1 * np.arange(200_000)):
            x.tofile(self.folder / "a.f64")
            self.assert_reads("a.f64 --dt 1", x, 1)
        counter = (2**30 + 3 * np.arange(3000)).astype("<i4")
        self.sigmf("counter", counter, datatype="ri32_le", sample_rate=1)
        self.assert_reads("counter.sigmf-data", counter / 2**31, 1)

    def test_quiet_integers_whose_bytes_are_printable_are_not_text(self):
        wobble = np.random.default_rng(0).standard_normal(3000)
        for level, spread in ((0x0A50, 3), (0x0A34, 1), (0x0A0A, 0), (0x3550, 25)):
            counts = np.rint(level + spread * wobble).astype("<i2")
            counts.tofile(self.folder / "adc.s16")
            self.assert_reads("adc.s16 --dt 1", counts / 2**15, 1)

    def test_a_gqrx_name_carries_the_rate(self):
        name = "gqrx_20240131_120000_433920000_1800000_fc.raw"
        UNITS.astype("f4").tofile(self.folder / name)
        self.assert_reads(name, UNITS, 1.8e6, is_complex=True)
        overridden = self.assert_reads(f"{name} --dt 1", UNITS, 1, is_complex=True)
        self.assertIn("says 1800000 S/s", overridden.stderr)

    def test_sound_files_by_their_content(self):
        wavfile.write(self.folder / "a.wav", 8000, COUNTS)
        for kind in ("wav", "aiff", "au", "caf", "w64", "flac", "voc", "ircam"):
            self.command("sox", "a.wav", "-t", kind, "sound.f32" if kind != "ircam" else "sound")
            done = self.assert_reads("sound.f32" if kind != "ircam" else "sound", UNITS, 8000)
            self.assertIn("2 real channels, 8000 S/s, 3000 samples", done.stdout)
            self.assertEqual(done.stderr, "", kind)
        self.assert_reads("a.wav --iq", UNITS, 8000, is_complex=True)

    def test_many_channels_wide_samples_and_a_name_that_is_not_text(self):
        x = 0.5 + 1e-8 * UNITS.reshape(-1, 25)
        wavfile.write(self.folder / "caf\udce9.raw", 8000, x)
        self.env["PYTHONIOENCODING"] = "utf-8:strict"  # As in any UTF-8 locale but C.UTF-8.
        self.assertIn("Read caf\\udce9.raw", self.assert_reads("caf\udce9.raw", x, 8000).stdout)
        self.python(ROOT / "examples/differentiate_file.py", "caf\udce9.raw")
        self.cli("differentiate caf\udce9.raw -o \udce9_9ksps.f32")
        self.assertIn("8000 S/s", self.cli("differentiate \udce9_9ksps.f32").stdout)

    def test_without_soundfile_only_sound_is_refused(self):
        (self.folder / "soundfile.py").write_text("raise ImportError('none')")
        self.env["PYTHONPATH"] += f":{self.folder}"
        wavfile.write(self.folder / "a.wav", 8000, COUNTS)
        packages = "python3-soundfile", "pysoundfile", "package for soundfile"
        self.assert_one_line_error(install_advice(*packages), COMMAND, "differentiate", "a.wav")
        UNITS.tofile(self.folder / "a.f64")
        self.assert_reads("a.f64 --dt 1", UNITS.ravel(), 1)
        (self.folder / "a.f64").rename(self.folder / "a.bin")
        self.assert_one_line_error("give --format", COMMAND, "differentiate", "a.bin")
        report = self.command("cmake", "-S", ROOT, "-B", "build", "-DENABLE_NATIVE=OFF").stderr
        self.assertIn(build_advice(*packages), " ".join(report.split()))  # CMake wraps its lines.

    def test_sigmf_by_either_file_in_any_type_and_byte_order(self):
        for datatype, data, file in [
            ("ci16_be", COUNTS.astype(">i2"), "meta"),
            ("cf32_be", UNITS.astype(">f4"), "data"),
            ("cf64_le", UNITS, "data"),
            ("cu16_le", (COUNTS + 32768.0).astype("<u2"), "meta"),
            ("ri32_be", (COUNTS * 65536.0).astype(">i4"), "meta"),
        ]:
            self.sigmf("a.b", data, datatype=datatype, sample_rate=250, num_channels=3)
            is_complex = datatype[0] == "c"
            x = UNITS.reshape(-1, 6 if is_complex else 3)
            self.assertEqual(self.assert_reads(f"a.b.sigmf-{file}", x, 250, is_complex).stderr, "")

    def test_sigmf_names_keep_their_letter_case(self):
        UNITS.tofile(self.folder / "a.f64")
        for data, meta in (("b.Sigmf-Data", "b.Sigmf-Meta"), ("c.SIGMF-DATA", "c.SIGMF-META")):
            self.cli(f"differentiate a.f64 --dt 1 -o {data}")
            self.assertIn("6000 samples", self.cli(f"differentiate {meta}").stdout)
            self.assertTrue((self.folder / data).exists())

    def test_a_header_that_disagrees_with_the_size(self):
        wavfile.write(self.folder / "a.wav", 8000, COUNTS)
        for kind in ("wav", "aiff", "au", "w64"):
            self.command("sox", "a.wav", "-t", kind, "whole")
            whole = (self.folder / "whole").read_bytes()
            for content, warning in (
                (whole[:-4000], "cut short"),
                (whole + b"\1\2" * 2000, "4000 bytes more"),
            ):
                (self.folder / "odd").write_bytes(content)
                self.assertIn(warning, self.cli("differentiate odd -o out.f32").stderr, kind)
        # A recorder that died before it could correct the length of the samples alone.
        stale = bytearray((self.folder / "a.wav").read_bytes())
        struct.pack_into("<I", stale, 40, 8000)
        (self.folder / "odd").write_bytes(stale)
        self.assertIn("4000 bytes more", self.cli("differentiate odd -o out.f32").stderr)

        marks = [{"core:sample_start": 2900, "core:sample_count": 200}]
        self.sigmf("cut", COUNTS, marks, datatype="ci16_le", sample_rate=1)
        self.assertIn("3000 of at least 3100", self.cli("differentiate cut.sigmf-data").stderr)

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
        counts = np.tile(COUNTS, (3, 1))
        wavfile.write(self.folder / "a.wav", 8000, counts)
        self.command("sox", "a.wav", "a.flac")
        streamed = bytearray((self.folder / "a.flac").read_bytes())
        streamed[22:26] = bytes(4)
        (self.folder / "a.flac").write_bytes(streamed)
        self.assertEqual(self.assert_reads("a.flac", counts / 2**15, 8000).stderr, "")
        (self.folder / "a.flac").write_bytes(streamed[:-9])
        self.assertIn("cut short or damaged", self.cli("differentiate a.flac -o b.f32").stderr)

    def test_a_wrong_format_shows_as_a_warning(self):
        COUNTS.tofile(self.folder / "a.f32")
        self.assertRegex(self.cli("differentiate a.f32 --dt 1").stderr, "NaN or infinite.* raw f32")

    def test_refusals_give_the_next_step(self):
        samples = UNITS.astype("f4").tobytes()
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
        np.save(self.folder / "a.npy", UNITS)
        np.savez(self.folder / "a.npz", UNITS)
        with tarfile.open(self.folder / "a.sigmf", "w") as archive:
            archive.add(self.folder / "a.f32")
        wavfile.write(self.folder / "a.wav", 8000, COUNTS[:, 0])
        self.sigmf("vague", COUNTS, datatype="ci12_le")
        self.sigmf("slow", COUNTS, datatype="ci16_le", sample_rate="fast")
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
