"""Where pickles of the first release look for these."""

from .problem.robots import DepotId, PlacedRobot, Robot

__all__ = ["DepotId", "PlacedRobot", "Robot"]
