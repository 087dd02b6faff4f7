"""Refitting the published models."""

import numpy as np
import pytest
from pytest import approx

from mtool_core.base.errors import InputError
from mtool_core.evidence import refitting, validation
from mtool_core.tables.stocks.layouts import TableOptions

OBSERVED = TableOptions(observed=True)


def test_refits_recover_the_published_coefficients(then):
    """Then et al. (2015), Table 3, and Hamel & Cope (2022), each to its printed precision."""
    printed = {
        "hamel_cope_tmax": "5.40",
        "then_tmax": "5.109",
        "then_lm": "1.717 -1.01",
        "then_nls": "4.899 -0.916",
        "hamel_cope_k": "1.55",
        "then_k": "1.692",
        "then_k2": "0.098 1.55",
        "then_growth": "4.118 0.73 -0.33",
    }
    fits = refitting.refit(then, then.has())
    assert [fit["id"] for fit in fits] == list(printed)
    for fit in fits:
        assert fit["n"] == (226 if "tmax" in fit["equation"] else 218)
        for found, text in zip(fit["coefficients"], printed[fit["id"]].split(), strict=True):
            assert f"{found['value']:.{len(text.split('.')[1])}f}" == text
            assert found["q025"] < found["value"] < found["q975"]
    # Normal theory for a mean of logs, whose SD is 0.43.
    (a,) = fits[0]["coefficients"]
    assert np.log(a["q975"] / a["q025"]) == approx(2 * 1.96 * 0.43 / 226**0.5, rel=0.15)
    assert fits[0]["cv_rmse_log"] == approx(0.43, abs=0.01)


def test_tables_that_cannot_be_scored_or_refitted():
    with pytest.raises(InputError, match="column named M"):
        validation.of_table(b"stock,tmax\nA,10\n", OBSERVED)
    with pytest.raises(InputError, match="cannot be compared"):
        validation.of_table(b"stock,M\nA,0.1\n", OBSERVED)
    found = validation.of_table(b'stock,tmax,M\nA,"10; 40",0.27\n', OBSERVED)
    assert next(row for row in found.scores if row["id"] == "hamel_cope_tmax")["rmse_log"] == approx(0)
    with pytest.raises(InputError, match="at least 10"):
        refitting.refit(found.data, found.rows)


def test_a_constant_input_gives_no_slope():
    table = "stock,tmax,M\n" + "".join(f"S{n},10,0.{n + 30}\n" for n in range(12))
    found = validation.of_table(table.encode(), OBSERVED)
    assert [fit["id"] for fit in refitting.refit(found.data, found.rows)] == ["hamel_cope_tmax", "then_tmax"]
