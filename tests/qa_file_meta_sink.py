# SPDX-License-Identifier: GPL-3.0-or-later
"""meta_sink.py and its helpers, on recordings that GNU Radio's own File Meta Sink has written."""

import contextlib
import io
import random
import re
import struct
import tracemalloc
from itertools import product

import numpy as np
import oracles
import pmt
from captures import CaptureCase
from gnuradio import analog, blocks, filter, gr, gr_unittest, lyonsdiff
from gnuradio.lyonsdiff._cli import messages
from gnuradio.lyonsdiff._cli.files.identify import Given, open_recording
from support import COMMAND, SCRIPTS, bytes_waiting, noise, tag, wait_for

RATE = 8009
TYPES = {
    "i1": blocks.GR_FILE_BYTE,
    "i2": blocks.GR_FILE_SHORT,
    "i4": blocks.GR_FILE_INT,
    "i8": blocks.GR_FILE_LONG_LONG,
    "f4": blocks.GR_FILE_FLOAT,
    "f8": blocks.GR_FILE_DOUBLE,
}
IQ, COUNTS = noise("f", (1009, 2)), noise("s", (1009, 2))
BOTH = (False, True)
REGROUPED = "that may count its items"


def stamp(offset, seconds):
    whole, fraction = divmod(seconds, 1)
    return tag(
        offset, "rx_time", pmt.make_tuple(pmt.from_uint64(int(whole)), pmt.from_double(fraction))
    )


def in_units(x):
    return x / 2.0 ** (8 * x.itemsize - 1) if x.dtype.kind == "i" else x


class MetaSinkCase(CaptureCase):
    def record(self, name, x, detached=False, is_complex=True, segment=211, tags=(), **options):
        """Each row of x is an item. Returns the file that holds the headers."""
        path = self.folder / name
        (self.folder / f"{name}.hdr").unlink(missing_ok=True)
        rates = options.get("rate", RATE), options.get("relative_rate", 1)
        kind = options.get("kind", TYPES[x.dtype.str[1:]]), is_complex
        extras = options.get("extras", pmt.make_dict())
        sink = blocks.file_meta_sink(
            x[0].nbytes, str(path), *rates, *kind, segment, extras, detached
        )
        flowgraph = gr.top_block()
        flowgraph.connect(blocks.vector_source_b(list(x.tobytes()), False, x[0].nbytes, tags), sink)
        flowgraph.run()
        sink.close()
        return self.folder / f"{name}.hdr" if detached else path

    def read(self, name, **given):
        """The samples, the layout and the warnings, in this process."""
        messages.warn.cache_clear()
        with contextlib.redirect_stderr(io.StringIO()) as said:
            recording = open_recording(self.folder / name, Given(**given))
            rows = np.concatenate(list(recording.read()))
        self.assertEqual(len(rows), recording.layout.length)
        return rows, recording.layout, said.getvalue().splitlines()

    def assert_is(self, name, x, is_complex, warning=None, **given):
        rows, layout, said = self.read(name, **given)
        np.testing.assert_array_equal(rows, x)
        self.assertEqual((layout.is_complex, layout.rate), (is_complex, given.get("rate", RATE)))
        self.assertRegex("\n".join(said), rf"\Awarning: .*{warning}.*\Z" if warning else r"\A\Z")


