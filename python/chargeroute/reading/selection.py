"""`--layer` and `--where`: which of a file's features are read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..base import columns as column_names
from ..base import limits
from ..base.errors import InputError, first_few
from ..base.input.file import File, quoted
from .places import Hints

if TYPE_CHECKING:
    from .geo.shapes import Drawing

#: What a file may be given as, and the names of layers that then need no choosing.
_USUAL_LAYERS = {
    "tasks": {"tasks"},
    "depots": {"depots", "docks"},
    "candidates": {"candidates"},
    "avoid": {"avoid", "zones", "keepout", "nofly"},
}
_PREFIXED = re.compile(rf"\s*({'|'.join(_USUAL_LAYERS)})\s*:(.*)", re.DOTALL)
_QUOTED = re.compile(r"""('[^']*')|"([^"`]*)\"""")
_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")
_LARGEST_INTEGER = 2**63 - 1


def parse(given: object, flag: str) -> dict[str, tuple[str, ...]]:
    """By role, from text such as "depots:docks", from a list of such, or from a mapping."""
    by_role: dict[str, tuple[str, ...]] = {}
    for role, several in given.items() if isinstance(given, Mapping) else [("tasks", given)]:
        if role not in _USUAL_LAYERS:
            raise InputError(f"{flag}: {role!r} is not one of {', '.join(_USUAL_LAYERS)}")
        for text in several if isinstance(several, list | tuple) else [several]:
            if text is None:
                continue
            if not isinstance(text, str) or not text.strip():
                raise InputError(f"{flag} takes text, not {quoted(text)}")
            limits.SELECTION_LETTERS.enforce(len(text), flag)
            own, text = found.groups() if (found := _PREFIXED.match(text)) else (role, text)
            by_role[own] = (*by_role.get(own, ()), text.strip())
    return by_role


def refuse_unused(hints: Hints) -> None:
    for role, names in hints.layers.items():
        for name in names:
            if f"layer {role}:{name}" not in hints.used:
                raise InputError(f"--layer: no file that was given for {role} has a layer {name!r}")
    for role in hints.conditions:
        if f"where {role}" not in hints.used:
            raise InputError(
                f"--where chooses among features, as of a shapefile or GeoJSON, and none were "
                f"given for {role}. For another file, begin it with depots: or avoid:"
            )


def layers(file: File, names: Sequence[str], hints: Hints) -> list[str]:
    """A name with no role is for the tasks, or if their file has no layers for any other."""
    if not names:
        raise file.error("has no layer with positions")
    role = hints.role
    if role == "tasks":
        hints.used.add("layers of tasks")
    elif role not in hints.layers and "layers of tasks" not in hints.used:
        role = "tasks"
    listed, chosen = first_few(names, 20), []
    for wanted in hints.layers.get(role, ()):
        alike = [name for name in names if name.casefold() == wanted.casefold()]
        if alike:
            chosen.append(wanted if wanted in alike else alike[0])
            hints.used.add(f"layer {role}:{wanted}")
        elif hints.role == "tasks":
            raise file.error(f"has no layer {wanted!r}, only {listed}")
    if chosen or len(names) == 1:
        return list(dict.fromkeys(chosen or names))
    usual = [name for name in names if column_names.key(name) in _USUAL_LAYERS[hints.role]]
    if not usual or role in hints.layers:
        prefix = "" if hints.role == "tasks" else f"{hints.role}:"
        raise file.error(f"has several layers ({listed}); choose with --layer {prefix}NAME")
    return usual


def features(
    file: File, columns: Mapping[str, Sequence[object]], count: int, hints: Hints
) -> tuple[Sequence[int], list[dict[str, object]]]:
    """The rows that --where keeps, and the properties of each."""
    kept: Sequence[int] = range(count)
    if conditions := hints.conditions.get(hints.role):
        hints.used.add(f"where {hints.role}")
        kept = _matching(file, columns, count, conditions)
        # Features keep their numbers as ids, whichever others are left out.
        if not column_names.find(list(columns), hints.columns).keys() & {"id", "name"}:
            columns = {**columns, "id": range(1, count + 1)}
    limits.POINTS.enforce(len(kept), file.name)
    return kept, [{title: cells[row] for title, cells in columns.items()} for row in kept]


def narrow(drawing: Drawing, hints: Hints) -> None:
    """Apply --where to features that have been read already."""
    distinct = {id(shape.properties): shape.properties for shape in drawing.shapes}
    titles = dict.fromkeys(title for own in distinct.values() for title in own)
    limits.VALUES.enforce(len(titles) * len(distinct), drawing.file.name)
    columns = {title: [own.get(title) for own in distinct.values()] for title in titles}
    kept, rows = features(drawing.file, columns, len(distinct), hints)
    keys = list(distinct)
    chosen = {keys[row]: own for row, own in zip(kept, rows, strict=True)}
    drawing.shapes = [
        replace(shape, properties=chosen[id(shape.properties)])
        for shape in drawing.shapes
        if id(shape.properties) in chosen
    ]


def _matching(
    file: File, columns: Mapping[str, Sequence[object]], count: int, conditions: Iterable[str]
) -> list[int]:
    """SQLite judges every format, so that a condition means the same however a file was saved."""
    import sqlite3

    condition = " AND ".join(f"({one})" for one in conditions)
    # In double quotes SQLite would take a misspelt title for text, and in backticks it does not.
    strict = _QUOTED.sub(lambda found: found[1] or f"`{found[2]}`", condition)
    named = {t.casefold(): t for t in columns if t and t.casefold() in condition.casefold()}
    table = {title: list(map(_storable, columns[title])) for title in named.values()}
    declared = "".join(
        ", `{}` {}".format(title.replace("`", "``"), _affinity(cells))
        for title, cells in table.items()
    )
    with closing(sqlite3.connect(":memory:")) as database:
        try:
            database.execute(f"CREATE TABLE features (`#` INTEGER{declared})")
            rows = zip(range(count), *table.values(), strict=True)
            database.executemany(f"INSERT INTO features VALUES (?{', ?' * len(table)})", rows)
            query = f"SELECT `#` FROM features WHERE {strict} ORDER BY 1"
            kept = [row for (row,) in database.execute(query)]
        except (sqlite3.Error, sqlite3.Warning, ValueError) as fault:
            raise file.error(
                f"--where {condition}: {fault}. Its attributes are "
                f"{first_few(columns, 20) or 'none'}; write text in single quotes, as in "
                "\"crop = 'wheat'\""
            ) from None
    if not kept:
        held = (
            f"; {title} has {first_few(map(quoted, dict.fromkeys(cells)))}"
            for title, cells in table.items()
        )
        raise file.error(f"--where {condition} keeps none of its features{''.join(held)}")
    return kept


def _storable(value: object) -> Any:
    if isinstance(value, float) or (isinstance(value, int) and abs(value) <= _LARGEST_INTEGER):
        return value
    return None if value is None else str(value).strip() or None


def _affinity(cells: Sequence[object]) -> str:
    """Numbers compare as numbers, even in a format that has only text."""
    is_text = any(isinstance(one, str) and not _NUMBER.fullmatch(one) for one in cells)
    return "TEXT" if is_text else "NUMERIC"
