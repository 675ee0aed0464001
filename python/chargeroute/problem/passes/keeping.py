"""Which passes a changed copy of a problem keeps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...base.errors import InputError, first_few
from ...base.options import OF_KIND, OF_PATTERN
from .passes import Passes
from .pattern import Pattern

# A change of one of these may change where passes are best cut.
_OF_REACH = {option.name for option in OF_KIND} - {"has"} | {"robots", "shift", "profile"}


def kept_passes(
    old: Passes, tasks: Sequence[str] | None, options: Mapping[str, Any]
) -> tuple[list[str] | None, Passes]:
    """For a changed copy: its tasks, with features for passes, and the passes that it starts from.

    They are laid anew if an option asks for that, and none of them is done.
    """
    chosen = set(old.ids)
    if tasks is not None:
        named = set(tasks)
        chosen = {one for one in old.ids if one in named or old.laid[one].feature in named}
        tasks = list(
            dict.fromkeys(old.laid[one].feature if one in chosen else one for one in tasks)
        )
    given = {name for name, value in options.items() if value is not None}
    pattern, features = dict(old.pattern.given), {old.laid[one].feature for one in chosen}
    for name, rival in (("altitude", "gsd"), ("swath", "camera"), ("camera", "swath")):
        if name in given:
            pattern.pop(rival, None)
    if "swath" in given:
        pattern = {name: one for name, one in pattern.items() if name not in ("gsd", "overlap")}
    begun = [one for one in features if not chosen.issuperset(old.of_feature[one])]
    is_other = bool(
        given & {one.name for one in OF_PATTERN} or (old.pattern.camera and "altitude" in given)
    )
    if is_other and begun:
        raise InputError(
            f"the passes of {first_few(sorted(begun))} are partly done, so their pattern is fixed"
        )
    if is_other or (given & _OF_REACH and tasks is None and len(chosen) == len(old.laid)):
        shapes = {name: old.shapes[name] for name in old.shapes if name in features}
        return tasks, Passes(shapes, pattern=Pattern(pattern))
    return tasks, old._with(ids=tuple(one for one in old.ids if one in chosen))
