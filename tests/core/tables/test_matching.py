"""An input that a contributor adds is read correctly, even if its unit is also the letter of a sex."""

import pytest

from mtool_core.base.parsing import positive
from mtool_core.inputs.life_history import OTHER, Input
from mtool_core.tables.columns import headers
from mtool_core.tables.io.grid import pasted_grid
from mtool_core.tables.stocks.layouts import plan_table
from mtool_core.tables.stocks.reading import read_stocks


@pytest.fixture
def new_inputs(monkeypatch):
    """Depth in metres and soak time in hours. Neither unit has a conversion table."""
    for name, unit in (("depth", "m"), ("soak", "h")):
        item = Input(name, name.title(), unit, OTHER, positive(11_000), help="", aliases="")
        monkeypatch.setitem(headers.NUMERIC, name, item)
        monkeypatch.setitem(headers._ALIASES, name, name)
    headers.read_header.cache_clear()
    yield
    headers.read_header.cache_clear()


@pytest.mark.parametrize("m_is_male", [False, True])
@pytest.mark.parametrize(
    ("header", "role", "unit", "sex"),
    [
        ("Depth (m)", "depth", "m", ""),
        ("Mean depth [M]", "depth", "m", ""),
        ("Female depth (m)", "depth", "m", "female"),
        ("Depth (m), males", "depth", "m", "male"),
        ("Soak (h)", "soak", "h", ""),
    ],
)
def test_an_inputs_own_unit_in_brackets_is_never_a_sex(new_inputs, header, role, unit, sex, m_is_male):
    reading = headers.read_header(header, m_is_male)
    assert (reading.role, reading.unit.name, reading.sex) == (role, unit, sex)


def test_without_brackets_the_letter_is_a_sex_only_beside_females(new_inputs):
    assert headers.read_header("depth_m").maybe == "depth"
    assert headers.read_header("depth_m", True).sex == "male"
    assert headers.read_header("depth_m (m)", True).sex == "male"


def test_a_depth_serves_both_sexes(new_inputs):
    stocks = read_stocks(plan_table(pasted_grid("stock,tmax_f,tmax_m,Depth (m)\nA,30,20,150")))
    assert stocks.names == ["A (female)", "A (male)"]
    assert stocks.values["depth"].tolist() == [150, 150]


def test_metres_are_not_the_own_unit_of_a_length_in_cm():
    assert headers.read_header("Linf (m)").unit.name == "m"
    assert headers.read_header("Linf (M)", True).sex == "male"
