# SPDX-License-Identifier: GPL-3.0-or-later
"""Guesses a raw file's sample type and sample rate from its name.

A raw file has no header, so recording programs put these facts in the name, each in its own way.
format_in() and rate_in() return the likeliest reading, and any doubt for the caller to report.
"""

import re
from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

# Our name for a type is "c" for I and Q pairs, then f, s or u for float, signed or unsigned, and
# then the bits of one value.
REAL_TYPES = ("f32", "f64", "s8", "s16", "s32", "u8", "u16")
# The complex types, with their names in GNU Radio, UHD, inspectrum, PortaPack, rtl_433 and URH.
# URH counts the bits of I and Q together, so its complex16s is our cs8.
COMPLEX_TYPES = {
    "cf32": ("cfile", "complex", "fc32"),
    "cf64": ("fc64",),
    "cs8": ("c8", "complex16s", "sc8"),
    "cs16": ("c16", "complex32s", "sc16"),
    "cs32": ("c32", "sc32"),
    "cu8": ("complex16u", "uc8"),
    "cu16": ("complex32u",),
}
# From each name that an extension or --format may have, to ours.
FORMATS = {name: name for name in (*REAL_TYPES, *COMPLEX_TYPES)}
FORMATS |= {alias: ours for ours, aliases in COMPLEX_TYPES.items() for alias in aliases}

# GQRX's whole name is fixed: gqrx_DATE_TIME_FREQUENCY_RATE_fc.raw. It always writes cf32.
GQRX = re.compile(r"gqrx_\d{8}_\d{6}_\d+_(?P<rate>[1-9]\d*)_fc\.(raw|cf32|cfile|fc32)", re.I)
# Older SatDump writes I and Q, but with the extension of real samples.
SATDUMP = re.compile(
    r"""( [\d_-]{19,} _\d+SPS_ \d+      # Its own name starts with the date and the time.
        | .*          _\d+SPS_ \d{7,}   # A renamed one still has a frequency of 1 MHz or more.
        ) Hz \. (s8|u8|s16|f32)""",
    re.X,
)
# Other radio programs may do the same, so these words put a real extension in doubt.
RADIO_WORDS = re.compile(r"SPS_\d+Hz|baseband|(?<![a-z])iq(?![a-z])|\d[MG]Hz", re.I)
DOUBTFUL_EXTENSIONS = ("s8", "s16", "f32")
# Our results inherit such words from the input's name, but their extension is right.
OUR_RESULTS = ("_fm.f32", "_derivative.f32")

# Each pattern for a rate captures a number, and a prefix that is k, M or nothing.
NUMBER = r"(?P<number>\d+\.?\d*)"
# rtl_433 writes the frequency and then the rate, as in g001_433.92M_250k.
AFTER_A_FREQUENCY = re.compile(rf"\dM(Hz)?_{NUMBER}(?P<prefix>k)(?![a-z\d])", re.I)
# fs1.1M or samp_rate_48000Hz.
AFTER_A_LABEL = re.compile(
    rf"""(?<![a-z]) (fs | samp(le)?_?rate) [-_=]? {NUMBER} (?P<prefix>[kM]?)
         (Hz | (?<=[kM]))   # A bare number, as in fs2, may be anything.
         (?![a-z\d])""",
    re.I | re.X,
)
# 240ksps.
BEFORE_SPS = re.compile(
    rf"""(?P<unclear> (?<!\d) \d{{1,3}} [_,pe] (?=\d{{1,3}}\D) )?   # 2_4Msps may mean 2.4 or 4.
         (?<![\d.]) {NUMBER} (?P<prefix>[kM]?) sps""",
    re.I | re.X,
)
# In URH's names, as in 433_92MHz-2_4MSps, we do know that _ is a decimal point.
URH_RATE = re.compile(r"Hz-\d+_\d+[kM]?Sps", re.I)
MAX_SAMPLES_PER_SYMBOL = 99  # "sps" also means that, so a number up to here is in doubt.


class Guess(NamedTuple):
    taken: str  # The type that we read it as.
    other: str = ""  # What it may be instead.
    doubt: str = ""  # Why it may be, if that is likely enough for a warning.


class Certainty(IntEnum):
    """How certain it is that a number in a name is the sample rate."""

    DOUBTFUL, LIKELY, EXPLICIT = range(3)


class Candidate(NamedTuple):
    """A number that may be the sample rate. They sort by certainty, and then by size."""

    certainty: Certainty
    hertz: float  # 0 where the number cannot be made out.
    text: str  # As it stands in the name.


def format_in(path: Path) -> Guess | None:
    """The sample type, or None if the name gives none."""
    if GQRX.fullmatch(path.name):
        return Guess("cf32")
    if (extension := path.suffix[1:].lower()) not in FORMATS:
        return None
    if SATDUMP.fullmatch(path.name):
        return Guess(f"c{extension}", extension)
    may_be_iq = extension in DOUBTFUL_EXTENSIONS and RADIO_WORDS.search(path.stem)
    if may_be_iq and not path.name.endswith(OUR_RESULTS):
        return Guess(extension, f"c{extension}", "some radio programs call I and Q that too")
    return Guess(extension)


def rate_in(path: Path) -> tuple[float, str]:
    """The rate in Hz, or 0 if the name has none, and any reason to doubt it."""
    if found := GQRX.fullmatch(path.name):
        return float(found["rate"]), ""
    candidates = list(_candidates(path.stem))
    # Of equally certain ones this takes the largest, since a symbol rate would be smaller.
    best = max((candidate for candidate in candidates if candidate.hertz), default=None)
    if not best:
        return 0, ""
    for rival in candidates:
        is_as_certain = rival.certainty >= best.certainty and rival.hertz != best.hertz
        if is_as_certain or rival.hertz > best.hertz:
            return best.hertz, f"it also has {rival.text}"
    if best.certainty == Certainty.DOUBTFUL:
        return best.hertz, f"{best.text} may mean samples per symbol"
    return best.hertz, ""


def _candidates(stem: str) -> Iterator[Candidate]:
    stem = URH_RATE.sub(lambda found: found[0].replace("_", "."), stem)
    for found in AFTER_A_FREQUENCY.finditer(stem):
        yield Candidate(Certainty.LIKELY, _hertz(found), found["number"] + found["prefix"])
    for found in AFTER_A_LABEL.finditer(stem):
        yield Candidate(Certainty.EXPLICIT, _hertz(found), found[0])
    for found in BEFORE_SPS.finditer(stem):
        if found["prefix"]:
            certainty = Certainty.EXPLICIT
        elif _hertz(found) > MAX_SAMPLES_PER_SYMBOL:
            certainty = Certainty.LIKELY
        else:
            certainty = Certainty.DOUBTFUL
        yield Candidate(certainty, 0 if found["unclear"] else _hertz(found), found[0])


def _hertz(found: re.Match[str]) -> float:
    # As text, so that 1.001M is exactly 1001000.
    exponent = {"": "", "k": "e3", "m": "e6"}[found["prefix"].lower()]
    return float(found["number"] + exponent)
