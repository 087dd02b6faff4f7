"""Priors for sharks, mammals and invertebrates. Expected values are worked by hand from the published formulas."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.unused_inputs import without_effect
from mtool_core.evidence import animal_scores
from mtool_core.exports.targets import export
from mtool_core.sources import shipped
from mtool_core.sources.animals import ANIMALS

SHARK, MAMMAL = -math.log(0.0178), -math.log(0.015)


@pytest.mark.parametrize(
    ("who", "constant", "sd", "formula"),
    [
        ({"animal": "shark"}, SHARK, 0.5, "4.03/tmax, for sharks and rays"),
        ({"species": "Prionace glauca"}, SHARK, 0.5, "4.03/tmax, for sharks and rays"),
        ({"species": "Orcinus orca"}, MAMMAL, 0.5, "4.20/tmax, for whales and dolphins"),
        ({"species": "Halichoerus grypus"}, MAMMAL, 0.5, "4.20/tmax, for seals and other marine mammals"),
        ({"animal": "mollusc"}, 5.4, 0.8, "5.4/tmax, for molluscs"),
        ({"species": "Pandalus borealis"}, 5.4, 0.8, "5.4/tmax, for other invertebrates"),
        ({"animal": "bony_fish"}, 5.4, 0.31, "5.4/tmax"),
        ({}, 5.4, 0.31, "5.4/tmax"),
    ],
)
def test_each_kind_has_its_own_formula_and_sd(who, constant, sd, formula):
    """Growth and maturity are given too, and must get no weight."""
    sexes = mt.analyse(tmax=20, k=0.15, linf=80, tm=6, **who)
    prior = sexes[0].prior
    assert (prior.median, prior.sd_log) == approx((constant / 20, sd))
    assert prior.name == f"Recommended ({formula})" and formula in export("ss3", sexes, "prior")[0]
    assert [check.id for check in prior.checks] == ["growth", "maturity"]
    assert not [text for text in prior.warnings if text.kind == "animal"]


def test_the_name_of_a_shark_is_not_said_to_have_no_effect():
    shark, cod = (mt.analyse(tmax=20, species=name)[0] for name in ("Prionace glauca", "Gadus morhua"))
    assert (list(without_effect(shark)), list(without_effect(cod))) == ([], ["species"])


def test_without_tmax_each_family_has_an_sd_of_at_least_0_9():
    """Two families of SD 0.9 and correlation 0.5 give 0.9·√0.75."""
    assert mt.prior(k=0.1, linf=200, animal="shark").sd_log == approx(0.9)
    assert mt.prior(k=0.1, tm=10, animal="shark").sd_log == approx(0.9 * 0.75**0.5)


@pytest.mark.parametrize("preset", ["longevity", "nmt"])
def test_the_west_coast_and_nmt_priors_keep_their_numbers_and_warn_of_a_shark(preset):
    fish, shark = (mt.prior(tmax=20, k=0.1, preset=preset, animal=kind) for kind in ("bony_fish", "shark"))
    assert (shark.median, shark.sd_log) == (fish.median, fish.sd_log)
    assert any("too high for sharks" in text for text in shark.warnings)


@pytest.mark.parametrize("method", ["pooled", "calibrated"])
def test_a_shark_with_no_relative_gets_the_typical_m_of_sharks(method):
    new, old = (
        mt.prior(species="Squatina californica", method=method, defaults=version)
        for version in ("0.3", "0.2")
    )
    assert (new.median, old.median) == (approx(0.21), approx(0.40, abs=0.01))
    assert new.sd_log == old.sd_log
    related = (mt.prior(species="Prionace glauca", defaults=version).median for version in ("0.3", "0.2"))
    assert len(set(related)) == 1


def test_a_prior_from_linf_is_not_narrower_than_one_from_growth():
    bream = {"species": "Argyrozona argyrozona", "linf": 61.9}
    assert mt.prior(**bream).sd_log == approx(mt.prior(**bream, k=0.06).sd_log) == 0.8
    assert mt.prior(**bream, method="calibrated").sd_log < 0.7
    assert mt.prior(species="Carcharhinus sorrah", linf=120).sd_log >= 0.9


STOCK = st.fixed_dictionaries(
    {
        "animal": st.sampled_from(["", *ANIMALS]),
        "k": st.floats(0.05, 0.6),
        "tmax": st.none() | st.floats(4, 90),
    }
)


@given(st.lists(STOCK, min_size=2, max_size=6))
def test_a_table_of_mixed_animals_gives_what_each_stock_gives_alone(stocks):
    table = {name: [stock[name] for stock in stocks] for name in stocks[0]}
    batch = mt.batch_priors(
        {"stock": [f"stock {at}" for at in range(len(stocks))]} | table, columns={"tmax": "tmax", "k": "k"}
    )
    alone = [mt.prior(**stock) for stock in stocks]
    assert batch.summary["median"] == approx([prior.median for prior in alone])
    assert batch.summary["sd_log"] == approx([prior.sd_log for prior in alone])
    for name, stock, prior in zip(batch.columns()["prior"], stocks, alone, strict=True):
        assert name == (
            prior.name if stock["tmax"] and stock["animal"] not in ("", "bony_fish") else "Recommended"
        )


def test_the_scores_by_kind_of_animal(shared):
    """Expected: RMSE of ln M and coverage from an independent calculation, to the figures that it gave."""
    files = (shared / "data" / name for name in ("shark_direct_m.csv", "third_test_set.csv"))
    scores = animal_scores.measure(*(file.read_bytes() for file in files))
    figures = np.array([(row["n"], row["rmse_log"], row["coverage95"]) for row in scores])
    expected = [
        (12, 0.64, 0.92),
        (12, 0.78, 0.75),
        (7, 0.49, 1),
        (7, 0.57, 0.86),
        (25, 0.96, 0.92),
        (25, 0.96, 0.64),
    ]
    assert figures == approx(np.array(expected), abs=0.005)
    for row, kept in zip(scores, shipped.animal_scores(), strict=True):
        assert row == approx(kept, abs=1e-6)
