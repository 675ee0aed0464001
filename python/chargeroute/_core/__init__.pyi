"""The Rust core. Places are numbered: tasks, then depots, then starts that are off a depot."""

from .bounds import *
from .bundles import *
from .feasibility import *
from .ground import *
from .job import *
from .model import *
from .paper import *
from .searching import *
from .siting import *
from .terrain import *

__version__: str

def set_threads(threads: int | None) -> int | None:
    """Set the threads for this thread's calls that name none, and return the old number."""
