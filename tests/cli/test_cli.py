import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import chargeroute as cr
from chargeroute.cli import COMMANDS, build_parser, main

FARM = str(Path(__file__).resolve().parents[2] / "examples" / "farm.csv")
DRONE = ["solve", FARM, "--battery", "12min", "--speed", "8m/s"]
QUICK = [*DRONE, "--iterations", "100", "--threads", "1"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_solve_prints_a_summary_and_no_progress_when_piped(capsys):
    assert main([*QUICK, "-o", "out/plan.json"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("39 tasks")
    assert "Margin" in out
    assert err == ""
    assert main(["check", "out/plan.json"]) == 0


def test_a_dash_prints_the_json_alone(capsys):
    assert main([*QUICK, "-o", "-", "-o", "plan.json"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(Path("plan.json").read_text())


def test_each_row_of_the_model_is_a_flag():
    flags = """--reserve 10% --wind 1m/s@90 --service 5s --service wheat-1=1min --service-drain 0.5
        --launch 30s --recharge-time pump=2min --recharge-rate 1.5 --fee 1min --charge 90%
        --end ridge --robot start=-34.62,146.21 --robot start=barn charge=50% end=any"""
    assert main([*QUICK, *flags.split(), "-o", "plan.json"]) == 0
    problem = cr.Plan.load("plan.json").problem
    assert (problem.battery, problem.reserve, problem.launch) == (720, 0.1, 30)
    assert (problem.service[:2].tolist(), problem.service_drain) == ([60, 5], 0.5)
    assert problem.recharge_time.tolist() == [0, 120, 0]
    assert (set(problem.recharge_rate), set(problem.fee)) == ({1.5}, {60})
    assert problem.ground.wind == pytest.approx((-1, 0))
    assert problem.robots == (
        cr.Robot(start="start", end="ridge", charge=0.9),
        cr.Robot(start="barn", end="any", charge=0.5),
    )


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ([*QUICK, "--battery", "1min"], 1, "no plan exists"),
        ([*QUICK, "--battery", "25"], 2, "ambiguous"),
        ([*QUICK, "--robot", "barn"], 2, "start="),
        ([*QUICK, "--robots", "3", "--robot", "start=barn"], 2, "once for each"),
        ([*QUICK, "-o", "plan.doc"], 2, "plan.doc"),
        (["solve", "absent.csv"], 2, "absent.csv"),
        (["check", FARM], 2, "farm.csv: this is not a plan file"),
        ([*QUICK, "--robot", "has=cold,battery=9min"], 2, "spaces between"),
        ([*QUICK, "--robot", "2"], 2, "write --robots 2"),
        ([*QUICK, "--start", "Barn"], 2, "the depots are barn, pump, ridge"),
        ([*QUICK, "--start", "146.2,-34.6"], 2, "a longitude, in that order"),
        ([*QUICK, "--battery", "12m"], 1, "for minutes write 12min"),
        (["batch", FARM, "-o", "table.csv"], 2, "-o takes a folder"),
        ([], 2, "usage"),
    ],
)
def test_failures_have_a_status_and_a_message(words, status, message, capsys):
    assert main(words) == status
    out, err = capsys.readouterr()
    assert out == ""
    assert message in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--batery", "1h"], "solve has no flag --batery; try --battery"),
        (["--time_limit=1"], "try --time-limit"),
        (["--colour"], "has no flag --colour\n"),
        (["--service", "2", "min"], "'min' belongs to no flag"),
    ],
)
def test_a_stray_word_is_named_with_the_commands_own_help(words, message, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([*QUICK, *words])
    err = capsys.readouterr().err
    assert message in err
    assert "chargeroute solve --help" in err


def test_an_input_is_never_overwritten():
    Path("farm.csv").write_text(Path(FARM).read_text())
    assert main(["solve", "farm.csv", *QUICK[2:], "-o", "./farm.csv"]) == 2
    assert Path("farm.csv").read_text() == Path(FARM).read_text()


def test_check_exits_with_1_on_a_broken_plan(capsys):
    main([*QUICK, "-o", "plan.json"])
    plan = json.loads(Path("plan.json").read_text())
    plan["routes"][0]["walk"].remove("vines-3")
    Path("plan.json").write_text(json.dumps(plan))
    assert main(["check", "plan.json"]) == 1
    assert "never served: vines-3" in capsys.readouterr().err


def test_replan_takes_ids_from_lists_and_files():
    main([*QUICK, "-o", "plan.json"])
    Path("done.txt").write_text("vines-1\nvines-2\n\n")
    flags = """--done wheat-1,wheat-2 done.txt --drop orchard-1 --add leak=-34.615,146.21
        --at -34.62,146.205 --charge 40% -o plan.json"""
    assert main(["replan", "plan.json", *flags.split()]) == 0
    assert main(["check", "plan.json"]) == 0
    problem = cr.Plan.load("plan.json").problem
    assert (len(problem.tasks), problem.tasks[-1]) == (39 - 5 + 1, "leak")
    assert problem.robots[0].charge == 0.4
    Path("done.csv").write_text("vines-4\n")
    assert main(["replan", "plan.json", "--done", "done.csv", "-o", "done.csv"]) == 2
    assert Path("done.csv").read_text() == "vines-4\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_the_examples_in_the_help_parse(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    text = capsys.readouterr().out.replace("\\\n", " ")
    examples = re.findall(r"^ +chargeroute (.*)", text, re.MULTILINE)
    assert command in [build_parser().parse_args(line.split()).command for line in examples]


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"chargeroute {cr.__version__}\n"


def test_a_plain_solve_loads_no_heavy_package():
    heavy = {"bokeh", "matplotlib", "networkx", "pyproj", "scipy", "shapely", "tqdm"}
    heavy |= {f"chargeroute.{one}" for one in ("grounds.terrain", "plan.clearance", "view")}
    heavy |= {f"chargeroute.{one}" for one in ("problem.payload", "writing.missions.sortie")}
    code = (
        f"import sys; from chargeroute.cli import main; assert main({QUICK}) == 0; "
        f"assert not {heavy} & set(sys.modules), {heavy} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_plan():
    termios = pytest.importorskip("termios")
    ours, theirs = os.openpty()
    if hasattr(termios, "tcsetwinsize"):
        termios.tcsetwinsize(theirs, (24, 100))
    words = [*DRONE, "--time-limit", "60", "--threads", "1", "-o", "plan.json"]
    with subprocess.Popen([sys.executable, "-m", "chargeroute", *words], stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b"best cost" not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
    os.close(ours)
    assert process.returncode == 130
    assert main(["check", "plan.json"]) == 0
