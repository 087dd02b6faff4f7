"""Exports read back by each program's rules. The petrale sole model has PRIOR -1.7793 and PR_SD 0.31."""

import io
import re
import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
from conftest import ROOT, need
from playwright.sync_api import expect
from scipy import stats

from mtool_core.analysis.fields import from_fields
from mtool_core.analysis.results import results
from mtool_core.analysis.saved import open_analysis, save_analysis
from mtool_core.base.errors import InputError
from mtool_core.exports.targets import TARGETS, export
from mtool_ui.report import report

V1 = ROOT / "tests/reference/analysis_v1.json"
NAME = '="x"\n#\' <script>alert(1)</script>'
SOLE = {"tmax": 32, "linf": 54, "k": 0.14, "t0": -1, "tm": 5}
FIELDS = SOLE | {"preset": "longevity", "name": NAME, "years": "2000-2002", "scale_ages": "5-20"}
ONE = results(from_fields(FIELDS))
TWO = results(
    from_fields(FIELDS | {"two_sexes": 1} | {f"male.{k}": v for k, v in (SOLE | {"tmax": 29}).items()})
)


def values(kind, what="prior", found=ONE):
    text = re.sub(r"(#|//|Natural).*", "", export(kind, found, what)[0])
    return [float(word) for word in re.findall(r"-?\d[\d.e-]*", text)]


def test_priors_read_back():
    line, true = values("ss3"), stats.lognorm(0.31, scale=5.4 / 32)
    assert len(line) == 14 and line[0] > 0 and line[3:6] == [-1.7793, 0.31, 3]
    assert values("ss3-offset", found=TWO)[17] == pytest.approx(np.log(32 / 29), rel=1e-5)
    mu, moments = np.log(5.4 / 32), [true.mean(), true.std() / true.mean()]
    expected = {"casal2": moments, "jabba": moments, "casal2-log": [mu, 0.31], "stan": [mu, 0.31]}
    for kind, wanted in (expected | {"jags": [mu, 0.31**-2], "lbspr": [5.4 / 32 / 0.14]}).items():
        assert values(kind)[-2:] == pytest.approx(wanted, rel=1e-5)
    assert values("states")[1::2] == pytest.approx(true.ppf([0.125, 0.5, 0.875]))
    assert stats.kstest(values("openmse"), true.cdf).pvalue > 0.01


def test_curves_read_back():
    m = ONE[0].schedule.m
    assert values("ss3", "curve") == pytest.approx([3, *m], rel=1e-5)
    assert values("sam", "curve") == pytest.approx([1, 5, 2000, 2002, 0, 32, 2, *m], rel=1e-5)
    for kind in ("asap", "wham"):
        assert np.loadtxt(io.StringIO(export(kind, ONE, "curve")[0])) == pytest.approx(
            np.tile(m, (3, 1)), rel=1e-5
        )
    assert values("ss3-lorenzen", "curve")[:3] == [6, 5, 20]


def test_names_stay_text():
    for what, targets in TARGETS.items():
        for kind in targets:
            content = export(kind, TWO, what)[0]
            assert isinstance(content, bytes) or not re.search("<script|#'", content)
    assert "<script>alert" not in report(TWO)


def test_r_opens_the_object_and_runs_the_snippet(tmp_path):
    need(shutil.which("Rscript"), "R is absent")
    (tmp_path / "m.rds").write_bytes(export("rds", ONE, "prior")[0])
    check = 'x <- readRDS("m.rds"); stopifnot(nrow(x$draws) == 10000, abs(x$prior$median - 5.4/32) < 1e-9,'
    check += " abs(prior_M(0.2) - dlnorm(0.2, log(5.4/32), 0.31)) < 1e-3, all.equal(unname(M_at_age), x$curves$m, 1e-5))"
    (tmp_path / "m.R").write_text(export("r", ONE, "prior")[0] + export("r", ONE, "curve")[0] + check)
    subprocess.run(["Rscript", "m.R"], cwd=tmp_path, check=True)


def test_save_and_open():
    assert open_analysis(save_analysis(TWO[0].analysis).encode()) == TWO[0].analysis
    assert results(open_analysis(V1))[0].final.median == pytest.approx(5.4 / 32)
    for encoding in ("utf-8-sig", "utf-16"):
        assert open_analysis(V1.read_text().encode(encoding)) == open_analysis(V1)
    for content, message in ((b"{", "damaged"), (V1.read_bytes().replace(b": 1,", b": 3,"), "newer")):
        with pytest.raises(InputError, match=message):
            open_analysis(content)


def test_open_then_reload_in_the_browser(page):
    page.goto("/export?tmax=10")
    page.locator("input[type=file]").set_input_files(V1)
    expect(page.get_by_test_id("stCode")).to_contain_text("-1.7793 0.31 3")
    page.wait_for_url(re.compile("tmax=32"))
    page.reload()
    expect(page.get_by_test_id("stCode")).to_contain_text("-1.7793 0.31 3")


def test_other_tables_read_back():
    true = stats.lognorm(0.31, scale=5.4 / 32)
    assert values("ss3-normal")[3:6] == pytest.approx([true.mean(), true.std(), 6], rel=1e-5)
    assert values("profile") == pytest.approx(np.linspace(*true.interval(0.95), 15))
    book = openpyxl.load_workbook(io.BytesIO(export("xlsx", ONE, "prior")[0]))
    assert book["prior"]["B2"].value == pytest.approx(true.median())
    assert [cell.data_type for cell in book["analysis"]["B"] if cell.value == NAME] == ["s"]


