"""Meetings, and how they are put into words."""

from __future__ import annotations

from typing import NamedTuple

from ...base.errors import first_few, printable
from ...base.units import show_metres
from ...problem import Problem

MOST_KEPT = 200


class Meeting(NamedTuple):
    robots: tuple[int, ...]
    """Counted from 0. On a depot, each is there with at least one of the others."""
    start: float
    end: float
    position: tuple[float, ...] | None
    """The depot, or where a pass is closest. None if the problem has no positions."""
    depot: int | None = None
    """The depot's place, or None for a pass."""
    gap: float = 0.0
    """The least metres between two robots that pass, seen from above."""
    floor: str | None = None


class Meetings(NamedTuple):
    problem: Problem
    first: tuple[Meeting, ...] = ()
    """The earliest, at most `MOST_KEPT` of them."""
    total: int = 0
    are_all_counted: bool = True
    reach: float = 0.0
    """Robots pass each other within this many metres."""

    @property
    def title(self) -> str:
        count = f"{self.total:,}" + ("" if self.are_all_counted else " or more")
        return f"robots in the same place at the same time ({count})"

    def lines(self, most: int) -> list[str]:
        """A line for each of the first few, and one for the rest."""
        lines = [self.describe(meeting) for meeting in self.first[:most]]
        if not self.are_all_counted:
            return [*lines, "and perhaps more: the fleet is too dense to search to the end"]
        return lines + [f"and {self.total - len(lines):,} more"] * (self.total > len(lines))

    def describe(self, meeting: Meeting) -> str:
        problem, who, when = self.problem, _who(meeting), self._when(meeting)
        if meeting.depot is not None:
            depot = problem.ids[meeting.depot]
            return f"{who} share depot {printable(problem.mission.names.get(depot, depot))} {when}"
        assert meeting.position is not None
        digits = 5 if problem.ground.geographic else 1
        spot = ", ".join(f"{round(part, digits) + 0.0:.{digits}f}" for part in meeting.position)
        floor = "" if meeting.floor is None else f" on floor {printable(meeting.floor)}"
        reach, gap = show_metres(self.reach), show_metres(round(meeting.gap, 1))
        return f"{who} pass within {reach} {when}, down to {gap} at ({spot}){floor}"

    def _when(self, meeting: Meeting) -> str:
        start, end = map(self.problem.show_clock, (meeting.start, meeting.end))
        if self.problem.unit == "s":
            return f"at {start}" if start == end else f"from {start} to {end}"
        if self.problem.unit == "m":  # With no speed, the clock counts the metres travelled.
            return f"after {start}" if start == end else f"after {start} to {end} of travel"
        return f"at time {start}" if start == end else f"from time {start} to {end}"


def _who(meeting: Meeting) -> str:
    *others, last = numbers = [robot + 1 for robot in meeting.robots]
    if len(numbers) > 5:
        return f"robots {first_few(numbers, 4)}"
    return f"robots {first_few(others)} and {last}"
