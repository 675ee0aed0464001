"""Plays a plan file's walks and decisions event by event, and asserts every rule on the way."""

import heapq
from collections import deque
from itertools import pairwise

from pytest import approx
from wider_rules import Figures, Rules, Visit, terms

DUST = 1e-6


def simulate(saved):
    """The terms of the plan's objective. The file's own figures must be what was played."""
    rules = Rules(saved["problem"])
    served = [id_ for route in saved["routes"] for id_ in route["walk"] if id_ in rules.tasks]
    assert sorted([*served, *saved["skipped"]]) == sorted(rules.tasks)
    if rules.keep_order:
        assert served == [task for task in rules.tasks if task in served]
    drives = [_drive(*pair) for pair in zip(rules.robots, saved["routes"], strict=True)]
    routes = _share_plugs(rules, drives)
    played = {
        "cost": sum(route.cost for route in routes),
        "makespan": max(route.finish for route in routes),
        "travel": sum(route.travel for route in routes),
        "recharges": sum(route.stops for route in routes),
        "robots_used": sum(route.leaves for route in routes),
    }
    if saved["objective"] == "value":
        played["value_served"] = rules.value_of(served)
    for name in played.keys() & saved.keys():
        assert saved[name] == approx(played[name], abs=DUST), f"{name} is {played[name]}"
    return terms(saved["objective"], routes, rules.value_of(served))


def _share_plugs(rules, drives):
    """Each drive yields (now, depot, how long it needs a plug), and is told when it gets one."""
    frees, arrives = 0, 1
    events, routes = [], [None] * len(drives)
    idle = {id_: depot.plugs for id_, depot in rules.depots.items()}
    queues = {id_: deque() for id_ in rules.depots}

    def resume(robot, now):
        try:
            now, depot, duration = drives[robot].send(now)
            heapq.heappush(events, (round(now, 6), arrives, robot, now, depot, duration))
        except StopIteration as end:
            routes[robot] = end.value

    for robot in range(len(drives)):
        resume(robot, None)
    while events:
        _, event, robot, now, depot, duration = heapq.heappop(events)
        if event == frees:
            idle[depot] += 1
        else:
            queues[depot].append((robot, duration))
        if idle[depot] and queues[depot]:
            robot, duration = queues[depot].popleft()
            idle[depot] -= 1
            done = now + duration
            heapq.heappush(events, (round(done, 6), frees, robot, done, depot, 0))
            resume(robot, now)
    return routes


def _drive(robot, route):
    rules, walk = robot.rules, route["walk"]
    assert walk[0] == robot.start if robot.start else walk[0] in rules.depots
    assert robot.may_end(walk[0], walk[-1])
    if len(walk) == 1:
        return Figures()
    trips = route["trips"]
    assert walk == [walk[0], *(id_ for trip in trips for id_ in trip["stops"][1:])]
    assert len(trips) - 1 <= rules.max_recharges
    not_before = route.get("not_before", [0] * len(trips))
    levels = route.get("levels", [robot.battery] * (len(trips) - 1))
    assert walk[0] in rules.depots or not_before[0] <= robot.busy_until, "waits off a depot"
    now = set_out = max(robot.busy_until, not_before[0])
    battery, in_hand, travel, fees = robot.charge, robot.in_hand, 0, 0

    for number, trip in enumerate(trips):
        now = max(now, not_before[number])
        visits = [Visit(id_, id_ in route.get("backward", ())) for id_ in trip["stops"]]
        depot = visits[-1].id
        arrivals, batteries = [now], [battery]
        if trip["stops"] != [depot, depot]:
            now, battery = now + robot.launch_time, battery - robot.launch_energy
        for here, there in pairwise(visits):
            time, energy = robot.leg(here, there)
            now, battery, travel = now + time, battery - energy, travel + time
            arrivals.append(now)
            batteries.append(battery)
            if there is not visits[-1]:
                task, (time, moving, energy) = rules.tasks[there.id], robot.work(there)
                wait = max(task.earliest - now, 0)
                assert robot.may_serve(there), f"may not serve {there}"
                assert now + wait <= task.latest + DUST, f"late at {there.id}"
                now, travel, in_hand = now + wait + time, travel + moving, in_hand - task.load
                battery -= energy + wait * robot.hover_draw
        assert battery >= robot.floor - DUST or trip["stops"] == [depot, depot], "stranded"
        assert in_hand >= -DUST, "overloaded"
        assert trip["arrivals"] == approx(arrivals, abs=DUST), f"{walk} arrives at {arrivals}"
        assert trip["battery_left"] == approx(batteries, abs=DUST), f"{walk} has {batteries}"
        if trip is trips[-1]:
            break

        level, ready = levels[number], now + robot.refill_time(depot)
        assert (level is not None) in robot.ways_to_stop(depot), f"no such stop at {depot}"
        if level is not None:
            fullest = max(battery, robot.top)
            assert (battery if rules.partial else fullest) - DUST <= level <= fullest + DUST
            duration = robot.time_to_charge(depot, battery, level)
            plugged_in = yield now, depot, duration
            assert trip.get("queued", 0) == approx(plugged_in - now, abs=DUST), "another queue"
            ready, battery = max(ready, plugged_in + duration), level
            fees += rules.depots[depot].fee
        now, in_hand = ready, robot.capacity if robot.refills_at(depot) else in_hand

    assert now <= rules.shift + DUST, "past the shift"
    return Figures(now - set_out + fees, now, travel, len(trips) - 1, 1)