def test_sam_by_year():
    found = results(from_fields(FIELDS | {"events": "year,m\n2001,0.5"}))
    m, read = ONE[0].schedule.m, values("sam", "curve", found)
    assert read[6:] == pytest.approx([1, *m, *(m + 0.5), *m], rel=1e-5)


def test_the_report_describes_the_posterior():
    catch = "age,catch\n" + "\n".join(f"{age},{round(900 * np.exp(-0.3 * age))}" for age in range(1, 15))
    found = results(from_fields(FIELDS | {"catch_table": catch, "unfished": 1, "update_with": "catch_curve"}))
    text = report(found)
    assert f"The posterior has median {found[0].final.median:.3f}" in text
    assert f"The prior has median {5.4 / 32:.3f}" in text and "Weighted regression" in text
    for kind in ("ss3", "stan", "openmse"):
        assert (
            "A posterior" in export(kind, found, "prior")[0]
            and "posterior" not in export(kind, ONE, "prior")[0]
        )


def test_a_fresh_browser_follows_the_link_and_its_report_works_offline(page, browser, tmp_path):
    page.goto("/export?tmax=32&preset=longevity&k=oops")
    expect(page.get_by_text("This link has a bad value")).to_contain_text("oops")
    page.get_by_text("Sources and reasons for the report").click()
    source = page.get_by_test_id("stTextInput").filter(has_text="Source of tmax").locator("input")
    source.fill("<script>otoliths</script>")
    source.press("Enter")
    expect(page).to_have_url(re.compile("otoliths"))
    fresh = browser.new_page()
    fresh.goto(page.url)
    expect(fresh.get_by_test_id("stCode")).to_contain_text("-1.7793 0.31 3")
    with fresh.expect_download() as saved:
        fresh.get_by_role("button", name="Report (HTML)").click()
    saved.value.save_as(tmp_path / "report.html")
    fresh.context.set_offline(True)
    fresh.goto((tmp_path / "report.html").as_uri())
    expect(fresh.locator(".js-plotly-plot")).to_have_count(2)
    expect(fresh.get_by_role("cell", name="<script>otoliths</script>")).to_be_visible()
    fresh.close()


def test_only_files_that_hold_a_lognormal_warn_that_it_fits_badly():
    found = results(
        from_fields(
            {"tmax": 28, "linf": 30.6, "k": 0.1, "t0": -2.89, "tm": 9, "wet_weight": 500, "method": "mixture"}
        )
    )
    warned = {
        (what, kind)
        for what, kinds in {
            "prior": ("ss3", "stan", "openmse", "states"),
            "curve": ("ss3", "ss3-lorenzen"),
        }.items()
        for kind in kinds
        if any(text.kind == "misfit" for text in export(kind, found, what)[1])
    }
    assert warned == {("prior", "ss3"), ("prior", "stan"), ("curve", "ss3-lorenzen")}


def test_a_posterior_is_named_and_judged_on_its_own_shape():
    fields = SOLE | {
        "wet_weight": 50,
        "method": "mixture",
        "profile_table": "m,nll\n0.14,4.5\n0.18,0.5\n0.2,0\n0.22,0.5\n0.26,4.5",
    }
    (found,) = results(from_fields(fields | {"update_with": "profile"}))
    assert found.prior.lognormal_gap > 0.05 > found.final.lognormal_gap
    assert not any("single lognormal" in text for text in found.final.warnings)
    assert "the posterior's median" in found.schedule.main.description


def test_the_workbook_carries_the_warnings_and_the_users_own_values():
    found = results(from_fields(FIELDS | {"linf": 540, "user_m.1": 0.25, "user_label.1": "Tagging"}))
    book = openpyxl.load_workbook(io.BytesIO(export("xlsx", found, "prior")[0]))
    assert any("Is it in mm?" in cell.value for cell in book["warnings"]["A"])
    assert ("user_1", "0.25", "1/yr", "Tagging") in book["inputs"].values


def test_a_refused_value_reaches_the_report_and_the_saved_file(page, mtool):
    page.goto("/export?tmax=twenty&k=0.2")
    files = {}
    for name in ("Report (HTML)", "Save analysis"):
        with page.expect_download() as saved:
            page.get_by_role("button", name=name).click()
        files[name] = saved.value.path()
    assert "Left out of this analysis: tmax: &#34;twenty" in files["Report (HTML)"].read_text(
        encoding="utf-8"
    )
    assert '"tmax" was typed as "twenty"' in mtool("prior", "--analysis", files["Save analysis"]).stderr
    page.goto("/export")
    file = {"name": "a.json", "mimeType": "application/json", "buffer": files["Save analysis"].read_bytes()}
    page.locator("input[type=file]").set_input_files(file)
    expect(page).to_have_url(re.compile("tmax=twenty&k=0.2"))


def test_curve_exports_name_the_sex_only_where_one_has_the_warning():
    male = {f"male.{name}": value for name, value in (SOLE | {"tmax": 15, "linf": 540}).items()}
    warnings = export("ss3", results(from_fields(FIELDS | {"linf": 540, "two_sexes": 1} | male)), "curve")[1]
    assert [text.split(",")[0] for text in warnings] == [
        "linf is 540 cm",
        "Males: M is scaled over ages 5 to 20",
    ]
