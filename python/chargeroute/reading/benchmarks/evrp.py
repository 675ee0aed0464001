"""The .evrp files of the competition on electric vehicle routing at WCCI 2020.

The depot recharges and refills, and stations only recharge. Distances are not rounded.
"""

from __future__ import annotations

from ...base.input.file import File, quoted
from ..places import Places
from . import rules
from .sections import (
    Parts,
    amounts,
    dimension,
    listed,
    numbered,
    part_of,
    positive,
    unheeded,
    word_of,
)

_HEEDED = {"CAPACITY", "ENERGY_CAPACITY", "ENERGY_CONSUMPTION"} | {
    f"{name}_SECTION" for name in ("NODE_COORD", "DEMAND", "STATIONS_COORD", "DEPOT")
}


def read_evrp(file: File, parts: Parts) -> Places:
    for key in ("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"):
        if key in parts and (rule := word_of(file, parts, key)) not in ("EUC_2D", "FUNCTION"):
            raise file.error(f"{key} must be EUC_2D here, not {quoted(rule)}", parts[key].line)
    nodes = part_of(file, parts, "NODE_COORD_SECTION")
    rows = nodes.rows()
    stations = _stations(file, parts, {words[0] for _, words in rows})
    # The competition leaves the stations out of DIMENSION, and its authors' later sets count them.
    count = dimension(file, parts)
    ids, positions = numbered(
        file, nodes, count if len(rows) == count else count + len(stations), 2
    )
    homes = listed(file, part_of(file, parts, "DEPOT_SECTION"), set(ids))
    if not homes:
        raise file.error("names no depot; it may be cut off", parts["DEPOT_SECTION"].line)
    places = Places(file.name, ids, positions, depots=list(dict.fromkeys(homes + stations)))
    only_stations = set(stations).difference(homes)
    loaded = [one for one in ids if one not in only_stations]
    if len(part_of(file, parts, "DEMAND_SECTION").rows()) == len(ids):
        loaded = ids
    loads = amounts(file, parts, "DEMAND_SECTION", loaded)[:, 0]
    places.times["load"] = dict(zip(loaded, loads.tolist(), strict=True))
    rules.allow_only(places, "refills", homes)
    rules.add_electric_fleet(
        places,
        "travel",
        battery=positive(file, parts, "ENERGY_CAPACITY"),
        consumption=positive(file, parts, "ENERGY_CONSUMPTION"),
        capacity=positive(file, parts, "CAPACITY"),
    )
    file.warn("rules that the plan will not obey", unheeded(parts, _HEEDED))
    return places


def _stations(file: File, parts: Parts, ids: set[str]) -> list[str]:
    part = part_of(file, parts, "STATIONS_COORD_SECTION")
    for line, words in part.rows():
        if len(words) > 1:
            cause = f"expected a station's number alone, not {quoted(' '.join(words))}"
            raise file.error(f"{cause}; its position belongs in NODE_COORD_SECTION", line)
    stations = listed(file, part, ids, "station")
    if "STATIONS" in parts and (said := word_of(file, parts, "STATIONS")) != str(len(stations)):
        cause = f"the section has {len(stations):,} stations, but STATIONS is {quoted(said)}"
        raise file.error(cause, part.line)
    return stations
