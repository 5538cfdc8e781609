# SPDX-License-Identifier: GPL-3.0-or-later
"""Guesses a raw file's sample type and sample rate from its name."""

import re
from pathlib import Path
from typing import NamedTuple

# Our names: "c" for I and Q pairs, then float, signed or unsigned, then the bits of a value.
_OWN = ("f32", "f64", "s8", "s16", "s32", "u8", "u16")
# And what GNU Radio, UHD, inspectrum, PortaPack, rtl_433 and URH call them. URH counts both parts.
FORMATS = {
    **{prefix + name: prefix + name for prefix in ("", "c") for name in _OWN},
    **dict.fromkeys(("cfile", "complex", "fc32"), "cf32"),
    **dict.fromkeys(("c8", "complex16s", "sc8"), "cs8"),
    **dict.fromkeys(("c16", "complex32s", "sc16"), "cs16"),
    **dict.fromkeys(("c32", "sc32"), "cs32"),
    **dict.fromkeys(("complex16u", "uc8"), "cu8"),
    "complex32u": "cu16",
    "fc64": "cf64",
}
# gqrx_DATE_TIME_FREQUENCY_RATE_fc.raw
GQRX = re.compile(r"gqrx_\d{8}_\d{6}_\d+_([1-9]\d*)_fc\.(?:raw|cf32|cfile|fc32)", re.I)
# Older SatDump gives IQ the extension of real samples. Its users may rename the file.
SATDUMP = re.compile(r"([\d_-]{19,}_\d+SPS_\d+|.*_\d+SPS_\d{7,})Hz\.(s8|u8|s16|f32)")
# Such a name suggests IQ, although its extension means real samples.
RADIO = re.compile(r".*(SPS_\d+Hz|baseband|(?<![a-z])iq(?![a-z])|\d[MG]Hz).*\.(s8|s16|f32)", re.I)
OUR_RESULT = ("_fm.f32", "_derivative.f32")

RTL_433 = re.compile(r"\dM(?:Hz)?_(\d+\.?\d*)(k)(?![a-z\d])", re.I)  # g001_433.92M_250k
URH = re.compile(r"Hz-(\d+_\d+)([kM]?)Sps", re.I)  # Its decimal point is _: 433_92MHz-2_4MSps
# fs1.1M, samp_rate_48000Hz
FS = re.compile(
    r"(?<![a-z])(?:fs|samp(?:le)?_?rate)[-_=]?(\d+\.?\d*)([kM]?)(?:Hz|(?<=[kM]))(?![a-z\d])", re.I
)
# 240ksps. The first group is the 2_ of 2_4Msps, which may belong to the number or not.
SPS = re.compile(r"((?<!\d)\d{1,3}[_,pe](?=\d{1,3}\D))?(?<![\d.])(\d+\.?\d*)([kM]?)sps", re.I)
MAX_PER_SYMBOL = 99  # Up to this, "sps" may mean samples per symbol.
# How certain it is that a number in a name is the sample rate.
PER_SYMBOL, LIKELY, EXPLICIT = range(3)


class Guess(NamedTuple):
    taken: str  # The type that we read it as.
    other: str = ""  # What it may be instead.
    doubt: str = ""  # Why it may be, if that is likely enough for a warning.


class Rate(NamedTuple):
    certainty: int
    hertz: float  # 0 where the number cannot be made out.
    text: str


def format_in(path: Path) -> Guess | None:
    if GQRX.fullmatch(path.name):
        return Guess("cf32")
    if (suffix := path.suffix[1:].lower()) not in FORMATS:
        return None
    if SATDUMP.fullmatch(path.name):
        return Guess(f"c{suffix}", suffix)
    if RADIO.fullmatch(path.name) and not path.name.endswith(OUR_RESULT):
        return Guess(suffix, f"c{suffix}", "some radio programs call I and Q that too")
    return Guess(suffix)


def rate_in(path: Path) -> tuple[float, str]:
    """The rate in Hz, or 0 if the name has none, and any reason to doubt it."""
    if found := GQRX.fullmatch(path.name):
        return float(found[1]), ""
    stem = URH.sub(lambda urh: urh[0].replace("_", "."), path.stem)
    rates = [Rate(LIKELY, _hertz(*parts), "".join(parts)) for parts in RTL_433.findall(stem)]
    rates += [Rate(EXPLICIT, _hertz(*found.groups()), found[0]) for found in FS.finditer(stem)]
    for found in SPS.finditer(stem):
        # In 2_4Msps, the number may be 4 or 2.4.
        is_unclear, hertz = bool(found[1]), _hertz(found[2], found[3])
        certainty = LIKELY if hertz > MAX_PER_SYMBOL else PER_SYMBOL
        if found[3]:  # With k or M.
            certainty = EXPLICIT
        rates.append(Rate(certainty, 0 if is_unclear else hertz, found[0]))
    # Of equally certain rates we take the largest, since a symbol rate would be smaller.
    if not (best := max((rate for rate in rates if rate.hertz), default=None)):
        return 0, ""
    for rival in rates:
        if rival.hertz > best.hertz or (
            rival.certainty >= best.certainty and rival.hertz != best.hertz
        ):
            return best.hertz, f"it also has {rival.text}"
    is_per_symbol = best.certainty == PER_SYMBOL
    return best.hertz, f"{best.text} may mean samples per symbol" if is_per_symbol else ""


def _hertz(number: str, prefix: str) -> float:
    return float(number + {"": "", "k": "e3", "m": "e6"}[prefix.lower()])
