"""What robots move on. Each kind of ground is a module here, with a function `from_json`.

It imports only `base`.
"""

from __future__ import annotations

import importlib
from typing import Any

from ..base.errors import InputError
from .base import Ground

KINDS = ("points", "matrix", "graph", "grid", "keep_out")


def ground_from_json(data: dict[str, Any]) -> Ground:
    if data["kind"] not in KINDS:
        raise InputError(f"the ground is of the unknown kind {data['kind']!r}")
    ground: Ground = importlib.import_module(f"{__name__}.{data['kind']}").from_json(data)
    return ground
