"""The work that is done or dropped, with what earlier replans knew of it."""

from __future__ import annotations

from collections.abc import Iterable

from ...base.errors import InputError, first_few
from ...base.ids import Ids, as_ids
from ...base.units import parse_share
from ...plan import Plan
from ...plan.route import Route


class Work:
    def __init__(self, plan: Plan, done: Ids, done_through: Ids, drop: Ids) -> None:
        self._plan, self._problem = plan, plan.problem
        self._tasks = set(plan.problem.tasks)
        self._past = {*plan._earlier.get("done", ()), *plan._earlier.get("dropped", ())}
        #: The tasks of the plan's problem that are served whole.
        self.served: set[str] = set()
        #: For each pass that is begun: the share of it that is flown, and of its whole length.
        self.begun: dict[str, tuple[float, float]] = {}
        self.served |= self._named(self._whole(done, "done"), "done")
        lasts = self._named(self._whole(done_through, "done_through"), "done_through")
        if skipped := lasts.intersection(as_ids(done_through, "done_through"), plan.skipped):
            raise InputError(f"done_through: not a task of this plan: {first_few(sorted(skipped))}")
        reported = {name.rpartition("@")[0] for name in as_ids(done_through, "done_through")}
        for route in plan.routes:
            passed = route.walk[: _last(route, lasts | (reported & self.begun.keys())) + 1]
            self.served |= self._tasks.intersection(passed) - (reported & self.begun.keys())
        self.begun = {name: one for name, one in self.begun.items() if name not in self.served}
        self.dropped = self._named(as_ids(drop, "drop"), "drop") - self.served

    @property
    def has_begun(self) -> bool:
        return bool(self.served or self.begun)

    def step(self, route: Route) -> int:
        """Where in its walk a robot last worked, or 0."""
        return _last(route, self.served | self.begun.keys() if self.begun else self.served)

    def rest(self, route: Route) -> list[str]:
        """The tasks that were passed over, and then the walk from the last one served."""
        step, tasks = self.step(route), len(route.problem.tasks)
        passed = route.places[:step]
        return [*(route.problem.ids[at] for at in passed[passed < tasks]), *route.walk[step:]]

    def _whole(self, ids: Ids, option: str) -> list[str]:
        """Those that name all of something. The others go into `begun`."""
        names, passes = [], self._problem.passes
        for name in as_ids(ids, option):
            head, _, tail = name.rpartition("@")
            if name in self._tasks or name in self._past or not head:
                names.append(name)
            elif head in self._tasks and head in passes.laid:
                share = parse_share(tail, f"{option} {name}")
                if share == 1:
                    names.append(head)
                elif (more := self._further(head, share)) > self.begun.get(head, (1e-6,))[0]:
                    self.begun[head] = more, share
            elif head in self._tasks or head in passes.shapes:
                raise InputError(f"{option} {name}: only a pass can be partly done, as ID/2@40%")
            else:
                names.append(head if head in self._past else name)
        return names

    def _further(self, name: str, share: float) -> float:
        """The share of what is left of a pass, if `share` of it is now done in all."""
        passes = self._problem.passes
        siblings = passes.of_feature[passes.laid[name].feature]
        earlier = [one for one in siblings if one.startswith(f"{name}@") and one.endswith("%")]
        flown, left = sum(passes.length_of[one] for one in earlier), passes.length_of[name]
        return (share * (flown + left) - flown) / left

    def _named(self, names: Iterable[str], option: str) -> set[str]:
        """The tasks that these stand for: a line or an area for its passes."""
        of_feature, chosen = self._problem.passes.of_feature, set(names)
        if unknown := chosen.difference(self._tasks, self._past, of_feature):
            raise InputError(f"{option}: not a task of this plan: {first_few(sorted(unknown))}")
        return self._tasks & chosen.union(*(of_feature.get(name, ()) for name in chosen))


def _last(route: Route, names: set[str]) -> int:
    return max((step for step, name in enumerate(route.walk) if name in names), default=0)
