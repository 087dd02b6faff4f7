"""M at age. Expected values come from Stock Synthesis, the NMT, or the formulas written out again here."""

import csv
import io
import json
from math import exp, log, sqrt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.exports import curves as outputs
from mtool_core.schedules.models import MODELS
from mtool_core.schedules.schedule import by_first_age
from mtool_core.schedules.survivorship import survivorship
from mtool_ui.figures.curves import curves_figure

REFERENCE = Path(__file__).parent / "reference"
GROWTH = {"tmax": 20, "linf": 60, "k": 0.2, "t0": -0.8}
STOCK = GROWTH | {"tm": 4, "lm": 35, "lw_a": 0.01, "lw_b": 3.1, "temperature": 12}
MAUNDER = {"l50": 35, "beta": -0.4, "l_mat": 28, "m_juv": 0.3, "m_mat": 0.45}
PARAMETERS = {
    "siler": {"a1": 0.9, "b1": 0.7, "a2": 0.15, "a3": 0.01, "b3": 0.15},
    "lehodey": {"a1": 0.9, "b1": 0.7, "a2": 0.3, "b2": -1.1, "a50": 6.4},
    "caddy": {"A": 0.15, "B": 0.6},
} | dict.fromkeys(["maunder_2011", "maunder_2011_split", "maunder_2023"], MAUNDER)
ONSET = -0.8 - log(1 - exp(-0.16)) / 0.2
E = exp(-0.2 * (ONSET + 0.8))


def length(a):
    return 60 * (1 - exp(-0.2 * (a + 0.8)))


def weight(a):
    return 0.01 * length(a) ** 3.1


def mature(a):
    return 1 / (1 + exp(-0.4 * (length(a) - 35)))


def chen_watanabe(a):
    x = a - ONSET
    return 0.2 / (1 - exp(-0.2 * (a + 0.8)) if x <= 0 else 1 - E + 0.2 * E * x - 0.02 * E * x * x)


FORMULAS = {
    "constant": lambda a: 1,
    "lorenzen": lambda a: 1 / length(a),
    "gulland": lambda a: length(a) ** -1.5,
    "lorenzen_1996": lambda a: 3 * weight(a) ** -0.288,
    "lorenzen_ocean": lambda a: 3.69 * weight(a) ** -0.305,
    "peterson_wroblewski": lambda a: 1.92 * (0.2 * weight(a)) ** -0.25,
    "mcgurk": lambda a: 3.07 * (0.2 * weight(a)) ** -0.397,
    "mccoy_gillooly": lambda a: 3.2 * (0.25 * weight(a)) ** -0.27 * exp(-7540 * (1 / 285.15 - 1 / 293.15)),
    "lorenzen_2022": lambda a: exp(0.28) * (length(a) / 60) ** -1.3 * 0.2**1.08,
    "gislason": lambda a: exp(0.55) * length(a) ** -1.61 * 60**1.44 * 0.2,
    "charnov": lambda a: 0.2 * (60 / length(a)) ** 1.5,
    "chen_watanabe": chen_watanabe,
    "brodziak": lambda a: max(35 / length(a), 1),
    "maunder_2011": lambda a: 0.3 * 28 / length(a) + 0.15 * mature(a),
    "maunder_2011_split": lambda a: 0.3 * 28 / length(a) if length(a) < 28 else 0.3 + 0.15 * mature(a),
    "maunder_2023": lambda a: 0.3 * (28 / length(a)) ** 1.5 * (1 - mature(a)) + 0.45 * mature(a),
    "siler": lambda a: 0.9 * exp(-0.7 * a) + 0.15 + 0.01 * exp(0.15 * a),
    "lehodey": lambda a: 0.9 * exp(-0.7 * a) + 0.3 / (1 + exp(-1.1 * (a - 6.4))),
    "caddy": lambda a: 0.15 + 0.6 / a,
}
KINKS = [ONSET, *(-0.8 - log(1 - cm / 60) / 0.2 for cm in (28, 35))]


def curve(model, **options):
    return mt.curve(**STOCK | {"model": model, "params": PARAMETERS.get(model, {})} | options)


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


