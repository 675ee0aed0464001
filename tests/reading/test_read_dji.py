"""DJI's missions and Litchi's."""

import pytest
from dji_sources import DEPOT, PHOTO, SPOTS, action, group, kmz, litchi, tags, template, tilt
from flights import at
from input_files import read, read_noting, refusal, save, zipped

import chargeroute as cr
from chargeroute.base import limits

ORDERED = {"depot": DEPOT, "keep_order": True}
SEA_AND_ELLIPSOID = [tags(height=450, ellipsoidHeight=498)] * 4
TAKEOFF = tags(takeOffRefPoint=f"{DEPOT},458")


def heights(problem):
    return {(one.altitude, one.frame) for one in problem.mission.waypoints.values()}


def commands(problem, task):
    return [(one.code, *one.params[:3]) for one in problem.mission.waypoints[task].commands]


def test_waylines_give_heights_holds_and_actions(tmp_path):
    turn, wait = action("rotateYaw", aircraftHeading=-90), action("hover", hoverTime=2.5)
    marks = group(0, wait, tilt(-60), PHOTO), group(1, turn, PHOTO, wait, last=2)
    problem = read(save(tmp_path, "m.kmz", kmz(*marks)), depot=DEPOT)
    assert problem.tasks == ("1", "2", "3", "4")
    assert problem.positions[:4].ravel().tolist() == pytest.approx([x for s in SPOTS for x in s])
    assert heights(problem) == {(40, "home")}
    assert problem.service.tolist() == [2.5, 2.5, 2.5, 0]
    assert commands(problem, "1") == [(1000, -60, 0, 0), (2000, 0, 0, 1)]
    assert commands(problem, "3") == [(2000, 0, 0, 1), (93, 2.5, -1, -1)]
    assert [one.yaw for one in problem.mission.waypoints.values()] == [None, 270, 270, None]
    assert problem.mission.drone == "M3T"


@pytest.mark.parametrize(
    "marks",
    [
        [group(1, PHOTO, last=3, trigger="multipleTiming", every=2)],
        [group(1, action("startTimeLapse", minShootInterval=2)), group(3, action("stopTimeLapse"))],
    ],
)
def test_photos_at_intervals_last_between_their_waypoints(tmp_path, marks):
    problem = read(save(tmp_path, "m.kmz", kmz(*marks)), **ORDERED)
    found = [commands(problem, task) for task in problem.tasks]
    assert found == [[], [(2000, 0, 2, 0)], [], [(2001, 0, 0, 0)]]


def test_an_even_tilt_is_reached_at_the_end_of_its_leg(tmp_path):
    even = group(0, action("gimbalEvenlyRotate", gimbalPitchRotateAngle=-45), last=1)
    problem = read(save(tmp_path, "m.kmz", kmz(even, group(1, PHOTO))), depot=DEPOT)
    assert commands(problem, "1") == []
    assert commands(problem, "2") == [(1000, -45, 0, 0), (2000, 0, 0, 1)]


@pytest.mark.parametrize(
    ("edited", "height", "home"),
    [
        (template("EGM96", *SEA_AND_ELLIPSOID), (450, "sea"), None),
        (template("EGM96", *SEA_AND_ELLIPSOID, settings=TAKEOFF), (40, "home"), 410),
        (template("aboveGroundLevel", settings=TAKEOFF), (40, "home"), None),
    ],
)
def test_ellipsoid_heights_are_converted(tmp_path, edited, height, home):
    path = save(tmp_path, "m.kmz", kmz(mode="WGS84", height=498, edited=edited))
    problem, _ = read_noting(path, depot=DEPOT)
    assert heights(problem) == {height}
    assert problem.mission.elevations.get("home") == home


@pytest.mark.parametrize("edited", [None, template("EGM96", tags(height=498, ellipsoidHeight=498))])
def test_ellipsoid_heights_are_never_taken_for_sea_level_ones(tmp_path, edited):
    path = save(tmp_path, "m.kmz", kmz(mode="WGS84", height=498, edited=edited))
    assert "above the WGS84 ellipsoid" in refusal(path, depot=DEPOT)


