"""Output paths: checked before the solve, and each trip's file named beside the given one."""

import os
import re
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..base import interrupts
from ..base.errors import InputError, warn_about
from ..base.files import replacing
from ..plan import Plan
from ..plan.route import Trip

Signatures = tuple[re.Pattern[bytes], ...]
Contents = Mapping[Path, str | bytes]
LONGEST_NAME = 255
LONGEST_TRIP_MARK = len("-robot0000_trip000000_part0000")


def require_writable(path: Path, *, per_trip: bool = False) -> None:
    """Raise InputError unless `path`, or trip files beside it, can be written. Leaves no trace."""
    with _reporting(path, "cannot be written"):
        room = LONGEST_NAME - per_trip * LONGEST_TRIP_MARK
        if any(len(os.fsencode(part)) > room for part in path.parts):
            raise OSError("its name is too long")
        target = path.absolute() if per_trip else Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise OSError("it is a folder" if target.is_dir() else "it is not a regular file")
        if not per_trip and target.exists() and not os.access(target, os.W_OK):
            raise OSError("it is read-only")
        folder = next(parent for parent in target.parents if os.path.lexists(parent))
        if not folder.is_dir():
            raise OSError(f"{folder} is not a folder")
        tempfile.TemporaryFile(dir=folder).close()


def trip_paths(path: Path, plan: Plan) -> dict[Trip, Path]:
    """A name for each trip, padded so that sorting by name gives the order of flight."""
    robot_digits = len(str(len(plan.routes)))
    trip_digits = max(2, *(len(str(len(route.trips))) for route in plan.routes))

    def name(trip: Trip) -> str:
        # The underscore keeps a fleet's a.plan apart from a lone robot's a-robot1.plan.
        robot = f"robot{trip.route.robot + 1:0{robot_digits}}_" if len(plan.routes) > 1 else ""
        return f"{path.stem}-{robot}trip{trip.number + 1:0{trip_digits}}{path.suffix}"

    return {trip: path.with_name(name(trip)) for trip in plan.trips}


def sheet_path(path: Path) -> Path:
    """Where the trips' times, charges and loads are listed."""
    return path.with_name(f"{path.name}.csv")


def existing_trip_paths(path: Path) -> list[Path]:
    """The files whose names `trip_paths` or `sheet_path` could have made from `path`."""
    mark = "-(robot[0-9]+_)?trip[0-9]{2,}(_part[0-9]+)?"
    trip = re.escape(path.stem) + mark + re.escape(path.suffix)
    name = re.compile(f"{trip}|{re.escape(sheet_path(path).name)}")
    with _reporting(path, "its folder cannot be listed"):
        siblings = path.parent.iterdir() if path.parent.is_dir() else ()
        return sorted(file for file in siblings if name.fullmatch(file.name) and file.is_file())


def replace_trips(path: Path, texts: Contents, signatures: Signatures) -> None:
    """Leave these as the only trip files of `path`, whatever interrupts or other exports come."""
    with _turn_in_folder(path), interrupts.held():
        _write_together(texts)
        _remove_stale(path, texts, signatures)


@contextmanager
def _turn_in_folder(path: Path) -> Iterator[None]:
    """Wait for other exports. The lock is on the folder itself, so that no kill leaves a file."""
    with _reporting(path, "cannot be written"):
        path.parent.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            # Some network file systems have no locks, and can be written to all the same.
            with suppress(OSError):
                folder = os.open(path.parent, os.O_RDONLY)
                stack.callback(os.close, folder)
                fcntl.flock(folder, fcntl.LOCK_EX)
        yield


def _write_together(texts: Contents) -> None:
    """No file is put in place until all have been written, so two plans' trips never mix."""
    with ExitStack() as stack:
        for path, text in texts.items():
            data = text.encode() if isinstance(text, str) else text
            stack.enter_context(replacing(path)).write_bytes(data)


def _remove_stale(path: Path, fresh: Contents, signatures: Signatures) -> None:
    """Remove an earlier plan's trip files. One that does not begin as ours do is the user's."""
    kept = []
    for file in existing_trip_paths(path):
        if file in fresh:
            continue
        with _reporting(file, "is a trip of an earlier plan, and cannot be removed"):
            with file.open("rb") as stream:
                head = stream.read(1024)
            if any(signature.match(head) for signature in signatures):
                file.unlink()
            else:
                kept.append(file.name)
    warn_about("files named like trips that are no part of this plan, and were left alone", kept)


@contextmanager
def _reporting(path: Path, fault: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {fault}: {getattr(error, 'strerror', '') or error}") from error
