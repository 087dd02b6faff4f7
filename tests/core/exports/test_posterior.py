"""Once data update the prior, every file holds the posterior.

Expected: quadrature of the lognormal prior times a normal likelihood, centred far from it.
"""

import io
import json
import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import mtool_core as mt
from mtool_core.exports import outputs
from mtool_core.exports.tables import table

from support.direct import profile
from support.exports import SOLE, values

FOUND = mt.analyse(
    **SOLE, profile_table=profile(0.3, 0.02), update_with="profile", model_error=0, scale_age=9, draws=4000
)
M = np.linspace(0.15, 0.45, 30001)
MASS = stats.lognorm.pdf(M, 0.31, scale=5.4 / 32) * stats.norm.pdf(M, 0.3, 0.02)
MASS /= MASS.sum()
MU = MASS @ np.log(M)
SD = math.sqrt(MASS @ (np.log(M) - MU) ** 2)
MEAN, CV = math.exp(MU + SD**2 / 2), math.sqrt(math.expm1(SD**2))


def quantile(q):
    return np.interp(q, np.cumsum(MASS), M)


@pytest.mark.parametrize(
    "what, kind, part, expected",
    [
        ("prior", "ss3", slice(2, 5), [quantile(0.5), MU, SD]),
        ("prior", "ss3-normal", slice(3, 5), [MASS @ M, math.sqrt(MASS @ (M - MASS @ M) ** 2)]),
        ("prior", "casal2", slice(-2, None), [MEAN, CV]),
        ("prior", "casal2-log", slice(-2, None), [MU, SD]),
        ("prior", "jabba", slice(None), [MEAN, CV]),
        ("prior", "r", slice(None), [MU, SD]),
        ("prior", "stan", slice(None), [MU, SD]),
        ("prior", "jags", slice(None), [MU, SD**-2]),
        ("prior", "lbspr", slice(None), [quantile(0.5) / 0.14]),
        ("prior", "states", slice(1, None, 2), quantile([0.125, 0.5, 0.875])),
        ("prior", "profile", slice(None, None, 14), quantile([0.025, 0.975])),
        ("curve", "ss3", slice(10, 11), [quantile(0.5)]),
        ("curve", "ss3-lorenzen", slice(4, 7), [quantile(0.5), MU, SD]),
    ],
)
def test_model_files(what, kind, part, expected):
    assert values(kind, what, FOUND)[part] == approx(expected, rel=1e-3)


def test_draws():
    for draws in (
        values("openmse", found=FOUND),
        pd.read_csv(io.StringIO(outputs.draws_text(FOUND, "csv")))["m"],
        json.loads(outputs.draws_text(FOUND, "json"))["m"],
        [row["m"] for row in table("draws", FOUND)],
    ):
        assert len(draws) == 4000
        assert stats.kstest(draws, lambda x: np.interp(x, M, np.cumsum(MASS))).pvalue > 0.01


def test_summaries():
    assert json.loads(outputs.prior_text(FOUND, "json"))["mu_log"] == approx(MU, rel=1e-4)
    assert pd.read_csv(io.StringIO(outputs.prior_text(FOUND, "csv")))["mu_log"][0] == approx(MU, rel=1e-4)
    assert [row["mu_log"] for row in table("prior", FOUND)] == approx([math.log(5.4 / 32), MU], rel=1e-4)
