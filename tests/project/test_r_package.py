"""The R package in r/. Expected values come from the Python library, called directly, unless a test says otherwise."""

import io
import json
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import mtool_core as mt

from support import ROOT

EXAMPLES = ROOT / "examples"
PRELUDE = """
library(mtool)
in_full <- function(x) {  # jsonlite would round to 15 digits
  if (is.list(x)) return(lapply(x, in_full))
  if (!is.double(x)) return(x)
  text <- paste(ifelse(is.na(x), "null", sprintf("%.17g", x)), collapse = ",")
  structure(if (length(x) == 1) text else paste0("[", text, "]"), class = "json")
}
show <- function(x) cat(jsonlite::toJSON(in_full(x), na = "null", auto_unbox = TRUE, json_verbatim = TRUE))
error_of <- function(call) tryCatch({ call; "no error" }, mtool_error = conditionMessage)
"""


@pytest.fixture
def r(r_environment, tmp_path):
    """Runs R code in a copy of examples/, and returns what it passes to show()."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)

    def run(code, **variables):
        (tmp_path / "script.R").write_text(PRELUDE + code, encoding="utf-8")
        command = [shutil.which("Rscript"), "script.R"]
        done = subprocess.run(
            command, cwd=tmp_path, env=r_environment | variables, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


def assert_same_table(from_r, expected):
    """Every number must agree in all its digits."""
    assert set(from_r) == set(expected.columns)
    for name, cells in from_r.items():
        assert cells == [None if pd.isna(cell) else cell for cell in expected[name]], name


def test_r_cmd_check_has_no_errors_or_warnings(r_environment, tmp_path):
    """The check also runs the example on every help page."""
    (tmp_path / "cran" / "src" / "contrib").mkdir(parents=True)  # so that the check makes no outside request
    (tmp_path / "cran" / "src" / "contrib" / "PACKAGES").touch()
    (tmp_path / "profile.R").write_text(f'options(repos = c(CRAN = "{(tmp_path / "cran").as_uri()}"))\n')
    environment = r_environment | {"R_PROFILE_USER": str(tmp_path / "profile.R"), "LC_ALL": "C.UTF-8"}
    for step in (["build", ROOT / "r"], ["check", "--no-manual", f"mtool_{mt.__version__}.tar.gz"]):
        done = subprocess.run(
            ["R", "CMD", *step], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
    assert "Status: OK" in done.stdout, done.stdout
    examples = (tmp_path / "mtool.Rcheck" / "mtool-Ex.Rout").read_text(encoding="utf-8")
    assert "Prior: Recommended (5.4/tmax)" in examples


def test_estimates_equal_pythons(r):
    table = r("show(m_estimate(tmax = c(28, 35), linf = 100 / 3, k = c(K = 0.1), t0 = -2.89, tm = NA))")
    assert_same_table(table, mt.estimate(tmax=[28, 35], linf=100 / 3, k=0.1, t0=-2.89).to_pandas())


@pytest.mark.parametrize(
    ("arguments", "keywords"),
    [
        ("tmax = 28, k = NA, linf = NULL", {"tmax": 28}),
        ("c(k = 0.1, linf = 30), tm = 9L", {"k": 0.1, "linf": 30, "tm": 9}),
        (
            "data.frame(tmax = NA, k = 0.3, species = factor('Gadus morhua'))",
            {"k": 0.3, "species": "Gadus morhua"},
        ),
        ("tmax = c(28, NA), k = c(0.1, 0.2)", {"tmax": [28, None], "k": [0.1, 0.2]}),
        (
            "tmax = 28, k = 0.1, weights = c(hamel_cope_k = 2), cv = list(k = 0.2)",
            {"tmax": 28, "k": 0.1, "weights": {"hamel_cope_k": 2}, "cv": {"k": 0.2}},
        ),
        ("tmax = 28, user_m = list(Tags = c(0.2, 0.3))", {"tmax": 28, "user_m": {"Tags": (0.2, 0.3)}}),
        ("specimens = read.csv('fish.csv')", {"specimens": EXAMPLES / "fish.csv"}),
        (
            "tmax = 28, catch_table = with(read.csv('ages.csv'), table(rep(age, catch))), "
            "known_f = 0.1, update_with = 'catch_curve'",
            {"tmax": 28, "catch_table": EXAMPLES / "ages.csv", "known_f": 0.1, "update_with": "catch_curve"},
        ),
    ],
)
def test_priors_equal_pythons(r, arguments, keywords):
    prior = r(f"show(unclass(m_prior({arguments}, draws = 3, seed = 5)))")
    expected = mt.prior(**keywords)
    assert {name: prior[name] for name in expected.summary()} == expected.summary()
    assert prior["draws"] == expected.rvs(3, 5).tolist()
    assert prior["density"]["density"] == expected.pdf(np.array(prior["density"]["m"])).tolist()


def test_two_sexes(r):
    """Expected: 5.4 / tmax."""
    table, both, males = r("""
        priors <- m_prior(tmax = 27, male = c(tmax = 18))
        show(list(summary(priors), priors$median, priors$male$median))
    """)
    assert [*both, males] == pytest.approx([0.2, 0.3, 0.3])
    assert table["sex"] == ["female", "male"]
    assert table["median"] == pytest.approx([0.2, 0.3])


def test_curves_equal_pythons(r):
    table = r("show(m_curve(tmax = 28, linf = 30.6, k = 0.1, t0 = -2.89, ages = c(1, 5, 10)))")
    expected = mt.curve(tmax=28, linf=30.6, k=0.1, t0=-2.89, ages=[1, 5, 10])
    assert_same_table(table, pd.DataFrame(expected.columns()))


def test_fits_equal_pythons(r):
    table = r("show(m_fit(read.csv('fish.csv'), by_sex = TRUE))")
    groups = mt.fit(EXAMPLES / "fish.csv", by_sex=True).groups
    assert_same_table(table, pd.DataFrame([group.to_row() for group in groups]))


def test_batches_equal_pythons(r):
    table = r("show(m_batch(read.csv('data-limited.csv')))")
    assert_same_table(table, mt.batch_priors(EXAMPLES / "data-limited.csv").to_pandas())


def test_a_table_may_have_row_names_and_empty_or_repeated_headers(r, tmp_path):
    (tmp_path / "odd.csv").write_text(",tmax,source,source,\nNorth,27,a,b,\nSouth,54,c,d,\n")
    tables = r("""
        as_read <- read.csv("odd.csv", check.names = FALSE)
        show(list(m_batch(as_read), m_batch(data.frame(tmax = c(27, 54), row.names = c("North", "South")))))
    """)
    for table in tables:
        assert_same_table(table, mt.batch_priors(tmp_path / "odd.csv").to_pandas())


@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_text_stays_text(r, tmp_path, locale):
    names = [
        "$(touch a)",
        "`touch b`",
        "'; touch c; '",
        '" & touch d',
        "Año 鱈",
        "back\\slash",
        "--help",
        "007",
    ]
    table = io.StringIO()
    pd.DataFrame({"stock": names, "tmax": 20}).to_csv(table, index=False)
    (tmp_path / "names.csv").write_text(table.getvalue(), encoding="utf-8")
    before = {path.name for path in tmp_path.iterdir()}
    code = """
        stocks <- read.csv("names.csv")
        prior <- m_prior(tmax = 20, user_m = setNames(0.2, stocks$stock[1]), name = stocks$stock[2])
        shown <- c(m_batch(stocks)$stock, prior$components$name[2])
        show(lapply(shown, function(text) I(as.integer(charToRaw(text)))))
    """
    assert [bytes(text).decode() for text in r(code, LC_ALL=locale)] == [*names, names[0]]
    assert {path.name for path in tmp_path.iterdir()} == before | {"script.R"}


def test_warnings_are_rs_own_and_notes_are_only_kept(r):
    warning, levels = r("""
        warning <- tryCatch(m_prior(tmax = 28, linf = 640), mtool_warning = function(w) c(w$field, conditionMessage(w)))
        options(warn = 2)
        show(list(warning, I(m_prior(specimens = "fish.csv")$messages$level)))
    """)
    assert warning == ["linf", mt.prior(tmax=28, linf=640).warnings[0]]
    assert set(levels) == {"note"}


def test_errors_name_the_cause_and_give_remedies_in_rs_syntax(r):
    cases = {
        "m_prior(tmax = -5)": "tmax is -5, but must be above 0",
        "m_prior(tmax = Inf)": '"Inf" is not a number',
        "m_prior(tmx = 5)": "Did you mean tmax",
        "m_prior(28)": "without a keyword",
        "m_prior(tmax = 28, tmax = 30)": '"tmax" is used more than once',
        "m_prior(tmax = c(female = 30, male = 20))": 'use male = c("tmax" = VALUE)',
        "m_prior(tmax = 28, cv = 0.31)": "use sd = VALUE",
        "m_batch(data.frame(stock = 'A', t0 = 0))": 'c("HEADER" = VALUE), where HEADER is',
        "m_prior(m_fit('fish.csv'))": "result of m_fit()",
        "m_prior(tmax = as.difftime(28, units = 'weeks'))": "has a unit attached",
        "m_prior(read.csv('fish.csv'))": "specimens = fish",
        "m_fit(data.frame(age = rep(1:10, 3), length = 300 + 1:30))": 'use length_unit = "mm"',
    }
    errors = r(f"show(c({', '.join(f'error_of({call})' for call in cases)}))")
    for expected, error in zip(cases.values(), errors, strict=True):
        assert expected in error


def test_the_command_is_found_on_the_path_or_explained(r, r_environment, tmp_path):
    folder = tmp_path / "a folder; with $igns"
    folder.mkdir()
    (folder / "mtool").symlink_to(r_environment["MTOOL_BIN"])
    by_variable, on_path, missing, wrong, not_mtool = r(
        """
        by_variable <- m_prior(tmax = 27)$median
        Sys.setenv(PATH = paste(dirname(Sys.getenv("MTOOL_BIN")), "/usr/bin", sep = ":"), MTOOL_BIN = "")
        on_path <- m_prior(tmax = 27)$median
        Sys.setenv(PATH = tempdir())
        missing <- error_of(m_prior(tmax = 27))
        Sys.setenv(MTOOL_BIN = "nowhere")
        wrong <- error_of(m_prior(tmax = 27))
        Sys.setenv(MTOOL_BIN = "/bin/ls")
        show(list(by_variable, on_path, missing, wrong, error_of(m_prior(tmax = 27))))
        """,
        MTOOL_BIN=str(folder / "mtool"),
    )
    assert by_variable == on_path == pytest.approx(5.4 / 27)
    assert re.search("was not found.*bootstrap.py.*MTOOL_BIN", missing, re.S)
    assert 'MTOOL_BIN is "nowhere"' in wrong
    assert "gave no answer" in not_mtool
