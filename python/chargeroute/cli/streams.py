"""Standard output and error, which may be closed or have lost their reader."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from ..base import interrupts
from ..base.errors import printable

#: Exit statuses.
NO_PLAN, BAD_INPUT, INTERRUPTED = 1, 2, interrupts.INTERRUPTED


class _Outlet(io.FileIO):
    """Drops what nobody reads, so that the command still writes its files and keeps its status."""

    def write(self, data: Any, /) -> int:
        try:
            rest = memoryview(data)
            while rest:
                rest = rest[os.write(self.fileno(), rest) :]
        except OSError as error:
            # Output that a full disk has lost is an error; a lost warning is not.
            if self.fileno() == 1 and error.errno not in (errno.EPIPE, errno.EBADF, errno.EINVAL):
                raise
        return len(data)


def is_output_closed() -> bool:
    return sys.__stdout__ is None


@contextmanager
def forgiving() -> Iterator[None]:
    with (
        _stand_in(sys.stdout, sys.__stdout__, 1) as output,
        _stand_in(sys.stderr, sys.__stderr__, 2) as errors,
        redirect_stdout(output),
        redirect_stderr(errors),
    ):
        if isinstance(output, io.TextIOWrapper):
            output.reconfigure(errors="backslashreplace")
        yield


@contextmanager
def _stand_in(stream: TextIO | None, original: TextIO | None, descriptor: int) -> Iterator[TextIO]:
    if stream is not None and (stream is not original or stream.isatty()):
        yield stream
        return
    if stream is None:
        _plug(descriptor)
    else:
        with suppress(OSError):
            stream.flush()
    # No buffer between: after an interrupt, it would write again what had just been written.
    stand_in = io.TextIOWrapper(
        _Outlet(descriptor, "w", closefd=False),
        encoding=getattr(stream, "encoding", None),
        errors="backslashreplace",
        line_buffering=descriptor == 2,
    )
    try:
        yield stand_in
    finally:
        with suppress(OSError):
            stand_in.close()


def _plug(descriptor: int) -> None:
    """Or else the next file to be opened would take the number, and get what is printed."""
    if (nowhere := os.open(os.devnull, os.O_WRONLY)) != descriptor:
        os.dup2(nowhere, descriptor)
        os.close(nowhere)
    os.set_inheritable(descriptor, True)


def say(kind: str, message: object) -> None:
    """A warning or an error, on standard error."""
    lines = "\n".join(map(printable, str(message).split("\n")))
    clear_line = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(f"{clear_line}{kind}: {lines}", file=sys.stderr)
