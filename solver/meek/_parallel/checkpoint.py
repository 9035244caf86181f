"""The file that remembers finished pieces.

It is JSON, one value a line: a header that names the job, then `[index, result, seal]` for each
piece. Lines are only ever appended, so a kill can harm nothing but the last. A line whose seal is
wrong does not count, and its piece is done again.
"""

import hashlib
import json
import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from meek._model.errors import InputError, refusing_to

FORMAT = 1
_OPENING = b'{"meek":"checkpoint",'
_SYNC_SECONDS = 1.0  # what a power cut can cost; a kill costs nothing that was recorded


class Checkpoint:
    """An open checkpoint. `stamps` has a text for each piece, which changes if its input does."""

    def __init__(self, file: BinaryIO, name: str, job: object, stamps: Sequence[str]) -> None:
        self.file, self.name, self.stamps = file, name, stamps
        self.synced = time.monotonic()
        self.finished: dict[int, Any] = {}
        job = json.loads(json.dumps(job, sort_keys=True))
        header = {"meek": "checkpoint", "format": FORMAT, "job": job, "pieces": len(stamps)}
        with _blaming(name):
            file.seek(0)
            first = file.readline(len(_line(header)) + 2**20)
            if first.endswith(b"\n") or not _line(header).startswith(first):
                self._check(first, header)
                self._read()
            else:  # new, or killed before the header was whole
                file.truncate(0)
                self._append(_line(header))

    def record(self, index: int, result: object) -> None:
        """Remember one piece."""
        with _blaming(self.name):
            self._append(_line([index, result, self._seal(index, result)]))

    def _check(self, line: bytes, expected: dict[str, Any]) -> None:
        header = _value(line) if line.startswith(_OPENING) and line.endswith(b"\n") else None
        if header is None:
            raise InputError(f"{self.name} is not a checkpoint; name a new file")
        if header.get("format") != FORMAT:
            raise InputError(f"{self.name} is a checkpoint in a format that this meek cannot read")
        if header != expected:
            raise InputError(f"{self.name} is the checkpoint of another job; name a new file")

    def _read(self) -> None:
        whole = self.file.tell()
        for line in self.file:
            if not line.endswith(b"\n"):
                self.file.truncate(whole)
                return
            whole += len(line)
            match _value(line):
                case [int(index), result, seal] if 0 <= index < len(self.stamps):
                    if seal == self._seal(index, result):
                        self.finished.setdefault(index, result)

    def _seal(self, index: int, result: object) -> str:
        return hashlib.sha256(_line([index, result, self.stamps[index]])).hexdigest()[:16]

    def _append(self, line: bytes) -> None:
        self.file.write(line)
        self.file.flush()
        if time.monotonic() > self.synced + _SYNC_SECONDS:
            os.fsync(self.file.fileno())
            self.synced = time.monotonic()


@contextmanager
def opened(path: object, job: object, stamps: Sequence[str]) -> Iterator[Checkpoint]:
    """The checkpoint at this path, which is made if it is missing, and kept from other runs."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path for the checkpoint, not {type(path).__name__}")
    name = os.fspath(path)
    with _blaming(name):
        if name == "-" or (Path(name).exists() and not Path(name).is_file()):
            raise InputError(f"a checkpoint must be a regular file, and {name} is not")
        file = Path(name).open("a+b")  # noqa: SIM115
    try:
        _lock(file, name)
        yield Checkpoint(file, name, job, stamps)
    finally:
        with _blaming(name):
            file.close()


def _lock(file: BinaryIO, name: str) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"another run is using the checkpoint {name}") from None
        except OSError:  # some network file systems have no locks
            return


def _blaming(name: str) -> AbstractContextManager[None]:
    return refusing_to(f"use the checkpoint {name}")


def _line(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode() + b"\n"


def _value(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
