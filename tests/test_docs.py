"""The examples, and the commands and code that the manual shows, really run and print that."""

import re
import runpy
from pathlib import Path

import pytest
from docs.transcripts import BLOCK, commands_in, transcripts

import chargeroute as cr
from chargeroute.cli import COMMANDS, build_parser

ROOT = Path(__file__).resolve().parent.parent
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))]
SCALE = {"h": 3600, "min": 60, "km": 1000, "kWh": 1000}
AMOUNT = re.compile(r"(\d+(?:[,.]\d+)*)(?: (h|min|s|km|m|kWh|Wh)\b)?")
FIGURE = re.compile(r"\d+ h \d+ min|\d+ min \d+ s|\d+(?:[,.]\d+)*(?: (?:h|min|s|k?m|k?Wh)\b)?")

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.ChargerouteWarning")


def text_of(page: str) -> str:
    return (ROOT / page).read_text(encoding="utf-8")


def words_and_figures(output: str) -> tuple[str, list[float]]:
    """What holds for any good plan: not the rows of trips, nor the gap to the bound."""
    output = re.sub(r"(?m)^((?:Robot +)?Trip .*)\n(?:.+\n)+", r"\1\n", output)
    output = re.sub(r"(?m)^.*: at most .* above the best possible\n", "", output)
    figures = [
        sum(float(number.replace(",", "")) * SCALE.get(unit, 1) for number, unit in parts)
        for parts in map(AMOUNT.findall, FIGURE.findall(output))
    ]
    return " ".join(re.sub(r"s\b", "", FIGURE.sub("#", output)).split()), figures


def assert_alike(printed: str, shown: str) -> None:
    """The same words, and figures within a tenth, or counts within one."""
    (words, figures), (shown_words, shown_figures) = map(words_and_figures, (printed, shown))
    assert words == shown_words, printed
    assert figures == pytest.approx(shown_figures, rel=0.1, abs=1), printed


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(text_of(page))])
def test_a_page_runs_and_prints_what_it_shows(page, tmp_path, monkeypatch):
    """If the change is meant, `python docs/transcripts.py PAGE` rewrites the page."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    for block, printed in transcripts(text_of(page)):
        if block["varies"]:
            assert_alike(printed, block["shown"])
        else:
            assert printed == block["shown"]


def test_output_may_vary_only_a_little():
    shown = "9 passes, 2 trips, 1 recharge\nCost 1 h 02 min, distance 1.02 km\n"
    assert_alike("9 passes, 3 trips, 2 recharges\nCost 59 min 10 s, distance 990 m\n", shown)
    for old, new in (("1 h 02", "1 h 12"), ("2 trips", "4 trips"), ("Cost", "Time")):
        with pytest.raises(AssertionError):
            assert_alike(shown.replace(old, new), shown)


@pytest.mark.parametrize("page", PAGES)
def test_commands_that_are_not_run_would_parse(page):
    for code in re.findall(r"^```text\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE):
        for words in commands_in(code):
            assert build_parser().parse_args(words).command in COMMANDS


@pytest.mark.parametrize("page", PAGES)
def test_a_table_is_quoted_as_its_file_begins(page):
    beginnings = [path.read_text("utf-8") for path in ROOT.glob("examples/*.csv")]
    for quoted in re.findall(r"^```\w+\n(id,.*?)^```", text_of(page), re.DOTALL | re.MULTILINE):
        assert any(text.startswith(quoted) for text in beginnings), quoted


def test_the_manual_names_every_flag() -> None:
    text = "".join(map(text_of, PAGES))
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
