"""A model's fitted values. Expected: Stock Synthesis's own output (tables 3 and 5 of ../shared/stock-synthesis-fits.md)."""

import math

import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.saved import save_analysis
from mtool_core.ss3 import report

from support.ss3 import changed, fitted_files, warned, zipped

# linf, k, t0 and M of the fit, and then linf, k and M at the start.
TABLE_5 = {
    ("constant", "female"): ((73.0007, 0.146459, -2.40878, 0.103379), (60.087, 0.25, 0.22)),
    ("constant", "male"): ((70.4538, 0.162728, -2.26266, 0.105302), (58.039, 0.28, 0.22)),
    ("lorenzen_offsets", "female"): ((72.9387, 0.146846, -2.37299, 0.111857), (60.087, 0.25, 0.22)),
    ("lorenzen_offsets", "male"): ((70.4620, 0.162707, -2.23239, 0.114054), (70.249, 0.185, 0.297)),
}
SOURCES = {"Report.sso": (), "ss3.par": ("Report.sso",), "control.ss_new": ("Report.sso", "ss3.par")}
M_ROW = r"(1 NatM_uniform_Fem_GP_1 0.103379) 1 3 "


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize(("name", "sex"), TABLE_5)
def test_each_source_gives_the_fit_and_is_named(shared, name, sex, source):
    values = mt.read_ss3(fitted_files(shared, name, without=SOURCES[source])).to_dict()
    assert [values[sex][key] for key in ("linf", "k", "t0", "m")] == approx(TABLE_5[name, sex][0], rel=2e-5)
    assert values["source"] == source and values["female"]["lm"] == 55
    assert {message["level"] for message in values["messages"]} == {"note"}


@pytest.mark.parametrize(("name", "sex"), TABLE_5)
def test_start_values_are_those_of_the_control_file(shared, name, sex):
    files = fitted_files(shared, name)
    for source in (files, mt.read_ss3(files)):
        values = mt.read_ss3(source, start_values=True).to_dict()
        assert [values[sex][key] for key in ("linf", "k", "m")] == approx(TABLE_5[name, sex][1], rel=2e-3)
        assert values["source"] == "control.ss"
    assert mt.analyse(ss3=files, start_values=True)[0].stock.values["k"] == (0.25,)


def test_sds_gradients_priors_and_m_at_age(shared):
    constant, lorenzen = (
        mt.read_ss3(fitted_files(shared, name)) for name in ("constant", "lorenzen_offsets")
    )
    assert [sex.m_sd for sex in constant.sexes.values()] == [0.00360321, 0.00364024]
    assert [sex.m_sd for sex in lorenzen.sexes.values()] == [
        0.00384717,
        None,
    ]  # an offset's SD is not that of M
    assert (constant.fit.gradient, lorenzen.fit.gradient) == approx((8.6e-5, 6.3e-5), rel=0.01)
    assert [sex.m_at_age[0] for sex in lorenzen.sexes.values()] == approx([0.247568, 0.247982], rel=2e-5)
    # The last age is a plus group, whose fish the program makes a little longer than those of age 40.
    assert [sex.m_at_age[40] for sex in lorenzen.sexes.values()] == approx([0.0962883, 0.100868], abs=2e-5)
    priors = [(sex.prior["type"], sex.prior["prior"], sex.prior["sd"]) for sex in lorenzen.sexes.values()]
    assert priors == [("lognormal", -1.7148, 0.31), ("normal", 0, 0.2)]


def test_the_fit_is_found_in_a_zip_in_sso_and_by_the_path_of_its_report(shared, tmp_path):
    files = fitted_files(shared, without=["ss3.par", "control.ss_new"])
    files["sso/Report.sso"] = files.pop("Report.sso")
    (tmp_path / "sso").mkdir()
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    packed = shared / "data" / "ss3-fits" / "fitted" / "constant" / "Report.sso.gz"
    for source in (tmp_path, zipped(files, "base/"), packed):
        assert mt.read_ss3(source).sexes["female"].m == 0.103379


@pytest.mark.parametrize(
    ("name", "old", "new", "reason"),
    [
        ("Report.sso", "Control_File: control.ss", "Control_File: other.ctl", "other.ctl"),
        ("control.ss", r"0.02 0.5 0.22", "0.02 0.6 0.22", "different bounds"),
        ("control.ss", r"0.02 0.5 0.22", "0.02 0.5 0.3", "different starting values"),
        ("control.ss", r"0.22 -1.7148 0.31 3 3", "0.22 -1.7148 0.31 3 4", "different phases"),
        ("control.ss", r"0.22 -1.7148 0.31", "0.22 -2 0.31", "different priors"),
    ],
)
def test_a_stale_report_is_not_used(shared, name, old, new, reason):
    model = mt.read_ss3(changed(fitted_files(shared), name, old, new))
    assert (
        model.source == "ss3.par" and "does not match the model" in warned(model) and reason in warned(model)
    )


