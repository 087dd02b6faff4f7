"""The command line's contract."""

import json
import shlex
import subprocess
import sys

import pytest
from pytest import approx

from mtool_core import CATALOGUE


def test_estimate_json(mtool):
    found = json.loads(mtool("estimate", "--tmax", 27, "--t0", "-0,5", "--format", "json").stdout)
    assert {"id": "hamel_cope_tmax", "m": 5.4 / 27, "sd_log": 0.31}.items() <= found["estimates"][0].items()
    assert {"id": "hamel_gsi", "reason": "needs gsi"} in found["skipped"] and found["warnings"] == []


def test_prior_to_a_file_with_warnings_on_standard_error(mtool, tmp_path):
    """Expected: by hand."""
    flags = "--tmax 20 --tmax 30 --linf 640 --user-m 0.2:0.3 --weight user_1=1 --weight hamel_cope_tmax=3 --format json"
    done = mtool("prior", *flags.split(), "-o", tmp_path / "prior.json")
    found = json.loads((tmp_path / "prior.json").read_text(encoding="utf-8"))
    assert [part["weight"] for part in found["components"]] == pytest.approx([0.375, 0.375, 0.25])
    assert done.stdout == "" and "mm" in done.stderr


def test_bad_input_exits_2_with_one_message_and_no_file(mtool, tmp_path):
    done = mtool("prior", "--k", "-1", "-o", tmp_path / "out")
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert done.stderr == "Error: k is -1, but must be above 0 and at most 100 per yr.\n"


def test_methods(mtool):
    assert len(json.loads(mtool("methods", "--format", "json").stdout)["methods"]) == len(CATALOGUE)


def test_the_core_and_the_command_line_load_nothing_heavy():
    code = "import sys, mtool_core, mtool_ui.cli; print([m for m in ('streamlit', 'plotly', 'pandas') if m in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_a_repeated_male_input_is_a_list(mtool):
    """Expected: 5.4 / tmax."""
    done = mtool("prior", "--tmax", 30, "--male", "tmax=20", "--male", "tmax=27", "--format", "json")
    assert [part["m"] for part in json.loads(done.stdout)["male"]["components"]] == pytest.approx([0.27, 0.2])


@pytest.mark.parametrize("command", ["batch", "validate", "direct catch-curve", "curve --own-curve"])
def test_no_command_writes_over_its_table(mtool, tmp_path, command):
    (path := tmp_path / "data.csv").write_text("age,m\n1,0.2\n")
    done = mtool(*command.split(), path, "-o", path)
    assert done.returncode == 2 and "would overwrite" in done.stderr
    assert path.read_text() == "age,m\n1,0.2\n"


def test_a_file_name_that_promises_another_format_gets_a_warning(mtool, tmp_path):
    assert "although the name ends in .csv" in mtool("prior", "--tmax", 25, "-o", tmp_path / "p.csv").stderr
    assert mtool("prior", "--tmax", 25, "--format", "csv", "-o", tmp_path / "p.csv").stderr == ""


def test_the_command_line(mtool):
    found = json.loads(mtool("prior", "--tmax", 27, "--k", 0.1, "--format", "json").stdout)
    assert (found["name"], found["median"], found["warnings"]) == ("Recommended (5.4/tmax)", approx(0.2), [])
    assert (found["checks"][0]["id"], found["checks"][0]["m"]) == ("growth", approx(0.155))


def test_the_questions_about_a_table_end_with_a_command_that_runs(mtool, tmp_path):
    path = tmp_path / "my stocks.csv"
    path.write_text("stock,Linf,k,Oldest fish's age\nA,640,0.2,27\n", encoding="utf-8")
    stop = mtool("batch", path, "--format", "json")
    assert stop.returncode == 2 and "2 questions" in stop.stderr
    done = mtool(*shlex.split(stop.stderr.splitlines()[-1])[1:])
    (stock,) = json.loads(done.stdout)
    assert (stock["linf"], stock["median"]) == approx((64, 5.4 / 27))
    assert done.stderr.startswith("Note: The priors are based on: maximum age (1 stock).")
