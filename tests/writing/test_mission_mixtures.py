"""Random mixtures of the rules of movement: the file, flown on paper, takes what was planned."""

import numpy as np
import pytest
import shapely
from autopilots import accounts
from flights import HOME, at
from work_flights import Chart, box, drawn, export, flown

import chargeroute as cr

CHART = Chart(*HOME)
SOMETIMES = {
    "climb_rate": 2,
    "transit_altitude": 70,
    "work_speed": 6,
    "wind": "2m/s@70",
    "service": "3s",
    "avoid": [drawn("area", box(450, 100, 550, 500))],
}


def mixture(seed):
    random = np.random.default_rng(seed)
    options = {name: value for name, value in SOMETIMES.items() if random.random() < 0.5}
    if "climb_rate" in options:
        options |= {"descent_rate": 1, "climb_power": "900W"}
    elif random.random() < 0.5:
        options["acceleration"] = 1.5
    west, east = random.uniform(0, 400, (4, 2)), random.uniform(600, 1000, (2, 2))
    shapes = [drawn("line", [(0, 0), *west[:2]]), drawn("line", west[1:]), at(*east[0])]
    shapes.append(drawn("area", box(*east[1], *east[1] + 60)))
    options |= {"power": "360W", "hover_power": "720W", "speed": 9, "altitude": 30}
    options |= {"lines": True, "swath": 25, "payload": "video", "battery": "1kWh"}
    problem = cr.Problem.from_latlon(shapes, [at(0, 0)], **options)
    order = random.permutation(problem.tasks) if seed % 2 else problem.tasks
    return problem, [["d0", *map(str, order), "d0"]]


@pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])
@pytest.mark.parametrize("seed", range(12))
def test_a_battery_that_just_suffices_is_exported_and_flown(tmp_path, seed, autopilot):
    problem, walks = mixture(seed)
    kind, planned = problem.kinds[0], cr.Plan(problem, walks).routes[0].energy
    plan = cr.Plan(problem.replace(charge=planned / 1000 + 1e-9), walks)
    files, _ = export(plan, tmp_path / "a.plan", autopilot=autopilot)
    conditions = {"wind": (2, 70)} if any(problem.ground.wind) else {}
    conditions |= {"rates": (2, 1)} if kind.climb_rate else {}
    (flight,) = flown(files, autopilot, **conditions)
    used = accounts.watt_hours(flight, 360, 720, 900)
    if kind.acceleration:
        used += accounts.seconds_to_accelerate(flight, 1.5) / 10
    assert used == pytest.approx(planned, rel=3e-4)
    filmed = CHART.worked([flight], lambda payload: payload.get("video"))
    passes = shapely.MultiLineString([path[:, ::-1] for path in problem.passes.paths])
    assert CHART.of(passes).hausdorff_distance(shapely.MultiLineString(filmed)) < 0.05
    assert shapely.length(filmed).sum() == pytest.approx(problem.passes.lengths.sum(), rel=1e-4)
    assert not any(wait.payload for wait in flight.events("wait"))
