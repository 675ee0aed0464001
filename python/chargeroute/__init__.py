"""Route planning for battery-limited robots with many charging depots."""

from ._core import __version__
from .check import check
from .errors import ChargerouteError, ChargerouteWarning, Infeasible, InputError, InvalidPlan
from .plan import Plan
from .problem import Problem
from .replan import replan
from .robots import Robot
from .route import Route, Trip
from .solve import Progress, solve

__all__ = [
    "ChargerouteError",
    "ChargerouteWarning",
    "Infeasible",
    "InputError",
    "InvalidPlan",
    "Plan",
    "Problem",
    "Progress",
    "Robot",
    "Route",
    "Trip",
    "__version__",
    "check",
    "replan",
    "solve",
]
