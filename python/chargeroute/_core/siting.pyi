from collections.abc import Sequence

from .model import Instance

def choose_sites(
    instance: Instance,
    candidates: Sequence[int],
    *,
    budget: int | None,
    objective: str,
    keep_order: bool,
    seed: int,
    threads: int | None,
) -> tuple[list[int], int, bool, list[int]]:
    """The candidates to build, the fewest that do, whether that is proven, and what is missed.

    A candidate is a task, for its spot, or a depot that is not yet built. Places are missed only
    if no choice links up and has them all in reach; nothing is chosen then.
    """
