"""What no plan for a problem could fly as its source meant, found before the solve."""

from __future__ import annotations

from collections.abc import Iterator

from ...base.errors import InputError, first_few
from ...problem import Problem, dji, mavlink
from ...problem.mavlink import Code, command_name
from ...problem.mission import Command
from ...problem.payload import Action
from ..options import Options
from .abilities import require_able, require_switchable
from .airframe import Airframe, airframes
from .dialects import DIALECTS, Dialect
from .heights import missing_altitude
from .wording import DISPENSABLE, worded

SOLVE_AGAIN = "solve again from the source mission"


def named(command: Command) -> str:
    name = command_name(command.code)
    return f"an item ({name})" if command.item is None else f"item {command.item} ({name})"


def require_mavlink(problem: Problem, options: Options) -> None:
    if options.autopilot in dji.APPS.values():
        raise InputError("a mission for DJI is a .kmz, so give the file that extension")


def require_flyable(problem: Problem, options: Options) -> None:
    fleet = airframes(problem, options)
    airframe = fleet[0]
    _require_whole(airframe)
    _require_vehicle(airframe)
    _require_spoken(airframe)
    _require_order(airframe)
    require_switchable(airframe)
    for one in fleet:
        require_able(one)
        if one.dialect.flies and not one.has_terrain:
            _require_heights(one)


def _require_whole(airframe: Airframe) -> None:
    mission, programme = airframe.mission, airframe.programme
    adrift = [one for one in programme.opening if one.role == "cue"] + [*programme.left_waiting[:1]]
    lost = [*mission.uncarried]
    lost += (f"{named(one.command)} on the way from or to home" for one in adrift)
    lost += (
        f"{named(action.command)} behind a condition or gate"
        for work in programme.work.values()
        for action in work.on_the_way
        if action.seconds
    )
    if lost:
        raise InputError(
            f"no trip can carry these items of the source: {first_few(lost, 10, '; ')}. Remove "
            "them from the source, or put plain waypoints in their place"
        )
    for action in airframe.work(programme.last).leaving:
        if action.command.code == Code.RELAY and action in programme.left_on:
            raise InputError(
                f"{named(action.command)} switches {action.matter} on only for the way home, where "
                "trips have all work off; follow it with a delay and switch it off, or remove it"
            )
    if mission.abridged and (doubtful := list(_maybe_abridged(airframe))):
        raise InputError(
            "an earlier release saved this plan, and may have dropped a landing, gate or delay "
            f"that placed the commands at waypoint {first_few(doubtful)}; {SOLVE_AGAIN}"
        )


def _maybe_abridged(airframe: Airframe) -> Iterator[str]:
    """Ids are item numbers, so a gap shows where an item was dropped, except after the last."""
    waypoints, tasks = airframe.mission.waypoints, list(airframe.mission.waypoints)
    for task, following in zip(tasks, [*tasks[1:], ""], strict=True):
        work, commands = airframe.work(task), waypoints[task].commands
        actions = [one for one in (*work.here, *work.leaving) if one.role != "set"]
        if task.isdecimal() and following.isdecimal():
            acts = actions or airframe.work(following).on_the_way or _moves_an_output(commands)
            if acts and int(following) - int(task) != len(commands) + 1:
                yield task
        elif _moves_an_output(commands) or any(one.role == "start" for one in actions):
            yield task


def _moves_an_output(commands: tuple[Command, ...]) -> bool:
    outputs = (Code.GRIPPER, Code.SERVO, Code.ACTUATOR, Code.SERVO_CYCLE, Code.RELAY_CYCLE)
    return any(command.code in outputs for command in commands)


def _require_vehicle(airframe: Airframe) -> None:
    mission = airframe.mission
    doubt = mission.vehicle_doubt
    if mission.abridged and not mission.vehicle:
        doubt = "an earlier release saved this plan, and kept no note of its source's vehicle"
    if doubt and not airframe.options.vehicle:
        raise InputError(f"{doubt}; give --vehicle {'|'.join(mavlink.VEHICLES)}")


def _require_spoken(airframe: Airframe) -> None:
    dialect = airframe.dialect
    unspoken = list(_unspoken(airframe, dialect))
    if not unspoken:
        return
    able = [
        f"--autopilot {name}"
        for name, autopilot in (dji.APPS if dialect.is_dji else mavlink.AUTOPILOTS).items()
        if not any(_unspoken(airframe, DIALECTS[autopilot, dialect.vehicle]))
    ]
    vehicle = mavlink.vehicle_name(dialect.vehicle)
    remedies = [f"give {' or '.join(able)}"] * bool(able) + ["change them in the source"]
    raise InputError(
        f"a {vehicle} mission for {dialect.name} cannot carry {first_few(unspoken, 10, '; ')}: "
        + ", or ".join(remedies)
    )


def _unspoken(airframe: Airframe, dialect: Dialect) -> Iterator[str]:
    waypoints, programme = airframe.mission.waypoints, airframe.programme
    keeps_frames = dialect.flies and not airframe.has_terrain
    tasks = [task for task in airframe.problem.tasks if task in waypoints] if keeps_frames else []
    if unframed := [task for task in tasks if waypoints[task].frame not in dialect.frames]:
        way_out = ", unless it is solved with --terrain" * dialect.is_dji
        yield f"the heights above terrain of waypoints {first_few(unframed)}{way_out}"
    yield from (named(one.command) for one in programme.actions if not _is_spoken(one, dialect))
    for action in programme.grounded:
        # PX4 takes a gripper for a position, and no take-off may follow one.
        grips = action.command.code == Code.GRIPPER and dialect.autopilot != mavlink.ARDUPILOT
        acts = dialect.is_dji and action.role == "event"  # DJI's actions are all at waypoints.
        if grips or acts or (action.seconds and dialect.has_wings):
            yield f"{named(action.command)} before the take-off"


def _is_spoken(action: Action, dialect: Dialect) -> bool:
    command = action.command
    if command.code == Code.LANDING:
        frame = mavlink.FRAMES.get(command.frame, "home")
        return dialect.lift_off is not None and frame in dialect.frames
    # Any dialect can wait, and can have a waypoint in place of a gate or a distance.
    if command.code in (Code.DELAY, Code.TAKEOFF, Code.GATE, Code.CONDITION_DISTANCE):
        return True
    return command.code in DISPENSABLE or worded(command, dialect) is not None


def _require_order(airframe: Airframe) -> None:
    if not airframe.problem.keep_order and (causes := airframe.programme.needing_order):
        raise InputError(
            f"{named(causes[0].command)} lasts from one waypoint to another, so the waypoints "
            "must stay in their order; solve with --keep-order"
        )


def _require_heights(airframe: Airframe) -> None:
    problem, mission = airframe.problem, airframe.mission
    lacking = [task for task in problem.tasks if task not in mission.waypoints]
    if lacking and airframe.altitude is None:
        raise missing_altitude(lacking)
    homes = [mission.elevations.get(place) for place in problem.ids[len(problem.tasks) :]]
    known = [home for home in homes if home is not None]
    extremes = {min(known, default=None), max(known, default=None)} | ({None} & set(homes))
    choices = [airframe.heights(home) for home in extremes]
    for task in problem.tasks:
        refusals = []
        for heights in choices:
            try:
                heights.of_task(task)
            except InputError as refusal:
                refusals.append(refusal)
        if len(refusals) == len(choices):
            raise refusals[0]
