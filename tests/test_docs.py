"""The examples, and the commands and code that the manual shows, really run."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import chargeroute as cr
from chargeroute.cli import COMMANDS, build_parser, main

ROOT = Path(__file__).resolve().parent.parent
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))]

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.ChargerouteWarning")


def blocks_of(page: str) -> list[tuple[str, str]]:
    """The language and the text of each block."""
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def commands_in(code: str) -> list[list[str]]:
    lines = code.replace("\\\n", " ").splitlines()
    return [shlex.split(at, comments=True)[1:] for at in lines if at.startswith("chargeroute ")]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)])
def test_a_page_runs_from_top_to_bottom(page, tmp_path, monkeypatch, capsys):
    """A block of text has output, if it follows Python; else commands too costly to run."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names, before = {}, None
    for language, code in blocks_of(page):
        if language == "python":
            exec(compile(code, page, "exec"), names)
        elif (before, language) == ("python", "text"):
            assert code in capsys.readouterr().out
        for words in commands_in(code):
            if language == "sh":
                assert main(words) == 0, shlex.join(words)
            else:
                assert build_parser().parse_args(words).command in COMMANDS
        before = language


def test_the_manual_names_every_flag() -> None:
    text = "".join((ROOT / page).read_text("utf-8") for page in PAGES)
    # The model's page lists its flags as keywords.
    named = {word.replace("_", "-") for word in re.findall(r"(?:--|`)([a-z][\w-]*)", text)}
    surface = (ROOT / "tests/data/public-surface.txt").read_text()
    assert set(re.findall(r" --([\w-]+)", surface)) - named == set()


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    page = ROOT / page
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#\s]*)#?([\w-]*)\)", page.read_text("utf-8")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_plans_every_task(script, capsys):
    plan = runpy.run_path(str(script))["plan"]
    cr.check(plan)
    assert plan.recharges > 0
    assert f"{len(plan.problem.tasks)} tasks" in capsys.readouterr().out
