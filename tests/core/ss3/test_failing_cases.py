"""The 13 cases of ../shared/failing/stock-synthesis.md. Expected: what Stock Synthesis 3.30.25 gave, as recorded there."""

import pytest
from pytest import approx

import mtool_core as mt

from support.ss3 import changed, files_of, fitted_files, invented, warned, with_lines


@pytest.fixture
def models(shared):
    return shared / "data" / "ss3"


def simple(models, lines):
    return with_lines(models / "Simple", "control.ss", lines)


def test_1_lorenzen_is_not_written_over_a_time_varying_m(models):
    lines = {30: "1981 1990", 36: "0 1 1 1 1", 77: "0.01 0.12 0.064 0.064 99 0 -2 0 0 0 0 0 1 1"}
    files = with_lines(models / "Spinydogfish_2011", "Spiny_Dogfish.CTL", lines)
    with pytest.raises(mt.InputError, match=r"line 77: .* this M varies in time"):
        mt.write_ss3(files, "lorenzen", tmax=85)
    assert mt.write_ss3(files, "prior", tmax=85).sexes["female"].m == approx(5.4 / 85, rel=1e-5)


@pytest.mark.parametrize("kind", ["prior", "lorenzen", "at-age"])
def test_2_the_prior_is_the_m_of_adults(models, kind):
    written = mt.write_ss3(models / "Simple_Lorenzen_tv_trend", kind, tmax=54)
    assert written.sexes["female"].m_at_age[8:].mean() == approx(0.1, rel=0.015)
    assert kind == "at-age" or "from 5 to" in warned(written)


@pytest.mark.parametrize("kind", ["prior", "lorenzen"])
def test_2_the_user_can_keep_the_reference_age_and_an_adult_one_gives_no_warning(models, shared, kind):
    kept = mt.write_ss3(models / "Simple_Lorenzen_tv_trend", kind, tmax=54, scale_age=5)
    assert kept.sexes["female"].m_at_age[8:].mean() == approx(0.0765, abs=1e-4)
    adult = mt.write_ss3(fitted_files(shared, "lorenzen_offsets"), kind, tmax=54)
    assert "reference age" not in warned(adult) and adult.sexes["female"].m_at_age[10] == approx(0.1)


def test_3_no_message_names_a_file_that_is_absent_or_calls_a_fit_ignored(models, shared, tmp_path):
    assert "give mtool the Report.sso, par file or control.ss_new" in warned(mt.read_ss3(models / "Simple"))
    files = changed(fitted_files(shared), "starter.ss", r"(control.ss[^\n]*\n)0", r"\g<1>1")
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    for name in ("control.ss_new", "Report.sso", "ss3.par"):
        model = mt.read_ss3(tmp_path / name)
        assert model.reads_par and model.sexes["female"].m == 0.103379 and not warned(model)


def test_3_a_starter_that_reads_the_par_file_is_offered_without_that():
    files = invented(("0 # initial values", "1 # initial values"))
    assert mt.write_ss3(files, tmax=30).starter == invented()["starter.ss"]
    assert mt.write_ss3(invented(), tmax=30).starter is None


BLOCK = {
    32: "1990 1995",
    38: "1 0 0 0 0",
    79: "0.05 0.3 0.1 0.1 0.8 0 -3 0 0 0 0 0 1 1",
    95: "-3 3 0 0 99 0 -3 0 0 0 0 0 0 0",
    114: "{}\n-1 1 0.05 0 1 0 -3",
}


def test_4_untied_males_keep_their_time_block(models):
    files = simple(models, BLOCK)
    written = mt.write_ss3(files, tmax=40, male={"tmax": 30})
    males = mt.read_ss3(files | {"control.ss": written.content}).control.groups[1].m[0]
    assert (males.init, males.number("Block"), males.number("Block_Fxn")) == (0.18, 1, 1)
    assert written.content.count(b"-1 1 0.05 0 1 0 -3") == 2 and "copy of those blocks" in warned(written)
    assert mt.write_ss3(files, tmax=40).content.count(b"-1 1 0.05 0 1 0 -3") == 1


