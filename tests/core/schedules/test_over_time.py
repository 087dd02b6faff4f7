"""M by year and age."""

import numpy as np
import pytest

import mtool_core as mt
from mtool_core.exports import curves as outputs

from support.curves import BY_YEAR


def test_m_by_year_against_sums_written_out():
    (result,) = mt.analyse(**BY_YEAR)
    assert outputs.matrix_of(result).m == pytest.approx(np.array([[0.5, 0.15, 0.1], [0.7, 0.75, 0.6]]))
    for change, words in (
        ({"years": "2000-2002"}, "no index for 2002"),
        ({"predators": "year,cod\n2000.5,1"}, "whole"),
    ):
        with pytest.raises(mt.InputError, match=words):
            outputs.matrix_of(mt.analyse(**BY_YEAR | change)[0])


def test_an_event_takes_in_its_first_and_last_ages():
    events = "year,m,first_age,last_age\n2000,1,1,3\n2000,10,,0"
    (result,) = mt.analyse(model="constant", target_m=0.1, ages="0-4", years="2000-2000", events=events)
    assert outputs.matrix_of(result).m[0] == pytest.approx([10.1, 1.1, 1.1, 1.1, 0.1])


def test_an_event_outside_the_years_is_named():
    (result,) = mt.analyse(**BY_YEAR | {"events": "year,m\n1990,1"})
    assert "event of 1990" in outputs.matrix_of(result).warnings[0]
