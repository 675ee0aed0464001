"""A plan as a GeoPackage, a data frame, GeoJSON features and back from its JSON."""

import io
import json

import pytest
from input_files import DOCK, TABLE, feature, positions, read

import chargeroute as cr


@pytest.fixture(scope="module")
def plan():
    table = TABLE.replace("\na,", "\n=Zürich,").replace("\nb,", "\n007,") + "far,48,9,task\n"
    with pytest.warns(cr.ChargerouteWarning):
        return cr.solve(read(io.StringIO(table)), iterations=5, skip_unreachable=True)


@pytest.fixture(scope="module")
def flown():
    pytest.importorskip("shapely")
    line = feature("LineString", [[8.501, 47.4], [8.503, 47.401]], name="wire")
    return cr.solve(read(line, depot=DOCK, lines=True, begin="8:00"), iterations=5)


def test_from_json_is_the_inverse_of_to_json(plan, flown):
    for text in (plan.to_json(), flown.to_json()):
        assert cr.Plan.from_json(text).to_json() == text
        assert cr.Plan.from_json(text.encode()).to_json() == text
        assert cr.Plan.load(io.StringIO(text)).to_json() == text
    for wrong in ("plan.json", "", "{}", plan.to_json()[:200], {}):
        with pytest.raises(cr.InputError, match=r"JSON|from_json"):
            cr.Plan.from_json(wrong)


def test_the_frame_is_the_timeline(plan, flown, tmp_path):
    pandas = pytest.importorskip("pandas")
    frame = plan.to_frame()
    assert tuple(frame["id"]) == plan.routes[0].walk
    assert frame["arrival"].tolist() == pytest.approx(plan.trips[0].arrivals, abs=1e-5)
    (path,) = flown.save(tmp_path / "a.csv")
    pandas.testing.assert_frame_equal(flown.to_frame(), pandas.read_csv(path), check_dtype=False)


def test_the_features_are_those_of_the_file(plan, tmp_path):
    (path,) = plan.save(tmp_path / "a.geojson")
    assert plan.to_geojson() == json.loads(path.read_text())


def test_an_invalid_plan_is_not_handed_on(plan):
    with pytest.raises(cr.InvalidPlan):
        cr.Plan(plan.problem, [["dock", "far", "dock"]]).to_geojson()


def test_a_geopackage_holds_the_features_of_geojson(plan, flown, tmp_path):
    geopandas = pytest.importorskip("geopandas")
    for one, layers in (
        (plan, ["trips", "tasks", "depots"]),
        (flown, ["trips", "passes", "depots"]),
    ):
        (path,) = one.save(tmp_path / "a!b.zip!c.gpkg")
        data = path.read_bytes()
        path = path.rename(tmp_path / "a.gpkg")
        assert geopandas.list_layers(path)["name"].tolist() == layers
        tables = [geopandas.read_file(path, layer=name) for name in layers]
        assert {table.crs.to_epsg() for table in tables} == {4326}
        rows = [row.dropna().to_dict() for table in tables for _, row in table.iterrows()]
        expected = geopandas.GeoDataFrame.from_features(one.to_geojson())
        expected = expected.drop(columns=["stroke", "stroke-width"], errors="ignore")
        assert len(rows) == len(expected)
        for _, row in expected.iterrows():
            wanted = row.dropna().to_dict()
            shape = wanted.pop("geometry")
            (found,) = (own for own in rows if wanted.items() <= own.items())
            assert found["geometry"].equals(shape)
        if one is plan:
            again = read(io.BytesIO(data), depots=io.BytesIO(data), columns="robot=")
            assert positions(again) == positions(plan.problem)


def test_a_geopackage_of_a_plane_claims_no_projection(tmp_path):
    pytest.importorskip("pyogrio")
    problem = cr.Problem.from_coordinates([(500, 0)], [(500, 0)], battery=9)
    (path,) = cr.solve(problem, iterations=1).save(tmp_path / "a.gpkg")
    assert positions(read(path, depots=path, crs="none", columns="robot=")) == positions(problem)
    with pytest.raises(cr.InputError, match="states no projection"):
        read(path, depots=path)
