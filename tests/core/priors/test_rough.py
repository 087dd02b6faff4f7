"""Priors from a name or a largest length. Expected: ../shared/methods.md and reference/README.md, or by hand."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.unused_inputs import without_effect
from mtool_core.sources import names, shipped

from support.tables import given


def figures(**options):
    prior = mt.prior(**options)
    return prior.median, prior.sd_log


def test_inputs_from_lmax():
    filled = mt.estimate(lmax=100, k=0.2, derive=True).filled
    assert [filled[name]["values"][0] for name in ("linf", "lm", "t0")] == approx(
        [102.85, 53.525, -0.602], rel=1e-4
    )
    assert {(entry["origin"], entry["from"]) for entry in filled.values()} == {("derived", "lmax")}
    assert "linf" not in mt.estimate(lmax=100, linf=90, k=0.2, derive=True).filled


@pytest.mark.parametrize(
    "choices", [{}, {"method": "mixture"}, {"preset": "nmt"}, {"method": "inverse-variance"}]
)
def test_what_is_derived_from_lmax_is_no_evidence(choices):
    assert figures(k=0.2, lmax=100, derive=True, temperature=12, **choices) == approx(
        figures(k=0.2, temperature=12, **choices)
    )


@pytest.mark.parametrize("derive", [False, True])
def test_lmax_gives_the_prior_of_its_linf_with_that_error(derive):
    median, sd = figures(linf=10 ** (0.044 + 0.9841 * 2), method="calibrated")
    slope = np.log(figures(linf=50 * np.e)[0] / figures(linf=50)[0])
    assert figures(lmax=100, derive=derive) == approx((median, np.hypot(sd, slope * 0.074 * np.log(10))))


def test_scores_of_the_rough_priors():
    scores = {(row["data"], row["inputs"]): row for row in shipped.named_scores()}
    misses = [scores[key]["rmse_log"] for key in (("then", "name"), ("then", "lmax"), ("fishbase", "name"))]
    assert misses == approx([0.90, 0.77, 1.18], abs=0.01)
    assert min(scores["fishbase", inputs]["coverage95"] for inputs in ("name", "lmax")) >= 0.88


@pytest.mark.parametrize(
    "name", ["atlantic  COD", "gadus_morhua", "Gadus morhua Linnaeus, 1758", "Gadus spp."]
)
def test_a_name_gives_a_rough_prior(name):
    prior = mt.prior(species=name)
    assert (prior.median, prior.sd_log) == figures(species="Gadus morhua")
    assert any(text.kind == "rough" and "maximum age" in text for text in prior.warnings)


def test_relatives_are_found_across_classifications():
    """The list has Helicolenus in Sebastidae, which Then et al. have as Scorpaenidae."""
    assert figures(species="Helicolenus dactylopterus") == figures(family="Scorpaenidae")
    assert figures(species="Helicolenus dactylopterus")[0] < figures(species="Engraulis ringens")[0] / 3


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("Sebastes ruberimus", "Did you mean Sebastes ruberrimus"),
        ("Gaddus morhua", "Did you mean Gadus morhua"),
        ("cod", "Atlantic cod"),
        ("bream", "Did you mean"),
        ("Penaeus", "is not a fish"),
        ("pink shrimp", "is not a fish"),
        ("Xyzzy plugh", "give its family or order"),
    ],
)
def test_a_name_in_doubt_gives_no_prior(name, said):
    with pytest.raises(mt.InputError, match=said):
        mt.prior(species=name)


def test_a_shrimp_is_offered_no_goatfish():
    for typed in ("red snapper", "Red snaper"):
        assert names.near(typed)[0].species == "Lutjanus campechanus" and names.find(typed) is None
    assert "Upeneus" in [fish.name for fish in names.near("Upenaeus")]
    assert mt.analyse(species="Penaeus vittatus")[0].suggestions == []


def test_a_species_that_the_list_lacks_is_placed_aloud():
    prior = mt.prior(species="Sebastes novus")
    assert prior.median == figures(species="Sebastes sp.")[0]
    assert any("uses its genus instead: Sebastes" in text for text in prior.warnings)


def test_the_list_is_small():
    assert Path(names.__file__).with_name("fish_names.tsv.gz").stat().st_size < 400_000


def test_a_table_takes_lmax_and_names():
    text = "species,Max length (mm)\nGadus morhua,1500\nyellowfin tuna,\nSebastes ruberimus,"
    assert given(text)["Gadus morhua"] == {"lmax": 150}
    batch = mt.batch_priors(text)
    expected = [figures(species="Gadus morhua", lmax=150)[0], figures(species="Thunnus albacares")[0], np.nan]
    assert batch.summary["median"].tolist() == approx(expected, nan_ok=True)
    assert "Did you mean Sebastes ruberrimus" in batch.notes[2]


@pytest.mark.parametrize(
    ("inputs", "idle"),
    [
        ({"tmax": 28, "k": 0.1, "linf": 30.6, "t0": -2.89, "tm": 9, "temperature": 10}, {}),
        ({"species": "Gadus morhua", "lmax": 150}, {}),
        ({"tmax": 9, "species": "Gadus morhua"}, {"species": "no effect"}),
        ({"linf": 90, "lmax": 100}, {"lmax": "linf is given"}),
        ({"k": 0.2, "lmax": 100}, {"lmax": "Derive missing inputs"}),
        ({"tmax": 9, "t0": -1}, {"t0": "growth rate (k)"}),
        ({"species": "Gadus morhua", "temperature": 9}, {"temperature": "also needs"}),
    ],
)
def test_an_input_without_effect_says_why(inputs, idle):
    found = without_effect(mt.analyse(**inputs)[0])
    assert found.keys() == idle.keys()
    assert all(words in found[name] for name, words in idle.items())
