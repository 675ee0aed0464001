"""What a changed copy of a problem keeps of the old one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..base import daytime, units
from ..base.errors import InputError, warn
from ..base.options import CHARGING_RIVALS, HELD, OPTIONS, RIVALS, Option, overlaid
from .amounts import SettledEach
from .each import are_all, gathered, repeated, spread
from .model import Model
from .profiles import written_out
from .robots import AnyNumber, DepotId, Robot, is_any_number, list_robots, own_options


def changed(
    old: Model, options: Mapping[str, Any], tasks: Sequence[str], depots: Sequence[str]
) -> dict[str, Any]:
    """The options that are given, over a problem's own, carried to new tasks and depots."""
    given = written_out(options)
    if "battery" in given:
        given["battery"] = _battery(old, given)
    if "begin" in given:
        _warn_of_windows(old, given)
    for name, rival in CHARGING_RIVALS.items():
        if name in options and name in given and rival not in given and OPTIONS[rival].is_used(old):
            given[rival] = _given_way(given[name], OPTIONS[name], depots)
    kept: dict[str, Any] = {"mission": old.mission, "energy_matrix": old.energy_matrix}
    kept["terrain"] = old.terrain
    for option in HELD:
        name = option.name
        if option.by_id:
            after = option.among(tasks, depots)
            kept[name] = each = _carried(old, option, after)
            if isinstance(some := given.get(name), Mapping) and None not in some:
                rest = dict(zip(after, _restated(old, name, each), strict=True))
                given[name] = rest | {str(key): value for key, value in some.items()}
        else:
            kept[name] = old.restated(name, getattr(old, option.attribute))
    robots = _robots(old, {**options, **given})
    if "speed" not in options and "speed" in given:  # A profile's, which the ground lacks.
        speed = {"speed": given.pop("speed")}
        listed = [Robot(**speed | own_options(robot)) for robot in list_robots(robots)]
        robots = AnyNumber(listed) if is_any_number(robots) else listed
    return overlaid(kept, given) | {"robots": robots}


def _battery(old: Model, given: Mapping[str, Any]) -> Any:
    """A bare number is in the unit of the old one."""
    amount, kind = units.parse(given["battery"], "battery")
    if kind is None and old.energy_unit:
        return old.restated("battery", amount)
    becomes_energy = kind == "Wh" and not old.energy_unit
    if becomes_energy and old.recharge_rate.any() and "recharge_rate" not in given:
        raise InputError("the battery now counts watt-hours, so give recharge_rate anew")
    return given["battery"]


def _given_way(value: Any, option: Option, depots: Sequence[str]) -> dict[str, Any]:
    """No rate where there is a new curve, or no curve where there is a new rate."""
    listed, _ = spread(value, option, depots)
    nothing = OPTIONS[CHARGING_RIVALS[option.name]].default
    pairs = zip(depots, listed, strict=True)
    return {depot: nothing for depot, one in pairs if one and one != "none"}


def _warn_of_windows(old: Model, given: Mapping[str, Any]) -> None:
    kept = [name for name in ("earliest", "latest") if name not in given]
    has_moved = old.begin not in (None, daytime.parse_begin(given["begin"]))
    if has_moved and any(OPTIONS[name].is_used(old) for name in kept):
        warn("the windows move with begin; to keep their times of day, give them again")


def _carried(old: Model, option: Option, ids: Sequence[str]) -> SettledEach:
    name = option.name
    unit = old.load_unit if option.kind == "load" else None
    each = old.dormant.get(name) or SettledEach(getattr(old, name), old.largest[name], unit)
    if are_all(each.values, each.largest):
        return each._replace(values=repeated(each.largest, len(ids), option))
    by_id = dict(zip(option.among(old.tasks, old.depots), _listed(each), strict=True))
    return each._replace(values=gathered((by_id.get(one, each.largest) for one in ids), option))


def _listed(each: SettledEach) -> Sequence[Any]:
    return each.values if isinstance(each.values, tuple) else each.values.tolist()


def _restated(old: Model, name: str, each: SettledEach) -> Iterable[Any]:
    if each.unit:
        return (f"{value!r}{each.unit}" for value in _listed(each))
    return (old.restated(name, value) for value in _listed(each))


def _robots(old: Model, options: Mapping[str, Any]) -> Any:
    """The old robots, less what the options replace. `start=None` frees the start."""
    count, robots = options.get("robots"), list(old.robots)
    if isinstance(count, Iterable) and not isinstance(count, str):
        return count
    if count is not None and count != len(robots):
        if len(set(robots)) > 1:
            raise InputError("the robots differ, so list them rather than give a number")
        robots = robots[:1] * len(list_robots(count))

    def is_replaced(key: str) -> bool:
        if key in ("start", "end", "charge"):
            return key in options
        is_given = options.get(key) is not None or options.get(RIVALS.get(key, "")) is not None
        return key != "load" and is_given  # The option of that name is the tasks'.

    def kept(robot: Robot) -> Robot:
        own = own_options(robot)
        if robot.end == "start" and not isinstance(robot.end, DepotId):
            del own["end"]  # A return is the default, where it can be.
        return Robot(**{key: value for key, value in own.items() if not is_replaced(key)})

    is_any = old.any_robots if count is None else is_any_number(count)
    return (AnyNumber if is_any else list)(map(kept, robots))
