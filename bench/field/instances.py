"""The field's files as the judges see them, read apart from chargeroute's own readers."""

from __future__ import annotations

import math
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import shapely

from .flown import Survey
from .judge import Charger, Rules, Task, Vehicle, on_plane

Row = dict[str, str]
NO_LEG = 99_999
#: The published limits of a trip are whole numbers, and distances are not.
OPHS_ALLOWANCE = 1e-4


def words_of(text: str) -> list[list[str]]:
    return [words for words in map(str.split, text.splitlines()) if words]


def by_first_word(rows: list[list[str]]) -> dict[str, list[float]]:
    return {name: list(map(float, values)) for name, *values in rows}


def from_evrp(path: Path, _: Row) -> Rules:
    heading, *rest = re.split(r"(\w+)_SECTION", path.read_text().replace("EOF", ""))
    said = {words[0].rstrip(":"): words[-1] for words in words_of(heading)}
    sections = {
        name: by_first_word(words_of(text))
        for name, text in zip(rest[::2], rest[1::2], strict=True)
    }
    depot = next(iter(sections["DEPOT"]))
    vehicle = Vehicle(
        float(said["ENERGY_CAPACITY"]),
        float(said["ENERGY_CONSUMPTION"]),
        capacity=float(said["CAPACITY"]),
    )
    return Rules(
        distance=on_plane(sections["NODE_COORD"]),
        tasks={
            name: Task(load=load) for name, (load,) in sections["DEMAND"].items() if name != depot
        },
        start=depot,
        chargers=dict.fromkeys([depot, *sections["STATIONS_COORD"]], Charger()),
        refills=[depot],
        vehicles=[vehicle],
        any_number=True,
    )


def from_etsptw(path: Path, row: Row) -> Rules:
    """After the counts, battery and consumption come the places, and then a matrix."""
    rows = words_of(path.read_text())
    tasks, stations, battery, consumption = (float(words[0]) for words in rows[:4])
    count = int(1 + tasks + stations)
    places, legs = by_first_word(rows[4 : 4 + count]), np.array(rows[4 + count :], float)
    legs[legs == NO_LEG] = math.inf
    depot, *others, _ = places
    # The last station stands on the depot, and so is taken to be the depot's own charger.
    rates = {name: places[name][5] for name in others[int(tasks) :]}
    rates[depot] = places[str(count - 1)][5]
    return Rules(
        distance=lambda here, there: legs[int(here), int(there)].item(),
        tasks={
            name: Task(earliest=places[name][2], latest=places[name][3])
            for name in others[: int(tasks)]
        },
        start=depot,
        chargers={name: Charger((0, battery), (0, battery * rate)) for name, rate in rates.items()},
        vehicles=[Vehicle(battery, consumption)],
        partial=row["charging"] == "partial",
        shift=places[depot][3],
    )


def from_schneider(path: Path, row: Row) -> Rules:
    text = path.read_text()
    said = {name: float(value) for name, value in re.findall(r"(?m)^(\w) .*/(.+)/", text)}
    places: dict[str, dict[str, list[float]]] = {"d": {}, "f": {}, "c": {}}
    for name, kind, *values in words_of(text):
        if kind in places:
            places[kind][name] = list(map(float, values))
    ((depot, (*_, shift, _)),) = places["d"].items()
    return Rules(
        distance=on_plane({name: at[:2] for some in places.values() for name, at in some.items()}),
        tasks={
            name: Task(service, load, earliest, latest)
            for name, (_, _, load, earliest, latest, service) in places["c"].items()
        },
        start=depot,
        chargers=dict.fromkeys(places["f"], Charger((0, said["Q"]), (0, said["Q"] * said["g"]))),
        vehicles=[Vehicle(said["Q"], said["r"], said["v"], said["C"])],
        any_number=True,
        partial=row["charging"] == "partial",
        shift=shift,
        objective="robots",
    )


def from_vrp_rep(path: Path, _: Row) -> Rules:
    """In kilometres, hours and watt-hours."""
    root = ElementTree.parse(path).getroot()

    def numbers(element: ElementTree.Element, *tags: str) -> list[float]:
        return [float(found.text) for tag in tags for found in element.iter(tag)]

    types = {
        one.get("cs_type"): Charger(numbers(one, "battery_level"), numbers(one, "charging_time"))
        for one in root.iter("function")
    }
    stations = root.findall(".//node[@type='2']")
    return Rules(
        distance=on_plane({one.get("id"): numbers(one, "cx", "cy") for one in root.iter("node")}),
        tasks={
            one.get("node"): Task(*numbers(one, "service_time")) for one in root.iter("request")
        },
        start=root.findtext(".//departure_node"),
        chargers={one.get("id"): types[one.findtext("custom/cs_type")] for one in stations},
        vehicles=[Vehicle(*numbers(root, "battery_capacity", "consumption_rate", "speed_factor"))],
        any_number=True,
        partial=True,
        shift=numbers(root, "max_travel_time")[0],
        objective="time",
    )


def from_ophs(path: Path, _: Row) -> Rules:
    """After three lines of limits come `x y value` for the start, the end, hotels and tasks."""
    counts, _, limits, *rows = words_of(path.read_text())
    others, extra_hotels, trips = map(int, counts)
    places = by_first_word([[str(n), *rows[n - 1]] for n in range(1, others + extra_hotels + 1)])
    hotels = list(places)[: 2 + extra_hotels]
    return Rules(
        distance=on_plane({name: values[:2] for name, values in places.items()}),
        tasks={
            name: Task(value=values[2]) for name, values in places.items() if name not in hotels
        },
        start=hotels[0],
        end=hotels[1],
        chargers=dict.fromkeys(hotels, Charger()),
        vehicles=[Vehicle(float(limits[0]) + OPHS_ALLOWANCE)],
        most_trips=trips,
        objective="value",
    )


def from_roads(folder: Path, _: Row) -> Survey:
    """The wind is 2 m/s from the south-west, and the battery never binds."""
    nodes = by_first_word(words_of((folder / "node_data").read_text()))
    roads = words_of((folder / "req_edge_list").read_text())
    lines = [(tuple(nodes[first][:2]), tuple(nodes[second][:2])) for first, second in roads]
    wind = (math.sqrt(2), math.sqrt(2))
    return Survey(
        docks=[lines[0][0]], lines=lines, battery=360_000, speed=10, work_speed=7, wind=wind
    )


def from_field(folder: Path, row: Row) -> Survey:
    def polygons(name: str) -> shapely.Geometry:
        rings = map(words_of, re.split(r"\n\s*\n", (folder / name).read_text()))
        return shapely.union_all([shapely.Polygon(np.array(ring, float)) for ring in rings if ring])

    holes = polygons("holes")
    return Survey(
        docks=[tuple(map(float, row["depot"].split()))],
        areas=[polygons("outer_polygon").difference(holes)],
        swath=3,
        keep_out=holes,
        battery=1200,
        speed=3,
        work_speed=3,
        acceleration=1,
    )
