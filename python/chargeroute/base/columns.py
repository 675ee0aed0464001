"""Which column of a table, or property of a feature, means what."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from . import units
from .errors import InputError
from .options import COLUMNS, OPTIONS

SECONDS = units.sizes("s")
METRES = {name: size for name, size in units.sizes("m").items() if size in (1, units.FOOT)}
FRAMES = {
    **dict.fromkeys(["home", "relative", "rel", "takeoff"], "home"),
    **dict.fromkeys(["sea", "amsl", "msl", "asl", "absolute"], "sea"),
    **dict.fromkeys(["terrain", "agl", "ground"], "terrain"),
}
RADIANS = {
    **dict.fromkeys(["rad", "radian", "radians"], 1.0),
    **dict.fromkeys(["deg", "degree", "degrees"], math.pi / 180),
}
_DEGREES = {"deg", "degree", "degrees", "dd", "dms", "dec", "decimal", "wgs", "84", "wgs84", "gps"}
_AXIS = {"m", "metres", "meters", "coord", "coordinate", "pos", "position", "point", "utm"}
_HEIGHT = {*METRES, *FRAMES, "above", "level"}

# For each role its usual names, best first, and the words that may stand beside them.
_ROLES: dict[str, tuple[str, set[str]]] = {
    "id": ("id taskid depotid pointid nodeid waypointid siteid", set()),
    "node": ("node at vertex", set()),
    "name": ("name label title taskname depotname sitename nom nombre naam bezeichnung", set()),
    "lat": ("lat latitude ylat latitud latitudine breitengrad breite", {*_DEGREES, "n", "y"}),
    "lon": (
        "lon longitude lng long xlong longitud longitudine langengrad laengengrad lange",
        {*_DEGREES, "e", "x"},
    ),
    "latlon": ("latlon latlng latlong latitudelongitude geopoint geopoint2d", _DEGREES),
    "x": ("x easting eastings east xcoord ostwert rechtswert", _AXIS),
    "y": ("y northing northings north ycoord nordwert hochwert", _AXIS),
    "z": ("z", _AXIS),
    "wkt": ("wkt geometry geom thegeom", set()),
    "kind": ("kind isdepot ischarger role type depot", set()),
    **{
        one.name: (
            one.titles,
            {*one.beside_titles.split(), *(SECONDS if one.kind == "time" else ())},
        )
        for one in COLUMNS
    },
    "altitude": ("altitude alt flightaltitude flightheight", _HEIGHT),
    "frame": ("altitudeframe altframe altitudemode frame", set()),
    "elevation": ("elevation ele elev groundelevation", _HEIGHT),
    "radius": ("radius", set(METRES)),
    "yaw": ("yaw theta", set(RADIANS)),
    "zone": ("utmzone zone gridzone zonenumber fuseau huso", {"utm"}),
    "band": ("zoneletter latitudeband band hemisphere", {"utm"}),
}
# Rules that a column may state. Their usual names, as for a role.
RULES = {
    "earliest": "earliest ready notbefore release windowstart windowopen opens twstart",
    "latest": "latest deadline due dueby notafter windowend windowclose closes latestarrival twend",
    "window": "window windows tw",
    "load": "load demand payload weight parcelweight quantity",
    "capacity": "capacity maxload maxpayload",
    "value": "value prize reward profit",
    "priority": "priority prio urgency urgent optional",
    "needs": "needs skill skills requires capability capabilities",
    "robot": "robot robotid assignedto assignedrobot vehicle vehicleid",
    "after": "after before predecessor predecessors precedence dependson",
    "plugs": "plugs slots sockets connectors",
    "charge_curve": "chargecurve chargingcurve",
    "recharges": "recharges",
    "oneway": "oneway",
    "refills": "refills",
    "refill_time": "refill",
}
#: Those that a plan can heed. All but "window", which holds both its ends, are options.
HEEDED = [rule for rule in RULES if rule in OPTIONS and OPTIONS[rule].by_id] + ["window"]
_BESIDE_RULES = {*SECONDS, "time", "date", "utc", "level", "kg", "g", "lb", "lbs", "l", "litres"}
_BESIDE_RULES |= {*units.sizes("L"), *units.sizes("kg")}
# These state a rule in any title, as in "delivery deadline".
_TELLING_WORDS = {"deadline", "earliest", "tw", "demand", "priority", "skill", "skills", "plugs"}
_RULE_OF_NAME = {name: rule for rule, names in RULES.items() for name in names.split()}
POSITIONS: tuple[tuple[str, ...], ...] = (("lat", "lon"), ("latlon",), ("x", "y"), ("wkt",))
POSITION_ROLES = {role for roles in POSITIONS for role in roles}
_ROLE_OF_NAME = {name: role for role, (names, _) in _ROLES.items() for name in names.split()}


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    chosen: bool
    """Named by the user, rather than recognised."""

    def qualifier(self, meanings: Mapping[str, object]) -> str | None:
        """A word of the title, such as the unit in "service (min)"."""
        return next((word for word in reversed(words(self.title)) if word in meanings), None)


@lru_cache(maxsize=1024)
def words(title: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", title[:200].replace("°", " deg "))
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return tuple(
        re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    )


def key(title: str) -> str:
    """Without letter case, accents, spaces or punctuation."""
    return "".join(words(title))


def parse_choices(choices: str | Mapping[str, str] | None) -> dict[str, str]:
    """From "x=Ostwert,y=Nordwert". An empty title means that no column has the role."""
    if isinstance(choices, str):
        pairs = [pair.partition("=") for pair in re.split(r",(?=[\w -]+=)", choices)]
        if not all(equals for _, equals, _ in pairs):
            raise InputError(f"--columns takes pairs such as x=East,y=North, not {choices!r}")
        choices = {role: title for role, _, title in pairs}
    if not isinstance(choices, Mapping | None):
        raise InputError(f"columns must map each role to a column's name, not {choices!r:.60}")
    chosen = {}
    for name, title in (choices or {}).items():
        if key(name) in _ROLE_OF_NAME:
            chosen[_ROLE_OF_NAME[key(name)]] = str(title).strip()
        elif (rule := rule_of(name)) and (rule in HEEDED or not str(title).strip()):
            chosen[rule] = str(title).strip()
        else:
            raise InputError(f"--columns: {name!r} is not one of {', '.join([*_ROLES, *HEEDED])}")
    return chosen


def rule_of(title: str) -> str | None:
    """The rule that a column of this title states."""
    bare = "".join(word for word in words(title) if word not in _BESIDE_RULES)
    telling = (word for word in words(title) if word in _TELLING_WORDS)
    return _RULE_OF_NAME.get(bare) or _RULE_OF_NAME.get(next(telling, ""))


def role_of(title: str) -> str | None:
    claim = _claim(title)
    return claim[0] if claim else None


def find_rules(titles: Sequence[str], choices: Mapping[str, str]) -> dict[Column, str]:
    """The columns that state a rule, but for those that the user turned off or gave a role."""
    taken = {index: role for role, choice in choices.items() for index in _chosen(titles, choice)}
    settled = {*taken.values(), *(role for role, choice in choices.items() if not choice)}
    return {
        Column(index, title, chosen=index in taken): rule
        for index, title in enumerate(titles)
        if (rule := taken.get(index) or rule_of(title)) in RULES
        and (index in taken or rule not in settled)
    }


def rank(title: str, rule: str) -> int:
    """Lower for a better claim to a rule. Only its first two names outrank the others."""
    bare = "".join(word for word in words(title) if word not in _BESIDE_RULES)
    best = RULES[rule].split()[:2]
    return 0 if key(title) == key(rule) else 1 + best.index(bare) if bare in best else 3


def find(titles: Sequence[str], choices: Mapping[str, str]) -> dict[str, list[Column]]:
    """For each role, the columns with the best claim to it. More than one is a tie."""
    found: dict[str, list[Column]] = {}
    for role, choice in choices.items():
        if indices := _chosen(titles, choice):
            found[role] = [Column(index, titles[index], chosen=True) for index in indices]
    taken = {column.index for columns in found.values() for column in columns}
    settled = {*found, *(role for role, choice in choices.items() if not choice)}
    ranks: dict[str, tuple[bool, int]] = {}
    for index, title in enumerate(titles):
        claim = _claim(title) if title and index not in taken else None
        if claim and claim[0] not in settled:
            role, rank = claim
            if role not in ranks or rank < ranks[role]:
                ranks[role], found[role] = rank, []
            if rank == ranks[role]:
                found[role].append(Column(index, title, chosen=False))
    if not position_roles(found) and not POSITION_ROLES & choices.keys():
        found |= _only_pair(titles)
    return found


def _only_pair(titles: Sequence[str]) -> dict[str, list[Column]]:
    """Such as "site_lat" and "site_lon", if no other title speaks of either."""
    pair: dict[str, list[Column]] = {"lat": [], "lon": []}
    rests = set()
    for index, title in enumerate(titles):
        roles = [_ROLE_OF_NAME.get(word) for word in words(title)]
        for role in pair.keys() & roles:
            pair[role].append(Column(index, title, chosen=False))
            rests.add(tuple(word for word in words(title) if _ROLE_OF_NAME.get(word) != role))
    return pair if len(pair["lat"]) == len(pair["lon"]) == len(rests) == 1 else {}


def _chosen(titles: Sequence[str], choice: str) -> list[int]:
    if not choice:
        return []
    exact = [index for index, title in enumerate(titles) if title == choice]
    alike = [index for index, title in enumerate(titles) if key(title) == key(choice) != ""]
    numbered = len(choice) < 6 and choice.isdecimal() and 0 < int(choice) <= len(titles)
    return exact or alike or ([int(choice) - 1] if numbered else [])


@lru_cache(maxsize=1024)
def _claim(title: str) -> tuple[str, tuple[bool, int]] | None:
    """A title's role, and a rank that is lower for a better claim."""
    for role, (listed, extras) in _ROLES.items():
        names = listed.split()
        bare = "".join(word for word in words(title) if word not in extras)
        for qualified, name in enumerate((key(title), bare)):
            if name in names:
                return role, (bool(qualified), names.index(name))
    return None


def position_roles(found: Mapping[str, Sequence[Column]]) -> tuple[str, ...]:
    """The roles that give positions: the user's choice, else latitude and longitude first."""
    complete = [roles for roles in POSITIONS if all(role in found for role in roles)]
    chosen = [roles for roles in complete if any(found[role][0].chosen for role in roles)]
    return (chosen or complete or [()])[0]
