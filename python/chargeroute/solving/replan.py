"""The rest of a mission, from where the robots are now."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..base.daytime import Moment, parse_begin
from ..base.errors import InputError, first_few, warn
from ..base.ids import Ids, as_ids
from ..plan import Plan
from ..problem import Options, Problem
from ..problem.robots import AnyNumber, Robot, list_robots
from .replanning.ground import lanes_and_zones, on_new_ground, with_passes_left
from .replanning.robots import Report, as_second, without_the_stranded
from .replanning.work import Work
from .solve import solve

# Somebody is waiting, with a robot in the air.
LEAST_SECONDS = 0.1
SECONDS_PER_TASK = 5e-5


def replan(
    plan: Plan,
    *,
    done: Ids = (),
    done_through: Ids = (),
    now: Moment | None = None,
    at: Hashable | Sequence[float] | None = None,
    charge: float | str | None = None,
    load: float | str | Mapping[Any, Any] | None = None,
    busy_until: Moment | None = None,
    end: Hashable | None = None,
    robots: Iterable[Robot | Mapping[str, Any]] | None = None,
    add: Mapping[Any, Any] | None = None,
    drop: Ids = (),
    close: Ids = (),
    block: Any = (),
    wind: str | tuple[float | str, float] | None = None,
    **options: Any,
) -> Plan:
    """Plan what is left of `plan`, with the same ids and clock, and starting from its routes.

    `done` names the tasks served so far, or part of a pass as "field/2@40%"; `done_through` stands
    for a task and all before it on its route. It is `now`, and the robot is `at` an id or a
    position with `charge` and `load` in hand, and free from `busy_until`; a fleet gives `robots`
    instead. `add` maps new tasks' ids to positions, `drop` names tasks to leave out, `close`
    depots, and `block` lanes, as pairs of nodes, and zones. A `load` by id is the tasks'. Other
    keywords are those of `solve`, or rows of the model to change.
    """
    if not isinstance(plan, Plan):
        raise InputError(f"replan takes a Plan, not {type(plan).__name__}")
    known = (Options.__annotations__.keys() | set(solve.__kwdefaults__ or ())) - {"start"}
    if unknown := options.keys() - known:
        raise InputError(f"replan cannot take {first_few(sorted(unknown))}")
    changes = {name: options.pop(name) for name in list(options) if name in Options.__annotations__}
    if isinstance(load, Mapping):
        changes["load"] = {name: one for name, one in load.items() if name is not None}
        load = load.get(None)
    given = _given(plan, robots, at, end, charge, load, busy_until)

    old, earlier = plan.problem, plan._earlier
    work = Work(plan, done, done_through, drop)
    closed = _closed(plan, close)
    lanes, zones = lanes_and_zones(block)
    lanes = [lane for lane in lanes if _lane_id(lane) not in earlier.get("blocked", ())]
    moved = on_new_ground(old, wind, lanes, zones)
    left, breaks = with_passes_left(moved, plan, work, has_new_zones=bool(zones))
    if changes.get("begin") is not None:
        old = old._with(begin=parse_begin(changes["begin"]))
    report = Report(
        problem=old,
        work=work,
        breaks=breaks,
        closed=closed,
        now=None if now is None else as_second(old, now, "now"),
        options=[name for name, value in changes.items() if value is not None],
    )
    fleet = _fleet(report, plan, given)
    if old.max_recharges < math.inf and changes.get("max_recharges") is None:
        changes["max_recharges"] = _recharges_left(report, plan, fleet)
    gone = work.served | work.dropped
    problem = left.replace(
        tasks=[task for task in left.tasks if task not in gone] + as_ids(add or (), "add"),
        depots=[depot for depot in old.depots if depot not in closed],
        add=add,
        robots=fleet,
        **changes,
    )
    walks = _shared_out([work.rest(route) for route in plan.routes], len(fleet))
    problem, kept = without_the_stranded(problem)

    defaults: dict[str, Any] = {
        "objective": plan.objective,
        "skip_unreachable": bool(plan.skipped),
        "initial": _initial(problem, [walks[robot] for robot in kept]),
    }
    if options.get("iterations") is None and options.get("method") in (None, "search"):
        defaults["time_limit"] = max(LEAST_SECONDS, SECONDS_PER_TASK * len(problem.tasks))
    rest = solve(problem, **(defaults | {k: v for k, v in options.items() if v is not None}))
    news = {"done": work.served, "dropped": work.dropped, "closed": closed}
    news["blocked"] = set(map(_lane_id, lanes))
    known_now = {key: (*earlier.get(key, ()), *sorted(names)) for key, names in news.items()}
    return rest._with(_earlier={key: names for key, names in known_now.items() if names})


def _given(plan: Plan, robots: Any, at: Any, end: Any, charge: Any, *state: Any) -> list[Robot]:
    """What the caller said of each robot. `state` is the one robot's load and `busy_until`."""
    own = {
        key: one for key, one in zip(("load", "busy_until"), state, strict=True) if one is not None
    }
    if robots is None and len(plan.routes) > 1 and (at is not None or charge is not None):
        raise InputError("the plan has several robots: give each its own start and charge")
    listed = list_robots(len(plan.routes) if robots is None else robots, at, end, charge)
    if own and len(listed) > 1:
        raise InputError(f"there are several robots: give each its own {' and '.join(own)}")
    return [replace(robot, **own) for robot in listed] if own else listed


def _closed(plan: Plan, close: Ids) -> set[str]:
    depots, named = plan.problem.depots, set(as_ids(close, "close"))
    if unknown := named.difference(depots, plan._earlier.get("closed", ())):
        raise InputError(f"close: not a depot of this plan: {first_few(sorted(unknown))}")
    if named.issuperset(depots):
        raise InputError("close names every depot, and a route must end on one")
    return named.intersection(depots)


def _lane_id(ends: tuple[str, str]) -> str:
    return ",".join(sorted(ends))


def _fleet(report: Report, plan: Plan, given: list[Robot]) -> Sequence[Robot]:
    if len(given) != len(plan.routes):
        return [report.newcomer(robot, plan.routes) for robot in given]
    fleet = list(map(report.robot, given, plan.routes))
    is_as_before = not report.is_under_way and all(one == Robot(end=given[0].end) for one in given)
    return AnyNumber(fleet) if plan.problem.any_robots and is_as_before else fleet


def _recharges_left(report: Report, plan: Plan, fleet: Sequence[Robot]) -> int:
    """The limit is one for all, so it is what the robot that has made most has left."""
    robots = fleet if len(fleet) == len(plan.routes) else [Robot()] * len(plan.routes)
    made = list(map(report.recharges_made, robots, plan.routes))
    left = max(int(plan.problem.max_recharges) - max(made), 0)
    if len(set(made)) > 1:
        warn(f"max_recharges is now {left} for each robot, as one has made {max(made)} already")
    return left


def _shared_out(walks: list[list[str]], robots: int) -> list[list[str]]:
    return [[name for walk in walks[robot::robots] for name in walk] for robot in range(robots)]


def _initial(problem: Problem, walks: list[list[str]]) -> Plan:
    stops = {*problem.tasks, *problem.depots}
    walks = [[name for name in walk if name in stops] for walk in walks]
    for walk, robot in zip(walks, problem.robots, strict=True):
        if robot.start is not None and walk[:1] != [robot.start]:
            walk.insert(0, str(robot.start))
    return Plan(problem, [walk or problem.depots[:1] for walk in walks])
