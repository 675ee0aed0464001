"""Paths, and writing a file whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol

from .errors import InputError

PathLike = str | os.PathLike[str]


class Stream(Protocol):
    """An open file, of text or of bytes."""

    def read(self, size: int, /) -> Any: ...


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {path!r:.60}")
    return Path(path)


def refuse_overwriting(outputs: Iterable[PathLike], inputs: Iterable[PathLike | None]) -> None:
    """Those of `inputs` that name no file, as a list of ids does not, are passed over."""
    sources = [path for path in inputs if path is not None and os.path.isfile(path)]
    for output in filter(os.path.isfile, outputs):
        if any(os.path.samefile(output, source) for source in sources):
            raise InputError(f"{output}: would overwrite an input: choose another name")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes `path` if the block ends well."""
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".{os.urandom(6).hex()}{target.suffix}"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: cannot be written: it is not a regular file")
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_whole(path: PathLike, content: str | bytes) -> None:
    """Write text as UTF-8, or bytes. Missing folders are made."""
    with replacing(path) as scratch:
        scratch.write_bytes(
            content.encode(errors="backslashreplace") if isinstance(content, str) else content
        )
