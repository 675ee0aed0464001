"""The page's scale bar, slider, tabs, warnings and sheets, in a browser."""

import pytest
from pages import model, point_at
from pictured import field_and_wire, one_plug
from pytest import approx

import chargeroute as cr
from chargeroute.cli import main

pytestmark = pytest.mark.filterwarnings("ignore:robots in the same place")

DOCK, TASK = "x</script><img/src=x/onerror=alert(1)>", r"$$\frac{$$"


def slide_to(page, second):
    page.locator("#time").fill(str(page.evaluate(f"data.slider.times.indexOf({second})")))


def eventually(page, condition):
    """The page forbids the `eval` that Playwright's own waiting needs."""
    return any(page.evaluate(condition) or page.wait_for_timeout(100) for _ in range(300))


def test_the_slider_moves_the_robots_and_each_has_a_sheet(tmp_path, visit):
    plan = one_plug(dock=DOCK, late=TASK)
    page = visit(*plan.save(tmp_path / "p.html"))
    for second, clock, places, doings in (
        (90, "08:01:30", [30, -90], [f"is on its way to {DOCK}", "is on its way to b"]),
        (300, "08:05", [0, 0], [f"charges at {DOCK}", f"queues at {DOCK}"]),
        (870, "08:14:30", [180, 0], [f"waits at {TASK}", f"is done, at {DOCK}"]),
    ):
        slide_to(page, second)
        assert page.locator("#clock").inner_text() == clock
        assert page.evaluate(f"{model('robots')}.data.x") == approx(places)
        said = page.locator("#doings li").all_text_contents()
        assert said == [f"Robot {number} {one}" for number, one in enumerate(doings, 1)]
    cursor = page.evaluate(f"new Date({model('docks now')}.location).toISOString()")
    assert "T08:14:30" in cursor
    page.click("#play")
    assert eventually(page, "Number(element('time').value) > 870")

    tabs = page.locator("#tabs button")
    assert tabs.all_text_contents() == ["Battery", "Schedule", "Windows", "Docks"]
    tabs.last.click()
    assert page.locator("#docks").is_visible() and page.locator("#battery").is_hidden()

    page.select_option("#sheet-choice", label="Robot 2's sheet")
    assert eventually(page, f"String({model('map trips')}.selected.indices) === '2,3'")
    page.emulate_media(media="print")
    assert page.locator("h1:visible").inner_text() == "Robot 2"
    rows = [row.locator("th, td").all_text_contents() for row in page.locator("#stops tr").all()]
    assert rows[0] == ["Trip", "Stop", "Arrives", "Queues", "Leaves", "Battery", "Charges to"]
    assert rows[3] == ["2", DOCK, "08:04", "3 min", "08:12", "76%", "100%"]
    assert page.locator("figure:visible").count() == 2
    assert page.locator("#sheets").is_hidden() and page.locator("#trips").is_hidden()
    assert page.evaluate(f"{model('battery')}.y_range.end") < 125
    assert page.locator("img").count() == 0

    page.emulate_media(media="screen")
    page.select_option("#sheet-choice", label="Whole plan")
    assert eventually(page, f"{model('map trips')}.selected.indices.length === 0")
    assert page.locator("#stops tr").count() == 0 and page.locator("#trips").is_visible()


def test_passes_and_outlines_are_shown_and_zooming_brings_every_arrow(tmp_path, visit):
    plan = field_and_wire()
    page = visit(*plan.save(tmp_path / "p.html"))
    key = page.locator("main .key li").all_text_contents()
    assert key[:5] == ["task", "pass", "transit", "area", "line"]
    assert page.evaluate(f"{model('areas')}.data.xs.map(([rings]) => rings.length)") == [2]
    assert page.evaluate(f"{model('passes')}.data.name") == [one.id for one in plan.trips[0].passes]
    point_at(page, plan.problem.passes.paths[-1].mean(axis=0))
    page.locator(".bk-tooltip-row-value", has_text="wire/").first.wait_for()
    assert not page.evaluate(f"{model('every arrow')}.visible")
    page.evaluate(f"zoomTo({model('map')}, [0, 20], [0, 20])")
    assert eventually(page, f"{model('every arrow')}.visible")


def test_the_scale_bar_measures_the_ground_far_from_the_equator(tmp_path, visit):
    problem = cr.Problem.from_latlon([(60, 10.1)], [(60, 10)], battery="99km")
    plan = cr.Plan(problem, [["d0", "0", "d0"]])
    page = visit(*plan.save(tmp_path / "p.html"))
    assert eventually(page, "element('scale').textContent.endsWith(' km')")
    leg = page.evaluate(
        f"""() => {{
            const {{ x_scale }} = Bokeh.index.get_one({model("map")}).frame;
            const [there, back] = {model("map trips")}.data.xs[0];
            return x_scale.compute(back) - x_scale.compute(there);
        }}"""
    )
    bar = page.locator("#scale")
    metres = 1000 * float(bar.inner_text().split()[0]) * leg / bar.bounding_box()["width"]
    assert metres == approx(plan.distance / 2, rel=0.01)


def test_the_page_repeats_the_warnings_of_its_own_command(tmp_path, visit, capsys):
    table, first, second = (tmp_path / name for name in ("t.csv", "1.html", "2.html"))
    table.write_text(f"id,x,y,kind\nhome,0,0,depot\na,3,0,task\n{DOCK},900,0,task\n")
    solve = ["solve", str(table), "--time-limit", "0.05", "--battery"]
    assert main([*solve, "50", "--skip-unreachable", "-o", str(first)]) == 0
    said = [line.removeprefix("warning: ") for line in capsys.readouterr().err.splitlines()]
    page = visit(first)
    assert DOCK in said[0] and page.locator(".warnings li").all_text_contents() == said
    assert page.locator(".skipped b").inner_text() == DOCK
    assert main([*solve, "5000", "-o", str(second)]) == 0
    assert "notice warnings" not in second.read_text(encoding="utf-8")
