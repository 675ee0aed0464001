"""The two kinds of output format."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..plan import Plan
from ..plan.route import Trip
from ..problem import Problem
from ..problem.features import FEATURES, Features
from .options import Options

Requirement = Callable[[Problem, Options], object]


@dataclass(frozen=True)
class OneFile:
    render: Callable[[Plan, Options], str | bytes]
    supports: Features
    requirements: tuple[Requirement, ...] = ()


@dataclass(frozen=True)
class PerTrip:
    render: Callable[[Plan, Options], Mapping[Trip, str | Sequence[str | bytes]]]
    """The contents of each trip's file, or of each of its parts."""
    supports: Features
    requirements: tuple[Requirement, ...]
    signature: re.Pattern[bytes]
    """How our own files of this format begin."""


Format = OneFile | PerTrip
#: It holds the whole problem, whatever that uses.
PLAN_FILE = OneFile(lambda plan, _: plan.to_json(), FEATURES)
