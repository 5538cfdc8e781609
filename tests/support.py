# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs blocks on the real scheduler, and commands in processes of their own."""

import atexit
import contextlib
import ctypes
import fcntl
import functools
import importlib.util
import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import termios
import time
import unittest
import warnings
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
HAS_QT = all(map(importlib.util.find_spec, ("gnuradio.qtgui", "PyQt5")))
IS_CONDA = Path(sys.base_prefix, "conda-meta").is_dir()
USES_APT = sys.base_prefix == "/usr" and shutil.which("apt-get") is not None
ENGINES = ["python", "native"] if HAS_NATIVE else ["python"]
TYPES = {"f": np.float32, "c": np.complex64, "s": np.int16, "i": np.int32}

INTEGER_SUFFIXES = ("ss", "si", "ii")
DEMODULATORS = {"cf": "fm_discriminator_cf", "cf phase": "phase_differentiator_cf"}

needs_native = unittest.skipUnless(HAS_NATIVE, "the native engine is not built")
needs_grc = unittest.skipUnless(HAS_GRC, "GRC is not installed")
needs_qt = unittest.skipUnless(HAS_QT, "this GNU Radio has no Qt blocks")

# These choose the GNU Radio, its arithmetic and the sanitizers, so children get them too.
INHERITED = re.compile(
    r"PATH|LD_PRELOAD|LD_LIBRARY_PATH|GR_PREFIX|(OPENBLAS|VOLK)_\w+|ASAN_OPTIONS|PYTHONMALLOC"
)
# In a new home folder, GNU Radio 3.10.1 logs errors while it picks a kind of buffer.
BUFFER_TRIALS = re.compile(r"^(gr::)?vmcircbuf\S* :(error|info): .*\n", re.M)
PRELOADED = ("gnuradio.lyonsdiff._cli.scripts", "scipy.fft", "scipy.linalg", "soundfile")
PRELOADED += ("gnuradio.lyonsdiff._native",) * HAS_NATIVE


# For a script. A block rightly warns of rates that disagree for 3 s, as they may if the machine
# pauses. So the script marks each stretch in which they disagree, and says how long it took.
BRIEFLY = """
import contextlib, time
@contextlib.contextmanager
def briefly():
    began = time.monotonic()
    print("<briefly>", flush=True)
    yield
    print("</briefly>" if time.monotonic() - began < 3 else "</paused>", flush=True)
"""


def without_pauses(printed):
    """What a script printed, less the marks of briefly(), and less any stretch that was paused."""
    kept = re.sub(r"<briefly>\n((?!</briefly>).*\n)*?</paused>\n", "", printed)
    assert 2 * printed.count("</paused>") <= printed.count("<briefly>") + 1, "most were paused"
    return re.sub(r"</?briefly>\n", "", kept)


def install_advice(debian, conda, elsewhere, uses_apt=USES_APT):
    """What our messages should say on this machine about a missing package."""
    if IS_CONDA:
        return f"conda install -c conda-forge {conda}"
    return f"apt install {debian}" if uses_apt else elsewhere


def build_advice(*packages):
    """The same from CMake, which offers apt's packages only for apt's GNU Radio."""
    return install_advice(*packages, USES_APT and os.path.samefile(gr.prefix(), "/usr"))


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
        """Waits until the sink has over 1500 outputs from calls of work() that began after now.

        The goal comes from the block's count, since the sink may still lack many older outputs.
        """
        goal = self.block.nitems_written(0) + self.CHUNK + 1500
        wait_for(lambda: self.sink.nitems_read(0) > goal)


def warned(call, *args, **options):
    """The call's result, and its warnings, which must point to the line that made the call."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result, place = call(*args, **options), (__file__, inspect.currentframe().f_lineno)
    if call.__name__ == "<lambda>":
        place = call.__code__.co_filename, call.__code__.co_firstlineno
    for warning in caught:
        assert (warning.category, warning.filename, warning.lineno) == (UserWarning, *place)
    return result, [str(w.message) for w in caught]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "what the test waits for did not happen"
        time.sleep(0.001)


def bytes_waiting(pipe):
    return int.from_bytes(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)), sys.byteorder)


class Case(gr_unittest.TestCase):
    def assert_close(self, actual, expected, tolerance=1e-6):
        """Within a share of the largest expected value."""
        self.assertEqual(np.shape(actual), np.shape(expected))
        np.testing.assert_allclose(actual, expected, 0, tolerance * np.max(np.abs(expected)))


def _search_path(variable, folders, ours):
    """`folders`, and then those of this variable, which may lead to GNU Radio but not to `ours`."""
    inherited = (Path(folder).absolute() for folder in os.getenv(variable, "").split(":") if folder)
    return ":".join(map(str, [*folders, *(f for f in inherited if not any(f.glob(ours)))]))


def python_path(*folders):
    return _search_path("PYTHONPATH", folders, "gnuradio/lyonsdiff")


def blocks_path(*folders):
    return _search_path("GRC_BLOCKS_PATH", folders, "lyonsdiff_*.block.yml")


def environment(home):
    """For a child that sees this GNU Radio and this build, and none of the user's settings."""
    return {name: value for name, value in os.environ.items() if INHERITED.fullmatch(name)} | {
        "HOME": str(home),
        "PYTHONPATH": python_path(BUILD / "python"),
        "PYTHONDONTWRITEBYTECODE": "1",
        "GRC_BLOCKS_PATH": blocks_path(ROOT / "grc"),
        "QT_QPA_PLATFORM": "offscreen",
        "OPENBLAS_NUM_THREADS": "1",
        "MPLCONFIGDIR": str(BUILD / "matplotlib"),  # Its list of fonts is slow to make.
    }


@functools.cache
def server_home():
    """The fork server's home folder. GRC notes it on import, so forked children use it too."""
    home = tempfile.TemporaryDirectory(dir=BUILD)
    atexit.register(home.cleanup)
    return Path(home.name)


@functools.cache
def fork_server():
    server = forking.Server(environment(server_home()))
    atexit.register(server.close)
    return server


class ProcessCase(Case):
    """Has a scratch folder, which is also the home and working directory of its commands."""

    preloaded = PRELOADED
    before_forked_scripts = ""  # Code for each forked child to run first.

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.env = environment(self.folder)
        self._usual_env = dict(self.env)

    def hide_the_build(self):
        self.env |= {"PYTHONPATH": python_path(), "GRC_BLOCKS_PATH": blocks_path()}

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
        done.stdout, done.stderr = (BUFFER_TRIALS.sub("", s) for s in (done.stdout, done.stderr))
        self.assertGreaterEqual(done.returncode, 0, f"killed by a signal\n{done.stderr}")
        self.assertEqual(done.returncode != 0, fails, done.stdout + done.stderr)
        return done

    def python(self, *words, fails=False):
        """Our own commands are forked, unless the test has changed their environment."""
        if words[0] in SCRIPTS and self.env == self._usual_env:
            return self.forked(*words, fails=fails)
        return self.command(sys.executable, *words, fails=fails)

    def forked(self, *words, fails=False):
        job = list(map(str, words)), self.folder, self.env, 300
        done = fork_server().run(*job, self.preloaded, self.before_forked_scripts)
        return self._checked(done, fails)

    def cli(self, words):
        return self.python(COMMAND, *shlex.split(words))

    def assert_one_line_error(self, cause, *words):
        done = self.python(*words, fails=True)
        self.assertEqual(len(done.stderr.splitlines()), 1, done)
        self.assertRegex(done.stdout, r"\A(Read .*\n)?\Z")
        self.assertIn(cause, done.stderr)