def test_output_from_before_m_was_fixed_is_not_used(shared):
    model = mt.read_ss3(
        changed(fitted_files(shared), "control.ss", r"0.22 -1.7148 0.31 3 3", "0.15 -1.7148 0.31 3 -3")
    )
    assert (model.source, model.sexes["female"].m) == ("control.ss", 0.15)
    assert warned(model).count("because it does not match the model") == 3


def test_a_control_file_that_was_replaced_by_the_fit_is_current(shared):
    files = fitted_files(shared)
    model = mt.read_ss3(files | {"control.ss": files["control.ss_new"]})
    assert model.source == "Report.sso" and not warned(model)


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("Report.sso", r"Convergence_Level: \S+", "Convergence_Level: 0.002", "may not have fully converged"),
        ("Report.sso", r"Convergence_Level: \S+", "Convergence_Level: 916", "did not converge"),
        ("Report.sso", M_ROW, r"\1 _ -1 ", "did not estimate NatM_uniform_Fem_GP_1"),
        ("Report.sso", r"(1 NatM_uniform_Fem_GP_1 .*?) OK ", r"\1 LO ", "at its lower bound"),
        (
            "Report.sso",
            r"Hessian: .*",
            "Hessian: -3 Hessian_is_not_positive_definite",
            "SDs of the estimated parameters may be wrong",
        ),
        ("ss3.par", r"function value = 1308", "function value = 1400", "different runs"),
    ],
)
def test_doubts_about_a_fit(shared, name, old, new, words):
    model = mt.read_ss3(changed(fitted_files(shared), name, old, new))
    assert model.source == "Report.sso" and words in warned(model)


def test_only_the_top_of_a_report_is_read(shared, monkeypatch):
    files = fitted_files(shared)
    end_of_parameters = files["Report.sso"].index(b"Active_count")
    monkeypatch.setattr(report, "MOST_BYTES", end_of_parameters + 500)
    assert len(files["Report.sso"]) > 5 * report.MOST_BYTES and mt.read_ss3(files).source == "Report.sso"
    monkeypatch.setattr(report, "MOST_BYTES", end_of_parameters - 500)
    assert "mtool reads only the first" in warned(mt.read_ss3(files))


@pytest.mark.parametrize("length", [0, 300, 9000])
def test_a_report_that_is_cut_short_is_passed_over(shared, length):
    files = fitted_files(shared)
    model = mt.read_ss3(files | {"Report.sso": files["Report.sso"][:length]})
    assert model.source == "ss3.par" and "Report.sso was not used" in warned(model)


def test_a_written_curve_uses_the_fitted_growth(shared):
    """Expected: Lorenzen's M is inversely proportional to the length at mid-age, with table 5's growth."""
    files = fitted_files(shared)
    for start_values, (k, t0) in ((False, (0.146459, -2.40878)), (True, (0.25, None))):
        t0 = t0 or mt.read_ss3(files, start_values=True).inputs("female")["t0"]
        m = mt.write_ss3(files, "at-age", tmax=40, start_values=start_values).sexes["female"].m
        length = [1 - math.exp(-k * (age + 0.5 - t0)) for age in (0, 20)]
        assert m[0] / m[20] == approx(length[1] / length[0], rel=1e-4)


def test_the_fitted_m_is_saved_and_never_changes_the_prior(shared):
    females, _ = mt.analyse(ss3=fitted_files(shared, "lorenzen_offsets"), tmax=30)
    kept = mt.open_analysis(save_analysis(females.analysis).encode()).assessment
    assert (kept.fitted_m, kept.fitted_m_sd) == (
        approx({"female": 0.111857, "male": 0.114054}, rel=2e-5),
        {"female": 0.00384717},
    )
    assert "reference age of 10 yr" in kept.fitted_m_source
    assert females.final.median == approx(5.4 / 30)
    assert not mt.analyse(females.analysis, ss3="examples/model")[0].analysis.assessment.fitted_m


def test_start_values_need_a_model():
    with pytest.raises(mt.InputError, match="gave no model"):
        mt.prior(tmax=30, start_values=True)
