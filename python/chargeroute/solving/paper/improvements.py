"""What `approx` and `heuristic` add to the printed algorithms."""

from __future__ import annotations

from dataclasses import dataclass, fields

from ...base.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Improvements:
    """Each is off unless named. Algorithm 2 passes over those that are for Algorithm 3 alone."""

    # Both algorithms.
    #: Shorten each tree's tour by 2-opt and Or-opt.
    two_opt: bool = False
    #: Begin each tour where that costs the least.
    open_tours: bool = False

    # Algorithm 2.
    #: Choose the path cover's k by the trees' weights, without cutting any tour.
    estimate_paths: bool = False
    #: Take Remark 3.4's cover where it has fewer segments.
    greedy_cover: bool = False
    #: Order many groups by a doubled tree, as Christofides' algorithm is slow on them.
    quick_group_tour: bool = False
    #: Fly the segments along an Euler circuit, with the fewest hops between them.
    euler_walk: bool = False

    # Algorithm 3.
    #: Try b = t + 1 as well, which puts all tasks in one bundle.
    whole_bundle: bool = False
    #: Try only some values of k in a large bundle.
    sample_trees: bool = False
    #: Insert the depots by a shortest path, with hops where they are needed.
    best_insertion: bool = False
    #: Of the forests with the fewest trips, take the cheapest.
    cheapest_forest: bool = False
    #: Let one tour of all tasks compete.
    extra_tour: bool = False
    #: Shorten the trips of the best walks, and insert their depots anew.
    polish: bool = False
    #: Take Algorithm 2's walk where that is better, which keeps its guarantee.
    fall_back: bool = False

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value not in (True, False):
                raise InputError(f"{name} must be True or False, not {value!r}")

    @classmethod
    def all(cls) -> Improvements:
        """With these, Algorithm 2 is the method `approx`, and Algorithm 3 is `heuristic`."""
        return cls(**{field.name: True for field in fields(cls)})


AS_PRINTED = Improvements()
IMPROVED = Improvements.all()
