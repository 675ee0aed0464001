"""What the picture's map and charts have in common."""

from typing import Any

from matplotlib.axes import Axes

from ..colours import FAINT, WALL

#: For users' names, which would otherwise be read as mathematics.
AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


def style(ax: Axes) -> None:
    ax.tick_params(labelsize=8, color=FAINT, labelcolor=WALL)
    ax.spines[:].set_color(FAINT)
