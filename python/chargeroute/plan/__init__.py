"""A plan, its routes and trips, its check, its summary and its file.

It imports `problem` and below, and knows no solver. The one way up is through `Plan`'s thin methods
that save, load and show it, which pyproject.toml lists.
"""

from .plan import Plan

__all__ = ["Plan"]
