"""Route planning for battery-limited robots with many charging depots."""

from typing import TYPE_CHECKING

from . import startup as _startup  # noqa: F401 (first, for its effect)
from ._core import __version__
from .check import check
from .errors import ChargerouteError, ChargerouteWarning, Infeasible, InputError, InvalidPlan
from .formats.read import read
from .plan import Plan
from .problem import Problem
from .replan import replan
from .robots import Robot
from .route import Route, Trip
from .siting import Siting, site
from .solve import Progress, solve

if TYPE_CHECKING:
    from .batch import Batch, JobResult, solve_many

__all__ = [
    "Batch",
    "ChargerouteError",
    "ChargerouteWarning",
    "Infeasible",
    "InputError",
    "InvalidPlan",
    "JobResult",
    "Plan",
    "Problem",
    "Progress",
    "Robot",
    "Route",
    "Siting",
    "Trip",
    "__version__",
    "check",
    "read",
    "replan",
    "site",
    "solve",
    "solve_many",
]


def __getattr__(name: str) -> object:
    """Batches load on first use, which keeps start-up quick."""
    if name not in ("Batch", "JobResult", "solve_many"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import batch

    return getattr(batch, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
