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
    assert "estimates total mortality Z, not M" in refused.stderr


def test_rows_are_picked_split_and_renamed(mtool):
    """Expected: Chapman–Robson for Elm and for all lakes, from the notes on the file."""

    def run(*options):
        return json.loads(mtool("direct", "catch-curve", case(4), "--format", "json", *options).stdout)

    assert run("--where", "lake=Elm")["estimates"][0]["z"] == approx(0.553, abs=5e-4)
    assert [group["group"] for group in run("--by", "lake")["groups"]] == ["Elm", "Ash", "Oak"]
    pooled = run("--column", "lake=ignore", "--column", "num=catch")
    assert pooled["estimates"][0]["z"] == approx(0.655, abs=5e-4) and "groups" not in pooled


def test_the_optional_parts_of_the_tag_model_and_the_newer_methods(mtool, shared):
    """Expected: ../shared/methods.md, sections 10 to 12."""

    def run(method, name, *flags):
        return json.loads(
            mtool("direct", method, shared / "data" / "methods" / name, *flags, "--format", "json").stdout
        )

    let_go = ("--let-go", shared / "data" / "methods" / "tags_let_go.csv", "--let-go-reporting", "0.4")
    tags = run("tags", "tags_kept.csv", "--reporting", "0.6", *let_go, "--m-periods", "2014")
    assert [tags["m"], tags["estimates"][0]["m"]] == approx([0.34387, 0.15393], rel=1e-3)
    three = run("tags", "tags_kept.csv", "--reporting", "0.6", "--m-periods", "2012", "--m-periods", "2014")
    assert [rate["id"] for rate in three["estimates"][:3]] == ["m_2010", "m_2012", "m_2014"]
    seen = run("telemetry", "sightings.csv", "--interval", "0.5", "--known-f", "0.1")
    assert [seen["z"], seen["natural_mortality"]["m"]] == approx([0.28713, 0.18713], rel=1e-3)
    dead = run("dead-counts", "dead_and_live.csv", "--persistence-days", "231", "--persistence-cv", "0.3")
    assert [dead["m"], dead["low"], dead["high"]] == approx([0.172719, 0.09290, 0.32112], rel=1e-3)


def test_the_regression_bounds_m_when_chapman_robson_is_withheld(mtool, tmp_path):
    """Too many fish are older than the last age for Chapman–Robson. The other estimates must still be shown."""
    (tmp_path / "ages.csv").write_text("age,catch\n1,100\n2,90\n3,81\n4,74\n5,65\n6,60\n")
    done = mtool("direct", "catch-curve", tmp_path / "ages.csv", "--tmax", 50, "--format", "json")
    assert done.returncode == 0, done.stderr
    document = json.loads(done.stdout)
    assert "chapman_robson" not in [estimate["id"] for estimate in document["estimates"]]
    assert document["m_upper_bound"] == document["estimates"][0]["z"]
