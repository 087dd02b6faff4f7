"""Runs at a fixed M.

Expected: what each edit did in Stock Synthesis (table 4 of ../shared/stock-synthesis-fits.md), and 5.4/tmax.
"""

import io
import math
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import mtool_core as mt
from mtool_core.ss3.starter import read_starter

from support.ss3 import EXAMPLE, ROW, SAMPLES, changed, files_of, fitted_files, invented, warned

FEMALE_M, MALE_M = "0.05 0.6 0.2 0.2 0.8 0 -3 0 0 0 0 0 0 0", "0.05 0.6 0.25 0.2 0.8 0 -3"


def run(runs, number=0):
    """The files of one run."""
    prefix = runs.index[number]["folder"] + "/"
    return {
        path.removeprefix(prefix): content for path, content in runs.files.items() if path.startswith(prefix)
    }


def read_back(files, **options):
    return mt.read_ss3(run(mt.ss3_runs(files, **options)))


def m_rows(model):
    return [row for group in model.control.groups for row in group.m]


def test_states_are_percentiles_of_the_prior_and_a_profile_spans_its_interval():
    prior = stats.lognorm(0.31, scale=5.4 / 30)
    states = mt.ss3_runs(EXAMPLE, tmax=30)
    assert [row["m"] for row in states.index] == approx(prior.ppf([0.125, 0.5, 0.875]), rel=1e-5)
    grid = [row["m"] for row in mt.ss3_runs(EXAMPLE, at="profile", tmax=30).index]
    assert (len(grid), grid[0], grid[-1]) == approx((15, *prior.ppf([0.025, 0.975])), rel=1e-5)
    for number, row in enumerate(states.index):
        assert mt.read_ss3(run(states, number)).sexes["female"].m == row["m"]


def test_a_run_has_every_input_and_no_output_and_starts_from_the_fit(shared):
    original = fitted_files(shared)
    files = run(mt.ss3_runs(original, m=0.15))
    assert files.keys() == {"starter.ss", "forecast.ss", "data.ss", "control.ss"}
    assert all(files[name] == original[name] for name in ("forecast.ss", "data.ss"))
    lines = zip(files["control.ss"].splitlines(), original["control.ss_new"].splitlines(), strict=True)
    assert [b"NatM_uniform" in new for new, old in lines if new != old] == [True, True]


def test_a_stale_control_ss_new_is_not_used(shared):
    files = changed(fitted_files(shared), "control.ss_new", "0.146459", "0.3")
    assert read_back(files, m=0.15).sexes["female"].inputs["k"] == 0.146459
    assert read_back(files, m=0.15, start_values=True).sexes["female"].inputs["k"] == 0.25


def test_the_starter_reads_no_par_file_counts_all_priors_and_has_no_jitter():
    files = invented(
        ("0 # initial", "1 #"), ("1 # count", "0 #"), ("0 # jitter", "0.1"), ("data.ss\n", "../in/data.ss\n")
    )
    starter = read_starter(run(mt.ss3_runs(files, m=0.15))["starter.ss"])
    assert [value.number for value in (starter.reads_par, starter.counts_all_priors, starter.jitter)] == [
        0,
        1,
        0,
    ]
    assert list(starter.names.values()) == ["data.ss", "control.ss"]


@given(st.floats(0.001, 5), st.sampled_from([-3, 0, 1, 3]), st.sampled_from([1, 2, 3]))
def test_m_is_fixed_at_its_value_inside_its_bounds(m, phase, approach):
    files = invented(
        (FEMALE_M, f"0.05 0.6 0.2 -1.6 0.3 3 {phase} 0 0 0 0 0 0 0"), ("1 # offset", f"{approach} #")
    )
    model = read_back(files, m=m)
    assert model.sexes["female"].m == approx(m, rel=1e-5) and m_rows(model)[0].number("LO") > 0
    assert all(row.phase < 0 and row.number("LO") <= row.init <= row.number("HI") for row in m_rows(model))


