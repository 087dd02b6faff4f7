"""Which messages are warnings and which are notes, their order, and their remedies in Python."""

import pickle

import numpy as np
import pytest

import mtool_core as mt
from mtool_core.analysis.saved import open_saved, save_analysis
from mtool_core.base.notices import Notice, ranked, warnings_among
from mtool_core.base.remedies import Remedy
from mtool_core.direct.examples import EXAMPLES
from mtool_core.exports.targets import export

from support import REFERENCE, ROOT


def test_messages_come_once_and_the_most_serious_first():
    note, misfit = Notice.note("reading", "", "a"), Notice("misfit", "", "b")
    on_tmax = Notice("tmax", "tmax", "c")
    assert ranked([note, misfit, on_tmax, misfit]) == [on_tmax, misfit, note]


def test_a_message_keeps_its_level_and_remedies_when_copied():
    message = Notice.note("fit", "k", "text", Remedy("fix t0 at 0", "fix_t0", 0))
    for copy in (pickle.loads(pickle.dumps(message)), message.after("Males: ")):
        assert (copy.level, copy.remedies, copy.core) == ("note", message.remedies, "text")


def test_fish_counted_twice_come_first_in_an_export():
    sexes = mt.analyse(specimens=ROOT / "examples" / "fish.csv", unfished=True, update_with="catch_curve")
    _, messages = export("ss3", sexes, "prior")
    assert (
        "uses the same fish twice" in messages[0]
        and warnings_among(messages) == messages[:1]
        and len(messages) > 3
    )


def test_json_keeps_every_message_as_text_and_adds_records():
    document = mt.prior(tmax=28, linf=640, species="Gadus morhua", method="mixture").to_dict()
    assert document["warnings"] == [message["text"] for message in document["messages"]]
    assert [(one["level"], one["kind"], one["field"]) for one in document["messages"]] == [
        ("warning", "unusual", "linf"),
        ("note", "taxon", "species"),
    ]


@pytest.mark.parametrize(
    ("inputs", "level"),
    [({}, "warning"), ({"lmax": 120}, "warning"), ({"k": 0.2}, "note"), ({"tm": 4}, "note")],
)
def test_a_missing_fishlife_is_a_warning_only_if_the_prior_rests_on_the_name(inputs, level):
    stock = {"species": "Gadus morhua"} | inputs
    for messages in (mt.prior(**stock).warnings, mt.batch_priors([stock]).warnings):
        assert [one.level for one in messages if "not installed" in one] == [level]


@pytest.mark.parametrize("derive", [False, True])
def test_no_message_names_an_input_that_was_not_entered(derive):
    messages = mt.prior(lmax=380, derive=derive).warnings + mt.prior(lmax=450, derive=derive).warnings
    assert any("lmax (380 cm)" in text for text in messages)
    assert not [text for text in messages if "linf (" in text or "linf is" in text]


def test_a_posterior_that_is_nearly_lognormal_is_not_said_to_differ():
    posterior = mt.prior(tmax=27, **EXAMPLES["catch_curve"].fields, known_f=0.2, update_with="catch_curve")
    assert not posterior.is_lognormal and not posterior.differs_from_its_lognormal
    assert mt.prior(tmax=100, gsi=0.3, method="mixture").differs_from_its_lognormal


@pytest.mark.parametrize(("count", "slips", "level"), [(800, 2, "note"), (30, 1, "warning")])
def test_outlying_weights_are_a_warning_only_if_they_move_the_curve(count, slips, level):
    length = np.linspace(10, 60, count)
    weight = 0.01 * length**3 * np.random.default_rng(1).lognormal(0, 0.08, count)
    weight[:slips] *= 10
    (message,) = (one for one in mt.fit({"length": length, "weight": weight}).warnings if "far from" in one)
    assert message.level == level and "row" in message


def test_fish_whose_ages_were_not_read_get_a_warning():
    fish = {
        "decimal age": np.arange(30) / 3,
        "length": np.linspace(10, 40, 30),
        "weight": np.linspace(10, 40, 30) ** 3 / 100,
    }
    (warning,) = warnings_among(mt.fit(fish).warnings)
    assert warning.remedies[0].as_keyword == "columns={'decimal age': 'age'}"


def test_an_error_gives_its_remedies_as_keywords():
    with pytest.raises(mt.InputError) as stopped:
        mt.batch_priors({"stock": ["a", "b"], "linf": [640, 700]})
    assert "length_unit" not in stopped.value.text and "use length_unit='mm'" in str(stopped.value)


def test_saved_fits_keep_levels_and_remedies():
    analysis = mt.analyse(specimens=REFERENCE / "failing" / "fish" / "14-length-slip.csv")[0].analysis
    before, after = (
        [one.to_dict() for one in mt.prior(one).warnings]
        for one in (analysis, open_saved(save_analysis(analysis).encode()).analysis)
    )
    assert before == after and any(message["remedies"] for message in after)
