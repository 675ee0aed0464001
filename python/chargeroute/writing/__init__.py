"""Plans written as the files that robots, maps and people read. The extension picks the format.

Each family of formats has a folder. It imports `view`, and `plan` and below: no reader or solver.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..base.errors import InputError, warn, warn_about
from ..base.files import PathLike, refuse_overwriting, write_whole
from ..plan import Plan
from ..plan.check import require_valid
from ..plan.meetings import warn_of_meetings
from ..plan.stops import trip_name
from ..problem import Problem
from ..problem.features import BASIC, require_supported, unsupported
from . import briefing, files
from .kinds import PLAN_FILE, Format, PerTrip
from .options import Options, parse_options


def prepare(
    paths: Iterable[PathLike], problem: Problem, *, inputs: Sequence[PathLike] = (), **options: Any
) -> None:
    """Raise now whatever would keep any plan for `problem` from being written to `paths`.

    `inputs` are the files that were read, which must not be overwritten.
    """
    parsed = parse_options(options)
    for path in map(Path, paths):
        form = _checked_format(path, problem, parsed)
        touched = files.existing_trip_paths(path) if isinstance(form, PerTrip) else [path]
        refuse_overwriting(touched, inputs)


def fitted(paths: Iterable[PathLike], problem: Problem, **options: Any) -> Problem:
    """The problem, held to the top speed of the autopilot that `paths` are for.

    One that uses nothing beyond the basic model stays as it is, and its export may be refused.
    """
    suffixes = {Path(path).suffix.lower() for path in paths} & {".plan", ".waypoints", ".kmz"}
    if not suffixes or not unsupported(problem, BASIC):
        return problem
    from .missions.abilities import binding_top_speed
    from .missions.dji.trips import for_dji

    parsed = parse_options(options)
    top_speed = binding_top_speed(problem, for_dji(parsed) if suffixes == {".kmz"} else parsed)
    return problem if top_speed is None else problem.replace(top_speed=top_speed)


def save(plan: Plan, path: PathLike, **options: Any) -> list[Path]:
    """`write`, for a plan that may be invalid."""
    require_valid(plan)
    return write(plan, path, **options)


def write(plan: Plan, path: PathLike, **options: Any) -> list[Path]:
    """Write the plan, and return the files written: for some formats, one for each trip."""
    path, parsed = Path(path), parse_options(options)
    form = _checked_format(path, plan.problem, parsed)
    warn_of_meetings(plan, altitude=parsed.altitude)
    if not isinstance(form, PerTrip):
        write_whole(path, form.render(plan, parsed))
        return [path]
    names = files.trip_paths(path, plan)
    with _naming(path):
        rendered = form.render(plan, parsed)
    named = {trip: dict(_named(names[trip], parts)) for trip, parts in rendered.items()}
    texts = {name: text for parts in named.values() for name, text in parts.items()}
    warn_about(
        "trips with no file, where the robot only recharges before it sets out",
        (trip_name(trip) for trip in plan.trips if trip.is_top_up),
    )
    sheet: dict[Path, str | bytes] = {}
    if named and briefing.needs_sheet(plan.problem):
        sheet[files.sheet_path(path)] = briefing.sheet_text(named)
        warn(
            "a robot does not read when a trip is to start, or with what charge and load: that is "
            f"listed in {files.sheet_path(path)}"
        )
    files.replace_trips(path, texts | sheet, (form.signature, briefing.SIGNATURE))
    return list(texts)


def _named(path: Path, parts: str | Sequence[str | bytes]) -> Iterator[tuple[Path, str | bytes]]:
    """A trip's one file, or its parts, whose names sort in their order."""
    texts = [parts] if isinstance(parts, str) else parts
    for number, text in enumerate(texts, 1):
        mark = f"_part{number:0{len(str(len(texts)))}}" if len(texts) > 1 else ""
        yield path.with_stem(path.stem + mark), text


def _checked_format(path: Path, problem: Problem, options: Options) -> Format:
    form = PLAN_FILE if path.suffix.lower() == ".json" else _other_format(path)
    files.require_writable(path, per_trip=isinstance(form, PerTrip))
    with _naming(path):
        instead = {"another, such as .json": PLAN_FILE.supports}
        require_supported(problem, form.supports, "this format", instead)
        for require in form.requirements:
            require(problem, options)
    return form


def _other_format(path: Path) -> Format:
    """The writers load on first use, which keeps start-up quick."""
    from .formats import FORMATS

    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path}: the extension must be one of {', '.join(FORMATS)}")
    return FORMATS[path.suffix.lower()]


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
