"""A sortie's items flown on paper, for the time, the energy and the work that they come to."""

from __future__ import annotations

import math

import numpy as np

from ...base.arrays import Floats
from ...grounds.pace import with_stops
from ...problem.mavlink import LANDINGS, MOVES, SPEED_KINDS, TAKEOFFS, Code
from .script import height_of, rounded
from .sortie import Sortie

_HOLDS = (Code.WAYPOINT, Code.TIMED_LOITER, Code.DELAY)


class Flight:
    """Arrays have an entry for each straight piece. Times are in the problem's unit."""

    def __init__(self, sortie: Sortie) -> None:
        self._airframe = airframe = sortie.airframe
        switch, heights = airframe.switch, sortie.heights
        places = [(*rounded(sortie.track[0]), 0.0)]
        speed = next(filter(None, sortie.legs[0].speeds), airframe.air.speed or 1.0)
        speeds, working, is_on, self._held = [], [], False, 0.0
        for item in sortie.items:
            if item.code == Code.SPEED and item.params[0] == SPEED_KINDS[airframe.dialect.speed]:
                speed = item.params[1] or speed
            elif switch and item in (switch.on.command, switch.off.command):
                is_on = item == switch.on.command
            elif item.code in MOVES:
                height = heights.above_home(height_of(item))
                goal = (item.params[4] or 0, item.params[5] or 0)
                way = [(*goal, places[-1][2] if height is None else height)]
                if item.code in LANDINGS:  # It flies level to the spot, and then down.
                    way.insert(0, (*goal, places[-1][2]))
                elif item.code in TAKEOFFS:
                    way.insert(0, (*places[-1][:2], way[0][2]))
                places += way
                speeds += [speed] * len(way)
                working += [is_on] * len(way)
            if speeds and item.code in _HOLDS:
                self._held += item.params[0] or 0
        self._held += sum(
            action.seconds
            for task in sortie.trip.tasks
            for action in airframe.work(task).here
            if action.command.code == Code.LANDING
        )
        track = np.array(places)
        self._positions, self._rises = track[:, :2], np.diff(track[:, 2])
        self._lengths, self._speeds = airframe.metres(self._positions), np.array(speeds)
        self.metres_at_work = float(self._lengths[working].sum())
        if not airframe.dialect.flies or not airframe.kind.climb_rate:
            self._rises = np.zeros(len(speeds))

    def times(self, top_speed: float = math.inf) -> Floats:
        kind = self._airframe.kind
        steady = self._lengths / np.minimum(self._ground_speeds(), top_speed)
        climb = kind.climb_rate or math.inf
        vertical = np.maximum(self._rises / climb, -self._rises / (kind.descent_rate or climb))
        return np.maximum(with_stops(steady, self._lengths, kind.acceleration), vertical)

    def energy(self, top_speed: float = math.inf) -> float:
        """All but the launch."""
        airframe, kind = self._airframe, self._airframe.kind
        climbing = self._rises.clip(min=0).sum() / (kind.climb_rate or math.inf)
        moving = (self.times(top_speed).sum() - climbing) * kind.draw + climbing * kind.climb_draw
        holding = self._held * (kind.hover_draw or kind.draw * airframe.dialect.flies)
        return float(moving + (holding if airframe.problem.unit == "s" else 0))

    def _ground_speeds(self) -> Floats:
        airframe, speeds = self._airframe, self._speeds.copy()
        if airframe.dialect.speed == "air" and airframe.air.speed:
            for air in (airframe.air, airframe.air_at_work):
                times = air.times_between(self._positions[:-1], self._positions[1:])
                flown = (self._speeds == air.speed) & (times > 0)
                speeds[flown] = self._lengths[flown] / times[flown]
        return speeds
