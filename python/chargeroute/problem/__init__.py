"""What is to be planned: tasks, depots, robots, and what a mission file knew beyond them.

`mavlink` and `payload` state MAVLink once, for readers and writers alike. It imports `grounds` and
`base`.
"""

from .keywords import Options
from .problem import Problem

__all__ = ["Options", "Problem"]
