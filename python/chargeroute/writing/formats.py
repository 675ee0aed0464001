"""Each output format: what it needs, and what writes it."""

from __future__ import annotations

from .. import view
from ..base.errors import InputError
from ..problem import Problem
from .geo import gis
from .kinds import PLAN_FILE, Format, OneFile, PerTrip
from .maps import nav2
from .missions import files as mavlink
from .missions import refusals
from .missions import trips as missions
from .options import Options
from .tables import timeline


def _positions(problem: Problem, _: Options) -> None:
    if problem.positions is None:
        raise InputError("this format needs positions, and the problem has only travel times")


def _geographic(problem: Problem, _: Options) -> None:
    if not problem.ground.geographic:
        raise InputError(
            "this format needs latitude and longitude, which the problem lacks "
            "(for projected positions, read them with --crs)"
        )


def _planar(problem: Problem, _: Options) -> None:
    if problem.ground.geographic:
        raise InputError("Nav2 waypoints need x and y on a map, not latitude and longitude")


def _page(problem: Problem, options: Options) -> None:
    view.require_bokeh()
    if options.tiles and not problem.ground.geographic:
        raise InputError("street tiles need latitude and longitude, which the problem lacks")


def _picture(kind: str) -> OneFile:
    return OneFile(
        lambda plan, _: view.picture(plan, kind), (lambda *_: view.require_matplotlib(),)
    )


_MISSION = (_geographic, refusals.require_flyable)
_NAV2 = PerTrip(nav2.yaml_texts, (_positions, _planar), nav2.SIGNATURE)
FORMATS: dict[str, Format] = {
    ".json": PLAN_FILE,
    ".plan": PerTrip(missions.plan_texts, _MISSION, mavlink.PLAN_SIGNATURE),
    ".waypoints": PerTrip(missions.waypoints_texts, _MISSION, mavlink.WAYPOINTS_SIGNATURE),
    ".yaml": _NAV2,
    ".yml": _NAV2,
    ".geojson": OneFile(lambda plan, _: gis.geojson_text(plan), (_positions,)),
    ".kml": OneFile(lambda plan, _: gis.kml_text(plan), (_geographic,)),
    ".gpx": OneFile(lambda plan, _: gis.gpx_text(plan), (_geographic,)),
    ".csv": OneFile(lambda plan, _: timeline.csv_text(plan)),
    ".png": _picture("png"),
    ".svg": _picture("svg"),
    ".pdf": _picture("pdf"),
    ".html": OneFile(lambda plan, options: view.html(plan, tiles=options.tiles), (_page,)),
}
