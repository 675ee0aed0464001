"""Which of the columns that state a rule are heeded, and a warning for each of the rest.

A table that planned without a rule must not gain it unasked. So most columns count only once a
flag asks for them, and those whose titles leave no doubt count only where they parse.
"""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from ..base import daytime
from ..base.columns import HEEDED, key
from ..base.errors import InputError, first_few
from ..base.input.file import quoted
from ..base.options import OPTIONS, Option
from ..grounds.base import Ground
from ..problem.amounts import Clock
from ..problem.fleet import options_of_each
from ..problem.parsers import Parsers, is_no_limit, parse_names
from ..problem.robots import list_robots
from ..problem.settling import COUNTS_WITH, how_to_give
from .places import Places, RuleColumn
from .tables.rule_cells import RuleCells

_PLAIN_TITLES = ("earliest", "latest", "plugs", "chargecurve", "recharges")
# Rules that count only with another option.
_WAKERS = COUNTS_WITH | {"oneway": "lines"}
_WINDOWS = ("earliest", "latest", "window")
_SPREADSHEET_DURATION = re.compile(r"\d\.\d+e[-+]\d+s")


def heed(
    places: Places, tasks: Sequence[str], ground: Ground, given: Mapping[str, Any]
) -> list[str]:
    """Add to `places.times`. Returns the titles that are heeded though no flag asked for it."""
    rules = _Rules(places, tasks, ground, given)
    by_file: dict[int, list[RuleColumn]] = {}
    for stated in places.rules:
        by_file.setdefault(id(stated.file), []).append(stated)
    for columns in by_file.values():
        rules.read(columns)
    return list(dict.fromkeys(rules.unasked))


