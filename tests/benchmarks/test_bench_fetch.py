"""bench.fetch, against a server on loopback and small files made here."""

import hashlib
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from bench import fetch
from bench.cases import cases_of
from bench.field.cases import field_cases

CONTENTS = {"tsplib/tiny.tsp": b"NODE_COORD_SECTION\n1 0 0\n", "hotels/inn.txt": b"1 0 9\n0 1 1\n"}
PATHS = {"tsplib/tiny.tsp": "problems/tiny.tsp", "hotels/inn.txt": "data/inn (cópia).txt"}


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The folder that stands in for GitHub. Its `copy` has the files under their own names."""
    root, files = tmp_path / "served", []
    for name, content in CONTENTS.items():
        put(root / "someone/cases/abc123" / PATHS[name], content)
        put(root / "copy" / name, content)
        digest = hashlib.sha256(content).hexdigest()
        files.append(
            fetch.PublicFile(name, len(content), digest, "someone/cases", "abc123", PATHS[name])
        )
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=root)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setattr(fetch, "GITHUB", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setattr(fetch, "public_files", lambda: files)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield root
        server.shutdown()


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.setenv("CHARGEROUTE_BENCH_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


def test_files_come_from_their_publishers_at_the_pinned_commit(served, data, capsys):
    assert fetch.main([]) == 0
    assert files_in(data) == CONTENTS
    assert "2 of 2 files" in capsys.readouterr().out


@pytest.mark.parametrize("kind", ["folder", "server"])
def test_files_come_from_a_copy(served, data, kind):
    (served / "someone").rename(served / "gone")
    source = str(served / "copy") if kind == "folder" else f"{fetch.GITHUB}/copy/"
    assert fetch.main(["--from", source]) == 0
    assert files_in(data) == CONTENTS


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda path: path.unlink(), "404"),
        (lambda path: put(path, path.read_bytes().replace(b"1 0", b"1 7")), "SHA-256"),
        (lambda path: put(path, path.read_bytes()[:-1]), "SHA-256"),
        (lambda path: put(path, path.read_bytes() + b"2 5 5\n"), "SHA-256"),
        (lambda path: put(path, path.read_bytes().replace(b"\n", b"\r\n")), "line endings"),
    ],
    ids=["missing", "changed", "shorter", "longer", "crlf"],
)
def test_a_bad_file_is_named_and_not_kept_and_the_others_arrive(
    served, data, capsys, spoil, reason
):
    spoil(served / "someone/cases/abc123/problems/tiny.tsp")
    assert fetch.main([]) == 1
    assert list(files_in(data)) == ["hotels/inn.txt"]
    complaint = capsys.readouterr().err
    assert "tsplib/tiny.tsp from http://127.0.0.1" in complaint
    assert reason in complaint


def test_a_second_run_replaces_a_damaged_file_and_asks_for_no_other(served, data):
    fetch.main([])
    put(data / "hotels/inn.txt", b"damaged")
    (served / "someone/cases/abc123/problems/tiny.tsp").unlink()
    assert fetch.main([]) == 0
    assert files_in(data) == CONTENTS


def test_a_file_in_an_archive_is_pointed_to_and_then_found_where_it_was_unpacked(
    served, data, capsys
):
    files = fetch.public_files()
    files[1] = replace(files[1], path="all cases.rar")
    assert fetch.main([]) == 0
    assert list(files_in(data)) == ["tsplib/tiny.tsp"]
    printed = capsys.readouterr().out
    assert "1 of 2 files" in printed
    assert f"unpack {fetch.GITHUB}/someone/cases/abc123/all%20cases.rar" in printed
    put(served / "unpacked/set I/Inn.txt", CONTENTS["hotels/inn.txt"])
    assert fetch.main(["--from", str(served / "unpacked")]) == 0
    assert files_in(data) == CONTENTS


def test_a_file_known_only_by_its_repository_is_found_there_by_its_content(served, data, capsys):
    files = fetch.public_files()
    files[:] = [replace(file, commit="", path="") for file in files]
    assert fetch.main([]) == 0
    assert "unpack https://github.com/someone/cases/archive/HEAD.zip" in capsys.readouterr().out
    put(served / "clone/a/inn.txt", b"another case")
    put(served / "clone/b/inn.txt", CONTENTS["hotels/inn.txt"].replace(b"\n", b"\r\n"))
    assert fetch.main(["--from", str(served / "clone")]) == 0
    assert files_in(data) == {"hotels/inn.txt": CONTENTS["hotels/inn.txt"]}
    assert "1 of 2 files" in capsys.readouterr().out


def test_a_source_that_does_not_exist_is_refused(served, data, capsys):
    with pytest.raises(SystemExit, match="2"):
        fetch.main(["--from", str(served / "nowhere")])
    assert "neither a folder nor" in capsys.readouterr().err


def test_the_table_of_files_pins_just_what_the_cases_need():
    files = fetch.public_files()
    needed = {case.row["file"] for case in (*cases_of(), *field_cases())}
    # A case of lines or areas is a folder.
    assert {
        one.name if one.name in needed else one.name.rpartition("/")[0] for one in files
    } == needed
    assert len({file.name for file in files}) == len(files)
    assert {len(file.sha256) for file in files} == {64}
    assert {len(file.commit) for file in files if file.path} == {40}
