"""VRP-REP's XML for electric vehicles with charging functions, as Montoya and others write it.

Lengths are kilometres, times hours and energies watt-hours. A node charges if it has a `cs_type`.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from ...base import limits
from ...base.input.documents import Node
from ...base.input.file import File, quoted
from ..numbers import plain_number, whole_number
from ..places import Places, refuse_repeats
from . import rules
from .rows import amount

_DEPOT, _CUSTOMER, _STATION = _TYPES = ("0", "1", "2")
_HEEDED = {
    "network": {"nodes", "euclidean", "decimals"},
    "node": {"cx", "cy", "custom", "cs_type"},
    "vehicle_profile": {
        *("departure_node", "arrival_node", "max_travel_time", "speed_factor", "capacity"),
        *("custom", "consumption_rate", "battery_capacity", "charging_functions"),
    },
    "request": {"service_time", "quantity", "tw", "custom"},
}


def is_vrp_rep(file: File) -> bool:
    return file.xml.tag == "instance" and file.xml.find("network") is not None


def read_vrp_rep(file: File) -> Places:
    root = file.xml
    if not root.all("battery_capacity"):
        raise file.error("is a VRP-REP file with no battery_capacity; give such a case as VRPLIB")
    if not root.all("euclidean"):
        raise file.error("only a network that is <euclidean/> is read; give others with --matrix")
    vehicle = _one(file, root, "vehicle_profile")
    battery = _positive(file, vehicle, "battery_capacity")
    places, nodes = _places(file)
    _add_requests(file, places)
    _add_curves(file, places, nodes, battery)
    rules.add_electric_fleet(
        places,
        "time",
        battery=f"{battery!r}Wh",
        consumption=f"{_positive(file, vehicle, 'consumption_rate')!r}Wh/km",
        speed=f"{_positive(file, vehicle, 'speed_factor')!r}km/h",
        partial=True,
    )
    _add_limits(file, places, vehicle)
    unheeded = {
        f"<{child.tag}>": None
        for tag, heeded in _HEEDED.items()
        for element in root.all(tag)
        for child in (*element, *element.findall("custom/*"))
        if child.tag not in heeded
    }
    file.warn("rules that the plan will not obey", list(unheeded))
    return places


def _one(file: File, parent: Node, tag: str) -> Node:
    found = parent.all(tag)
    if len(found) != 1:
        raise file.error(f"<{parent.tag}> needs one <{tag}>, and has {len(found)}", parent.line)
    return found[0]


def _text(file: File, parent: Node, tag: str) -> tuple[str, int]:
    element = _one(file, parent, tag)
    return (element.text or "").strip(), element.line


def _amount(file: File, parent: Node, tag: str) -> float:
    return amount(file, *_text(file, parent, tag), tag)


def _positive(file: File, parent: Node, tag: str) -> float:
    return amount(file, *_text(file, parent, tag), tag, may_be_zero=False)


def _places(file: File) -> tuple[Places, dict[str, Node]]:
    nodes = file.xml.all("node")
    limits.POINTS.enforce(len(nodes), file.name)
    ids = [node.get("id", "").strip() for node in nodes]
    refuse_repeats(file, ids, [node.line for node in nodes])
    of_type: dict[str, list[str]] = {kind: [] for kind in _TYPES}
    for name, node in zip(ids, nodes, strict=True):
        if not name or (kind := node.get("type", "").strip()) not in of_type:
            cause = "a node needs an id, and the type 0 (depot), 1 (customer) or 2 (station)"
            raise file.error(cause, node.line)
        of_type[kind].append(name)
    if not of_type[_DEPOT]:
        raise file.error("has no depot: no node is of type 0")
    kilometres = [
        [plain_number(file, *_text(file, at, tag)) for tag in ("cx", "cy")] for at in nodes
    ]
    depots = of_type[_DEPOT] + of_type[_STATION]
    places = Places(file.name, ids, 1000 * np.array(kilometres), depots=depots)
    if file.xml.find("fleet/*/capacity") is not None:
        rules.allow_only(places, "refills", ())
    return places, dict(zip(ids, nodes, strict=True))


def _add_requests(file: File, places: Places) -> None:
    unrequested = dict.fromkeys(places.ids)
    for depot in places.depots:
        del unrequested[depot]
    for request in file.xml.all("request"):
        if (task := request.get("node", "").strip()) not in unrequested:
            cause = f"node {quoted(task)} is no customer, or has an earlier request"
            raise file.error(cause, request.line)
        del unrequested[task]
        stated: dict[str, float | str] = {}
        if request.all("service_time"):
            stated["service"] = f"{_amount(file, request, 'service_time')!r}h"
        if request.all("quantity"):
            stated["load"] = _amount(file, request, "quantity")
        if request.all("tw"):
            window = _one(file, request, "tw")
            stated["earliest"] = f"{_amount(file, window, 'start')!r}h"
            stated["latest"] = f"{_amount(file, window, 'end')!r}h"
        for option, value in stated.items():
            places.times.setdefault(option, {})[task] = value
    file.warn("customers with no request are visited too", [quoted(one) for one in unrequested])


def _add_curves(file: File, places: Places, nodes: dict[str, Node], battery: float) -> None:
    functions = file.xml.all("function")
    types = [function.get("cs_type", "").strip() for function in functions]
    refuse_repeats(file, types, [function.line for function in functions])
    curves = {name: _curve(file, one, battery) for name, one in zip(types, functions, strict=True)}
    at_depots = places.times["charge_curve"] = {}
    for depot in places.depots:
        node = nodes[depot]
        if node.all("cs_type") or node.get("type", "").strip() == _STATION:
            name, line = _text(file, node, "cs_type")
            if name not in curves:
                raise file.error(f"no charging function has the cs_type {quoted(name)}", line)
            at_depots[depot] = curves[name]
    rules.allow_only(places, "recharges", at_depots)


def _curve(file: File, function: Node, battery: float) -> str:
    """In the notation of `--charge-curve`, as far as a full battery."""
    points = {
        (_amount(file, point, "battery_level"), _amount(file, point, "charging_time"))
        for point in function.all("breakpoint")
    }
    levels, hours = zip(*sorted(points | {(0.0, 0.0)}), strict=True)
    if len(set(levels)) < len(levels) or any(first > then for first, then in pairwise(hours)):
        cause = "a charging function must start at 0, and take longer to each higher level"
        raise file.error(cause, function.line)
    if levels[-1] < battery:
        cause = f"the charging function ends at {levels[-1]:g}, under the battery's {battery:g}"
        raise file.error(cause, function.line)
    kept = [*(level for level in levels[1:] if level < battery), battery]
    times = np.interp(kept, levels, hours).tolist()
    return ",".join(
        f"{100 * (at / battery)!r}%:{time!r}h" for at, time in zip(kept, times, strict=True)
    )


def _add_limits(file: File, places: Places, vehicle: Node) -> None:
    defaults = places.defaults
    if vehicle.all("max_travel_time"):
        defaults["shift"] = f"{_positive(file, vehicle, 'max_travel_time')!r}h"
    if vehicle.all("capacity"):
        defaults["capacity"] = _positive(file, vehicle, "capacity")
    if (number := vehicle.get("number")) is not None:
        defaults["robots"] = whole_number(file, number, vehicle.line)
    for tag, option in (("departure_node", "start"), ("arrival_node", "end")):
        if vehicle.all(tag):
            depot, line = _text(file, vehicle, tag)
            if depot not in places.depots:
                raise file.error(f"the {tag} {quoted(depot)} is no depot or station", line)
            defaults[option] = depot
    if defaults.get("end") == defaults["start"]:
        del defaults["end"]  # So that it follows another start, if the caller gives one.
