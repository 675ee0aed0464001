"""Builds and audits what we ship, installs it in empty environments, and runs the README's example.

    python bench/install.py [wheel] [sdist] [git] [--python python3.10 --python python3.15]

It runs on Linux, and needs Rust and actionlint. The wheel is installed on each Python with no Rust
on the path. The sdist and the git URL, which holds the last commit, are built on the first.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ["wheel", "sdist", "git"]
TOOLS = ["maturin[zig]", "auditwheel", "abi3audit", "uv"]
# glibc 2.17, the oldest that Rust's standard library supports.
MANYLINUX = "manylinux_2_17"
# Before Python 3.11, a profile is read by a package that nothing else needs.
WITH_PROFILE = (
    "chargeroute solve examples/deliveries.csv --profile examples/profiles/example-rover.toml"
    " --recharge-rate 300W --refill-time 4min --start pharmacy --has cooler"
    " -o rover.json && chargeroute check rover.json"
)


def run(*command, cwd=ROOT, path=None):
    """Runs a command that must succeed, and returns what it printed."""
    variables = {**os.environ, "PATH": path or os.environ["PATH"]}
    variables.pop("PYTHONPATH", None)
    done = subprocess.run(command, cwd=cwd, env=variables, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}Failed: {' '.join(map(str, command))}")
    return done.stdout


def before_path(folder):
    return f"{folder}{os.pathsep}{os.environ['PATH']}"


def environment(python, folder, *options):
    run(python, "-m", "venv", *options, folder)
    return folder / "bin"


def build(tools, out, *arguments):
    run(tools / "maturin", *arguments, "--out", out, path=before_path(tools))
    (built,) = out.iterdir()
    print(f"{built.name}: {built.stat().st_size / 1e6:.1f} MB")
    return built


def require(archive, held, *folders):
    """Stops unless the archive holds every file that git tracks in these folders."""
    tracked = run("git", "ls-files", *folders).splitlines()
    if missing := sorted(set(tracked) - set(held)):
        sys.exit(f"{archive.name} lacks {', '.join(missing)}")
    print(f"It holds all {len(tracked)} files of {', '.join(folders)}.")


def audited_wheel(tools, out):
    wheel = build(tools, out, "build", "--release", "--zig", "--compatibility", MANYLINUX)
    with zipfile.ZipFile(wheel) as archive:
        require(wheel, [f"python/{name}" for name in archive.namelist()], "python")
    # auditwheel succeeds whatever it finds, so its verdict has to be read.
    verdict = " ".join(run(tools / "auditwheel", "show", wheel).split())
    if f'platform tag: "{MANYLINUX}_' not in verdict:
        sys.exit(verdict)
    run(tools / "abi3audit", "--strict", wheel)
    run("actionlint")
    print(f"auditwheel finds it {MANYLINUX}; abi3audit and actionlint find no fault.")
    return wheel


def audited_sdist(tools, out):
    sdist = build(tools, out, "sdist")
    with tarfile.open(sdist) as archive:
        held = [name.partition("/")[2] for name in archive.getnames()]
    require(sdist, held, "Cargo.lock", "python", "rust", "examples", "docs", "tests")
    return sdist


def readme_example():
    """The extras that the README installs, its first commands, and its first Python."""
    text = (ROOT / "README.md").read_text(encoding="utf-8").replace("\\\n", "")
    extras = re.search(r"pip install [^\[\n]*(\[.*?\])?", text)[1] or ""
    blocks = re.findall(r"^```(?:sh|console)\n(.*?)^```", text, re.M | re.S)
    found = (re.findall(r"^(?:\$ )?(chargeroute [a-z]+ .*)", block, re.M) for block in blocks)
    commands = next(filter(None, found))
    return extras, commands, re.search(r"^```python\n(.*?)^```", text, re.M | re.S)[1]


def try_out(tools, python, url, *, with_rust):
    began = time.perf_counter()
    extras, commands, program = readme_example()
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        user = environment(python, home / "venv", "--without-pip")
        path = before_path(user) if with_rust else str(user)
        install = ["pip", "install", "--quiet", "--python", user / "python"]
        run(tools / "uv", *install, f"chargeroute{extras} @ {url}", cwd=home, path=path)
        shutil.copytree(ROOT / "examples", home / "examples")
        for command in [*commands, WITH_PROFILE]:
            print(f"$ {command}\n{run('/bin/sh', '-c', command, cwd=home, path=str(user))}")
        print(run(user / "python", "-c", program, cwd=home, path=str(user)))
        version = run(user / "python", "--version").strip()
    print(f"Passed on {version} in {time.perf_counter() - began:.0f} s: {url}")


def try_source(tools, python, url):
    # Cargo goes by the files' dates, and would take an earlier build for this source's.
    run("cargo", "clean", "--quiet", "--release", "-pchargeroute-core", "-pchargeroute-bindings")
    try_out(tools, python, url, with_rust=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sources", nargs="*", help=f"any of {', '.join(SOURCES)} (default: all)")
    parser.add_argument("--python", action="append", help="an interpreter to install on")
    parser.add_argument("--tools", type=Path, help=f"a bin folder that has {', '.join(TOOLS)}")
    options = parser.parse_args()
    sources, pythons = options.sources or SOURCES, options.python or [sys.executable]
    if unknown := set(sources) - set(SOURCES):
        parser.error(f"{', '.join(unknown)}: choose from {', '.join(SOURCES)}")
    for program in ["cargo", *pythons, *(["actionlint"] if "wheel" in sources else [])]:
        if not shutil.which(program):
            parser.error(f"{program} is not on the path")

    target = Path(os.environ.setdefault("CARGO_TARGET_DIR", str(ROOT / "target" / "install")))
    tools = options.tools and options.tools.absolute()
    if not tools:
        tools = environment(sys.executable, target / "tools")
        run(tools / "pip", "install", "--quiet", "--no-compile", *TOOLS)
    with tempfile.TemporaryDirectory() as name:
        if "wheel" in sources:
            wheel = audited_wheel(tools, Path(name, "wheel"))
            for python in pythons:
                try_out(tools, python, wheel.as_uri(), with_rust=False)
        if "sdist" in sources:
            try_source(tools, pythons[0], audited_sdist(tools, Path(name, "sdist")).as_uri())
        if "git" in sources:
            try_source(tools, pythons[0], f"git+{ROOT.as_uri()}")


if __name__ == "__main__":
    main()
