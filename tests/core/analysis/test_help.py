"""What help() shows for the library's functions."""

import doctest
import inspect
import pydoc
import re

import pytest

import mtool_core as mt
from mtool_core.analysis import keywords

FUNCTIONS = [name for name in mt.__all__ if inspect.isfunction(getattr(mt, name))]
EDITOR_TYPES = {
    "analyse": keywords.AnalysisKeywords,
    "estimate": keywords.EstimateKeywords,
    "prior": keywords.PriorKeywords,
    "curve": keywords.CurveKeywords,
    "batch_priors": keywords.BatchKeywords,
    "fit": keywords.FitKeywords,
    "write_ss3": keywords.AnalysisKeywords,
}


def keyword_sections(function):
    """The keywords under each heading, from "Common keywords" on."""
    text = function.__doc__[function.__doc__.index("Common keywords\n") :]
    _, *parts = re.split(r"^(.+)\n-+\n", text, flags=re.MULTILINE)
    names = [re.findall(r"^(\w+) : ", body, flags=re.MULTILINE) for body in parts[1::2]]
    return dict(zip(parts[::2], names, strict=True))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_says_what_it_returns_and_has_an_example(name):
    text = inspect.getdoc(getattr(mt, name))
    assert "\nReturns\n-------\n" in text
    assert any(f"mt.{name}(" in example.source for example in doctest.DocTestParser().get_examples(text))


@pytest.mark.parametrize("name", EDITOR_TYPES)
def test_the_signature_prints_on_one_short_line(name):
    lines = pydoc.plaintext.document(getattr(mt, name)).splitlines()
    assert lines[0].startswith(f"{name}(") and lines[0].endswith("**options)") and len(lines[0]) < 60


@pytest.mark.parametrize("name", EDITOR_TYPES)
def test_help_inspect_and_editors_have_the_same_keywords(name):
    function = getattr(mt, name)
    parameters = inspect.signature(function).parameters.values()
    in_signature = [parameter.name for parameter in parameters if parameter.kind is parameter.KEYWORD_ONLY]
    in_help = [keyword for section in keyword_sections(function).values() for keyword in section]
    assert in_help == in_signature
    assert sorted(in_help) == sorted(EDITOR_TYPES[name].__annotations__)


@pytest.mark.parametrize("name", EDITOR_TYPES)
def test_a_few_common_keywords_come_before_the_groups(name):
    common, *groups = keyword_sections(getattr(mt, name)).values()
    assert 0 < len(common) <= 12 and len(groups) > 1 and all(groups)


def test_keywords_stand_under_their_headings():
    sections = keyword_sections(mt.prior)
    assert sections["Common keywords"][:3] == ["tmax", "k", "linf"]
    assert "weights" in sections["Building the prior"]
    assert "known_f" in sections["Direct estimates from the stock's own data"]
