# SPDX-License-Identifier: GPL-3.0-or-later
"""replacement.py: no input is ever written to, and an old output is replaced with care."""

import os
import sys
import unittest

import numpy as np
from captures import CF32, CS16, CaptureCase
from gnuradio import gr_unittest
from support import COMMAND, SCRIPTS, noise

RAW = "--format f32 --dt 1"
# Prints the size of each file as it is synced, and each rename.
SHOWS_ITS_SYNCS = """
import os, sys
def fsync(file, real=os.fsync):
    print("sync", os.fstat(file.fileno()).st_size, file=sys.stderr)
    real(file)
os.fsync = fsync
sys.addaudithook(lambda event, _: event == "os.rename" and print("rename", file=sys.stderr))
"""
SHOWS_THE_MODE_WHILE_WRITING = """
import os, sys
os.posix_fallocate = lambda file, *_: print(oct(os.fstat(file).st_mode & 0o777), file=sys.stderr)
"""
FAILS_TO_ALLOCATE = """
import errno, os
def fail(descriptor, *_):
    os.ftruncate(descriptor, 70_001)  # It may get part of the way.
    raise OSError(errno.{0}, os.strerror(errno.{0}))
os.posix_fallocate = fail
"""


class qa_inputs(CaptureCase):
    def setUp(self):
        super().setUp()
        self.save("in.f32", noise("f", 1009))

    def assert_refused(self, *lines):
        files = self.files()
        for line in lines:
            # The limit ends a job that reads its own output.
            said = self.in_a_shell(f"ulimit -f 999; run differentiate {line}")
            self.assertRegex(said, r"\A(Read .*\n)?.*output.* is the input; .*\n\Z", line)
            self.assertEqual(self.files(), files, line)

    def test_no_path_leads_to_the_input(self):
        self.cli("differentiate in.f32 --dt 1 -o pair.sigmf-data")
        (self.folder / "link.f32").symlink_to("missing/../in.f32")
        (self.folder / "here").symlink_to("missing/..")
        self.assert_refused(
            "in.f32 --dt 1 -o missing/../in.f32",
            "in.f32 --dt 1 -o link.f32",
            "in.f32 --dt 1 -o here/in.f32",
            "pair.sigmf-meta -o missing/../pair.sigmf-data",
            f"- {RAW} -o in.f32 < in.f32",
            f"- {RAW} -o missing/../in.f32 < in.f32",
        )
        words = "in.f32", "--dt", 1, "-o", "missing/../in.f32"
        self.assert_one_line_error("is the input", SCRIPTS[1], *words)

    def test_standard_output_is_not_the_input(self):
        self.cli("differentiate in.f32 --dt 1 -o pair.sigmf-data")
        self.assert_refused(
            "in.f32 --dt 1 -o - >> in.f32",
            "in.f32 --dt 1 -o - 1<> in.f32",
            f"- {RAW} -o - < in.f32 >> in.f32",
            "pair.sigmf-data -o - >> pair.sigmf-meta",
        )
        self.in_a_shell(f"run differentiate - {RAW} -o - < in.f32 > out.f32", fails=False)
        self.assertEqual(len(self.load("out.f32")), 1009)

    def test_the_inputs_metadata_is_kept_whatever_the_flags(self):
        self.cli("differentiate in.f32 --sample-rate 7k -o a_5ksps.f32")
        self.cli("differentiate in.f32 --sample-rate 7k -o pair.sigmf-data")
        (self.folder / "link.f32").symlink_to("pair.sigmf-meta")
        self.assert_refused(
            "a_5ksps.f32 -o a_5ksps.f32.sigmf-data",
            "a_5ksps.f32 --format f32 -o a_5ksps.f32.sigmf-data",
            "a_5ksps.f32 --format f32 -o missing/../a_5ksps.f32.sigmf-meta",
        )
        self.assertIn(
            "is the input", self.refusal(f"differentiate pair.sigmf-data {RAW} -o link.f32")
        )

    def test_the_inputs_metadata_is_not_removed_as_the_old_outputs(self):
        self.cli("differentiate in.f32 --sample-rate 7k -o a_5ksps.f32")
        (self.folder / "a_5ksps.f32.sigmf-meta").rename(meta := self.folder / "b.f32.sigmf-meta")
        self.assertIn("correct it or remove it", self.said(f"differentiate {meta} -o b.f32")[0])
        self.assertTrue(meta.exists())

    def test_a_missing_folder_does_not_hide_another_programs_metadata(self):
        self.write({"a_5ksps.f32.sigmf-meta": b"theirs"})
        self.assertIn("not ours", self.refusal("differentiate in.f32 --dt 1 -o no/../a_5ksps.f32"))
        self.cli("differentiate in.f32 --dt 1 -o no/../out.f32")
        self.assertEqual(len(self.load("out.f32")), 1009)


