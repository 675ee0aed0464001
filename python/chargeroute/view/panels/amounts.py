"""What is left in each robot's battery and hold."""

import math

import numpy as np

from ...base.arrays import Floats
from ...plan import Plan
from ...plan.route import Route, Trip
from .panel import Lanes, Limit, Panel, busy_routes, driven_trips


def battery(plan: Plan) -> Panel:
    """In the battery's own unit where it is an energy, and otherwise in percent."""
    problem, routes = plan.problem, busy_routes(plan) or [plan.routes[0]]
    counted = problem.counts_energy
    fulls = {route.robot: route.kind.battery if counted else 100 for route in routes}
    unit = problem.energy_unit or "" if counted else "%"
    lanes = Lanes(plan, {robot: (0, full) for robot, full in fulls.items()}, unit)

    def line(route: Route, times: Floats, energies: Floats) -> Floats:
        return lanes.line(route.robot, times, fulls[route.robot] * energies / route.kind.battery)

    limits, told = [], set()
    for route in routes[::-1]:
        kind, robot = route.kind, route.robot
        amount = f", {problem.show_energy(kind.reserve * kind.battery)}" * counted
        note = f"reserve {100 * kind.reserve:.3g}%{amount}" * bool(kind.reserve)
        level = float(lanes.level(robot, kind.reserve * fulls[robot]))
        limits.append(Limit(level, lanes.floors[robot], "" if note in told else note))
        told = {note}
    trips = driven_trips(plan)
    return Panel(
        "battery",
        lanes.label("battery"),
        lanes.view,
        lanes.inches,
        lanes.views,
        trips,
        lines=[line(trip.route, *_drain(trip)) for trip in trips],
        stays=[line(route, *_recharge(route, stop)) for route in routes for stop in _stays(route)],
        limits=limits,
        rules=lanes.rules,
    )


def load(plan: Plan) -> Panel | None:
    routes = [route for route in busy_routes(plan) if 0 < route.kind.capacity < math.inf]
    if not routes:
        return None
    scales = {route.robot: (0.0, route.kind.capacity) for route in routes}
    lanes = Lanes(plan, scales, plan.problem.load_unit or "")
    trips = [trip for trip in driven_trips(plan) if trip.route.robot in scales]
    return Panel(
        "load",
        lanes.label("load"),
        lanes.view,
        0.8 * lanes.inches,
        lanes.views,
        trips,
        lines=[lanes.line(trip.route.robot, *_unloading(trip)) for trip in trips],
        stays=[
            lanes.line(one.robot, *_refill(one, stop)) for one in routes for stop in _stays(one)
        ],
        rules=[*lanes.rules, *lanes.floors.values()],
    )


def _stays(route: Route) -> list[int]:
    stops: list[int] = route.timeline.ends[:-1].tolist()
    return stops


def _drain(trip: Trip) -> tuple[Floats, Floats]:
    left = trip.battery_left
    waited = left - trip.waits * trip.route.kind.hover_draw
    return _steps(trip, left, waited, trip.route.timeline.battery_after)


def _unloading(trip: Trip) -> tuple[Floats, Floats]:
    return _steps(trip, trip.load_left, trip.load_left, trip.route.timeline.load_after)


def _steps(trip: Trip, left: Floats, waited: Floats, after: Floats) -> tuple[Floats, Floats]:
    """An amount on reaching each stop, after any wait, and on leaving. `after` is the route's."""
    first, last = trip.route.timeline.ends[trip.number : trip.number + 2]
    times = np.column_stack([trip.arrivals, trip.arrivals + trip.waits, trip.departures])
    amounts = np.column_stack([left, waited, after[first : last + 1]])
    is_shown = np.ones(times.shape, bool)
    is_shown[:, 1] = trip.waits > 0
    is_shown[0, :2] = is_shown[-1, 1:] = False
    return times[is_shown], amounts[is_shown]


def _recharge(route: Route, stop: int) -> tuple[Floats, Floats]:
    """Level in the queue, rising by the depot's curve, and level again until the robot leaves."""
    problem, timeline = route.problem, route.timeline
    left, after = timeline.battery_left[stop], timeline.battery_after[stop]
    done = timeline.starts[stop] + timeline.charging[stop]
    bends = []
    if after > left and (curve := problem.charge_curve[route.places[stop] - len(problem.tasks)]):
        shares, times = np.transpose([(0.0, 0.0), *curve])
        levels = shares * route.kind.battery
        times += done - np.interp(after, levels, times)
        bends = [(time, one) for time, one in zip(times, levels, strict=True) if left < one < after]
    before = [(timeline.arrivals[stop], left), (timeline.starts[stop], left)]
    points = np.array([*before, *bends, (done, after), (timeline.departures[stop], after)])
    return points[:, 0], points[:, 1]


def _refill(route: Route, stop: int) -> tuple[Floats, Floats]:
    problem, timeline = route.problem, route.timeline
    left, after = timeline.load_left[stop], timeline.load_after[stop]
    takes = problem.refill_time[route.places[stop] - len(problem.tasks)] if after > left else 0
    arrival = timeline.arrivals[stop]
    times = [arrival, arrival + takes, timeline.departures[stop]]
    return np.array(times), np.array([left, after, after])
