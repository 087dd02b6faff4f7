"""What a result computes once, and what it does not compute at all."""

from copy import deepcopy
from types import SimpleNamespace

import pytest

import mtool_core as mt
from mtool_core.direct import methods
from mtool_core.direct.examples import EXAMPLES
from mtool_core.inputs import species_names
from mtool_core.sources import fishlife


def updated_with(method):
    return mt.analyse(**{"tmax": 20} | EXAMPLES[method].fields | {"update_with": method, "known_f": 0.05})[0]


@pytest.mark.parametrize("method", ["catch_curve", "catch_at_age"])
def test_a_fit_is_made_once(method, monkeypatch):
    result = updated_with(method)
    first = result.fit(method)
    monkeypatch.delattr(methods, "fit_method")
    assert result.fit(method) is first


@pytest.mark.parametrize("method", ["catch_curve", "catch_at_age"])
def test_a_changed_fit_reaches_neither_the_posterior_nor_another_result(method):
    untouched = updated_with(method)
    expected_fit, expected_final = deepcopy(untouched.fit(method)), untouched.final

    result = updated_with(method)
    fit = result.fit(method)
    fit.points[1][:] = 0
    fit.estimates.clear()
    fit.warnings.clear()

    assert result.final == expected_final
    assert untouched.fit(method) == updated_with(method).fit(method) == expected_fit


def test_the_list_of_names_is_searched_only_if_fishlife_suggests_nothing(monkeypatch):
    def suggestions(from_fishlife):
        (result,) = mt.analyse(species="Gadus morhau")
        result.block.fishlife = [None]
        with monkeypatch.context() as patch:
            patch.setattr(fishlife, "load", lambda: SimpleNamespace(suggestions=lambda taxon: from_fishlife))
            if from_fishlife:
                patch.delattr(species_names, "offers")
            return result.suggestions

    assert suggestions(["Gadus ogac"]) == ["Gadus ogac"]
    assert suggestions([])[0] == "Gadus morhua"
