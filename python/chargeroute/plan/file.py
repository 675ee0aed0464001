"""The plan file: JSON that holds a plan and its whole problem. docs/plan-file.md has the keys."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..base import limits
from ..base.arrays import Floats, plain, plain_list
from ..base.errors import InputError, InvalidPlan, warn
from ..base.files import PathLike
from ..base.input.file import File
from ..base.units import parse_number
from ..problem import Problem
from .plan import Plan, require_objective
from .problem_record import NEWEST_VERSION, problem_from_json, problem_to_json, typed, version_of
from .route import Route

FORMAT = "chargeroute-plan"
TOTALS = ("cost", "travel", "makespan", "recharges")


def plan_to_json(plan: Plan) -> str:
    record = {
        "format": FORMAT,
        "version": version_of(plan.problem),
        "status": plan.status,
        "objective": plan.objective,
        "method": plan.method,
        "unit": plan.problem.unit,
        **{name: _tidy(getattr(plan, name)) for name in (*TOTALS, "distance", "lower_bound")},
        "solve_seconds": round(plan.solve_seconds, 4),
        "interrupted": plan.interrupted,
        "skipped": dict(plan.skipped),
        "routes": [_route_record(route) for route in plan.routes],
        "problem": problem_to_json(plan.problem),
    }
    text = _laid_out(record) + "\n"
    if len(text) > limits.PLAN_BYTES.most:
        warn("the plan's file is too large for check, export and replan to read back")
    return text


def _tidy(number: float | None) -> float | None:
    """Without the dust of a long sum: 517.3, not 517.3000000000001."""
    if number is None:
        return None
    return plain(number if float(number).is_integer() else float(f"{number:.13g}"))


def _route_record(route: Route) -> dict[str, Any]:
    # Ten digits of the battery, but no fewer than `check` asks for where the battery is vast.
    decimals = max(10 - math.floor(math.log10(route.problem.battery)), 4)

    def listed(times: Floats) -> list[Any]:
        return plain_list(np.where(times == np.floor(times), times, times.round(decimals)))

    return {
        "walk": route.walk,
        "trips": [
            {
                "stops": trip.stops,
                "arrivals": listed(trip.arrivals),
                "departures": listed(trip.departures),
                "battery_left": listed(trip.battery_left),
            }
            for trip in route.trips
        ],
    }


def _laid_out(value: Any, indent: str = "", levels: int = 4) -> str:
    """JSON with a line for each key and each trip, but not for each number."""
    inner = indent + "  "
    if levels and value and isinstance(value, dict):
        lines = [f"{json.dumps(k)}: {_laid_out(v, inner, levels - 1)}" for k, v in value.items()]
        return f"{{\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}}}"
    if levels and value and isinstance(value, list) and isinstance(value[0], dict):
        lines = [_laid_out(item, inner, levels - 1) for item in value]
        return f"[\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)


def load_plan(path: PathLike) -> Plan:
    # A plan holds its problem and more, so it may be larger than any file of tasks.
    file = File(path, most_bytes=limits.PLAN_BYTES, most_values=limits.PLAN_VALUES)
    record = file.json if re.match(r"\s*\{", file.text) else {}
    if record.get("format") != FORMAT:
        raise file.error("this is not a plan file; `chargeroute solve -o plan.json` writes one")
    if record.get("version") not in range(1, NEWEST_VERSION + 1):
        raise file.error(
            f"the plan is of version {record.get('version')!r}, and this chargeroute reads "
            f"version {NEWEST_VERSION}"
        )
    try:
        return _plan_from(record)
    except InvalidPlan:
        raise
    except KeyError as error:
        raise file.error(f"the plan is damaged: {error} is missing") from None
    except (
        TypeError,
        ValueError,
        AttributeError,
        IndexError,
        OverflowError,
        RecursionError,
    ) as error:
        raise file.error(f"the plan is damaged: {error}") from None


def _plan_from(record: dict[str, Any]) -> Plan:
    require_objective(record["objective"])
    if record["status"] not in ("feasible", "optimal"):
        raise InputError(f"status must be feasible or optimal, not {record['status']!r}")
    bound, routes = record["lower_bound"], typed(record, "routes", list)
    problem = problem_from_json(typed(record, "problem", dict), record["unit"])
    plan = Plan(problem, [typed(route, "walk", list) for route in routes])
    return plan._with(
        objective=record["objective"],
        status=record["status"],
        method=typed(record, "method", str | None),
        lower_bound=None if bound is None else float(typed(record, "lower_bound", int | float)),
        solve_seconds=parse_number(record["solve_seconds"], "solve_seconds"),
        interrupted=typed(record, "interrupted", bool),
        _skipped={name: str(reason) for name, reason in typed(record, "skipped", dict).items()},
        _claims={name: record[name] for name in TOTALS}
        | {"trips": [route.get("trips") for route in routes]},
    )


def misstatements(plan: Plan, claims: Mapping[str, Any]) -> Iterator[str]:
    """Where a file's figures differ from those that its walks give."""
    for name in TOTALS:
        if not _agree(claims[name], actual := getattr(plan, name), plan.problem):
            yield f"its file gives {name} as {claims[name]}, but the walks give {_tidy(actual)}"
    for route, trips in zip(plan.routes, claims["trips"], strict=True):
        if trips is None:
            continue
        if not isinstance(trips, list) or len(trips) != len(route.trips):
            yield f"its file's trips do not match the walk of robot {route.robot + 1}"
            continue
        for trip, said in zip(route.trips, trips, strict=True):
            which = f"trip {trip.number + 1} of robot {route.robot + 1}"
            if not isinstance(said, dict) or said.get("stops") != list(trip.stops):
                yield f"its file's stops for {which} do not match the walk"
                continue
            for name in ("arrivals", "departures", "battery_left"):
                if not _agree(said.get(name), getattr(trip, name), plan.problem):
                    yield f"its file's {name} for {which} do not match the walk"


def _agree(said: Any, actual: float | Floats, problem: Problem) -> bool:
    try:
        numbers = np.array(said, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        return False
    slack = min(1e-7 * problem.battery, 0.01) + 1e-9 * np.abs(actual)
    return numbers.shape == np.shape(actual) and bool((np.abs(numbers - actual) <= slack).all())
