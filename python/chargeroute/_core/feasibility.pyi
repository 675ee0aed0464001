from collections.abc import Sequence

from .model import Instance

def insert_depots(
    instance: Instance, order: Sequence[int], objective: str
) -> list[list[int]] | None: ...
