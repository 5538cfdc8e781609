# SPDX-License-Identifier: GPL-3.0-or-later
"""wav.py and riff.py: WAV files with wrong lengths, trailers and unusual samples."""

import io
import struct
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from captures import COUNTS, CS16, FINE_COUNTS, UNITS, CaptureCase, chunk, wav
from gnuradio import gr_unittest
from gnuradio.lyonsdiff._cli.files.identify import Given, open_recording
from gnuradio.lyonsdiff._cli.files.recording import Layout
from gnuradio.lyonsdiff._cli.files.wav import header
from scipy.io import wavfile
from support import COMMAND, noise

DATA = chunk(b"data", CS16)
APE_ITEM = struct.pack("<II", 5, 0) + b"Title\0\xff\x7f\1\2\3"
APE_FOOTER = b"APETAGEX" + struct.pack("<4I8x", 2000, 32 + len(APE_ITEM), 1, 0)
ID3V1 = b"TAG" + b"a title".ljust(124, b"\0") + b"\xff"
TAGS = (
    APE_FOOTER + APE_ITEM + APE_FOOTER,
    APE_ITEM + APE_FOOTER,
    APE_ITEM + APE_FOOTER + ID3V1,
    ID3V1,
    b"TAG+" + bytes(range(223)) + ID3V1,
    b"LYRICSBEGININD0000210000021LYRICS200" + ID3V1,
    b"ID3\3\0\0\0\0\0\5\xff\x7f\1\2\3",
)


def padded(body, block, byte=b"\0"):
    return body + byte * (-len(body) % block)


