"""Tables as people save them."""

import datetime
import gzip

import pytest
from input_files import DOCK, TABLE, TASKS, positions, read, refusal, save, workbook, zipped

from chargeroute.reading.numbers import degrees

CLEAN = {**TASKS, "dock": DOCK}
GERMAN = TABLE.replace(",", ";").replace(".", ",")
SAVED = {
    "byte-order mark": TABLE.encode("utf-8-sig"),
    "UTF-16": TABLE.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": TABLE.encode("utf-16-be"),
    "UTF-32": TABLE.encode("utf-32"),
    "CRLF": TABLE.replace("\n", "\r\n"),
    "CR": TABLE.replace("\n", "\r"),
    "semicolons": GERMAN,
    "sep line": "sep=;\n" + GERMAN,
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "quoted decimal commas": '"' + GERMAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "bars": TABLE.replace(",", "|"),
    "aligned with spaces": "# " + TABLE.replace(",", "   "),
    "capitals": TABLE.replace("id,lat,lon,kind", "ID,Latitude (°),LNG,Type").replace(
        "depot", "Depot"
    ),
    "stray spaces": TABLE.replace(",", " ,\xa0"),
    "empty rows": "\n,,,\n" + TABLE.replace("\n", "\n,,,\n\n"),
    "title": "Masts with x and y,,,\nSaved on Monday\n\n" + TABLE,
    "comments": TABLE + "# That is all, for now\n",
    "header twice": TABLE.replace("b,", "id,lat,lon,kind\nb,"),
    "trailing separators": TABLE.replace("task\n", "task,,\n"),
    "no last line break": TABLE.strip(),
    "letters": TABLE.replace(",8.", "°N,E 8."),
    "full-width digits": TABLE.replace("47.402", "４７．４０２"),
    "longer titles": TABLE.replace("lat,lon", "MastLat,MastLon"),
    "gzip": gzip.compress(TABLE.encode()),
    "zip": zipped({"__MACOSX/._t.csv": "", "t.csv": TABLE}),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_file_reads_like_a_clean_one(tmp_path, form):
    problem = read(save(tmp_path, "t.csv", SAVED[form]))
    assert (positions(problem), problem.depots) == (CLEAN, ("dock",))


def test_a_code_page_is_guessed_aloud_or_given(tmp_path):
    path = save(tmp_path, "t.csv", TABLE.replace("dock", "Süd").encode("cp1252"))
    assert read(path, warns="--encoding").depots == ("Süd",)
    path = save(tmp_path, "t.csv", TABLE.replace("dock", "база").encode("cp1251"))
    assert read(path, encoding="cp1251").depots == ("база",)
    assert "unknown encoding" in refusal(path, encoding="klingon")


@pytest.mark.parametrize(
    "text",
    ["-1.51", "−1,51", "1.51 W", "W1.51°", "1°30'36\"W", "1° 30.6′ w", "-1 30 36", "1:30:36W"],
)
def test_angles(text):
    assert degrees(text, "EW") == pytest.approx(-1.51)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1.5 N", "other axis"),
        ("1°75'", "minutes and seconds"),
        ("1.5°30'", "minutes and seconds"),
        ("-1.5E", "contradicts its letter"),
        ("E1W", "not an angle in degrees$"),
        ("8 O", "write E or W"),
        ("east", "not an angle in degrees$"),
        ("1e999", "not a finite number"),
    ],
)
def test_doubtful_angles_are_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        degrees(text, "EW")


def test_the_sign_of_an_angle_under_one_degree_is_kept():
    assert degrees("-0°30'", "NS") == -0.5


