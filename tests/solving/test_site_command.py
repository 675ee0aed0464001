"""What `site` writes, `solve --depots` reads as the very same problem."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from test_site import all_times

import chargeroute as cr
from chargeroute.cli import main

LINE = "id,x,y\n" + "".join(f"t{n},{10 * n},{n % 2}\n" for n in range(8))


@pytest.fixture(autouse=True)
def in_a_folder_of_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("line.csv").write_text(LINE)
    Path("utm.csv").write_text("E,N\n" + "".join(f"{500_000 + 10 * n},6000000\n" for n in range(8)))
    Path("docks.csv").write_text("id,x,y,recharge_time\nt0,0,3,9\n")
    Path("spots.csv").write_text("id,x,y\n" + "".join(f"s{x},{x},2\n" for x in range(0, 80, 4)))
    np.save("times.npy", 10.0 * np.abs(np.arange(8)[:, None] - np.arange(8)))
    path = nx.path_graph(8)
    nx.set_edge_attributes(path, 10.0, "length")
    nx.write_graphml(path, "path.graphml")
    wall = {"type": "Polygon", "coordinates": [[[34, -3], [36, -3], [36, 4], [34, 4], [34, -3]]]}
    Path("wall.geojson").write_text(json.dumps(wall))
    Path("hall.pgm").write_bytes(b"P5 80 8 255\n" + b"\xfe" * 640)
    Path("hall.yaml").write_text(
        "image: hall.pgm\nresolution: 1\norigin: [-4, -4, 0]\nnegate: 0\n"
        "occupied_thresh: 0.65\nfree_thresh: 0.2\n"
    )


@pytest.mark.parametrize(
    ("tasks", "options"),
    [
        ("line.csv", {}),
        ("line.csv", {"speed": "1m/s", "wind": "0.1m/s@90", "recharge_time": "5"}),
        ("line.csv", {"avoid": "wall.geojson"}),
        ("line.csv", {"map": "hall.yaml", "robot_radius": "0.2m"}),
        ("utm.csv", {"columns": "x=E,y=N", "crs": "EPSG:25832", "speed": "1m/s", "battery": "25s"}),
        ("times.npy", {}),
        ("path.graphml", {}),
    ],
)
@pytest.mark.filterwarnings("error::chargeroute.ChargerouteWarning")
def test_its_output_feeds_solve_on_every_ground(tasks, options):
    options = {"battery": "25", **options}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    assert main(["site", tasks, *flags, "-o", "depots.csv"]) == 0
    sited = cr.read(tasks, depots="depots.csv", **options)
    assert len(sited.tasks) == 8
    assert {depot[:4] for depot in sited.depots} == {"new-"}
    assert main(["solve", tasks, *flags, "--depots", "depots.csv", "--iterations", "20"]) == 0

    assert main(["site", tasks, *flags, "--depots", "depots.csv", "-o", "again.csv"]) == 0
    again = cr.read(tasks, depots="again.csv", **options)
    assert again.ids == sited.ids
    np.testing.assert_allclose(all_times(again), all_times(sited))


def test_existing_depots_and_candidates(capsys):
    words = ["site", "line.csv", "--battery", "25", "--depots", "docks.csv"]
    assert main([*words, "--candidates", "spots.csv", "-o", "depots.csv"]) == 0
    assert "3 new depots for 8 tasks, beside 1 existing" in capsys.readouterr().out
    problem = cr.read("line.csv", depots="depots.csv", battery=25)
    assert [depot[0] for depot in problem.depots] == ["d", "s", "s", "s"]
    assert problem.recharge_time[0] == 9


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["--battery", "9"], 1, "leaves out 7 tasks"),
        (["--battery", "25", "--budget", "1"], 1, "too small"),
        (["--battery", "25", "-o", "line.csv"], 2, "overwrite an input"),
        (["--battery", "25", "-o", "depots.kml"], 2, "as .csv"),
    ],
)
def test_refusals(words, status, message, capsys):
    assert main(["site", "line.csv", *words]) == status
    assert message in capsys.readouterr().err
    assert Path("line.csv").read_text() == LINE
