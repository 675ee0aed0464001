"""Files that are sound one by one, but would give a confident plan for the wrong problem."""

import pytest
from input_files import DOCK, TSP, collection, feature, positions, read, refusal, save

import chargeroute as cr
from chargeroute import cli

BARE = {"battery": 100, "speed": None}
DEGREES = "X,Y,name,kind\n7.0,46.0,pad,depot\n7.1,46.0,a,task\n7.0,46.1,b,task\n"
TWO_PAIRS = (
    "No,X [m],Y [m],xcoord,ycoord\n1,345136.4,5095992.2,7.0000,46.0000\n"
    "2,345910.7,5095972.8,7.0100,46.0000\n3,345938.5,5097083.8,7.0100,46.0100\n"
)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (DEGREES, {}),
        (DEGREES, {"battery": "18km", "speed": None}),
        (TWO_PAIRS, {"depots": "1"}),
        ("x,y\n7.001,46.001\n", {"depot": "46,7"}),
        ("x,y\n-33.9,151.2\n-33.91,151.21\n0,0\n", {"depots": "1"}),
        ("x,y\n7.4,46.9\n9.4,47.4\n", {"depots": "1", "battery": "400km", "speed": "80km/h"}),
        ("id,geom\na,POINT (7 46)\nb,POINT (7.01 46)\n", {"depots": "a"}),
    ],
)
def test_degrees_are_not_taken_as_metres(tmp_path, text, options):
    path = save(tmp_path, "t.csv", text)
    said = refusal(path, **options)
    assert "--crs EPSG:4326" in said
    assert "--crs none" in said
    assert not read(path, crs="none", **options).ground.geographic


def test_the_flags_that_are_named_settle_it(tmp_path):
    path = save(tmp_path, "t.csv", TWO_PAIRS)
    assert positions(read(path, depots="1", crs=4326))["3"] == (46.01, 7.01)
    projected = read(path, depots="1", crs=32632, columns="x=X [m],y=Y [m]")
    assert positions(projected)["3"] == pytest.approx((46.01, 7.01), abs=1e-5)
    assert "EPSG:4326" in refusal(path, depots="1", crs=32632)


def test_bare_numbers_and_real_rooms_are_planned(tmp_path):
    read(save(tmp_path, "t.csv", DEGREES), warns="--crs none", **BARE)
    for rows in ("1,1\n5,8", "0,0\n0.3,0.4", "40,30\n44.5,33", "0,0\n50,20\n55,20"):
        read(save(tmp_path, "t.csv", "x,y\n" + rows), depots="1", battery="8h", speed="1m/s")


def test_a_plane_in_feet_is_said_to_be_taken_as_metres(tmp_path):
    path = save(tmp_path, "t.csv", "x (ft),y (ft)\n300,400\n")
    read(path, depot="0,0", columns="x=1,y=2", warns="taken as metres")


def heights(tmp_path, title, pad, *tasks, **options):
    rows = [f"t{n},46.00{n + 1},7,{height},task" for n, height in enumerate(tasks)]
    text = "\n".join([f"id,lat,lon,{title},kind", f"pad,46,7,{pad},depot", *rows])
    return read(save(tmp_path, "t.csv", text), **options).mission


@pytest.mark.parametrize("column", [(402, 405, 409), (400, 400, 400), (12.4, 14, 9.1), (-28, -27)])
def test_the_ground_is_no_flight_height(tmp_path, column):
    mission = heights(tmp_path, "Altitude", *column, warns="--altitude")
    assert not mission.waypoints
    assert tuple(mission.elevations.values()) == column


@pytest.mark.parametrize(
    ("title", "column", "options"),
    [
        ("alt", ("", 150, 165), {}),
        ("alt", (0, 32.5, 41), {}),
        ("alt", (33, 33, 33), {}),
        ("alt", (30, 45, 60), {}),
        ("flight height", (402, 405, 409), {}),
        ("altitude AMSL", (402, 445, 449), {}),
        ("alt", (402, 405, 409), {"columns": "altitude=alt"}),
    ],
)
def test_flight_heights_stay_flight_heights(tmp_path, title, column, options):
    mission = heights(tmp_path, title, *column, **options)
    assert tuple(point.altitude for point in mission.waypoints.values()) == column[1:]


def test_ground_heights_are_known_wherever_the_depot_comes_from(tmp_path):
    tasks = save(tmp_path, "t.csv", "id,lat,lon,alt\na,46.001,7,405\nb,46.002,7,409\n")
    pads = save(tmp_path, "d.csv", "id,lat,lon,alt\npad,46,7,402\n")
    for options in ({"depots": pads}, {"depots": "a"}, {"depot": "46,7"}):
        problem = read(tasks, warns="ground's height", **options)
        assert problem.mission.elevations["b"] == 409
    with pytest.raises(cr.InputError, match="altitude"):
        cr.solve(problem, iterations=10).save(tmp_path / "m.waypoints")