@pytest.mark.parametrize("approach", [1, 2, 3])
@pytest.mark.parametrize(
    ("options", "male_m", "words"),
    [
        ({"m": 0.1}, 0.125, "1.25 times female M"),
        ({"m": 0.1, "male_m": "same"}, 0.1, "same value"),
        ({"states": 50, "tmax": 30, "male": {"tmax": 20}}, 0.27, "their own prior"),
        ({"states": 50, "tmax": 30, "male": {"tmax": 20}, "male_m": "ratio"}, 0.225, "1.25 times"),
    ],
)
def test_the_males(approach, options, male_m, words):
    line = MALE_M if approach == 1 else f"-1 1 {math.log(1.25)} 0 0.2 6 3"
    files = invented((MALE_M, line), ("1 # offset", f"{approach} #"))
    runs = mt.ss3_runs(files, **options)
    model = mt.read_ss3(run(runs))
    assert model.sexes["male"].m == approx(male_m, rel=1e-5) == runs.index[0]["male_m"]
    assert m_rows(model)[1].phase < 0 and words.replace("their own", "the males' own") in runs.males


def test_males_that_are_left_alone_or_tied():
    estimated = invented((MALE_M, "0.05 0.6 0.25 0.2 0.8 0 3"))
    runs = mt.ss3_runs(estimated, m=0.1, male_m="unchanged")
    assert runs.index[0]["male_m"] is None and "each run estimates male M" in runs.males
    assert m_rows(mt.read_ss3(run(runs)))[1].phase == 3
    assert "stays at 0.250" in mt.ss3_runs(EXAMPLE, m=0.1, male_m="unchanged").males
    tied = read_back(invented((MALE_M, "-3 3 0 0 99 0 -3")), m=0.15)
    assert m_rows(tied)[1].is_tied and tied.sexes["male"].m == 0.15


def test_later_rows_under_approach_3_stay_log_ratios():
    female, male = ROW.format(0.2) + ROW.format(-0.2), ROW.format(0.1) + ROW.format(-0.3)
    files = invented(
        ("0 # natM_type", "1 2 4 10"),
        ("1 # offset", "3 #"),
        (".*NatM_uniform_Fem.*\n", female),
        (".*NatM_uniform_Mal.*\n", male),
    )
    sexes = read_back(files, m=0.15).sexes
    assert [*sexes["female"].m, *sexes["male"].m] == approx([0.15, 0.1228, 0.1658, 0.1228], abs=1e-4)


def test_lorenzen_m_is_at_the_reference_age_unless_that_is_a_juveniles(shared):
    adult = read_back(fitted_files(shared, "lorenzen_offsets"), states=50, tmax=36)
    assert adult.sexes["female"].m_at_age[10] == approx(0.15)
    juvenile = files_of(shared / "data" / "ss3" / "Simple_Lorenzen_tv_trend") | {"forecast.ss": b""}
    assert read_back(juvenile, m=0.15).sexes["female"].m_at_age[5] == approx(0.15)
    assert read_back(juvenile, states=50, tmax=54).sexes["female"].m_at_age[8:].mean() == approx(
        0.1, rel=1e-5
    )


@pytest.mark.parametrize("name", SAMPLES)
def test_only_m_changes_in_the_six_models(shared, name):
    files = files_of(shared / "data" / "ss3" / name) | {"forecast.ss": b""}
    old, new = mt.read_ss3(files), read_back(files, m=0.3)
    for sex in old.sexes:
        factor = new.sexes[sex].m_at_age / old.sexes[sex].m_at_age
        assert factor == approx(new.sexes["female"].m_at_age[0] / old.sexes["female"].m_at_age[0], rel=2e-5)
        assert new.sexes[sex].inputs == old.sexes[sex].inputs
    assert not any(row.is_estimated for row in m_rows(new))


def varying(columns, short_rows):
    """The example, with a pattern of one block and these time-varying columns and lines for female M."""
    return invented(
        ("0 # block patterns", "1 1 2000 2010"),
        (FEMALE_M, f"0.05 0.6 0.2 0.2 0.8 0 2 {columns}"),
        ("Wtlen_2_Mal_GP_1\n", f"Wtlen_2_Mal_GP_1\n{short_rows}\n"),
    )


