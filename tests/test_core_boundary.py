"""Whatever Python hands to the Rust core, it answers or refuses: it never panics or hangs.

The calls run in a process of their own, which `python tests/test_core_boundary.py` also starts.
With `SECONDS [SEED]` after that, it changes several arguments at once, at random.
"""

import faulthandler
import math
import random
import subprocess
import sys
from functools import partial
from typing import Any

import numpy as np
from fuzzing import fuzz
from odd_jobs import JOB, KIND, PLACES, odd_jobs

from chargeroute import _core
from chargeroute.plan.plan import OBJECTIVES
from chargeroute.solving.paper.bundles import Heuristic
from chargeroute.solving.paper.improvements import AS_PRINTED, IMPROVED
from chargeroute.solving.paper.walk import approximate

# PyO3 raises OverflowError for an integer that does not fit.
REFUSALS = (ValueError, TypeError, OverflowError)
SECONDS_PER_CALL = 60
ODD_FLOATS = [math.nan, math.inf, -math.inf, -1.0, -0.0, 5e-324, 1e100, 1e308]
ODD_INTEGERS = [-1, 0, 1, 5, 8, 1000, 2**62, 2**70]
POINTS = np.array([[1.0, 2], [4, 1], [6, 5], [2, 7], [8, 8], [0, 0], [7, 3], [3, 4]])
MODEL = {
    "battery": 16.0,
    "reserve": 0.0,
    "service": np.ones(5),
    "service_drain": 1.0,
    "launch": 0.0,
    "recharge_time": np.zeros(2),
    "recharge_rate": np.zeros(2),
    "fee": np.zeros(2),
    "robots": [(None, "start", 1.0)],
}


def odd_values(value):
    """Values to try in place of `value`: of another type, another size, or out of range."""
    yield from (None, "odd")
    if isinstance(value, bool):
        yield not value
    elif isinstance(value, int):
        yield from ODD_INTEGERS
    elif isinstance(value, float):
        yield from ODD_FLOATS
    elif isinstance(value, np.ndarray):
        yield from (value[:0], value[1:], value[..., 1:], value[None], value[::-1], value.T)
        yield from (value.astype(np.float32), np.zeros_like(value), np.concatenate([value, value]))
        for odd in {"f": ODD_FLOATS, "i": ODD_INTEGERS[:-1], "b": [True]}[value.dtype.kind]:
            one = value.copy()
            one.flat[1] = odd
            yield from (one, np.full_like(value, odd))
    elif isinstance(value, list | tuple) and value:
        yield from (value[:0], value[1:], value * 2, value[::-1])
        for at in range(len(value)) if isinstance(value, tuple) else [0]:
            for odd in odd_values(value[at]):
                yield type(value)([*value[:at], odd, *value[at + 1 :]])


def odd_instances(count, seed=0):
    """Instances that the core accepts, with extremes in several of their parts at once."""
    rng = random.Random(seed)
    amounts = [0.0, 0.0, 0.0, 1.0, 1.0, 5e-324, 1e100]
    for _ in range(count):
        tasks, depots = rng.choice([0, 1, 2, 5, 20]), rng.choice([1, 2, 4])
        places = tasks + depots + 1
        numbers = np.random.default_rng(rng.randrange(1000))
        if rng.random() < 0.5:
            times = rng.sample([0.0, 1.0, 3.0, 5e-324, 1e100, math.inf], rng.randint(1, 3))
            travel = _core.Travel.from_matrix(numbers.choice(times, (places, places)))
        else:
            travel = _core.Travel.from_points(
                numbers.integers(0, 3, (places, 2)) * rng.choice([0.0, 1e-300, 1.0, 45.0, 1e99]),
                metric=rng.choice(["euclidean", "manhattan", "att", "tsplib-geo", "geodesic"]),
                rounding=rng.choice(["none", "nearest", "next"]),
                wind=rng.choice([(0.0, 0.0), (0.0, 0.0), (0.999999, 0.0)]),
            )
        robots = [(None, "start", 1.0)] * 4 + [(tasks, "any", 0.0), (places - 1, tasks, 0.5)]
        yield _core.Instance(
            travel,
            battery=rng.choice([5e-324, 1.0, 10.0, 10.0, 1e100, 1e308]),
            reserve=rng.choice([0.0, 0.0, 0.999999]),
            service=np.full(tasks, rng.choice(amounts)),
            service_drain=rng.choice([1.0, *amounts]),
            launch=rng.choice(amounts),
            recharge_time=np.full(depots, rng.choice(amounts)),
            recharge_rate=np.full(depots, rng.choice(amounts)),
            fee=np.full(depots, rng.choice(amounts)),
            robots=rng.choices(robots, k=rng.choice([1, 1, 3])),
        )


