"""JSON, CSV and the workbook's tables, read back. Expected values are 5.4/tmax and typed numbers."""

import io
import json

import pandas as pd
from pytest import approx

import mtool_core as mt
from mtool_core.exports import curves, outputs
from mtool_core.exports.tables import table

FOUND = mt.analyse(
    tmax=3,
    male={"tmax": 2},
    model="constant,siler",
    ages="1-2",
    years="2000-2001",
    events="year,m,first_age\n2001,1,2",
    reasons={"hamel_cope_tmax": "Well aged", "then_nls": "Superseded"},
)


def read(text):
    return pd.read_csv(io.StringIO(text))


def test_estimates():
    rows = read(outputs.estimates_text(FOUND, "csv")).query("id == 'hamel_cope_tmax'")
    assert dict(zip(rows.sex, rows.m, strict=True)) == approx({"female": 1.8, "male": 2.7})
    assert json.loads(outputs.estimates_text(FOUND, "json"))["male"]["estimates"][0]["m"] == approx(2.7)


def test_curves():
    assert read(curves.curve_csv(FOUND)).m.tolist() == approx([1.8, 1.8, 2.7, 2.7])
    assert read(curves.matrix_csv(FOUND)).age_2.tolist() == approx([1.8, 2.8, 2.7, 3.7])
    male = json.loads(curves.curve_json(FOUND))["male"]
    assert male["by_year"][1] == approx({"year": 2001, "age_1": 2.7, "age_2": 3.7})
    assert [row["id"] for row in male["skipped"]] == ["siler"] and male["models"][0]["target_m"] == approx(
        2.7
    )


def test_weights_carry_their_reasons():
    assert [(row["sex"], row["id"], row["weight"], row["reason"]) for row in table("weights", FOUND[:1])] == [
        ("female", "hamel_cope_tmax", 1, "Well aged"),
        ("female", "then_nls", 0, "Superseded"),
    ]