class qa_reading(MetaSinkCase):
    def test_fm_that_a_flowgraph_has_recorded_needs_no_flag(self):
        for detached in BOTH:
            path, scale = str(self.folder / "x.cs16"), 2 * np.pi * 1000 / 1e6
            kind = blocks.GR_FILE_FLOAT, True, 1013, pmt.make_dict(), detached
            flowgraph, sink = gr.top_block(), blocks.file_meta_sink(8, path, 1e6, 1, *kind)
            kilohertz = blocks.vector_source_f([100] * 3001 + [-37] * 3001)
            flowgraph.connect(kilohertz, analog.frequency_modulator_fc(scale), sink)
            flowgraph.run()
            sink.close()
            self.assertEqual(self.cli("demodulate x.cs16").stderr, "")
            y = np.fromfile(self.folder / "x_fm.f32", "f4")
            np.testing.assert_allclose(y[:2998], 100e3, 0, 1)
            np.testing.assert_allclose(y[3004:], [-37e3] * 2998, 0, 1)

    def test_the_result_is_a_raw_files_bit_for_bit(self):
        IQ.tofile(self.folder / "raw.cf32")
        self.cli(f"differentiate raw.cf32 --sample-rate {RATE}")
        expected = (self.folder / "raw_derivative.cf32").read_bytes()
        for detached, given in ((False, "a.wav"), (True, "a.wav"), (True, "a.wav.hdr")):
            self.record("a.wav", IQ, detached, tags=[tag(k, "note") for k in (0, 1, 211, 1008)])
            self.assertEqual(self.cli(f"differentiate {given}").stderr, "")
            self.assertEqual((self.folder / "a_derivative.cf32").read_bytes(), expected)
        self.python(SCRIPTS[1], "a.wav", "-o", "late.cf32")
        late = oracles.fir(oracles.TAPS["proposed"], IQ) * RATE * 16 / 19
        self.assert_close(np.fromfile(self.folder / "late.cf32", "f4"), late.ravel())

    def test_random_types_segments_and_tags(self):
        rng = random.Random(37)
        values = [None, True, 7, 2**40, 0.5, 1j, "x" * 30, "", (1, "a"), {"k": [1, {"j": 2.0}]}]
        values += [np.arange(2).astype(t) for t in ("u1", "i2", "i4", "f4", "f8", "c8", "c16")]
        for case in range(150):
            dtype, is_complex = rng.choice(["i1", "i2", "i4", "f4", "f8"]), rng.random() < 0.5
            channels, length = rng.choice([1, 1, 2, 7]), rng.randrange(1, 700)
            x = noise("s", (length, channels * (1 + is_complex)), case).astype(dtype)
            places = sorted(rng.choices(range(length), k=rng.choice([0, 1, 5, 40])))
            tags = [tag(k, rng.choice("abc"), pmt.to_pmt(rng.choice(values))) for k in places]
            segment, detached = rng.choice([1, 2, 13, 101, length, 10**6]), rng.random() < 0.5
            name = "a.s8" if dtype == "i1" else rng.choice(["a", "a.dat", "a.f64", "a.sigmf-data"])
            with self.subTest(case=case):
                self.record(name, x, detached, is_complex, segment, tags)
                rows, layout, said = self.read(name)
                np.testing.assert_array_equal(rows, in_units(x))
                self.assertEqual((layout.is_complex, layout.rate), (is_complex, RATE))
                self.assertEqual([line for line in said if "left over" not in line], [])

    def test_flags_override_the_header(self):
        for detached in BOTH:
            self.record("a.dat", COUNTS, detached, is_complex=False)
            self.assert_is(
                "a.dat", in_units(COUNTS), False, "says 8009 S/s, but 5 was given", rate=5
            )
            self.assert_is("a.dat", in_units(COUNTS), True, iq=True)
            self.assert_is("a.dat", in_units(COUNTS), True, raw_format="cs16")
            self.assert_is("a.dat", in_units(COUNTS).reshape(-1, 1), False, REGROUPED, channels=1)
            as_bytes = in_units(COUNTS.view("i1"))
            self.assert_is("a.dat", as_bytes, True, "real s16.* read as cs8", raw_format="cs8")

    def test_a_detached_recording_gives_what_its_data_alone_gave(self):
        for name, x, is_complex, flags in (
            ("a.dat", IQ, True, "--format cf32"),
            ("a.f32", IQ, True, "--channels 2 --iq"),
            ("a.f32", IQ.reshape(-1, 1), True, ""),  # The sink's default is complex.
            ("a.cf32", IQ[:1008], True, "--channels 2"),
            ("a.cf32", IQ, False, ""),
            ("a.cs16", COUNTS, False, ""),
            ("a.cs16", COUNTS.reshape(-1, 1), False, ""),
            ("a.cu8", COUNTS.astype("i1").reshape(-1, 1), False, ""),
            ("a.dat", COUNTS.reshape(-1, 1), False, "--format cs16"),
            ("a.cs16", COUNTS.view("i4"), False, ""),
            ("a.dat", IQ[:1001].reshape(-1, 14), True, "--format cf32"),
        ):
            headers, results = self.record(name, x, True, is_complex), []
            for _ in range(2):
                done = self.cli(f"differentiate {name} --sample-rate 9k {flags} -o out.sigmf-data")
                results.append([path.read_bytes() for path in sorted(self.folder.glob("out.*"))])
                headers.unlink(missing_ok=True)
            self.assertEqual(*results, (name, flags, done.stdout))

    def test_what_a_header_leaves_open_comes_from_the_name_or_gets_a_warning(self):
        signed = COUNTS.astype("i1")
        unsigned = (signed.view("u1") - 127.5) / 128
        for name in ("a.dat", "a.cu8", "a.u8"):
            self.record(name, signed)
        self.assert_is("a.dat", in_units(signed), True, "taken as cs8.* --format cs8 or cu8")
        self.assert_is("a.dat", unsigned, True, raw_format="cu8")
        self.assert_is("a.cu8", unsigned, True)
        self.assert_is("a.u8", unsigned, True)
        self.record("a.cs16", COUNTS.reshape(-1, 1), is_complex=False)
        self.assert_is("a.cs16", in_units(COUNTS).reshape(-1, 1), False, "--format s16 or cs16")
        self.assert_is("a.cs16", in_units(COUNTS), True, REGROUPED, raw_format="cs16")
        self.record("a.cs16", COUNTS, is_complex=False)
        self.assert_is("a.cs16", in_units(COUNTS), True, channels=1)
        self.assert_is("a.cs16", in_units(COUNTS), False, "--format s16 or cs16", channels=2)

    def test_vectors_that_were_read_as_one_channel_get_a_warning(self):
        self.record("a.f32", IQ, detached=True, is_complex=False)
        self.assert_is("a.f32", IQ, False)
        self.assert_is("a.f32", IQ, False, "read as 2 channels. --channels 1 or 2", rate=RATE)
        self.assert_is("a.f32", IQ.reshape(-1, 1), False, rate=RATE, channels=1)

    def test_a_vectors_length_is_held_to_the_limit_of_channels(self):
        self.record("a.dat", noise("f", (2, 65536)), is_complex=False)
        self.assertEqual(self.read("a.dat")[1].channels, 65536)
        x = noise("f", (2, 65537))
        self.record("a.dat", x, is_complex=False)
        cause = "vectors of 65537, and the channel limit is 65536. If they hold"
        self.assert_one_line_error(cause, COMMAND, "differentiate", "a.dat")
        self.assert_is("a.dat", x.reshape(-1, 1), False, channels=1, rate=65537 * RATE)

    def test_types_that_cannot_be_read_are_refused_with_the_cause(self):
        for x, options, cause in (
            (COUNTS.astype("i8"), {}, "16-byte items of complex long long"),
            (COUNTS.astype("i4"), {"kind": blocks.GR_FILE_LONG}, "8-byte items of complex long "),
            (IQ.reshape(-1, 1), {}, "4-byte items of complex f32"),
            (IQ, {"rate": 0}, "does not say its sample rate"),
        ):
            self.record("a.dat", x, **options)
            self.assert_one_line_error(cause, COMMAND, "differentiate", "a.dat")

    def test_a_pipe_is_refused_however_its_first_bytes_arrive(self):
        data = self.record("a.dat", IQ).read_bytes()
        for first in (3, 1009):
            child = self.between_pipes("demodulate - --format cf32 --dt 1")
            child.stdin.write(data[:first])
            wait_for(lambda child=child: not bytes_waiting(child.stdin))  # It has read them.
            said = child.communicate(data[first:])[1]
            self.assertIn(b"cannot be read from a pipe. Give the file's name", said)

    def test_files_beside_the_data(self):
        IQ.tofile(self.folder / "image.cf32")
        for foreign in (b"ENVI\nsamples = 1009\nlines = 1\n", b"rate=1e6"):
            self.write({"image.cf32.hdr": foreign})
            self.assert_is("image.cf32", IQ, True, rate=RATE)
        self.record("old.cf32", IQ, detached=True)
        replaced = self.cli("differentiate image.cf32 --dt 1 -o old.cf32").stderr
        self.assertIn("old.cf32.hdr describes the file that was replaced", replaced)

    def test_memory_does_not_grow_with_the_segments(self):
        peaks = []
        for length in (300, 3000):
            times = [stamp(k, 5.0 + k) for k in range(length)]
            self.record("a.dat", noise("f", (length, 2)), tags=times)
            tracemalloc.start()
            with contextlib.redirect_stderr(io.StringIO()):
                open_recording(self.folder / "a.dat", Given())
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        self.assertLess(peaks[1], peaks[0] + 20_000)


