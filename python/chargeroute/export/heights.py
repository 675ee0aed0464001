"""How high each task is flown, and the refusal of heights that meet the ground."""

from typing import NamedTuple

from ..errors import InputError, counted, first_few
from ..mission import Frame, Mission
from ..units import show_number

_DATUMS = {"home": "take-off", "sea": "sea level", "terrain": "the terrain"}


class Height(NamedTuple):
    metres: float
    frame: Frame = "home"

    def __str__(self) -> str:
        return f"{show_number(self.metres)} m above {_DATUMS[self.frame]}"


class Heights:
    """The heights of a trip that takes off from ground `home` metres above the sea, if known."""

    def __init__(self, mission: Mission, altitude: float | None, home: float | None) -> None:
        self._mission = mission
        self._given = None if altitude is None else Height(altitude)
        self._home = home

    def of_task(self, task: str) -> Height:
        """Its own height; or `altitude` if it has none, or one that meets the ground."""
        own = self._own(task)
        candidates = [height for height in (own, self._given) if height is not None]
        if not candidates:
            raise missing_altitude([task])
        for height in candidates:
            if self._is_clear(height, task):
                return height
        raise self._refusal(candidates[-1], f"task {task}", task)

    def of_hop(self) -> Height:
        """For a trip with no task: `altitude`, or else the highest that the mission flies."""
        sources = (*self._mission.waypoints.values(), self._mission.takeoff)
        known = [Height(source.altitude, source.frame) for source in sources if source]
        if self._given is None and not known:
            raise missing_altitude([])
        return self._given or max(known, key=self._rank)

    def of_takeoff(self, first: Height, depot: str) -> Height:
        """The vehicle climbs over the depot, to no less than its first task's height."""
        source = self._mission.takeoff
        candidates = [first] + ([Height(source.altitude, source.frame)] if source else [])
        clear = [height for height in candidates if self._is_clear(height, depot, taking_off=True)]
        if clear:
            return self.higher(clear[0], clear[-1])
        if self._given is None:
            raise self._refusal(first, f"the take-off from {depot}", depot)
        return self._given

    def require_approach(self, height: Height, depot: str) -> None:
        """A multirotor flies to its landing place at the height that it has."""
        if not self._is_clear(height, depot):
            raise self._refusal(height, f"the approach to depot {depot}", depot)

    def higher(self, one: Height, other: Height) -> Height:
        """The higher of two, or `one` if they cannot be compared."""
        if one.frame == other.frame:
            return max(one, other)
        a, b = self.above_home(one), self.above_home(other)
        return other if a is not None and b is not None and b > a else one

    def above_home(self, height: Height) -> float | None:
        if height.frame == "sea":
            return None if self._home is None else height.metres - self._home
        return height.metres if height.frame == "home" else None

    def replaces_own(self, task: str) -> bool:
        return self._own(task) not in (None, self.of_task(task))

    def overrules_given(self, task: str) -> bool:
        return self._given not in (None, self.of_task(task))

    def _own(self, task: str) -> Height | None:
        waypoint = self._mission.waypoints.get(task)
        return None if waypoint is None else Height(waypoint.altitude, waypoint.frame)

    def _rank(self, height: Height) -> tuple[bool, float]:
        above = self.above_home(height)
        return above is not None, height.metres if above is None else above

    def _ground(self, place: str) -> float | None:
        """Where a place's own elevation is unknown, it is taken to be level with home."""
        return self._mission.elevations.get(place, self._home)

    def _is_clear(self, height: Height, place: str, *, taking_off: bool = False) -> bool:
        ground = self._ground(place)
        if height.frame == "sea":
            return height.metres > (0 if ground is None else ground)
        if height.frame == "terrain" or self._home is None or ground is None or taking_off:
            return height.metres > 0
        # To ArduPilot, a height of zero means "keep the present height".
        return height.metres != 0 and self._home + height.metres > ground

    def _refusal(self, height: Height, what: str, place: str) -> InputError:
        ground, facts = self._ground(place), ""
        if ground is not None and height.frame != "terrain":
            facts = f", which is {show_number(ground)} m above sea level"
            if height.frame == "home" and self._home not in (None, ground):
                facts += f" (take-off is at {show_number(self._home or 0)} m)"
        if height == self._given:
            remedy = "give a greater --altitude"
        elif self._own(place):
            remedy = "correct it in the file, or give a height above take-off with --altitude"
        else:
            remedy = "raise the heights in the file"
        return InputError(
            f"{what} would be flown {height}: at or under the ground{facts}; {remedy}"
        )


def missing_altitude(tasks: list[str]) -> InputError:
    which = f" for {counted(len(tasks), 'task')} ({first_few(tasks, 3)})" if tasks else ""
    return InputError(
        f"a mission needs a flight height{which}: give --altitude, above take-off, such as "
        "--altitude 60m (heights in KML, GPX and GeoJSON are taken to be the ground's)"
    )
