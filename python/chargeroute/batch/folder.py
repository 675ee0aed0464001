"""The folder that a batch writes its plans to, and resumes from."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .. import _core
from ..base import interrupts
from ..base.errors import Infeasible, InputError
from ..base.files import PathLike, write_whole
from ..plan import Plan
from ..plan.problem_record import problem_to_json
from ..problem import Problem
from .jobs import Job


def fingerprint(problem: Problem, job: Job) -> str:
    """Changes with anything that could change the plan, whichever file or option it came from."""

    def plain(option: object) -> object:
        if isinstance(option, Plan):
            return [route.walk for route in option.routes]
        return list(option) if isinstance(option, Iterable) else str(option)

    named = {"objective": problem.mission.objective} if problem.mission.objective else {}
    given = {**named, **job.solve_options}
    options, objective = sorted(given.items()), given.get("objective")
    # Only version 2 holds the tasks' values.
    record = problem_to_json(problem, 2 if objective == "value" else 1)
    parts = [_core.__version__, problem.unit, record, options]
    return _digest(json.dumps(parts, default=plain).encode())


class Folder:
    """A job is done once it has a receipt, which is written after its plan and vouches for it."""

    def __init__(self, path: PathLike) -> None:
        self._plans = Path(path)
        self._receipts = self._plans / ".receipts"
        with self._writing():
            self._receipts.mkdir(parents=True, exist_ok=True)
            for left_by_a_kill in self._receipts.glob(".*"):
                left_by_a_kill.unlink()

    def recall(self, job: Job, fingerprint: str) -> Plan | Infeasible | None:
        """How the very same job ended in an earlier run."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            receipt = json.loads(self._receipt(job).read_bytes())
            if receipt["job"] != fingerprint:
                return None
            if "infeasible" in receipt:
                return Infeasible(receipt["infeasible"])
            if receipt["plan"] == _digest(self._plan(job).read_bytes()):
                return Plan.load(self._plan(job))
        return None

    @interrupts.held()
    def keep(self, job: Job, fingerprint: str, outcome: Plan | Exception) -> None:
        """Errors get no receipt, so that the next run tries again."""
        receipt = {"job": fingerprint}
        with self._writing():
            if isinstance(outcome, Plan):
                # By way of the hidden folder, so that a kill leaves no scrap among the plans.
                scratch = self._receipts / f".{job.name}"
                write_whole(scratch, outcome.to_json())
                receipt["plan"] = _digest(scratch.read_bytes())
                scratch.replace(self._plan(job))
            elif self._receipt(job).exists():
                # The plan is of the job as it was, and must not be taken for this one's.
                self._plan(job).unlink(missing_ok=True)
                self._receipt(job).unlink()
            if isinstance(outcome, Infeasible):
                receipt["infeasible"] = str(outcome)
        if len(receipt) > 1:
            write_whole(self._receipt(job), json.dumps(receipt))

    def _plan(self, job: Job) -> Path:
        return self._plans / f"{job.name}.plan.json"

    def _receipt(self, job: Job) -> Path:
        return self._receipts / f"{job.name}.json"

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = error.strerror or error
            raise InputError(f"{self._plans}: cannot be written: {cause}") from error


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
