"""A profile from reports. Expected: tables 6 and 7 of ../shared/stock-synthesis-fits.md, from Stock Synthesis's runs."""

import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.file_types import recognise
from mtool_core.analysis.saved import save_analysis
from mtool_core.base.progress import watching
from mtool_core.direct.profile import read_profile

from support.ss3 import changed, files_of, fitted_files, warned, zipped

LESS_THE_FEMALE_PRIOR = [1320.511, 1313.670, 1309.325, 1307.242, 1307.178, 1308.938, 1312.366]
MALE_PRIOR = [2.58505, 2.24039, 1.93416, 1.66201, 1.42023, 1.20569, 1.01568]
SOURCES = {
    "Survey": [-3.7775, -3.85845, -3.93704, -4.01311, -4.08651, -4.15708, -4.22466],
    "Length_comp": [651.741, 650.872, 650.412, 650.326, 650.586, 651.165, 652.039],
    "Age_comp": [595.552, 590.84, 587.86, 586.432, 586.399, 587.628, 589.997],
    "Size_at_age": [79.58, 79.3787, 79.3083, 79.3552, 79.5082, 79.7577, 80.0958],
    "Recruitment": [-6.2453, -6.87671, -7.31132, -7.57804, -7.70123, -7.70163, -7.597],
}
WITHOUT_PRIORS_ON_M = (0.10201, 0.09508, 0.10928)


@pytest.fixture
def folder(shared):
    return shared / "data" / "ss3-fits" / "profile"


@pytest.fixture
def reports(folder):
    return {name: content for name, content in files_of(folder).items() if name.endswith(".sso")}


def fit_of(source):
    return mt.analyse(profile_table=source)[0].fit("profile")


def figures(fit):
    return fit.lead.value, fit.lead.low, fit.lead.high


def test_the_table_is_in_order_of_m_and_without_the_priors_on_m(folder):
    m, nll, sources, _ = read_profile(mt.analyse(profile_table=folder)[0].analysis.direct.profile_table)
    assert m.tolist() == [0.085, 0.09, 0.095, 0.1, 0.105, 0.11, 0.115]
    assert nll == approx(
        [total - male for total, male in zip(LESS_THE_FEMALE_PRIOR, MALE_PRIOR, strict=True)], abs=6e-4
    )
    assert {name: sources[name].tolist() for name in SOURCES} == SOURCES
    assert sources["Age_comp, fleet 1"] + sources["Age_comp, fleet 2"] == approx(
        SOURCES["Age_comp"], abs=2e-3
    )


def test_every_way_to_give_the_reports(folder, reports):
    extras = {"Report.sso": reports["Report7.sso"], "CompReport1.sso": b"other"}
    in_folders = {f"run {name[6]}/Report.sso": content for name, content in reports.items()}
    for source in (
        folder,
        str(folder),
        folder / "Report1.sso",
        reports | extras,
        zipped(reports, "a/"),
        zipped(in_folders),
    ):
        fit = fit_of(source)
        assert figures(fit) == approx(WITHOUT_PRIORS_ON_M, abs=1e-5) and not warned(fit)


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-16", "\r\n"), ("utf-8-sig", "\r"), ("cp1252", "\r\n")]
)
def test_however_the_reports_were_saved(reports, encoding, newline):
    saved = {name: text.decode().replace("\n", newline).encode(encoding) for name, text in reports.items()}
    assert figures(fit_of(zipped(saved))) == approx(WITHOUT_PRIORS_ON_M, abs=1e-5)


def test_the_prior_flag_does_not_matter(folder):
    """The report's total has six digits, which moves the result by about 3e-5."""
    assert figures(fit_of(folder / "prior_flag_0.zip")) == approx(WITHOUT_PRIORS_ON_M, abs=5e-5)


def test_a_run_that_did_not_converge_is_named_also_after_saving(reports):
    source = changed(reports, "Report3.sso", r"Convergence_Level: \S+", "Convergence_Level: 0.5")
    saved = save_analysis(mt.analyse(profile_table=source)[0].analysis)
    fit = mt.analyse(mt.open_analysis(saved.encode()))[0].fit("profile")
    assert "1 of the 7 runs did not converge: Report3.sso (M = 0.09, gradient 0.5)" in warned(fit)


def test_what_is_not_a_profile(reports):
    with pytest.raises(mt.InputError, match="do not form a likelihood profile"):
        fit_of(dict.fromkeys(reports, reports["Report1.sso"]))
    with pytest.raises(mt.InputError, match="found 1"):
        fit_of({"Report.sso": reports["Report1.sso"]})
    with pytest.raises(mt.InputError, match="Several folders contain a likelihood profile"):
        fit_of({f"{part}/{name}": content for part in "ab" for name, content in reports.items()})
    with pytest.raises(mt.InputError, match=r"Report2\.sso. is not a complete report"):
        fit_of(reports | {"Report2.sso": b"m,nll"})


def test_progress_is_reported(reports):
    fractions = []
    with watching(fractions.append):
        mt.analyse(profile_table=reports)
    assert fractions == approx([number / 7 for number in range(1, 8)])


def test_a_profile_is_told_apart_from_a_model(shared, reports):
    model = fitted_files(shared)
    assert recognise(reports) == recognise({"runs.zip": zipped(model | reports)}) == ["profile"]
    assert recognise(model) == recognise({"base.zip": zipped(model)}) == ["model"]
