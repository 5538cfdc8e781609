# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings and archives, and the metadata that a result inherits."""

import contextlib
import json
import re
import tarfile
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from ... import __version__, _checks
from ..messages import warn
from . import sigmf_captures
from .raw import Encoding
from .recording import Layout, Recording
from .sigmf_captures import COUNT, START, Json, rebased, whole_field, with_indices

DATA_SUFFIX, META_SUFFIX = ".sigmf-data", ".sigmf-meta"
MAX_BYTES = 2**28  # The largest metadata file, since it is read into memory whole.
# These only describe the signal, and change nothing in how it is stored.
KNOWN_EXTENSIONS = re.compile(
    "adsb|antenna|capture_details|sdrangel|signal|spatial|traceability|wifi"
)
LENGTH = "lyonsdiff:sample_count"  # Shows if another program has replaced a raw result.
RECORDER = "gr-lyonsdiff"
# These describe the input's bytes, or name the input, so a result must not inherit them.
NOT_INHERITED = re.compile(
    r"core:(dataset|sha512|offset|trailing_bytes|header_bytes|metadata_only|collection|\w+_doi)"
    f"|{LENGTH}"
)


def both_files(path: Path) -> tuple[Path, Path]:
    """The data file and the metadata file, given either. The other takes this one's letter case."""
    start, ending = path.suffix[:-4], path.suffix[-4:]
    case = str.upper if ending.isupper() else str.title if ending.istitle() else str.lower
    return path.with_suffix(start + case("data")), path.with_suffix(start + case("meta"))


