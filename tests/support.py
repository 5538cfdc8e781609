# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs blocks on the real scheduler, and commands in processes of their own."""

import contextlib
import ctypes
import functools
import importlib.util
import os
import shlex
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import forking
import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, lyonsdiff

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = Path(lyonsdiff.__file__).parent
BUILD = PACKAGE.parents[2]
COMMAND = BUILD / "bin/gr_lyonsdiff"
SCRIPTS = (COMMAND, ROOT / "examples/differentiate_file.py", ROOT / "examples/fm_demodulate.py")
# By the file, so that an engine which is built but broken fails the tests.
HAS_NATIVE = any(PACKAGE.glob("_native*.so"))
HAS_GRC = importlib.util.find_spec("gnuradio.grc") is not None
IS_CONDA = Path(sys.base_prefix, "conda-meta").is_dir()
ENGINES = ["python", "native"] if HAS_NATIVE else ["python"]
TYPES = {"f": np.float32, "c": np.complex64, "s": np.int16, "i": np.int32}

INTEGER_SUFFIXES = ("ss", "si", "ii")
DEMODULATORS = {"cf": "fm_discriminator_cf", "cf phase": "phase_differentiator_cf"}

needs_native = unittest.skipUnless(HAS_NATIVE, "the native engine is not built")
needs_grc = unittest.skipUnless(HAS_GRC, "GRC is not installed")


def each_engine(test):
    @functools.wraps(test)
    def on_each(self):
        for engine in ENGINES:
            with self.subTest(engine=engine):
                test(self, engine)

    del on_each.__wrapped__  # Or pytest would take `engine` for a fixture.
    return on_each


def make(suffix, engine, *args, **options):
    """The two demodulators are "cf" and "cf phase"."""
    name = DEMODULATORS.get(suffix, f"differentiator_{suffix}")
    return getattr(lyonsdiff, name)(*args, engine=engine, **options)


def noise(letter, shape, seed=0):
    rng, dtype = np.random.default_rng(seed), TYPES[letter]
    if letter in "si":
        return rng.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape, dtype, endpoint=True)
    real, imaginary = rng.standard_normal(shape), rng.standard_normal(shape)
    return (real + 1j * imaginary if letter == "c" else real).astype(dtype)


def tag(offset, key, value=None):
    made = gr.tag_t()
    made.offset, made.key = offset, pmt.intern(key)
    made.value = pmt.from_long(offset) if value is None else value
    return made


@contextlib.contextmanager
def on_one_core():
    """Threads that wake each other across cores take twice as long over a short flowgraph."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {ctypes.CDLL(None).sched_getcpu()})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


class Run:
    """Runs x, a row an item, through a block. The results are y, aligned and their tags."""

    def __init__(self, block, x, chunk=None, tags=(), aligned=False, suffix=None):
        letter_in, letter_out = suffix or block.name()[-2:]
        x = np.asarray(x, TYPES[letter_in])
        vlen = x[0].size if len(x) else 1
        source = getattr(blocks, f"vector_source_{letter_in}")(
            x.ravel().tolist(), False, vlen, tags
        )
        letters = [letter_out, letter_in][: 1 + aligned]
        sinks = [getattr(blocks, f"vector_sink_{letter}")(vlen) for letter in letters]
        flowgraph = gr.top_block()
        flowgraph.connect(source, block)
        for port, sink in enumerate(sinks):
            flowgraph.connect((block, port), sink)
        if chunk:
            block.set_max_noutput_items(chunk)  # A block's own limit overrides run(chunk).
        with on_one_core():
            flowgraph.run()
        data = [
            np.array(sink.data(), TYPES[letter]).reshape(-1, *x.shape[1:])
            for sink, letter in zip(sinks, letters, strict=True)
        ]
        self.y, self.aligned = data[0], data[1] if aligned else None
        self.tags = [sorted((t.offset, str(t.key)) for t in sink.tags()) for sink in sinks]


class Live:
    """A block on an endless signal, held to a pace that a vector sink can bear."""

    CHUNK = 500

    def __init__(self, block, pattern):
        self.block, self.flowgraph, self.sink = block, gr.top_block(), blocks.vector_sink_f()
        self.throttle = blocks.throttle(gr.sizeof_float, 2e5)
        block.set_max_noutput_items(self.CHUNK)
        self.flowgraph.connect(
            blocks.vector_source_f(pattern, True), self.throttle, block, self.sink
        )

    def __enter__(self):
        self.sink.reset()
        self.flowgraph.start()
        self.advance()
        return self

    def __exit__(self, *_):
        self.flowgraph.stop()
        self.flowgraph.wait()

    def advance(self):
        goal = len(self.sink.data()) + 2000
        wait_for(lambda: len(self.sink.data()) > goal)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph made no progress"
        time.sleep(0.001)


class Case(gr_unittest.TestCase):
    def assert_close(self, actual, expected, tolerance=1e-6):
        """Within a share of the largest expected value."""
        self.assertEqual(np.shape(actual), np.shape(expected))
        np.testing.assert_allclose(actual, expected, 0, tolerance * np.max(np.abs(expected)))


class ProcessCase(Case):
    """Has a scratch folder, which is also the home and working directory of its commands."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        kept = ("PATH", "LD_PRELOAD", "LD_LIBRARY_PATH", "ASAN_OPTIONS", "PYTHONMALLOC")
        self.env = {name: os.environ[name] for name in kept if name in os.environ}
        self.env |= {
            "HOME": folder.name,
            "PYTHONPATH": str(BUILD / "python"),
            "PYTHONDONTWRITEBYTECODE": "1",
            "GRC_BLOCKS_PATH": str(ROOT / "grc"),
            "GR_CONF_GRC_LOCAL_BLOCKS_PATH": "",  # A forked child has our own preferences.
            "QT_QPA_PLATFORM": "offscreen",
            "OPENBLAS_NUM_THREADS": "1",
            "MPLCONFIGDIR": str(BUILD / "matplotlib"),  # Its list of fonts is slow to make.
        }
        self._usual_env = dict(self.env)

    def command(self, *words, fails=False):
        done = subprocess.run(
            list(map(str, words)),
            cwd=self.folder,
            env=self.env,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=300,
        )
        return self._checked(done, fails)

    def _checked(self, done, fails):
        self.assertEqual(done.returncode != 0, fails, done.stdout + done.stderr)
        self.assertGreaterEqual(done.returncode, 0, "killed by a signal")
        return done

    def python(self, *words, fails=False):
        """Our own commands are forked, unless the test has changed their environment."""
        if words[0] in SCRIPTS and self.env == self._usual_env:
            return self.forked(*words, fails=fails)
        return self.command(sys.executable, *words, fails=fails)

    def forked(self, *words, fails=False, preloaded=()):
        preloaded += ("gnuradio.lyonsdiff._native",) * HAS_NATIVE
        done = forking.run(list(map(str, words)), self.folder, self.env, 300, preloaded)
        return self._checked(done, fails)

    def cli(self, words):
        return self.python(COMMAND, *shlex.split(words))

    def assert_one_line_error(self, cause, *words):
        done = self.python(*words, fails=True)
        self.assertEqual(len(done.stderr.splitlines()), 1, done)
        self.assertRegex(done.stdout, r"\A(Read .*\n)?\Z")
        self.assertIn(cause, done.stderr)
