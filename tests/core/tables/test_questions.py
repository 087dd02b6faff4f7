"""The reader of stocks asks about what it may have missed. The files are invented.

Expected medians are those of a clean table with the same inputs, such as 5.4/tmax.
"""

import pickle

import numpy as np
import pytest
from hypothesis import given as for_any
from hypothesis import strategies as st
from pytest import approx

import mtool_core as mt
from mtool_core.base.questions import Questions

from support import REFERENCE
from support.tables import given

NONE = np.nan


def case(number):
    (path,) = (REFERENCE / "failing" / "stocks").glob(f"{number:02}_*")
    return path


def medians(source, **options):
    return mt.batch_priors(source, **options).summary["median"].tolist()


def asked(source, **options):
    with pytest.raises(Questions) as stop:
        mt.batch_priors(source, **options)
    return stop.value


def as_options(remedies):
    options = {"columns": {remedy.key: remedy.value for remedy in remedies if remedy.key}}
    return options | {remedy.option: remedy.value for remedy in remedies if not remedy.key}


@pytest.mark.parametrize(
    "number, expected",
    [
        (3, [0.365, 0.445, NONE, NONE, NONE, 0.670, 0.844, NONE, NONE]),
        (4, [0.489]),
        (5, [0.464, 1.334, 0.417]),
        (7, [0.150, 0.101, 0.462]),
        (8, [0.318]),
        (9, [0.284]),
        (10, [0.360, 0.245]),
        (11, [0.186, 0.771, 0.245]),
        (12, [0.252, 0.310, 0.133]),
        (13, [0.212, 0.540]),
    ],
)
def test_tables_that_need_no_question(number, expected):
    assert medians(case(number)) == approx(expected, abs=5e-4, nan_ok=True)


@pytest.mark.parametrize(
    "number, n_questions, expected",
    [
        (1, 1, [0.210, 0.433, 0.297]),
        (2, 1, [1.55 * k for k in (0.21, 0.38, 0.44, 0.17, 0.62)]),
        (6, 4, [5.4 / 31, 5.4 / 42]),
        (14, 1, [5.4 / 28, 5.4 / 31, 5.4 / 20, 5.4 / 26]),
    ],
)
def test_the_first_answers_give_the_right_priors(number, n_questions, expected):
    stop = asked(case(number))
    assert len(stop.questions) == n_questions
    assert medians(case(number), **as_options(stop.likeliest_answers))[: len(expected)] == approx(
        expected, abs=5e-4
    )


@pytest.mark.parametrize("number", [1, 2, 14])
def test_every_answer_settles_its_question(number):
    for remedy in asked(case(number)).remedies:
        assert len(mt.batch_priors(case(number), **as_options([remedy]))) > 1


def test_questions_of_different_kinds_come_in_one_stop():
    stop = asked("stock,Linf,k,oldest fish,A50\nA,640,0.2,20,old\nB,800,0.1,30,young")
    assert [remedy.as_keyword for remedy in stop.likeliest_answers] == [
        "columns={'oldest fish': 'tmax'}",
        "length_unit='mm'",
        "columns={'A50': 'tm'}",
    ]
    assert str(stop).startswith("mtool has 3 questions") and str(pickle.loads(pickle.dumps(stop))) == str(
        stop
    )


@pytest.mark.parametrize(
    "header, cells",
    [
        ("Max age SD", [2, 3]),
        ("max age ref", [12, 14]),
        ("Oldest fish caught", [1998, 2004]),
        ("Max depth", [40, 90]),
        ("oldest fish source", ["Survey", "Port"]),
        ("Selectivity L50", [20, 30]),
    ],
)
def test_other_columns_raise_no_question(header, cells):
    assert medians({"stock": ["A", "B"], "k": [0.2, 0.1], header: cells}) == approx([0.31, 0.155])


def test_no_question_about_an_input_that_the_table_has():
    assert medians({"tmax": [27, 54], "oldest in 1990": [20, 40]}) == approx([0.2, 0.1])


@pytest.mark.parametrize("cells, role", [([3, 4], "tm"), ([30, 41], "lm")])
def test_the_size_of_its_values_says_what_mat50_is(cells, role):
    assert asked({"linf": [60, 80], "k": [0.2, 0.1], "Mat50": cells}).likeliest_answers[0].value == role


