# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings and archives, and the metadata that a result inherits."""

import contextlib
import json
import re
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ... import __version__, _checks
from ..messages import warn
from .raw import Encoding
from .recording import Layout, Recording

SUFFIXES = (".sigmf-data", ".sigmf-meta")
MOST_BYTES = 2**28
MOST_WARNINGS = 10
START, COUNT = "core:sample_start", "core:sample_count"
# These describe the input's bytes, or name the input, so a result must not inherit them.
NOT_INHERITED = re.compile(
    r"core:(dataset|sha512|offset|trailing_bytes|header_bytes|metadata_only|collection|\w+_doi)"
)

Json = dict[str, Any]


def both_files(path: Path) -> tuple[Path, Path]:
    """The data file and the metadata file, given either. The other takes this one's letter case."""
    start, ending = path.suffix[:-4], path.suffix[-4:]
    case = str.upper if ending.isupper() else str.title if ending.istitle() else str.lower
    return path.with_suffix(start + case("data")), path.with_suffix(start + case("meta"))


def metadata_of(data: Path) -> Path | None:
    """The metadata beside a data file of any name, if that names the file."""
    meta = data.with_suffix(SUFFIXES[1])
    with contextlib.suppress(OSError, ValueError), _blaming(meta):
        if _dataset(meta, _document(meta)) == data:
            return meta
    return None


def open_pair(meta: Path) -> Recording:
    with _blaming(meta):
        document = _document(meta)
        data = _dataset(meta, document)
        if not data.is_file():
            raise ValueError(f"its samples belong in {data}, and there is no such file")
        return _recording((meta, data), document, 0, data.stat().st_size)


def open_archive(path: Path) -> Recording:
    with _blaming(path), tarfile.open(path, "r:") as archive:
        members = {Path(entry.name): entry for entry in archive if entry.type == tarfile.REGTYPE}
        # macOS adds a "._" file beside each of the others.
        metas = [name for name in members if name.suffix == SUFFIXES[1] and name.name[:2] != "._"]
        if len(metas) != 1:
            raise ValueError(f"it holds {len(metas)} recordings. Unpack it with tar, and give one")
        document = json.load(archive.extractfile(members[metas[0]]))  # type: ignore[arg-type]
        if not (data := members.get(name := _dataset(metas[0], document))):
            raise ValueError(f"it does not hold its samples, {name}")
        return _recording((path,), document, data.offset_data, data.offset_data + data.size)


def _dataset(meta: Path, document: Json) -> Path:
    name = document["global"].get("core:dataset") or both_files(meta)[0].name
    if Path(name).name != name:
        raise ValueError(f"core:dataset must name a file in the same folder, got {name!r}")
    return meta.with_name(name)


def _document(meta: Path) -> Json:
    if meta.stat().st_size > MOST_BYTES or not meta.is_file():
        raise ValueError("it is too large for metadata, or is not a regular file")
    return json.loads(meta.read_bytes())


@contextlib.contextmanager
def _blaming(path: Path) -> Iterator[None]:
    way_round = "Mend it, or give the data file with --format"
    try:
        yield
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise ValueError(f"{path} is not valid JSON in Unicode: {error}. {way_round}") from None
    except tarfile.TarError as error:
        raise ValueError(f"{path} is no plain, whole tar archive: {error}. Unpack it") from None
    except KeyError as error:
        raise ValueError(f"{path} is no SigMF metadata: it has no {error}. {way_round}") from None
    except (ValueError, TypeError, AttributeError, OverflowError) as error:
        raise ValueError(f"{path} cannot be used: {error}") from None


def _recording(files: tuple[Path, ...], document: Json, start: int, end: int) -> Recording:
    """The dataset is the last file, from byte `start` to `end`."""
    fields, name = document["global"], files[0]
    encoding = _encoding(name, fields["core:datatype"])
    channels = _checks.whole("core:num_channels", fields.get("core:num_channels", 1), 1, 2**15)
    layout = Layout(encoding.is_complex, channels, _rate(name, fields.get("core:sample_rate")))
    captures, annotations = _segments(document)

    end = max(end - _count(fields, "core:trailing_bytes"), start)
    cuts, headers = [], 0  # Where each header starts and ends, and their size so far.
    for capture in captures:
        header = start + headers + capture[START] * layout.width * encoding.size
        headers += (size := _count(capture, "core:header_bytes"))
        cuts += [min(header, end), min(header + size, end)]
    spans = list(zip([start, *cuts[1::2]], [*cuts[::2], end], strict=True))
    label = f"SigMF {fields['core:datatype']}"
    found = encoding.recording(files, "sigmf", label, layout, lambda: spans)

    ends = [segment[START] + _count(segment, COUNT) for segment in captures + annotations]
    if (found.layout.length or 0) < max(ends, default=0):
        warn(f"{name} is cut short: it has {found.layout.length} of at least {max(ends)} samples")
    breaks = list(_breaks(captures))
    for problem in breaks[:MOST_WARNINGS]:
        warn(f"{name} {problem}, so the result there is false")
    if breaks[MOST_WARNINGS:]:
        warn(f"{name} has {len(breaks) - MOST_WARNINGS} more such places")
    return found._replace(sigmf=document | {"captures": captures, "annotations": annotations})


