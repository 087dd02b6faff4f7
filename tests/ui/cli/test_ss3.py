"""`mtool ss3` and `mtool fit`. Expected: the values in the invented files of examples/."""

import json
import shutil

from pytest import approx

from support.ss3 import EXAMPLE, files_of, invented


def test_write_then_read(mtool, tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "model")
    run = mtool("ss3", "write", str(folder), "--tmax", "27", "-o", str(folder / "new.ss"))
    assert "- 0.05 0.6 0.2 " in run.stderr
    read = json.loads(mtool("ss3", "read", str(folder / "new.ss"), "--format", "json").stdout)
    assert (read["female"]["m"], read["male"]["linf"], read["natm_type"], read["nages"]) == (0.2, 50, 0, 12)
    assert read["female"]["prior"]["type"] == "lognormal"


def test_the_original_is_never_replaced(mtool, tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "model")
    for name in files_of(folder):
        run = mtool("ss3", "write", str(folder), "--tmax", "27", "-o", str(folder / name))
        assert run.returncode == 2 and "overwrite" in run.stderr
    assert files_of(folder) == files_of(EXAMPLE)


def test_a_model_or_specimens_feed_any_command(mtool):
    estimates = json.loads(mtool("estimate", "--ss3", str(EXAMPLE), "--format", "json").stdout)["male"][
        "estimates"
    ]
    assert next(row["m"] for row in estimates if row["id"] == "hamel_cope_k") == approx(1.55 * 0.25)
    fish = str(EXAMPLE.with_name("fish.csv"))
    (group,) = json.loads(mtool("fit", fish, "--format", "json").stdout)["groups"]
    prior = json.loads(mtool("prior", "--specimens", fish, "--format", "json").stdout)
    assert prior["median"] == approx(5.4 / group["tmax"])


def test_a_fit_its_starting_values_and_a_profile(mtool, shared):
    """Expected: tables 5 and 7 of ../shared/stock-synthesis-fits.md."""
    samples = shared / "data" / "ss3-fits"
    for flags, source, k in (([], "Report.sso.gz", 0.146459), (["--start-values"], "control.ss", 0.25)):
        read = json.loads(
            mtool("ss3", "read", samples / "fitted" / "constant", "--format", "json", *flags).stdout
        )
        assert (read["source"], read["female"]["k"]) == (source, k)
        run = mtool("estimate", "--ss3", samples / "fitted" / "constant", "--format", "json", *flags)
        estimates = {row["id"]: row["m"] for row in json.loads(run.stdout)["female"]["estimates"]}
        assert estimates["hamel_cope_k"] == approx(1.55 * k)
    profile = json.loads(mtool("direct", "profile", samples / "profile", "--format", "json").stdout)
    assert [profile[key] for key in ("m", "low", "high")] == approx([0.10201, 0.09508, 0.10928], abs=1e-5)


def test_runs_are_written_once(mtool, tmp_path):
    command = ("ss3", "runs", EXAMPLE, "--m", "0,1", "--m", "0.3", "-o", tmp_path / "runs")
    assert "male M is fixed at 1.25 times female M" in mtool(*command).stdout
    read = json.loads(mtool("ss3", "read", tmp_path / "runs" / "run_2_m_0.3", "--format", "json").stdout)
    assert (read["female"]["m"], read["male"]["m"]) == (0.3, 0.375)
    again = mtool(*command)
    assert again.returncode == 2 and "existing runs" in again.stderr


def test_the_changed_starter_is_offered(mtool, tmp_path):
    for name, content in invented(("0 # initial", "1 # initial")).items():
        (tmp_path / name).write_bytes(content)
    command = ("ss3", "write", tmp_path, "--tmax", "27", "-o", tmp_path / "new.ss")
    assert "--starter FILE" in mtool(*command).stderr
    assert "overwrite" in mtool(*command, "--starter", tmp_path / "starter.ss").stderr
    mtool(*command, "--starter", tmp_path / "new-starter.ss")
    assert (tmp_path / "new-starter.ss").read_bytes() == (EXAMPLE / "starter.ss").read_bytes()
