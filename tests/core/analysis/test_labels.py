"""A name or a source must not outlive the values that it described."""

from hypothesis import given
from hypothesis import strategies as st

from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.labels import outdated_labels


def edited(fields, *edits, origin=None):
    for key, text in edits:
        new = fields | {key: text}
        fields = {key: text for key, text in (new | outdated_labels(fields, new, origin)).items() if text}
    return fields


@given(st.sampled_from(list(EXAMPLES.values())), st.randoms())
def test_an_example_leaves_nothing_when_every_value_is_overwritten(example, random):
    names = random.sample(list(example.inputs), len(example.inputs))
    all_but_one = edited(example.fields, *((name, "0.123") for name in names[1:]))
    assert all_but_one["name"] == example.name and all_but_one["notes.stock"].startswith("Values of ")
    assert edited(all_but_one, (names[0], "0.123")) == dict.fromkeys(names, "0.123")


def test_a_value_that_was_added_is_not_credited_to_the_example():
    fields = edited(EXAMPLES["amberjack"].fields, ("tm", "3"))
    assert fields["notes.stock"] == "Values of tmax, linf, k and t0 from Lorenzen 2022."


def test_a_source_goes_with_its_value_but_the_users_own_name_and_note_stay():
    own = {"name": "My cod", "notes.stock": "For the 2026 report", "k": "0.2", "notes.k": "Otoliths"}
    fields = edited(
        own | {"tmax": "20", "notes.tmax": "Otoliths"}, ("tmax", "25"), ("species", "Gadus morhua")
    )
    assert fields == own | {"tmax": "25", "species": "Gadus morhua"}
    assert edited({"notes.tmax": "Otoliths"}, ("tmax", "25"))["notes.tmax"] == "Otoliths"


def test_the_name_from_a_table_goes_with_its_species():
    origin = {"name": "North Sea cod", "species": "Gadus morhua", "tmax": "20", "k": "0.2"}
    assert "name" in edited(origin, ("tmax", "25"), origin=origin)
    assert "name" not in edited(origin, ("species", "Merluccius"), origin=origin)