class qa_radios(MetaSinkCase):
    """A radio at 1 MS/s receives a tone of 1000 Hz, and other blocks come before the sink."""

    def radio(self, name, chain=(), tags=None, rates=(1e6, 1), segment=10**6, count=20_480):
        """`rates` are the sink's Sample Rate and Relative Rate. Every recording is inline."""
        if tags is None:
            tags = [stamp(0, 0)]
        if tags:
            tags = [tag(0, "rx_rate", pmt.from_double(1e6)), *tags]
        source = blocks.vector_source_c(np.exp(2j * np.pi * np.arange(count) / 1000), tags=tags)
        size = [source, *chain][-1].output_signature().sizeof_stream_item(0)
        kind = (blocks.GR_FILE_SHORT, False) if size == 2 else (blocks.GR_FILE_FLOAT, True)
        path = str(self.folder / name)
        sink = blocks.file_meta_sink(size, path, *rates, *kind, segment, pmt.make_dict(), False)
        flowgraph = gr.top_block()
        flowgraph.connect(source, *chain, sink)
        flowgraph.run()
        sink.close()

    def demodulated(self, words):
        """The tone's frequency, and the warnings."""
        said = self.cli(f"demodulate {words} -o out.f32").stderr.splitlines()
        return round(float(np.median(np.fromfile(self.folder / "out.f32", "f4")))), said

    def offered(self, warning):
        return re.search(r"give (--sample-rate \S+)$", warning)[1]

    def test_behind_a_stock_decimator_the_names_rate_is_offered(self):
        name, decimator = "a_250ksps.cf32", filter.fir_filter_ccf(4, [1])
        self.radio(name, [decimator], rates=(250e3, 1), segment=1009)
        hertz, (warning,) = self.demodulated(name)
        self.assertEqual(hertz, 4000)
        self.assertIn("headers' 1000000 S/s, but its name says 250000.", warning)
        self.assertEqual(self.demodulated(f"{name} {self.offered(warning)}")[0], 1000)

    def test_the_rate_that_covers_the_most_samples_is_used(self):
        kind = lyonsdiff.design_low_noise(0.02, decimation=4)
        ours = lyonsdiff.differentiator_cc(kind, decimation=4)
        self.radio("a.dat", [ours], rates=(1e6, 1 / 4))
        hertz, (warning,) = self.demodulated("a.dat")
        self.assertEqual(hertz, 1000)
        self.assertIn("says 1000000 S/s from sample 0, but all of it is read at one rate", warning)

    def test_the_sinks_time_before_the_first_tag_is_no_time(self):
        for segment in (10**6, 1009, 1):
            tags = [stamp(0, 3.25), stamp(1511, 3.25 + 1511e-6)]
            self.radio("a.dat", [lyonsdiff.differentiator_cc()], tags, segment=segment, count=2003)
            self.assertEqual(self.demodulated("a.dat"), (1000, []))

    def test_ordinary_tags_and_then_a_correct_time_are_quiet(self):
        tags = [stamp(0, 0), tag(2003, "a"), tag(4001, "b"), stamp(14_009, 14_009e-6)]
        self.radio("a.dat", tags=tags)
        self.assertEqual(self.demodulated("a.dat"), (1000, []))

    def test_an_overflow_before_a_segment_is_full_whatever_the_clock_read(self):
        for start in (0, 3.25, 1.7e9):
            self.radio("a.dat", tags=[stamp(0, start), stamp(14_009, start + 14_046e-6)])
            (warning,) = self.demodulated("a.dat")[1]
            self.assertRegex(warning, "lost 3.7.?e-05 s before sample 14009, .* by 37 samples")
            self.assertNotIn("--sample-rate", warning)

    def test_stamps_from_a_relative_rate_and_no_tags_bring_no_offer_of_a_rate(self):
        self.radio("a.dat", [blocks.keep_one_in_n(8, 4)], [], (250e3, 1 / 4), segment=2003)
        hertz, (warning,) = self.demodulated("a.dat")
        self.assertEqual(hertz, 1000)
        self.assertRegex(warning, "may have lost .* stamps jump .* Relative Rate")
        self.assertNotIn("--sample-rate", warning)

    def test_regrouped_items_get_both_rates_and_their_gaps_are_counted_in_samples(self):
        tags = [stamp(0, 9), stamp(7168, 9 + (7168 + 2003) * 1e-6)]
        for regrouping, relative_rate, flags in (
            (blocks.stream_to_vector(8, 1024), 1 / 1024, "--channels 1"),
            (blocks.complex_to_interleaved_short(False, 30_000), 2, "--format cs16"),
        ):
            self.radio("a.dat", [regrouping], tags, (1e6, relative_rate))
            doubt, gap = self.demodulated(f"a.dat {flags}")[1]
            self.assertIn(f"headers' {1e6 * relative_rate:.10g} S/s, but {REGROUPED}", doubt)
            self.assertRegex(gap, "lost 0.002 s before sample 7168, .* by 2003 samples")
            followed = self.demodulated(f"a.dat {flags} {self.offered(doubt)}")
            self.assertEqual(followed, (1000, [gap]))

    def test_a_gap_is_measured_at_the_users_rate_if_that_fits_the_stamps_better(self):
        tags = [stamp(0, 9), stamp(4004, 9 + 4004e-6), stamp(8008, 9 + (8008 + 4 * 37) * 1e-6)]
        self.radio("a.dat", [filter.fir_filter_ccf(4, [1])], tags)
        gap, _ = self.demodulated("a.dat --sample-rate 250k")[1]
        self.assertRegex(gap, "before sample 2002, .* by 37 samples")
        self.radio("a.dat", tags=tags)
        gap, _ = self.demodulated("a.dat --dt 1")[1]
        self.assertRegex(gap, "before sample 8008, .* by 148 samples")


