"""The docstring that each estimator's function gets from its record."""

import ast
import inspect
import subprocess
import sys

import pytest

from mtool_core import CATALOGUE
from mtool_core.base.references import cite
from mtool_core.estimators import growth, record
from mtool_core.inputs.life_history import INPUTS

every_estimator = pytest.mark.parametrize("estimator", CATALOGUE.values(), ids=CATALOGUE)


@pytest.fixture
def decorator(monkeypatch):
    """A decorator that leaves the real catalogue as it is."""
    monkeypatch.setattr(record, "REGISTERED", [])
    return record.family("growth")("jensen_1996", "other")


def test_one_docstring_in_full():
    assert growth.hamel_cope_k.__doc__.splitlines() == [
        "Estimate natural mortality by Hamel & Cope 2022 (k).",
        "",
        "    M = 1.55·k",
        "",
        "Source: Hamel & Cope 2022, as quoted by Maunder et al. 2023.",
        "",
        "Parameters",
        "----------",
        "k",
        "    Growth rate (1/yr). The von Bertalanffy coefficient K for growth in length.",
        "",
        "Returns",
        "-------",
        "M",
        "    The instantaneous rate of natural mortality (1/yr).",
    ]


@every_estimator
def test_docstring_has_the_equation_units_and_sources(estimator):
    text = estimator.function.__doc__
    assert f"    M = {estimator.equation}\n" in text
    for name in inspect.signature(estimator.function).parameters:
        item = INPUTS[name]
        unit = f" ({item.unit})" if item.unit else ""
        assert f"\n{name}\n    {item.meaning}{unit}. " in text
    assert all(cite(key) in text for key in estimator.references)
    assert ("as quoted by" in text) == bool(estimator.quoted_by)
    assert ("second-hand" in text) == estimator.second_hand
    assert estimator.note in text


@every_estimator
def test_equation_is_all_that_the_function_computes(estimator):
    (function,) = ast.parse(inspect.getsource(estimator.function)).body
    (statement,) = function.body
    shown = ast.parse(estimator.equation.replace("·", "*").replace("^", "**"), mode="eval")
    assert ast.dump(shown.body) == ast.dump(statement.value)


def test_equation_over_several_lines(decorator):
    # fmt: off
    @decorator
    def wrapped(k, linf):
        return (
            1.50 * k
            + linf**-0.5
        )  # a comment
    # fmt: on

    assert "    M = 1.50·k + linf^-0.5\n" in wrapped.__doc__


def test_without_source_code_only_the_equation_is_missing(decorator):
    namespace = {}
    exec("def compiled(k):\n    return 1.5 * k", namespace)
    text = decorator(namespace["compiled"]).__doc__
    assert "M =" not in text and "Growth rate (1/yr)" in text


def test_import_avoids_the_slow_ways_to_describe_an_estimator():
    """`inspect.getsource` for every estimator, or reading the fitted SDs, would delay every command."""
    code = """
import inspect
calls = []
getsource = inspect.getsource
inspect.getsource = lambda item: calls.append(item) or getsource(item)
import mtool_core
from mtool_core.sources import shipped
assert not any(estimator.function in calls for estimator in mtool_core.CATALOGUE.values())
assert shipped.scores.cache_info().currsize == 0
"""
    subprocess.run([sys.executable, "-c", code], check=True)
