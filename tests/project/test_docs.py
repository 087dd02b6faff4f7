"""The manual matches the product."""

import math
import re
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest

import mtool_core as mt
from mtool_core.analysis.saved import open_analysis
from mtool_core.schedules.models import MODELS
from mtool_core.sources.datasets import THEN
from scripts.generate_docs import pages
from scripts.typesetting import SYMBOLS, latex

from support import ROOT

DOCS = ROOT / "docs"
MANUAL = [ROOT / "README.md", *sorted(path for path in DOCS.rglob("*.md") if "_build" not in path.parts)]


def name_of(path):
    return path.relative_to(ROOT).as_posix()


def blocks(path, language):
    return re.findall(rf"^```{language}\n(.*?)^```", path.read_text(encoding="utf-8"), re.M | re.S)


def test_generated_pages_are_current():
    for path, text in pages().items():
        assert path.read_text(encoding="utf-8") == text, "run python -m scripts.generate_docs"


@pytest.mark.parametrize("path", MANUAL, ids=name_of)
def test_links_lead_somewhere(path):
    for target in re.findall(r"\]\(([^)#:]+)[)#]", path.read_text(encoding="utf-8")):
        assert (path.parent / target).exists(), target


def commands(path):
    """`mtool app` would serve for ever, so only its options are checked."""
    lines = "".join(blocks(path, "sh")).replace("\\\n", " ").splitlines()
    assert all(line.startswith("mtool ") for line in lines), "this test can run only mtool's commands"
    words = [shlex.split(line, comments=True)[1:] for line in lines]
    python = [["-c", "\n".join(code)] for code in [blocks(path, "python")] if code]
    return [["-m", "mtool_ui.cli", *line, *["--help"] * (line[0] == "app")] for line in words] + python


@pytest.mark.parametrize("path", [path for path in MANUAL if commands(path)], ids=name_of)
def test_examples_run(path, tmp_path, request):
    """A page's examples run in order, in a copy of examples/. Downloads come from loopback."""
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    if any("install" in command for command in commands(path)):
        request.getfixturevalue("mirror")
        shutil.copy(request.getfixturevalue("shared") / "data" / THEN.file_name, tmp_path)
    for command in commands(path):
        done = subprocess.run(
            [sys.executable, *command], cwd=tmp_path, capture_output=True, text=True, errors="replace"
        )
        assert done.returncode == 0, (command, done.stderr)


def test_the_saved_analysis_shown_opens():
    """Expected: 5.4 / tmax."""
    (text,) = blocks(DOCS / "reference" / "saved-work.md", "json")
    assert mt.analyse(open_analysis(text.encode()))[0].prior.median == pytest.approx(5.4 / 32)


def test_examples_run_in_r(r_environment, tmp_path):
    """tests/project/test_tutorials.py runs the tutorial, which installs the package by itself."""
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    code = [block for path in MANUAL if path.parent.name != "tutorials" for block in blocks(path, "r")]
    assert code
    (tmp_path / "examples.R").write_text("\n".join(code), encoding="utf-8")
    done = subprocess.run(
        ["Rscript", "examples.R"], cwd=tmp_path, env=r_environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("index", [path for path in MANUAL if path.name == "index.md"], ids=name_of)
def test_an_index_lists_the_same_pages_as_its_menu(index):
    """The table is for those who read the Markdown, and the toctree is for the site."""
    in_table = re.findall(r"^\| \[.*?\]\((.*?)\.md\)", index.read_text(encoding="utf-8"), re.M)
    (toctree,) = blocks(index, r"\{toctree\}")
    assert in_table == toctree.split()[1:]


def test_every_picture_is_used_and_small():
    text = "".join(path.read_text(encoding="utf-8") for path in MANUAL)
    pictures = list((DOCS / "images").iterdir())
    assert pictures
    for picture in pictures:
        assert f"images/{picture.name})" in text
        assert picture.stat().st_size < 80_000, picture.name


@pytest.mark.parametrize("page", ["methods/m-at-age.md", "reference/curves.md"])
def test_every_curve_is_in_the_manual(page):
    text = (DOCS / page).read_text(encoding="utf-8")
    assert [model for model in MODELS if f"`{model}`" not in text] == []


def evaluate_latex(text, values):
    """Read LaTeX as a person would, without the code that wrote it. A space between two terms multiplies them."""
    for name, symbol in sorted(SYMBOLS.items(), key=lambda item: -len(item[1])):
        text = re.sub(rf"(?<![a-z\\]){re.escape(symbol)}(?![a-z_])", f"({values[name]})", text)
    for old, new in {
        r"\log_{10}": "log10",
        r"\ln": "log",
        r"\exp": "exp",
        r"\left": "",
        r"\right": "",
    }.items():
        text = text.replace(old, new)
    text = (
        text.replace(r"\dfrac", "divide")
        .replace("}{", ",")
        .replace("^", "**")
        .replace("{", "(")
        .replace("}", ")")
    )
    text = re.sub(r"(?<=[\d)]) (?=[\da-z(])", "*", text)
    return eval(text, {"divide": lambda a, b: a / b, "log10": math.log10, "log": math.log, "exp": math.exp})


@pytest.mark.parametrize("key", [key for key in mt.CATALOGUE if key != "chen_watanabe"])
def test_a_typeset_equation_gives_the_estimators_value(key):
    values = dict(
        zip(SYMBOLS, np.random.default_rng(1).uniform(0.1, 0.9, len(SYMBOLS)).tolist(), strict=True)
    )
    values |= {"tmax": 17.3, "t0": -0.7, "linf": 61.0, "tm": 3.1}
    estimator = mt.CATALOGUE[key]
    expected = estimator.function(*(np.array(values[name]) for name in estimator.inputs))
    assert evaluate_latex(latex(estimator.equation), values) == pytest.approx(expected, rel=1e-12)


def test_the_table_of_biased_maximum_ages():
    """Expected: the median oldest age in simulated samples, which does not use the page's formula."""
    text = (DOCS / "how-to" / "choose-a-prior.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([\d,]+) \| (\d+) yr, M ([\d.]+) \| (\d+) yr, M ([\d.]+) \|", text, re.M)
    assert len(rows) == 4
    random = np.random.default_rng(1)
    for count, *cells in rows:
        oldest = np.median(random.exponential(size=(1000, int(count.replace(",", "")))).max(axis=1))
        for z, age, m in ((0.2, *cells[:2]), (0.4, *cells[2:])):
            assert oldest / z == pytest.approx(int(age) + 0.5, abs=1)
            assert f"{5.4 / int(age):.2f}" == m
