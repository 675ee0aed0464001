"""A sweep's plot: mission time, or what a later objective counts, against what was swept."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ..base import units
from ..base.errors import InputError, import_optional
from ..base.files import PathLike, replacing
from ..base.options import OPTIONS
from ..plan.plan import FIRST_TERMS
from .job_result import JobResult
from .jobs import label

SUFFIXES = (".png", ".svg", ".pdf")
MOST_IN_LEGEND = 12
_COUNTS = {"robots": "robots used", "value": "value served"}


def save(results: Sequence[JobResult], path: PathLike) -> None:
    figure = import_optional("matplotlib.figure", "plot", "a plot").Figure(layout="constrained")
    draw(results, figure.subplots())
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=150)


def draw(results: Sequence[JobResult], ax: Any) -> Any:
    """The first swept option runs along x, the others make lines, and seeds are dots about them."""
    if not results or not results[0].swept:
        raise InputError("nothing was swept, so there is nothing to plot against")
    if ax is None:
        _, ax = import_optional("matplotlib.pyplot", "plot", "a plot").subplots()
    along, *others = [option for option in results[0].swept if option != "seed"] or ["seed"]
    x_of = _positions(along, [label(result.swept[along]) for result in results])
    figure, y_title, y_scale = _y_axis(results)
    best = max if figure == "value_served" else min
    has_many_sources = len({result.source for result in results}) > 1

    lines: dict[str, dict[float, list[float]]] = defaultdict(lambda: defaultdict(list))
    for result in results:
        names = [f"{option} {label(result.swept[option])}" for option in others]
        line = lines[", ".join([result.source] * has_many_sources + names)]
        times = line[x_of[label(result.swept[along])]]
        if result.plan:
            times.append(getattr(result.plan, figure) / y_scale)

    legend = {}
    for name, line in lines.items():
        xs = sorted(line)
        (drawn,) = ax.plot(xs, [best(line[x], default=math.nan) for x in xs], marker="o")
        for x in xs:
            ax.plot([x] * len(line[x]), line[x], ".", color=drawn.get_color(), alpha=0.4)
        if name and len(lines) <= MOST_IN_LEGEND:
            legend[name] = drawn
    if failed := sorted({x for line in lines.values() for x in line if not line[x]}):
        style = {"color": "black", "clip_on": False, "transform": ax.get_xaxis_transform()}
        (legend["no plan"],) = ax.plot(failed, [0] * len(failed), "x", **style)
    if legend:
        for text in ax.legend(legend.values(), legend.keys()).get_texts():
            text.set_parse_math(False)
    ticks = list(x_of)[:: math.ceil(len(x_of) / 12)]
    slant = {"rotation": 30, "ha": "right"} if sum(map(len, ticks)) > 50 else {}
    shown = [tick if len(tick) <= 30 else f"{tick[:14]}…{tick[-14:]}" for tick in ticks]
    ax.set_xticks([x_of[tick] for tick in ticks], shown, parse_math=False, **slant)
    ax.set(xlabel=along.replace("_", " "), ylabel=y_title)
    ax.grid(alpha=0.3)
    return ax


def _positions(option: str, labels: list[str]) -> dict[str, float]:
    """Amounts of one kind stand to scale, and other values side by side."""
    distinct = list(dict.fromkeys(labels))
    try:
        amounts = {text: units.parse(text, option) for text in distinct}
    except InputError:
        amounts = {}
    is_id = option == "depots" or (option in OPTIONS and OPTIONS[option].kind == "place")
    if not is_id and len({kind for _, kind in amounts.values()}) == 1:
        return {text: amount for text, (amount, _) in amounts.items()}
    return {text: number for number, text in enumerate(distinct)}


def _y_axis(results: Sequence[JobResult]) -> tuple[str, str, float]:
    """The attribute of a plan to draw, its title and its unit's size."""
    plans = [result.plan for result in results if result.plan]
    objectives, kinds = {plan.objective for plan in plans}, {plan.problem.unit for plan in plans}
    objective = objectives.pop() if len(objectives) == 1 else ""
    if objective in _COUNTS:
        return FIRST_TERMS[objective], _COUNTS[objective], 1.0
    figure, name = ("travel", "travel") if objective == "travel" else ("makespan", "mission")
    longest = max((getattr(plan, figure) for plan in plans), default=0)
    size, title = units.axis(longest, kinds.pop() if len(kinds) == 1 else None)
    return figure, f"{name} {title}", size
