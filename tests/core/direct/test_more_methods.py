"""The methods of ../shared/methods.md, sections 3 to 7 and 9. Expected: its values, from R and TMB, or by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.file_types import recognise
from mtool_core.analysis.saved import open_analysis, save_analysis
from mtool_core.direct import catch_at_age as caa
from mtool_core.direct.age_model import LOG_M
from mtool_core.direct.age_model_data import read_model
from mtool_core.direct.examples import EXAMPLES
from mtool_core.direct.records import RECORDS
from mtool_core.direct.simulation import fishery
from mtool_core.exports.targets import export
from mtool_core.tables.samples.kinds import FISHERY
from mtool_core.tables.samples.stored import read_stored

from support.direct import fit, pair


@pytest.fixture
def data(shared):
    return lambda name: shared / "data" / "methods" / f"{name}.csv"


def test_length_curve_as_tropfishr(data):
    options = {
        "length_table": data("goatfish_lengths"),
        "linf": 23.1,
        "first_length": 13.5,
        "last_length": 20.5,
    }
    assert pair(fit("length_curve", k=0.59, **options).lead) == approx((3.60912, 0.31854), rel=1e-4)
    assert fit("length_curve", **options).lead.value == approx(3.60912 / 0.59, rel=1e-4)


def test_cohorts_as_lm(data):
    found = fit("cohorts", cohort_table=data("plaice"), first_age=5, last_age=10)
    assert [pair(rate) for rate in found.estimates] == [approx((0.78687, 0.03127), rel=2e-4)]
    assert any("gives no estimate of M" in text for text in found.warnings)


def test_paloheimo_is_exact_without_noise_and_never_updates():
    """ln(C/E) is built from the linear form itself, with a slight wobble."""
    effort = np.array([1, 1, 2, 4, 5, 5, 3, 1, 1, 2.0])
    so_far, rows = np.cumsum(effort) - effort / 2, []
    for year in range(10):
        for age in range(1, 6):
            log = 9 + np.sin(year - age) - 0.2 * age - 0.1 * so_far[year] + 1e-4 * np.cos(7 * year * age)
            rows.append(
                {"year": 2000 + year, "effort": effort[year], "age": age, "catch": effort[year] * np.exp(log)}
            )
    (result,) = mt.analyse(cohort_table=rows, first_age=1, tmax=27, known_f=0.2, update_with="cohorts")
    assert result.fit("cohorts")["paloheimo"].value == approx(0.2, rel=1e-3)
    assert result.direct[0].fitted.id == "cohort_z"


def test_close_kin_as_glm(data):
    found = fit("close_kin", kin_table=data("half_siblings"))
    assert (*pair(found.lead), found.statistics["r"]) == approx((0.077146, 0.017103, 0.0078288), rel=1e-4)
    at_year_0 = found.statistics["adults"] * np.exp(
        -found.statistics["r"] * found.statistics["adults_in_year"]
    )
    assert at_year_0 == approx(736.50, rel=1e-4)
    steady = fit("close_kin", kin_table=data("half_siblings"), steady_adults=True, animal="shark")
    assert (steady.lead.value, steady.warnings, len(found.warnings)) == (approx(0.080944, rel=1e-4), [], 1)


def test_telemetry_as_survreg_and_fishmethods(data):
    known = fit("telemetry", telemetry_table=data("telemetry_fates"))
    figures = (
        known.statistics["years_at_risk"],
        known["m"].value,
        known["m"].low,
        known["m"].high,
        known["f"].value,
    )
    assert figures == approx((93.155, 0.171756, 0.09817, 0.27892, 0.193226), rel=1e-4)
    seen = fit("telemetry", telemetry_table=data("striped_bass_telemetry"), interval=0.5)
    assert (*pair(seen["m"]), *pair(seen["f"])) == approx(
        2 * np.array([0.014493, 0.005928, 0.048957, 0.009993]), rel=1e-3
    )
    assert seen.statistics["detection"] == approx(0.75642, rel=1e-4)


def test_no_deaths_give_a_limit_and_still_update():
    table = "start,end,fate\n" + "2020-01-01,2020-01-31,fished\n2020-01-01,2023-12-31,censored\n" * 10
    (result,) = mt.analyse(telemetry_table=table, recovery_days=30, tmax=27, update_with="telemetry")
    years = 10 * (1460 - 30) / 365.25
    assert (result.fit("telemetry")["m"].high, result.fit("telemetry")["f"].value) == approx(
        (-np.log(0.025) / years, 0)
    )
    assert result.final.median < 0.7 * result.prior.median


@pytest.mark.parametrize(
    ("unfished", "m", "interval", "objective", "rises"),
    [
        (False, 0.18359, (0.1494, 0.2113), 343.204, (1.858, 13.668)),
        (True, 0.19656, (0.1747, 0.2182), 343.214, (8.653, 11.818)),
    ],
)
def test_catch_at_age_as_tmb(data, unfished, m, interval, objective, rises):
    tables = {
        "fishery_table": "years",
        "catch_ages": "catch_ages",
        "index_ages": "index_ages",
        "weight_at_age": "weights",
    }
    options = {"catch_sd": 0.01, "recruitment_sd": 0.4, "reweight": False, "unfished_start": unfished}
    (result,) = mt.analyse(**{key: data(f"fims_{name}") for key, name in tables.items()}, **options)
    found = result.fit("catch_at_age")
    assert (found.lead.value, found.lead.low, found.lead.high) == approx((m, *interval), rel=1e-3)
    assert (found.statistics["objective"], len(found.tables["profile"])) == (approx(objective, abs=1e-3), 15)
    choices = result.analysis.direct
    _, model, _ = read_model(read_stored(choices.fishery_table, FISHERY).numbers, choices)
    _, best, _ = caa.best_fit(model, (0.2,), reweight=False)
    for held, rise in zip((0.15, 0.25), rises, strict=True):
        start = np.where(np.arange(len(best.parameters)) == LOG_M, np.log(held), best.parameters)
        assert model.optimum(start, True, 1e-8).objective - best.objective == approx(rise, rel=1e-3)


def test_overstated_ages_are_reweighted():
    model = fishery(np.random.RandomState(3))
    _, _, (factor,) = caa.best_fit(replace(model, counts=model.counts * 8), (0.2,), reweight=True)
    assert 1 / 16 < factor < 1 / 3


MODEL = EXAMPLES["catch_at_age"].fields
KIN = "cohort1,cohort2,comparisons,half_siblings\n"


@pytest.mark.parametrize(
    ("method", "options", "cause"),
    [
        (
            "length_curve",
            {"length_table": "length,count\n10,9\n12,7\n14,4\n16,2", "linf": 60, "k": 0.2},
            "Too few length classes",
        ),
        (
            "length_curve",
            {
                "length_table": "length,count\n10,1\n12,3\n14,9\n16,20\n18,50",
                "linf": 60,
                "k": 0.2,
                "first_length": 10,
            },
            "curve does not decline",
        ),
        (
            "length_curve",
            {"length_table": "length,count\n10,9\n12,7\n15,4\n19,2\n21,1", "linf": 60, "k": 0.2},
            "equally wide",
        ),
        ("cohorts", {"cohort_table": "year,1,2,4\n2001,9,5,2\n2002,8,5,1"}, "consecutive ages"),
        ("close_kin", {"kin_table": KIN + "1,2,900,9\n1,3,900,5\n2,5,900,2"}, "needs at least 20"),
        (
            "close_kin",
            {"kin_table": KIN + "1,2,900,5\n1,3,900,9\n1,4,900,20", "steady_adults": True},
            "do not become rarer",
        ),
        ("close_kin", {"kin_table": KIN + "2.001,2.002,900,30"}, "a year of birth"),
        (
            "telemetry",
            {"telemetry_table": "start,end,fate\n5,5,natural"},
            "In row 2, the time at which tracking ended",
        ),
        ("telemetry", {"telemetry_table": "start,end,fate\n1,5,dead"}, "must be natural, fished or censored"),
        ("telemetry", {"telemetry_table": "start,end,fate\n01/02/2024,03/04/2024,natural"}, "cannot be read"),
        ("telemetry", {"telemetry_table": "history\n1101\n11D", "interval": 1}, "row 3 has 3 characters"),
        (
            "telemetry",
            {"telemetry_table": "history\n1101\n1D01", "interval": 1},
            "is not a valid history.*after D",
        ),
        ("telemetry", {"telemetry_table": "history\n1101\n1E01", "interval": 1}, "another record after E"),
        ("telemetry", {"telemetry_table": "history\n1101\n10E0", "interval": 1}, "E .censored. after a 0"),
        ("telemetry", {"telemetry_table": "history\n1101\n0D00", "interval": 1}, "first sighting must be 1"),
        ("telemetry", {"telemetry_table": "history\n1101\n1X01", "interval": 1}, 'It contains "X"'),
        (
            "telemetry",
            {"telemetry_table": "history\n1101\n11E0", "interval": 1},
            "Too few fish were seen more than once",
        ),
        ("telemetry", {"telemetry_table": "history\n1101\n11D0"}, "the keyword interval"),
        (
            "catch_at_age",
            MODEL | {"fishery_table": "\n".join(MODEL["fishery_table"].split("\n")[:9])},
            "needs at least 10 years",
        ),
        (
            "catch_at_age",
            MODEL | {"fishery_table": MODEL["fishery_table"] + "\n2025,0,1"},
            "the catch of 2025 is 0",
        ),
        (
            "catch_at_age",
            MODEL
            | {"fishery_table": MODEL["fishery_table"] + "".join(f"\n{y},9," for y in range(2025, 2080))},
            "at most 80 years",
        ),
        ("catch_at_age", MODEL | {"weight_at_age": "age,weight\n1,1"}, "no weight at age 2"),
        ("catch_at_age", MODEL | {"catch_ages": ""}, "also needs the age composition"),
    ],
)
def test_refusals(method, options, cause):
    with pytest.raises(mt.InputError, match=cause):
        fit(method, **options)


@pytest.mark.parametrize("method", RECORDS)
def test_every_example_is_recognised_updates_and_is_saved(method):
    fields = EXAMPLES[method].fields
    assert method in recognise({"a.csv": fields[RECORDS[method].table].encode()})
    (result,) = mt.analyse(tmax=27, known_f=0.05, update_with=method, **fields)
    assert result.final.sd_log < result.prior.sd_log
    assert (
        mt.analyse(open_analysis(save_analysis(result.analysis).encode()))[0].final.median
        == result.final.median
    )


def test_an_exploitation_rate_gives_m():
    """Z 0.8 and u 0.3 give M 0.36417."""
    catch = {
        "age": range(1, 9),
        "catch": 1e6 * np.exp(-0.8 * np.arange(8) + 1e-3 * np.array([1, -1, -1, 1] * 2)),
    }
    options = {
        "catch_table": catch,
        "catch_estimator": "regression",
        "update_with": "catch_curve",
        "tmax": 15,
    }
    assert mt.analyse(known_u=0.3, **options)[0].direct[0].rate.value == approx(0.36417, rel=1e-4)
    with pytest.raises(mt.InputError, match="zero or negative"):
        mt.prior(known_u=0.56, **options)


def juveniles(eggs=1, **more):
    params = {"m_inf": 0.1, "l0": 2, "lr": 30, "h": 0.75, "eggs": eggs}
    return {"linf": 150, "k": 0.2, "t0": 0, "model": "density_dependent", "params": params, **more}


def test_density_dependent_juveniles():
    at_length = mt.curve(**juveniles(axis="length", lengths="10-50"))
    assert at_length.m[[0, -1]] == approx([4.15517, 0.1 * 150 / 50], rel=1e-5)
    start, end = (-np.log1p(-length / 150) / 0.2 for length in (2, 30))

    def survival(eggs):
        one_class = juveniles(eggs, ages=(start, start), step=end - start, timing="mean")
        return np.exp(-mt.curve(**one_class).m[0] * (end - start))

    assert (survival(1), 0.2 * survival(0.2) / survival(1)) == approx((0.0193746, 0.75), rel=1e-5)
    with pytest.raises(mt.InputError, match="recruitment curve already includes"):
        export("ss3", mt.analyse(**juveniles(tmax=20)), "curve")


def test_senescence_is_added_within_the_target():
    stock = {"linf": 60, "k": 0.2, "t0": -1, "tmax": 20, "scale_ages": "5-20", "target_m": 0.3}
    plain, old = mt.curve(**stock), mt.curve(params={"a3": 0.01, "b3": 0.15}, **stock)
    added = 0.01 * np.exp(0.15 * (plain.x + 0.5))
    assert old.m == approx(plain.m * (1 - added[5:].mean() / 0.3) + added)
    siler = {"a1": 1, "b1": 1, "a2": 0.1, "a3": 0.01, "b3": 0.15}
    assert mt.curve(model="lorenzen,siler", params=siler, **stock).m == approx(plain.m)
    with pytest.raises(mt.InputError, match="needs a value for its parameter “Rate at which senescent"):
        mt.curve(params={"a3": 0.01}, **stock)
