"""What is to be planned: tasks, depots, robots, and what a mission file knew beyond them.

`mavlink` and `payload` state MAVLink once, for readers and writers alike. It imports `grounds` and
`base`.
"""

from .problem import Options, Problem

__all__ = ["Options", "Problem"]
