"""What a problem may use, and the one place where it is refused.

Each method, bound, test and format lists the features that it supports. So a new row of `FEATURES`
is refused everywhere, until those that heed it say so.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any, NamedTuple

from .. import _core
from ..base.errors import InputError
from ..base.options import HELD
from .kinds import Kind
from .model import STOPWATCH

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


def _travel_only(problem: _Problem) -> _core.Instance:
    """An instance that has the problem's legs, whatever else it uses."""
    if problem.is_plain:
        return problem.instance  # type: ignore[no-any-return]
    amounts = {name: getattr(problem, name) for name in STOPWATCH}
    return _core.Instance(problem.base_ground.travel, robots=problem.fleet, **amounts)


def _of_a_kind(is_used: Callable[[Kind], object]) -> Callable[[_Problem], bool]:
    return lambda problem: any(map(is_used, problem.kinds))


def _drains_faster_at_tasks(problem: _Problem) -> bool:
    return any(kind.hover_draw > kind.draw for kind in problem.kinds) and problem.service.any()


# The core takes no problem without depots, so these two are known only once it has some.
def _is_one_way(problem: _Problem) -> bool:
    return bool(problem.depots) and not _core.is_two_way(_travel_only(problem))


def _lacks_legs(problem: _Problem) -> bool:
    """Only on two-way travel: what supports `one_way` must expect missing legs too."""
    return bool(problem.depots) and not (
        _is_one_way(problem) or _core.is_complete(_travel_only(problem))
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
    "service_drain": Feature("service_drain (above 1)", _drains_faster_at_tasks),
    "recharge_time": Feature(
        "recharge_time (differing by depot)", lambda p: len(set(p.recharge_time.tolist())) > 1
    ),
    "recharge_rate": Feature("recharge_rate", lambda p: p.recharge_rate.any()),
    "fee": Feature("fee", lambda p: p.fee.any()),
    "keep_order": Feature("keep_order", lambda p: p.keep_order),
    "energy": Feature("a battery that counts energy", lambda p: p.counts_energy),
    "energy_matrix": Feature("energy_matrix", lambda p: p.energy_matrix is not None),
    "launch_draw": Feature(
        "launch (at another power than travel)",
        _of_a_kind(lambda kind: kind.launch and kind.launch_draw != kind.draw),
    ),
    "climb_rate": Feature("climb_rate", _of_a_kind(lambda kind: kind.climb_rate)),
    "climb_power": Feature("climb_power", _of_a_kind(lambda kind: kind.climb_draw != kind.draw)),
    "acceleration": Feature("acceleration", _of_a_kind(lambda kind: kind.acceleration)),
    "transit_altitude": Feature(
        "transit_altitude", _of_a_kind(lambda kind: kind.transit_altitude is not None)
    ),
    "terrain": Feature("terrain", lambda p: p.terrain is not None),
    "work_speed": Feature("work_speed", _of_a_kind(lambda kind: kind.work_speed)),
    "top_speed": Feature("top_speed", _of_a_kind(lambda kind: kind.top_speed)),
    "kinds": Feature(
        "robots of several kinds",
        lambda p: len(p.kinds) > 1 or p.kinds[0].speed != p.base_ground.speed,
    ),
    "any_robots": Feature("robots (any number)", lambda p: p.any_robots),
    "loads": Feature("capacity", lambda p: p.has_loads),
    "recharges": Feature("recharges (a depot that does not)", lambda p: not p.recharges.all()),
    "windows": Feature(
        "earliest and latest", lambda p: p.earliest.any() or (p.latest < math.inf).any()
    ),
    "passes": Feature("lines and areas", lambda p: p.passes),
    "busy_until": Feature("busy_until", lambda p: any(p.busy_until)),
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
#: What only changes the time of a leg, the unit of the battery or how times are shown.
LIKE_BASIC = frozenset(
    {"energy", "climb_rate", "acceleration", "transit_altitude", "work_speed", "top_speed", "begin"}
)
#: All that an instance of the core can say.
PLAIN = BASIC | LIKE_BASIC
ENERGY = frozenset({"energy", "energy_matrix", "launch_draw", "climb_power"})
FLEETS = frozenset({"kinds", "any_robots", "needs", "loads", "recharges", "max_recharges"})
CLOCK = frozenset(
    {"begin", "windows", "shift", "busy_until", "partial", "charge_curve", "charge_to", "plugs"}
)
#: Energy, loads, mixed fleets and the clock, with all that came before.
WIDER = PLAIN | ENERGY | FLEETS | CLOCK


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
        raise InputError(f"{subject} cannot take {wording(refused)}: {way_out}")


def wording(names: Iterable[str]) -> str:
    return ", ".join(FEATURES[name].wording for name in names)
