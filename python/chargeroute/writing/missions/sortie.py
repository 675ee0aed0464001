"""The one writer: a trip, turned into the items that an autopilot flies."""

from __future__ import annotations

from ...base.errors import InputError
from ...grounds.survey import is_at
from ...plan.route import Trip
from ...plan.stops import trip_name
from ...problem import payload
from ...problem.mavlink import MOVES, Code
from ...problem.mission import Command
from . import wings
from .airframe import Airframe, between
from .course import Course, Leg
from .cues import follow_cues
from .heights import Height
from .refusals import SOLVE_AGAIN, named
from .script import PLAIN, Script, height_of
from .takeoff import set_out


class Sortie:
    """A trip is written in steps: one for each task, and one for the way to its depot."""

    def __init__(self, airframe: Airframe, trip: Trip) -> None:
        self.airframe, self._dialect, self.trip = airframe, airframe.dialect, trip
        self._tasks = trip.tasks
        self.course = course = Course(airframe, trip)
        self.legs, self.track, self.heights = course.legs, course.track, course.heights
        self.elevation = course.elevation
        self._waits = trip.waits[1:]
        #: The height at which it sets out for its last depot.
        self.homeward = Height(0)
        script = self._set_out()
        for step in range(len(self.legs)):
            self._step(script, step)
        self.items = script.items

    def parts(self, limit: int) -> list[list[Command]]:
        """The items as files of at most `limit`, each going on where the one before ended."""
        if len(self.items) + self._dialect.home_is_an_item <= limit:
            return [self.items]
        parts: list[list[Command]] = []
        script, paused, step = self._set_out(), None, 0
        while step < len(self.legs):
            self._step(script, step, afresh=bool(parts) and paused is None)
            ended = self._paused(script, step) if step < len(self._tasks) else script
            if len(ended.items) + self._dialect.home_is_an_item <= limit:
                paused, step = ended, step + 1
            elif paused is None:
                raise InputError(
                    f"{trip_name(self.trip)} cannot be cut into files of {limit:,} items, as one "
                    f"leg alone takes {len(ended.items):,}; allow more"
                )
            else:
                parts.append(paused.items)
                script = Script(self.airframe, self.heights, paused.position, paused.height)
                paused = None
                script.go(script.position, script.height)
        return [*parts, script.items]

    def _step(self, script: Script, step: int, *, afresh: bool = False) -> None:
        """With `afresh`, the task before has been seen to in another file."""
        last = self._tasks[step - 1] if step and not afresh else None
        if step == len(self._tasks):
            self._leave(script, last, for_depot=True)
            self._come_in(script, self.legs[step])
        elif step in self.course.passes:
            self._fly_pass(script, step, last)
        else:
            self._serve(script, step, last)

    def _paused(self, script: Script, step: int) -> Script:
        script = script.copy()
        self._leave(script, self._tasks[step])
        script.look_ahead()
        if self._dialect.has_wings:  # ArduPlane returns to launch when a mission runs out.
            script.move(Code.ENDLESS_LOITER, script.position, script.height, (0, 0, 0, 0))
        elif script.items[-1].code not in MOVES:  # Commands run only while a move is under way.
            script.go(script.position, script.height)
        return script

    def _set_out(self) -> Script:
        if planned := self.legs[0].heights:
            height = self.heights.over_source_takeoff(planned[0])
        elif self._dialect.flies:
            height = self.heights.of_takeoff(self._first_height(), self.trip.start)
        else:
            height = Height(0)
        return set_out(self.airframe, self.trip, self.course, height)

    def _fly_pass(self, script: Script, step: int, last: str | None) -> None:
        """One that goes on where the last ended is flown without a break."""
        way, line, switch = self.legs[step], self.course.passes[step], self.airframe.switch
        height, hold = self._height_at(step), self._hold(step)
        is_there = script.is_at(line.path[0], height)
        if hold or not is_there or step - 1 not in self.course.passes:
            self._leave(script, last)
        if not is_there:
            self._cruise(script, way, height, from_depot=step == 0)
            script.visit(line.path[0], height, hold)
        elif hold:
            script.wait(hold)
        if switch and switch.on.matter not in script.state:
            script.act([switch.on])
        script.follow(line, height)
        script.go(line.path[-1], line.heights[-1] if line.heights else height)

    def _serve(self, script: Script, step: int, last: str | None) -> None:
        airframe, task, leg = self.airframe, self._tasks[step], self.legs[step]
        work, height = airframe.work(task), self._height_at(step)
        follows_source = last is not None and last == work.previous
        if follows_source:
            script.act(airframe.work(last).here)
            script.act(airframe.work(last).leaving)
            script.lift_off()
        else:
            self._leave(script, last)
            if work.is_stretch:
                leg = self._resume(script, step)
            else:
                script.reach(payload.idle(work.arriving))
        if work.is_stretch:
            self._require_straight(task, leg)
        from_depot = step == 0 and not work.is_stretch
        self._cruise(script, leg, height, from_depot=from_depot)
        if not follows_source:
            if script.is_turned and not work.turns:  # A waypoint on the way frees the heading.
                halfway = between(script.position, leg.path[-1], 0.5)
                script.go(halfway, self.heights.higher(height, script.height))
            script.act(work.turns)
        elif not script.is_turned:  # A bend has ended the turn.
            script.act(turn for turn in work.turns if not turn.is_relative_turn)
        hold = self._hold(step)
        if work.on_the_way:
            goal = leg.path[-1], height
            follow_cues(airframe, script, self.heights, work.on_the_way, goal, hold)
        source, yaw = airframe.mission.waypoints.get(task, PLAIN), airframe.yaw(task)
        # Work that the source began at home begins here.
        begins_here = work.previous is None and bool(payload.running(work.arriving))
        script.visit(leg.path[-1], height, 0 if begins_here else hold, source, yaw)
        if begins_here:
            script.reach(work.arriving)
            if hold:
                script.wait(hold)

    def _hold(self, step: int) -> float:
        problem = self.airframe.problem
        if problem.unit != "s":
            return 0
        spent = sum(action.seconds for action in self.airframe.work(self._tasks[step]).here)
        service = max(float(problem.service[self.trip.places[step + 1]]) - spent, 0)
        return round(float(self._waits[step]) + service, 6)

    def _leave(self, script: Script, task: str | None, *, for_depot: bool = False) -> None:
        """Finish at a task, for a leg that the source did not fly."""
        work, switch = self.airframe.work(task), self.airframe.switch
        if switch and switch.on.matter in script.state:
            script.act([switch.off])
        script.act(work.here)
        script.act(action for action in work.leaving if action.role == "stop")
        script.rest()
        script.lift_off()
        if for_depot and task == self.airframe.programme.last:  # Its turn is for the way home.
            script.act(action for action in work.leaving if action.role == "turn")
        script.act(a for a in work.leaving if a in self.airframe.programme.outputs_without_rest)

    def _resume(self, script: Script, step: int) -> Leg:
        """Fly idle to where the task's stretch begins, take up the work, and return the stretch."""
        task, leg = self._tasks[step], self.legs[step]
        work, begin = self.airframe.work(task), self.airframe.mission.waypoints[task].line_from
        assert work.previous is not None
        if step and self._tasks[step - 1] == work.previous:
            entry = 0
        elif begin is not None and (there := is_at(leg.path[:-1], begin)).any():
            entry = int(there.argmax())
            height = leg.heights[entry] if leg.heights else self._height_after(work.previous)
            if entry:
                script.reach(payload.idle(work.setting_out))
                self._cruise(script, leg.until(entry), height, from_depot=step == 0)
            if entry or height != script.height:
                script.go(leg.path[entry], height)
        else:
            raise InputError(
                f"{trip_name(self.trip)} takes up the work between waypoints {work.previous} and "
                f"{task}, but the plan did not count the flight back to {work.previous}; "
                f"{SOLVE_AGAIN}, with --keep-order"
            )
        script.reach(work.setting_out)
        return leg.since(entry)

    def _require_straight(self, task: str, leg: Leg) -> None:
        work = self.airframe.work(task)
        misplaced = [one for one in payload.running(work.setting_out) if not one.is_camera]
        if len(leg.path) > 2 and (misplaced := [*work.on_the_way, *misplaced]):
            raise InputError(
                f"the leg from waypoint {work.previous} to {task} bends round a zone, so "
                f"{named(misplaced[0].command)} would act where the source did not fly; route the "
                "source round the zone"
            )

    def _cruise(self, script: Script, leg: Leg, height: Height, *, from_depot: bool) -> None:
        """All of a leg but its last waypoint, which is at `height`."""
        level = self.heights.higher(height, script.height)
        script.follow(leg, level)
        may_dive = from_depot and self._dialect.flies and not leg.heights
        if may_dive and self.heights.is_low(height, self.trip.start):
            script.go(leg.path[-1], level)  # No file says where the ground falls away.
            if self._dialect.has_wings:
                script.climb(height)

    def _come_in(self, script: Script, leg: Leg) -> None:
        dialect, depot = self._dialect, self.trip.end
        script.look_ahead()
        if leg.heights:
            self.heights.require_over(depot, leg.heights[-1])
        elif dialect.flies and (safe := self.heights.of_approach(script.height, depot)):
            script.climb(safe)
        script.follow(leg, script.height)
        if leg.heights and not script.is_at(leg.path[-1], leg.heights[-1]):
            script.go(leg.path[-1], leg.heights[-1])
        self.homeward = script.height
        if dialect.landing is None:
            script.go(leg.path[-1], script.height)
            return
        ground = self.heights.of_touchdown(script.height, depot)
        if dialect.has_wings:
            wings.approach(self.airframe, script, self.track, ground)
        script.move(dialect.landing, leg.path[-1], ground)

    def _height_at(self, step: int) -> Height:
        if self.airframe.has_terrain:
            return self.legs[step].heights[-1]
        return self._height_of(self._tasks[step])

    def _height_of(self, task: str) -> Height:
        return self.heights.of_task(task) if self._dialect.flies else Height(0)

    def _height_after(self, task: str) -> Height:
        """The height at which the source left a task, which a lift-off may have changed."""
        lifts = [a.command for a in self.airframe.work(task).here if a.command.code == Code.TAKEOFF]
        return height_of(self.heights.moved(lifts[-1])) if lifts else self._height_of(task)

    def _first_height(self) -> Height:
        if not self._tasks:
            return self.heights.of_hop()
        work = self.airframe.work(self._tasks[0])
        if work.is_stretch and work.previous:
            return self._height_after(work.previous)
        return self._height_of(self._tasks[0])
