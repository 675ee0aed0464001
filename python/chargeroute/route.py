"""Where pickles of the first release look for these."""

from .plan.route import Route, Timeline, Trip

__all__ = ["Route", "Timeline", "Trip"]
