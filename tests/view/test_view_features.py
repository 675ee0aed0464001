"""What the map and the charts show of energy, loads, passes, terrain and the clock."""

import io
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from decided import decided, on_a_line
from flights import HOSTILE_NAMES
from hills import SIDE, over, write_hgt
from matplotlib.figure import Figure
from pictured import field_and_wire, one_plug
from pytest import approx

import chargeroute as cr
from chargeroute import view
from chargeroute.problem.features import FEATURES
from chargeroute.view.drawing.charts import draw_panel
from chargeroute.view.motion import motions
from chargeroute.view.panels import panels
from chargeroute.view.scene import MapScene
from chargeroute.view.time_axis import TimeAxis

pytestmark = pytest.mark.filterwarnings("ignore:robots in the same place")


def charts(plan):
    return {panel.name: panel for panel in panels(plan)}


def bars(panel, label):
    return [(bar.robot, bar.start, bar.end) for bar in panel.bars if bar.look.label == label]


def test_every_feature_is_drawn():
    assert FEATURES.keys() <= view.SUPPORTED


def test_a_plain_plan_has_only_the_battery_chart():
    assert list(charts(decided(on_a_line({"a": 5}, battery=20), "home a home"))) == ["battery"]


def test_each_robot_is_held_against_its_own_battery_and_reserve():
    robots = [cr.Robot(battery="100Wh", reserve="10%"), cr.Robot(battery="40Wh", reserve="25%")]
    problem = on_a_line({"a": 5, "b": -5}, speed=1, battery="1Wh", power="3600W", robots=robots)
    battery = charts(decided(problem, "home a home", "home b home"))["battery"]
    # Each uses 10 Wh. The first robot's lane runs from 125 to 225, and the second's from 0 to 100.
    assert [line[-1, 1] for line in battery.lines] == approx([125 + 90, 75])
    assert {(limit.level, limit.note) for limit in battery.limits} == {
        (125 + 10, "reserve 10%, 10 Wh"),
        (25, "reserve 25%, 10 Wh"),
    }
    assert (battery.view.ticks[225], battery.view.ticks[100]) == ("100 Wh", "40 Wh")
    assert battery.views[1].ticks == {25 * n: f"{10 * n} Wh" for n in range(5)}


def test_a_partial_charge_follows_the_curve():
    problem = on_a_line({"a": 25}, battery=100, partial=True, charge_curve=[(0.8, 8), (1, 28)])
    battery = charts(decided(problem, "home a home^90@70 home"))["battery"]
    assert battery.stays[1][1:] == approx(np.array([[50, 50], [53, 80], [63, 90], [70, 90]]))


def test_the_load_falls_at_tasks_and_rises_only_where_depots_refill():
    problem = on_a_line(
        {"a": 1, "b": 3},
        {"home": 0, "socket": 2, "tap": 4, "shed": 5},
        battery=99,
        capacity="8L",
        load={"a": 2, "b": 4},
        refills={"socket": False, "shed": False},
        recharges={"tap": False, "shed": False},
        refill_time=3,
    )
    plan = decided(problem, "home a socket^99 b tap home")
    load = charts(plan)["load"]
    assert [line[[0, -1], 1].tolist() for line in load.lines] == [[100, 75], [75, 25], [100, 100]]
    assert load.stays[2][:2].tolist() == [[4, 25], [7, 100]]
    roles = MapScene(plan).by_role([2, 3, 4, 5])
    assert list(roles) == ["depot", "only charges", "only refills", "only a start or an end"]


def test_the_charts_say_who_queues_charges_and_waits():
    shown = charts(one_plug())
    assert bars(shown["docks"], "charges, by robot number") == [(0, 120, 420), (1, 420, 720)]
    assert bars(shown["docks"], "queues for a plug") == [(1, 240, 420)]
    assert list(shown["docks"].view.ticks.values()) == ["home: plug", "home: queue"]
    assert bars(shown["schedule"], "waits") == [(0, 600, 900)]
    assert bars(shown["schedule"], "queues for a plug") == [(1, 240, 420)]
    assert bars(shown["windows"], "window") == [(0, 900, 1020)]
    assert [bar.words for bar in shown["windows"].bars] == [
        "c: 08:15 to 08:17",
        "serves c, from 08:15 to 08:15",
    ]


def test_robots_on_two_plugs_get_a_row_each():
    rows = {bar.row for bar in charts(one_plug(plugs=2))["docks"].bars}
    assert len(rows) == 2


def test_times_of_day_are_round_and_pass_midnight():
    problem = on_a_line({"a": 3600}, speed=1, battery="3h", begin="23:10", shift="130min")
    axis = TimeAxis(decided(problem, "home a home"))
    ticks = axis.times_of_day()
    assert (ticks[300], ticks[3000], axis.shift) == ("23:15", "00:00\n(+1 day)", 7800)


