"""Runs the manual's commands and code: `python docs/transcripts.py PAGE...` rewrites their output.

A block of `sh` or `python` is run. A block of `text` right after it is what that prints, where a
last line `...` stands for the rest. After `<!-- varies -->` it depends on the search's luck.
"""

import contextlib
import io
import os
import re
import shlex
import shutil
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from chargeroute import ChargerouteWarning
from chargeroute.cli import main

DOCS = Path(__file__).resolve().parent
BLOCK = re.compile(
    r"^```(?P<language>sh|python)\n(?P<code>(?:(?!```).*\n)*)```\n"
    r"(?:\n(?P<varies><!-- varies -->\n)?```text\n(?P<shown>(?:(?!```).*\n)*)```)?",
    re.MULTILINE,
)
#: These lines come in the order in which the jobs end.
BATCH_PROGRESS = re.compile(r"^\[\d+/\d+\] .*\n", re.MULTILINE)


class Transcript(NamedTuple):
    block: re.Match[str]
    printed: str


def commands_in(code: str) -> list[list[str]]:
    lines = code.replace("\\\n", " ").splitlines()
    return [shlex.split(at, comments=True)[1:] for at in lines if at.startswith("chargeroute ")]


def transcripts(page: str) -> Iterator[Transcript]:
    """Run a page's blocks in the working folder, and give those whose output it shows."""
    shutil.copytree(DOCS.parent / "examples", "examples")
    names: dict[str, object] = {}
    for block in BLOCK.finditer(page):
        printed = _run(block, names)
        if (shown := block["shown"]) is None:
            continue
        if shown.endswith("...\n"):
            printed = "".join(printed.splitlines(True)[: shown.count("\n") - 1]) + "...\n"
        yield Transcript(block, printed)


def _run(block: re.Match[str], names: dict[str, object]) -> str:
    expected = 1 if (block["shown"] or "").startswith("error: no plan") else 0
    terminal = io.StringIO()
    with contextlib.redirect_stdout(terminal), contextlib.redirect_stderr(terminal):
        if block["language"] == "python":
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ChargerouteWarning)
                exec(block["code"], names)
        for words in commands_in(block["code"]):
            if (status := main(words)) != expected:
                raise RuntimeError(f"{shlex.join(words)} gave {status}:\n{terminal.getvalue()}")
    return BATCH_PROGRESS.sub("", terminal.getvalue())


def rewrite(path: Path) -> None:
    """Also renew each of the manual's pictures that the page both writes and shows."""
    page = path.read_text("utf-8")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for block, printed in reversed(list(transcripts(page))):
            page = page[: block.start("shown")] + printed + page[block.end("shown") :]
        for picture in Path().glob("*.png"):
            if re.search(rf'src="(docs/)?{picture.name}"', page):
                shutil.copy(picture, DOCS)
        os.chdir(DOCS)
    path.write_text(page, "utf-8")


if __name__ == "__main__":
    for path in [Path(name).resolve() for name in sys.argv[1:]]:
        rewrite(path)
