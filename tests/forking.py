# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a script in a forked child, which saves a new Python's second of imports.

A test's own process is never forked. Its flowgraphs leave threads that are still ending, and a lock
that one of them holds, such as that of ASan's allocator, would stay locked in the child for ever. A
server forks instead: this file, run as a script. It only imports modules, so it has one thread.
"""

import contextlib
import faulthandler
import gc
import importlib
import json
import os
import runpy
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

SECONDS_TO_REPORT = 60  # For a child that has timed out to print its stack.


class Server:
    def __init__(self, env):
        self._process = subprocess.Popen(
            [sys.executable, __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Otherwise loading GNU Radio starts ten threads for ControlPort, which no test uses.
            env=env | {"GR_CONF_THRIFT_NTHREADS": "1"},
            text=True,
        )

    def close(self):
        self._process.communicate()

    def run(self, words, cwd, env, timeout, preloaded=(), before=""):
        """As subprocess.run([sys.executable, *words]), with its output captured as text.

        The server imports the `preloaded` modules, and the child first runs the code in `before`.
        """
        with tempfile.TemporaryDirectory() as folder:
            outputs = [os.path.join(folder, name) for name in ("stdout", "stderr")]
            job = {"words": words, "cwd": str(cwd), "env": env, "outputs": outputs}
            job |= {"timeout": timeout, "preloaded": preloaded, "before": before}
            print(json.dumps(job), file=self._process.stdin, flush=True)
            reply = json.loads(self._process.stdout.readline() or '"the fork server has ended"')
            if isinstance(reply, str):
                raise RuntimeError(reply)
            printed = (Path(output).read_text(errors="replace") for output in outputs)
            return subprocess.CompletedProcess(words, reply, *printed)


def _serve():
    """Replies to each job with an exit status or a complaint. It returns only in a child."""
    replies = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # Whatever an import prints must not be taken for a reply.
    for line in sys.stdin:
        job = json.loads(line)
        for module in job["preloaded"]:
            with contextlib.suppress(ImportError):  # A script that needs it will say so.
                importlib.import_module(module)
        gc.freeze()  # A collection in the child would touch, and so copy, every page.
        if len(os.listdir("/proc/self/task")) > 1:
            reply = "an import has started a thread, so it is not safe to fork"
        elif child := _fork():
            reply = _wait_for(child, job["timeout"])
        else:
            replies.close()
            return job
        print(json.dumps(reply), file=replies)
    sys.exit()


def _fork():
    """SIGALRM then waits for _wait_for's handler, so a child may send it to time out at once."""
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
    if not (child := os.fork()):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGALRM])
    return child


def _wait_for(child, timeout):
    """Returns its exit status. At SIGABRT, faulthandler prints the stack of each thread."""
    endings = [signal.SIGKILL, signal.SIGABRT]
    signal.signal(signal.SIGALRM, lambda *_: os.kill(child, endings.pop()))
    signal.setitimer(signal.ITIMER_REAL, timeout, SECONDS_TO_REPORT)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGALRM])
    status = os.waitpid(child, 0)[1]
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    return os.waitstatus_to_exitcode(status)


def _become_a_new_process(job):
    os.chdir(job["cwd"])
    os.environ.clear()
    os.environ.update(job["env"])
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for number, output in enumerate(job["outputs"], 1):
        os.dup2(os.open(output, os.O_WRONLY | os.O_CREAT), number)
    faulthandler.enable()
    sys.argv = job["words"]
    sys.path[0] = "" if sys.argv[0] == "-c" else os.path.dirname(sys.argv[0])


if __name__ == "__main__":
    # The child has left the server's loop. Python itself ends it, as it would end any script.
    job = _serve()
    _become_a_new_process(job)
    exec(job["before"], {})
    if sys.argv[0] == "-c":
        exec(sys.argv.pop(1), {"__name__": "__main__"})
    else:
        runpy.run_path(sys.argv[0], run_name="__main__")