def test_a_clock_that_is_put_forward_is_not_drawn_as_even():
    begin = datetime(2026, 3, 29, 1, 30, tzinfo=ZoneInfo("Europe/Berlin"))
    problem = on_a_line({"a": 3600}, speed=1, battery="3h", begin=begin)
    axis = TimeAxis(decided(problem, "home a home"))
    assert axis.wall_clock() is None and axis.times_of_day()[1800] == "03:00"


def test_passes_are_apart_from_transits_and_point_the_way_they_are_flown():
    plan = field_and_wire()
    scene = MapScene(plan)
    work, (trip,) = scene.work, plan.trips
    assert [tuple(one.points[0]) for one in work.passes] == [one.start for one in trip.passes]
    assert len(work.transits) == len(trip.stops) - 1
    assert [trip.stops[at] for at in scene.points_of(0)] == ["mast"]
    wire = [one for one in work.passes if trip.stops[one.stop].startswith("wire")]
    assert wire and all(scene.arrow_on(one).angle == approx(np.pi) for one in wire)


def test_a_hole_is_left_unpainted():
    figure = Figure(dpi=60)
    ax = field_and_wire().plot(ax=figure.subplots())
    for drawn in ax.collections:
        drawn.set_visible(drawn.get_zorder() < 1)
    pixels = io.BytesIO()
    figure.savefig(pixels, format="rgba")
    image = np.frombuffer(pixels.getvalue(), np.uint8).reshape(-1, int(figure.bbox.width), 4)[::-1]
    hole, crop = (
        image[y, x, 2] for x, y in ax.transData.transform([(50, 50), (20, 20)]).astype(int)
    )
    assert crop < hole == 255


def test_what_is_left_out_is_marked():
    tasks = [(5, 0), (900, 0), "LINESTRING (0 800, 50 800)"]
    problem = cr.Problem.from_coordinates(tasks, [(0, 0)], battery=99, latest={"1": 9})
    with pytest.warns(cr.ChargerouteWarning):
        plan = cr.solve(problem, skip_unreachable=True, time_limit=0.05)
    scene = MapScene(plan)
    assert [problem.ids[task] for task in scene.skipped] == ["1"]
    assert scene.work.skipped and all(name.startswith("2/") for name in scene.work.skipped)
    assert bars(charts(plan)["windows"], "window of a task left out") == [(None, 0, 9)]


def test_a_robot_stands_while_it_waits_and_charges():
    times, positions, _ = motions(one_plug())[0]
    at = [30, 60, 300, 510, 750, 990]
    assert np.interp(at, times, positions[:, 0]) == approx([30, 60, 0, 90, 180, 90])


def test_heights_are_drawn_against_the_ground(tmp_path):
    columns = np.broadcast_to(np.arange(SIDE), (SIDE, SIDE))
    ridge = 400 + 300 * np.exp(-((columns - 612) ** 2) / 40)
    tile = write_hgt(tmp_path / "N46E007.hgt", ridge.round())
    problem = over(tile, [(46.5, 7.52)], [(46.5, 7.5)], ceiling=120, launch=20)
    plan = cr.Plan(problem, [["d0", "0", "d0"]])
    shown = charts(plan)

    def metres(panel, levels):
        ticks = panel.view.ticks
        return np.interp(levels, list(ticks), [float(one[:-2]) for one in ticks.values()])

    terrain, height = shown["terrain"], shown["height"]
    assert metres(terrain, terrain.grounds[0][:, 1]).max() == approx(700, abs=3)
    assert 745 < metres(terrain, terrain.lines[0][:, 1]).max() < 771
    times, clear = height.lines[0][:, 0], metres(height, height.lines[0][:, 1])
    assert np.interp([0, 20, 30, plan.makespan], times, clear) == approx([0, 0, 30, 0], abs=0.01)
    cruising = clear[(times > 45) & (times < plan.makespan - 25)]
    assert cruising.min() > 49.9 and cruising.max() < 70.1
    assert metres(height, height.limits[0].level) == approx(120)


def test_names_in_a_chart_stay_text():
    names = [HOSTILE_NAMES[0], r"$\frac{$"]
    problem = on_a_line(dict(zip(names, (1, 2), strict=True)), battery=9, latest=8)
    plan, figure = cr.Plan(problem, [["home", *names, "home"]]), Figure(dpi=20)
    ax = figure.subplots()
    draw_panel(ax, charts(plan)["windows"], TimeAxis(plan))
    figure.savefig(io.BytesIO())
    assert ax.get_yticklabels()[1].get_text() == names[1]


@pytest.mark.parametrize("make", [one_plug, field_and_wire])
def test_a_picture_has_the_map_and_every_chart(make):
    plan = make()
    assert view.picture(plan, "svg").count(b'<g id="axes_') == 1 + len(panels(plan))
