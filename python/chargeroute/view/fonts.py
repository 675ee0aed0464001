"""Fonts for names in scripts that matplotlib's own font lacks."""

from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.font_manager import (
    FontProperties,
    findfont,
    findSystemFonts,
    fontManager,
    ttfFontProperty,
)
from matplotlib.ft2font import FT2Font

# It has every character, but only as a box with a hint in it.
_PLACEHOLDERS = "lastresort"
NO_FONT = (
    "names that no installed font can draw are replaced in the picture; install one for their "
    "script, such as Noto (on Debian, fonts-noto-cjk or fonts-noto-core)"
)


def lettering(names: Sequence[str]) -> tuple[list[str], set[str]]:
    """The font families that draw `names` between them, and the characters that none has."""
    usual = FontProperties()
    families, lacking = list(usual.get_family()), set("".join(names))
    lacking -= _drawn(findfont(usual), lacking)
    for path in _installed() if lacking else ():
        if _drawn(path, lacking) and (family := _family(path)):
            # The family's usual face is what gets used, and it may not be this file.
            face = findfont(FontProperties(family=[family]))
            if drawn := _drawn(face, lacking):
                families.append(family)
                lacking -= drawn
        if not lacking:
            break
    return families, lacking


def _installed() -> Iterator[str]:
    """Plain sans-serif faces first. matplotlib's cached list misses newly installed fonts."""
    paths = {*findSystemFonts(), *(font.fname for font in fontManager.ttflist)}
    usable = (path for path in paths if _PLACEHOLDERS not in path.lower())
    yield from sorted(usable, key=lambda path: ("Sans" not in path, "Regular" not in path, path))


def _drawn(path: Any, characters: set[str]) -> set[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return set()
    return {one for one in characters if font.get_char_index(ord(one))}


def _family(path: str) -> str | None:
    try:
        name = ttfFontProperty(FT2Font(path)).name
        if all(font.fname != path for font in fontManager.ttflist):
            fontManager.addfont(path)
    except (OSError, RuntimeError, NotImplementedError):  # Such as a font of coloured bitmaps.
        return None
    return name
