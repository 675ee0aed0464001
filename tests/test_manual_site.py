"""The manual builds as a site, with every public name and no broken link."""

import re
import subprocess
import sys
from html import unescape
from pathlib import Path
from urllib.parse import unquote, urlsplit

import yaml

import chargeroute as cr

ROOT = Path(__file__).resolve().parent.parent


def test_the_site_is_whole(tmp_path):
    sphinx = [sys.executable, "-m", "sphinx", "--quiet", "--nitpicky", "--fail-on-warning"]
    built = subprocess.run([*sphinx, ROOT / "docs", tmp_path], capture_output=True, text=True)
    assert built.returncode == 0, built.stderr

    pages = {page.name: page.read_text("utf-8") for page in tmp_path.glob("*.html")}
    anchors = {name: set(re.findall(r' id="([^"]*)"', text)) for name, text in pages.items()}
    for name, text in pages.items():
        for link in set(re.findall(r'<\w[^<>]* (?:href|src)="([^"]*)"', text)):
            address = urlsplit(unescape(link))
            if not address.scheme:
                target = unquote(address.path) or name
                assert (tmp_path / target).is_file(), f"{name}: {link}"
                assert not address.fragment or address.fragment in anchors[target], link

    surface = (ROOT / "tests/data/public-surface.txt").read_text("utf-8")
    public = set(re.findall(r"(?m)^chargeroute(?:\.[A-Za-z]\w*)+$", surface))
    assert public - anchors["api.html"] == set()


def test_the_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == cr.__version__
