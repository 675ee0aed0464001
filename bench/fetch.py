"""Download the public files that the benchmarks read, and check each against its hash.

They go into bench/data, or the folder in CHARGEROUTE_BENCH_DATA. A file that is already there and
sound is left alone, so a second run fetches only what the first one missed. Files that come inside
a RAR archive, or are known only by their repository, are not downloaded: unpack the archive or the
repository, and give its folder to --from.
"""

from __future__ import annotations

import argparse
import hashlib
import sys
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from http.client import HTTPException
from pathlib import Path
from urllib.parse import quote
from urllib.request import urlopen

from .cases import data_folder, table

GITHUB = "https://raw.githubusercontent.com"
TIMEOUT_SECONDS = 30
AT_ONCE = 4
MOST_FAULTS_SHOWN = 10


@dataclass(frozen=True)
class PublicFile:
    """A row of tables/files.csv: a file's name here, its content, and its place on GitHub."""

    name: str
    size: int
    sha256: str
    repository: str
    commit: str
    path: str

    @property
    def is_packed(self) -> bool:
        """Whether it comes only with others: in an archive, or somewhere in a whole repository."""
        return self.path.endswith(".rar") or not self.path

    def address(self, source: str | None) -> str:
        """Where to get it: from its publisher, or by its name from a folder or a server."""
        if source is None and not self.path:
            return f"https://github.com/{self.repository}/archive/{self.commit or 'HEAD'}.zip"
        if source is None:
            return f"{GITHUB}/{self.repository}/{self.commit}/{quote(self.path)}"
        if is_web(source):
            return f"{source.rstrip('/')}/{quote(self.name)}"
        if (usual := Path(source, self.name)).exists():
            return str(usual)
        # An unpacked archive has its own layout and capitals.
        namesakes = files_by_name(source).get(usual.name.lower(), [usual])
        return str(next(filter(self.is_at, namesakes), namesakes[0]))

    def read(self, address: str) -> bytes:
        """The file's content. Raises ValueError if something else is at that address."""
        opened = partial(urlopen, timeout=TIMEOUT_SECONDS) if is_web(address) else open_binary
        with opened(address) as stream:
            content = stream.read(2 * self.size + 1)
        if not self.path:  # Its hash is of a copy with Unix line endings.
            content = content.replace(b"\r\n", b"\n")
        if hashlib.sha256(content).hexdigest() != self.sha256:
            hint = "; were its line endings changed?" if b"\r\n" in content else ""
            raise ValueError(f"its SHA-256 is not the one in bench/tables/files.csv{hint}")
        return content

    def is_at(self, path: Path) -> bool:
        try:
            self.read(str(path))
        except (OSError, ValueError):
            return False
        return True


open_binary = partial(open, mode="rb")


@cache
def files_by_name(folder: str) -> dict[str, list[Path]]:
    """By their names in lower case."""
    files = defaultdict(list)
    for path in sorted(Path(folder).rglob("*")):
        files[path.name.lower()].append(path)
    return files


def is_web(address: str) -> bool:
    return address.startswith(("http://", "https://"))


def public_files() -> list[PublicFile]:
    return [PublicFile(**row | {"size": int(row["size"])}) for row in table("files")]


def fetch(file: PublicFile, source: str | None, folder: Path) -> str | None:
    """Put the file into the folder, or say why not."""
    address, target = file.address(source), folder / file.name
    try:
        content = file.read(address)
        target.parent.mkdir(parents=True, exist_ok=True)
        # An interrupted run must not leave half a file under the real name.
        unfinished = target.with_name(f"{target.name}.part")
        unfinished.write_bytes(content)
        unfinished.replace(target)
    except (OSError, HTTPException, ValueError) as fault:
        return f"{file.name} from {address}: {fault}"
    return None


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.fetch", description=__doc__)
    parser.add_argument(
        "--from",
        dest="source",
        metavar="DIR|URL",
        help="take the files from this copy of bench/data, or unpacked archive",
    )
    source = parser.parse_args(words).source
    if source is not None and not is_web(source) and not Path(source).is_dir():
        parser.error(f"{source} is neither a folder nor an http(s) address")
    files, folder = public_files(), data_folder()
    wanted = [file for file in files if not file.is_at(folder / file.name)]
    if source is not None and not is_web(source):
        # A folder that is one archive or repository need not hold the files of the others.
        elsewhere = {file for file in wanted if not Path(file.address(source)).exists()}
    else:
        elsewhere = set(wanted if source is None else ())
    packed = [file for file in wanted if file.is_packed and file in elsewhere]
    wanted = [file for file in wanted if file not in packed]
    with ThreadPoolExecutor(AT_ONCE) as pool:
        faults = list(filter(None, pool.map(lambda file: fetch(file, source, folder), wanted)))
    for fault in faults[:MOST_FAULTS_SHOWN]:
        print(fault, file=sys.stderr)
    sound, new = len(files) - len(faults) - len(packed), len(wanted) - len(faults)
    print(f"{sound} of {len(files)} files are in {folder} and match their hashes ({new} new).")
    for archive, count in Counter(file.address(None) for file in packed).items():
        print(f"For {count} more, download and unpack {archive}, and give its folder to --from.")
    if faults:
        print(f"{len(faults)} missing: run this again, or give --from a copy.", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
