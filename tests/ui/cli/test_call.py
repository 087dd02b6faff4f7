"""`mtool call`, which other programs use. tests/project/test_r_package.py compares its results with Python's."""

import json

import pytest

import mtool_core as mt
from mtool_core.analysis.saved import save_analysis
from mtool_ui.calls.answers import answer

GROWTH = {"tmax": 28, "linf": 30.6, "k": 0.1, "t0": -2.89}


def call(function, keywords):
    return answer(function, json.dumps(keywords).encode())


def test_the_command_writes_json_and_its_status_shows_an_error(mtool, tmp_path):
    """Expected: 5.4 / tmax."""
    done = mtool("call", "prior", "examples/keywords.json")
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["result"]["priors"][0]["median"] == pytest.approx(5.4 / 28)
    (tmp_path / "bad.json").write_text('{"tmax": -1}')
    done = mtool("call", "prior", tmp_path / "bad.json")
    assert done.returncode == 2
    assert "tmax is -1" in json.loads(done.stdout)["errors"][0]["text"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"tmax=3", "not valid JSON"),
        (b"\xff\xfe\x00", "not valid JSON"),
        (b"[" * 100_000, "not valid JSON"),
        (b"[1]", "must be a JSON object"),
        (b'{"tmax": 3, "tmax": 4}', "appears 2 times"),
        (b'{"tmax": 3, "weights": [1, 2]}', "a name with each value"),
        (b'{"tmax": {"F": 30, "M": 20}}', "both females and males"),
        (b'{"analysis": "absent.json"}', "absent.json"),
        (b"[]", "No input was given"),
    ],
    ids=range(9),
)
def test_bad_keywords_get_a_message(content, cause):
    document = answer("estimate", content)
    assert document["result"] is None
    assert cause in document["errors"][0]["text"]


def test_a_saved_analysis_is_the_start_and_keywords_override_it(tmp_path):
    """Expected: 5.4 / tmax."""
    (tmp_path / "saved.json").write_text(save_analysis(mt.analyse(tmax=27, male={"tmax": 18})[0].analysis))
    priors = call("prior", {"analysis": str(tmp_path / "saved.json"), "tmax": 54})["result"]["priors"]
    assert [prior["median"] for prior in priors] == pytest.approx([0.1, 0.3])


def test_one_age_is_one_point():
    columns = call("curve", GROWTH | {"ages": 5})["result"]["table"]["columns"]
    assert (columns["age"], columns["m"]) == ([5], mt.curve(**GROWTH, ages=[5]).m.tolist())


def test_m_by_year_is_not_lost():
    """Expected: the event adds 0.5 in its year."""
    document = call("curve", GROWTH | {"events": {"year": [2001], "m": [0.5]}, "years": [2000, 2001]})
    first_age = list(document["result"]["by_year"]["columns"].values())[1]
    assert first_age[1] - first_age[0] == pytest.approx(0.5)
    assert any("by_year" in message["text"] for message in document["messages"])


def test_consecutive_ages_are_a_range_and_other_lists_are_not():
    """R writes 5:28 as a list of every age."""
    listed = call("curve", GROWTH | {"scale_ages": list(range(5, 29))})["result"]["table"]["columns"]
    assert listed["m"] == mt.curve(**GROWTH, scale_ages="5-28").m.tolist()
    assert call("curve", GROWTH | {"scale_ages": [5, 10, 28]})["errors"]