@pytest.mark.parametrize(("mode", "frame"), [("EGM96", "sea"), ("aboveGroundLevel", "terrain")])
def test_a_template_alone_is_read(tmp_path, mode, frame):
    marks = [tags(useGlobalHeight=flag, height=70, ellipsoidHeight=118) for flag in (0, 1)]
    text = template(mode, *marks, folder=tags(globalHeight=90))
    for path in (save(tmp_path, "t.kml", text), save(tmp_path, "t.kmz", zipped({"t.kml": text}))):
        assert heights(read(path, depot=DEPOT)) == {(70, frame), (90, frame)}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (kmz(height="high"), "'high' is not a finite number"),
        (kmz(mode="barometric"), "the height mode is 'barometric'"),
        (kmz(group(7, PHOTO)), "waypoints 7 to 7, which are not there"),
        (kmz(group(0, action("hover"))), "lacks its hoverTime"),
        (kmz(group(0, action("hover", hoverTime=-1))), "cannot be negative"),
        (kmz(group(0, PHOTO, trigger="multipleDistance")), "must be above zero"),
        (kmz(edited="<kml><Document>"), "(template.kml), line 1: the XML is cut off"),
        (kmz()[:-30], "damaged or cut off"),
        (template("EGM96"), "a DJI mission with no waypoints"),
    ],
    ids=range(9),
)
def test_a_faulty_mission_is_refused_by_its_cause(tmp_path, content, cause):
    assert cause in refusal(save(tmp_path, "m.kmz", content), depot=DEPOT)


def test_actions_count_against_the_limit_at_each_waypoint_that_they_span(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "POINTS", limits.Limit(20, "points"))
    path = save(tmp_path, "m.kmz", kmz(group(0, *[PHOTO] * 6, last=3)))
    assert "limit of 20 points" in refusal(path, depot=DEPOT)


def test_an_action_that_cannot_be_carried_keeps_missions_from_being_written(tmp_path):
    path = save(tmp_path, "m.kmz", kmz("", group(1, action("panoShot"))))
    plan = cr.solve(read(path, depot=DEPOT, warns="panoShot"), iterations=1, threads=1)
    with pytest.raises(cr.InputError, match=r"waypoint 2 \(panoShot\)"):
        plan.save(tmp_path / "out.kmz")


def test_litchi_gives_units_modes_and_actions(tmp_path):
    rows = [
        {"actions": [(5, -30), (0, 1500), (1, 0), (4, 180), (1, 0)]},
        {"actions": [(2, 0)], "altitudemode": 1, "gimbalmode": 2, "gimbalpitchangle": -90},
        {"actions": [(3, 0)], "photo_distinterval": 20, "heading(deg)": 0},
        {"photo_distinterval": 20},
    ]
    problem = read(save(tmp_path, "m.csv", litchi(*rows, unit="ft")), **ORDERED)
    assert heights(problem) == {(30.48, "home"), (30.48, "terrain")}
    assert [one.yaw for one in problem.mission.waypoints.values()] == [90, 90, 360, 90]
    assert problem.service.tolist() == [4.5, 0, 0, 0]
    assert [one[0] for one in commands(problem, "1")] == [1000, 93, 2000, 115, 93, 2000]
    assert commands(problem, "2") == [(1000, -90, 0, 0), (2500, 0, 0, 0)]
    assert commands(problem, "3") == [(2501, 0, 0, 0), (206, 20, 0, 0)]
    assert commands(problem, "4") == [(206, 0, 0, 0)]


def test_litchi_looks_at_its_point_of_interest(tmp_path):
    row = dict(zip(("poi_latitude", "poi_longitude"), at(100, -100), strict=True), gimbalmode=1)
    problem = read(save(tmp_path, "m.csv", litchi(row)), depot=DEPOT)
    assert problem.mission.waypoints["1"].yaw == pytest.approx(180, abs=0.1)
    assert commands(problem, "1")[0][1] == pytest.approx(-45, abs=0.1)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace(",", ", "),
        lambda text: "\n".join(",".join(row.split(",")[::-1]) for row in text.split("\n")),
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: text.replace("actiontype2,", "actionparam2,"),
        lambda text: "\ufeffMy mission\r\n" + text.upper().replace("\n", ",\r\n"),
    ],
)
def test_litchi_is_the_same_however_it_was_saved(tmp_path, resave):
    text = litchi({"actions": [(1, 0), (0, 2000)]}, {})
    one, other = (read(save(tmp_path, "m.csv", form), depot=DEPOT) for form in (text, resave(text)))
    assert one.mission == other.mission
    assert one.positions.tolist() == other.positions.tolist()
    assert other.service.tolist() == [2, 0]


def test_a_faulty_litchi_mission_is_refused_by_its_cause(tmp_path):
    for text, cause in [
        (litchi({"altitudemode": 2}), "line 2: altitudemode is 0"),
        (litchi({}, {})[:-40], "may be cut off"),
        (litchi({"altitude(m)": ""}), "needs `latitude`"),
        (litchi({"latitude": 95}), "latitude"),
    ]:
        assert cause in refusal(save(tmp_path, "m.csv", text), depot=DEPOT)


def test_litchi_may_be_read_as_a_bare_table(tmp_path):
    path = save(tmp_path, "m.csv", litchi({"actions": [(0, 2000)]}))
    assert not read(path, depot=DEPOT, columns="frame=", warns="Litchi").service.any()
