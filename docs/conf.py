"""How Sphinx builds the manual: `python3 scripts/bootstrap.py docs`."""

import re
from pathlib import PurePosixPath
from typing import Any

from docutils import nodes

from mtool_core import __version__

project = "mtool"
author = "The mtool contributors"
release = __version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
exclude_patterns = ["_build"]
smartquotes = False  # it would turn the two hyphens of a flag into a dash

# Both ways to write an equation are also typeset by GitHub.
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3

default_role = "literal"  # docstrings mark code with single backticks
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"mtool {release}"
html_favicon = "../assets/icon.svg"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_copy_source = False

# In a property's first line, napoleon would take the words before a colon for its type.
_HIDDEN_COLON = "<colon>"


def _tidy_docstring(app: Any, what: str, name: str, obj: Any, options: Any, lines: list[str]) -> None:
    """Turn a docstring's Markdown tables into Sphinx's own, and replace its long list of keywords with a link."""
    if "Common keywords" in lines:
        _keep_only_common_keywords(lines)
    if what in ("property", "attribute") and lines:
        lines[0] = lines[0].replace(":", _HIDDEN_COLON)
    tidy: list[str] = []
    for previous, line in zip(["", *lines], lines, strict=False):
        if not line.startswith("| "):
            tidy.append(line)
            continue
        if not previous.startswith("| "):
            tidy += [".. list-table::", "   :header-rows: 1", ""]
        if not line.startswith("| --"):
            first, *others = (cell.strip() for cell in line.strip("|").split("|"))
            tidy += [f"   * - {first}", *(f"     - {cell}" for cell in others)]
    lines[:] = tidy


def _restore_colons(app: Any, what: str, name: str, obj: Any, options: Any, lines: list[str]) -> None:
    lines[:] = [line.replace(_HIDDEN_COLON, ":") for line in lines]


def _keep_only_common_keywords(lines: list[str]) -> None:
    start = lines.index("Common keywords")
    end = lines.index("", start)
    common = ["Keyword Arguments", "-" * 17, *lines[start + 2 : end]]
    lines[start:] = [*common, "", "Notes", "-----", ":doc:`/reference/options` lists the other keywords.", ""]
    lines[:] = [re.sub(r"(which|They) are listed below", r"\1 are keywords", line) for line in lines]


def _short_signature(
    app: Any, what: str, name: str, obj: Any, options: Any, signature: str | None, returns: str | None
) -> tuple[str, None] | None:
    """A function with a hundred keywords has a short signature for people to read. Users do not build a class."""
    if what == "class":
        return "", None
    if what == "function" and hasattr(obj, "__signature__"):
        return str(obj.__signature__), None
    return None


def _link_pictures(app: Any, doctree: Any, page: str) -> None:
    """A click on a picture opens it at its full size."""
    for image in list(doctree.findall(nodes.image)):
        address = f"{'../' * page.count('/')}_images/{PurePosixPath(image['uri']).name}"
        image.replace_self(nodes.reference("", "", image.deepcopy(), refuri=address, internal=True))


def setup(app: Any) -> None:
    app.connect("doctree-resolved", _link_pictures)
    app.connect("autodoc-process-docstring", _tidy_docstring, priority=400)  # before napoleon reads it
    app.connect("autodoc-process-docstring", _restore_colons, priority=600)
    app.connect("autodoc-process-signature", _short_signature)
