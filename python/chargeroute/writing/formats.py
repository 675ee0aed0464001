"""Each output format: what writes it, the features that it supports, and what else it needs."""

from __future__ import annotations

from .. import view
from ..base.errors import InputError
from ..problem import Problem
from ..problem.features import ANY_POSITIONS, WIDER
from .geo import geopackage, gis
from .kinds import PLAN_FILE, Format, OneFile, PerTrip
from .maps import nav2
from .missions import files as mavlink
from .missions import refusals
from .missions import trips as missions
from .missions.dji import trips as dji
from .missions.dji import wpml
from .options import Options
from .tables import timeline


def _page(problem: Problem, options: Options) -> None:
    view.require_bokeh()
    if options.tiles and not problem.ground.geographic:
        raise InputError("street tiles need latitude and longitude, which the problem lacks")


def _picture(kind: str) -> OneFile:
    return OneFile(
        lambda plan, _: view.picture(plan, kind),
        view.SUPPORTED,
        (lambda *_: view.require_matplotlib(),),
    )


_FLYABLE = (refusals.require_mavlink, refusals.require_flyable)
_AT_WORK = (WIDER - ANY_POSITIONS) | {"passes"}
_ON_EARTH = _AT_WORK | {"latlon", "terrain"}
# A mission is flown on paper before it is written, which a table of energies does not allow.
_FLOWN = _ON_EARTH - {"energy_matrix"}
_DRIVEN = (_AT_WORK - {"climb_rate", "climb_power", "transit_altitude"}) | {"xy"}
_NAV2 = PerTrip(nav2.yaml_texts, _DRIVEN, (), nav2.SIGNATURE)
FORMATS: dict[str, Format] = {
    ".json": PLAN_FILE,
    ".plan": PerTrip(missions.plan_texts, _FLOWN, _FLYABLE, mavlink.PLAN_SIGNATURE),
    ".waypoints": PerTrip(missions.waypoints_texts, _FLOWN, _FLYABLE, mavlink.WAYPOINTS_SIGNATURE),
    ".kmz": PerTrip(dji.kmz_files, _FLOWN, (dji.require_flyable,), wpml.SIGNATURE),
    ".yaml": _NAV2,
    ".yml": _NAV2,
    ".geojson": OneFile(lambda plan, _: gis.geojson_text(plan), _ON_EARTH | {"xy"}),
    ".gpkg": OneFile(
        lambda plan, _: geopackage.geopackage_bytes(plan),
        _ON_EARTH | {"xy"},
        (lambda *_: geopackage.require_packages(),),
    ),
    ".kml": OneFile(lambda plan, _: gis.kml_text(plan), _ON_EARTH),
    ".gpx": OneFile(lambda plan, _: gis.gpx_text(plan), _ON_EARTH),
    ".csv": OneFile(lambda plan, _: timeline.csv_text(plan), timeline.SUPPORTED),
    ".png": _picture("png"),
    ".svg": _picture("svg"),
    ".pdf": _picture("pdf"),
    ".html": OneFile(
        lambda plan, options: view.html(plan, tiles=options.tiles), view.SUPPORTED, (_page,)
    ),
}
