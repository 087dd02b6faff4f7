"""Histories without dead fish. Expected: fishmethods (../shared/methods.md, section 11), and the recursion for χ coded here."""

from collections import Counter

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

import mtool_core as mt
from mtool_core.analysis.fields import from_fields
from mtool_core.compat.migration import upgraded
from mtool_core.direct.examples import EXAMPLES
from mtool_ui.report import report

from support.direct import fit

HISTORIES = EXAMPLES["sightings"].fields["sightings_table"].split()[1:]


def table(histories):
    return "\n".join(["history", *histories])


def tallied(histories):
    return "\n".join(["history,freq", *(f"{text},{count}" for text, count in Counter(histories).items())])


@pytest.mark.parametrize("method", ["sightings", "telemetry"])
def test_the_reference_values(shared, method):
    result = fit(method, **{f"{method}_table": shared / "data" / "methods" / "sightings.csv"}, interval=0.5)
    statistics = result.statistics
    assert (result.lead.quantity, result.lead.value, statistics["detection"]) == (
        "z",
        approx(0.28713, rel=1e-3),
        approx(0.727856, rel=1e-3),
    )
    assert (result.lead.se, statistics["detection_se"]) == approx((0.028265, 0.018522), rel=0.01)
    assert -2 * statistics["log_likelihood"] == approx(1381.94, abs=0.01)
    assert {message.level for message in result.warnings} == {"note"}


def by_recursion(histories, z, p):
    survival, searches = np.exp(-0.5 * z), len(histories[0])
    chi = np.ones(searches)
    for search in range(searches - 2, -1, -1):
        chi[search] = 1 - survival + survival * (1 - p) * chi[search + 1]
    total = 0
    for text in histories:
        first, last, again = text.index("1"), text.rindex("1"), text.count("1") - 1
        end = 1 if "E" in text else chi[last]
        total += np.log(survival ** (last - first) * p**again * (1 - p) ** (last - first - again) * end)
    return total


def test_the_interval_is_the_profiles_and_censored_fish_are_not_lost():
    histories = [*HISTORIES, *["0111E00000"] * 9]
    result = fit("sightings", sightings_table=table(histories), interval=0.5)
    z = result.lead
    best = [
        minimize_scalar(lambda p, at=at: -by_recursion(histories, at, p), bounds=(0.1, 0.99)).fun
        for at in (z.value, z.low, z.high)
    ]
    assert -best[0] == approx(result.statistics["log_likelihood"])
    assert np.array(best[1:]) - best[0] == approx(1.9207, abs=1e-3)


@pytest.mark.parametrize("histories", [HISTORIES, [*HISTORIES, *["11D0000000"] * 8]])
def test_a_column_of_counts_stands_for_repeated_rows(histories):
    one, other = (
        fit("telemetry", telemetry_table=form(histories), interval=0.5) for form in (table, tallied)
    )
    assert (one.lead.value, one.lead.se, one.statistics["n"]) == approx(
        (other.lead.value, other.lead.se, other.statistics["n"])
    )


def test_work_saved_by_0_2_keeps_the_numbers_that_ignored_the_counts():
    histories = [*HISTORIES, *["11D0000000"] * 8]
    old = from_fields(upgraded({"telemetry_table": tallied(histories), "interval": "0.5"}, 2))
    assert mt.analyse(old)[0].fit("telemetry").statistics["n"] == len(set(histories))


@pytest.mark.parametrize("method", ["sightings", "telemetry"])
def test_z_updates_the_prior_only_with_f(method):
    options = {"tmax": 27, f"{method}_table": table(HISTORIES), "interval": 0.5, "update_with": method}
    (waiting,) = mt.analyse(**options)
    assert waiting.waiting == [method] and waiting.final.median == approx(0.2)
    (updated,) = mt.analyse(**options, known_f=0.1)
    (estimate,) = updated.direct
    assert (estimate.rate.value, estimate.model_error) == (approx(estimate.fitted.value - 0.1), 0.3)
    assert "Cormack–Jolly–Seber" in report([updated]) and "Hightower" not in report([updated])


def test_groups_are_fitted_apart():
    rows = [
        f"{text},{sex}" for sex, texts in (("F", HISTORIES[:70]), ("M", HISTORIES[70:])) for text in texts
    ]
    result = fit("sightings", sightings_table="\n".join(["history,sex", *rows]), interval=0.5, by="sex")
    assert result["F"].value == approx(
        fit("sightings", sightings_table=table(HISTORIES[:70]), interval=0.5).lead.value
    )


def test_live_dead_pairs_get_a_warning_or_a_refusal():
    pairs = ["".join(f"{mark}0" for mark in text) for text in HISTORIES]
    assert "look like the live–dead format" in " ".join(
        fit("sightings", sightings_table=table(pairs), interval=0.5).warnings
    )
    with pytest.raises(mt.InputError, match="live–dead format"):
        fit("telemetry", telemetry_table=table(pairs), interval=0.5, live_dead_pairs=True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table(["11", "10"] * 20), "at least 3 searches"),
        (table(["111"] * 9 + ["100"] * 50), "more than once: 9"),
        (table(["111", "101"] * 20), "no sign of deaths"),
        (table(["111", "11D"] * 20), "found dead"),
        ("history,freq\n111,20\n110,-4", "whole number of fish"),
        ("history,freq\n111,20\n110,", "no number of fish"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(mt.InputError, match=words):
        fit("sightings", sightings_table=text, interval=1)