@pytest.mark.parametrize("model", MODELS)
def test_every_model_scales_to_a_target(model):
    for timing in ("start", "mid", "mean"):
        found = curve(model, timing=timing, target_m=0.23, scale_ages="3-17")
        assert found.m[3:18].mean() == pytest.approx(0.23, abs=1e-12)
    assert curve(model, target_m=0.23, scale_age=5).m[5] == pytest.approx(0.23, abs=1e-12)
    by_length = curve(model, target_m=0.23, scale_length=30, axis="length", lengths="20-50")
    assert by_length.m[by_length.x == 30] == pytest.approx([0.23], abs=1e-12)


def test_the_prior_is_the_default_target_and_gives_the_band():
    prior, main = mt.prior(**STOCK), curve("lorenzen").main
    means = [values[4:].mean() for values in (main.low, main.m, main.high)]
    assert means == pytest.approx([prior.q025, prior.median, prior.q975], abs=1e-12)


def test_a_mean_of_curves_and_which_of_them_are_scaled():
    found = curve("lorenzen,charnov", mean=True, target_m=0.3, scale_all=False)
    assert found.m == pytest.approx((curve("lorenzen", target_m=0.3).m + curve("charnov").m) / 2)
    assert any("keeps its own level" in text for text in found.warnings)
    assert curve("lorenzen,charnov", mean=True, target_m=0.3).m[4:].mean() == pytest.approx(0.3)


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


def test_each_first_age_keeps_the_target():
    (result,) = mt.analyse(**STOCK, target_m=0.3)
    curves = by_first_age(result.block, result.curve_choices, lambda: result.final, result.schedule)
    assert list(curves) == [0, 1, 2, 4, 6]
    assert [found.m[int(age) :].mean() for age, found in curves.items()] == pytest.approx([0.3] * 5)


def test_maunder_defaults():
    """Appendix A of Maunder et al. 2023: Lorenzen 1996 for juveniles, 5.4/tmax for adults."""
    found = mt.curve(**STOCK, model="maunder_2023", params={"l_mat": 28})
    values = found.main.parameters
    assert [values["m_juv"], values["m_mat"], values["lambda"]] == pytest.approx(
        [3 * (0.01 * 28**3.1) ** -0.288, 0.27, -1.5]
    )
    assert any("beta was not given" in text for text in found.warnings)


@pytest.mark.parametrize("model", ["caddy", "siler"])
def test_fits_recover_known_parameters_and_follow_another_curve(model):
    own = "age,m\n" + "\n".join(f"{a},{FORMULAS[model](a + 0.5)}" for a in range(21))
    assert curve(model, params={}, fit_to="own", own_curve=own).main.parameters == pytest.approx(
        PARAMETERS[model], rel=1e-4
    )
    options = {"ages": "1-20", "target_m": 0.3}
    assert curve(model, params={}, fit_to="lorenzen", **options).m == pytest.approx(
        curve("lorenzen", **options).m, rel=0.1
    )


def test_survival_to_tmax():
    cohort = survivorship(curve("constant", target_m=0.27))
    assert (cohort.at_tmax, cohort.maturity, cohort.warnings) == (pytest.approx(exp(-5.4)), 4, [])
    for m, words in ((0.05, "M is too low"), (1.5, "M is too high")):
        assert words in survivorship(curve("constant", target_m=m)).warnings[0]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "change", [{"t0": 0}, {"t0": 1.2}, {"tmax": 200}, {"tmax": 0.6, "tm": 0.2, "k": 4, "t0": 0}]
)
def test_awkward_stocks_give_a_positive_value_or_a_reason(model, change):
    for timing in ("start", "mean"):
        found = mt.analyse(**STOCK | change, model=model, params=PARAMETERS.get(model, {}), timing=timing)
        for row in json.loads(outputs.curve_json(found))["curve"]:
            assert row["note"] if row["m"] is None else row["m"] > 0


