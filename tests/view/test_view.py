import html
import io
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from flights import HOSTILE_NAMES, field, in_order
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from pages import model, point_at
from PIL import Image
from pytest import approx

import chargeroute as cr
from chargeroute.grounds.grid import Grid
from chargeroute.view import fonts
from chargeroute.view.panels.amounts import battery
from chargeroute.view.scene import MapScene


def named():
    return in_order(
        field(
            task_ids=[*HOSTILE_NAMES, *range(5, 20)],
            depot_ids=[f"{name}!" for name in HOSTILE_NAMES[::2][:2] + HOSTILE_NAMES[1:2]],
        )
    )


def square(**options):
    problem = cr.Problem.from_coordinates(
        [(0, 10), (10, 10)], [(0, 0), (10, 0)], battery=50, **options
    )
    return cr.Plan(problem, [["d0", "0", "1", "d1", "d0"]])


def on_grid():
    blocked = np.zeros((20, 30), dtype=bool)
    blocked[:15, 14] = True
    ground = Grid(blocked, resolution=0.5, origin=(-1, 2)).ground([(1, 3), (12, 3)], ["d", "t"])
    return cr.Plan(cr.Problem(ground, ids=["d", "t"], depots=["d"], battery=99), [["d", "t", "d"]])


def on_graph():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: (0, 0), 1: (4, 0), 2: (4, 3)}, "pos")
    return cr.Plan(cr.Problem.from_graph(graph, [2], [0], battery=99), [[0, 2, 0]])


def without_positions():
    return cr.Plan(cr.Problem.from_matrix([[0, 1], [2, 0]], [0], battery=5), [[0, 1, 0]])


def at_home():
    return cr.Plan(cr.Problem.from_coordinates([], [(1, 1)], battery=5), [["d0"]])


def fleet_over_the_antimeridian():
    tasks, depots = [(-17, -179.99), (-17.01, 179.99)], [(-17, 179.99)]
    problem = cr.Problem.from_latlon(tasks, depots, battery="9km", robots=3, start="d0", charge=0.9)
    return cr.Plan(problem, [["d0", "d0", "0", "d0"], ["d0"], ["d0", "1", "d0"]])


ODD_PLANS = [on_grid, on_graph, without_positions, at_home, fleet_over_the_antimeridian]


def test_pictures_are_what_their_extension_says(tmp_path):
    names = [HOSTILE_NAMES[0], HOSTILE_NAMES[3] + HOSTILE_NAMES[4][-12:]]
    problem = cr.Problem.from_coordinates([(0, 9)], [(0, 0), (9, 0)], depot_ids=names, battery=50)
    plan = cr.Plan(problem, [[names[0], "0", names[1], names[0]]])
    png, svg, pdf = (plan.save(tmp_path / f"p.{kind}")[0] for kind in ("png", "svg", "pdf"))
    assert Image.open(png).convert("RGB").getcolors(20) is None
    tags = {element.tag.rpartition("}")[2] for element in ElementTree.parse(svg).iter()}
    assert "path" in tags and "script" not in tags
    assert pdf.read_bytes().startswith(b"%PDF")


def test_plot_draws_on_the_given_axes():
    ground, chart = Figure().subplots(2)
    assert square(reserve=0.2, service=5, recharge_time=7).plot(ax=(ground, chart)) is ground

    def lines(ax):
        return [one.get_segments() for one in ax.collections if isinstance(one, LineCollection)][-1]

    assert lines(ground)[0].tolist() == [[0, 0], [0, 10], [10, 10], [10, 0]]
    first, second = lines(chart)
    assert first.tolist() == [[0, 100], [10, 80], [15, 70], [25, 50], [30, 40], [40, 20]]
    assert second[[0, -1]].tolist() == [[47, 100], [57, 80]]
    assert [20, 20] in [list(line.get_ydata()) for line in chart.lines]
    with pytest.raises(cr.InputError, match="Axes"):
        square().plot(ax="left")


