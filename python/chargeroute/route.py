"""Where pickles of the first release look for these."""

from .plan.route import Route, Trip
from .plan.timeline import Timeline

__all__ = ["Route", "Timeline", "Trip"]
