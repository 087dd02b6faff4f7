"""A batch gives each stock what it has on its own."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from python_calamine import CalamineWorkbook

import mtool_core as mt
from mtool_core.analysis.batch import read_batch
from mtool_core.tables.io.writing import json_chunks

from support import ROOT
from support.pooled import ANY_STOCK, SIZES


@pytest.mark.parametrize("method", ["mixture", "inverse-variance", "calibrated"])
def test_a_row_equals_the_single_stock(method):
    rows = [{"tmax": 28, "k": 0.1, "linf": 30.6}, {"k": 0.3, "linf": 50}, {"tmax": "50; 60", "k": 0.1}]
    batch = read_batch(pd.DataFrame(rows), method=method)
    for at, row in enumerate(rows):
        single = mt.prior(**row, method=method)
        for name, values in batch.summary.items():
            assert values[at] == pytest.approx(getattr(single, name), rel=1e-9)


def test_formulas_stay_text():
    batch = read_batch(b"stock,tmax\n=1+1,10")
    assert "\n'=1+1," in batch.to_csv()
    book = CalamineWorkbook.from_filelike(io.BytesIO(batch.to_xlsx()))
    assert book.get_sheet_by_index(0).to_python()[1][0] == "=1+1"


@pytest.mark.parametrize(
    "column, expected",
    [
        (np.array([1, 2], np.int64), [1, 2]),
        (np.array([1, 2], np.uint8), [1, 2]),
        (np.array([True, False]), [True, False]),
        (np.array([0.1, np.nan], np.float32), [0.1, None]),
        ([np.int32(1), None], [1, None]),
    ],
)
def test_any_numpy_column_is_written_as_json(column, expected):
    """`mtool batch --format json` writes its columns in this way."""
    columns = read_batch({"stock": ["North", "South"], "tmax": [27, 54]}).columns()
    rows = json.loads("".join(json_chunks({**columns, "extra": column})))
    assert repr([row["extra"] for row in rows]) == repr(expected)  # repr tells 1 from 1.0 and True


def test_alaska_rockfish(shared):
    """Against the study's published values. It used 4.11 for 4.118, a quarter of the dry weight, and 273 for 273.15."""
    path, keys = shared / "user-files/alaska_rockfish_long.csv", ["species", "input_area", "version"]
    ours = read_batch(path, stock_columns=keys).to_pandas()
    published = pd.read_csv(path.with_name("alaska_rockfish_published_m.csv"), dtype={"version": str})
    both = published.dropna(subset="M_estimate").merge(ours, on=keys)
    for method, key, count, tolerance in [
        ("amax", "hamel_cope_tmax", 61, 1e-12),
        ("gsi", "hamel_gsi", 10, 1e-12),
        ("lvb", "then_growth", 11, 0.003),
    ]:
        rows = both[both.M_method == method]
        assert (rows.M_estimate / rows[key]).tolist() == pytest.approx([1] * count, rel=tolerance)
    rows = both[both.M_method == "temp"]
    ratio = 4**0.27 * np.exp(-7540 * (1 / (rows.temperature + 273) - 1 / (rows.temperature + 273.15)))
    assert (rows.M_estimate / rows.mccoy_gillooly / ratio).tolist() == pytest.approx([1] * 8, rel=1e-9)
    assert read_batch(path).summary["median"][0] == pytest.approx(mt.prior(tmax=[134, 106.2]).median)


@given(st.lists(st.tuples(ANY_STOCK, SIZES), min_size=1, max_size=6))
def test_a_batch_row_equals_the_single_stock(rows):
    stocks = [{"stock": f"Stock {chr(97 + at)}"} | traits | sizes for at, (traits, sizes) in enumerate(rows)]
    assume(any(len(stock) > 1 for stock in stocks))
    batch = mt.batch_priors(pd.DataFrame(stocks), layout="wide")
    for at, stock in enumerate(stocks):
        (result,) = mt.analyse(name=stock.pop("stock"), **stock)
        if prior := result.prior_if_any:
            assert {name: values[at] for name, values in batch.summary.items()} == approx(
                {name: getattr(prior, name) for name in batch.summary}, rel=1e-12
            )
            assert batch.notes[at] == " ".join(prior.warnings)
        else:
            assert np.isnan(batch.summary["median"][at])


def test_each_stock_says_what_its_prior_rests_on():
    """Expected: the order of preference in docs/methods/priors.md, applied to each row's cells."""
    source = ROOT / "examples" / "data-limited.csv"
    assert mt.batch_priors(source).rests_on == [
        "maximum age",
        "growth and maturity",
        "name and largest length, by regression",
        "name, by regression",
    ]
    table = {
        "tmax": [9, None, None],
        "k": [0.3, None, None],
        "linf": [None, 40, None],
        "temperature": [-1, 9, 9],
    }
    assert mt.batch_priors(table, method="calibrated").rests_on == [
        "maximum age and growth rate, by regression",
        "size and temperature, by regression",
        "",
    ]