def test_small_fish_in_mm_grow_too_fast_for_cm():
    table = {"linf": [180, 240, 210], "k": [1.2, 0.7, 0.9]}
    assert asked(table).likeliest_answers[0].as_keyword == "length_unit='mm'"
    assert given(table, length_unit="in")["Row 2"]["linf"] == approx(180 * 2.54)


@pytest.mark.parametrize(
    "column, cells", [("tmax", [90, 80, 120, 60, 70]), ("k", [0.02, 0.03, 0.02, 0.01, 0.04])]
)
def test_a_prior_far_from_the_m_in_the_table_is_a_question(column, cells):
    assert "times lower than the M in your table" in asked({column: cells, "M": [0.4] * 5}).text
    assert len(mt.batch_priors({column: cells[:4], "M": [0.4] * 4})) == 4


def test_a_stock_that_lost_its_values_gets_no_prior_from_its_name():
    species = ["Gadus morhua", "Solea solea", "Clupea harengus"]
    batch = mt.batch_priors({"species": species, "tmax": ["27", "about 20", ""]})
    assert batch.summary["median"][:2] == approx([0.2, NONE], nan_ok=True)
    assert batch.basis == (
        "The priors are based on: maximum age (1 stock); the scientific name alone (1 stock). "
        "There is no prior for 1 stock."
    )
    assert batch.basis in repr(batch)


def test_a_column_of_units_for_one_input_overrules_a_general_one():
    table = "stock,Size unit,Linf,L50,L50 unit,k\nA,cm,60,300,mm,0.2"
    assert given(table)["A"] == {"linf": 60, "lm": 30, "k": 0.2}


def test_stocks_named_like_columns_are_a_question():
    with pytest.raises(mt.InputError, match="do not look like names"):
        mt.batch_priors("Parameter,V1,V2\nLinf,50,60\nk,0.2,0.3")


def test_an_error_cell_in_ods_is_named():
    assert "#DIV/0!" in " ".join(mt.batch_priors(case(13)).notes)


@for_any(st.lists(st.booleans(), min_size=2, max_size=5), st.randoms(use_true_random=False))
def test_studies_stay_paired_in_any_order_of_rows(has_t0, random):
    has_t0 = [True, False, *has_t0]
    curves = [
        (40.0 + study, 0.25 + study / 64, -1.0 - study if has else None) for study, has in enumerate(has_t0)
    ]
    rows = [
        f"Hake,study {study},{name},{value}"
        for study, curve in enumerate(curves)
        for name, value in zip(("linf", "k", "t0"), curve, strict=True)
        if value is not None
    ]
    random.shuffle(rows)
    read = given("\n".join(["stock,study,parameter,value", *rows]))["Hake"]
    assert sorted(zip(read["linf"], read["k"], read["t0"], strict=True)) == curves


def test_a_second_table_under_the_first_is_not_read_as_more_stocks():
    table = "Author,Site,k,t0\nA,North,0.2,-1\nB,South,0.1,-2\nAuthor,Site,Males,Females\nA,North,52,55"
    with pytest.raises(mt.InputError, match="Row 4 is a second header"):
        mt.batch_priors(table)


def test_a_study_that_a_misspelling_splits_is_named():
    text = case(4).read_text(encoding="utf-8")
    assert (
        "could not pair a linf"
        not in mt.batch_priors(text.replace("Survey A,Linf", "survey\u00a0A,Linf")).notes[0]
    )
    assert "could not pair a linf" in mt.batch_priors(text.replace("Survey A,Linf", "Survy A,Linf")).notes[0]


def test_headers_in_words_suggest_linf_and_k():
    stop = asked({"species": ["Gadus morhua"], "length_inf_cm": [110], "k_1_over_y": [0.2]})
    assert [answer.value for answer in stop.likeliest_answers] == ["k", "linf"]


def test_a_long_list_with_no_input_and_no_fish_is_refused():
    with pytest.raises(mt.InputError, match="no column of life-history values"):
        mt.batch_priors({"species": [f"setting.{number}" for number in range(30)], "x": range(30)})


def test_an_unread_cell_may_start_with_a_semicolon():
    assert asked({"k": [0.2, 0.1], "Oldest fish": [";20", "30"]}).likeliest_answers[0].value == "tmax"


def test_inches_are_offered_in_a_whole_word():
    stop = asked("All lengths are in inches\nstock,Linf,k\nA,24,0.2")
    assert stop.likeliest_answers[0].action == "read the lengths as inches"
