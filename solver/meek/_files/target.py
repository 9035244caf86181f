"""The one place where files are written: whole, or not at all."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from meek._files.source import PathLike
from meek._model.errors import InputError

# Drafts that exist now, for a process that must end without unwinding.
drafts: set[Path] = set()


def save(path: PathLike, content: str | bytes | Iterable[str]) -> None:
    """Write a file, or standard output for "-". A failure leaves any old file as it was."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path, not {type(path).__name__}")
    pieces = [content] if isinstance(content, str | bytes) else content
    chunks = (p.encode(errors="backslashreplace") if isinstance(p, str) else p for p in pieces)
    if path == "-":
        sys.stdout.flush()
        if hasattr(sys.stdout, "buffer"):
            sys.stdout.buffer.writelines(chunks)
        else:  # a notebook's
            sys.stdout.writelines(chunk.decode() for chunk in chunks)
        sys.stdout.flush()
        return
    try:
        _replace(Path(path), chunks)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None


def _replace(path: Path, chunks: Iterable[bytes]) -> None:
    if path.exists() and not path.is_file():  # a device or a pipe cannot be swapped
        with path.open("wb") as stream:
            stream.writelines(chunks)
        return
    path = path.resolve()
    draft = path.with_name(f".meek-{secrets.token_hex(6)}.tmp")
    drafts.add(draft)
    try:
        with draft.open("xb") as file:
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
        drafts.discard(draft)
