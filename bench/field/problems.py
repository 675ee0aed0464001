"""Cases that chargeroute has no reader for, put to it; and its plans, put to the judges."""

from __future__ import annotations

import csv
import json
import math
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import shapely

import chargeroute as cr

from ..instances import AMPLE_BATTERY
from .flown import Flown, Survey
from .judge import Rules, Trip


def from_rules(rules: Rules) -> cr.Problem:
    """For one vehicle, or any number alike, that covers a unit of distance in a unit of time."""
    (vehicle,) = rules.vehicles
    depots = list(dict.fromkeys([rules.start, *rules.chargers]))
    ids, tasks = [*rules.tasks, *depots], rules.tasks.values()
    options = {
        "battery": min(vehicle.battery / vehicle.consumption, AMPLE_BATTERY),
        "service": [task.service for task in tasks],
        "service_drain": 0,
        "start": rules.start,
        "end": rules.end,
        "robots": "any" if rules.any_number else 1,
        "partial": rules.partial,
    }
    if rules.chargers:
        options["recharge_rate"] = {
            depot: charger.time(0, vehicle.battery) / options["battery"]
            for depot, charger in rules.chargers.items()
        }
    if rules.start not in rules.chargers:
        options["recharges"] = {rules.start: False}
    if vehicle.capacity < math.inf:
        options |= {"capacity": vehicle.capacity, "load": [task.load for task in tasks]}
        options["refills"] = {depot: depot in rules.refills for depot in depots}
    if rules.shift < math.inf:
        options |= {"shift": rules.shift, "earliest": [task.earliest for task in tasks]}
        options["latest"] = [task.latest for task in tasks]
    if rules.objective == "value":
        options |= {"value": [task.value for task in tasks], "max_recharges": rules.most_trips - 1}
    matrix = [
        [rules.distance(here, there) if here != there else 0 for there in ids] for here in ids
    ]
    return cr.Problem.from_matrix(matrix, depots, ids=ids, **options)


def from_survey(survey: Survey) -> cr.Problem:
    """By way of a table of shapes, as an operator would give it."""
    options = {"battery": f"{survey.battery}s", "speed": survey.speed, "crs": "none"}
    options |= {"lines": True} if survey.lines else {"swath": survey.swath}
    options["work_speed"] = survey.work_speed
    if any(survey.wind):
        blows_from = (math.degrees(math.atan2(*survey.wind)) + 180) % 360
        options["wind"] = (math.hypot(*survey.wind), blows_from)
    if survey.acceleration < math.inf:
        options["acceleration"] = survey.acceleration
    shapes = {
        "depot": map(shapely.Point, survey.docks),
        "task": [*map(shapely.LineString, survey.lines), *survey.areas],
    }
    with TemporaryDirectory() as folder:
        table, zones = Path(folder, "shapes.csv"), Path(folder, "zones.geojson")
        with table.open("w", newline="") as stream:
            writer = csv.writer(stream)
            writer.writerow(["id", "kind", "wkt"])
            for kind, some in shapes.items():
                writer.writerows([f"{kind}-{n}", kind, one.wkt] for n, one in enumerate(some, 1))
        if not survey.keep_out.is_empty:
            zones.write_text(shapely.to_geojson(survey.keep_out))
            options |= {"avoid": zones, "margin": 0}
        return cr.read(table, **options)


def trips_of(plan: cr.Plan) -> list[list[Trip]]:
    full = plan.problem.battery
    return [
        [Trip(trip.stops, trip.battery_left[0] / full) for trip in route.trips]
        for route in plan.routes
    ]


def flown_by(plan: cr.Plan) -> Flown:
    """From the plan's GeoJSON alone."""
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the GeoJSON holds the problem's own x and y")
        (path,) = plan.save(Path(folder, "plan.geojson"))
        return Flown.from_geojson(json.loads(path.read_text()))
