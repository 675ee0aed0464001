"""A build of chargeroute, kept running in a process of its own so that a case costs little."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .cases import BENCH, Case, cases_of, data_folder
from .runs import CACHED_BYTECODE, Result, solve, timed_process


class Build:
    """`name` is a folder that holds the package, or a Python that has it installed."""

    def __init__(self, name: str) -> None:
        self.name = name
        if Path(name, "chargeroute").is_dir():
            self._python, path = sys.executable, os.path.abspath(name)
        elif python := shutil.which(name):
            # Following its links would lead out of a virtual environment.
            self._python, path = os.path.abspath(python), ""
        else:
            sys.exit(f"{name} is neither a folder that holds chargeroute/ nor a Python")
        variables = {"PYTHONPATH": path, "CHARGEROUTE_BENCH_DATA": str(data_folder())}
        self._variables = os.environ | variables

    def __enter__(self) -> Build:
        words, pipe = [self._python, "-m", __name__], subprocess.PIPE
        self._process = subprocess.Popen(
            words, stdin=pipe, stdout=pipe, text=True, cwd=BENCH.parent, env=self._variables
        )
        #: The folder that the package was really imported from.
        self.package = self._answer()
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()

    def solve(self, case: Case, **options: Any) -> Result:
        print(json.dumps([case.name, options]), file=self._process.stdin, flush=True)
        return Result(**self._answer())

    def time(self, words: list[str]) -> tuple[float, float]:
        """The seconds of a new Python with these arguments: by the clock, and of processor time."""
        variables = self._variables | CACHED_BYTECODE
        return timed_process([self._python, *words], cwd=BENCH.parent, env=variables)

    def _answer(self) -> Any:
        line = self._process.stdout.readline()
        return json.loads(line) if line else sys.exit(f"the build {self.name} has stopped")


def serve() -> None:
    """Answer each line of input, a case and options, with a line that holds the judged result."""
    import chargeroute as cr

    cases = {case.name: case for case in cases_of()}
    print(json.dumps(str(Path(cr.__file__).parent)), flush=True)
    for line in sys.stdin:
        name, options = json.loads(line)
        print(json.dumps(asdict(solve(cases[name], **options))), flush=True)


if __name__ == "__main__":
    serve()
