"""Installs chargeroute in empty environments outside the checkout, and solves the example in each.

    python bench/install.py [wheel] [sdist] [git]

The git URL installs the last commit. The builds share one Cargo target folder.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOLVE = ["solve", "farm.csv", "--battery", "12min", "--speed", "8m/s", "-o", "plan.json", "-q"]


def environment(folder):
    venv.create(folder, with_pip=True)
    return folder / ("Scripts" if os.name == "nt" else "bin")


def run(*command, cwd):
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run(command, cwd=cwd, env=variables, check=True)


def requirement(source, scratch):
    if source == "git":
        return f"git+{ROOT.as_uri()}"
    tools = environment(scratch / "tools")
    run(tools / "pip", "install", "-q", "maturin", cwd=scratch)
    command = ["build", "--release"] if source == "wheel" else ["sdist"]
    run(tools / "maturin", *command, "--out", scratch / "dist", cwd=ROOT)
    (built,) = (scratch / "dist").iterdir()
    print(f"{built.name}: {built.stat().st_size / 1e6:.1f} MB")
    return built


def main(sources):
    os.environ.setdefault("CARGO_TARGET_DIR", str(ROOT / "target" / "install"))
    for source in sources:
        began = time.perf_counter()
        with tempfile.TemporaryDirectory() as name:
            scratch = Path(name)
            user = environment(scratch / "user")
            run(user / "pip", "install", "-q", requirement(source, scratch), cwd=scratch)
            shutil.copy(ROOT / "examples" / "farm.csv", scratch)
            run(user / "chargeroute", *SOLVE, cwd=scratch)
            run(user / "chargeroute", "check", "plan.json", "-q", cwd=scratch)
        print(f"{source}: installed, solved and checked in {time.perf_counter() - began:.0f} s")


if __name__ == "__main__":
    main(sys.argv[1:] or ["wheel", "sdist", "git"])