class qa_time_stamps(MetaSinkCase):
    def said(self, tags=(), **options):
        results = []
        for detached in BOTH:
            self.record("a.dat", IQ, detached, tags=tags, **options)
            rows, _, said = self.read("a.dat")
            np.testing.assert_array_equal(rows, IQ)
            results.append([line.partition("a.dat ")[2] for line in said])
        self.assertEqual(*results)
        return results[0]

    def gaps(self, tags, **options):
        """Each warning's sample, and its size in samples."""
        pattern = r"may have lost .* before sample (\d+), .* jump by (\d+) samples.*"
        return [
            tuple(map(int, re.fullmatch(pattern, s).groups())) for s in self.said(tags, **options)
        ]

    def test_only_a_forward_jump_of_over_a_sample_is_a_gap(self):
        for start, late in product((3.25, 1.7e9), (0, 1, 2, RATE, -RATE)):
            # The ordinary tags make the sink's own stamps run early.
            tags = [stamp(0, start), tag(97, "note"), tag(500, "note")]
            tags += [stamp(k, start + (k + late) / RATE) for k in (701, 907)]
            self.assertEqual(self.gaps(tags), [(701, late)] if late > 1 else [])
        moved = [stamp(k, 9 + (k + (-1) ** k * 0.49) / RATE) for k in range(0, 1009, 101)]
        self.assertEqual(self.said(moved), [], "a decimator moves a tag by up to half a sample")

    def test_random_tags_give_each_planted_gap_and_no_other_warning(self):
        rng = random.Random(43)
        for case in range(300):
            places = sorted(rng.sample(range(1, 1009), rng.choice([1, 2, 5, 9])))
            first = rng.choice([0, 0, places[0]])
            start = rng.choice([3.25, 1.7e9] if first else [0, 3.25, 1.7e9])
            gaps = [(k, rng.choice([2, 37, 211, 90_001])) for k in places if k > first]
            gaps = rng.sample(gaps, rng.randrange(len(gaps) + 1)) if case % 2 else []
            tags = [tag(k, "note") for k in rng.choices(range(1009), k=rng.choice([0, 1, 7]))]
            for k in {first, *places}:
                lost = sum(size for place, size in gaps if place <= k)
                tags.append(stamp(k, start + (k + lost) / RATE))
            tags.sort(key=lambda made: made.offset)
            segment = rng.choice([13, 211, places[0], 10**6])
            self.assertEqual(self.gaps(tags, segment=segment), sorted(gaps), case)

    def test_many_gaps_are_counted(self):
        bursts = self.said([stamp(k, 5 + k * k) for k in range(0, 1009, 53)])
        self.assertEqual(bursts[10:], ["has 9 more such places"])

    def test_a_new_rate_or_frequency(self):
        def said(key, *values):
            places = zip((0, 607, 701), values, strict=True)
            return "\n".join(self.said([tag(k, key, pmt.from_double(v)) for k, v in places]))

        self.assertEqual(said("rx_rate", RATE, RATE + 0.001, RATE) + said("rx_freq", 5, 5, 5), "")
        self.assertEqual(said("rx_freq", np.nan, 5, np.nan) + said("rx_freq", 5, np.inf, 5), "")
        self.assertRegex(said("rx_rate", RATE, 4e3, 4e3), r"\Asays 4000 S/s from sample 607, .*\Z")
        for between in (5, np.nan):
            retuned = said("rx_freq", 5, between, 7)
            self.assertRegex(retuned, r"\Awas retuned from 5.0 to 7.0 .* 701, .*\Z")


