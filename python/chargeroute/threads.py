"""Holding all of the core's work to a number of threads."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from . import _core
from .units import parse_whole

MOST_THREADS = 1024


@contextmanager
def limited_to(threads: int | None) -> Iterator[int | None]:
    """For the block, in this thread only. Yields the checked number; None changes nothing."""
    if threads is None:
        yield None
        return
    count = parse_whole(threads, "threads", 1, MOST_THREADS)
    before = _core.set_threads(count)
    try:
        yield count
    finally:
        _core.set_threads(before)
