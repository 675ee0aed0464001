"""Nav2's keep-out masks and its docks."""

import numpy as np
import pytest
from input_files import read, refusal, save

import chargeroute as cr

pytest.importorskip("yaml")
pytest.importorskip("PIL")

DOCKS = "docks:\n  west:\n    type: a\n    pose: [0.5, 0.5, 1.5]\n    id: '7'\n"


def ros_map(folder, name, greys, resolution=1.0, origin=(0, 0), negate=0, mode="trinary"):
    """`greys` has its bottom row first."""
    greys = np.array(greys, np.uint8)
    header = "P5 {} {} 255\n".format(*greys.shape[::-1])
    save(folder, f"{name}.pgm", header.encode() + greys[::-1].tobytes())
    settings = (
        f"image: {name}.pgm\nresolution: {resolution}\norigin: [{origin[0]}, {origin[1]}, 0]\n"
        f"negate: {negate}\nmode: {mode}\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    )
    return save(folder, f"{name}.yaml", settings)


@pytest.fixture
def hall(tmp_path):
    """Six metres by four, with a dock and a task at the two ends of its bottom row."""
    return {
        "path": save(tmp_path, "tasks.csv", "id,x,y\na,5.5,0.5\n"),
        "depots": save(tmp_path, "docks.yaml", DOCKS),
        "map": ros_map(tmp_path, "hall", np.full((4, 6), 254)),
        "robot_radius": 0,
        "speed": 1,
    }


def blocked(problem):
    return np.argwhere(problem.ground.grid.blocked)[:, ::-1].tolist()


@pytest.mark.parametrize(
    "mask",
    [
        {"greys": [[254, 254, 0], [254, 205, 0]]},
        {"greys": [[0], [0]], "origin": (2, 0)},
        {"greys": [[0, 255], [0, 255]], "origin": (1, 0), "negate": 1},
        {"greys": [[255, 100], [0, 100]], "origin": (1, 0), "mode": "raw"},
        {"greys": np.zeros((20, 10)), "origin": (2, 0), "resolution": 0.1},
        {"greys": np.zeros((15, 1)), "origin": (2.8, -0.3), "resolution": 0.1},
        {"greys": np.zeros((9, 1)), "origin": (2, -7)},
    ],
    ids=["plain", "moved", "negated", "raw", "finer", "thin", "overhanging"],
)
def test_a_mask_blocks_each_cell_that_it_overlaps(tmp_path, hall, mask):
    assert blocked(read(**hall, avoid=ros_map(tmp_path, "mask", **mask))) == [[2, 0], [2, 1]]


def test_masks_add_up_and_outlast_the_plans_file(tmp_path, hall):
    coarse = ros_map(tmp_path, "coarse", [[0]], origin=(1, 0), resolution=2)
    problem = read(**hall, avoid=[coarse, ros_map(tmp_path, "small", [[0]], origin=(2, 2))])
    plan = cr.Plan.from_json(cr.solve(problem, iterations=1).to_json())
    assert blocked(plan.problem) == [[1, 0], [2, 0], [1, 1], [2, 1], [2, 2]]
    assert plan.trips[0].paths()[0][:, 1].max() == 3.5


def test_a_mask_that_may_not_do_what_was_meant_is_warned_of(tmp_path, hall):
    for warns, mask in [
        ("forbids nothing on the map", {"greys": [[0]], "origin": (50, 0)}),
        ("no occupied cell", {"greys": [[205]]}),
        ("places that it forbids (1): a", {"greys": [[0]], "origin": (5, 0)}),
        ("1 cells only raise", {"greys": [[128, 0]], "origin": (2, 0), "mode": "scale"}),
    ]:
        assert len(blocked(read(**hall, avoid=ros_map(tmp_path, "m", **mask), warns=warns))) < 2


def test_a_mask_needs_a_map(hall):
    assert "beside a ROS map" in refusal(hall["path"], depot="0,0", avoid=hall["map"])


@pytest.mark.parametrize(
    "text",
    [
        DOCKS,
        "\ufeff# Saved by hand\r\n---\r\n" + DOCKS.replace("\n", "\r\n"),
        "docks: {west: {pose: [5e-1, '0.5', 1.5], frame: /map}}",
        "server:\n  ros__parameters:\n    docks: [west]\n    west: {pose: [0.5, 0.5, 1.5]}\n",
    ],
)
def test_docks_are_depots_with_a_heading(tmp_path, hall, text):
    problem = read(**hall | {"depots": save(tmp_path, "d", text)})
    assert (problem.depots, problem.positions[1].tolist()) == (("west",), [0.5, 0.5])
    assert problem.mission.headings == {"west": 1.5}


def test_a_docks_name_is_kept_as_it_is_written(tmp_path, hall):
    text = "docks:\n  010: &a {pose: [1.5, 2.5, 0]}\n  no: {<<: *a}\n  1.10: *a\n"
    assert read(**hall | {"depots": save(tmp_path, "d", text)}).depots == ("010", "no", "1.10")


def test_a_table_under_the_title_docks_is_still_a_table(tmp_path, hall):
    table = save(tmp_path, "d.csv", "docks:\nid,x,y\nwest,0.5,0.5\n")
    assert read(**hall | {"depots": table}).depots == ("west",)


def test_a_dock_in_another_frame_is_not_put_on_the_map(tmp_path, hall):
    east = "  east: {pose: [3.5, 3.5, 0], frame: odom}\n"
    mixed, alone = save(tmp_path, "a", DOCKS + east), save(tmp_path, "b", "docks:\n" + east)
    assert read(**hall | {"depots": mixed}, warns="east in odom").depots == ("west",)
    assert read(**hall | {"depots": alone}, warns="taken as the map's").depots == ("east",)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("docks:\n", "has no docks"),
        ("docks:\n  a: {pose: [1, 2, 0]}\n  a: {pose: [3, 2, 0]}", "line 3: 'a' is repeated"),
        ("docks:\n  a: {pose: [1, 2, 0, 0, 0, 0, 1]}", "dock 'a': its pose"),
        ("docks:\n  a:\n", "dock 'a': its pose"),
        ("docks:\n  a: {pose: [1, .nan, 0]}", "dock 'a'"),
        ("docks:\n  a: {pose: [1, 2, 0], frame: x}\n  b: {pose: [1, 2, 0], frame: y}", "frames"),
    ],
)
def test_faulty_docks_are_refused(tmp_path, hall, text, words):
    assert words in refusal(**hall | {"depots": save(tmp_path, "d.yaml", text)})
