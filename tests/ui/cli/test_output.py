"""Nothing is lost, and nothing is unbounded."""

import json
import os
import stat
import subprocess
import sys

import pytest

from support import ROOT
from support.tables import case

posix = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's devices and limits")
MTOOL = [sys.executable, "-m", "mtool_ui.cli"]
PRIOR = ["prior", "--tmax", "27", "--format", "json"]


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_a_saved_analysis_is_never_written_over(mtool, tmp_path, link):
    mtool("report", "--tmax", 9, "--format", "analysis", "-o", saved := tmp_path / "s.json")
    before, target = saved.read_text(), tmp_path / "other.json" if link else saved
    if link:
        link(saved, target)
    done = mtool("prior", "--analysis", saved, "-o", target)
    assert (done.returncode, saved.read_text()) == (2, before) and "would overwrite" in done.stderr


def test_nor_is_a_file_read_as_standard_input(tmp_path):
    (path := tmp_path / "a.csv").write_text("stock,tmax\nA,9\n")
    with path.open() as file:
        assert subprocess.run([*MTOOL, "batch", "-", "-o", path], stdin=file, cwd=ROOT).returncode == 2
    assert path.read_text() == "stock,tmax\nA,9\n"


@posix
def test_a_files_mode_is_kept_and_respected(mtool, tmp_path):
    (path := tmp_path / "p.json").write_text("old")
    path.chmod(0o444)
    assert "read-only" in mtool(*PRIOR, "-o", path).stderr and path.read_text() == "old"
    path.chmod(0o660)
    mtool(*PRIOR, "-o", path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o660 and "median" in path.read_text()


@posix
def test_dev_stdout_is_written_through(tmp_path):
    (log := tmp_path / "log").write_text("first\n")
    with log.open("a") as stream:
        subprocess.run([*MTOOL, *PRIOR, "-o", "/dev/stdout"], stdout=stream, check=True, cwd=ROOT)
    assert json.loads(log.read_text().removeprefix("first\n"))["median"] == pytest.approx(0.2)


def limited(limit, size, arguments, **more):
    import resource

    def restrict():
        resource.setrlimit(getattr(resource, limit), (size, size))

    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"} | more.pop("env", {})
    more = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": ROOT} | more
    return subprocess.run([*MTOOL, *map(str, arguments)], preexec_fn=restrict, env=environment, **more)


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_is_cut_short_is_an_error(tmp_path, unbuffered):
    draws, env = (
        ["prior", "--tmax", 9, "--format", "draws"],
        {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"},
    )
    for target in (tmp_path / "out", "/dev/full"):
        with open(target, "w") as stream:
            done = limited("RLIMIT_FSIZE", 4096, draws, stdout=stream, env=env)
        assert done.returncode == 2 and done.stderr.startswith("Error: The results were not written in full")
    (kept := tmp_path / "out").write_text("old")
    assert limited("RLIMIT_FSIZE", 4096, [*draws, "-o", kept], env=env).returncode == 2
    assert kept.read_text() == "old" and list(tmp_path.iterdir()) == [kept]


SETS = [
    "--tmax",
    ";".join(str(20 + at / 100) for at in range(990)),
    "--linf",
    50,
    "--k",
    0.2,
    "--t0",
    -1,
    "--tm",
    4,
]
MODELS = "lorenzen,gulland,charnov,gislason,brodziak,chen_watanabe,lorenzen_2022"


@posix
@pytest.mark.parametrize(
    "arguments, refusal",
    [
        (["batch", case(25), "--preset", "nmt"], ""),
        (["prior", *SETS, "--preset", "nmt", "--format", "csv"], ""),
        (["batch", case(24)], "nearly empty"),
        (["curve", *SETS, "--model", MODELS, "--timing", "mean", "--step", 0.01], "the limit is 20 million"),
    ],
)
def test_large_work_is_done_or_refused_in_500_mb(arguments, refusal):
    done = limited("RLIMIT_AS", 500 * 2**20, arguments)
    assert done.returncode == (2 if refusal else 0) and refusal in done.stderr


def test_control_characters_do_not_reach_the_terminal(mtool, tmp_path):
    name = "Cod\x1b[2J\x07\x9b\u202e"
    (path := tmp_path / "a.csv").write_text(f"stock,tmax,{name}\n{name},9,1\n", encoding="utf-8")
    for done in (
        mtool("batch", path),
        mtool("batch", path, "--sheet", name),
        mtool("prior", "--user-m", f"{name}=0.2"),
    ):
        said = done.stdout + done.stderr
        assert "Cod" in said and not set(said) & set("\x1b\x07\x9b\u202e")


def test_a_message_is_short_whatever_it_is_about(mtool, tmp_path):
    fields = {f"field{at}": "1" for at in range(500)} | {"tmax": 10**400}
    (path := tmp_path / "s.json").write_text(
        json.dumps({"format": "mtool-analysis", "version": 2, "fields": fields})
    )
    done = mtool("prior", "--analysis", path)
    assert done.returncode == 2 and len(done.stderr) < 1300


def test_a_csv_for_excel_is_written_only_on_request(mtool, tmp_path):
    table, result = tmp_path / "stocks.csv", tmp_path / "priors.csv"
    table.write_text("stock,tmax\nBesugo del Cantábrico,20", encoding="utf-8")
    assert "add --excel" in mtool("batch", table, "-o", result).stderr
    plain = result.read_bytes()
    assert plain.startswith(b"stock,")
    assert "--excel" not in mtool("batch", table, "-o", result, "--excel").stderr
    assert result.read_bytes() == b"\xef\xbb\xbf" + plain
