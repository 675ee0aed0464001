"""Users' names, where there is little room."""

from ..base.errors import printable

LONGEST_LABEL = 24


def short(name: str) -> str:
    name = printable(name)
    return name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…"
