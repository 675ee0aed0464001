"""Each of the paper's kernels on gil262, beside its plain version: pytest bench/test_kernels.py

The core runs on one thread here. Its times include the crossing from Python and back.
"""

import time

import numpy as np
import pytest

import chargeroute as cr
from chargeroute import _core

from .cases import NoData, case_named
from .plain import Plain, distances

LEAST_SPEED_UP = 100


class Sides:
    """One case, as the core and the plain version each take it."""

    def __init__(self, problem):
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

    def core_algorithm_3(self):
        return _core.Island.serving(self.problem.instance, 1).heuristic("time")[0]

    def plain_algorithm_3(self):
        plain = Plain(distances(self.points), len(self.tasks), self.problem.battery)
        return plain.algorithm_3()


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
    "algorithm 3": (Sides.core_algorithm_3, Sides.plain_algorithm_3),
}


@pytest.fixture(scope="module")
def sides():
    try:
        return Sides(case_named("gil262-m60-D150-a").problem())
    except NoData as reason:
        pytest.skip(str(reason))


@pytest.mark.parametrize("side", ["core", "plain"])
@pytest.mark.parametrize("kernel", KERNELS)
def test_kernel(benchmark, sides, kernel, side):
    benchmark.group, benchmark.name = kernel, side
    rounds = 20 if side == "core" else 1 if kernel == "algorithm 3" else 3
    run = KERNELS[kernel][side == "plain"]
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


def test_algorithm_3_is_a_hundred_times_as_fast(sides, capsys):
    def timed(run):
        began, walk = time.process_time(), run()
        seconds = time.process_time() - began
        plan = cr.Plan.from_places(sides.problem.replace(start=sides.problem.ids[walk[0]]), [walk])
        cr.check(plan)
        return seconds, plan.cost

    core, core_cost = min(timed(sides.core_algorithm_3) for _ in range(5))
    plain, plain_cost = timed(sides.plain_algorithm_3)
    with capsys.disabled():
        print(f"\nAlgorithm 3, CPU time: core {core:.4f} s for a length of {core_cost:.0f}", end="")
        print(f"; plain {plain:.2f} s for {plain_cost:.0f}; {plain / core:.0f} times as fast")
    assert core_cost <= 1.05 * plain_cost
    assert plain / core >= LEAST_SPEED_UP
