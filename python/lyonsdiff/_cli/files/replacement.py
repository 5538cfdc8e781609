# SPDX-License-Identifier: GPL-3.0-or-later
"""Replaces files safely: never an input, and only with a whole result."""

import contextlib
import errno
import os
import secrets
import stat
import sys
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, TextIO

from .. import interrupts
from .recording import PIPE

NO_ROOM = errno.EFBIG, errno.ENOSPC, errno.EDQUOT
HEADER_ROOM = 4096  # In bytes. No header that we write is larger.


def refuse_inputs(outputs: Sequence[Path], inputs: Collection[Path]) -> None:
    for path in outputs:
        if is_among(path, inputs):
            if path == PIPE:
                raise ValueError("standard output is the input; redirect it to another file")
            raise ValueError(f"the output {path} is the input; name another with -o")


def is_among(output: Path, inputs: Collection[Path]) -> bool:
    """Compares the files themselves, whichever names, links or redirections lead to them."""
    written = _identity(output, sys.stdout)
    return written is not None and any(written == _identity(path, sys.stdin) for path in inputs)


def _identity(path: Path, stream: TextIO) -> tuple[int, int] | None:
    """A regular file's device and inode, or else None. PIPE stands for `stream`."""
    with contextlib.suppress(OSError):
        status = os.fstat(stream.fileno()) if path == PIPE else _target(path).stat()
        if stat.S_ISREG(status.st_mode):
            return status.st_dev, status.st_ino
    return None


def _target(path: Path) -> Path:
    """The file that will really be written. For `missing/../a`, that is `a`."""
    return Path(os.path.realpath(path))  # Path.resolve raises RuntimeError at a loop of links.


@contextlib.contextmanager
def replacing(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """Yields scratch files, which replace `paths` together if no error or signal comes first."""
    targets = [_target(path) for path in paths]
    # Not in a temporary folder: on Windows that is private, and so is a file moved out of it.
    scratches = [target.with_name(f"tmp{secrets.token_hex(8)}") for target in targets]
    try:
        try:
            old_files = list(map(_old_status, paths))
            for scratch, old in zip(scratches, old_files, strict=True):
                scratch.touch(0o600 if old else 0o666)  # The old file may be private.
            yield scratches
            if any(old_files):
                for scratch, old in zip(scratches, old_files, strict=True):
                    _prepare_to_replace(scratch, old)
        finally:
            interrupts.defer()  # Neither the renames nor the clean-up may be left half done.
        for scratch, target in zip(scratches, targets, strict=True):
            scratch.replace(target)
    except KeyboardInterrupt:
        raise KeyboardInterrupt("no file was written") from None
    except OSError as error:
        users_names = dict(zip(map(str, [*scratches, *targets]), [*paths, *paths], strict=True))
        # A failed write names no file.
        if str(error.filename) in users_names or error.errno in NO_ROOM:
            error.filename = users_names.get(str(error.filename), paths[0])
        raise
    finally:
        for scratch in filter(os.path.exists, scratches):
            scratch.unlink()


def _old_status(path: Path) -> os.stat_result | None:
    """The status of the file that is to be replaced, or None. Raises if no file can go there."""
    target = _target(path)
    if not target.parent.is_dir():
        raise ValueError(f"the output's folder {path.parent} does not exist")
    try:
        status = target.stat()
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(status.st_mode):
        raise ValueError(f"the output {path} is not a regular file")
    return status


def _prepare_to_replace(scratch: Path, old: os.stat_result | None) -> None:
    """Syncs it, or a crash could lose both files. It also gets the old one's owner and mode."""
    with scratch.open("r+b") as file:
        os.fsync(file)
    if old is None:
        return
    if hasattr(os, "chown"):  # Windows lacks it.
        for owner, group in ((old.st_uid, -1), (-1, old.st_gid)):
            with contextlib.suppress(OSError):  # Only root may give a file away.
                os.chown(scratch, owner, group)
    with contextlib.suppress(OSError):  # Some file systems, such as FAT, have no modes.
        scratch.chmod(old.st_mode & 0o777)


def check_room(file: BinaryIO, sample_bytes: int) -> None:
    """Makes a job with too little disk space fail at once. The file must be empty, and stays so."""
    if not hasattr(os, "posix_fallocate"):  # macOS and Windows lack it.
        return
    try:
        os.posix_fallocate(file.fileno(), 0, sample_bytes + HEADER_ROOM)
    except OSError as error:
        if error.errno in NO_ROOM:  # Any other means that this file system cannot tell.
            raise
    file.truncate(0)
