# SPDX-License-Identifier: GPL-3.0-or-later
"""File checks that the example scripts share. GNU Radio's sources and sinks make few."""

import contextlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from gnuradio import blocks, gr


def read_head(path: Path) -> bytes:
    """The first bytes of a file that can be read and is not empty."""
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is not a regular file")
    with path.open("rb") as file:
        head = file.read(4096)
    if not head:
        raise ValueError(f"{path} is empty")
    return head


def check_raw(path: Path, item_size: int, items: str) -> None:
    """Refuses what is plainly not raw samples, since any bytes would pass for floats."""
    head = read_head(path)
    if head.startswith((b"RIFF", b"RF64", b"fLaC", b"OggS", b"ID3", b"\x93NUMPY", b"PK\x03\x04")):
        raise ValueError(f"{path} has a header, so it is not raw {items}")
    encoding = "utf-16" if head.startswith((b"\xff\xfe", b"\xfe\xff")) else "latin-1"
    text = head.decode(encoding, "replace")
    if sum(" " <= c <= "~" or c in "\t\r\n" for c in text) >= 0.9 * len(text) and "\n" in text:
        raise ValueError(f"{path} holds text, not raw {items}")
    size = path.stat().st_size
    if size % item_size:
        raise ValueError(f"{path} has {size} bytes, which is no whole number of {items}")


@contextlib.contextmanager
def replacing(output: Path, source: Path | None, size: int) -> Iterator[Path]:
    """A scratch file of about `size` bytes, which becomes the output if all goes well."""
    target = output.resolve()
    if source and target.exists() and target.samefile(source):
        raise ValueError(f"the output {output} is the input; name another with -o")
    if target.exists() and not target.is_file():
        raise ValueError(f"the output {output} is not a regular file")
    if not target.parent.is_dir():
        raise ValueError(f"the output's folder {output.parent} does not exist")
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        scratch = Path(folder, "partial")
        # A WAV sink that fails to write hangs the flowgraph, so try the room out first.
        try:
            with scratch.open("wb") as trial:
                os.posix_fallocate(trial.fileno(), 0, size + 4096)
        except OSError as error:
            raise ValueError(f"cannot write {size} bytes to {output}: {error.strerror}") from None
        scratch.unlink()
        yield scratch
        scratch.replace(target)


def run_to_the_end(flowgraph: Any, sink: Any, scratch: Path, item_size: int) -> None:
    """As flowgraph.run(), which returns normally after Ctrl-C and after a failed write."""
    flowgraph.handle_sigint = False
    try:
        flowgraph.run()
    finally:
        flowgraph.stop()
        flowgraph.wait()
        sink.close()
    if scratch.stat().st_size < sink.nitems_read(0) * item_size:
        raise ValueError(f"could not write the whole output in {scratch.parent.parent}")


def write_raw(chain: list[Any], output: Path, source: Path | None, size: int) -> None:
    """Runs a chain of blocks into a raw file of about `size` bytes."""
    item_size = chain[-1].output_signature().sizeof_stream_item(0)
    with replacing(output, source, size) as scratch:
        flowgraph, sink = gr.top_block(), blocks.file_sink(item_size, str(scratch))
        flowgraph.connect(*chain, sink)
        run_to_the_end(flowgraph, sink, scratch, item_size)


def run_with_short_errors(main: Callable[[], None]) -> None:
    try:
        main()
    except OSError as error:
        sys.exit(f"error: cannot use {error.filename}: {error.strerror}")
    except ValueError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("interrupted: nothing was written")
