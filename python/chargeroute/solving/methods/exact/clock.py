"""The time left for a proof, and the moments at which to report on it."""

from __future__ import annotations

import time
from collections.abc import Callable
from math import inf

SECONDS_BETWEEN_REPORTS = 0.1


class Stopped(Exception):
    """The time is up, or the caller has seen enough."""


class Clock:
    def __init__(self, seconds: float | None, report: Callable[[], bool]) -> None:
        """`report` returns True to stop the run."""
        self._deadline = time.perf_counter() + (inf if seconds is None else seconds)
        self._report = report
        self._next_report = -inf

    def left(self) -> float:
        """The seconds left. Raises `Stopped` instead of returning none."""
        if time.perf_counter() >= self._next_report:
            if self._report():
                raise Stopped
            self._next_report = time.perf_counter() + SECONDS_BETWEEN_REPORTS
        seconds = self._deadline - time.perf_counter()
        if seconds <= 0:
            raise Stopped
        return seconds
