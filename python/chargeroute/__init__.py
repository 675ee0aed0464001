"""Route planning for battery-limited robots with many charging depots."""

from .base import startup as _startup  # noqa: F401 (first, for its effect)

# isort: split
import sys
from importlib import import_module
from typing import TYPE_CHECKING

from ._core import __version__
from .errors import ChargerouteError, ChargerouteWarning, Infeasible, InputError, InvalidPlan
from .plan import Plan
from .plan.check import check
from .plan.route import Route, Trip
from .problem import Problem
from .problem.robots import Robot

if TYPE_CHECKING:
    from .batch import Batch, JobResult, solve_many
    from .reading.read import read
    from .solving.replan import replan
    from .solving.siting import Siting, site
    from .solving.solve import Progress, solve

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

#: These load on first use, which keeps start-up quick.
_LAZY = {
    **dict.fromkeys(("Batch", "JobResult", "solve_many"), ".batch"),
    **dict.fromkeys(("Siting", "site"), ".solving.siting"),
    **dict.fromkeys(("Progress", "solve"), ".solving.solve"),
    "read": ".reading.read",
    "replan": ".solving.replan",
}

# The first release's pickles look for `Progress` here, and a file of this name would hide `solve`.
sys.modules[f"{__name__}.solve"] = sys.modules[__name__]


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(_LAZY[name], __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
