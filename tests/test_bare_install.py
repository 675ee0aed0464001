"""Without the extras, all that needs none of them works, and the rest names its extra."""

import subprocess
import sys
from pathlib import Path

import numpy as np
from hills import SIDE, write_hgt

EXAMPLES = Path(__file__).parents[1] / "examples"
OPTIONAL = """bokeh dask distributed highspy matplotlib openpyxl pandas PIL pyogrio pyproj rasterio
    scipy shapely yaml"""
SCRIPT = f"""
import contextlib, io, sys
sys.modules.update(dict.fromkeys({OPTIONAL.split()}))
from chargeroute.cli import main
for line in sys.stdin:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as e:
        status = main(line.split())
    print(status and e.getvalue().splitlines()[-1])
"""


def test_a_bare_install(tmp_path):
    (tmp_path / "t.csv").write_text(
        "id,lat,lon,kind,load,latest\nd,42.5,1.5,depot,,\na,42.51,1.5,,2,1h\nb,42.5,1.51,,2,2h\n"
    )
    (tmp_path / "line.geojson").write_bytes((EXAMPLES / "pipeline.geojson").read_bytes())
    write_hgt(tmp_path / "N42E001.hgt", np.full((SIDE, SIDE), 900))
    (tmp_path / "hill.tif").write_bytes(b"II*\0" + bytes(99))
    solve = "solve t.csv --battery 77Wh --power 180W --speed 9m/s --altitude 50m --iterations 5"
    extras = {
        f"{solve} --hover-power 220W --service 9s --capacity 3 --robots 2 -o p.json": None,
        "export p.json -o p.geojson -o p.kml -o p.gpx -o p.csv -o trips/p.plan": None,
        "replan p.json --wind 3m/s@90 --iterations 5": None,
        f"{solve} --climb-rate 3m/s --terrain N42E001.hgt -o h.json -o hills/h.plan": None,
        "check h.json": None,
        f"{solve} --climb-rate 3m/s --terrain hill.tif": "terrain",
        "solve line.geojson --lines --battery 20min --speed 14m/s": "geo",
        "export p.json -o p.png": "plot",
        "export p.json -o p.html": "html",
        "export p.json -o p.gpkg": "gis",
    }
    command = [sys.executable, "-c", SCRIPT]
    run = subprocess.run(
        command, input="\n".join(extras), cwd=tmp_path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    for said, extra in zip(run.stdout.splitlines(), extras.values(), strict=True):
        assert said.endswith(f"pip install 'chargeroute[{extra}]'") if extra else said == "0", said