class _Rules:
    def __init__(
        self, places: Places, tasks: Sequence[str], ground: Ground, given: Mapping[str, Any]
    ) -> None:
        self.unasked: list[str] = []
        self._places = places
        self._ids = {"task": set(tasks), "depot": set(places.depots)}
        robots = options_of_each(list_robots(given.get("robots", 1)), given)
        self._clock = Clock.of(ground, robots[0], None)
        self._begin = daytime.parse_begin(given["begin"]) if "begin" in given else None
        self._has_common_load = "load" in given or "dose" in given
        self._is_given = {
            "capacity": not all(is_no_limit(robot.get("capacity")) for robot in robots),
            "lines": bool(given.get("lines")),
            "has": any(parse_names(robot.get("has"), "has") for robot in robots),
        }

    def read(self, columns: Sequence[RuleColumn]) -> None:
        """The columns of one file."""
        telling = [one for one in columns if one.column.chosen or RuleCells(one).says_something()]
        unknown = [one for one in telling if one.rule not in HEEDED]
        if unknown:
            off = ",".join(dict.fromkeys(f"{one.rule}=" for one in unknown))
            titles = first_few((quoted(one.column.title) for one in unknown), 8)
            worth = any(one.rule == "priority" for one in unknown)
            unknown[0].file.warn(
                f"the plan will not obey {titles}, as it knows no such rule"
                + "; for what each task is worth, give --objective value --columns value=NAME"
                * worth
                + f"; to plan without this warning, give --columns {off}"
            )
        for rule in HEEDED:
            if rivals := [one for one in telling if one.rule == rule]:
                best, *others = sorted(rivals, key=lambda one: one.rank)
                self._refuse_tie(best, others)
                self._read_column(best)
                for other in others:
                    self._pass_over(
                        other, f"give {_choice(other)} in place of {quoted(best.column.title)}"
                    )

    def _refuse_tie(self, best: RuleColumn, others: Sequence[RuleColumn]) -> None:
        is_tie = others and others[0].rank == best.rank and others[0].cells != best.cells
        if is_tie and self._is_given.get(_WAKERS.get(best.rule, "")):
            raise best.file.error(
                f"{quoted(best.column.title)} and {quoted(others[0].column.title)} may both be the "
                f"{best.rule}; choose one, as in {_choice(best)}"
            )

    def _read_column(self, stated: RuleColumn) -> None:
        rule, column = stated.rule, stated.column
        needed = _WAKERS.get(rule)
        is_plain = key(column.title) in _PLAIN_TITLES and _has_words_if_answers(stated)
        if needed and not self._is_given[needed]:
            self._pass_over(stated, f"it counts only with {how_to_give(needed)}")
            if rule in COUNTS_WITH:
                with suppress(InputError):  # The problem keeps it, for `replace` to wake.
                    self._add(self._values(stated))
        elif column.chosen or needed or (is_plain and rule in _WINDOWS and self._begin is not None):
            try:
                self._heed(stated, is_asked=column.chosen or bool(needed))
            except InputError as fault:
                advice = f" (to ignore the column, give --columns {rule}=)" * (not column.chosen)
                raise InputError(f"{fault}{advice}") from None
        elif is_plain or rule == "value" or (rule in _WINDOWS and self._begin is not None):
            try:
                self._heed(stated, is_asked=rule == "value")
            except InputError as fault:
                self._pass_over(stated, str(fault).removeprefix(stated.file.name).lstrip(",: "))
        else:
            self._pass_over(stated, f"to heed it, give {_choice(stated)}")

    def _heed(self, stated: RuleColumn, *, is_asked: bool) -> None:
        values = self._values(stated)
        if not any(values.values()):
            owner = OPTIONS[next(iter(values))].each
            self._pass_over(stated, f"it is for {owner}s, and no {owner} has anything there")
        elif not is_asked:
            self.unasked.append(stated.column.title)
        if "load" in values and not self._has_common_load:
            rows = zip(stated.ids, stated.where, strict=True)
            blank = self._ids["task"] - values["load"].keys()
            cause = (
                f"tasks with no {quoted(stated.column.title)}, taken to need none; else give --load"
            )
            stated.file.warn(cause, [line for one, line in rows if one in blank])
        self._add(values)

    def _add(self, values: Mapping[str, dict[str, Any]]) -> None:
        for name, by_id in values.items():
            self._places.times[name] = self._places.times.get(name, {}) | by_id

    def _values(self, stated: RuleColumn) -> dict[str, dict[str, Any]]:
        """By option, and then by id."""
        cells, parsers = RuleCells(stated), Parsers(self._clock)
        ends = {"earliest": 0, "latest": 1} if stated.rule == "window" else {stated.rule: None}
        values = {}
        for name, end in ends.items():
            option = OPTIONS[name]
            among = self._ids[str(option.each)]
            values[name] = cells.values(option, among, self._check(option, cells, parsers), end)
            if option.kind == "moment":
                self._doubt_numbers(cells, values[name])
                self._warn_of_depots(cells, option)
        if len(parsers.load_units) > 1:
            raise stated.file.error(f"{quoted(cells.title)} has both litres and kilograms")
        return values

    def _check(self, option: Option, cells: RuleCells, parsers: Parsers) -> Any:
        parse = parsers.of(option)

        def check(value: Any) -> None:
            if (
                option.kind == "moment"
                and (moment := daytime.parse(value, cells.title)) is not None
            ):
                daytime.since(self._begin, moment, cells.title)
            elif value is not None:
                parse(value, cells.title)

        return check

    def _doubt_numbers(self, cells: RuleCells, by_id: Mapping[str, Any]) -> None:
        """Beside a time of day, a number may be a spreadsheet's form of another."""
        if self._begin is None:
            return
        title, file = quoted(cells.title), cells.stated.file
        numbers = [one for one in by_id.values() if isinstance(one, float) and one]
        is_serial = numbers and min(numbers) > 40_000 and max(numbers) - min(numbers) < 7
        if numbers and (max(numbers) <= 1 or (is_serial and any(one % 1 for one in numbers))):
            raise file.error(
                f"{title} holds {numbers[0]:g}, as a spreadsheet counts days; format the cells as "
                "times, such as 8:30"
            )
        if numbers:
            file.warn(
                f"{title} holds bare numbers, taken as seconds from begin; for times of day write "
                "8:30, and for other units 20min"
            )
        if any(_SPREADSHEET_DURATION.fullmatch(cell) for cell in cells.stated.cells):
            file.warn(
                f"{title} is formatted as durations, which count from begin, not from midnight"
            )

    def _warn_of_depots(self, cells: RuleCells, option: Option) -> None:
        if option.name == "latest":
            cause = f"{quoted(cells.title)} binds only tasks; to be back by a time, give --shift"
            rows = cells.filled(self._ids["depot"])
            cells.stated.file.warn(cause, [line for _, cell, line in rows if key(cell).strip("0")])

    def _pass_over(self, stated: RuleColumn, reason: str) -> None:
        stated.file.warn(
            f"the plan will not obey {quoted(stated.column.title)}: {reason}; to plan without "
            f"this warning, give --columns {stated.rule}="
        )


def _has_words_if_answers(stated: RuleColumn) -> bool:
    """Numbers under "recharges" may be counts."""
    return stated.rule != "recharges" or not any(cell[:1].isdigit() for cell in stated.cells)


def _choice(stated: RuleColumn) -> str:
    return "--columns " + shlex.quote(f"{stated.rule}={stated.column.title[:60]}")
