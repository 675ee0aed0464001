"""Plans whose every decision is spelled out, on a line where distances are easy to add."""

import numpy as np

import chargeroute as cr
from chargeroute.plan.course import Decisions


def on_a_line(tasks, depots=None, **options):
    """`tasks` and `depots` map ids to their x."""
    depots = depots or {"home": 0}
    return cr.Problem.from_coordinates(
        [(x, 0) for x in tasks.values()],
        [(x, 0) for x in depots.values()],
        task_ids=list(tasks),
        depot_ids=list(depots),
        **options,
    )


def decided(problem, *walks):
    """In a walk, `dock^30` charges up to 30, `dock@5` is held until 5, and `<a` goes backwards.

    The id of a line stands for all its passes.
    """
    places, decisions = [], []
    for walk in walks:
        stops = [_stop(one) for word in walk.split() for one in _passes_of(problem, word)]
        names, *columns = zip(*stops, strict=True)
        places.append([problem.place_of[name] for name in names])
        decisions.append(Decisions(*map(np.array, columns)))
    return cr.Plan.from_places(problem, places, decisions)


def _passes_of(problem, word):
    passes = [task for task in problem.tasks if task.startswith(f"{word.lstrip('<')}/")]
    return ([f"<{one}" for one in passes[::-1]] if word[0] == "<" else passes) or [word]


def _stop(word):
    word, _, held = word.partition("@")
    name, _, level = word.partition("^")
    return name.lstrip("<"), name[0] == "<", float(level or "nan"), float(held or 0)