class qa_file_wav(CaptureCase):
    def test_every_sample_is_read_and_no_other_chunk(self):
        tags = chunk(b"LIST", b"INFO" + chunk(b"INAM", b"capture\0"))
        pieces = b"".join(
            chunk(b"kiwi", bytes(10)) + chunk(b"data", CS16[n:][:1920])
            for n in range(0, 9600, 1920)
        )
        for body, warning in [
            (chunk(b"data", CS16, 0), "9600 bytes more"),
            (chunk(b"data", CS16, 4000), "5600 bytes more"),
            (chunk(b"data", CS16, 9596), "4 bytes more"),
            (chunk(b"data", CS16, 0) + tags, "9600 bytes more"),
            (chunk(b"data", CS16, 2**32 - 1) + tags, ""),
            (chunk(b"data", CS16, 20_000), "cut short"),
            (chunk(b"data", CS16) + tags, ""),
            (chunk(b"data", CS16) + tags[:-3], ""),
            (chunk(b"data", CS16) + chunk(b"mine", b"odd") + b"\0" + chunk(b"more", b"x"), ""),
            (chunk(b"data", CS16) + b"TAG" + bytes(125), ""),
            (pieces, ""),
            (pieces + chunk(b"kiwi", bytes(10)) + chunk(b"data", b"", 1920), "cut short"),
        ]:
            self.write({"a.wav": wav(body)})
            self.assert_reads("a.wav --iq", warning)

    def test_a_wrong_length_in_every_kind_of_wav(self):
        three_bytes = (COUNTS.astype("<i4") << 16).view("u1").reshape(-1, 4)[:, 1:]
        extensible = struct.pack("<HHIH14x", 22, 32, 3, 3)
        no_lengths = chunk(b"ds64", bytes(28))
        for data, options in [
            ((COUNTS // 256 + 128).astype("u1"), {"bits": 8}),
            (three_bytes, {"bits": 24}),
            (three_bytes[:, ::-1], {"bits": 24, "order": ">", "magic": b"RIFX"}),
            (UNITS, {"bits": 64, "tag": 3}),
            (UNITS.astype("<f4"), {"bits": 32, "tag": 0xFFFE, "extra": extensible}),
            (COUNTS, {"magic": b"RF64", "before": no_lengths}),
        ]:
            length = 2**32 - 1 if "before" in options else 0
            self.write({"a.wav": wav(chunk(b"data", data.tobytes(), length), **options)})
            self.assert_reads("a.wav --iq", f"{data.nbytes} bytes more")

    def test_a_length_that_wrapped_at_4_gib(self):
        # Reading a hole on a disk would fill the page cache with zeros.
        folder = tempfile.TemporaryDirectory(dir="/dev/shm")
        self.addCleanup(folder.cleanup)
        path = Path(folder.name, "long.wav")
        with path.open("wb") as file:
            file.write(wav(chunk(b"data", UNITS.tobytes()), bits=64, tag=3))
            file.seek(2**32 - UNITS.nbytes, 1)  # A hole, which takes no room.
            file.write(UNITS.tobytes() + chunk(b"LIST", b"INFO"))
        recording, count = open_recording(path, Given()), 0
        for rows in recording.read():
            count += len(rows)
        self.assertEqual([count, recording.layout.length], [2**28 + 2400] * 2)
        np.testing.assert_array_equal(rows[-2400:], UNITS)

    def test_24_bits_at_either_end_of_4_bytes(self):
        # The silence at the start is longer than a chunk, and tells nothing.
        counts = np.pad(noise("i", (301, 2)) >> 8, ((2**19 + 1, 0), (0, 0)))
        extensible = {"tag": 0xFFFE, "bits": 32, "extra": struct.pack("<HHIH14x", 22, 24, 3, 1)}
        for words in (counts, counts & 0xFFFFFF, counts << 8):
            for options in ({"bits": 24, "row": 8}, extensible):
                self.write({"a.wav": wav(chunk(b"data", words.astype("<i4").tobytes()), **options)})
                self.assert_reads("a.wav --iq", x=counts / 2**23)

    def test_24_bits_that_fit_both_ends_or_neither(self):
        for words, warning in [
            (COUNTS.astype("<i4") << 8, "high end.* --scale 256"),
            (noise("i", (301, 2)), "uses 32"),
            (np.zeros((9, 2), "<i4"), ""),
        ]:
            self.write({"a.wav": wav(chunk(b"data", words.tobytes()), bits=24, row=8)})
            self.assert_reads("a.wav --iq", warning, words / 2**31)

    def test_what_follows_a_whole_file_is_no_samples(self):
        whole, listed = wav(DATA), wav(DATA + chunk(b"mine", b"odd") + b"\0")
        for body in [
            *(start + tag for start in (whole, listed) for tag in TAGS),
            *(padded(start, 512) for start in (whole, listed, whole + ID3V1)),
            padded(whole, 2**20),
            wav(DATA + chunk(b"cart", bytes(range(99)) + b"x"))[:-31],
            wav(DATA + chunk(b"mine", b"odd") + chunk(b"more", b"even")),
            padded(whole, 128, b"\x1a"),
            whole + b"\0",
            listed + CS16[:99],
            *(wav(DATA + chunk(name, b"2021")) for name in (b"(c) ", b"\xa9nam", b"a.b!")),
            wav(DATA + chunk(b"(c) ", b"odd")),
        ]:
            self.write({"a.wav": body})
            self.assert_reads("a.wav --iq")
        for rest in (bytes(37), b"\r\n", b"Recorded at the north mast.\r\n"):
            self.write({"a.wav": whole + rest})
            self.assert_reads("a.wav --iq", f"{len(rest)} bytes more.* left out")

    def test_a_stale_length_is_repaired_up_to_any_tag(self):
        for tag in TAGS:
            for length in (0, 4004):
                self.write({"a.wav": wav(chunk(b"data", CS16[:length])) + CS16[length:] + tag})
                self.assert_reads("a.wav --iq", f"{9600 - length} bytes more.* taken as samples")
        for length, silence in ((0, 37), (2400, 2**18 + 1)):
            self.write({"a.wav": wav(chunk(b"data", CS16[: 4 * length])) + bytes(4 * silence)})
            x = np.pad(UNITS[:length], ((0, silence), (0, 0)))
            self.assert_reads("a.wav --iq", "taken as samples", x)

    def test_stale_8_bit_samples_that_are_all_letters_are_no_text(self):
        counts = (100 + COUNTS // 4096).astype("u1")
        self.write(
            {"a.wav": wav(chunk(b"data", counts[:901].tobytes()), bits=8) + counts[901:].tobytes()}
        )
        self.assert_reads("a.wav --iq", "taken as samples", counts / 128)

    def test_an_odd_chunks_pad_byte_is_no_sample_and_hides_no_chunk(self):
        counts = (COUNTS // 256 + 128).astype("u1").tobytes()
        odd = chunk(b"note", b"odd") + b"\0"
        pieces = chunk(b"data", counts[:1001]) + b"\0" + odd + chunk(b"data", counts[1001:]) + b"\0"
        for body, warning in (
            (pieces, ""),
            (odd + chunk(b"data", counts, 2400), "2400 bytes more"),
        ):
            self.write({"a.wav": wav(body, bits=8)})
            self.assert_reads("a.wav --iq", warning)

    def test_a_rate_of_zero_is_one_to_be_given(self):
        self.write({"a.wav": wav(DATA, rate=0)})
        self.assert_one_line_error("give --dt or --sample-rate", COMMAND, "differentiate", "a.wav")
        self.assert_reads("a.wav --iq --sample-rate 8001", rate=8001)
        self.write({"a.wav": wav(DATA, bits=8, tag=7, rate=0)})
        self.assert_one_line_error("rate of 0", COMMAND, "differentiate", "a.wav", "--dt", 1)

    def test_the_most_channels_and_the_range_of_rates_in_a_wav_file(self):
        noise("f", 3 * 1024 * 1025).tofile(self.folder / "a.f32")
        for channels, rate in ((1024, 1), (1, 2**31 - 1), (3, 8001 + 1e-6)):
            self.cli(f"differentiate a.f32 --channels {channels} --sample-rate {rate} -o a.wav")
            info = soundfile.info(self.folder / "a.wav")
            self.assertEqual((info.channels, info.samplerate), (channels, round(rate)))
            self.assertEqual(info.frames * channels, 3 * 1024 * 1025)
        for flags, cause in {
            "--channels 1025 --dt 1": "at most 1024 channels",
            f"--sample-rate {2**31}": "below 2**31",
            "--sample-rate 0.4": "a whole number",
            "--sample-rate 8001.00001": "a whole number",
        }.items():
            self.assertIn(cause, self.refusal(f"differentiate a.f32 {flags} -o a.wav"))

    def test_every_field_of_a_wav_header(self):
        most = (2**32 - 2**16) // 24
        for planned, length in (
            (7, 7),
            (None, 7),
            (most, most),
            (None, most),
            (most + 1, most + 1),
            (None, 2**33),
        ):
            written = header(Layout(True, 3, 8001, planned), length)
            self.assertEqual(len(written), len(header(Layout(True, 3, 8001, planned), 0)))
            rest, chunks = io.BytesIO(written[12:]), {}
            while (name := rest.read(4)) != b"data":
                chunks[name] = rest.read(int.from_bytes(rest.read(4), "little"))
            self.assertEqual(
                chunks[b"fmt "], struct.pack("<HHIIHHH", 3, 6, 8001, 24 * 8001, 24, 32, 0)
            )
            self.assertEqual(chunks[b"fact"], struct.pack("<I", min(length, 2**32 - 1)))
            sizes = len(written) - 8 + 24 * length, 24 * length
            stated = struct.unpack("<II", written[4:8] + rest.read())
            if length > most:
                self.assertEqual((written[:4], stated), (b"RF64", (2**32 - 1,) * 2))
                self.assertEqual(chunks[b"ds64"], struct.pack("<QQQI", *sizes, length, 0))
            else:
                self.assertEqual((written[:4], stated), (b"RIFF", sizes))
                self.assertEqual(b"JUNK" in chunks, planned is None)

    def test_a_cut_file_is_said_to_lack_just_what_it_lacks(self):
        self.write({"a.wav": wav(chunk(b"data", CS16))})
        self.command("sox", "a.wav", "a.flac")
        flac = bytearray((self.folder / "a.flac").read_bytes())
        struct.pack_into(">I", flac, 22, 2401)
        self.write({"a.flac": flac, "a.wav": wav(chunk(b"data", CS16, 9601))})
        self.assertIn(
            "it gave 2400 of 2401 samples", self.cli("differentiate a.flac -o b.f32").stderr
        )
        self.assertIn("it lacks 1 byte\n", self.cli("differentiate a.wav -o b.f32").stderr)
        # What sox, arecord and ffmpeg state when they write to a pipe, and two real lengths.
        for stated, is_unknown in (
            (0x7FFFF000, True),
            (0x80000000, True),
            (0xFFFFFFFF, True),
            (2_000_000_004, False),
            (3_000_000_004, False),
        ):
            self.write({"a.wav": wav(chunk(b"data", CS16, stated))})
            self.assert_reads("a.wav --iq", "" if is_unknown else f"lacks {stated - 9600} bytes")

    def test_the_ends_of_the_range_of_24_bits(self):
        for extreme, is_low in (
            (-(2**23), True),
            (-(2**23) - 1, False),
            (2**24 - 1, True),
            (2**24, False),
        ):
            words = np.array([[1, 3], [extreme, 7], [5, 0]], "<i4")
            self.write({"a.wav": wav(chunk(b"data", words.tobytes()), bits=24, row=8)})
            x = (words << 8 if is_low else words) / 2**31
            self.assert_reads("a.wav --iq", "" if is_low else "uses 32", x)

    def test_chunks_of_every_small_length_after_the_samples(self):
        for length, pad in ((0, 0), (1, 0), (1, 1), (2, 0), (3, 1), (6, 0)):
            note = chunk(b"note", b"\xff" * length) + bytes(pad)
            rest = chunk(b"data", CS16) + note + chunk(b"more", b"\1\xfe")
            for body in (wav(rest), b"RIFF" + bytes(4) + wav(rest)[8:]):
                self.write({"a.wav": body})
                self.assertEqual(self.cli("differentiate a.wav -o b.f32").stderr, "")
                self.assertEqual((self.folder / "b.f32").stat().st_size, 2 * len(CS16))

    def test_unsigned_bytes_in_a_wav_file_rest_on_128(self):
        counts = np.tile(np.uint8([[131, 128], [128, 131], [125, 128], [128, 125]]), (7, 1))
        for length in (counts.size, 0):  # The second is not left to libsndfile.
            self.write({"a.wav": wav(chunk(b"data", counts.tobytes(), length), bits=8)})
            self.cli("demodulate a.wav --iq -o a.f32")
            self.assert_close(np.fromfile(self.folder / "a.f32", "f4"), [2000] * 28)

    def test_wide_samples_keep_their_low_bits(self):
        words = 2**30 + COUNTS.astype("<i4") // 256
        for data, tag in ((words, 1), (words / 2**31, 3)):
            self.write({"a.wav": wav(chunk(b"data", data.tobytes()), 8 * data.itemsize, tag)})
            self.assert_reads("a.wav --iq", x=words / 2**31)

    def test_filler_is_left_out_up_to_1_mib(self):
        for size, length in ((2**20, 2400), (2**20 + 4, 2400 + 2**18 + 1)):
            self.write({"a.wav": wav(chunk(b"data", CS16)) + bytes(size)})
            self.assertIn(f" {length} samples", self.cli("differentiate a.wav -o a.f32").stdout)

    def test_a_long_files_stale_length_is_repaired_though_it_ends_in_silence(self):
        x = np.pad(UNITS, ((2**18, 601), (0, 0)))
        data = (x * 2**15).astype("<i2").tobytes()
        self.write({"a.wav": wav(chunk(b"data", data, 2**20 + 4004))})
        self.assert_reads("a.wav --iq", "taken as samples", x)
        self.write({"a.wav": wav(chunk(b"data", data, len(data) - 2404))})
        self.assert_reads("a.wav --iq", "2404 bytes more.* left out", x[:-601])

    def test_the_first_format_chunk_holds(self):
        second = wav(b"", bits=8, rate=11)[12:]
        self.write({"a.wav": wav(second + chunk(b"data", CS16, 0))})
        self.assert_reads("a.wav --iq", "9600 bytes more")

    def test_rf64_keeps_its_length_in_a_chunk_of_its_own(self):
        for stated, warning in ((9600, ""), (9604, "lacks 4 bytes"), (4004, "5596 bytes more")):
            lengths = chunk(b"ds64", struct.pack("<QQQI", 9672, stated, stated // 4, 0))
            body = wav(chunk(b"data", CS16, 2**32 - 1), magic=b"RF64", before=lengths)
            self.write({"a.wav": body})
            self.assert_reads("a.wav --iq", warning)

    def test_a_header_that_disagrees_with_the_size(self):
        wavfile.write(self.folder / "a.wav", 8000, FINE_COUNTS)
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


if __name__ == "__main__":
    gr_unittest.main()
