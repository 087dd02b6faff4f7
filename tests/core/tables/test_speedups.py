"""The fast ways of reading and writing a long table give what the plain ways give."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some
from hypothesis.extra.numpy import arrays

import mtool_core as mt
from mtool_core.base.equality import same
from mtool_core.tables.io.writing import csv_chunks
from mtool_core.tables.stocks import reading as stocks

CELLS = some.sampled_from(
    ["", "NA", "-", "0", "-0", "-1", "12", "12.", "0.25", "1.250", "007", "601", "3; 4", "x", "0,5"]
)


@given(arrays(float, (5, 3), elements=some.floats() | some.floats(1e-5, 1e3) | some.floats(1e15, 1e17)))
def test_numbers_are_written_as_repr_writes_them(table):
    columns = {"a": table[:, 0], "name": ["=x", "y", "y", None, 1], "b": table[:, 1], "c": table[:, 2]}
    texts = [["" if value != value else repr(value) for value in row] for row in table.tolist()]
    lines = [f"{a},{name},{b},{c}" for (a, b, c), name in zip(texts, ["'=x", "y", "y", "", "1"], strict=True)]
    assert "".join(csv_chunks(columns, size=2)).splitlines() == ["a,name,b,c", *lines]


@given(
    some.lists(some.tuples(CELLS, CELLS, CELLS), min_size=1, max_size=3), some.sampled_from(["", "cm", "mm"])
)
def test_a_column_read_at_once_is_read_as_cell_by_cell(rows, unit):
    def read():
        table = [["stock", "tmax", "linf", "t0"], *([f"s{at}", *row] for at, row in enumerate(rows))]
        try:
            found = mt.batch_priors(table, length_unit=unit)
        except mt.InputError as error:
            return str(error)
        return found.columns()

    fast = read()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stocks, "_plain", lambda column, plan: None)
        assert same(fast, read())


def test_the_kept_points_of_chi_squared_are_scipys():
    from scipy.stats import chi2

    from mtool_core.priors.pooled import _CHI2_95

    assert np.array(_CHI2_95) == pytest.approx(chi2.isf(0.05, [1, 2, 3, 4]), rel=1e-12)