def test_the_reasons_for_awkward_cases():
    assert "t0" in curve("lorenzen", t0=0, timing="start").main.reasons[0]
    old = curve("chen_watanabe", tmax=200, timing="start")
    assert (np.isnan(old.m) == (old.x >= ONSET + (1 + sqrt(2 / E - 1)) / 0.2)).all()
    assert "senescen" in old.main.reasons[-1]
    assert not np.isnan(curve("chen_watanabe", tmax=200, params={"senescence": 0}).m).any()
    assert any("first phase" in text for text in curve("chen_watanabe", t0=0.1).warnings)
    assert curve("lorenzen", tmax=0.6, tm=0.2).x == pytest.approx(np.arange(8) / 12)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"model": "lorenzen_1996"}, "length–weight"),
        ({"model": "siler"}, "needs its parameters"),
        ({"params": {"a1": 1}}, "no parameter a1"),
        ({"scale_age": 3, "scale_ages": "1-5"}, "only one way"),
        ({"t0": 1, "scale_ages": "0-5"}, "undefined at age 0"),
        ({"step": 0.001}, "longer step"),
        ({"model": "siler", "fit_to": "own", "own_curve": "age,m\n1,0.5\n2,0.3"}, "5 ages or more"),
    ],
)
def test_refusals_name_the_cause(options, words):
    with pytest.raises(mt.InputError, match=words):
        mt.curve(**GROWTH | options)


BY_YEAR = {
    "model": "constant", "target_m": 0.1, "ages": "0-2",
    "predators": "year,seals,cod\n2000,1,2\n2001,3,0\n", "predation": "age,cod,seals\n0,0.1,0.2\n1,0,0.05\n",
    "events": "year,m,first_age\n2001,0.5,1\n",
}  # fmt: skip


def test_m_by_year_against_sums_written_out():
    (result,) = mt.analyse(**BY_YEAR)
    assert outputs.matrix_of(result).m == pytest.approx(np.array([[0.5, 0.15, 0.1], [0.7, 0.75, 0.6]]))
    for change, words in (
        ({"years": "2000-2002"}, "no index for 2002"),
        ({"predators": "year,cod\n2000.5,1"}, "whole"),
    ):
        with pytest.raises(mt.InputError, match=words):
            outputs.matrix_of(mt.analyse(**BY_YEAR | change)[0])


def test_the_figure_has_a_panel_and_a_range_for_each_sex():
    figure = curves_figure({r.sex: r.schedule for r in mt.analyse(**STOCK, male={"tmax": 12})})
    assert [(s.xref, s.x0, s.x1) for s in figure.layout.shapes] == [("x", 4, 20), ("x2", 4, 12)]


def test_command_line(mtool, tmp_path):
    stock = [
        "curve",
        "--tmax",
        20,
        "--linf",
        60,
        "--k",
        0.2,
        "--t0",
        0,
        "--timing",
        "start",
        "--target-m",
        0.3,
    ]
    run = mtool(*stock, "--male", "k=0.3", "--male-target-m", 0.4, "--scale-age", 5, "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(run.stdout)))
    assert (rows[0]["m"], "t0" in run.stderr) == ("", True)
    assert {row["sex"]: float(row["m"]) for row in rows if row["age"] == "5"} == {"female": 0.3, "male": 0.4}
    (events := tmp_path / "events.csv").write_text(BY_YEAR["events"])
    run = mtool(*stock, "--scale-age", 5, "--years", "2000-2001", "--events", events, "--format", "matrix")
    assert pd.read_csv(io.StringIO(run.stdout)).age_5.tolist() == pytest.approx([0.3, 0.8])
    assert "scaled to 0.3 over ages 6 to 20" in mtool(*stock).stdout


def test_page(page):
    from playwright.sync_api import expect

    page.goto(
        "/m_at_age?tmax=20&linf=120&k=0.284&t0=-0.786&two_sexes=1&male.tmax=15&male.linf=100&male.k=0.3&male.t0=-0.7"
        "&model=lorenzen,charnov,caddy&fit_to=lorenzen&years=2000-2010&events=year,m%0A2005,0.4"
    )
    expect(page.get_by_text("Males: Alive at tmax", exact=True)).to_be_visible()
    page.get_by_text("If the scaling starts at another age").click()
    expect(page.locator(".js-plotly-plot")).to_have_count(7)
    page.get_by_text("The numbers", exact=True).click()
    expect(page.locator(".mt-table")).to_have_count(2)
    with page.expect_download() as download:
        page.get_by_role("button", name="Curves (CSV)").click()
    assert pd.read_csv(download.value.path()).groupby("sex").age.max().to_dict() == {"female": 20, "male": 15}


def test_a_fish_too_small_for_any_length_class_gets_a_reason():
    with pytest.raises(mt.InputError, match="too small"):
        mt.curve(tmax=10, linf=1e-7, k=0.2, t0=0, axis="length")
