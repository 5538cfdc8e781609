# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF metadata: the few fields that say how to read the samples."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ... import __version__, _checks

SUFFIXES = (".sigmf-data", ".sigmf-meta")
MOST_BYTES = 2**28
MAX_CHANNELS = 32768


class Metadata(NamedTuple):
    datatype: str
    dtype: "np.dtype[Any]"  # Of a real value, or of each part of a complex one.
    channels: int
    rate: float | None
    least_length: int  # What the captures and annotations reach.


def both_files(path: Path) -> tuple[Path, Path]:
    """The data file and the metadata file, given either."""
    # The other's name takes this one's letter case.
    start, ending = path.suffix[:-4], path.suffix[-4:]
    data, meta = (
        "".join(
            new.upper() if old.isupper() else new for old, new in zip(ending, word, strict=True)
        )
        for word in ("data", "meta")
    )
    return path.with_suffix(start + data), path.with_suffix(start + meta)


def read(path: Path) -> Metadata:
    if path.stat().st_size > MOST_BYTES or not path.is_file():
        raise ValueError(f"{path} is no SigMF metadata: it is too large, or not a regular file")
    try:
        return _parse(json.loads(path.read_bytes()))
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise ValueError(f"{path} is not valid JSON in Unicode: {error}") from None
    except KeyError as error:
        raise ValueError(f"{path} is no SigMF metadata: it has no {error}") from None
    except (ValueError, TypeError, AttributeError) as error:
        raise ValueError(f"{path} cannot be used: {error}") from None


def _parse(document: Any) -> Metadata:
    fields, captures = document["global"], document.get("captures", [])
    datatype = fields["core:datatype"]
    parts = re.fullmatch(
        r"[rc](?:([iu])8|(f32|f64|[iu]16|[iu]32)_(le|be))(?:(?<=8)_[lb]e)?", str(datatype)
    )
    if not parts:
        raise ValueError(
            _checks.complaint("core:datatype", "a SigMF type, such as ci16_le", datatype)
        )
    name = parts[2] or f"{parts[1]}8"
    dtype = np.dtype(f"{'>' if parts[3] == 'be' else '<'}{name[0]}{int(name[1:]) // 8}")

    has_extras = fields.get("core:trailing_bytes") or any(
        c.get("core:header_bytes") for c in captures
    )
    if has_extras or fields.get("core:dataset"):
        raise ValueError(
            "it describes a non-conforming dataset. Give the data file itself, with --format, "
            "once it holds nothing but samples"
        )
    rate = fields.get("core:sample_rate")
    ends = (
        int(segment.get("core:sample_start", 0)) + int(segment.get("core:sample_count", 0))
        for segment in (*captures, *document.get("annotations", []))
    )
    return Metadata(
        datatype,
        dtype,
        _checks.integer("core:num_channels", fields.get("core:num_channels", 1), 1, MAX_CHANNELS),
        None if rate is None else _checks.positive("core:sample_rate", rate, "in Hz"),
        max(ends, default=0) - int(fields.get("core:offset", 0)),
    )


def write(path: Path, is_complex: bool, channels: int, rate: float) -> None:
    fields = {
        "core:version": "1.0.0",
        "core:datatype": "cf32_le" if is_complex else "rf32_le",
        "core:num_channels": channels,
        "core:sample_rate": rate,
        "core:recorder": f"gr-lyonsdiff {__version__}",
    }
    document = {"global": fields, "captures": [{"core:sample_start": 0}], "annotations": []}
    path.write_text(json.dumps(document, indent=2) + "\n")
