"""Ctrl-C, and SIGTERM as its like. This loads before the package's slow imports, and needs none."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any

INTERRUPTED = 130
NO_RESULT = "there is no result yet"

Handler = Callable[[int, FrameType | None], Any]


def is_command() -> bool:
    """Whether this process is `chargeroute ...` or `python -m chargeroute ...`, still loading."""
    words: list[str] = getattr(sys, "argv", None) or [""]
    if words[0] == "-m":
        return sys.orig_argv[-len(words) :][:1] in (["chargeroute"], ["-mchargeroute"])
    return os.path.basename(words[0]).removesuffix(".exe") == "chargeroute"


def exit_at_once() -> None:
    """From now on an interrupt ends the process: raised in an import, it would be a traceback."""
    _install(dict.fromkeys(_heeded(), _leave))


def _leave(*_: object) -> None:
    with suppress(OSError):
        os.write(2, f"interrupted: {NO_RESULT}\n".encode())
    os._exit(INTERRUPTED)


@contextmanager
def raised() -> Iterator[None]:
    """Both signals raise KeyboardInterrupt, but SIGTERM only once: `timeout` sends it twice."""
    is_ending = False

    def interrupt(number: int, _: object) -> None:
        nonlocal is_ending
        if is_ending and number == signal.SIGTERM:
            return
        is_ending = True
        raise KeyboardInterrupt

    try:
        with _handled_by(dict.fromkeys(_heeded(), interrupt)):
            yield
    finally:
        # Loading is over, and there may well be a result.
        _install({each: signal.SIG_DFL for each in _heeded() if signal.getsignal(each) is _leave})


@contextmanager
def held() -> Iterator[None]:
    """Keep an interrupt waiting until the block has ended. A second Ctrl-C does not wait."""
    usual: dict[int, Any] = {number: signal.getsignal(number) for number in _heeded()}
    waiting: list[int] = []

    def hold(number: int, frame: FrameType | None) -> None:
        if number == signal.SIGINT and number in waiting:
            usual[number](number, frame)
        waiting.append(number)

    # A signal with no handler in Python ends the process, as the program that we are in expects.
    with _handled_by({number: hold for number in usual if callable(usual[number])}):
        yield
    if waiting:
        usual[waiting[0]](waiting[0], None)


def _heeded() -> list[int]:
    """A background job ignores Ctrl-C, and must go on doing so."""
    signals = (signal.SIGINT, signal.SIGTERM)
    return [number for number in signals if signal.getsignal(number) not in (signal.SIG_IGN, None)]


@contextmanager
def _handled_by(handlers: dict[int, Handler]) -> Iterator[None]:
    before = _install(handlers)
    try:
        yield
    finally:
        _install(before)


def _install(handlers: dict[int, Any]) -> dict[int, Any]:
    """Return those replaced: none off the main thread, which alone hears signals."""
    with suppress(ValueError):
        return {number: signal.signal(number, handler) for number, handler in handlers.items()}
    return {}