def test_a_matrix_is_held_to_the_straight_line(tmp_path):
    pair = save(tmp_path, "t.csv", "id,lat,lon,kind\nd,55.7,11.84,depot\na,55.718,11.84,task\n")

    def matrix(leg):
        return save(tmp_path, "m.csv", f"id,d,a\nd,0,{leg}\na,{leg},0\n")

    assert "leave out --speed" in refusal(pair, matrix=matrix(200))
    assert "too short" in refusal(pair, matrix=matrix(2.4), speed=None, battery="18km")
    assert cr.solve(read(pair, matrix=matrix(200), speed=None)).cost == 400
    assert cr.solve(read(pair, matrix=matrix(2400))).cost == 480
    read(pair, matrix=matrix(3.3), speed=None, warns="must hold seconds")
    plane = save(tmp_path, "p.csv", "id,x,y,kind\nd,0,0,depot\na,2000,0,task\n")
    read(plane, matrix=matrix(200), warns="too short")
    read(plane, matrix=matrix(200), **BARE)


def test_a_matrix_in_another_order_is_warned_of(tmp_path):
    places = save(tmp_path, "t.csv", "id,x,y\na,0,0\nb,100,0\nc,3000,0\n")
    matrix = save(tmp_path, "m.csv", "0,3000,100\n3000,0,2900\n100,2900,0\n")
    read(places, matrix=matrix, depots="a", warns="out of order (2): c to a, a to c")


@pytest.mark.parametrize(
    "title",
    [
        "deadline",
        "Due Date",
        "TimeWindow",
        "ready_time",
        "Load (kg)",
        "priority",
        "Delivery deadline",
        "tw_start",
        "num_plugs",
        "skills",
        "plugs",
    ],
)
def test_a_column_that_states_a_rule_is_warned_of(tmp_path, title):
    table = save(tmp_path, "t.csv", f"id,x,y,kind,{title}\nd,0,0,depot,\na,50,0,task,10\n")
    read(table, warns=f"will not obey {title!r}")
    read(table, columns={title: ""})
    assert read(table, columns={"service": title}).service == [10]
    points = collection(feature("Point", [8.501, 47.4], **{title: ["a", "b"]}))
    read(save(tmp_path, "t.geojson", points), depot=DOCK, warns=f"will not obey {title!r}")


def test_a_column_that_states_nothing_is_not(tmp_path):
    text = "id,x,y,kind,demand,deadline,date,downloaded\nd,0,0,depot,0,,1,1\na,5,0,task,0.0,-,1,1\n"
    read(save(tmp_path, "t.csv", text))


def test_a_benchmark_file_says_what_is_not_obeyed(tmp_path):
    text = TSP.replace("NODE_C", "CAPACITY : 5\nDEMAND_SECTION\n1 0\n2 4\n3 4\n4 4\nNODE_C")
    read(save(tmp_path, "t.vrp", text), warns="(2): CAPACITY, DEMAND_SECTION", **BARE)


