"""The one place where files are written: whole, or not at all."""

import os
import secrets
import shutil
import sys
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from meek._files.source import PathLike
from meek._model.errors import InputError, refusing_to

# Drafts that exist now, for a process that must end without unwinding.
drafts: set[Path] = set()


def save(path: PathLike, content: str | bytes | Iterable[str]) -> None:
    """Write a file, or standard output for "-". A failure leaves any old file as it was."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path, not {type(path).__name__}")
    pieces = [content] if isinstance(content, str | bytes) else content
    chunks: Iterable[bytes] = (
        p.encode(errors="backslashreplace") if isinstance(p, str) else p for p in pieces
    )
    if path == "-":
        if sys.stdout is None:
            raise InputError("standard output is closed")
        sys.stdout.flush()
        if hasattr(sys.stdout, "buffer"):
            sys.stdout.buffer.writelines(chunks)
        else:  # a notebook's
            sys.stdout.writelines(chunk.decode() for chunk in chunks)
        sys.stdout.flush()
        return
    if os.fspath(path).lower().endswith(".gz"):
        chunks = _packed(chunks)
    with refusing_to(f"write {os.fspath(path)}"):
        if Path(path).exists() and not Path(path).is_file():  # a pipe cannot be swapped
            with Path(path).open("wb") as stream:
                stream.writelines(chunks)
        else:
            _replace({Path(path): chunks})


def save_all(directory: Path, files: Mapping[str, str]) -> None:
    """Write files that belong together. None takes its place until all are on the disk."""
    with refusing_to(f"write {directory}"):
        directory.mkdir(parents=True, exist_ok=True)
        _replace({directory / name: [text.encode()] for name, text in files.items()})


def _packed(chunks: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(wbits=31)  # with gzip's header
    yield from map(packer.compress, chunks)
    yield packer.flush()


def _replace(files: Mapping[Path, Iterable[bytes]]) -> None:
    draft_of = {path: path.resolve().parent / f".meek-{secrets.token_hex(6)}.tmp" for path in files}
    drafts.update(draft_of.values())
    try:
        for path, draft in draft_of.items():
            with draft.open("xb") as file:
                file.writelines(files[path])
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                shutil.copymode(path, draft)
        for path, draft in draft_of.items():
            draft.replace(path.resolve())
    finally:
        for draft in draft_of.values():
            with suppress(OSError):
                draft.unlink()
            drafts.discard(draft)
