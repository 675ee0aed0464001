"""Replanning along a road: depots at 0, 10 and 20, and a task at each odd number between."""

import pytest

import chargeroute as cr

pytestmark = pytest.mark.filterwarnings("ignore:robot . is taken to be")

TASKS = [str(x) for x in range(1, 20, 2)]
OUT_AND_BACK = ["west", *TASKS[:5], "mid", *TASKS[5:], "east", "mid", "west"]


def road(walks=(OUT_AND_BACK,), **options):
    problem = cr.Problem.from_coordinates(
        [(int(x), 0) for x in TASKS],
        [(0, 0), (10, 0), (20, 0)],
        task_ids=TASKS,
        depot_ids=["west", "mid", "east"],
        **{"battery": 20, "reserve": "20%"} | options,
    )
    return cr.Plan(problem, walks)


def replan(plan, **options):
    return cr.replan(plan, iterations=300, threads=1, **options)


def served(plan):
    return {task for trip in plan.trips for task in trip.tasks}


def test_the_rest_starts_here_and_ends_where_the_mission_began():
    rest = replan(road(), done=TASKS[:7], at=(14, 0), charge="60%")
    assert served(rest) == set(TASKS[7:])
    assert (rest.routes[0].walk[0], rest.routes[0].walk[-1]) == ("start", "west")
    assert rest.trips[0].battery_left[0] == 12
    assert rest.cost == 6 + 20


def test_without_a_report_the_plan_is_believed_with_a_warning():
    with pytest.warns(cr.ChargerouteWarning, match="at 13 with a charge of 75%"):
        rest = replan(road(service=1), done_through=["13"])
    assert served(rest) == set(TASKS[7:])
    assert rest.routes[0].walk[0] == "13"


def test_tasks_are_added_and_dropped():
    rest = replan(road(service=0.5), drop=TASKS[1:], add={"new": (2, 0)})
    assert (served(rest), rest.cost) == ({"1", "new"}, 4 + 1)


def test_a_closed_depot_is_not_used_even_by_a_robot_on_it():
    with pytest.warns(cr.ChargerouteWarning, match="any depot"):
        rest = replan(road(), at="west", charge=1, close=["west"])
    assert "west" not in rest.routes[0].walk[1:]
    assert rest.problem.depots == ("mid", "east")


def test_when_all_is_done_the_robot_goes_home():
    rest = replan(road(), done=TASKS, at="19", charge=0.3)
    assert rest.routes[0].walk == ("19", "east", "mid", "west")


def test_no_depot_in_reach_above_the_reserve():
    stranded = {"done": TASKS[:6], "at": (13, 0), "charge": "25%"}
    with pytest.raises(cr.Infeasible, match=r"mid.*reserve|reserve.*mid"):
        replan(road(), **stranded)
    assert replan(road(), **stranded, reserve="5%").trips[0].end == "mid"


def test_a_replanned_plan_can_be_saved_and_replanned(tmp_path):
    replan(road(keep_order=True), done=TASKS[:2], at=(4, 0), charge=0.7).save(tmp_path / "a.json")
    rest = replan(cr.Plan.load(tmp_path / "a.json"), done=["5"], at=(6, 0), charge=0.6)
    assert [task for trip in rest.trips for task in trip.tasks] == TASKS[3:]
    assert rest.routes[0].walk[-1] == "west"


def test_a_fleet_and_the_loss_of_a_robot():
    plan = road(
        [["west", *TASKS[:5], "mid", "west"], ["east", *TASKS[:4:-1], "mid", "east"]], robots=2
    )
    robots = [cr.Robot(start="3", charge=0.8), cr.Robot(start="19", charge=0.9)]
    rest = replan(plan, done=["1", "3", "19"], robots=robots)
    assert [(r.walk[0], r.walk[-1]) for r in rest.routes] == [("3", "west"), ("19", "east")]
    alone = replan(plan, done=["1", "3", "19"], robots=robots[:1])
    assert (len(alone.routes), served(alone)) == (1, set(TASKS[2:-1]))
    with pytest.raises(cr.InputError, match="several robots"):
        replan(plan, at="3", charge=0.5)


def test_a_robot_that_has_not_set_out_stays_where_it_was_put():
    plan = road([OUT_AND_BACK, ["west"]], robots=2)
    with pytest.warns(cr.ChargerouteWarning, match="robot 2 is taken to be at west"):
        rest = replan(plan, done=TASKS[:2], objective="makespan")
    assert [robot.start for robot in rest.problem.robots] == ["3", "west"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"done": ["2"]}, "done: not a task"),
        ({"done": "13"}, "list of ids"),
        ({"drop": ["mid"]}, "drop: not a task"),
        ({"close": ["1"]}, "close: not a depot"),
        ({"close": ["west", "mid", "east"]}, "every depot"),
        ({"at": (4, 0)}, "give the charge"),
        ({"at": "mid", "close": ["mid"]}, "give the charge"),
        ({"at": "nowhere", "charge": 1}, "nowhere"),
        ({"at": "3", "charge": 40}, "share"),
        ({"add": {"1": (2, 0)}}, "repeated id: 1"),
        ({"wind": "3m/s@90"}, "wind"),
    ],
)
def test_bad_reports(options, cause):
    with pytest.raises(cr.InputError, match=cause):
        replan(road(), **options)
