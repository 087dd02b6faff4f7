"""The calibrated prior, the scores and the refits."""

import json

import numpy as np
import pytest
from conftest import settled
from playwright.sync_api import expect
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.fields import from_fields
from mtool_core.analysis.results import results
from mtool_core.base.errors import InputError
from mtool_core.evidence import calibration, named_scores, refitting, validation
from mtool_core.evidence.mixed_model import MixedModel
from mtool_core.evidence.observations import Observations, read_then
from mtool_core.priors.calibrated import LEVELS
from mtool_core.sources import datasets, shipped
from mtool_core.tables.layouts import TableOptions

SCORES = {row["id"]: row for row in shipped.scores()}
OBSERVED = TableOptions(observed=True)


@pytest.fixture(scope="module")
def then(shared):
    return read_then((shared / "data" / datasets.THEN.file_name).read_bytes())


def calibrated(**fields):
    return results(from_fields(fields | {"method": "calibrated"}))[0].prior


def leaves(tree, path=""):
    if not isinstance(tree, dict | list):
        return {path: tree}
    branches = tree.items() if isinstance(tree, dict) else enumerate(tree)
    return {key: leaf for name, branch in branches for key, leaf in leaves(branch, f"{path}/{name}").items()}


def test_a_refit_reproduces_the_shipped_figures(then):
    assert leaves(calibration.fit(then)) == approx(leaves(shipped.calibration()), abs=1e-4)
    assert leaves(calibration.measure(then)) == approx(leaves(shipped.scores()), abs=1e-5)


@pytest.mark.parametrize(
    "key, rmse, coverage",
    [
        ("calibrated", 0.438, 0.95),
        ("calibrated_growth", 0.724, 0.95),
        ("recommended", 0.439, 0.97),
        ("nmt", 0.695, 0.95),
        ("then_growth", 0.859, 0.96),
    ],
)
def test_scores_match_an_independent_calculation(key, rmse, coverage):
    """Coverage is given to a whole percent, and one row is half a percent."""
    assert SCORES[key]["n"] == 215
    assert SCORES[key]["rmse_log"] == approx(rmse, abs=5e-4)
    assert SCORES[key]["coverage95"] == approx(coverage, abs=0.01)


def test_the_nmt_inverse_variance_score_by_hand(then):
    """Eight estimators of equal SD: the mean of their logs, with variance 0.31²/8."""
    rows = calibration.complete_rows(then)
    tmax, k, linf, temperature = (then.values[name][rows] for name in ("tmax", "k", "linf", "temperature"))
    pauly = 10 ** (-0.0066 - 0.279 * np.log10(linf) + 0.6543 * np.log10(k) + 0.4634 * np.log10(temperature))
    by_age = [5.4 / tmax, 4.899 * tmax**-0.916, np.exp(1.717 - 1.01 * np.log(tmax))]
    by_growth = [1.55 * k, 1.5 * k, 1.6 * k, 4.118 * k**0.73 * linf**-0.33, pauly]
    error = np.log(by_age + by_growth).mean(axis=0) - np.log(then.m[rows])
    score = SCORES["nmt_inverse_variance"]
    assert score["rmse_log"] == approx(np.sqrt(np.mean(error**2)), abs=5e-4)
    assert score["coverage95"] == approx(np.mean(abs(error) < 1.96 * (0.31**2 / 8 + 0.097) ** 0.5), abs=1e-5)


@pytest.mark.parametrize(
    "species, family, order",
    [("Sebastes x", "Scorpaenidae", "Scorpaeniformes"), ("Novus x", "Gadidae", "Gadiformes"),
     ("Novus x", "Novidae", "Perciformes"), ("Novus x", "Novidae", "Noviformes")],
)  # fmt: skip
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
    assert len(figures["models"]) == 15
    for model in figures["models"].values():
        assert model["variances"]["residual"] > shipped.DIRECT_VARIANCE
        assert all(model["taxa"][level].keys() == figures["parents"][level].keys() for level in LEVELS)


def test_the_prior_names_its_taxon_and_warns_outside_the_data():
    text = " ".join(calibrated(tmax=300, species="sebastes carnatus", family="Sebastidae").warnings)
    assert "genus Sebastes, family Scorpaenidae" in text and "extrapolation" in text
    assert calibrated(tmax=30, temperature=-1).median == calibrated(tmax=30).median


def test_refits_recover_the_published_coefficients(then):
    """Then et al. (2015), Table 3, and Hamel & Cope (2022), each to its printed precision."""
    printed = {
        "hamel_cope_tmax": "5.40", "then_tmax": "5.109", "then_lm": "1.717 -1.01", "then_nls": "4.899 -0.916",
        "hamel_cope_k": "1.55", "then_k": "1.692", "then_k2": "0.098 1.55", "then_growth": "4.118 0.73 -0.33",
    }  # fmt: skip
    fits = refitting.refit(then, then.has())
    assert [fit["id"] for fit in fits] == list(printed)
    for fit in fits:
        assert fit["n"] == (226 if "tmax" in fit["equation"] else 218)
        for found, text in zip(fit["coefficients"], printed[fit["id"]].split(), strict=True):
            assert f"{found['value']:.{len(text.split('.')[1])}f}" == text
            assert found["q025"] < found["value"] < found["q975"]
    # Normal theory for a mean of logs, whose SD is 0.43.
    (a,) = fits[0]["coefficients"]
    assert np.log(a["q975"] / a["q025"]) == approx(2 * 1.96 * 0.43 / 226**0.5, rel=0.15)
    assert fits[0]["cv_rmse_log"] == approx(0.43, abs=0.01)


