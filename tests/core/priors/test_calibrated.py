"""The calibrated prior."""

import numpy as np
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.fields import from_fields
from mtool_core.analysis.results import results
from mtool_core.evidence.mixed_model import MixedModel
from mtool_core.evidence.observations import Observations
from mtool_core.priors.calibrated import LEVELS
from mtool_core.sources import shipped


def calibrated(**fields):
    return results(from_fields(fields | {"method": "calibrated"}))[0].prior


@pytest.mark.parametrize(
    "species, family, order",
    [
        ("Sebastes x", "Scorpaenidae", "Scorpaeniformes"),
        ("Novus x", "Gadidae", "Gadiformes"),
        ("Novus x", "Novidae", "Perciformes"),
        ("Novus x", "Novidae", "Noviformes"),
    ],
)
def test_the_prior_equals_gaussian_conditioning(then, species, family, order):
    """Independent calculation: condition a joint normal, with a vague prior on the coefficients."""
    rows = then.has("k", "linf")
    x = np.log(
        [
            [np.e, *pair]
            for pair in [*zip(then.values["k"][rows], then.values["linf"][rows], strict=True), (0.2, 50)]
        ]
    )
    variances = shipped.calibration()["models"]["k+linf"]["variances"]
    joint = 1e6 * x @ x.T + variances["residual"] * np.eye(len(x))
    for level, name in zip(LEVELS, (order, family, species.split()[0]), strict=True):
        names = np.array([*np.array(then.level(level))[rows], name])
        joint += variances[level] * (names[:, None] == names)
    weights = np.linalg.solve(joint[:-1, :-1], joint[-1, :-1])
    prior = calibrated(k=0.2, linf=50, species=species, family=family, order=order)
    assert prior.mu_log == approx(weights @ np.log(then.m[rows]), abs=1e-4)
    assert prior.sd_log**2 == approx(joint[-1, -1] - weights @ joint[-1, :-1] - 0.097, abs=1e-4)


def test_leaving_a_family_out_equals_refitting_without_it(then):
    model = MixedModel(then, ["k"])
    gadids = np.array(then.level("family")) == "Gadidae"
    rest = Observations(then.names, then.taxa, np.where(gadids, np.nan, then.m), then.values, [])
    figures = MixedModel(rest, ["k"], model.variances).figures()
    a, b = figures["coefficients"]
    expected = a + b * np.log(then.values["k"][gadids]) + figures["taxa"]["order"]["Gadiformes"][0]
    assert model.left_out(whole_family=True)[0][gadids] == approx(expected, nan_ok=True)


def test_every_model_knows_every_taxon():
    figures = shipped.calibration()
    assert len(figures["models"]) == 2**4
    for model in figures["models"].values():
        assert model["variances"]["residual"] > shipped.DIRECT_VARIANCE
        assert all(model["taxa"][level].keys() == figures["parents"][level].keys() for level in LEVELS)


def test_the_prior_names_its_taxon_and_warns_outside_the_data():
    text = " ".join(calibrated(tmax=300, species="sebastes carnatus", family="Sebastidae").warnings)
    assert "genus Sebastes, family Scorpaenidae" in text and "extrapolation" in text
    assert calibrated(tmax=30, temperature=-1).median == calibrated(tmax=30).median


def test_stocks_calibrated_together_are_as_they_are_alone():
    batch = mt.batch_priors(b"stock,k\nA,0.02\nB,0.3\nC,2\n", method="calibrated")
    assert batch.summary["sd_log"] == approx([calibrated(k=k).sd_log for k in (0.02, 0.3, 2)], rel=1e-12)