ODD_PROBLEMS = {_core.Instance: odd_instances, _core.Job: odd_jobs}


def study_island(instance):
    if island := _core.Island.serving(instance, 1):
        island.classes()
        Heuristic(island, IMPROVED).run(None)
        Heuristic(island, AS_PRINTED).run(None)
        approximate(island, AS_PRINTED)
        for cover in (island.cover_by_classes(), island.greedy_cover()):
            groups = island.groups(cover)
            groups.walk(groups.tour())


def valid_calls():
    """A function, its arguments and its keywords, for every way into the core."""
    travel = _core.Travel.from_points(POINTS)
    instance = _core.Instance(travel, **MODEL)
    motion = {"metric": "euclidean", "rounding": "none", "speed": 1.0, "wind": (0.5, 0.0)}
    yield _core.Travel.from_points, [POINTS], motion | {"top_speed": 1.2, "acceleration": 2.0}
    yield _core.Travel.from_matrix, [np.ones((3, 3))], {}
    yield travel.legs, [np.array([0, 1]), np.array([2, 3])], {}
    yield _core.set_threads, [None], {}
    yield travel.among, [[2, 0]], {}
    yield _core.Instance, [travel], MODEL | {"robots": [(5, 6, 0.5)]}

    for function in (_core.plan_exists, _core.any_plan, _core.shortfall, _core.least_battery):
        yield function, [instance], {} if function is _core.any_plan else {"time_limit": 1.0}
    for function in (_core.depot_islands, _core.is_two_way, _core.is_complete, study_island):
        yield function, [instance], {}
    yield _core.nearest_depots, [instance, [0, 1], [5, 6]], {}
    yield _core.fewest_hops, [instance, [5]], {}
    yield _core.insert_depots, [instance, [0, 1, 2], "time"], {}
    for objective in ("time", "recharges", "makespan"):
        limits = {"time_limit": 0.05, "threads": 1}
        yield _core.keep_order, [instance, objective], limits
        options = {"iterations": 20, "seed": 0, "initial": [[[5, 0, 1, 5]]], "on_progress": None}
        yield _core.search, [instance, objective], limits | options
        yield _core.search, [instance, objective], limits | options | {"initial": []}
        yield _core.lower_bound, [instance, objective], {"seconds": 0.01, "by_clock": False}
    siting = {"budget": 2, "objective": "time", "keep_order": False, "seed": 0, "threads": 1}
    yield _core.choose_sites, [instance, [0, 1]], siting

    island = _core.Island.serving(instance)
    yield _core.Island.serving, [instance], {"threads": 1}
    yield island.spanning_tree, [[0, 1, 2]], {}
    yield island.tree_tours, [[0, 1, 2], 2], {}
    yield island.split, [[0, 1, 2], 4.0], {}
    yield island.groups, [island.greedy_cover()], {}
    yield island.segment, [[0, 1]], {}
    switches = {"estimate_paths": False, "two_opt": False, "open_tours": False}
    yield island.path_cover, [[0, 1, 2], 4.0], switches
    yield _core.spread, [2, 100, 5], {}
    yield _core.Planner, [island, "time", 0.05], {}
    planner = _core.Planner(island, "time")
    for step in ("forests", "shortened", "opened", "insert_depots", "insert_best_depots"):
        yield getattr(planner, step), [[0, 1, 2]], {}
    yield planner.single_tour, [[0, 1, 2]], {}
    yield planner.traverse, [[planner.insert_depots([0, 1, 2])]], {}
    yield planner.polished, [planner.single_tour([0, 1, 2])], {}
    yield planner.forests([0, 1, 2]).preorders, [2], {}
    yield planner.forests([0, 1, 2]).walks, [2], {}
    yield planner.insert_depots([0]).pieces, [], {}
    yield planner.single_tour([0, 1, 2]).walk, [], {}
    groups = island.groups(island.cover_by_classes())
    yield groups.walk, [groups.tour()], {}
    yield groups.traverse, [groups.tour()], {}

    arcs, free = np.array([[0, 1], [1, 2], [2, 0]]), np.pad(np.ones((4, 4), dtype=bool), 1)
    chart = np.array([[0.0, 1], [5, 1], [2, 0], [3, 0], [3, 2], [2, 2]])
    yield _core.Ways.on_graph, [3, arcs, np.ones(3), [0, 2]], {}
    yield _core.Ways.on_grid, [free, 0.4, [7, 28], 1.0], {}
    yield _core.Ways.round_zones, [_core.Travel.from_points(chart), chart, [0, 1], [4], 1e-9], {}
    yield _core.Ways.on_graph(3, arcs, np.ones(3), [0, 2]).paths, [[(0, 1)]], {}
    yield _core.nearest_nodes, [travel, 3], {}
    yield _core.nearest_clear_cells, [free, 0.4, [7, 0], 3], {}

    arcs = np.ones(16)
    network = _core.TripNetwork(2, arcs, 3.0, [0.0] * 4)
    yield _core.TripNetwork, [2, arcs, 3.0, [0.0] * 4], {}
    yield network.cheapest_trips, [-arcs], {"limit": 0.0, "count": 3, "width": 2, "seconds": 0.1}
    yield network.useful_arcs, [arcs], {"limit": 5.0, "seconds": 0.1}
    yield network.forbid_cycles, [[2, 0, 1, 0, 2], 3], {}
    yield network.cut_off_sets, [arcs / 4, 2], {}
    yield network.crowded_sets, [arcs / 4], {"seconds": 0.1}
    yield from height_calls(travel)
    yield from job_calls()


