"""A parser of flags, whose errors name the way out."""

from __future__ import annotations

import argparse
import re
from functools import partial
from typing import Any

from ..base.errors import printable
from .streams import BAD_INPUT


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        settings.setdefault("allow_abbrev", False)
        # Asking for the terminal's width takes a slow import, so that waits until help is shown.
        settings.setdefault("formatter_class", partial(argparse.HelpFormatter, width=80))
        super().__init__(**settings)
        # So that a southern position, such as -33.9,151.2, is not taken for a flag.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def format_help(self) -> str:
        self.formatter_class = argparse.RawDescriptionHelpFormatter
        return super().format_help()

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Refuse what is left over here, where the command's own flags and help are known."""
        arguments, left_over = super().parse_known_args(args, namespace)
        if left_over:
            self.error(self._unexpected(left_over[0]))
        return arguments, left_over

    def _unexpected(self, word: str) -> str:
        from difflib import get_close_matches

        if not re.match(r"--?[A-Za-z]", word):
            return (
                f"{word!r} belongs to no flag. Write a value without spaces, as in 25min, "
                "and repeat a flag such as -o for each of its values"
            )
        flag = word.partition("=")[0]
        alike = get_close_matches(flag, self._option_string_actions, n=1, cutoff=0.75)
        return f"{self.prog} has no flag {flag}" + "".join(f"; try {one}" for one in alike)

    def error(self, message: str) -> Any:
        self.exit(BAD_INPUT, f"error: {printable(message)}\nSee `{self.prog} --help`.\n")
