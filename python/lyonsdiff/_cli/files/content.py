# SPDX-License-Identifier: GPL-3.0-or-later
"""What a file's first bytes say, where it has no header. Any bytes would pass for samples."""

import re
from pathlib import Path

import numpy as np

from .names import FORMATS, Guess
from .raw import Encoding

ARCHIVE = re.compile(
    rb"PK\x03\x04|\x1f\x8b\x08|BZh91AY|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd|.{257}ustar", re.S
)
NUMBER = r"[-+]?(\d{1,24}\.?\d{,24}|\.\d{1,24})([eE][-+]?\d+)?"
TIME = r"\d+[-/.]\d\d?[-/.]\d+(T[\d:.+Z-]+)?|\d\d?:\d\d(:[\d.]+)?"
NUMBER_OR_TIME = re.compile(rf"{NUMBER}([-+]{NUMBER}[ij])?|0x[\dA-Fa-f]+|{TIME}")
MARKUP = re.compile(
    r'\s*(<(!doctype|!--|\?xml|html|\w+[ >].*</)|\[?\s*\{\s*"\w+" ?:|/annex/)', re.I | re.S
)
END_OF_A_WORD = re.compile(r"[a-z]{2}[.,:]?\s")
FOR_ARRAYS = "and call lyonsdiff.differentiate(array, dt, axis=0), if time runs down its columns"
# Far wider than any program scales float samples. Under half of all integers lie within it.
USUAL_FLOATS = 1e-20, 1e10


def refuse_packed_files(path: Path, head: bytes) -> None:
    if head.startswith(b"\x93NUMPY"):
        raise ValueError(f"{path} is a NumPy file. Read it with numpy.load, {FOR_ARRAYS}")
    if ARCHIVE.match(head):
        raise ValueError(f"{path} is an archive, or compressed. Unpack it, and give what is inside")


def as_text(head: bytes, raw_format: str | None) -> str | None:
    """What kind of text it is, and what to do with that. None for samples."""
    # The bytes of a steady signal can all be printable, and can even spell numbers.
    encoding = Encoding(FORMATS[raw_format or "f32"])
    top_bytes = head[encoding.size - 1 :: encoding.size]
    is_steady = top_bytes[2:] == top_bytes[:-2]  # I and Q may differ.
    # Fixed-width text can put a newline or 0 in every top byte. No float signal is that small.
    is_tiny = encoding.kind == "f" and not top_bytes.strip(b"\0 \t\r\n")
    if is_steady and len(top_bytes) > 4 and not is_tiny:
        return None
    text = head.decode("utf-16" if head[:2] in (b"\xff\xfe", b"\xfe\xff") else "latin-1", "replace")
    text = text.removeprefix("\xef\xbb\xbf")
    if re.search(r"[\0-\x08\x0e-\x1f]", text):
        return None
    words = re.findall(r"[^][()\s,;\"]+", text)
    if sum(bool(NUMBER_OR_TIME.fullmatch(word)) for word in words) >= max(len(words) / 2, 2):
        return f"text. Read it with numpy.loadtxt, {FOR_ARRAYS}"
    is_ascii = len(re.findall(r"[\s!-~]", text)) > 0.9 * len(text)
    has_words = len(set(text)) > 6 and len(END_OF_A_WORD.findall(text)) > len(text) / 100
    is_english = is_ascii and (has_words or ("\n" in text and not raw_format))
    # Samples are hardly ever valid UTF-8. The head may end in mid-letter.
    letters = set(head.decode(errors="replace")[:-1])
    is_another_script = "\ufffd" not in letters and sum(letter > "~" for letter in letters) > 3
    if MARKUP.match(text) or is_english or is_another_script:
        return f"text, as a failed download does: {text.strip()[:40]!a}"
    return None


def float_or_integer(head: bytes) -> Guess:
    """For .c32, which is complex float in GNU Radio's words, and integer in inspectrum's."""
    sizes = abs(np.frombuffer(head, "<f4", len(head) // 4))
    sizes = sizes[sizes.view("u4") > 0]
    if not len(sizes):
        return Guess("cs32", "cf32", "some programs mean floats by c32")
    if np.mean((sizes > USUAL_FLOATS[0]) & (sizes < USUAL_FLOATS[1])) > 0.95:
        return Guess("cf32", "cs32", "it looks like floats, though some programs mean integers")
    return Guess("cs32", "cf32")