def height_calls(travel):
    levels = ([(3.0, False, 0)] * 5 + [(0.0, True, 1)] * 3, 3.0, 5.0, 2.0, 1.0)
    yield travel.at_heights, [levels], {"draw": 2.0, "surcharge": 1.0}
    terms = np.zeros((2, 5, 5))
    terms[0, 1, 0] = terms[1, 0, 1] = 10
    hills = np.arange(144, dtype=np.float32).reshape(12, 12) % 5
    ground = [hills, [-1.0, -1.0, 0.0], (np.eye(2, 3) / 10).tolist(), terms.tolist()]
    yield _core.Surface, ground, {}
    surface, places = _core.Surface(*ground), list(range(len(POINTS)))
    yield surface.follow, [travel, [([0, 1, 2], 3.0, 4.0)], 9.0], {}
    yield surface.flights, [travel, places, levels, 9.0], {}
    flights = surface.flights(travel, places, levels, 9.0)
    yield flights.tables, [None], {}
    yield flights.on_demand, [travel, places, levels, 2.0, 1.0], {}


def job_calls():
    travel = _core.Travel.from_points(PLACES)
    kinds = [_core.Kind(travel, **KIND)]
    job = _core.Job(kinds, **JOB)
    yield _core.Kind, [travel], KIND | {"energy": travel}
    yield _core.Job, [kinds], JOB
    walks = [[5, 0, 1, 5, 8, 6], [7, 2, 4, 6]]
    yield _core.schedule, [job, walks], {}
    limits = {"time_limit": 0.02, "threads": 1}
    options = {"iterations": 20, "seed": 0, "initial": [walks], "on_progress": None}
    for objective in OBJECTIVES:
        yield _core.keep_job_order, [job, objective], limits
        yield _core.search_job, [job, objective], limits | options | {"may_skip": False}


