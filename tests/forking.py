# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a script in a forked child, which saves a new Python's second of imports."""

import ctypes
import gc
import importlib
import os
import runpy
import signal
import subprocess
import sys
import tempfile
import traceback
import warnings

PRELOADED = ("gnuradio.lyonsdiff._cli.scripts", "scipy.fft", "scipy.linalg", "soundfile")


def run(words, cwd, env, timeout, preloaded=()):
    """As subprocess.run([sys.executable, *words]) with its output captured as text."""
    for module in (*PRELOADED, *preloaded):
        importlib.import_module(module)
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        if not (child := os.fork()):
            status = 1
            try:
                gc.freeze()  # A collection would touch, and so copy, every page of the parent.
                signal.alarm(timeout)
                _become_a_new_process(words, cwd, env, out, err)
                status = _status_of_script()
                sys.stdout.flush()
                sys.stderr.flush()
                ctypes.CDLL(None).fflush(None)  # GNU Radio's log and its file sinks.
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return subprocess.CompletedProcess(words, status, _text(out), _text(err))


def _become_a_new_process(words, cwd, env, out, err):
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    for number, source in enumerate((os.open(os.devnull, os.O_RDONLY), out.fileno(), err.fileno())):
        os.dup2(source, number)
    sys.stdin, sys.stdout = os.fdopen(0), os.fdopen(1, "w")
    sys.stderr = os.fdopen(2, "w", errors="backslashreplace")
    sys.argv = list(words)
    # The test runner may be collecting or hiding warnings.
    warnings.resetwarnings()
    for hidden in (DeprecationWarning, ResourceWarning):
        warnings.simplefilter("ignore", hidden)
    warnings.showwarning = lambda message, *_: print(message, file=sys.stderr)


def _status_of_script():
    try:
        if sys.argv[0] == "-c":
            sys.path.insert(0, "")
            exec(sys.argv.pop(1), {"__name__": "__main__"})
        else:
            runpy.run_path(sys.argv[0], run_name="__main__")
    except SystemExit as ending:
        return ending.code or 0
    except BaseException:
        traceback.print_exc()
        return 1
    return 0


def _text(file):
    file.seek(0)
    return file.read().decode(errors="replace")
