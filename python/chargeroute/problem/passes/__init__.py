"""Lines and areas become passes: tasks with two ends.

`shapes` and `pattern` hold what the user stated, and `passes` what a problem keeps. `laying` makes
the one from the other: only it and the modules that it imports need Shapely.
"""

from .passes import NO_PASSES, Passes

__all__ = ["NO_PASSES", "Passes"]
