"""Rewrites the table of options in model.md: `python docs/options_table.py`."""

import re
from pathlib import Path

from chargeroute.base.options import OPTIONS, Option

PAGE = Path(__file__).with_name("model.md")
HEAD = "| Keyword | Flag | Meaning | Given for | Default |\n|---|---|---|---|---|\n"


def row(option: Option) -> str:
    flag = f"{option.flag} {'[ID=]' * option.by_id}{option.symbol}".strip().replace("|", r"\|")
    absent = "none" if option.symbol else "off"
    default = {"None": absent, "False": "off"}.get(option.shown_default, option.shown_default)
    cells = [
        f"`{option.name}`",
        f"`{flag}`",
        f"{option.help[0].upper()}{option.help[1:]}.",
        f"all, or each {option.each or 'robot'}" if option.each or option.of_kind else "all",
        "required" if option.name == "battery" else str(default),
    ]
    return f"| {' | '.join(cells)} |\n"


def with_table(page: str) -> str:
    table = HEAD + "".join(map(row, OPTIONS.values()))
    before, after = re.split(r"(?m)^\| Keyword \|.*\n(?:\|.*\n)+", page)
    return before + table + after


if __name__ == "__main__":
    PAGE.write_text(with_table(PAGE.read_text("utf-8")), "utf-8")
