"""A plan as Python's own objects, with what the files of the same kind would hold."""

from __future__ import annotations

import json
from typing import Any

from ..base.errors import import_optional
from ..plan import Plan
from ..plan.check import require_valid
from ..problem.features import require_supported
from .formats import FORMATS
from .geo import gis
from .tables import timeline

_TEXT = ("id", "name", "kind", "arrival_time", "departure_time")
_COUNTS = ("robot", "trip")


def frame(plan: Plan) -> Any:
    pandas = import_optional("pandas", "frames", "to_frame")
    _require_writable(plan, ".csv", "a data frame")
    header, *rows = timeline.rows(plan)
    table = pandas.DataFrame(rows, columns=header)
    for title in table.columns.difference([*_TEXT, *_COUNTS]):
        table[title] = pandas.to_numeric(table[title], errors="coerce").astype(float)
    return table


def geojson(plan: Plan) -> dict[str, Any]:
    _require_writable(plan, ".geojson", "GeoJSON")
    collection: dict[str, Any] = json.loads(gis.geojson_text(plan))
    return collection


def _require_writable(plan: Plan, extension: str, what: str) -> None:
    require_valid(plan)
    require_supported(plan.problem, FORMATS[extension].supports, what)