@pytest.mark.parametrize(
    "words",
    [
        "solve t.csv --map a --map b",
        "solve t.csv --matrix a --matrix b",
        "solve t.csv --initial a --initial b",
        "site t.csv --candidates a --candidates b",
        "site t.csv -o a --output b",
        "batch --list a --list b",
        "batch t.csv -o a -o b",
        "batch t.csv --map a --map=b",
    ],
)
def test_a_second_file_never_replaces_the_first(words, capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.main(words.split())
    assert "is given twice, as a and b" in capsys.readouterr().err


def test_with_other_flags_the_last_wins():
    words = ["solve", "t.csv", "--crs", "1", "--crs", "2", "--map", "a", "--map", "a"]
    arguments = cli.build_parser().parse_args(words)
    assert (arguments.crs, arguments.map) == ("2", "a")


def in_zones(title, west, east, northing=5_097_000):
    """Two places a few hundred metres apart, on either side of 12 degrees east."""
    rows = f"a,732000,{northing},{west},depot\nb,268000,{northing},{east},task\n"
    return f"id,easting,northing,{title},kind\n{rows}"


@pytest.mark.parametrize(
    ("text", "options", "latitude"),
    [
        (in_zones("zone", "32T", "33T"), {}, 46),
        (in_zones("UTM Zone", "32 N", "33 N"), {}, 46),
        (in_zones("zone", "32S", "33S"), {}, -44.2),
        (in_zones("zone,band", "32,G", "33,G"), {}, -44.2),
        (in_zones("zone", 32, 33), {"crs": 25832}, 46),
        (in_zones("zone", 32, 33), {"crs": 32733}, -44.2),
    ],
)
def test_each_row_is_in_its_own_utm_zone(tmp_path, text, options, latitude):
    problem = read(save(tmp_path, "t.csv", text), **options)
    for position in problem.positions:
        assert position == pytest.approx((latitude, 12), abs=0.1)


def test_zones_that_leave_doubt_are_not_guessed(tmp_path):
    for text in (in_zones("zone", 32, 33), in_zones("zone", "32S", "33S", 4_000_000)):
        assert "hemisphere" in refusal(save(tmp_path, "t.csv", text))
    read(save(tmp_path, "t.csv", in_zones("note", 32, 33)), warns="two UTM zones")
    head, west, east = in_zones("zone", "32T", "33T").splitlines()
    tasks, docks = (save(tmp_path, row[0], f"{head}\n{row}\n") for row in (east, west))
    assert "zone 33, but" in refusal(tasks, depots=docks)
    problem = read(tasks, depots=docks, crs=32633, warns="their own UTM zone, 32N")
    assert cr.solve(problem).distance < 2000


def test_zones_of_a_field_are_not_utm_zones(tmp_path):
    text = "x,y,zone\n500000,5097000,1\n500030,5097040,2\n"
    assert cr.solve(read(save(tmp_path, "t.csv", text), depots="1")).distance == 100
    on_earth = read(save(tmp_path, "t.csv", text), depots="1", crs=32632)
    assert on_earth.positions[:, 1] == pytest.approx([9, 9], abs=0.01)
    one_zone = text.replace(",2\n", ",1\n")
    on_earth = read(save(tmp_path, "t.csv", one_zone), depots="1", crs=32632)
    assert on_earth.positions[:, 1] == pytest.approx([9, 9], abs=0.01)


@pytest.mark.parametrize(
    "text",
    [
        "Site name  x  y  Service time\ndock  0  0  0\nmast  30  40  5\n",
        (
            "Tree species  id    x   y   service\n"
            "oak           dock  0   0\n"
            "ash           mast  30  40  5\n"
        ),
        (
            "id    Last seen   x   y  service\n"
            "dock              0   0        0\n"
            "mast  3 May      30  40        5\n"
        ),
        "Site\xa0name\xa0\xa0x\xa0\xa0y\xa0\xa0service\ndock 0 0 0\nmast 30 40 5\n",
        "id    Tree species  note  x   y   service\ndock  red oak             0   0   0\n"
        "mast  ash           dry   30  40  5\n",
        "  id  x  y  Service time note\ndock  0  0             0\nmast 30 40             5\n",
        "site name x (m) y (m) service time\ndock 0 0 0\nmast 30 40 5\n",
        (
            "Point no  x   y   service  name\n"
            "-----  --\n"
            "1         0   0   0        dock\n"
            "2         30  40  5        mast\n"
        ),
        (
            "  id Tree species  x  y service\n"
            "dock          oak  0  0       0\n"
            "mast          ash 30 40       5\n"
        ),
    ],
)
def test_titles_of_two_words_shift_no_column(tmp_path, text):
    problem = read(save(tmp_path, "t.txt", text), depots="dock")
    assert positions(problem) == {"mast": (30, 40), "dock": (0, 0)}
    assert problem.service == [5]


def test_a_title_of_two_words_can_be_named(tmp_path):
    path = save(tmp_path, "t.txt", "name        Pos A  Pos B\nnorth mast  30     40\n")
    problem = read(path, depot="0,0", columns="x=Pos A,y=Pos B")
    assert positions(problem)["north mast"] == (30, 40)


def test_cells_that_may_have_shifted_are_warned_of(tmp_path):
    def table(text, **options):
        return read(save(tmp_path, "t.csv", text), depot="0,0", **options)

    table("Tree species x y height\noak 30 40 12\n", warns="title has two words")
    table("id,x,y,service\na,1,2,3\n30,40,5\n", warns="look shifted, as by a lost cell")
    table("id,x,y,note\na,1,2,\nb,30,5,40,\n", warns="(1): line 3")
    table("id,x,y,note\na,1,2,tall\nb,3,4\nc,5,6,,\n")


def test_lines_are_said_to_be_taken_as_points(tmp_path):
    span = feature("LineString", [[8.5, 47.401], [8.501, 47.401]])
    read(save(tmp_path, "t.geojson", collection(span, span)), depot=DOCK, warns="as points")