class qa_outputs(CaptureCase):
    def setUp(self):
        super().setUp()
        self.save("in.f32", noise("f", 1009))

    def mode(self, name):
        return (self.folder / name).stat().st_mode & 0o777

    def test_an_output_keeps_its_mode_and_a_new_one_follows_the_umask(self):
        self.before_forked_scripts = "import os; os.umask(0o027)"
        for words, names in {
            "differentiate in.f32 --dt 1 -o a.sigmf-data": ("a.sigmf-data", "a.sigmf-meta"),
            "verilog -o a.v": ("a.v",),
        }.items():
            self.cli(words)
            self.assertEqual({self.mode(name) for name in names}, {0o640})
            for modes in ((0o600, 0o664), (0o444, 0o600)):
                for name, mode in zip(names, modes, strict=False):
                    (self.folder / name).chmod(mode)
                self.cli(words)
                self.assertEqual(tuple(map(self.mode, names)), modes[: len(names)])

    def test_a_private_output_is_private_while_it_is_written(self):
        (self.folder / "a.f32").touch(0o600)
        self.before_forked_scripts = SHOWS_THE_MODE_WHILE_WRITING
        self.assertEqual(self.cli("differentiate in.f32 --dt 1 -o a.f32").stderr, "0o600\n")

    @unittest.skipUnless(os.geteuid() == 0, "only root can give a file away")
    def test_root_leaves_an_output_with_its_owner(self):
        (output := self.folder / "a.f32").touch(0o600)
        os.chown(output, 1237, 1009)
        self.cli("differentiate in.f32 --dt 1 -o a.f32")
        self.assertEqual((output.stat().st_uid, output.stat().st_gid), (1237, 1009))

    def test_whole_files_are_synced_before_any_replaces_an_old_one(self):
        self.before_forked_scripts = SHOWS_ITS_SYNCS
        words = "differentiate in.f32 --dt 1 -o a.sigmf-data"
        self.assertEqual(self.cli(words).stderr, "rename\nrename\n")
        size = (self.folder / "a.sigmf-meta").stat().st_size
        self.assertEqual(self.cli(words).stderr, f"sync 4036\nsync {size}\nrename\nrename\n")

    def test_only_a_lack_of_room_to_allocate_ends_the_job(self):
        words = "differentiate in.f32 --dt 1 -o a.f32"
        for name in ("ENOSPC", "EDQUOT", "EFBIG"):
            self.before_forked_scripts = FAILS_TO_ALLOCATE.format(name)
            self.assert_one_line_error("cannot use a.f32: ", COMMAND, *words.split())
        self.assertEqual([path.name for path in self.files()], ["in.f32"])
        for name in ("EOPNOTSUPP", "EINVAL", "ENOSYS"):
            self.before_forked_scripts = FAILS_TO_ALLOCATE.format(name)
            self.assertEqual(self.cli(words).stderr, "")
            self.assertEqual(len(self.load("a.f32")), 1009)

    def test_a_link_to_itself_is_one_line(self):
        for name in ("a.f32", "b.sigmf-meta", "c_5ksps.f32.sigmf-meta", "loop", "a.v"):
            (self.folder / name).symlink_to(name)
        for output in ("a.f32", "b.sigmf-data", "c_5ksps.f32"):
            words = COMMAND, "differentiate", "in.f32", "--dt", 1, "-o", output
            self.assert_one_line_error("symbolic links", *words)
        self.assert_one_line_error("does not exist", *words[:-1], "loop/a.f32")
        self.assert_one_line_error("cannot use a.v: Too many", COMMAND, "verilog", "-o", "a.v")

    def test_a_link_to_another_file_stays_a_link(self):
        (self.folder / "a.f32").symlink_to("elsewhere")
        for _ in range(2):
            self.cli("differentiate in.f32 --dt 1 -o a.f32")
            np.testing.assert_array_equal(self.load("elsewhere").shape, 1009)
        self.assertTrue((self.folder / "a.f32").is_symlink())

    def test_a_write_that_fails_after_a_pipe_names_the_output(self):
        self.save("in.f32", noise("f", 100_003))
        for name in ("out.f32", "out.wav", "out.sigmf-data"):
            line = f"ulimit -f 101; cat in.f32 | run differentiate - --format f32 --dt 1 -o {name}"
            self.assertIn(f"cannot use {name}: File too large\n", self.in_a_shell(line))

    def test_a_job_with_no_room_fails_at_once(self):
        self.save("in.f32", noise("f", 500_000))
        for name in ("kept.f32", "kept.wav"):
            (self.folder / name).write_text("old")
            words = [
                "prlimit",
                "--fsize=1000000",
                sys.executable,
                COMMAND,
                "differentiate",
                "in.f32",
            ]
            refusal = self.command(*words, "--dt", 1, "-o", name, fails=True).stderr
            self.assertRegex(refusal, f"{name}.*File too large|File too large.*{name}")
            self.assertEqual((self.folder / name).read_text(), "old")

    def test_a_decimated_result_needs_only_its_own_room(self):
        self.save("in.f32", noise("f", 500_003))
        words = ["differentiate", "in.f32", "--sample-rate", "7k", "--output-rate", "1k"]
        self.command("prlimit", "--fsize=300000", sys.executable, COMMAND, *words)
        self.assertEqual(len(self.load("in_derivative.f32")), 71_429)

    def test_an_output_that_is_no_file_is_refused(self):
        self.write({"a.cs16": CS16})
        (self.folder / "b.cf32").mkdir()
        self.assertIn("not a regular file", self.refusal("differentiate a.cs16 --dt 1 -o b.cf32"))

    def test_a_folder_that_cannot_be_written_is_reported_by_the_outputs_name(self):
        self.write({"a.cf32": CF32})
        for name in ("/proc/out.cf32", "/proc/out.sigmf-data"):  # Not even root can write there.
            words = COMMAND, "differentiate", "a.cf32", "--dt", 1, "-o", name
            self.assert_one_line_error(f"cannot use {name}:", *words)
        self.assert_one_line_error("cannot use /proc/a.v:", COMMAND, "verilog", "-o", "/proc/a.v")


if __name__ == "__main__":
    gr_unittest.main()
