"""Rules that hold for every message: where its remedies lead, how it is worded, and when it may be a warning."""

import ast
import inspect
import json
import re

import pytest

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.record import SETTINGS
from mtool_core.base.notices import warnings_among
from mtool_core.direct.records import RECORDS
from mtool_core.exports.curves import curve_warnings
from mtool_core.exports.targets import export
from mtool_core.inputs.life_history import INPUTS, TAXONOMY
from mtool_ui.app.widgets.links import page_of
from mtool_ui.app.widgets.remedies import OF_A_TABLE
from mtool_ui.cli.messages import flag_of
from mtool_ui.paths import PAGES

from support import ROOT

SOURCES = [file for package in ("mtool_core", "mtool_ui", "pages") for file in (ROOT / package).rglob("*.py")]
# The options that a remedy takes from a variable, and so cannot be read from its call.
COMPUTED = {record.table for record in RECORDS.values()} | {
    "catch_ages",
    "weight_at_age",
    "sample_linf",
    "sample_k",
}


def remedy_options():
    """The remedies of mtool_ui/calls are about the form of a JSON call, which the app never makes."""
    calls = [
        node
        for file in SOURCES
        if file.parent.name != "calls"
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Remedy" and len(node.args) > 1
    ]
    return {call.args[1].value for call in calls if isinstance(call.args[1], ast.Constant)} | COMPUTED


def test_every_remedy_has_a_keyword_a_flag_and_a_control(mtool, monkeypatch):
    options = remedy_options()
    assert len(options) > 40
    keywords = {
        name for function in (mt.analyse, mt.batch_priors) for name in inspect.signature(function).parameters
    }
    monkeypatch.setenv("TYPER_USE_RICH", "0")
    flags = set(re.findall(r"--[\w-]+", mtool("report", "--help").stdout + mtool("batch", "--help").stdout))
    for option in options:
        assert option in keywords and flag_of(option) in flags, option
        has_a_field = option in {*SETTINGS, *INPUTS, *TAXONOMY, "specimens"}
        assert option in OF_A_TABLE or (has_a_field and (PAGES / f"{page_of(option)}.py").exists()), option


def sentences(file):
    """The texts in a file's code, without its docstrings."""
    tree = ast.parse(file.read_text(encoding="utf-8"))
    docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in docstrings:
            yield node.value


def test_the_core_names_no_flag_and_nothing_uses_a_banned_phrase():
    """The core serves three interfaces, so it offers a remedy. A whole command may be named."""
    for file in SOURCES:
        for text in sentences(file):
            assert not re.search(
                r"(?i)for want of|for lack of|\bis no (lognormal|fish|table)|told from", text
            ), text
            if "mtool_core" in file.parts and not text.startswith("mtool "):
                assert not re.search(r"[ (]--[a-z]", text), text


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_stocks_have_no_warning(name):
    sexes = mt.analyse(**EXAMPLES[name].inputs)
    (result,) = sexes
    messages = [*result.estimates.warnings, *result.final.warnings, *curve_warnings(result)]
    assert warnings_among([*messages, *export("ss3", sexes, "prior")[1]]) == []


def test_most_real_specimen_files_have_no_warning(shared):
    """On the 40 files of the corpus, read with the options of its key. A file that stops counts as one warning."""
    key = json.loads((shared / "corpus" / "key.json").read_text(encoding="utf-8"))["files"]
    counts = []
    for name, entry in key.items():
        if entry["command"] == "fit":
            try:
                fits = mt.fit(shared / "corpus" / "files" / name, **as_keywords(entry["options"]))
                counts.append(len(warnings_among(fits.warnings)))
            except mt.InputError:
                counts.append(1)
    assert len(counts) == 40 and sum(counts) <= 1.2 * 40 and counts.count(0) >= 14


def as_keywords(flags):
    keywords = {}
    for flag, value in zip(flags[::2], flags[1::2], strict=True):
        name = flag[2:].replace("-", "_")
        if name in ("column", "where"):
            keywords.setdefault("columns" if name == "column" else name, []).append(value)
        else:
            keywords[name] = value
    return keywords