@pytest.mark.parametrize("make", ODD_PLANS)
def test_any_plan_can_be_drawn(make):
    plan, figure = make(), Figure(dpi=20)
    ground, chart = figure.subplots(2)
    plan.plot(ax=(ground, chart))
    figure.savefig(io.BytesIO())
    assert chart.has_data() and ground.has_data() == (plan.problem.positions is not None)


def test_arrows_point_the_way_of_travel():
    arrows = MapScene(square()).arrows()
    assert [round(np.degrees(arrow.angle)) for arrow in arrows] == [90, 0, -90, 180]


def test_a_far_unused_depot_does_not_shrink_the_map():
    problem = cr.Problem.from_coordinates([(10, 10)], [(0, 0), (15, 0), (9000, 0)], battery=50)
    figure = Figure()
    ax = cr.Plan(problem, [["d0", "0", "d0"]]).plot(ax=figure.subplots())
    figure.draw_without_rendering()
    assert 15 < ax.get_xlim()[1] < 25


def test_the_ground_is_drawn_where_it_lies():
    walls = MapScene(on_grid()).backdrop.walls
    assert walls[1:] == (-1, 2, 15, 10) and walls.blocked[0, 14] and not walls.blocked[19, 14]
    edges = MapScene(on_graph()).backdrop.edges
    assert np.nan_to_num(edges, nan=-1).tolist() == [
        [0, 0],
        [4, 0],
        [-1, -1],
        [4, 0],
        [4, 3],
        [-1, -1],
    ]


def test_the_antimeridian_does_not_tear_the_map():
    plan = fleet_over_the_antimeridian()
    task, _, depot = MapScene(plan).places
    assert task - depot == approx([2.13, 0], abs=0.01)
    assert list(battery(plan).view.ticks.values()) == ["robot 3", "100%", "robot 1", "100%"]


def test_the_page_works_offline_and_names_stay_text(tmp_path, visit):
    plan = named()
    page = visit(*plan.save(tmp_path / "p.html"))
    rows = page.locator("tbody tr")
    assert rows.count() == len(plan.trips)
    assert page.locator("td.name").all_text_contents()[::2] == [trip.start for trip in plan.trips]
    places = MapScene(plan, mercator=True).places
    for place in (0, 1, 3, 20):
        point_at(page, places[place])
        page.locator(".bk-tooltip-row-value", has_text=plan.problem.ids[place]).first.wait_for()

    def width():
        return page.evaluate(f"(({{start, end}}) => end - start)({model('map')}.x_range)")

    whole = width()
    rows.nth(1).click()
    assert page.evaluate(f"{model('map trips')}.selected.indices") == [1]
    assert (trip := width()) < whole
    page.locator("#map").hover()
    page.mouse.wheel(0, -300)
    assert any(page.wait_for_timeout(100) or width() < trip for _ in range(100))
    assert page.evaluate("window.hacked") is None and page.locator("img").count() == 0


@pytest.mark.parametrize("make", [on_grid, without_positions, at_home])
def test_any_plan_has_a_page(tmp_path, visit, make):
    plan = make()
    page = visit(*plan.save(tmp_path / "p.html"))
    assert page.locator("#battery canvas").first.is_visible()
    assert page.locator("#map").is_visible() == (plan.problem.positions is not None)
    for row in page.locator("tr[data-line]").all()[:1]:
        row.click()
        assert page.evaluate(f"{model('battery trips')}.selected.indices") == [0]


def test_tiles_are_fetched_on_request(tmp_path, visit):
    tile, asked = io.BytesIO(), threading.Event()
    Image.new("RGB", (256, 256)).save(tile, "png")

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Access-Control-Allow-Origin", "*")
            self.end_headers()
            self.wfile.write(tile.getvalue())
            if re.fullmatch(r"/\d+/\d+/\d+\.png", self.path):
                asked.set()

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/"
        (path,) = named().save(tmp_path / "p.html", tiles=address + "{z}/{x}/{y}.png")
        page = visit(path, allowed=[address])
        assert asked.wait(30)
        page.goto("about:blank")
        server.shutdown()


