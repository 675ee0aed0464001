"""The charts against time, as shapes that both the picture and the page can draw."""

from ...plan import Plan
from .amounts import battery, load
from .docks import docks
from .heights import heights
from .panel import Panel
from .schedule import activities, windows


def panels(plan: Plan) -> list[Panel]:
    """The battery's, and then those that this plan has a use for."""
    others = (load(plan), *heights(plan), activities(plan), windows(plan), docks(plan))
    return [battery(plan), *filter(None, others)]
