"""`mtool direct`."""

import json

from pytest import approx

from support.direct import BASS
from support.tables import case


def test_command_line(mtool, tmp_path):
    (file := tmp_path / "bass.csv").write_text(BASS)
    found = json.loads(
        mtool("direct", "catch-curve", file, "--first-age", 6, "--tmax", 18, "--format", "json").stdout
    )
    assert {row["id"]: row["z"] for row in found["estimates"]}["chapman_robson"] == approx(0.801323, abs=1e-6)
    assert found["implied_f"] == approx(0.801323 - 5.4 / 18, abs=1e-6)  # FSA's Z less Hamel & Cope's M
    refused = mtool("direct", "catch-curve", file, "--tmax", 18, "--update")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "estimates Z, not M" in refused.stderr


def test_rows_are_picked_split_and_renamed(mtool):
    """Expected: Chapman–Robson for Elm and for all lakes, from the notes on the file."""

    def run(*options):
        return json.loads(mtool("direct", "catch-curve", case(4), "--format", "json", *options).stdout)

    assert run("--where", "lake=Elm")["estimates"][0]["z"] == approx(0.553, abs=5e-4)
    assert [group["group"] for group in run("--by", "lake")["groups"]] == ["Elm", "Ash", "Oak"]
    pooled = run("--column", "lake=ignore", "--column", "num=catch")
    assert pooled["estimates"][0]["z"] == approx(0.655, abs=5e-4) and "groups" not in pooled