def test_4_a_variation_that_cannot_be_copied_is_named(models):
    files = simple(models, BLOCK | {79: "0.05 0.3 0.1 0.1 0.8 0 -3 0 1 1990 1995 4 0 0"})
    assert "does not vary in time" in warned(mt.write_ss3(files, tmax=40, male={"tmax": 30}))


def test_5_a_late_settlement_gets_a_warning(models):
    extra_rows = "-4 4 0 0 1 0 -1 0 0 0 0 0 0 0\n" * 2
    lines = {18: "3", 20: "2", 23: "1 1 1 0\n1 7 1 0", 108: extra_rows + "{}"}
    tiny_at_settlement = {81: "0 45 0.001 36 10 0 -2 0 0 0 0 0 0 0"}
    assert "population in month 7" in warned(
        mt.write_ss3(simple(models, lines | tiny_at_settlement), "lorenzen", tmax=40)
    )
    assert "settle" not in warned(mt.write_ss3(simple(models, lines), "lorenzen", tmax=40))


def test_6_version_3_24_is_known_by_its_starter():
    files = invented(("1 12 2 1", "1 12 1"), ("0 # jitter", "0\n999"))
    with pytest.raises(mt.InputError, match=r"version 3\.24"):
        mt.read_ss3(files)


def test_7_the_refusal_offers_the_smallest_length_bin(models):
    files = simple(models, {56: "3", 81: "-10 45 12 36 10 0 2 0 0 0 0 0 0 0"})
    with pytest.raises(mt.InputError) as refusal:
        mt.write_ss3(files, "at-age", tmax=40)
    assert [remedy.as_keyword for remedy in refusal.value.remedies] == ["min_length=10.0"]
    assert mt.write_ss3(files, "at-age", tmax=40, min_length=10).sexes["female"].m[0] == approx(
        0.945, abs=1e-3
    )


def test_8_quarters_that_are_entered_as_years():
    assert "quarters" in warned(mt.read_ss3(invented(("1990 2020", "1001 1256"))))
    assert "4.0 times the model's old M" in warned(mt.write_ss3(invented(), tmax=6.75))
    assert "quarters" not in warned(mt.read_ss3(invented())) + warned(mt.write_ss3(invented(), tmax=15))


def test_9_a_stray_row_is_refused(models):
    row = "0.01 1 0.3 0.1 0.8 0 2 0 0 0 0 0 0 0 # NatM_p_1_Fem_GP_1"
    with pytest.raises(mt.InputError, match="an extra or a missing parameter line"):
        mt.read_ss3(with_lines(models / "vermillion_snapper", "vermilion.ctl", {80: "{}\n" + row}))


def test_10_a_negative_prior_type_is_no_prior(models):
    females = mt.read_ss3(simple(models, {79: "0.05 0.15 0.1 0.1 0.8 -3 -3 0 0 0 0 0 0 0"})).sexes["female"]
    assert (females.m, females.prior["type"]) == (0.1, "none")


def test_11_t0_with_and_without_the_month_of_settlement(models):
    model = mt.read_ss3(simple(models, {23: "1 7 1 0"}))
    assert (model.to_dict()["female"]["t0"], model.inputs("female")["t0"]) == approx(
        (-2.39257, -1.89257), abs=1e-5
    )


def test_12_a_lognormal_prior_that_the_program_ignores(models):
    model = mt.read_ss3(simple(models, {79: "0 0.3 0.1 -2.3 0.31 3 2 0 0 0 0 0 0 0"}))
    assert "ignores this model's lognormal prior" in warned(model)


def test_13_phase_0_is_estimated(models):
    files = simple(models, {79: "0.05 0.15 0.1 0.1 0.8 0 0 0 0 0 0 0 0 0"})
    assert mt.read_ss3(files).sexes["female"].prior["estimated"]
    assert "M was fixed" not in warned(mt.write_ss3(files, tmax=40))
    assert "M was fixed" in warned(mt.write_ss3(files_of(models / "Simple"), tmax=40))
