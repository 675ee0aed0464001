"""From files to a problem."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from ..base.errors import InputError
from ..base.files import PathLike, Stream
from ..problem import Options, Problem
from .gather import Reading

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: A path, an open file, a data frame, GeoJSON as a mapping, or anything with `__geo_interface__`.
Source = Any
Selection = str | Sequence[str] | Mapping[str, str | Sequence[str]]


def read(
    path: Source,
    *,
    depots: Source | Iterable[Hashable] | None = None,
    depot: str | Sequence[float] | Iterable[str | Sequence[float]] | None = None,
    columns: str | Mapping[str, str] | None = None,
    crs: str | int | None = None,
    sheet: str | None = None,
    layer: Selection | None = None,
    where: Selection | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    cover: float | str | None = None,
    map: PathLike | Stream | None = None,
    robot_radius: float | str | None = None,
    matrix: PathLike | Stream | None = None,
    avoid: Source | Iterable[Source] | None = None,
    margin: float | str | None = None,
    rounding: str | None = None,
    windows: Literal["file"] | None = None,
    speed: float | str | None = None,
    wind: str | tuple[float | str, float] | None = None,
    **options: Unpack[Options],
) -> Problem:
    """Read a problem from a table, a map, a mission or a benchmark file.

    In place of a path it takes an open file, a pandas or Polars frame, a GeoDataFrame, or anything
    with `__geo_interface__`, and so do `depots` and `avoid`.

    The keywords are the command line's options. `depots` is ids of the file's points, or files of
    depots; `depot` is positions. What is left out or guessed gives a `ChargerouteWarning`.
    """
    given = dict(locals())
    reading = Reading(given.pop("path"), given.pop("options") | given)
    if not reading.places.depots:
        raise InputError(
            f"{reading.places.source}: there are no depots. Name some of its points with --depots "
            "ID,ID, give a file with --depots FILE or a position with --depot, mark rows as depot "
            "in a column called kind, or let `chargeroute site` place them"
        )
    return reading.problem()


def read_with_candidates(
    path: PathLike, candidates: PathLike | None, **options: Any
) -> tuple[Problem, list[str]]:
    """As `read`, but there may be no depots. Also the candidates, which are depots in it."""
    reading = Reading(path, options)
    existing = set(reading.places.depots)
    ids = [] if candidates is None else reading.add_depots(candidates, "candidates")
    return reading.problem(survey_needs_order=False), [one for one in ids if one not in existing]
