"""Models of M at age, against Stock Synthesis, the NMT, or their formulas written out again."""

from math import exp, log

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.schedules.models import MODELS

from support import REFERENCE
from support.curves import FORMULAS, GROWTH, ONSET, STOCK, curve

KINKS = [ONSET, *(-0.8 - log(1 - cm / 60) / 0.2 for cm in (28, 35))]


@pytest.mark.parametrize("timing", ["start", "mid", "mean"])
@pytest.mark.parametrize("model", [key for key in MODELS if key != "lorenzen_ss3"])
def test_each_model_matches_its_formula_and_quadpack(model, timing):
    formula, ages = FORMULAS[model], range(1, 21)
    if timing == "mean":
        expected = [
            quad(formula, a, a + 1, points=[x for x in KINKS if a < x < a + 1] or None)[0] for a in ages
        ]
    else:
        expected = [formula(a + 0.5 * (timing == "mid")) for a in ages]
    expected, options = np.array(expected), {}
    if MODELS[model].relative:
        options = {"target_m": 0.25}
        expected = expected * 0.25 / (expected[3:].mean() if model in ("lorenzen", "gulland") else 1)
    assert curve(model, ages="1-20", timing=timing, **options).m == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("sex", ["Fem", "Mal"])
def test_stock_synthesis_output(sex):
    rows = pd.read_csv(REFERENCE / "ss3_lorenzen_option2.csv").query("sex == @sex")
    p = rows.iloc[0]
    linf = p.L1 + (p.L2 - p.L1) / (1 - exp(-p.K * (p.A2 - p.A1)))
    growth = {"linf": linf, "k": p.K, "t0": p.A1 + log(1 - p.L1 / linf) / p.K}
    found = mt.curve(**growth, model="lorenzen_ss3", ages="0-40", target_m=p.M_ref, scale_age=p.ref_age)
    assert found.m[rows.age] == pytest.approx(rows.M_ss3.to_numpy(), rel=1e-4)


@pytest.mark.parametrize("model", ["gislason", "charnov"])
def test_nmt_curves(model):
    stocks = pd.read_csv(REFERENCE / "stocks.csv", index_col="stock")
    for name, rows in pd.read_csv(REFERENCE / "nmt_m_at_age.csv").groupby("stock"):
        found = mt.curve(**stocks.loc[name, list(GROWTH)].to_dict(), model=model, timing="start")
        assert found.m[rows.age] == pytest.approx(rows[model].to_numpy(), abs=0.0005)


def test_amberjack_as_in_figure_5_of_lorenzen_2022():
    """Charnov is far above Lorenzen scaled to Hoenig's M; like Lorenzen scaled to Then's when old, but steeper."""
    stock = EXAMPLES["amberjack"].inputs
    charnov = mt.curve(**stock, model="charnov").m
    hoenig, then = (
        charnov / mt.curve(**stock, target_m=m).m
        for m in (exp(1.46 - 1.01 * log(20)), 4.118 * 0.284**0.73 * 120**-0.33)
    )
    assert hoenig[0] > 2
    assert then[-1] == pytest.approx(1, abs=0.2)
    assert (np.diff(then) < 0).all()


def test_maunder_defaults():
    """Appendix A of Maunder et al. 2023: Lorenzen 1996 for juveniles, 5.4/tmax for adults."""
    found = mt.curve(**STOCK, model="maunder_2023", params={"l_mat": 28})
    values = found.main.parameters
    assert [values["m_juv"], values["m_mat"], values["lambda"]] == pytest.approx(
        [3 * (0.01 * 28**3.1) ** -0.288, 0.27, -1.5]
    )
    assert any(text.field.endswith(".beta") and "You gave no value" in text for text in found.warnings)


def test_maunders_adult_m_falls_back_on_growth():
    """Expected: Jensen 1996 for the 2011 form, and Then et al. 2015 for that of 2023."""
    for model, without, expected in (
        ("maunder_2011", "tmax", 1.65 / 4),
        ("maunder_2011", "tm", 1.5 * 0.2),
        ("maunder_2023", "tmax", 4.118 * 0.2**0.73 * 60**-0.33),
    ):
        found = mt.curve(**STOCK | {without: None}, model=model, ages="1-9")
        assert found.main.parameters["m_mat"] == pytest.approx(expected)
