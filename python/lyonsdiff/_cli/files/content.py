# SPDX-License-Identifier: GPL-3.0-or-later
"""Recognises what is not raw samples, from a file's first bytes, its `head`.

Any bytes are valid samples, so these are guesses. Their thresholds come from trials on sample
files.
"""

import re
from pathlib import Path

import numpy as np

from .names import FORMATS, Guess
from .raw import Encoding

# The signatures of zip, gzip, bzip2, xz, 7z, zstd and tar.
ARCHIVE = re.compile(
    rb"PK\x03\x04|\x1f\x8b\x08|BZh91AY|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd|.{257}ustar", re.S
)
NUMBER = r"[-+]?(\d{1,24}\.?\d{,24}|\.\d{1,24})([eE][-+]?\d+)?"
TIME = r"\d+[-/.]\d\d?[-/.]\d+(T[\d:.+Z-]+)?|\d\d?:\d\d(:[\d.]+)?"
# A field of a table: a real or complex number, a hexadecimal one, a date or a time.
NUMBER_OR_TIME = re.compile(rf"{NUMBER}([-+]{NUMBER}[ij])?|0x[\dA-Fa-f]+|{TIME}")
# The start of HTML, XML or JSON, or of a git-annex pointer.
MARKUP = re.compile(
    r'\s*(<(!doctype|!--|\?xml|html|\w+[ >].*</)|\[?\s*\{\s*"\w+" ?:|/annex/)', re.I | re.S
)
END_OF_A_WORD = re.compile(r"[a-z]{2}[.,:]?\s")
FOR_ARRAYS = "and call lyonsdiff.differentiate(array, dt, axis=0), if time runs down its columns"
# Real float samples lie well within this range. Of all 32-bit patterns, under half do.
USUAL_FLOATS = 1e-20, 1e10


def refuse_packed_files(path: Path, head: bytes) -> None:
    if head.startswith(b"\x93NUMPY"):
        raise ValueError(f"{path} is a NumPy file. Read it with numpy.load, {FOR_ARRAYS}")
    if ARCHIVE.match(head):
        raise ValueError(f"{path} is an archive, or compressed. Unpack it, and give what is inside")


def describe_text(head: bytes, raw_format: str | None) -> str | None:
    """What kind of text the file holds, with advice. None if it seems to hold samples.

    `raw_format` is the type that the name or a flag gives it, if any.
    """
    if _is_a_steady_signal(head, Encoding(FORMATS[raw_format or "f32"])):
        return None
    has_utf16_mark = head[:2] in (b"\xff\xfe", b"\xfe\xff")
    text = head.decode("utf-16" if has_utf16_mark else "latin-1", "replace")
    text = text.removeprefix("\xef\xbb\xbf")  # UTF-8's byte order mark.
    if re.search(r"[\0-\x08\x0e-\x1f]", text):  # Text has none of these control characters.
        return None
    if _is_a_table(text):
        options = "for CSV, give delimiter=',', and skiprows=1 if it has a heading"
        return f"text. Read it with numpy.loadtxt ({options}), {FOR_ARRAYS}"
    if MARKUP.match(text) or _is_english(text, raw_format) or _is_another_script(head):
        return f"text, as a failed download does: {text.strip()[:40]!a}"
    return None


def _is_a_steady_signal(head: bytes, encoding: Encoding) -> bool:
    """Its bytes can be printable, and even spell numbers, but its top bytes are constant."""
    top_bytes = head[encoding.size - 1 :: encoding.size]
    is_constant = len(top_bytes) > 4 and top_bytes[2:] == top_bytes[:-2]  # I and Q may differ.
    # Fixed-width text can put a newline or 0 in every top byte. No float signal is that small.
    is_tiny = encoding.kind == "f" and not top_bytes.strip(b"\0 \t\r\n")
    return is_constant and not is_tiny


def _is_a_table(text: str) -> bool:
    """At least half of its fields are numbers or times, and at least two."""
    fields = re.findall(r"[^][()\s,;\"]+", text)
    return sum(bool(NUMBER_OR_TIME.fullmatch(f)) for f in fields) >= max(len(fields) / 2, 2)


def _is_english(text: str, raw_format: str | None) -> bool:
    """Over 90% ASCII, with a word in each 100 characters, or a newline if no type is known."""
    is_ascii = len(re.findall(r"[\s!-~]", text)) > 0.9 * len(text)
    is_varied = len(set(text)) > 6  # A weak 8-bit signal has only a few values.
    has_words = is_varied and len(END_OF_A_WORD.findall(text)) > len(text) / 100
    return is_ascii and (has_words or ("\n" in text and not raw_format))


def _is_another_script(head: bytes) -> bool:
    """Valid UTF-8 with several letters beyond ASCII, which samples hardly ever are."""
    letters = set(head.decode(errors="replace")[:-1])  # The head may end within a letter.
    return "\ufffd" not in letters and sum(letter > "~" for letter in letters) > 3


def float_or_integer(head: bytes) -> Guess:
    """For .c32, which means complex float in GNU Radio, but complex integer in inspectrum."""
    sizes = abs(np.frombuffer(head, "<f4", len(head) // 4))
    sizes = sizes[sizes.view("u4") > 0]  # Zeros look the same in both types.
    if not len(sizes):
        return Guess("cs32", "cf32", "some programs mean floats by c32")
    if np.mean((sizes > USUAL_FLOATS[0]) & (sizes < USUAL_FLOATS[1])) > 0.95:
        return Guess("cf32", "cs32", "it looks like floats, though some programs mean integers")
    return Guess("cs32", "cf32")
