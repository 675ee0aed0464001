"""Elevation files, however they come."""

import gzip
import zipfile

import numpy as np
import pytest
from hills import SIDE, clearances, hgt_height, interpolated, over, rough, write_hgt, write_tiff

from chargeroute import ChargerouteWarning, InputError

SAMPLES = rough(SIDE, SIDE)
PLACES = np.array([(42.5031, 1.5042), (42.5177, 1.5213), (42.5102, 1.5305)])
#: In UTM zone 31, the corner of a grid that holds them.
WEST, NORTH = 375_000, 4_710_000


def heights(terrain, places=PLACES):
    return over(terrain, places[1:], places[:1]).terrain.heights(np.array(places))


def expected(samples=SAMPLES, places=PLACES, **corner):
    return pytest.approx([hgt_height(samples, **corner)(*place) for place in places], abs=1e-3)


@pytest.fixture
def utm():
    pytest.importorskip("rasterio")
    carry = pytest.importorskip("pyproj").Transformer.from_crs(4326, 32631).transform

    def height_in(samples):
        def height(*position):
            x, y = carry(*position)
            return interpolated(samples, (x - WEST) / 30 - 0.5, (NORTH - y) / 30 - 0.5)

        return height

    return height_in


def test_a_tile_plain_zipped_gzipped_or_in_a_folder(tmp_path):
    data = write_hgt(tmp_path / "N42E001.hgt", SAMPLES).read_bytes()
    (tmp_path / "n42e001.hgt.gz").write_bytes(gzip.compress(data, 1))
    with zipfile.ZipFile(tmp_path / "N42E001.SRTMGL3.hgt.zip", "w") as archive:
        archive.writestr("readme.txt", "")
        archive.writestr("K31/N42E001.hgt", data)
    for path in (*tmp_path.iterdir(), tmp_path):
        assert heights(path) == expected()


def test_south_and_west(tmp_path):
    places = PLACES - (76, 72)
    path = write_hgt(tmp_path / "S34W071.hgt", SAMPLES)
    assert heights(path, places) == expected(places=places, south=-34, west=-71)


@pytest.mark.parametrize(("names", "west"), [(("E001", "E002"), 1), (("E179", "W180"), 179)])
def test_a_leg_crosses_from_one_tile_to_the_next(tmp_path, names, west):
    both = rough(SIDE, 2 * SIDE - 1)
    halves = both[:, :SIDE], both[:, SIDE - 1 :]
    paths = [
        write_hgt(tmp_path / f"N42{x}.hgt", half) for x, half in zip(names, halves, strict=True)
    ]
    ends = [(42.5, west + 0.99), (42.51, (west + 181.01) % 360 - 180)]
    (profile,) = over(paths, ends[:1], ends[1:]).movements[0].profiles([0], [1])
    profile = profile._replace(positions=profile.positions % 360)
    assert clearances(profile, hgt_height(both, west=west)) == pytest.approx(60, abs=10)


def test_a_projected_geotiff_is_followed_on_its_own_grid(tmp_path, utm):
    samples = rough(250, 250)
    path = write_tiff(tmp_path / "dem.tif", samples, "EPSG:32631", WEST, NORTH, 30)
    problem = over(path, PLACES[1:], PLACES[:1])
    assert heights(path) == pytest.approx([utm(samples)(*place) for place in PLACES], abs=1e-3)
    for profile in problem.movements[0].profiles([2, 0], [0, 1]):
        assert clearances(profile, utm(samples)) == pytest.approx(60, abs=10)
    assert problem.terrain.samples.size < samples.size / 4


@pytest.mark.parametrize(
    ("crs", "units", "metres"),
    [("EPSG:32631", "ft", 0.3048), ("EPSG:32631+6360", None, 1200 / 3937)],
)
def test_heights_in_feet(tmp_path, utm, crs, units, metres):
    path = write_tiff(tmp_path / "dem.tif", np.full((250, 250), 1000), crs, WEST, NORTH, 30, units)
    assert heights(path) == pytest.approx(1000 * metres)


def test_the_finer_of_two_grids_wins_and_the_other_fills_in(tmp_path, utm):
    fine = write_tiff(tmp_path / "a.tif", np.full((250, 100), 510), "EPSG:32631", WEST, NORTH, 30)
    coarse = write_hgt(tmp_path / "N42E001.hgt", np.full((SIDE, SIDE), 500))
    assert heights([coarse, fine]) == pytest.approx([510, 500, 500])


@pytest.mark.parametrize("mark", [-32768, -9999])
def test_a_small_void_is_as_high_as_its_highest_edge(tmp_path, mark):
    samples = SAMPLES.copy()
    samples[578:581, 624:627] = mark
    with pytest.warns(ChargerouteWarning, match="no height for 9 samples"):
        found = heights(write_hgt(tmp_path / "N42E001.hgt", samples))
    assert found[1] == pytest.approx(samples[577:582, 623:628].max())


@pytest.mark.filterwarnings("ignore:.*has no height for")
@pytest.mark.parametrize(
    ("void", "cause"),
    [
        (np.s_[570:590, 615:630], "^0 at .* has no heights"),
        (np.s_[596, 605], "^d0 at .* is on a void"),
    ],
)
def test_a_task_in_a_large_void_and_a_depot_in_any_are_refused(tmp_path, void, cause):
    samples = SAMPLES.copy()
    samples[void] = -32768
    with pytest.raises(InputError, match=cause):
        heights(write_hgt(tmp_path / "N42E001.hgt", samples))


def test_a_place_off_the_tiles_is_named(tmp_path):
    path = write_hgt(tmp_path / "N42E001.hgt", SAMPLES)
    with pytest.raises(InputError, match=r"mast at \(0, 0\) is off the terrain of N42E001.hgt"):
        over(path, [(42.5, 1.5), (0, 0)], PLACES[:1], task_ids=["tower", "mast"])


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("N42E001.hgt", bytes(1000), "may be cut off"),
        ("hills.hgt", bytes(2 * SIDE**2), "give it back its own"),
        ("N42E001.hgt.zip", b"PK\x03\x04 and no more", "archive is damaged"),
        ("hills.asc", b"ncols 4", "gdal_translate"),
        ("missing.hgt", None, "cannot be read"),
    ],
    ids=range(5),
)
def test_bad_files_are_refused_by_cause(tmp_path, name, data, cause):
    if data is not None:
        (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=cause):
        heights(tmp_path / name)


@pytest.mark.parametrize(
    ("shape", "crs", "cause"),
    [
        ((3, 9, 9), "EPSG:32631", "is a picture"),
        ((9, 9), None, "names no coordinate system"),
        ((9, 9), "EPSG:2229", "on a grid that is in feet"),
    ],
)
def test_a_geotiff_that_might_be_misread_is_refused(tmp_path, utm, shape, crs, cause):
    with pytest.raises(InputError, match=cause):
        heights(write_tiff(tmp_path / "dem.tif", np.ones(shape), crs, WEST, NORTH, 30))


def test_a_geotiff_that_is_cut_off(tmp_path, utm):
    path = write_tiff(tmp_path / "dem.tif", rough(250, 250), "EPSG:32631", WEST, NORTH, 30)
    path.write_bytes(path.read_bytes()[:20_000])
    with pytest.raises(InputError, match="damaged or cut off"):
        heights(path)
