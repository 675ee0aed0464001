"""Schneider, Stenger and Goeke's cases of electric vehicle routing with time windows.

After a heading come `id type x y demand ready due service`, then the vehicle's five values, as in
`Q Vehicle fuel tank capacity /77.75/`. Only stations recharge, and nothing refills.
"""

from __future__ import annotations

import re

import numpy as np

from ...base import limits
from ...base.input.file import File, quoted
from ..places import Places, refuse_repeats
from . import rules
from .rows import Row, amount, numbers_of, rows_from

_HEADER = re.compile(
    r"^[ \t]*StringID\s+Type\s+x\s+y\s+demand\s+ReadyTime\s+DueDate\s+ServiceTime[ \t]*$",
    re.IGNORECASE | re.MULTILINE,
)
_VALUE = re.compile(r"(\w) [^/]*/ ?([^/]*?) ?/")
_VALUES = {
    "Q": "the battery",
    "C": "the capacity",
    "r": "the consumption",
    "g": "the time to charge a unit",
    "v": "the speed",
}
_DEPOT, _STATION, _CUSTOMER = _TYPES = ("d", "f", "c")


def is_schneider(file: File) -> bool:
    return _HEADER.search(file.text, 0, 2000) is not None


def read_schneider(file: File) -> Places:
    header = _HEADER.search(file.text, 0, 2000)
    assert header
    top = file.text.count("\n", 0, header.end()) + 1
    rows, vehicle = _split(file, rows_from(top + 1, file.lines[top:]))
    limits.POINTS.enforce(len(rows), file.name)
    fields = "id type x y demand ready due service"
    values = np.array([numbers_of(file, row, fields, skip=2) for row in rows])
    ids = [words[0] for _, words in rows]
    refuse_repeats(file, ids, [line for line, _ in rows])
    of_type = _by_type(file, rows)
    if len(of_type[_DEPOT]) != 1:
        raise file.error(f"needs one depot, of type d, and has {len(of_type[_DEPOT])}", top)
    # A problem without units has no speed, so its distances are times.
    if (speed := vehicle["v"]) != 1:
        file.warn(f"positions are divided by the speed, {speed:g}, so that distances are times")
    depots = of_type[_DEPOT] + of_type[_STATION]
    places = Places(file.name, ids, values[:, :2] / speed, depots=depots)
    rules.add_each(places, "load", values[:, 2])
    rules.add_windows(file, places, values[:, 3:5])
    rules.add_each(places, "service", values[:, 5])
    places.times["recharge_rate"] = dict.fromkeys(depots, vehicle["g"])
    rules.allow_only(places, "recharges", set(of_type[_STATION]))
    rules.allow_only(places, "refills", ())
    file.warn(
        "the plan will not spend the service time of these depots",
        [quoted(one) for one in depots if places.times["service"][one]],
    )
    rules.add_electric_fleet(
        places,
        "robots",
        battery=vehicle["Q"],
        consumption=vehicle["r"] * speed,
        capacity=vehicle["C"],
    )
    return places


def _split(file: File, rows: list[Row]) -> tuple[list[Row], dict[str, float]]:
    """The rows of places, and the vehicle's values by their letters."""
    letters = {letter.lower(): letter for letter in _VALUES}
    places, vehicle = [], dict[str, float]()
    for line, words in rows:
        if not (found := _VALUE.fullmatch(" ".join(words))):
            places.append((line, words))
            continue
        letter = letters.get(found[1].lower())
        if letter is None or letter in vehicle:
            cause = f"expected {', '.join(_VALUES)} once each, not {quoted(' '.join(words))}"
            raise file.error(cause, line)
        vehicle[letter] = amount(file, found[2], line, _VALUES[letter], may_be_zero=letter == "g")
    for letter, meaning in _VALUES.items():
        if letter not in vehicle:
            raise file.error(
                f"has no line `{letter} ... /number/` for {meaning}; it may be cut off"
            )
    return places, vehicle


def _by_type(file: File, rows: list[Row]) -> dict[str, list[str]]:
    ids: dict[str, list[str]] = {letter: [] for letter in _TYPES}
    for line, (name, letter, *_) in rows:
        if letter.lower() not in ids:
            cause = f"type {quoted(letter)} is not d (depot), f (station) or c (customer)"
            raise file.error(cause, line)
        ids[letter.lower()].append(name)
    return ids