def test_blocks_and_deviations_are_fixed_too():
    replacing = mt.ss3_runs(varying("0 0 0 0 0 1 2", "0.05 0.12 0.1 0 1 0 3"), m=0.15)
    assert b"0.05 0.3 0.15 0 1 0 -3" in run(replacing)["control.ss"] and "M differs in some blocks" in warned(
        replacing
    )
    multiplying = mt.ss3_runs(varying("0 0 0 0 0 1 0", "-1 1 0.2 0 1 0 3"), m=0.15)
    assert b"-1 1 0.2 0 1 0 -3" in run(multiplying)["control.ss"] and "differs from the value" in warned(
        multiplying
    )
    deviating = varying("0 1 1995 2000 4 0 0", "0 2 0.5 0.5 0.5 6 5\n-1 1 0 0 0.5 6 -6")
    assert m_rows(read_back(deviating, m=0.15))[0].number("dev_PH") == -4


def test_males_that_get_their_own_m_keep_the_females_blocks():
    files = changed(
        varying("0 0 0 0 0 1 2", "0.05 0.4 0.1 0 1 0 3"), "control.ss", MALE_M, "-3 3 0 0 99 0 -3"
    )
    control = run(mt.ss3_runs(files, states=50, tmax=30, male={"tmax": 20}))["control.ss"]
    assert b"0.05 0.4 0.18 0 1 0 -3" in control and b"0.05 0.4 0.27 0 1 0 -3" in control


def test_a_parameter_stays_in_phase_1():
    r0 = "Wtlen_2_Mal_GP_1\n3 31 9 9 10 0 2 0 0 0 0 0 0 0 # SR_LN(R0)\n"
    files = invented((FEMALE_M, "0.05 0.6 0.2 0.2 0.8 0 1 0 0 0 0 0 0 0"), ("Wtlen_2_Mal_GP_1\n", r0))
    assert b"3 31 9 9 10 0 1 0" in run(mt.ss3_runs(files, m=0.15))["control.ss"]


@pytest.mark.parametrize(
    ("files", "options", "words"),
    [
        (varying("0 0 0 0 0 -1 0", ""), {"m": 0.15}, "a way that mtool does not support"),
        (varying("0 0 0 0 0 1 2", ""), {"m": 0.15}, "cannot find its time-varying parameter lines"),
        (invented(("0 # weight at age", "1")), {"m": 0.15}, "without wtatage.ss"),
        (
            {name: text for name, text in invented().items() if name != "forecast.ss"},
            {"m": 0.15},
            "without forecast.ss",
        ),
        (invented(), {"m": 0.15, "at": "states"}, "Keep only one of the two"),
        (invented(), {"m": [0.1, -0.1]}, "the value is -0.1"),
        (invented(), {"m": [0.1] * 101}, "from 1 to 100"),
        (invented(), {"at": "grid", "tmax": 30}, "rule for choosing the values of M"),
    ],
)
def test_refusals(files, options, words):
    with pytest.raises(mt.InputError, match=words):
        mt.ss3_runs(files, **options)


def test_saving_never_replaces_anything_or_writes_into_a_model(tmp_path):
    runs = mt.ss3_runs(EXAMPLE, m=[0.1, 0.2])
    runs.save(tmp_path / "runs")
    top = tmp_path / "runs"
    on_disk = {
        path.relative_to(top).as_posix(): path.read_bytes() for path in top.rglob("*") if path.is_file()
    }
    with zipfile.ZipFile(io.BytesIO(runs.to_zip())) as archive:
        assert on_disk == {name: archive.read(name) for name in archive.namelist()}
    assert on_disk["runs.csv"].decode().split() == [
        "folder,m,male_m",
        "run_1_m_0.1,0.1,0.125",
        "run_2_m_0.2,0.2,0.25",
    ]
    assert runs.males.encode() in on_disk["README.txt"]

    (tmp_path / "old.zip").write_bytes(b"mine")
    before = sorted(tmp_path.rglob("*"))
    other = mt.ss3_runs(EXAMPLE, m=0.3)
    for place, words in (
        ("runs", "existing"),
        ("old.zip", "existing"),
        ("runs/run_1_m_0.1/more", "model's folder"),
    ):
        with pytest.raises(mt.InputError, match=words):
            other.save(tmp_path / place)
    assert sorted(tmp_path.rglob("*")) == before and (tmp_path / "old.zip").read_bytes() == b"mine"
