"""The labels on pandas objects, which say what a row or a column is better than its place does."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from . import columns
from .errors import InputError, first_few, warn


def is_labelled(values: object) -> bool:
    return hasattr(values, "iloc") and hasattr(values, "index")


def in_order(values: Any, ids: Sequence[str], name: str) -> Any:
    """A series or a frame with a row for each id, if its labels are ids. Else it is left as is."""
    if not is_labelled(values):
        return values
    labels = list(map(str, values.index))
    if labels == list(ids) or set(labels).isdisjoint(ids):
        return values
    if all(isinstance(label, Integral) for label in values.index):
        # Whole numbers may be ids, or only what is left of the rows' numbers after sorting.
        are_row_numbers = values.index.name is None and _count_from_zero(labels)
        if are_row_numbers or not set(labels).issuperset(ids):
            return values
        if len(labels) == len(ids) and _count_from_zero(ids):
            warn(
                f"{name} is taken in the order of its rows, though its labels have another order; "
                "to go by the labels, call sort_index() on it"
            )
            return values
    row_of = {label: row for row, label in enumerate(labels)}
    if absent := [one for one in ids if one not in row_of]:
        raise InputError(
            f"{name} is labelled by id, but lacks {first_few(absent)}; to go by the order of its "
            "rows, call to_numpy() on it"
        )
    if len(row_of) < len(labels):
        raise InputError(f"{name} has a label more than once")
    return values.iloc[[row_of[one] for one in ids]]


def beside(values: Any, frame: Any, name: str) -> Any:
    """A series that shares a frame's labels, as plain values in the order of the frame's rows."""
    if not (is_labelled(values) and is_labelled(frame)):
        return values
    rows, labels = (list(map(str, one.index)) for one in (frame, values))
    return list(in_order(values, rows, name)) if set(labels).issuperset(rows) else values


def _count_from_zero(labels: Sequence[str]) -> bool:
    return all(label == str(number) for number, label in enumerate(labels))


def square(matrix: Any) -> Any:
    """A frame with its columns in the order of its rows, if both have the same labels."""
    if not is_labelled(matrix) or matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        return matrix
    rows, titles = (list(map(str, labels)) for labels in (matrix.index, matrix.columns))
    if sorted(rows) == sorted(titles) and len(set(rows)) == len(rows):
        column_of = {title: column for column, title in enumerate(titles)}
        return matrix.iloc[:, [column_of[row] for row in rows]]
    are_numbered = _count_from_zero(rows) or _count_from_zero(titles)
    if not are_numbered and (odd := set(rows) - set(titles)) and len(odd) < len(rows):
        raise InputError(f"the matrix has a row but no column for {first_few(sorted(odd))}")
    return matrix


def axes_in_order(values: Any, name: str, *, geographic: bool) -> Any:
    """The latitude and longitude of a frame, or its x, y and z, wherever its columns have them."""
    if isinstance(values, list | tuple) and values and is_labelled(values[0]):
        rows = (row.to_frame().T if is_labelled(row) else [row] for row in values)
        return [np.asarray(axes_in_order(row, name, geographic=geographic))[0] for row in rows]
    if not hasattr(values, "columns"):
        return values
    titles = list(values.columns)
    found = columns.find(list(map(str, titles)), {})
    axes, others = (("lat", "lon"), ("x", "y")) if geographic else (("x", "y"), ("lat", "lon"))
    if not found.keys() >= set(axes):
        if found.keys() >= set(others):
            advice = "name them lat and lon" if geographic else "for degrees, use from_latlon"
            shown = " and ".join(map(repr, titles[:2]))
            warn(f"{name}: the columns {shown} are taken as {' and '.join(axes)}; {advice}")
        return values
    chosen = [found[axis][0].index for axis in axes]
    if not geographic and "z" in found:
        chosen.append(found["z"][0].index)
    elif not geographic and len(titles) == 3:
        (third,) = {0, 1, 2} - set(chosen)
        if columns.role_of(str(titles[third])) in (None, "altitude", "elevation"):
            chosen.append(third)
    return np.column_stack([values[titles[index]] for index in chosen])
