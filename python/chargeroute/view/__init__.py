"""Plans for the eye: pictures by matplotlib and a page by Bokeh, each imported only when used.

It imports `plan` and below.
"""

from __future__ import annotations

import importlib.util
from html import escape
from typing import Any

from ..base.errors import import_optional
from ..plan import Plan
from ..problem.features import WIDER

SUPPORTED = WIDER | {"passes", "terrain"}


def require_matplotlib() -> None:
    import_optional("matplotlib", "plot", "a picture")


def require_bokeh() -> None:
    import_optional("bokeh", "html", "the HTML page")


def plot(plan: Plan, ax: Any = None) -> Any:
    """Draw the map and the charts in a new figure, and return the map's axes.

    `ax` is one matplotlib Axes, for the map alone, or a pair, for the map and the battery.
    """
    require_matplotlib()
    from .drawing import plot

    return plot(plan, ax)


def picture(plan: Plan, kind: str) -> bytes:
    """The content of a "png", "svg" or "pdf" file."""
    require_matplotlib()
    from .drawing import picture

    return picture(plan, kind)


def html(plan: Plan, *, tiles: str | None = None) -> str:
    """One page, which uses the network only for `tiles`."""
    require_bokeh()
    from .page import page

    return page(plan, tiles)


def notebook(plan: Plan) -> str:
    """The page, in a frame that keeps it apart from the notebook; without Bokeh, the summary."""
    if importlib.util.find_spec("bokeh") is None:
        return f"<pre>{escape(str(plan))}</pre>"
    return (
        '<iframe title="Plan" sandbox="allow-scripts allow-downloads" '
        f'style="width:100%;height:720px;border:0" srcdoc="{escape(html(plan))}"></iframe>'
    )
