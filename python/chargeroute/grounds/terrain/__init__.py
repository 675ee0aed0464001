"""The height of the ground: read from elevation files, and followed by every leg and pass."""

from .following import OverTerrain
from .surface import Terrain
from .window import covering

__all__ = ["OverTerrain", "Terrain", "covering"]