@pytest.mark.parametrize(
    ("rows", "options", "x"),
    [
        ("x,y\n1.234,5\n", {}, 1.234),
        ("x;y\n1,234;5\n", {}, 1.234),
        ("x;y\n1.234;5.000,5\n", {}, 1234),
        ('x,y\n"1,234","5,000.5"\n', {}, 1234),
        ("x;y\n1 234,5;5\n", {}, 1234.5),
        ("x;y\n1'234.5;5\n", {}, 1234.5),
        ("x;y\n32.572.497;5\n", {}, 32572497),
        ("x;y\n1.234;5,5\n", {"decimal": "comma"}, 1234),
        ('x,y\n"1,234",5\n', {"decimal": "point"}, 1234),
        ('x,y\n"1,234",5\n', {"decimal": "comma"}, 1.234),
    ],
)
def test_grouped_digits(tmp_path, rows, options, x):
    assert read(save(tmp_path, "t.csv", rows), depot=(0, 0), **options).positions[0, 0] == x


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('x,y\n"1,234",5\n', "line 2: x '1,234' may have a decimal mark or a thousands"),
        ("x;y\n1.234;5,5\n", "--decimal"),
        (TABLE.replace("47.402", "NaN"), "line 4: lat 'NaN'"),
        (TABLE.replace("47.402", "4_7"), "line 4: lat '4_7'"),
        (
            TABLE.replace("47.402,8.503", "47,402,8,503"),
            "line 4: has 6 cells, but the header has 4",
        ),
        (TABLE.replace("b,", "a,"), "line 4: id 'a' is repeated from line 3"),
        (TABLE.replace("b,", '"b,'), "line 4: a quote is never closed"),
        (TABLE[:-9], "line 5: has only 3 of 4 cells; the file may be cut off"),
        (TABLE.replace("47.402,8.503", "151.2,-33.9"), "they look swapped"),
        (TABLE.replace("47.402", "5250000"), "need --crs"),
        (TABLE.replace("lat,lon", "a,b"), "--columns"),
        (TABLE.replace("kind", "lat"), "columns 2 and 4 are both lat"),
        ("x,y,service\n1,2,-3\n", "line 2: service '-3' is negative"),
        ("x,y,service\n1,2,weekly\n1,3,5\n", "--columns service="),
        ("x,y,service\n1,2,5:00\n", "may be hours or minutes"),
        ("lat,lon" + "," * 20_000, "columns in a table"),
        ("lat,lon\n", "has no positions"),
        ("lat,lon\n,n/a\n", "has no positions"),
        (TABLE.replace("depot", "task"), "there are no depots"),
    ],
    ids=lambda text: text[-20:],
)
def test_bad_tables_are_refused_by_line_and_cause(tmp_path, text, words):
    message = refusal(save(tmp_path, "bad.csv", text))
    assert "bad.csv" in message
    assert words in message


def test_rows_without_a_position_and_a_stray_zero_are_counted(tmp_path):
    path = save(tmp_path, "t.csv", TABLE + "d,,,task\ne,n/a,8.5,task\nf,0,0,task\n")
    problem = read(path, warns=["lack of a position (2): line 6, line 7", "0,0 (1): line 8"])
    assert positions(problem) == CLEAN


def test_zero_is_a_real_place_among_its_neighbours(tmp_path):
    assert len(read(save(tmp_path, "t.csv", "lat,lon\n0,0\n0.01,0\n"), depot="0,0.01").tasks) == 2


def test_swapped_positions_are_warned_of(tmp_path):
    read(save(tmp_path, "t.csv", TABLE + "d,8.5,47.4,task\n"), warns="look swapped (1): line 6")
    path = save(tmp_path, "t.csv", "lat,lon,kind\n-76.1,39.9,depot\n-76.2,39.8,\n")
    read(path, warns="look swapped (2)")
    read(save(tmp_path, "t.csv", TABLE), depot="8.5,47.4", warns="look swapped")


def test_ids_are_unique_and_survive_a_row_without_a_position(tmp_path):
    rows = "name,x,y\nmast,1,1\nmast,2,2\nmast-2,3,3\n,,4\n,5,5\n,6,6\n6,7,7\n"
    problem = read(save(tmp_path, "t.csv", rows), depot="0,0", warns=["repeated names", "lack of"])
    assert problem.tasks == ("mast", "mast-3", "mast-2", "5", "6-2", "6")
    assert problem.mission.names == {"mast-3": "mast"}


def test_columns_by_name_or_number(tmp_path):
    path = save(tmp_path, "t.csv", "Nr,P,Q,x,y\n07,1,2,8,9\n")
    assert positions(read(path, columns="x=p,y=Q,id=Nr", depot="0,0"))["07"] == (1, 2)
    assert "no column 'R'" in refusal(path, columns="x=R,y=Q", depot="0,0")
    assert "not one of" in refusal(path, columns="colour=P")
    path = save(tmp_path, "t.txt", "1 10 20\n2 30 40\n")
    assert positions(read(path, columns="id=1,x=2,y=3", depots="2")) == {
        "1": (10, 20),
        "2": (30, 40),
    }


def test_both_angles_in_one_column(tmp_path):
    path = save(tmp_path, "t.csv", 'id,Geo Point\na,"47.401, 8.501"\n')
    assert positions(read(path, depot=DOCK))["a"] == TASKS["a"]
    pytest.importorskip("pyproj")
    path = save(tmp_path, "t.csv", "id,WKT\na,POINT (8.501 47.401)\n")
    assert positions(read(path, depot=DOCK, crs=4326))["a"] == TASKS["a"]


