"""Each limit holds at its edge, hostile documents do no harm, and damaged ones do not crash.

The edges are moved close here to stay quick; bench/limits.py tries the real ones.
"""

import dataclasses
import gzip
import tracemalloc
from pathlib import Path

import fuzz_readers
import pytest
from input_files import (
    HOTELS,
    TABLE,
    TSP,
    box,
    feature,
    read,
    read_noting,
    refusal,
    samples,
    save,
    workbook,
    zipped,
)

from chargeroute import InputError
from chargeroute.base import limits
from chargeroute.base.input.file import File

SAMPLES = samples()
SQUARE = feature("Polygon", [box(0, 0, 30, 30)])
FIELD = feature("Polygon", [box(0, 0, 0.0026, 0.0026)])


@pytest.mark.parametrize(
    ("limit", "edge", "content", "options"),
    [
        ("TASKS", 3, TABLE, {}),
        ("DEPOTS", 2, HOTELS, {}),
        ("DEPOTS", 3, TABLE, {"depot": ["47,8", "47,9"]}),
        ("POINTS", 4, TABLE, {}),
        ("POINTS", 4, TSP, {}),
        ("POINTS", 4, HOTELS, {}),
        ("POINTS", 4, *SAMPLES["points.geojson"]),
        ("POINTS", 3, *SAMPLES["route.gpx"]),
        ("POINTS", 6, *SAMPLES["flight.waypoints"]),
        ("MATRIX", 3, *SAMPLES["three.tsp"]),
        ("COVER", 9, FIELD, {"cover": 100, "depot": "0,0"}),
        ("COLUMNS", 4, TABLE, {}),
        ("LINES", 5, TABLE, {}),
        ("VALUES", 15, TABLE, {}),
        ("VALUES", 4, '{"type": "Point", "coordinates": [1, 2]}', {"depot": "1,2"}),
        (
            "NESTING",
            2,
            '{"type": "Point", "coordinates": [1, 2], "a": "[[\\"{{"}',
            {"depot": "1,2"},
        ),
        ("NESTING", 4, *SAMPLES["route.gpx"]),
        ("XML_ELEMENTS", 11, *SAMPLES["route.gpx"]),
        ("FILE_BYTES", len(TABLE), TABLE, {}),
        ("UNPACKED_BYTES", len(TABLE), gzip.compress(TABLE.encode(), mtime=0), {}),
        ("UNPACKED_BYTES", len(TABLE), zipped({"t.csv": TABLE}), {}),
    ],
    ids=lambda value: (
        value if isinstance(value, str) and value.isupper() and len(value) < 20 else ""
    ),
)
def test_a_limit_admits_its_edge_and_nothing_more(
    tmp_path, monkeypatch, limit, edge, content, options
):
    path, real = save(tmp_path, "file", content), getattr(limits, limit)
    monkeypatch.setattr(limits, limit, dataclasses.replace(real, most=edge))
    read(path, **options)
    monkeypatch.setattr(limits, limit, dataclasses.replace(real, most=edge - 1))
    assert f"more than the limit of {edge - 1} {real.what}" in refusal(path, **options)


def laughs(opening, level):
    return opening + "".join(level(f"a{n + 1}", f"a{n}") for n in range(12))


ENTITIES = laughs(
    '<!DOCTYPE kml [<!ENTITY a0 "ha">', lambda a, b: f'<!ENTITY {a} "{f"&{b};" * 9}">'
)
ALIASES = laughs("levels: &a0 [ha]\n", lambda a, b: f"{a}: &{a} [{f'*{b},' * 9}]\n")


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (TSP.replace(": 4", ": 4000000000"), {}, "points in one file"),
        (SAMPLES["three.tsp"][0].replace(": 3", ": 10001"), {}, "places in a matrix"),
        (SAMPLES["three.tsp"][0].replace(": 3", ": 10000"), {}, "may be cut off"),
        ("1 2000000 9\n0 0 0\n", {}, "points in one file"),
        (SQUARE, {"cover": "1mm"}, "tasks from --cover"),
        (SQUARE, {"cover": "1km"}, "tasks from --cover"),
        ('{"a":' + "[" * 100_000, {}, "nesting"),
        ("<kml>" * 100_000, {}, "nesting"),
        ("levels: " + "[" * 100_000, {}, "nesting"),
        (ENTITIES + "]><kml>&a12;</kml>", {}, "defines entities"),
        ('<!DOCTYPE kml [<!ENTITY a SYSTEM "other.txt">]><kml>&a;</kml>', {}, "defines entities"),
        (ALIASES, {}, "aliases written out"),
        ("levels: &a [*a]", {}, "refers to itself"),
        ("levels: !!python/object/apply:builtins.print [hello]", {}, "tags are not read"),
    ],
    ids=range(14),
)
def test_small_files_that_ask_for_much_are_refused_in_little_memory(
    tmp_path, content, options, words
):
    pytest.importorskip("yaml")
    path = save(tmp_path, "file", content)
    assert words in refusal(path, **options)  # And whatever it imports is now imported.
    tracemalloc.start()
    try:
        refusal(path, **options)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


def test_harmless_aliases_are_read(tmp_path):
    pytest.importorskip("yaml")
    assert File(save(tmp_path, "a.yaml", "a: &one [1]\nb: *one")).yaml == {"a": [1], "b": [1]}


def test_a_workbook_is_held_to_the_rules_for_xml(tmp_path):
    pytest.importorskip("openpyxl")
    hostile = zipped({"xl/workbook.xml": ENTITIES + "]><kml>&a12;</kml>"})
    assert "DOCTYPE" in refusal(save(tmp_path, "t.xlsx", hostile))


def test_a_folder_or_a_missing_file_is_bad_input(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv", "nul\0byte"):
        with pytest.raises(InputError, match="cannot be read"):
            read_noting(path)


def test_the_manual_states_every_limit():
    page = (Path(__file__).parent.parent / "docs/limits.md").read_text().lower()
    for limit in vars(limits).values():
        if isinstance(limit, limits.Limit):
            assert f"| {limit.what.lower()} | {limit.most:,} |" in page.replace("`", "")


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files_are_read_or_refused(tmp_path, name):
    outcomes = {fuzz_readers.trial(tmp_path, name, SAMPLES[name], seed) for seed in range(40)}
    assert False in outcomes


def test_damaged_workbooks_are_read_or_refused(tmp_path):
    sample = workbook(Masts=[line.split(",") for line in TABLE.split()]), {}
    assert False in {fuzz_readers.trial(tmp_path, "t.xlsx", sample, seed) for seed in range(20)}


@pytest.mark.parametrize("name", fuzz_readers.GROUNDS)
def test_damaged_maps_and_matrices_are_solved_or_refused(tmp_path, name):
    assert {fuzz_readers.ground_trial(tmp_path, name, seed) for seed in range(25)} == {True, False}


@pytest.mark.parametrize("name", fuzz_readers.PLANS)
def test_damaged_plans_are_replanned_or_refused(tmp_path, name):
    assert {fuzz_readers.plan_trial(tmp_path, name, seed) for seed in range(20)} == {True, False}