def test_street_tiles_are_asked_for_only_with_a_referer(tmp_path, visit):
    tile, referers, asked = io.BytesIO(), [], threading.Event()
    Image.new("RGB", (256, 256)).save(tile, "png")

    class PageAndTiles(BaseHTTPRequestHandler):
        def do_GET(self):
            is_tile = self.path.endswith(".png")
            self.send_response(200)
            self.send_header("Content-Type", "image/png" if is_tile else "text/html")
            self.end_headers()
            self.wfile.write(tile.getvalue() if is_tile else path.read_bytes())
            if is_tile:
                referers.append(self.headers["Referer"])
                asked.set()

    with ThreadingHTTPServer(("127.0.0.1", 0), PageAndTiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/"
        with pytest.warns(cr.ChargerouteWarning, match="opened as a file.*http.server"):
            tiles = address + "openstreetmap/{z}/{x}/{y}.png"
            (path,) = named().save(tmp_path / "p.html", tiles=tiles)
        page = visit(path, allowed=[address])
        assert "http.server" in page.locator("#tile-note:visible").inner_text()
        page.goto(address + "p.html")
        page.wait_for_selector("body.ready")
        assert asked.wait(30) and page.locator("#tile-note").is_hidden()
        page.goto("about:blank")
        server.shutdown()
    assert set(referers) == {address}


def test_the_page_says_where_robots_meet(tmp_path, visit):
    dock = "<img src=x>"
    problem = cr.Problem.from_coordinates(
        [(9, 0), (0, 5)], [(0, 0)], depot_ids=[dock], battery=99, robots=2, launch=1
    )
    page = visit(*cr.Plan(problem, [[dock, 0, dock], [dock, 1, dock]]).save(tmp_path / "p.html"))
    item = page.locator(".meetings li")
    assert item.inner_text() == f"robots 1 and 2 share depot {dock} from time 0 to 1"
    item.click()
    assert page.evaluate(f"{model('meetings')}.selected.indices") == [0]


def depot_labels(*names):
    depots = [(number, 0) for number in range(len(names))]
    problem = cr.Problem.from_coordinates([(0, 1)], depots, depot_ids=names, battery=9)
    figure = Figure()
    ax = cr.Plan(problem, [[names[0], 0, names[0]]]).plot(ax=figure.subplots())
    figure.savefig(io.BytesIO())
    return [text.get_text() for text in ax.texts][: len(names)]


@pytest.mark.filterwarnings("error:Glyph", "error::chargeroute.ChargerouteWarning")
def test_a_name_is_drawn_in_a_font_that_has_it():
    name = "ᶁock"  # The usual font lacks this letter, and another of matplotlib's has it.
    assert len(fonts.lettering([name])[0]) == 2
    assert depot_labels(name) == [name]


@pytest.mark.filterwarnings("error:Glyph")
def test_a_name_that_no_font_has_gives_way_to_a_number(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    with pytest.warns(cr.ChargerouteWarning, match="fonts-noto-cjk.*充电站 by depot 2"):
        assert depot_labels("dock", "充电站") == ["dock", "depot 2"]


def test_a_plan_shows_itself_in_a_notebook(tmp_path, visit):
    plan = named()
    cell = plan._repr_html_()
    assert cell.startswith("<iframe") and cell.count("<") == 2
    assert "tile.openstreetmap.org/{z}" not in html.unescape(cell)
    (tmp_path / "notebook.html").write_text(f"<!DOCTYPE html><meta charset=utf-8>{cell}", "utf-8")
    page = visit(tmp_path / "notebook.html")
    assert page.frames[-1].locator("tbody tr").count() == len(plan.trips)