def is_endless(name: object, value: object) -> bool:
    """To ask for endless work, or for a crowd of threads, is no test of the boundary."""
    return name in ("threads", "seconds") and isinstance(value, int | float) and value >= 1000


def odd_calls(function, arguments, keywords, problems):
    for at, value in enumerate(arguments):
        odd = problems.get(type(value)) or odd_values(value)
        for number, each in enumerate(odd):
            label = f"problem {number}" if type(each) in problems else repr(each)
            yield (
                f"argument {at} = {label}",
                [*arguments[:at], each, *arguments[at + 1 :]],
                keywords,
            )
    for name, value in keywords.items():
        for each in odd_values(value):
            if not is_endless(name, each):
                yield f"{name} = {each!r}", arguments, keywords | {name: each}


def use(result):
    """What was accepted must also work."""
    if isinstance(result, _core.Ways):
        result.travel()
        result.paths([(0, 1)])
    elif isinstance(result, _core.Instance):
        _core.any_plan(result)
    elif isinstance(result, _core.TripNetwork):
        result.least_energies()
    elif isinstance(result, _core.Travel):
        result.legs(np.array([0]), np.array([1]))
    elif isinstance(result, _core.Kind):
        use(_core.Job([result], **JOB))
    elif isinstance(result, _core.Job):
        limits = {"time_limit": 0.02, "iterations": 5, "seed": 0, "threads": 1}
        _core.search_job(result, "time", initial=[], on_progress=None, **limits)
    elif isinstance(result, _core.Surface):
        result.follow(_core.Travel.from_points(POINTS), [([0, 1], 3.0, 3.0)], 9.0)
    elif isinstance(result, _core.Flights):
        result.tables(None)


def trial(_folder: object, call: tuple[Any, list[Any], dict[str, Any]], seed: int) -> bool:
    """Whether the core accepted a call with up to three odd parts."""
    function, arguments, keywords = call
    rng = random.Random(f"{function.__qualname__} {seed}")
    given = dict(enumerate(arguments)) | keywords
    changed = dict(given)
    for key in rng.sample(list(given), min(len(given), rng.randint(1, 3))):
        if make := ODD_PROBLEMS.get(type(given[key])):
            changed[key] = next(make(1, rng.random()))
        else:
            odd = [each for each in odd_values(given[key]) if not is_endless(key, each)]
            changed[key] = rng.choice(odd)
    if changed.get("iterations") != given.get("iterations"):
        changed["time_limit"] = given["time_limit"]
    positional = [changed.pop(at) for at in range(len(arguments))]
    try:
        use(function(*positional, **changed))
    except REFUSALS:
        return False
    return True


def main():
    problems = {_core.Instance: list(odd_instances(60)), _core.Job: list(odd_jobs(30))}
    faults = 0
    for function, arguments, keywords in valid_calls():
        function(*arguments, **keywords)
        for change, odd_arguments, odd_keywords in odd_calls(
            function, arguments, keywords, problems
        ):
            call = " ".join(f"{function.__qualname__}: {change}".split())
            print(call, file=sys.stderr, flush=True)
            faulthandler.dump_traceback_later(SECONDS_PER_CALL, exit=True)
            try:
                use(function(*odd_arguments, **odd_keywords))
            except REFUSALS:
                pass
            except BaseException as error:  # A panic is no Exception.
                print(f"{call}: {error!r}", flush=True)
                faults += 1
    return faults > 0


def test_odd_input_is_answered_or_refused():
    run = subprocess.run([sys.executable, __file__], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + "The last calls:\n" + run.stderr[-1500:]


def test_every_function_of_the_core_is_tried():
    tried = {function.__qualname__.partition(".")[0] for function, _, _ in valid_calls()}
    assert {name for name in dir(_core) if not name.startswith("_")} <= tried


if __name__ == "__main__":
    calls = enumerate(valid_calls())
    trials = {f"{n} {call[0].__qualname__}": partial(trial, call=call) for n, call in calls}
    sys.exit(fuzz(trials, *map(int, sys.argv[1:])) if sys.argv[1:] else main())
