"""Holding all of the core's work to a number of threads."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from .. import _core
from .limits import MOST_THREADS
from .units import parse_whole


def parse_threads(threads: object) -> int | None:
    return None if threads is None else parse_whole(threads, "threads", 1, MOST_THREADS)


@contextmanager
def limited_to(threads: int | None) -> Iterator[None]:
    """For the block, and for calls from this thread only. None changes nothing."""
    if threads is None:
        yield
        return
    before = _core.set_threads(parse_threads(threads))
    try:
        yield
    finally:
        _core.set_threads(before)
