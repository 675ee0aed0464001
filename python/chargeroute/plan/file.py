"""The plan file: JSON that holds a plan and its whole problem. docs/plan-file.md has the keys."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from ..base import limits
from ..base.arrays import plain
from ..base.errors import InputError, InvalidPlan, warn
from ..base.files import PathLike, Stream
from ..base.input.file import File
from ..base.units import parse_number
from .plan import BASIC_OBJECTIVES, Plan, require_objective
from .problem_record import NEWEST_VERSION, problem_from_json, problem_to_json, typed, version_of
from .route_record import agree, decisions_from, misstated_trips, route_record
from .routing import numbered

FORMAT = "chargeroute-plan"
TOTALS = ("cost", "travel", "makespan", "recharges")
LATER_TOTALS = ("energy", "robots_used", "value_served")


def _totals(version: int) -> tuple[str, ...]:
    return TOTALS if version == 1 else TOTALS + LATER_TOTALS


def plan_to_json(plan: Plan) -> str:
    is_wider = plan.objective not in BASIC_OBJECTIVES or not plan.problem.is_plain
    version = 2 if is_wider else version_of(plan.problem)
    record = {
        "format": FORMAT,
        "version": version,
        "status": plan.status,
        "objective": plan.objective,
        "method": plan.method,
        "unit": plan.problem.unit,
        **({"energy_unit": plan.problem.energy_unit} if version > 1 else {}),
        **{name: _tidy(getattr(plan, name)) for name in _totals(version)},
        **{name: _tidy(getattr(plan, name)) for name in ("distance", "lower_bound")},
        "solve_seconds": round(plan.solve_seconds, 4),
        "interrupted": plan.interrupted,
        "skipped": dict(plan.skipped),
        **({"earlier": dict(plan._earlier)} if plan._earlier else {}),
        "routes": [route_record(route, version) for route in plan.routes],
        "problem": problem_to_json(plan.problem, version),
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


def load_plan(path: PathLike | Stream) -> Plan:
    # A plan holds its problem and more, so it may be larger than any file of tasks.
    file = File(path, most_bytes=limits.PLAN_BYTES, most_values=limits.PLAN_VALUES)
    record = file.json if re.match(r"\s*\{", file.text) else {}
    if record.get("status") == "infeasible":
        raise file.error(f"holds no plan, as there was none: {record.get('reason')}")
    if record.get("format") != FORMAT:
        raise file.error("this is not a plan file; `chargeroute solve -o plan.json` writes one")
    if record.get("version") not in range(1, NEWEST_VERSION + 1):
        raise file.error(
            f"the plan is of version {record.get('version')!r}, and this chargeroute reads "
            f"up to version {NEWEST_VERSION}"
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
    walks = numbered(problem, [typed(route, "walk", list) for route in routes])
    earlier = typed(record, "earlier", dict) if "earlier" in record else {}
    return Plan.from_places(
        problem,
        walks,
        decisions_from(problem, walks, routes),
        objective=record["objective"],
        status=record["status"],
        method=typed(record, "method", str | None),
        lower_bound=None if bound is None else float(typed(record, "lower_bound", int | float)),
        solve_seconds=parse_number(record["solve_seconds"], "solve_seconds"),
        interrupted=typed(record, "interrupted", bool),
        _skipped={name: str(reason) for name, reason in typed(record, "skipped", dict).items()},
        _earlier={key: tuple(map(str, typed(earlier, key, list))) for key in earlier},
        _claims={name: record[name] for name in ("version", *_totals(record["version"]))}
        | {"trips": [route.get("trips") for route in routes]},
    )


def misstatements(plan: Plan, claims: Mapping[str, Any]) -> Iterator[str]:
    """Where a file's figures differ from those that its walks give."""
    version = claims.get("version", 1)
    for name in _totals(version):
        if not agree(claims[name], actual := getattr(plan, name), plan.routes[0]):
            yield f"its file gives {name} as {claims[name]}, but the walks give {_tidy(actual)}"
    for route, trips in zip(plan.routes, claims["trips"], strict=True):
        if trips is not None:
            yield from misstated_trips(route, trips, version)
