"""What a problem may use, and the one place where it is refused.

Each method, bound, test and format lists the features that it supports. So a new row of `FEATURES`
is refused everywhere, until those that heed it say so.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping
from typing import Any, NamedTuple

from .. import _core
from ..base.errors import InputError
from ..base.options import HELD

#: A `Problem`, which imports this module.
_Problem = Any
Features = Container[str]


class Feature(NamedTuple):
    #: What follows "cannot take" in a refusal.
    wording: str
    is_used: Callable[[_Problem], object]


def _is_off_depot(problem: _Problem, start: int | None) -> bool:
    return start is not None and start >= len(problem.tasks) + len(problem.depots)


def _ends_elsewhere(problem: _Problem) -> bool:
    return any(
        end not in ("start", start) and not _is_off_depot(problem, start)
        for start, end, _ in problem.fleet
    )


# The core takes no problem without depots, so these two are known only once it has some.
def _is_one_way(problem: _Problem) -> bool:
    return bool(problem.depots) and not _core.is_two_way(problem.instance)


def _lacks_legs(problem: _Problem) -> bool:
    """Only on two-way travel: what supports `one_way` must expect missing legs too."""
    return bool(problem.depots) and not (
        _is_one_way(problem) or _core.is_complete(problem.instance)
    )


FEATURES = {
    "robots": Feature("robots (more than one)", lambda p: len(p.fleet) > 1),
    "start": Feature(
        "start (off a depot)", lambda p: any(_is_off_depot(p, robot.start) for robot in p.fleet)
    ),
    "end": Feature("end (other than the start)", _ends_elsewhere),
    "charge": Feature(
        "charge (less than full)", lambda p: any(robot.charge < 1 for robot in p.fleet)
    ),
    "service_drain": Feature(
        "service_drain (above 1)", lambda p: p.service_drain > 1 and p.service.any()
    ),
    "recharge_time": Feature(
        "recharge_time (differing by depot)", lambda p: len(set(p.recharge_time.tolist())) > 1
    ),
    "recharge_rate": Feature("recharge_rate", lambda p: p.recharge_rate.any()),
    "fee": Feature("fee", lambda p: p.fee.any()),
    "keep_order": Feature("keep_order", lambda p: p.keep_order),
    "one_way": Feature("one-way travel (wind, or times that differ by direction)", _is_one_way),
    "missing_legs": Feature("missing legs between tasks", _lacks_legs),
    "latlon": Feature(
        "latitude and longitude (it needs x and y on a map)", lambda p: p.base_ground.geographic
    ),
    "xy": Feature(
        "x and y (it needs latitude and longitude: read projected positions with --crs)",
        lambda p: p.positions is not None and not p.base_ground.geographic,
    ),
    "no_positions": Feature(
        "travel times alone (it needs positions)", lambda p: p.positions is None
    ),
}
# Any other option's feature is in use wherever that option is.
for _option in HELD:
    if _option.feature:
        FEATURES.setdefault(_option.feature, Feature(_option.name, _option.is_used))

# Sets to build lists from. They are closed: a new feature goes beside them, as `BASIC | {"loads"}`.
#: Every problem uses one of these.
ANY_POSITIONS = frozenset({"latlon", "xy", "no_positions"})
#: The rules of the model in which a battery is a stopwatch and a task is a point.
BASIC_RULES = frozenset(
    {"robots", "start", "end", "charge", "keep_order", "one_way", "missing_legs"}
    | {"service_drain", "recharge_time", "recharge_rate", "fee"}
)
BASIC = BASIC_RULES | ANY_POSITIONS


def used_by(problem: _Problem) -> frozenset[str]:
    return frozenset(unsupported(problem, ()))


def unsupported(problem: _Problem, supported: Features) -> list[str]:
    """Those that are supported are not looked for, which may take a pass over every leg."""
    return [
        name
        for name, feature in FEATURES.items()
        if name not in supported and feature.is_used(problem)
    ]


def require_supported(
    problem: _Problem, supported: Features, subject: str, others: Mapping[str, Features] = {}
) -> None:
    """Refuse by name what `subject` does not support, and say which of `others` would do."""
    if refused := unsupported(problem, supported):
        able = [name for name, theirs in others.items() if not unsupported(problem, theirs)]
        way_out = f"use {' or '.join(able)}" if able else "leave that out"
        causes = ", ".join(FEATURES[name].wording for name in refused)
        raise InputError(f"{subject} cannot take {causes}: {way_out}")
