"""Where pickles of the first release look for these."""

from .grounds.zone import Zone
from .problem.mission import Command, Mission, Waypoint

__all__ = ["Command", "Mission", "Waypoint", "Zone"]
