"""What the summary, the timeline table and the meetings say of the wider model."""

import csv

import pytest
from decided import decided, on_a_line

import chargeroute as cr
from chargeroute.plan.meetings import meetings_of


@pytest.fixture
def shift():
    problem = on_a_line(
        {"a": 600, "b": -600, "c": 1200, "d": -1200},
        battery="20Wh",
        power="180W",
        speed="10m/s",
        capacity="5kg",
        load=3,
        begin="8:00",
        earliest={"a": "8:02"},
        shift="1h",
        recharge_rate="120W",
        partial=True,
        plugs=1,
        robots=[cr.Robot(), cr.Robot(battery="30Wh", has="winch")],
    )
    return decided(problem, "home a home^15 c home", "home b home^30 d home")


def test_the_summary(shift):
    # Robot 2 holds the plug from 2 min, for 6 Wh at 120 W. Robot 1 comes at 3 min, and takes 4 Wh.
    assert str(shift).splitlines() == [
        "4 tasks, 4 trips, 2 recharges, 2 robots",
        "Cost 20 min, travel 12 min, distance 7.20 km, done after 11 min",
        "Energy: 39 Wh used, 10 Wh charged",
        "Load: 12 kg served, 2 refills",
        "Clock: from 08:00 to 08:11, 49 min to spare in a shift that ends at 09:00",
        "Waits: 1 min at tasks, 2 min in queues for a plug",
        "",
        "Robot 1: battery 20 Wh",
        "Robot 2: battery 30 Wh, has winch",
        "",
        "Robot  Trip  From  To    Tasks  Leaves  Takes  Margin  Battery left"
        "  Load  Waits  Queues  Charges to",
        "    1     1  home  home      1   08:00  3 min   11 Wh           55%"
        "  3 kg  1 min   2 min         75%",
        "    1     2  home  home      1   08:07  4 min    3 Wh           15%  3 kg",
        "    2     1  home  home      1   08:00  2 min   24 Wh           80%"
        "  3 kg                       100%",
        "    2     2  home  home      1   08:05  4 min   18 Wh           60%  3 kg",
    ]


def test_the_timeline_table(shift, tmp_path):
    shift.save(tmp_path / "plan.csv")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text().splitlines()))

    def cells(row, titles):
        return [rows[row][title] for title in titles.split()]

    assert cells(1, "id arrival wait start earliest latest") == ["a", "60", "60", "120", "120", ""]
    assert cells(2, "arrival_time queued charged load_left") == ["08:03", "120", "4", "2"]
    assert cells(6, "robot battery_left battery_percent") == ["2", "27", "90"]


def test_the_timeline_table_has_both_ends_of_a_pass(tmp_path):
    problem = cr.Problem.from_coordinates(
        ["LINESTRING (1 0, 3 4)"], [(0, 0)], battery=999, lines=True
    )
    decided(problem, f"d0 <{problem.tasks[0]} d0").save(tmp_path / "plan.csv")
    home, line, _ = csv.DictReader((tmp_path / "plan.csv").read_text().splitlines())
    assert [float(line[axis]) for axis in ("x", "y", "to_x", "to_y")] == [3, 4, 1, 0]
    assert home["to_x"] == ""


def test_a_bound_that_is_far_off_is_not_shown():
    plan = cr.Plan(on_a_line({"a": 6}, battery=99), [["home", "a", "home"]])
    assert "at most 20.0% above" in str(plan._with(lower_bound=10))
    assert "best possible" not in str(plan._with(lower_bound=4))


def test_robots_that_queue_for_a_plug_are_no_meeting_unless_they_launch():
    def crowds(**options):
        tasks = {"a": 5, "b": -5, "c": 20, "d": -40}
        problem = on_a_line(tasks, battery=99, robots=2, recharge_time=3, **options)
        plan = cr.Plan(
            problem, [["home", "a", "home", "c", "home"], ["home", "b", "home", "d", "home"]]
        )
        return meetings_of(plan).total

    assert (crowds(), crowds(plugs=1), crowds(plugs=1, launch=1)) == (1, 0, 2)


def crossing(*robots, **options):
    """Two lines that cross at the origin, each 500 m from its own depot."""
    lines = ["LINESTRING (-100 0, 100 0)", "LINESTRING (0 100, 0 -100)"]
    return cr.Problem.from_coordinates(
        lines,
        [(-600, 0), (0, -600)],
        task_ids=["A", "B"],
        lines=True,
        battery="10h",
        speed="10m/s",
        work_speed="5m/s",
        robots=list(robots) or 2,
        **options,
    )


def test_robots_meet_on_their_passes():
    meetings = meetings_of(decided(crossing(), "d0 A d0", "d1 <B d1")).first
    # Both are at the origin after 50 s in transit and 20 s at work, and 30 s later on the way home.
    assert [(one.start + one.end) / 2 for one in meetings] == pytest.approx([70, 100])
    assert not meetings_of(decided(crossing(), "d0 A d0", "d1@200 <B d1")).total


@pytest.mark.parametrize(("altitude", "meetings"), [(45, 2), (60, 0), (None, 2)])
def test_robots_at_different_altitudes_do_not_meet(altitude, meetings):
    problem = crossing(cr.Robot(altitude=40), cr.Robot(altitude=altitude))
    assert meetings_of(decided(problem, "d0 A d0", "d1 <B d1")).total == meetings


def test_the_summary_names_the_columns_that_were_heeded_unasked(tmp_path):
    (tmp_path / "places.csv").write_text("id,x,y,kind,latest\nhome,0,0,depot,\na,3,0,task,9\n")
    plan = cr.Plan(cr.read(tmp_path / "places.csv", battery=9), [["home", "a", "home"]])
    assert "Columns heeded: latest (--columns ROLE= turns one off)" in str(plan)


def test_a_line_that_is_left_out_whole_is_named_once():
    problem = crossing()
    skipped = dict.fromkeys(problem.tasks[1:], "no room")
    plan = decided(problem, "d0 A/1 d0", "d1")._with(_skipped=skipped)
    passes = [task for task in skipped if task.startswith("A/")]
    assert str(plan).endswith(f"  {', '.join(passes)}, all of B: no room")