class Metadata:
    """A metadata file. It is parsed once, when it is first needed."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @cached_property
    def _document(self) -> Json:
        if self.path.stat().st_size > MAX_BYTES or not self.path.is_file():
            raise ValueError("it is too large for metadata, or is not a regular file")
        return json.loads(self.path.read_bytes())

    def dataset(self) -> Path:
        """The data file that it describes."""
        with _errors_naming(self.path):
            return _dataset(self.path, self._document)

    def is_our_own(self) -> bool:
        with contextlib.suppress(OSError, ValueError), _errors_naming(self.path):
            return bool(self._document["global"]["core:recorder"].startswith(RECORDER))
        return False

    def recording(self, data: Path | None = None) -> Recording:
        """`data` overrides the name in the metadata, as after both files were renamed."""
        data = data or self.dataset()
        with _errors_naming(self.path):
            if not data.is_file():
                raise ValueError(f"its samples belong in {data}, and there is no such file")
            return _recording((self.path, data), self._document, 0, data.stat().st_size)


def open_archive(path: Path) -> Recording:
    with _errors_naming(path), tarfile.open(path, "r:") as archive:
        members = {Path(entry.name): entry for entry in archive if entry.isfile()}
        # macOS adds a "._" file beside each of the others.
        metas = [name for name in members if name.suffix == META_SUFFIX and name.name[:2] != "._"]
        if len(metas) != 1:
            raise ValueError(f"it holds {len(metas)} recordings. Unpack it with tar, and give one")
        document = json.load(archive.extractfile(members[metas[0]]))  # type: ignore[arg-type]
        if not (data := members.get(name := _dataset(metas[0], document))):
            raise ValueError(f"it does not hold its samples, {name}")
        if data.issparse():  # Its runs of zeros are left out, so it cannot be read in place.
            raise ValueError("its samples are stored as a sparse file. Unpack it with tar first")
        return _recording((path,), document, data.offset_data, data.offset_data + data.size)


def _dataset(meta: Path, document: Json) -> Path:
    name = document["global"].get("core:dataset") or both_files(meta)[0].name
    if Path(name).name != name:
        raise ValueError(f"core:dataset must name a file in the same folder, got {name!r}")
    return meta.with_name(name)


@contextlib.contextmanager
def _errors_naming(path: Path) -> Iterator[None]:
    """Turns any error from malformed metadata into a ValueError that names the file."""
    workaround = "Repair it, or run gr_lyonsdiff on the data file with --format and --channels"
    try:
        yield
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise ValueError(f"{path} is not valid JSON in Unicode: {error}. {workaround}") from None
    except tarfile.TarError as error:
        raise ValueError(
            f"{path} is compressed, cut short or not a tar archive: {error}. Unpack it"
        ) from None
    except KeyError as error:
        raise ValueError(f"{path} is not SigMF metadata: it has no {error}. {workaround}") from None
    except (ValueError, TypeError, AttributeError, OverflowError) as error:
        raise ValueError(f"{path} cannot be used: {error}") from None


def _recording(files: tuple[Path, ...], document: Json, start: int, end: int) -> Recording:
    """The dataset is the last file, from byte `start` to `end`."""
    fields, name = document["global"], files[0]
    encoding = _encoding(name, fields["core:datatype"])
    channels = _checks.whole("core:num_channels", fields.get("core:num_channels", 1), 1, 2**15)
    layout = Layout(encoding.is_complex, channels, _rate(name, fields.get("core:sample_rate")))
    for needed in (str(e.get("name")) for e in _extensions(fields) if not e.get("optional", True)):
        if not KNOWN_EXTENSIONS.fullmatch(needed):
            warn(f"{name} requires the unknown extension {needed!r}, so it may be misread")
    # Indices should include the offset, but some writers count from the dataset's start anyway.
    captures, offset = document.get("captures") or [], whole_field(fields, "core:offset")
    used_offset = 0 if captures and whole_field(captures[0], START) < offset else offset
    captures = with_indices(rebased(captures, used_offset), offset)

    end = max(end - whole_field(fields, "core:trailing_bytes"), start)
    spans = _between_headers(captures, start, end, layout.width * encoding.size)
    label = f"SigMF {fields['core:datatype']}"
    found = encoding.recording(files, "sigmf", label, layout, lambda: spans)

    annotations, length = document.get("annotations") or [], found.layout.length or 0
    starts = [whole_field(annotation, START) for annotation in annotations]
    # Annotations may include the offset or not, too. Prefer the reading with which they all fit.
    fitting = [first for first in {0, offset} if all(0 <= s - first <= length for s in starts)]
    if len(fitting) == 1:
        used_offset = fitting[0]
    elif fitting and starts and not used_offset:
        taken = f"{name} counts its captures from 0, so its annotations are counted from 0 too"
        warn(f"{taken}. If they include core:offset, add that to the captures too")
    annotations = rebased(annotations, used_offset)
    ends = [segment[START] + whole_field(segment, COUNT) for segment in captures + annotations]
    if length < max(ends, default=0):
        warn(f"{name} is cut short: it has {length} of at least {max(ends)} samples")
    if fields.get(LENGTH, length) != length:
        warn(f"{name} was written for {fields[LENGTH]} samples, not {length}. If stale, remove it")
    return found._replace(sigmf=document | {"captures": captures, "annotations": annotations})


def _between_headers(
    captures: list[Json], start: int, end: int, sample_bytes: int
) -> list[tuple[int, int]]:
    """The ranges of bytes that hold samples. Each capture may start with a header."""
    spans, span_start, header_bytes = [], start, 0
    for capture in captures:
        header = start + header_bytes + capture[START] * sample_bytes
        size = whole_field(capture, "core:header_bytes")
        spans.append((span_start, min(header, end)))
        span_start, header_bytes = min(header + size, end), header_bytes + size
    return [*spans, (span_start, end)]


def _extensions(fields: Json) -> list[Json]:
    listed = fields.get("core:extensions")
    return [e for e in listed if isinstance(e, dict)] if isinstance(listed, list) else []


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


def write(path: Path, layout: Layout, source: Recording, centre: float, data: Path) -> None:
    """Writes the metadata for the result in `data`, whose 0 Hz lies at `centre` in the source."""

    def inherited(fields: Json) -> Json:
        return {key: value for key, value in fields.items() if not NOT_INHERITED.fullmatch(key)}

    fields = {"core:version": "1.0.0"} | inherited(source.sigmf["global"] if source.sigmf else {})
    fields |= {
        "core:datatype": "cf32_le" if layout.is_complex else "rf32_le",
        "core:num_channels": layout.channels,
        "core:sample_rate": layout.rate,
        "core:recorder": f"{RECORDER} {__version__}",
    }
    # Plain floats need no extension to be read.
    extensions = [
        e | {"optional": True} for e in _extensions(fields) if e.get("name") != "lyonsdiff"
    ]
    if data.suffix.lower() != DATA_SUFFIX:
        fields |= {"core:dataset": data.name, LENGTH: layout.length}
        extensions.append({"name": "lyonsdiff", "version": "1.0.0", "optional": True})
    if extensions or _extensions(fields):
        fields["core:extensions"] = extensions
    captures, annotations = sigmf_captures.segments_for_result(source, layout, centre)
    document = {
        "global": fields,
        "captures": list(map(inherited, captures)),
        "annotations": list(map(inherited, annotations)),
    }
    path.write_text(json.dumps(document, indent=2) + "\n")