def test_a_users_table_is_scored(mtool, tmp_path):
    """By hand: 5.4/tmax is twice the first M and equal to the second."""
    (table := tmp_path / "own.csv").write_text("stock,tmax,M\nA,10,0.27\nB,20,0.27\nC,30,\n")
    run = mtool("validate", table, "--format", "json")
    score = next(row for row in json.loads(run.stdout)["scores"] if row["id"] == "hamel_cope_tmax")
    assert (score["n"], score["coverage95"], score["in_sample"]) == (2, 1, False)
    assert (score["bias_log"], score["rmse_log"]) == approx((np.log(2) / 2, np.log(2) / 2**0.5))
    assert "1 of 3" in run.stderr


def test_tables_that_cannot_be_scored_or_refitted():
    with pytest.raises(InputError, match="column named M"):
        validation.of_table(b"stock,tmax\nA,10\n", OBSERVED)
    with pytest.raises(InputError, match="Nothing can be scored"):
        validation.of_table(b"stock,M\nA,0.1\n", OBSERVED)
    found = validation.of_table(b'stock,tmax,M\nA,"10; 40",0.27\n', OBSERVED)
    assert next(row for row in found.scores if row["id"] == "hamel_cope_tmax")["rmse_log"] == approx(0)
    with pytest.raises(InputError, match="at least 10"):
        refitting.refit(found.data, found.rows)


def test_a_constant_input_gives_no_slope():
    table = "stock,tmax,M\n" + "".join(f"S{n},10,0.{n + 30}\n" for n in range(12))
    found = validation.of_table(table.encode(), OBSERVED)
    assert [fit["id"] for fit in refitting.refit(found.data, found.rows)] == ["hamel_cope_tmax", "then_tmax"]


def test_validate_needs_no_data_but_a_taxon_does(mtool):
    assert json.loads(mtool("validate", "--format", "json").stdout)["scores"] == shipped.scores()
    run = mtool("validate", "--taxon", "Gadidae")
    assert run.returncode == 2 and "mtool data install then2015" in run.stderr


def test_the_page_installs_plots_and_refits(page, shared):
    page.goto("/evidence?view.taxon=Scorpaenidae")
    expect(page.get_by_role("cell", name="NMT composite")).to_be_visible()
    try:
        page.locator("input[type=file]").set_input_files(
            {"name": "x.csv", "mimeType": "text/csv", "buffer": b"x"}
        )
        expect(page.get_by_text("checksum differs")).to_be_visible()
        page.locator("input[type=file]").set_input_files(shared / "data" / datasets.THEN.file_name)
        page.get_by_role("button", name="Refit", exact=True).click()
        expect(page.get_by_role("cell", name="a·tmax^b")).to_be_visible()
        expect(page.get_by_test_id("stPlotlyChart")).to_have_count(3)
    finally:
        datasets.THEN.path.unlink(missing_ok=True)
    page.get_by_text("Your table").click()
    expect(page.get_by_text("A table with a column M")).to_be_visible()
    expect(page.locator("input[type=file]")).to_have_count(1)
    table = {"name": "own.csv", "mimeType": "text/csv", "buffer": b"stock,tmax,Rate\nA,10,0.27\n"}
    page.locator("input[type=file]").set_input_files(table)
    expect(page.get_by_text("Scoring needs a column named M")).to_be_visible()
    for label, option in (("Change how a column is read", "Rate"), ("Read it as", "Direct estimate of M")):
        settled(page)
        page.get_by_role("combobox", name=label).fill(option)
        page.get_by_role("option", name=option).click()
    expect(page.get_by_text("largely chance")).to_be_visible()
    # By hand: 5.4 / 10 is twice the direct estimate, a miss of ln 2.
    expect(page.get_by_role("row").filter(has_text="Hamel & Cope 2022 (tmax)")).to_contain_text("0.693")


def test_the_named_scores_are_those_of_a_fresh_run(then, shared):
    second = named_scores.read_second_set((shared / "data" / "fishbase_direct_m.csv").read_bytes())
    assert leaves(named_scores.measure(then, second)) == approx(leaves(shipped.named_scores()), abs=1e-5)


@pytest.mark.parametrize(
    "inputs, key, n, rmse, coverage",
    [
        ("all", "west_coast", 32, 0.520, 0.88),
        ("all", "nmt", 32, 0.665, 0.91),
        ("growth", "recommended", 187, 0.793, 0.98),
        ("growth", "nmt", 187, 0.779, 0.75),
        ("growth", "calibrated", 187, 0.817, 0.96),
    ],
)
def test_scores_on_the_second_set(inputs, key, n, rmse, coverage):
    """Expected: an independent calculation."""
    (row,) = (
        r for r in shipped.named_scores() if (r["data"], r["inputs"], r["id"]) == ("fishbase", inputs, key)
    )
    assert (row["n"], row["rmse_log"], row["coverage95"]) == (
        n,
        approx(rmse, abs=1e-3),
        approx(coverage, abs=0.0051),
    )


def test_the_default_predicts_well_and_seldom_warns(then):
    rows = np.flatnonzero(calibration.complete_rows(then))
    stocks = [{name: float(values[at]) for name, values in then.values.items()} for at in rows]
    priors = [mt.prior(**stock, species=then.names[at]) for at, stock in zip(rows, stocks, strict=True)]
    error = np.array([prior.mu_log for prior in priors]) - np.log(then.m[rows])
    covered = abs(error) < 1.96 * np.sqrt([prior.sd_log**2 + 0.097 for prior in priors])
    assert len(rows) == 215 and np.sqrt(np.mean(error**2)) <= 0.437 and 0.93 <= covered.mean() <= 0.97
    assert np.mean([bool(prior.warnings) for prior in priors]) <= 0.05
