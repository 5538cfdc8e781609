# SPDX-License-Identifier: GPL-3.0-or-later
"""Builds small recordings byte by byte, and checks what the command reads from them."""

import io
import json
import struct
import subprocess
import sys
import tarfile

import numpy as np
import oracles
from gnuradio.lyonsdiff import differentiate
from support import COMMAND, ProcessCase, noise

COUNTS = noise("s", (2400, 2)) // 256 * 256
UNITS = COUNTS / 2**15
CS16, CF32 = COUNTS.astype("<i2").tobytes(), UNITS.astype("<f4").tobytes()
# These use the low bits too.
FINE_COUNTS = noise("s", (3000, 2)) // 2
FINE_UNITS = FINE_COUNTS / 2**15
# Where only the metadata matters: a short filter is quick to design.
ROUGHLY = "--max-error 0.31 --attenuation 11"


def chunk(name, body, length=None, order="<"):
    return name + struct.pack(f"{order}I", len(body) if length is None else length) + body


def wav(rest, bits=16, tag=1, order="<", magic=b"RIFF", before=b"", extra=b"", row=0, rate=8000):
    row = row or bits // 4
    fields = struct.pack(f"{order}HHIIHH", tag, 2, rate, rate * row, row, bits) + extra
    return chunk(magic, b"WAVE" + before + chunk(b"fmt ", fields, order=order) + rest, order=order)


def meta(overall=(), captures=({},), annotations=()):
    def core(fields):
        return {key if ":" in key else f"core:{key}": value for key, value in fields.items()}

    document = {
        "global": core(
            {"version": "1.0.0", "datatype": "cf32_le", "sample_rate": 8000} | dict(overall)
        ),
        "captures": [core({"sample_start": 0} | capture) for capture in captures],
        "annotations": list(map(core, annotations)),
    }
    return json.dumps(document).encode()


def archive(members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as tar:
        for name, body in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(body)
            tar.addfile(entry, io.BytesIO(body))
    return packed.getvalue()


class CaptureCase(ProcessCase):
    def write(self, files):
        for name, body in files.items():
            (self.folder / name).write_bytes(body)

    def refusal(self, words):
        return self.python(COMMAND, *words.split(), fails=True).stderr

    def assert_reads(self, words, warning="", x=UNITS, rate=8000):
        done = self.cli(f"differentiate {words} -o out.cf32")
        y = self.load("out.cf32").reshape(-1, 2)
        self.assert_close(y, oracles.centred(oracles.TAPS["proposed"], x) * rate)
        self.assertRegex(
            done.stderr, rf"\Awarning: .*{warning}.*\n\Z" if warning else r"\A\Z", words
        )

    def assert_gives(self, words, expected, tolerance):
        """With no warning, away from the ends."""
        self.assertEqual(self.cli(f"{words} -o out.f32").stderr, "")
        y = self.load("out.f32")
        np.testing.assert_allclose(y[len(y) // 3 : -len(y) // 3], expected, 0, tolerance)

    def save_pair(self, name, data, annotations=(), **fields):
        data.tofile(self.folder / f"{name}.sigmf-data")
        document = {
            "global": {f"core:{key}": value for key, value in fields.items()},
            "captures": [{"core:sample_start": 0}],
            "annotations": annotations,
        }
        (self.folder / f"{name}.sigmf-meta").write_text(json.dumps(document))

    def describe(self, overall=(), captures=({},), annotations=()):
        self.write({"a.sigmf-meta": meta(overall, captures, annotations), "a.sigmf-data": CF32})

    def save(self, name, x):
        x.tofile(self.folder / name)

    def load(self, name, dtype="f4"):
        return np.fromfile(self.folder / name, dtype)

    def written(self, name="a_derivative"):
        return json.loads((self.folder / f"{name}.sigmf-meta").read_text())

    def said(self, words, fails=False):
        lines = self.python(COMMAND, *words.split(), fails=fails).stderr.splitlines()
        return [line.split(": ", 1)[1] for line in lines]

    def between_pipes(self, words):
        ends = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        words = [sys.executable, COMMAND, *words.split()]
        child = subprocess.Popen(words, cwd=self.folder, env=self.env, bufsize=0, **ends)
        self.addCleanup(child.__exit__, None, None, None)
        self.addCleanup(child.kill)
        return child

    def files(self):
        return {path: path.read_bytes() for path in self.folder.glob("[!.]*") if path.is_file()}

    def in_a_shell(self, line, fails=True):
        """`line` calls the command as `run`. Returns what was printed on standard error."""
        script = f'python=$0 command=$1; run() {{ "$python" "$command" "$@"; }}; {line}'
        return self.command("bash", "-c", script, sys.executable, COMMAND, fails=fails).stderr

    def start_a_long_job(self, size, **options):
        with open(self.folder / "long.cu8", "wb") as long:
            long.truncate(size)
        # A shell leaves SIGINT ignored in what it starts in the background, and nohup SIGHUP.
        words = ["env", "--default-signal=INT,HUP", sys.executable, COMMAND, "differentiate"]
        words += ["long.cu8", "--dt", "1", "-o", "kept.cf32"]
        return subprocess.Popen(words, cwd=self.folder, env=self.env, **options)

    def assert_differentiates(self, words, x, rate, is_complex=False):
        output = "out.cf32" if is_complex else "out.f32"
        done = self.cli(f"differentiate {words} -o {output}")
        y = self.load(output).reshape(x.shape)
        self.assert_close(y, differentiate(x, 1 / rate, axis=0))
        return done
