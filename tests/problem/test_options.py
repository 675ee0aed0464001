"""What must restate the table of options agrees with it, and the rest follows a new row."""

import inspect
import pickle
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import chargeroute as cr
from chargeroute import _core
from chargeroute.base.options import HELD, OF_KIND, OPTIONS, each
from chargeroute.problem import Options
from chargeroute.problem.features import FEATURES
from chargeroute.problem.model import STOPWATCH, Model
from chargeroute.problem.robots import ROBOT_KEYS, STATE_KEYS, PlacedRobot

ROOT = Path(__file__).parents[2]
MOTION = {name for name, option in OPTIONS.items() if option.kind == "motion"}


def test_each_option_is_a_typed_keyword():
    assert set(Options.__annotations__) == OPTIONS.keys() - MOTION | {"mission"}
    for name, annotation in Options.__annotations__.items():
        assert ("ForEach" in str(annotation)) == (name in OPTIONS and OPTIONS[name].by_id)
    for function in (cr.read, cr.Problem.from_coordinates, cr.Problem.from_latlon):
        assert inspect.signature(function).parameters.keys() >= MOTION


def test_each_held_option_is_a_typed_attribute():
    assert {option.attribute for option in HELD} <= inspect.get_annotations(Model).keys()


def test_a_robot_has_the_options_for_each_robot():
    assert set(PlacedRobot._fields) == {one.name for one in each("robot")}
    assert set(ROBOT_KEYS) == {*STATE_KEYS, "count", "profile", *(one.name for one in OF_KIND)}


def test_the_core_takes_each_amount():
    assert inspect.signature(_core.Instance).parameters.keys() >= set(STOPWATCH)


def test_each_feature_can_be_refused():
    assert {option.feature for option in OPTIONS.values()} - {None} <= FEATURES.keys()
    problem = cr.Problem.from_coordinates([[0, 1]], [[0, 0]], battery=9)
    assert problem.replace(fee=1, robots=2).features - problem.features == {"fee", "robots"}


def test_the_manual_has_the_current_table():
    script = runpy.run_path(str(ROOT / "docs" / "options_table.py"))
    page = script["PAGE"].read_text("utf-8")
    assert script["with_table"](page) == page, "run python docs/options_table.py"


NEW_ROW = """_BASICS = (
    Option("wash_time", "time", "T", "time to wash", default=0, each="depot", titles="washtime"),
"""
USE_OF_THE_NEW_ROW = """
import json, pickle
from pathlib import Path
import chargeroute as cr
from chargeroute.cli import batch_jobs, build_parser, model_options
from chargeroute.plan.problem_record import problem_from_json, problem_to_json, version_of

Path("job.csv").write_text("id,x,y,kind\\na,0,9,task\\nb,0,0,depot\\nc,5,0,depot\\n")
flags = "solve job.csv --battery 1h --speed 1m/s --wash-time b=2min --wash-time 30s"
problem = cr.read("job.csv", **model_options.keywords(build_parser().parse_args(flags.split())))
assert problem.wash_time.tolist() == [120, 30]
assert batch_jobs.sweep([["wash-time", "1min", "2min"]]) == {"wash_time": ["1min", "2min"]}
assert problem.replace(depots=["c"]).wash_time.tolist() == [30]
assert problem.replace(wash_time={"c": "1min"}).wash_time.tolist() == [120, 60]

record = json.loads(json.dumps(problem_to_json(problem)))
assert (version_of(problem), problem_from_json(record, "s").wash_time.tolist()) == (2, [120, 30])
unused = problem.replace(wash_time=0)
assert version_of(unused) == 1 and "wash_time" not in problem_to_json(unused)

for old in (cr.Plan.load("old.json").problem, pickle.loads(Path("old.pickle").read_bytes())):
    assert old.wash_time.tolist() == [0] * len(old.depots)
    assert old.replace(wash_time=5).wash_time.tolist() == [5] * len(old.depots)
"""


def test_one_row_makes_a_new_option(tmp_path):
    package = shutil.copytree(Path(cr.__file__).parent, tmp_path / "chargeroute")
    for path, old, new in (
        (package / "base" / "options.py", "_BASICS = (\n", NEW_ROW),
        (package / "problem" / "keywords.py", "    fee:", "    wash_time: ForEach\n    fee:"),
    ):
        path.write_text(path.read_text().replace(old, new))
    old_plan = shutil.copy(ROOT / "tests" / "data" / "plan-version-1.json", tmp_path / "old.json")
    (tmp_path / "old.pickle").write_bytes(pickle.dumps(cr.Plan.load(old_plan).problem))
    command = [sys.executable, "-c", USE_OF_THE_NEW_ROW]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stderr
