"""Conditions and gates: what a source holds back until some way along a leg."""

from __future__ import annotations

import math

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...problem.mavlink import Code
from ...problem.mission import Command
from ...problem.payload import Action
from .airframe import Airframe, between, offset
from .heights import Height, Heights
from .refusals import named
from .script import Script
from .wording import worded


def follow_cues(
    airframe: Airframe,
    script: Script,
    heights: Heights,
    actions: tuple[Action, ...],
    goal: tuple[Floats, Height],
    hold: float,
) -> None:
    """Write `actions` for the straight leg to `goal`. A cue the dialect lacks is a waypoint."""
    start, low = script.position, script.height
    end, high = goal
    metres = float(airframe.metres(np.array([start, end]))[0])
    seconds = float(airframe.air.times_between(start[None], end[None])[0])
    share = 0.0
    for action in actions:
        command = action.command
        if command.code == Code.CONDITION_DELAY:
            share += (command.params[0] or 0) / max(seconds, 1e-9)
            if airframe.air.speed is None or share * seconds >= seconds + hold:
                raise InputError(
                    f"{named(command)} may not run out before the next waypoint, and what waits "
                    "for it would be lost; give a lower --speed, or use a distance in the source"
                )
        elif action.role == "cue":
            share = max(share, _share_at(command, start, end, metres))
        if action.role != "cue" or worded(command, airframe.dialect):
            script.act([action])
        elif share > 0:
            if (height := heights.between(low, high, share)) is None:
                raise InputError(
                    f"{named(command)} needs a waypoint on a leg from {low} to {high}, whose "
                    "height cannot be told; give both ends the same frame in the source"
                )
            script.go(between(start, end, share), height)


def _share_at(cue: Command, start: Floats, end: Floats, metres: float) -> float:
    if metres == 0:
        return 0
    if cue.code == Code.CONDITION_DISTANCE:
        return min(1 - (cue.params[0] or 0) / metres, 1)
    # A gate is the line through its position, square to the way on from there.
    gate = np.array([value or 0 for value in cue.params[4:6]], dtype=np.float64)
    leg, to_gate = offset(start, end), offset(start, gate)
    onward = leg - to_gate
    if math.isclose(closing := float(leg @ onward), 0, abs_tol=1e-6):
        return 1
    return min(float(to_gate @ onward) / closing, 1)
