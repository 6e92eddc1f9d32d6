"""Reading and writing whole files, with errors that name the file."""

import os
import tempfile
from pathlib import Path

from swarmcore.errors import InputError, refuse
from swarmcore.files.text import check_size


def _as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise refuse("path", path, "the name of a file")
    return Path(path)


def read_bytes(path: str | Path, megabytes: float) -> bytes:
    try:
        with _as_path(path).open("rb") as file:
            check_size(os.fstat(file.fileno()).st_size, megabytes)
            data = file.read(int(megabytes * 1e6) + 1)  # a pipe reports no size
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.", "file") from None
    check_size(len(data), megabytes)
    return data


def check_writable(path: str | Path, *inputs: str | None) -> None:
    """Refuse a destination before the work that would be saved there."""
    if Path(path).resolve() in [Path(each).resolve() for each in inputs if each]:
        raise InputError(f"Cannot write {path}: that would replace the input. Choose another name.", "out")
    if Path(path).is_dir():
        raise InputError(f"Cannot write {path}: it is a folder.", "out")
    try:
        tempfile.TemporaryFile(dir=Path(path).resolve().parent).close()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.", "out") from None


def write_atomically(path: str | Path, data: bytes) -> None:
    """A failure leaves the old file as it was."""
    target = _as_path(path).resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)
            return
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.", "out") from None
