"""The optional parts of the tag model. Expected: fishmethods and a separate R coding (../shared/methods.md, section 10)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.saved import save_analysis
from mtool_core.direct import simulation
from mtool_core.direct.tag_data import Tagging
from mtool_core.direct.tag_model import TagModel
from mtool_core.direct.tags import tag_returns

from support import ROOT
from support.direct import fit

BY_YEAR = "0.8; 0.76; 0.71; 0.67; 0.63; 0.59; 0.54; 0.5"
BOTH = {"tag_table": "kept", "let_go": "let_go", "let_go_reporting": 0.4}
KEPT, LET_GO = ((ROOT / "examples" / f"tags-{name}.csv").read_text() for name in ("kept", "let-go"))
EXAMPLE = {"tag_table": KEPT, "reporting": 0.6, "let_go": LET_GO, "let_go_reporting": 0.4}


@pytest.fixture
def study(shared):
    def fitted(**options):
        files = {
            key: shared / "data" / "methods" / f"tags_{options[key]}.csv"
            for key in ("tag_table", "let_go")
            if key in options
        }
        return mt.analyse(**{"reporting": 0.6} | options | files)[0].fit("tags")

    return fitted


def offered(result):
    return [
        remedy.as_keyword
        for message in result.warnings
        if message.level == "warning"
        for remedy in message.remedies
    ]


@pytest.mark.parametrize(
    ("options", "m", "se", "log_likelihood"),
    [
        (
            {"tag_table": "periods", "reporting": BY_YEAR, "m_periods": 2014},
            [0.15594, 0.38411],
            [0.012759, 0.035680],
            -11007.089,
        ),
        (BOTH, [0.19214], [0.011015], -13289.692),
        (BOTH | {"m_periods": [2014]}, [0.15393, 0.34387], [0.013078, 0.032605], -13277.152),
        ({"tag_table": "kept"}, [0.38886], [0.015407], -8641.039),
        ({"tag_table": "unmixed"}, [0.28580], [0.011305], -11290.072),
        ({"tag_table": "unmixed", "slow_mixing": True}, [0.23130], [0.013006], -11244.667),
        ({"tag_table": "unmixed", "slow_mixing": True, "shedding": 0.05}, [0.18130], [0.013006], -11244.667),
    ],
)
def test_the_reference_values(study, options, m, se, log_likelihood):
    result = study(**options)
    rates = [rate for rate in result.estimates if rate.quantity == "m"]
    assert [rate.value for rate in rates] == approx(m, rel=1e-3) and result.lead == rates[-1]
    assert [rate.se for rate in rates] == approx(se, rel=0.01)
    assert result.statistics["log_likelihood"] == approx(log_likelihood, abs=1e-3)
    if "slow_mixing" in options:
        assert result.statistics["kappa"] == approx(1.5640, rel=1e-3)
        assert result.statistics["kappa_se"] == approx(0.07536, rel=0.01)


def test_the_checks_name_the_better_model_and_its_m(study):
    unmixed = study(tag_table="unmixed")
    assert offered(unmixed) == ["slow_mixing=True"] and "gives M = 0.231" in unmixed.warnings[0]
    assert offered(study(tag_table="periods", reporting=BY_YEAR)) == ["m_periods=2014.0"]
    mended = study(tag_table="unmixed", slow_mixing=True)
    assert not offered(mended)
    assert mended.tables["checks"][1]["delta_aic"] == approx(2 * (11290.072 - 11244.667) - 2, abs=0.01)


def test_the_checks_are_silent_on_studies_that_meet_the_assumptions():
    random = simulation.Random(5)
    for _ in range(20):
        kept, _ = simulation.tag_study(random, np.full(7, 0.2), np.full(7, 0.3), np.array([0.6, 0]))
        assert not offered(
            tag_returns(Tagging(np.arange(7.0), np.arange(6.0), np.full(6, 1500.0), kept), 0.6)
        )


@given(st.integers(0, 10**6), st.integers(1, 2), st.booleans(), st.booleans())
def test_the_gradient_is_the_slope_of_the_likelihood(seed, tables, is_yearly, slow_mixing):
    random = simulation.Random(seed)
    returns = simulation.tag_study(
        random, np.full(5, 0.2), np.full(5, 0.3), np.array([0.6, 0.4]), 0.5, releases=3
    )
    data = Tagging(np.arange(5.0), np.arange(3.0), np.full(3, 1500.0), returns[0])
    design = np.eye(5) if is_yearly else random.uniform(0.5, 2, (5, 1))
    model = TagModel(data, returns[:tables], random.uniform(0.2, 0.9, (tables, 5)), design, (2,), slow_mixing)
    point = random.uniform(0.05, 1, model.parameter_count)
    slopes = [
        (model.nll(point + step) - model.nll(point - step)) / 2e-6 for step in 1e-6 * np.eye(len(point))
    ]
    assert model.gradient(point) == approx(slopes, rel=1e-5, abs=1e-4)


def test_the_chosen_period_updates_the_prior_and_every_choice_is_saved():
    """Expected: the example was simulated with M = 0.15, and 0.35 from 2020."""
    for year, truth in ((None, 0.35), (2017, 0.15)):
        (result,) = mt.analyse(tmax=25, **EXAMPLE, m_periods=2020, use_period=year, update_with="tags")
        assert result.direct[0].fitted.low < truth < result.direct[0].fitted.high
    options = EXAMPLE | {"reporting": [0.6] * 8, "slow_mixing": True, "shedding": 0.01}
    analysis = mt.analyse(result.analysis, **options)[0].analysis
    assert mt.open_analysis(save_analysis(analysis).encode()) == analysis


def test_the_order_of_the_rows_and_one_reporting_rate_for_each_year_change_nothing():
    header, *rows = LET_GO.splitlines()
    same = EXAMPLE | {"let_go": "\n".join([header, *reversed(rows)]), "reporting": "0,6; " * 8}
    assert fit("tags", **same).estimates == fit("tags", **EXAMPLE).estimates
    assert mt.analyse(reporting="0,6")[0].analysis.direct.reporting == 0.6


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"m_periods": 2023}, "at least 2 years"),
        ({"m_periods": "2019, 2020"}, "only the year 2019"),
        ({"m_periods": 2022}, "no fish were released from 2022 to 2023"),
        ({"m_periods": 2016}, "Choose a year after 2016"),
        ({"use_period": 1990}, "contains the year 1990, but there is no such period"),
        ({"reporting": [0.6, 0.5]}, "one for each of the 8 years"),
        ({"shedding": 0.9}, "zero or negative"),
        ({"let_go_reporting": None}, "their own reporting rate"),
        ({"let_go": None}, "no table of their returns"),
        ({"let_go": LET_GO.replace("2017,1500", "2017,1400")}, "different releases"),
        (
            {"let_go": "\n".join(line.rpartition(",")[0] for line in LET_GO.splitlines())},
            "cover different years",
        ),
        ({"let_go": LET_GO.replace("2021,1500,,,,,,", "2021,1500,,,,,,12")}, "more returns than"),
        (
            {
                "tag_table": "\n".join(KEPT.splitlines()[:3]),
                "let_go": None,
                "let_go_reporting": None,
                "slow_mixing": True,
            },
            "at least 3 years",
        ),
    ],
)
def test_refusals(options, words):
    with pytest.raises(mt.InputError, match=words):
        fit("tags", **EXAMPLE | options)
