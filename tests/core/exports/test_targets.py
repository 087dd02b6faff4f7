"""Exports read back by each program's rules. The petrale sole model has PRIOR -1.7793 and PR_SD 0.31."""

import io
import re
import shutil
import subprocess

import numpy as np
import openpyxl
import pytest
from scipy import stats

from mtool_core.analysis.fields import from_fields
from mtool_core.analysis.results import results
from mtool_core.exports.targets import TARGETS, export
from mtool_ui.report import report

from support import need
from support.exports import FIELDS, NAME, ONE, SOLE, TWO, values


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
    (tmp_path / "m.R").write_text(
        export("r", ONE, "prior")[0] + export("r", ONE, "curve")[0] + check, encoding="utf-8"
    )
    subprocess.run(["Rscript", "m.R"], cwd=tmp_path, check=True)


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


def test_curve_exports_name_the_sex_only_where_one_has_the_warning():
    male = {f"male.{name}": value for name, value in (SOLE | {"tmax": 15, "linf": 540}).items()}
    warnings = export("ss3", results(from_fields(FIELDS | {"linf": 540, "two_sexes": 1} | male)), "curve")[1]
    assert [text.split(",")[0] for text in warnings] == [
        "linf is 540 cm",
        "Males: You chose to make the curve equal to the target M over ages 5 to 20",
    ]
    assert "maximum age is only 15 yr" in warnings[1]
