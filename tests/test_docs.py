"""The examples, and the commands and code that the manual shows, really run."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import chargeroute as cr
from chargeroute.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))]

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.ChargerouteWarning")


def steps_of(page):
    """Each block of Python, and each chargeroute command as a list of words."""
    text = (ROOT / page).read_text(encoding="utf-8")
    for language, code in re.findall(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if language == "python":
            yield code
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                if line.startswith("chargeroute "):
                    yield shlex.split(line, comments=True)[1:]


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps_of(page))])
def test_a_page_runs_from_top_to_bottom(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {}
    for step in steps_of(page):
        if isinstance(step, str):
            exec(compile(step, page, "exec"), names)
        else:
            assert main(step) == 0, shlex.join(step)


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
