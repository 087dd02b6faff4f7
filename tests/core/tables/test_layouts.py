"""Layouts that are standard in the field. Expected values are from R, as given with the invented files, or by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.fields import from_fields
from mtool_core.analysis.file_types import recognise
from mtool_core.analysis.results import results
from mtool_core.base.notices import warnings_among
from mtool_core.base.questions import Questions
from mtool_core.compat.migration import upgraded
from mtool_core.direct.age_matrix import age_matrix
from mtool_core.tables.samples.kinds import AGE_SAMPLES, FISHERY, TELEMETRY
from mtool_core.tables.samples.stored import read_stored

from support import REFERENCE

FISH, DIRECT = REFERENCE / "failing" / "fish", REFERENCE / "failing" / "direct"
YEARS, AGES = range(2001, 2009), range(1, 7)
# Each cohort has its own size, and halves every year. So Z along cohorts is ln 2.
CATCH = {(year, age): 2 ** (7 - age) * (1 + (year - age) % 3) for year in YEARS for age in AGES}


def fit(method, table, source, **options):
    return mt.analyse(**{table: source}, **options)[0].fit(method)


def text(rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in rows)


def by_year(label=str):
    return [[label(year), *(CATCH[year, age] for age in AGES)] for year in YEARS]


def by_age():
    return [[age, *(CATCH[year, age] for year in YEARS)] for age in AGES]


LAYOUTS = {
    "a column per age": text([["year", *AGES], *by_year()]),
    "no header over the years": text([["", *AGES], *by_year()]),
    "a corner that names the ages": text([["Year/Age", *AGES], *by_year()]),
    "a column per year": text([["age", *YEARS], *by_age()]),
    "a corner that names the years": text([["Year", *YEARS], *by_age()]),
    "a row of totals": text([["age", *YEARS], *by_age(), ["Total", *[999] * 8]]),
    "a row per year and age": text([["year", "age", "freq"], *([*key, n] for key, n in CATCH.items())]),
    "a row per fish": text(
        [
            ["Year", "Sex", "Age"],
            *([y, "FM"[i % 2], a + 0.5] for (y, a), n in CATCH.items() for i in range(n)),
        ]
    ),
    "Lowestoft catch": "Title\n1 2\n2001 2008\n1 6\n1\n" + text((row[1:] for row in by_year()), " "),
    "survey data in the Lowestoft format": "Title\n101\nSurvey\n2001 2008\n1 1 0 1\n1 6\n"
    + text(by_year(lambda _: 1), " "),
    "DLMtool": text([["Name", "Stock"], *by_year("CAA {}".format)]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_of_years_and_ages_gives_the_same_matrix(layout):
    content = LAYOUTS[layout].encode()
    assert fit("cohorts", "cohort_table", content, first_age=1, last_age=6).lead.value == approx(np.log(2))
    stored = mt.analyse(catch_ages=content)[0].analysis.direct.catch_ages
    matrix = age_matrix(read_stored(stored, AGE_SAMPLES).numbers)
    assert matrix.years.tolist() == list(YEARS)
    assert matrix.counts.tolist() == [row[1:] for row in by_year()]


def test_groups_of_counts_are_added_only_if_the_user_says_so():
    rows = [[fleet, *key, n] for key, n in CATCH.items() for fleet in ("trawl", "line")]
    table = text([["fleet", "year", "age", "freq"], *rows]).encode()
    with pytest.raises(mt.InputError, match="splits the rows into groups"):
        fit("cohorts", "cohort_table", table)
    stored = mt.analyse(catch_ages=table, columns={"fleet": "ignore"})[0].analysis.direct.catch_ages
    assert age_matrix(read_stored(stored, AGE_SAMPLES).numbers).counts.sum() == 2 * sum(CATCH.values())


def test_a_blank_in_a_column_per_year_is_missing_and_not_zero():
    rows = by_age()
    rows[2][3] = ""
    matrix = age_matrix(read_stored(text([["age", *YEARS], *rows]), AGE_SAMPLES).numbers)
    assert np.argwhere(matrix.missing).tolist() == [[2, 2]]


def test_a_lowestoft_file_in_cohorts_warns_of_its_last_age_until_that_is_chosen():
    file = FISH / "09-cohorts-lowestoft.dat"
    chosen = fit("cohorts", "cohort_table", file, first_age=2, last_age=5)
    assert chosen.lead.value == approx(0.6028, abs=5e-5) and not warnings_among(chosen.warnings)
    assert "last_age" in [
        message.field for message in warnings_among(fit("cohorts", "cohort_table", file).warnings)
    ]


@pytest.mark.parametrize("name", ["ages_down.csv", "ages_per_fish.csv"])
def test_the_ages_of_the_catch_at_age_model_in_other_layouts(name):
    matrix = age_matrix(read_stored((DIRECT / name).read_text(), AGE_SAMPLES).numbers)
    assert matrix.counts.tolist() == pd.read_csv(DIRECT / "ages.csv", index_col=0).to_numpy().tolist()


def test_a_lowestoft_file_is_not_taken_for_fish_aged_without_a_warning():
    notes = read_stored(LAYOUTS["Lowestoft catch"], AGE_SAMPLES).numbers.notes
    assert [note.field for note in notes if getattr(note, "level", "") == "warning"] == ["fish_aged"]


@pytest.mark.parametrize("header", ["Year,Catch (t),CPUE", "year,catch_t,index (kg/tow)"])
def test_the_catch_and_the_index_may_state_their_units(header):
    table = "\n".join([header, *(DIRECT / "years_catch_t.csv").read_text().splitlines()[1:]])
    numbers, plain = read_stored(table, FISHERY).numbers, pd.read_csv(DIRECT / "years.csv")
    assert numbers["catch"].tolist() == plain["catch"].tolist()
    assert numbers["index"].tolist() == approx(plain["index"].tolist(), nan_ok=True)
    assert recognise({"a.csv": table.encode()}) == ["catch_at_age"]


def test_a_catch_in_numbers_is_not_taken_for_one_in_weight():
    with pytest.raises(mt.InputError, match="needs a column named catch"):
        read_stored("year,Catch (numbers),index\n2001,5,1", FISHERY)


@pytest.mark.parametrize(
    "header", ["age,numF,numM", "AGE,NUMF,NUMM", "Age,M_count,F_count", "age,n female,n m"]
)
def test_counts_by_sex_are_both_read(header):
    table = "\n".join([header, *(FISH / "07-counts-by-sex.csv").read_text().splitlines()[1:]])
    assert fit("catch_curve", "catch_table", table)["regression"].value == approx(0.3993, abs=5e-5)


@pytest.mark.parametrize("title", ["", "A profile over M\n\n"])
def test_a_profile_that_runs_across_the_page(title):
    m = fit("profile", "profile_table", title + (FISH / "15-profile-across.csv").read_text()).lead
    assert (m.value, m.low, m.high) == approx((0.218, 0.164, 0.275), abs=5e-4)


GROWTH = {"lc": 28, "linf": 55, "k": 0.2}


def test_stock_synthesis_bins_are_lower_edges_and_the_sample_size_is_its_own():
    found = fit("mean_length", "length_table", FISH / "16-ss3-length-bins.csv", **GROWTH)
    assert found.lead.value == approx(0.679, abs=5e-4)
    assert found.statistics["n"] == 42 and found.lead.se > 0.05  # 4,200 of 6,000, in a sample of 60


def test_stock_synthesis_rows_are_weighted_by_sample_size_and_may_have_two_sexes():
    table = (
        "yr,month,fleet,sex,part,Nsamp,28,32,40,28,32,40\n"
        "2001,7,1,3,0,30,0.5,0,0,0,0.5,0\n2002,7,1,0,0,10,0,0,900,0,0,0\n2003,7,-1,0,0,99,5,0,0,0,0,0"
    )
    # By hand: 15 fish at 30, 15 at 36 and 10 at 44 cm. The last row is switched off.
    for options in ({}, {"decimal": "."}):  # with an option, the table is stored as it was read
        found = fit("mean_length", "length_table", table.encode(), **GROWTH, **options)
        assert found.statistics["mean_length"] == approx(35.75) and found.statistics["n"] == 40


@pytest.mark.parametrize(("separator", "thousands", "decimal"), [("\t", ",", "."), (";", ".", ",")])
def test_separators_of_thousands_in_stock_synthesis_bins_are_not_guessed(separator, thousands, decimal):
    table = (FISH / "16-ss3-length-bins.csv").read_text().replace(",", separator)
    for number in ("1500", "1800", "1200"):
        table = table.replace(number, f"1{thousands}{number[1:]}")
    with pytest.raises(mt.InputError):
        fit("mean_length", "length_table", table.encode(), **GROWTH)
    found = fit("mean_length", "length_table", table.encode(), decimal=decimal, **GROWTH)
    assert found.lead.value == approx(0.679, abs=5e-4)


def plus_group_in_rows():
    rows = [[year, "6+" if age == 6 else age, n * (5 if age == 6 else 1)] for (year, age), n in CATCH.items()]
    return text([["year", "age", "catch"], *rows])


def test_cohorts_leave_out_a_plus_group_in_a_row_per_year_and_age():
    assert fit("cohorts", "cohort_table", plus_group_in_rows(), first_age=1).lead.value == approx(np.log(2))


@pytest.mark.parametrize(
    ("method", "fields", "rate", "then"),
    [
        ("catch_curve", {"catch_table": (FISH / "07-counts-by-sex.csv").read_text()}, "regression", 0.257),
        (
            "mean_length",
            {"length_table": (FISH / "16-ss3-length-bins.csv").read_text(), **GROWTH},
            "beverton_holt",
            0.744,
        ),
    ],
)
def test_saved_work_keeps_the_numbers_of_0_2_and_says_so(method, fields, rate, then):
    """The values are those that mtool 0.2.0 gave."""
    found = results(from_fields(upgraded(fields, 2)))[0].fit(method)
    assert found[rate].value == approx(then, abs=5e-4)
    assert any(
        "saved with mtool version 0.2, so mtool still reads" in message
        for message in warnings_among(found.warnings)
    )


def test_a_saved_table_that_reads_the_same_is_left_alone():
    fields = {"cohort_table": LAYOUTS["a column per age"]}
    assert upgraded(fields, 2)["cohort_table"] == fields["cohort_table"]
    assert upgraded({"cohort_table": plus_group_in_rows()}, 2)["cohort_table"].startswith(
        "# Kept as mtool 0.2"
    )


def test_a_question_that_another_hides_comes_in_the_same_stop():
    rows = [
        [age, 600 - 500 * 0.7**age + i, 0.9 * (600 - 500 * 0.7**age)] for age in range(1, 9) for i in range(4)
    ]
    table = text([["age", "TL", "FL"], *rows]).encode()
    with pytest.raises(Questions) as stop:
        mt.fit(table)
    assert [answer.as_keyword for answer in stop.value.likeliest_answers] == [
        "columns={'TL': 'length'}",
        "length_unit='mm'",
    ]


def test_a_table_that_gives_no_prior_at_all_stops_unless_its_layout_is_stated():
    with pytest.raises(mt.InputError, match=r"No stock in this table gets a prior.*template"):
        mt.batch_priors("stock,t0\nA,-1\nB,-0.5")
    assert len(mt.batch_priors("stock,t0\nA,-1\nB,-0.5", layout="wide")) == 2


def test_the_stated_limit_of_telemetry_can_be_reached():
    table = ("history\n" + ("1" + "0" * 998 + "D\n") * 10_000).encode()
    stored = mt.analyse(telemetry_table=table)[0].analysis.direct.telemetry_table
    assert len(read_stored(stored, TELEMETRY).codes["history"]) == 10_000
