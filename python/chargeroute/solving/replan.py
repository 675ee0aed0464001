"""The rest of a mission, from where the robots are now."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from ..base.errors import InputError, first_few, warn, warn_about
from ..base.ids import Ids, as_ids
from ..base.units import parse_share
from ..plan import Plan
from ..plan.route import Route
from ..problem import Options
from ..problem.robots import DepotId, Robot, list_robots
from .solve import solve

# Somebody is waiting, with a robot in the air.
LEAST_SECONDS = 0.1
SECONDS_PER_TASK = 5e-5


def replan(
    plan: Plan,
    *,
    done: Ids = (),
    done_through: Ids = (),
    at: Hashable | Sequence[float] | None = None,
    charge: float | str | None = None,
    end: Hashable | None = None,
    robots: Iterable[Robot | Mapping[str, Any]] | None = None,
    add: Mapping[Any, Any] | None = None,
    drop: Ids = (),
    close: Ids = (),
    **options: Any,
) -> Plan:
    """Plan what is left of `plan`, with the same ids and starting from its routes.

    `done` names the tasks served so far; `done_through` stands for a task and all before it on its
    route. The robot is `at` an id or a position with `charge` in hand; a fleet gives `robots`
    instead. `add` maps new tasks' ids to positions, `drop` names tasks to leave out, and `close`
    depots. Other keywords are those of `solve`, or rows of the model to change.
    """
    if not isinstance(plan, Plan):
        raise InputError(f"replan takes a Plan, not {type(plan).__name__}")
    known = (Options.__annotations__.keys() | set(solve.__kwdefaults__ or ())) - {"start"}
    if unknown := options.keys() - known:
        raise InputError(f"replan cannot take {first_few(sorted(unknown))}")
    old = plan.problem
    served = _among(done, "done", old.tasks, "task") | _through(plan, done_through)
    gone = served | _among(drop, "drop", old.tasks, "task")
    closed = _among(close, "close", old.depots, "depot")
    if len(closed) == len(old.depots):
        raise InputError("close names every depot, and a route must end on one")
    if robots is None and len(plan.routes) > 1 and (at is not None or charge is not None):
        raise InputError("the plan has several robots: give each its own start and charge")

    now = list_robots(len(plan.routes) if robots is None else robots, at, end, charge)
    routes: Sequence[Route | None] = plan.routes
    if len(now) != len(routes):
        routes = [None] * len(now)
    problem = old.replace(
        tasks=[task for task in old.tasks if task not in gone] + as_ids(add or (), "add"),
        depots=[depot for depot in old.depots if depot not in closed],
        add=add,
        robots=[_robot_now(*pair, served, closed) for pair in zip(now, routes, strict=True)],
        **{name: options.pop(name) for name in list(options) if name in Options.__annotations__},
    )

    stops = {*problem.tasks, *problem.depots}
    walks = [[name for name in _rest(route, served) if name in stops] for route in plan.routes]
    walks = _shared_out(walks, len(now))
    for walk, robot in zip(walks, problem.robots, strict=True):
        if robot.start is not None and walk[:1] != [robot.start]:
            walk.insert(0, str(robot.start))
    defaults: dict[str, Any] = {
        "objective": plan.objective,
        "skip_unreachable": bool(plan.skipped),
        "initial": Plan(problem, [walk or problem.depots[:1] for walk in walks]),
    }
    if options.get("iterations") is None and options.get("method") in (None, "search"):
        defaults["time_limit"] = max(LEAST_SECONDS, SECONDS_PER_TASK * len(problem.tasks))
    return solve(problem, **(defaults | {k: v for k, v in options.items() if v is not None}))


def _among(ids: Ids, name: str, known: Iterable[str], noun: str) -> set[str]:
    chosen = set(as_ids(ids, name))
    if unknown := chosen.difference(known):
        raise InputError(f"{name}: not a {noun} of this plan: {first_few(sorted(unknown))}")
    return chosen


def _through(plan: Plan, lasts: Ids) -> set[str]:
    tasks = set(plan.problem.tasks).difference(plan.skipped)
    last_tasks = _among(lasts, "done_through", tasks, "task")
    walked = (route.walk[: _progress(route, last_tasks) + 1] for route in plan.routes)
    return {name for walk in walked for name in walk if name in tasks}


def _progress(route: Route, served: set[str]) -> int:
    """Where in its walk a robot last served a task, or 0."""
    return max((step for step, name in enumerate(route.walk) if name in served), default=0)


def _rest(route: Route, served: set[str]) -> list[str]:
    """The tasks that were passed over, and then the walk from the last one served."""
    step, tasks = _progress(route, served), len(route.problem.tasks)
    passed = route.places[:step]
    return [*(route.problem.ids[place] for place in passed[passed < tasks]), *route.walk[step:]]


def _shared_out(walks: list[list[str]], robots: int) -> list[list[str]]:
    return [[name for walk in walks[robot::robots] for name in walk] for robot in range(robots)]


def _robot_now(given: Robot, route: Route | None, served: set[str], closed: set[str]) -> Robot:
    """What the caller said of a robot, completed from its route if that is known."""
    if route is None:
        if given.start is None or given.charge is None:
            raise InputError("the number of robots has changed: give each a start and a charge")
        return given
    problem, step = route.problem, _progress(route, served)
    before, home = problem.robots[route.robot], route.walk[0]
    under_way = bool(served) or given.start is not None
    start, charge = given.start, given.charge
    if start is None:
        may_choose = before.start is None and not under_way
        start = None if may_choose else route.walk[step]
    if charge is None:
        has_moved = given.start is not None or step > 0
        charge = _planned_charge(route, str(start), closed) if has_moved else before.charge
    if under_way and (given.start is None or given.charge is None):
        share = parse_share(charge, "charge")
        warn(f"robot {route.robot + 1} is taken to be at {start} with a charge of {share:.0%}")

    end = before.end if given.end is None else given.end
    returns = end == "start" and not isinstance(end, DepotId)
    if returns and start is not None:
        if home not in problem.depots:
            raise InputError("end cannot be 'start': the mission did not start on a depot")
        end = DepotId(home)
    if given.end is None and isinstance(end, DepotId) and end in closed:
        warn_about("a route now ends at any depot, as its own is closed", [end])
        end = "any"
    return Robot(start=start, end=end, charge=charge)


def _planned_charge(route: Route, at: str, closed: set[str]) -> float:
    """The charge on leaving a task of the route, or a depot."""
    problem = route.problem
    if at in problem.depots and at not in closed:
        return 1.0
    if at in closed or at not in route.walk[1:]:
        raise InputError(f"give the charge that robot {route.robot + 1} has at {at}, such as 40%")
    left = route.timeline.battery_left[route.walk.index(at)]
    left -= problem.service[problem.place_of[at]] * problem.service_drain
    return min(max(float(left) / problem.battery, 0.0), 1.0)
