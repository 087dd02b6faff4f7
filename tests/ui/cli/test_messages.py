"""Warnings, notes, remedies, progress and help on the command line."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from mtool_core.direct.records import RECORDS
from mtool_ui.cli.help import OPENINGS, direct_opening

from support import ROOT

EXAMPLES = ROOT / "examples"


def test_warnings_come_before_notes_and_quiet_hides_only_notes(mtool):
    command = ["direct", "catch-curve", "--specimens", EXAMPLES / "fish.csv", "--unfished", "--update"]
    lines = mtool(*command).stderr.splitlines()
    assert "uses the same fish twice" in lines[0] and len(set(lines)) == len(lines) > 3
    assert [line.split(":")[0] for line in lines] == ["Warning"] + ["Note"] * (len(lines) - 1)
    assert mtool(*command, "--quiet").stderr.splitlines() == lines[:1]


def test_a_remedy_is_a_flag_that_can_be_pasted_whatever_the_header(mtool, tmp_path):
    header = "Max age; it's $(known)"
    (file := tmp_path / "stocks.csv").write_text(f"stock,k,{header}\na,0.2,20\nb,0.1,40\nc,0.3,10\n")
    flag = re.search(r"as tmax, use (--column .*?)\. To ignore", mtool("batch", file).stderr)[1]
    assert shlex.split(flag) == ["--column", f"{header}=tmax"]
    done = mtool("batch", file, *shlex.split(flag), "--format", "json")
    assert json.loads(done.stdout)[0]["median"] == pytest.approx(0.27) and "Warning" not in done.stderr


def test_a_remedy_is_offered_only_by_a_command_that_has_its_flag(mtool):
    file = ROOT / "tests" / "reference" / "failing" / "fish" / "01-hidden-plus-group.csv"
    fit, prior = mtool("fit", file).stderr, mtool("prior", "--specimens", file).stderr
    assert "--confirm-tmax" in fit and "--tmax NUMBER" not in fit and "--tmax NUMBER" in prior


def test_a_batch_on_a_terminal_is_a_short_table(mtool, on_a_terminal, tmp_path):
    (file := tmp_path / "many.csv").write_text(
        "stock,tmax\n" + "".join(f"s{at},27\n" for at in range(20_000))
    )
    shown, redirected = on_a_terminal("batch", file), mtool("batch", file)
    assert "first 20 of 20,000" in shown and "-o priors.csv" in shown and "% done" in shown
    assert shown.count("\n") < 40
    assert redirected.stdout.startswith("stock,median,") and "% done" not in redirected.stderr
    basis, header, *_ = on_a_terminal("batch", EXAMPLES / "data-limited.csv", "--format", "csv").splitlines()
    assert basis.startswith("Note: The priors are based on:") and header.startswith("stock,median,")
    assert "maximum age (20,000 stocks)" in shown


ALL = OPENINGS | {f"direct {method.replace('_', '-')}": direct_opening(method) for method in RECORDS}


@pytest.mark.parametrize("name", ["prior", "batch", "data list", "direct tags", "ss3 write"])
def test_help_opens_with_two_examples_and_the_common_options(mtool, name):
    top = "\n".join(mtool(*name.split(), "--help").stdout.splitlines()[:60])
    assert all(example in top[:900] for example in ALL[name].examples) and "--quiet" in top


@pytest.mark.parametrize("name", [name for name in ALL if name not in ("app", "data install", "data list")])
def test_the_examples_in_the_help_run(name, tmp_path):
    folder = shutil.copytree(EXAMPLES, tmp_path / "examples")
    for example in (example for example in ALL[name].examples if "FILE" not in example):
        command = [sys.executable, "-m", "mtool_ui.cli", *shlex.split(example)[1:]]
        done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
