"""`mtool direct`."""

import json

from pytest import approx

from support.direct import BASS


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