class qa_damage(MetaSinkCase):
    KILLED = """
import os, sys, numpy, pmt
from gnuradio import blocks, gr
x, top = numpy.fromfile("x", "f4"), gr.top_block()
sink = blocks.file_meta_sink(8, "a.dat", 8009, 1, blocks.GR_FILE_FLOAT, True, 211, pmt.PMT_NIL, {})
sink.set_unbuffered(True)
top.connect(blocks.vector_source_f(x, False, 2), sink)
top.run()
os._exit(0)
"""

    def assert_refused(self, place, cause=""):
        self.write({"out.cf32": b"old"})
        before = sorted(self.folder.iterdir())
        words = COMMAND, "differentiate", "a.dat", "-o", "out.cf32"
        self.assert_one_line_error(f"header at byte {place} of a.dat{cause}", *words)
        self.assertEqual(sorted(self.folder.iterdir()), before)
        self.assertEqual((self.folder / "out.cf32").read_bytes(), b"old")

    def test_a_sink_that_was_never_closed(self):
        IQ.tofile(self.folder / "x")
        for detached in BOTH:
            self.forked("-c", self.KILLED.format(detached))
            self.assert_is("a.dat", IQ, True, "1320 bytes more .* never closed")
            with (self.folder / "a.dat").open("ab") as file:
                file.write(b"cut")
            self.assert_is("a.dat", IQ, True, "1323 bytes more .* never closed")

    def test_a_cut_vector_of_a_detached_recording_keeps_its_samples_in_one_channel(self):
        self.record("a.dat", IQ[:1008].reshape(-1, 4), detached=True)
        self.write({"a.dat": IQ.tobytes()})
        self.assert_is("a.dat", IQ, True, "8 bytes more", channels=1, rate=2 * RATE)

    def test_samples_that_are_cut_short(self):
        for detached in BOTH:
            self.record("a.dat", IQ, detached)
            self.write({"a.dat": (self.folder / "a.dat").read_bytes()[:-19]})
            self.assert_is("a.dat", IQ[:-3], True, "cut short: it lacks 19 bytes")

    def test_a_cut_first_header_is_refused(self):
        for detached in BOTH:
            headers = self.record("a.dat", IQ, detached)
            whole = headers.read_bytes()
            for kept in (30, 149):
                headers.write_bytes(whole[:kept])
                self.assert_refused(0, f"{'.hdr' * detached}: it is cut short")
        self.assert_is("a.dat", IQ, True, "headers are ignored", raw_format="cf32", rate=RATE)

    def test_a_cut_anywhere_in_a_later_header_keeps_the_samples_before_it(self):
        tags = [tag(0, "note"), tag(31, "count", pmt.from_long(6))]
        for detached in BOTH:
            headers = self.record("a.dat", IQ[:61], detached, segment=23, tags=tags)
            whole = headers.read_bytes()
            found = list(re.finditer(rb"\x07\x02\0\x04strt\x0b(.{8})", whole, re.S))
            for header, before in zip(found[1:], (23, 31, 54), strict=True):
                for kept in range(1, int.from_bytes(header[1], "big")):
                    headers.write_bytes(whole[: header.start() - 1 + kept])
                    expected = IQ[: 61 if detached else before]
                    self.assert_is("a.dat", expected, True, "(cut short|left over|bytes more)")
            self.assertIn("cut short", self.cli("differentiate a.dat").stderr)
            self.assertEqual(len(self.load("a_derivative.cf32", "c8")), len(expected))

    def test_a_header_that_claims_more_than_the_file_holds_is_not_taken_for_a_cut(self):
        headers = self.record("a.dat", IQ)
        right, wrong = (b"strt\x0b" + struct.pack(">Q", size) for size in (150, 70_001))
        headers.write_bytes(headers.read_bytes().replace(right, wrong, 2).replace(wrong, right, 1))
        self.assert_refused(150 + 211 * 8, ": it gives a wrong length")

    def test_no_damaged_byte_of_a_header_gives_other_samples_in_silence(self):
        headers = self.record("a.dat", IQ[:50], segment=23, tags=[tag(0, "note")])
        whole = headers.read_bytes()
        starts = [found.start() - 1 for found in re.finditer(rb"\x07\x02\0\x04strt", whole)]
        self.assertEqual(len(starts), 3)
        for start in starts:
            for place in range(start, start + 160):
                for value in {0, 8, whole[place] ^ 1, whole[place] ^ 0x80}:
                    headers.write_bytes(whole[:place] + bytes([value]) + whole[place + 1 :])
                    try:
                        rows, _, said = self.read("a.dat")
                    except ValueError as error:
                        self.assertIn("a.dat", str(error))
                    else:
                        self.assertTrue(said or np.array_equal(rows, IQ[:50]), (place, value))

    def test_the_end_of_a_longer_header_that_the_sink_has_overwritten_is_no_damage(self):
        for letters, segment in product((150, 999), (211, 3)):
            long, short = pmt.intern("x" * letters), pmt.intern("")
            notes = [tag(1, "note", long), tag(6, "other"), tag(6, "note", short)]
            self.record("a.dat", IQ[:9], True, segment=segment, tags=notes)
            self.assert_is("a.dat", IQ[:9], True)
            # A full last segment is followed by an empty one, whose header takes 177 bytes more.
            self.record("a.dat", IQ[:9], segment=segment, tags=notes)
            left_over = letters - 3 * 8 - (177 if segment == 3 else 0)
            warning = f"has {left_over} bytes left over" if left_over > 0 else None
            self.assert_is("a.dat", IQ[:9], True, warning)

    def test_samples_after_an_open_header_are_not_taken_for_what_is_left_over(self):
        x = COUNTS[:9].copy()
        x[-1, -1] = 0x0611  # Its last byte is that of a header.
        headers = self.record("a.dat", x)
        closed, never_closed = (b"bytes\x0b" + struct.pack(">Q", size) for size in (x.nbytes, 0))
        headers.write_bytes(headers.read_bytes().replace(closed, never_closed))
        self.assert_is("a.dat", in_units(x), True, "never closed")

    def test_a_header_with_no_extras(self):
        for detached in BOTH:
            headers = self.record("a.dat", IQ, detached)
            old, new = (b"strt\x0b" + struct.pack(">Q", size) for size in (150, 149))
            whole = headers.read_bytes()
            starts = [found.start() - 5 for found in re.finditer(re.escape(old), whole)]
            edited = bytearray(whole.replace(old, new))
            for start in reversed(starts):
                del edited[start + 149]
            headers.write_bytes(edited)
            self.assertEqual(len(starts), 5)
            self.assert_is("a.dat", IQ, True)

    def test_extras_that_cannot_be_parsed_still_give_their_frequency(self):
        tags = [tag(0, "rx_freq", pmt.from_double(5)), tag(307, "rx_freq", pmt.from_double(7))]
        tags.append(tag(307, "taps", pmt.init_f64vector(3, [0.1, 0.2, 0.3])))
        for detached in BOTH:
            headers = self.record("a.dat", IQ, detached, tags=tags)
            # GNU Radio 3.8 wrote a vector of floats as doubles.
            whole = headers.read_bytes()
            self.assertIn(b"taps\x0a\x09", whole)
            headers.write_bytes(whole.replace(b"taps\x0a\x09", b"taps\x0a\x08"))
            self.assert_is("a.dat", IQ, True, "retuned from 5.0 to 7.0 Hz at sample 307")

    def test_a_wrong_length_in_the_middle_is_refused(self):
        headers = self.record("a.dat", IQ)
        whole, length = headers.read_bytes(), b"bytes\x0b" + struct.pack(">Q", 211 * 8)
        for wrong in (0, 8 * 10**6):
            headers.write_bytes(whole.replace(length, b"bytes\x0b" + struct.pack(">Q", wrong), 1))
            self.assert_refused(0, ": it gives a wrong length")

    def test_two_recordings_of_different_types_that_were_joined_are_refused(self):
        first, second = (self.record("a.dat", x).read_bytes() for x in (IQ, COUNTS))
        self.write({"a.dat": first + second})
        self.assert_refused(len(first), ": its length or its type does not fit")

    def test_the_limits_of_the_extras(self):
        def with_extra(value):
            self.record("a.dat", IQ[:9], extras=pmt.dict_add(pmt.PMT_NIL, pmt.intern("k"), value))

        with_extra(pmt.make_u8vector(2**20 - 15, 0))
        self.assert_is("a.dat", IQ[:9], True)
        with_extra(pmt.make_u8vector(2**20 - 14, 0))
        self.assert_refused(0, ": it has 1048577 bytes of extras, over 1048576")
        nested = pmt.PMT_T
        for _ in range(1009):
            nested = pmt.make_tuple(nested)
        extras = pmt.dict_add(pmt.PMT_NIL, pmt.intern("rx_freq"), nested)
        self.record("a.dat", IQ[:9], extras=extras)
        self.assert_is("a.dat", IQ[:9], True)


if __name__ == "__main__":
    gr_unittest.main()
