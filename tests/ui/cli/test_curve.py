"""`mtool curve`."""

import csv
import io

import pandas as pd
import pytest

from support.curves import BY_YEAR


def test_command_line(mtool, tmp_path):
    stock = [
        "curve",
        "--tmax",
        20,
        "--linf",
        60,
        "--k",
        0.2,
        "--t0",
        0,
        "--timing",
        "start",
        "--target-m",
        0.3,
    ]
    run = mtool(*stock, "--male", "k=0.3", "--male-target-m", 0.4, "--scale-age", 5, "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(run.stdout)))
    assert (rows[0]["m"], "t0" in run.stderr) == ("", True)
    assert {row["sex"]: float(row["m"]) for row in rows if row["age"] == "5"} == {"female": 0.3, "male": 0.4}
    (events := tmp_path / "events.csv").write_text(BY_YEAR["events"])
    run = mtool(*stock, "--scale-age", 5, "--years", "2000-2001", "--events", events, "--format", "matrix")
    assert pd.read_csv(io.StringIO(run.stdout)).age_5.tolist() == pytest.approx([0.3, 0.8])
    assert "scaled to 0.3 over ages 6 to 20" in mtool(*stock).stdout
