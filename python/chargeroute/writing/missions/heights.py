"""How high each task is flown, and the refusal of heights that meet the ground."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ...base.errors import InputError, counted, first_few
from ...base.units import show_number
from ...problem.mavlink import FRAMES, Code
from ...problem.mission import HOME, Command, Frame, Mission

_DATUMS = {"home": "take-off", "sea": "sea level", "terrain": "the terrain"}
# Metres over a depot whose tasks lie below it, where nothing else gives a height.
_SAFE_CLIMB = 30.0
# A task's height is flown to and from a depot only if it clears the depot by this much.
_LEAST_CLEARANCE = 10.0
# Stands in for a height of zero, which to ArduPilot means "keep the present height".
NEARLY_ZERO = 0.1
_WITH_HEIGHT = (Code.TAKEOFF, Code.LANDING, Code.GATE, Code.ROI, Code.ROI_LOCATION)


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
        self._source_home = None if home is None else mission.home_elevation

    def from_source(self, height: Height) -> Height:
        """The same height above sea level, for a trip that takes off higher or lower than home."""
        if height.frame != "home" or self._source_home in (None, self._home):
            return height
        return Height(round(height.metres + self.rise_to(HOME), 3) or NEARLY_ZERO)

    def moved(self, command: Command) -> Command:
        """Likewise for a command of the source's, if it has a height."""
        if command.code not in _WITH_HEIGHT or FRAMES.get(command.frame) != "home":
            return command
        height = self.from_source(Height(command.params[6] or 0))
        return replace(command, params=(*command.params[:6], height.metres))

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
        known = [self.from_source(Height(one.altitude, one.frame)) for one in sources if one]
        if self._given is None and not known:
            raise missing_altitude([])
        return self._given or max(known, key=self._rank)

    def of_takeoff(self, first: Height, depot: str) -> Height:
        """The vehicle climbs over the depot, to no less than its first task's height."""
        if self.is_low(first, depot):
            return Height(self._safe_climb())
        source = self._mission.takeoff
        candidates = [first] + ([Height(source.altitude, source.frame)] if source else [])
        clear = [height for height in candidates if self._is_clear(height, depot, taking_off=True)]
        if clear:
            return self.higher(clear[0], clear[-1])
        if self._given is None:
            raise self._refusal(first, f"the take-off from {depot}", depot)
        return self._given

    def over_source_takeoff(self, planned: Height) -> Height:
        """The source's take-off height is the least climb over every depot."""
        source = self._mission.takeoff
        return self.higher(planned, Height(source.altitude, source.frame)) if source else planned

    def over_pad(self, takeoff: Height) -> Height:
        """The same above take-off: a QuadPlane climbs by that much, whatever the frame."""
        above = self.above_home(takeoff) if takeoff.frame == "sea" else takeoff.metres
        return Height(self._safe_climb() if above is None else above)

    def of_approach(self, height: Height, depot: str) -> Height | None:
        """A vehicle flies to its depot at the height that it has, or else climbs to this first."""
        if height != self._given and self.is_low(height, depot):
            ground, climb = self._ground(depot) or 0, self._safe_climb()
            return Height(
                climb + (ground if height.frame == "sea" else self.rise_to(depot)), height.frame
            )
        self.require_over(depot, height)
        return None

    def require_over(self, depot: str, height: Height) -> None:
        if not self._is_clear(height, depot):
            raise self._refusal(height, f"the approach to depot {depot}", depot)

    def of_touchdown(self, approach: Height, depot: str) -> Height:
        if approach.frame == "terrain":
            return Height(0, "terrain")
        if approach.frame == "sea" and depot in self._mission.elevations:
            return Height(self._mission.elevations[depot], "sea")
        return Height(self.rise_to(depot))

    def is_low(self, height: Height, depot: str) -> bool:
        """Whether a height that suits lower ground is too low for the depot's."""
        clearance, ground = self.clearance(height, depot), self._ground(depot)
        if clearance is None or ground is None or height == self._given:
            return False
        return clearance <= 0 or (
            clearance < _LEAST_CLEARANCE and self._lowest < ground - clearance
        )

    def clearance(self, height: Height, place: str) -> float | None:
        """Metres over the ground there, if that can be told."""
        if height.frame != "sea":
            return height.metres - (self.rise_to(place) if height.frame == "home" else 0)
        ground = self._ground(place)
        return None if ground is None else height.metres - ground

    def rise_to(self, place: str) -> float:
        ground = self._ground(place)
        return 0 if ground is None or self._home is None else ground - self._home

    def between(self, one: Height, other: Height, share: float) -> Height | None:
        """None if the two cannot be compared."""
        if one.frame != other.frame:
            a, b = self.above_home(one), self.above_home(other)
            if a is None or b is None:
                return None
            one, other = Height(a), Height(b)
        return Height(round(one.metres + share * (other.metres - one.metres), 3), one.frame)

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

    @cached_property
    def _lowest(self) -> float:
        return min(self._mission.elevations.values())

    def _safe_climb(self) -> float:
        source = self._mission.takeoff
        stated = [self._given, source and Height(source.altitude, source.frame)]
        climbs = [self.above_home(height) or 0 for height in stated if height]
        return max((climb for climb in climbs if climb > 0), default=_SAFE_CLIMB)

    def _own(self, task: str) -> Height | None:
        own = self._mission.waypoints.get(task)
        return None if own is None else self.from_source(Height(own.altitude, own.frame))

    def _rank(self, height: Height) -> tuple[bool, float]:
        above = self.above_home(height)
        return above is not None, height.metres if above is None else above

    def _ground(self, place: str) -> float | None:
        """If unknown, it is level with the source's home for its waypoints, or else take-off."""
        is_sources = self._source_home is not None and place in self._mission.waypoints
        return self._mission.elevations.get(place, self._source_home if is_sources else self._home)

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
