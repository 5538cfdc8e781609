# SPDX-License-Identifier: GPL-3.0-or-later
"""The tests' own child processes: each one ends, reports how, and finds this GNU Radio."""

import os
import signal
import sys

from forking import Server
from gnuradio import gr, gr_unittest
from support import BUILD, ProcessCase, environment, fork_server

ENDINGS = (
    "exit('a message')",
    "exit(['not', 'text'])",
    "exit(2**70)",
    "exit(3)",
    "exit()",
    "raise KeyError('lost')",
    "import sys; print('early'); sys.stdout.close(); exit('late')",
    "import atexit; atexit.register(print, 'at exit')",
)
# These send the server's alarm themselves, once they are ready, however long that has taken.
STUCK = """
import os, signal, threading
def stuck_here():
    os.kill(os.getppid(), signal.SIGALRM)
    threading.Event().wait()
stuck_here()
"""
DEAF = """
import os, signal, threading
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGABRT])
os.kill(os.getppid(), signal.SIGALRM)
signal.sigwait([signal.SIGABRT])
os.kill(os.getppid(), signal.SIGALRM)
threading.Event().wait()
"""
LOGS = """
from gnuradio import blocks, gr
flowgraph = gr.top_block()
flowgraph.connect(blocks.vector_source_f([0]), blocks.null_sink(4))
flowgraph.run()
gr.logger("slope").warn("vmcircbuf :error: is only quoted")
"""


class qa_forking(ProcessCase):
    def test_a_child_ends_as_a_new_python_would_and_the_server_goes_on(self):
        for script in ENDINGS:
            forked = fork_server().run(["-c", script], self.folder, self.env, 60)
            new = self.command(sys.executable, "-c", script, fails=forked.returncode != 0)
            self.assertEqual((forked.returncode, forked.stdout), (new.returncode, new.stdout))
            self.assertEqual(forked.stderr.splitlines()[-1:], new.stderr.splitlines()[-1:], script)
        self.assertEqual(self.forked("-c", ENDINGS[0], fails=True).stderr, "a message\n")

    def test_a_child_that_times_out_says_where_it_was(self):
        with self.assertRaisesRegex(AssertionError, "(?s)killed by a signal.* in stuck_here"):
            self.forked("-c", STUCK, fails=True)

    def test_a_child_that_ignores_the_time_out_is_killed(self):
        done = fork_server().run(["-c", DEAF], self.folder, self.env, 300)
        self.assertEqual(done.returncode, -signal.SIGKILL)

    def test_the_time_out_comes_by_itself(self):
        done = fork_server().run(["-c", "import time; time.sleep(300)"], self.folder, self.env, 0.3)
        self.assertEqual(done.returncode, -signal.SIGABRT)

    def test_a_process_with_other_threads_is_never_forked(self):
        parent = self.forked("-c", "import os; print(os.getppid())").stdout.strip()
        self.assertNotEqual(int(parent), os.getpid())
        self.assertEqual(os.listdir(f"/proc/{parent}/task"), [parent])

        (self.folder / "threaded.py").write_text(
            "import threading as t; t.Thread(target=t.Event().wait, daemon=True).start()"
        )
        server = Server(environment(self.folder) | {"PYTHONPATH": str(self.folder)})
        self.addCleanup(server.close)
        with self.assertRaisesRegex(RuntimeError, "started a thread"):
            server.run(["-c", ""], self.folder, self.env, 60, ["threaded"])

    def test_children_find_this_gnu_radio_also_without_the_build(self):
        script = "from gnuradio import gr; print(gr.__file__)"
        for run in (self.forked, self.python):
            self.assertTrue(os.path.samefile(run("-c", script).stdout.strip(), gr.__file__))
        self.hide_the_build()
        self.assertTrue(os.path.samefile(self.python("-c", script).stdout.strip(), gr.__file__))
        self.assertNotIn(str(BUILD), self.python("-c", "import sys; print(sys.path)").stdout)

    def test_only_gnu_radios_buffer_trials_are_left_out_of_the_log(self):
        done = self.python("-c", LOGS)
        self.assertEqual(
            done.stdout + done.stderr, "slope :warning: vmcircbuf :error: is only quoted\n"
        )


if __name__ == "__main__":
    gr_unittest.main()
