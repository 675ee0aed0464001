"""What the first release saved still opens whole, and works. data/first-release/make.py made it."""

import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import chargeroute as cr

SAVED = Path(__file__).parent / "data" / "first-release"
PLANS = ("points", "latlon", "matrix", "graph", "grid", "zones", "fleet", "mission")

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.errors.ChargerouteWarning")


def unpickled(name):
    return pickle.loads((SAVED / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", ["mission", "siting", "batch", "infeasible", "progress"])
def test_a_pickle_opens_in_a_process_that_has_imported_nothing(name):
    code = "import pickle, sys; print(ascii(str(pickle.load(sys.stdin.buffer))))"
    data = (SAVED / f"{name}.pickle").read_bytes()
    run = subprocess.run([sys.executable, "-c", code], input=data, capture_output=True)
    assert run.stdout.decode().strip() == ascii(str(unpickled(name))), run.stderr


@pytest.mark.parametrize("kind", ["pickle", "json"])
@pytest.mark.parametrize("name", PLANS)
def test_a_plan_is_checked_saved_solved_again_and_replanned(name, kind, tmp_path):
    said = json.loads((SAVED / f"{name}.json").read_text())
    plan = unpickled(name) if kind == "pickle" else cr.Plan.load(SAVED / f"{name}.json")
    cr.check(plan)
    assert plan.cost == pytest.approx(said["cost"])

    plan.save(tmp_path / "plan.json")
    again = json.loads((tmp_path / "plan.json").read_text())
    assert (again["routes"], again["problem"]) == (said["routes"], said["problem"])
    assert str(pickle.loads(pickle.dumps(plan))) == str(plan)
    assert plan.save(tmp_path / "plan.csv")[0].stat().st_size

    assert cr.solve(plan.problem.replace(), iterations=100).cost == pytest.approx(plan.cost)
    done = plan.trips[0].tasks[0]
    left = cr.replan(plan, done=[done], iterations=100)
    assert set(left.problem.tasks) == set(plan.problem.tasks) - {done}


def test_a_mission_keeps_its_fence_and_gains_the_newer_fields():
    mission = unpickled("mission").problem.mission
    assert mission == cr.Plan.load(SAVED / "mission.json").problem.mission
    assert [zone.inclusion for zone in mission.fence] == [True]
    assert (mission.headings, mission.uncarried, mission.abridged) == ({}, (), True)
    assert [(command.code, command.item) for command in mission.commands] == [(206, None)]


def test_a_siting_is_saved_and_solved(tmp_path):
    siting = unpickled("siting")
    siting.save(tmp_path / "depots.csv")
    assert len((tmp_path / "depots.csv").read_text().splitlines()) == 1 + len(siting.problem.depots)
    assert cr.solve(siting.problem, iterations=100).cost > 0


def test_an_error_keeps_its_reasons():
    error = unpickled("infeasible")
    assert isinstance(error, cr.Infeasible)
    assert error.proven and set(error.nearest) == set(error.tasks) == {"0", "1"}


def test_a_batch_holds_its_plans_and_its_folder_resumes(tmp_path):
    batch = unpickled("batch")
    assert batch[0].status == "infeasible"
    cr.check(batch[1].plan)
    folder = shutil.copytree(SAVED / "batch", tmp_path / "batch")
    problem, sweep = unpickled("points").problem, {"battery": [7, 15]}
    again = cr.solve_many([problem], sweep=sweep, output=folder, iterations=100)
    assert [job.resumed for job in again] == [True, True]
    assert again[1].plan.cost == pytest.approx(batch[1].plan.cost)
