"""How one job of a batch ended."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..plan import Plan


@dataclass(frozen=True, kw_only=True)
class JobResult:
    """How one job ended."""

    name: str
    #: The name of the file or problem, which the jobs of one sweep share.
    source: str
    #: This job's value of each swept option.
    swept: Mapping[str, Any]
    #: The plan's "optimal" or "feasible"; without a plan, "infeasible" or "error".
    status: str
    plan: Plan | None = None
    #: Why there is no plan.
    reason: str | None = None
    #: Whether an earlier run had done this job already.
    resumed: bool = False