def _encoding(name: Path, datatype: object) -> Encoding:
    parts = re.fullmatch(r"r?(c?(?:f32|f64|[iu](?:8|16|32)))(?:_([lb])e)?", str(datatype))
    if not parts or str(datatype)[0] not in "rc":
        raise ValueError(_checks.complaint("core:datatype", "a type such as ci16_le", datatype))
    if not parts[2] and not parts[1].endswith("8"):
        warn(f"{name} gives no byte order, so {datatype} is taken as {datatype}_le")
    return Encoding(parts[1], ">" if parts[2] == "b" else "<")


def _rate(name: Path, rate: Any) -> float:
    if isinstance(rate, str):
        with contextlib.suppress(ValueError):
            rate = float(rate)
            warn(f"{name} has its sample rate in quotes. It is taken as {rate:.10g}")
    return 0 if rate is None else _checks.positive("core:sample_rate", rate, "in Hz")


def _count(fields: Json, key: str) -> int:
    value = fields.get(key) or 0
    return _checks.whole(key, int(value) if str(value).isdecimal() else value, 0, 2**64)


def _segments(document: Json) -> tuple[list[Json], list[Json]]:
    """The captures and the annotations, in order, and counted from the dataset's first sample."""
    captures, annotations = (document.get(key) or [] for key in ("captures", "annotations"))
    offset = _count(document["global"], "core:offset")
    if captures and _count(captures[0], START) < offset:
        offset = 0  # Some writers count from the dataset's start anyway.
    for segments in (captures, annotations):
        for segment in segments:
            segment[START] = max(_count(segment, START) - offset, 0)
        segments.sort(key=lambda segment: segment[START])
    return captures, annotations


def _breaks(captures: list[Json]) -> Iterator[str]:
    missing, frequency = 0, None  # Samples of the original stream that the dataset lacks so far.
    for number, capture in enumerate(captures):
        sample, missing_before, frequency_before = capture[START], missing, frequency
        if "core:global_index" in capture:
            missing = _count(capture, "core:global_index") - sample
        frequency = capture.get("core:frequency", frequency)
        if number > 0 and (lost := missing - missing_before):
            what = f"lost {lost} samples" if lost > 0 else f"goes back {-lost} samples"
            yield f"{what} before sample {sample}"
        if frequency_before not in (None, frequency):
            yield f"was retuned from {frequency_before} to {frequency} Hz at sample {sample}"


def write(path: Path, layout: Layout, source: Recording, centre: float) -> None:
    """`centre` is how far the result's 0 Hz lies from the source's."""
    old = source.sigmf or {"global": {}, "captures": [], "annotations": []}
    by, last = layout.decimation, max((layout.length or 0) - 1, 0)

    def inherited(fields: Json) -> Json:
        return {key: value for key, value in fields.items() if not NOT_INHERITED.fullmatch(key)}

    def rescaled(segment: Json) -> Json:
        """To the outputs that lie within it."""
        new, start = inherited(segment), segment[START]
        new[START] = first = min(-(-start // by), last)
        if count := _count(segment, COUNT):
            new[COUNT] = max(min(-(-(start + count) // by), last + 1) - first, 1)
        if "core:global_index" in segment:
            new["core:global_index"] = -(-_count(segment, "core:global_index") // by)
        if centre and isinstance(segment.get("core:frequency"), int | float):
            new["core:frequency"] += centre
        return new

    # Of captures that now start on one output, the last is the one that holds there.
    captures = {new[START]: new for new in map(rescaled, old["captures"])}
    fields = {"core:version": "1.0.0"} | inherited(old["global"])
    fields |= {
        "core:datatype": "cf32_le" if layout.is_complex else "rf32_le",
        "core:num_channels": layout.channels,
        "core:sample_rate": layout.rate,
        "core:recorder": f"gr-lyonsdiff {__version__}",
    }
    document = {
        "global": fields,
        "captures": list(captures.values()) or [{START: 0}],
        "annotations": list(map(rescaled, old["annotations"])),
    }
    path.write_text(json.dumps(document, indent=2) + "\n")