def test_projected_positions(tmp_path):
    pytest.importorskip("pyproj")
    path = save(tmp_path, "t.csv", "id\tO\tN\tlat\na\t32500000\t6000000\t\nb\t0\t0\t\n")
    options = {"columns": "x=O,y=N", "depot": "54.1,9"}
    problem = read(path, crs="EPSG:4647", warns="0,0", **options)
    # 500 km east is the zone's central meridian.
    assert problem.positions[0] == pytest.approx((54.148104, 9), abs=1e-6)
    assert "begin with their zone" in refusal(path, crs="EPSG:25832", **options)
    assert "no known map projection" in refusal(path, crs="EPSG:1", **options)


def test_times_and_heights_take_their_units_from_title_or_cell(tmp_path):
    rows = (
        "id,lat,lon,kind,Service (min),RechargeTime,Altitude AMSL (ft),elevation\n"
        "dock,47.4,8.5,depot,9,0:20:00,1,400\na,47.401,8.5,,2,,2000,\nb,47.402,8.5,,45 s,,500m,\n"
        "c,47.403,8.5,,,,,\n"
    )
    problem = read(save(tmp_path, "t.csv", rows), service=7)
    assert (problem.service.tolist(), problem.recharge_time.tolist()) == ([120, 45, 7], [1200])
    flown = {one: (at.altitude, at.frame) for one, at in problem.mission.waypoints.items()}
    assert flown == {"a": (609.6, "sea"), "b": (500, "sea")}
    assert problem.mission.elevations == {"dock": 400}


def test_options_override_a_full_column(tmp_path):
    path = save(tmp_path, "t.csv", "x,y,service\n1,1,5\n2,2,6\n")
    assert read(path, depot="0,0", service={"2": 9}).service.tolist() == [5, 9]
    assert read(path, depot="0,0", service=1, warns="replaces").service.tolist() == [1, 1]


def test_a_column_of_words_under_a_usual_name_is_ignored_aloud(tmp_path):
    path = save(tmp_path, "t.csv", "x,y,Service\n1,1,weekly\n2,2,\n")
    assert read(path, depot="0,0", warns="'Service' holds no numbers").service.tolist() == [0, 0]


def test_a_row_of_totals_is_no_task(tmp_path):
    rows = "id,x,y\n1.0,1,1\n2.0,2,5\nTotal,3,6\n"
    assert read(save(tmp_path, "t.csv", rows), depots="1", warns="totals").tasks == ("2",)
    assert "Total" in read(save(tmp_path, "t.csv", rows.replace("3,6", "4,4")), depot="0,0").tasks


def test_a_stray_byte_spoils_no_other_name(tmp_path):
    data = TABLE.replace("dock", "Süd-Ödö").encode().replace(b"\nb,", b"\nb\x92,")
    assert read(save(tmp_path, "t.csv", data), warns="line 4").depots == ("Süd-Ödö",)


def test_two_pairs_of_positions_need_choosing(tmp_path):
    path = save(tmp_path, "t.csv", "start_lat,start_lon,end_lat,end_lon\n1,2,3,4\n")
    assert "--columns" in refusal(path, depot="1,2")


def test_kinds(tmp_path):
    assert read(save(tmp_path, "t.csv", "x,y,is_depot\n0,0,TRUE\n1,1,false\n")).depots == ("1",)
    read(save(tmp_path, "t.csv", TABLE + "d,47.4,8.5,depto\n"), warns="taken as tasks (1)")
    assert len(read(save(tmp_path, "t.csv", "x,y,type\n0,0,oak\n"), depot="1,1").tasks) == 1


def test_workbooks(tmp_path):
    header = ["ID", "Lat", "Lon", "Kind", "Service"]
    rows = [["Masts"], [], header, [1.0, 47.4, 8.5, "depot"]]
    rows += [[2, "47,401", 8.501, None, datetime.time(0, 1, 30)], [3, 47.402, 8.503, None, 1.125]]
    problem = read(save(tmp_path, "t.csv", workbook(Notes=[["None"]], Masts=rows)))
    assert positions(problem) == {"1": DOCK, "2": TASKS["a"], "3": TASKS["b"]}
    assert problem.service.tolist() == [90, 1.125]
    path = save(tmp_path, "t.xlsx", workbook(May=rows, June=rows[:-1]))
    assert "--sheet" in refusal(path)
    assert read(path, sheet="june").tasks == ("2",)
    assert "damaged" in refusal(save(tmp_path, "t.xlsx", path.read_bytes()[:-100]))


def test_one_workbook_may_hold_tasks_and_depots(tmp_path):
    sheets = {"Depots": [["id", "x", "y"], ["d", 0, 0]], "Tasks": [["id", "x", "y"], ["t", 1, 1]]}
    path = save(tmp_path, "t.xlsx", workbook(**sheets))
    assert read(path, depots=path).ids == ("t", "d")
