"""`mtool validate`."""

import json

import numpy as np
from pytest import approx

from mtool_core.sources import shipped


def test_a_users_table_is_scored(mtool, tmp_path):
    """By hand: 5.4/tmax is twice the first M and equal to the second."""
    (table := tmp_path / "own.csv").write_text("stock,tmax,M\nA,10,0.27\nB,20,0.27\nC,30,\n")
    run = mtool("validate", table, "--format", "json")
    score = next(row for row in json.loads(run.stdout)["scores"] if row["id"] == "hamel_cope_tmax")
    assert (score["n"], score["coverage95"], score["in_sample"]) == (2, 1, False)
    assert (score["bias_log"], score["rmse_log"]) == approx((np.log(2) / 2, np.log(2) / 2**0.5))
    assert "1 of 3" in run.stderr


def test_validate_needs_no_data_but_a_taxon_does(mtool):
    assert json.loads(mtool("validate", "--format", "json").stdout)["scores"] == shipped.scores()
    run = mtool("validate", "--taxon", "Gadidae")
    assert run.returncode == 2 and "mtool data install then2015" in run.stderr
