"""Sphinx's settings. `make docs` builds the manual and the API reference as a site."""

import re
from collections import defaultdict
from pathlib import Path

import chargeroute

PUBLIC_SURFACE = Path(__file__).resolve().parents[1] / "tests/data/public-surface.txt"

project = "chargeroute"
release = chargeroute.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
html_theme = "furo"
html_show_copyright = False
html_copy_source = False

myst_heading_anchors = 3
myst_enable_extensions = ["html_image"]
default_role = "literal"
autodoc_member_order = "groupwise"
autodoc_typehints = "none"  # They name aliases of ours that are not public.


def reference(module: str) -> str:
    """A directive for each public name of the module, with its public members alone."""
    members = defaultdict(list)
    pattern = rf"(?m)^{re.escape(module)}\.(?!paper\b)([A-Za-z]\w*)(?:\.([a-z]\w*))?$"
    for name, member in re.findall(pattern, PUBLIC_SURFACE.read_text("utf-8")):
        members[name] += [member] if member else []
    lines = [f".. currentmodule:: {module}", ""]
    for name in sorted(members, key=lambda name: (name[0].isupper(), name)):
        lines.append(f".. auto{'class' if name[0].isupper() else 'function'}:: {name}")
        if members[name]:
            lines += [f"   :members: {', '.join(members[name])}", "   :undoc-members:"]
        lines.append("")
    return "\n".join(lines)


def fill_in_references(app, page, source):
    source[0] = re.sub(r"(?m)^\.\. public names of (\S+)$", lambda m: reference(m[1]), source[0])


def hide_private_constructors(app, what, name, thing, options, signature, returns):
    """Users are handed the other classes' objects, and do not make them."""
    made_by_users = name.rpartition(".")[2] in ("Plan", "Robot", "Improvements")
    return ("", None) if what == "class" and signature and not made_by_users else None


def move_search_form(app):
    """Sphinx would write its form over the manual's own page on the search."""
    app.builder.search = False
    return [("find", {}, "search.html")]


def link_to_search_form(app, page, template, context, tree):
    path_to = context["pathto"]
    context["pathto"] = lambda name, *rest: path_to("find" if name == "search" else name, *rest)


def setup(app):
    app.connect("html-collect-pages", move_search_form)
    app.connect("html-page-context", link_to_search_form)
    app.connect("source-read", fill_in_references)
    app.connect("autodoc-process-signature", hide_private_constructors)
