"""Each of the paper's kernels on gil262, beside its plain version: pytest bench/test_kernels.py

The core runs on one thread here. Its times include the crossing from Python and back. The plain
`algorithm3` is the one that the tests hold the product to; the others are in plain.py.
"""

import time

import numpy as np
import pytest
from plain_paper import Plain as PlainAsPrinted

import chargeroute as cr
from chargeroute import _core, paper

from .cases import NoData, case_named
from .plain import Plain, distances

LEAST_SPEED_UP = 100
MOST_SECONDS_AS_PRINTED = 1


class Sides:
    """One case, as the core and the plain version each take it."""

    def __init__(self, problem):
        self.free = problem
        self.problem = problem = problem.replace(start=problem.depots[0])
        self.tasks, self.home = list(range(len(problem.tasks))), len(problem.tasks)
        self.points = np.array(problem.positions[:, :2])
        self.plain = Plain(distances(self.points), len(self.tasks), problem.battery)
        self.core = _core.Island.serving(problem.instance, 1)
        (self.tour,) = self.core.tree_tours(self.tasks, 1)
        self.cover = self.core.cover_by_classes()

    def plain_tours(self, count):
        trees = self.plain.trees(self.tasks, self.plain.spanning_tree(self.tasks), count)
        return [self.plain.tour(tree) for tree in trees]

    def core_heuristic(self):
        return paper.algorithm3(self.problem, improvements=paper.Improvements.all(), threads=1).plan

    def plain_heuristic(self):
        plain = Plain(distances(self.points), len(self.tasks), self.problem.battery)
        return self.plan_of(plain.algorithm_3())

    def core_algorithm3(self):
        return paper.algorithm3(self.free, threads=1).plan

    def plain_algorithm3(self):
        times = distances(self.points).astype(int).tolist()
        plain = PlainAsPrinted(times, len(self.tasks), int(self.problem.battery))
        return self.plan_of(plain.algorithm3())

    def plan_of(self, walk):
        return cr.Plan.from_places(self.free.replace(start=self.free.ids[walk[0]]), [walk])


# For each kernel: the core's call, and the plain one.
KERNELS = {
    "distances": (
        lambda s: _core.Travel.from_points(s.points, rounding="nearest"),
        lambda s: distances(s.points),
    ),
    "hop counts": (
        lambda s: _core.fewest_hops(s.problem.instance, [s.home]),
        lambda s: s.plain.hop_counts(s.home),
    ),
    "forests": (lambda s: s.core.spanning_tree(s.tasks), lambda s: s.plain.spanning_tree(s.tasks)),
    "tree tours": (lambda s: s.core.tree_tours(s.tasks, 5), lambda s: s.plain_tours(5)),
    "splitting": (lambda s: s.core.split(s.tour, 60), lambda s: s.plain.split(s.tour, 60)),
    "depot insertion": (
        lambda s: _core.insert_depots(s.problem.instance, s.tour, "time"),
        lambda s: s.plain.insert_depots(s.tour, s.home, s.home),
    ),
    "algorithm 1": (lambda s: s.core.cover_by_classes(), lambda s: s.plain.cover_by_classes()),
    "greedy cover": (lambda s: s.core.greedy_cover(), lambda s: s.plain.greedy_cover()),
    "groups": (lambda s: s.core.groups(s.cover), lambda s: s.plain.groups(s.cover)),
}
METHODS = {
    "algorithm3": (Sides.core_algorithm3, Sides.plain_algorithm3),
    "heuristic": (Sides.core_heuristic, Sides.plain_heuristic),
}


@pytest.fixture(scope="module")
def sides():
    try:
        return Sides(case_named("gil262-m60-D150-a").problem())
    except NoData as reason:
        pytest.skip(str(reason))


@pytest.mark.parametrize("side", ["core", "plain"])
@pytest.mark.parametrize("kernel", KERNELS | METHODS)
def test_kernel(benchmark, sides, kernel, side):
    benchmark.group, benchmark.name = kernel, side
    rounds = 20 if side == "core" else 1 if kernel in METHODS else 3
    run = (KERNELS | METHODS)[kernel][side == "plain"]
    assert benchmark.pedantic(run, (sides,), rounds=rounds) is not None


def test_both_sides_do_the_same_work(sides):
    def both(kernel):
        return [run(sides) for run in KERNELS[kernel]]

    core, plain = both("forests")
    assert [edge[2] for edge in core] == [edge[2] for edge in plain]
    core, plain = both("hop counts")
    assert core == [plain[depot] for depot in sorted(plain)]
    core, plain = both("splitting")
    assert [segment[1:-1] for segment in core] == [segment[1:-1] for segment in plain]
    (core,), plain = both("depot insertion")
    assert sides.plain.length(core) == sides.plain.length(plain)
    assert sides.core.classes() == [tasks for tasks, _ in sides.plain.classes()]
    for kernel in ("algorithm 1", "greedy cover", "groups"):
        core, plain = both(kernel)
        assert len(core) == pytest.approx(len(plain), rel=0.2)


def race(sides, method, capsys):
    """The processor seconds and the length of the core's plan, and of the plain one."""

    def timed(run):
        began, plan = time.process_time(), run(sides)
        seconds = time.process_time() - began
        cr.check(plan)
        return seconds, plan.cost

    run_core, run_plain = METHODS[method]
    core, plain = min(timed(run_core) for _ in range(5)), timed(run_plain)
    with capsys.disabled():
        print(f"\n{method}: {core[0]:.4f} s of CPU for a length of {core[1]:.0f}; ", end="")
        print(f"plain {plain[0]:.2f} s for {plain[1]:.0f}; {plain[0] / core[0]:.0f} times as fast")
    return core, plain


def test_algorithm3_takes_under_a_second(sides, capsys):
    (seconds, length), (_, plain_length) = race(sides, "algorithm3", capsys)
    # Distances tie on gil262, and each side breaks ties in its own way.
    assert length == pytest.approx(plain_length, rel=0.15)
    assert seconds < MOST_SECONDS_AS_PRINTED


def test_the_heuristic_is_a_hundred_times_as_fast(sides, capsys):
    (seconds, length), (plain_seconds, plain_length) = race(sides, "heuristic", capsys)
    assert length <= 1.05 * plain_length
    assert plain_seconds / seconds >= LEAST_SPEED_UP
