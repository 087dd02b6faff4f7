"""Kinds of animal, and the methods that suit each."""

import pytest

import mtool_core as mt
from mtool_core.exports.targets import export
from mtool_core.sources.animals import animal_of
from mtool_core.sources.taxon import Taxon


@pytest.mark.parametrize(
    "taxon, kind",
    [
        (Taxon("pecten maximus"), "mollusc"),
        (Taxon("Novus x", "Penaeidae"), "invertebrate"),
        (Taxon("Novus x", "", "Rajiformes"), "shark"),
        (Taxon("Whale shark"), "shark"),
        (Taxon("Minke whales"), "cetacean"),
        (Taxon("Sebastes carnatus"), "bony_fish"),
        (Taxon("Shrimp goby"), ""),
        (Taxon("Dolphin"), ""),
    ],
)
def test_the_kind_is_taken_from_the_name(taxon, kind):
    assert animal_of(taxon) == kind


def test_no_sd_measured_on_bony_fish_serves_another_animal():
    others = [
        key for key in mt.CATALOGUE if any(word in key for word in ("mollusc", "cetacean", "elasmo", "frisk"))
    ]
    for key in (*others, "brey", "hisano"):
        assert (mt.CATALOGUE[key].sd, mt.CATALOGUE[key].sd_origin) == (0.85, "assumed")
    assert len(others) == 7 and mt.CATALOGUE["hoenig_all"].sd_origin == "measured"


def test_estimators_for_other_animals_are_set_apart(opened):
    assert mt.estimate(tmax=20).set_apart == set()
    assert {"hoenig_mollusc", "dureuil_elasmobranch"} <= mt.estimate(
        tmax=20, species="Gadus morhua"
    ).set_apart
    rows = mt.estimate(tmax=20, species="Gadus morhua", animal="mollusc").to_dict()["estimates"]
    applies = {row["id"]: row["applies"] for row in rows}
    assert [applies[key] for key in ("hoenig_mollusc", "hoenig_all", "hoenig_fish")] == [True, True, False]
    app = opened("estimate", {"tmax": "20", "animal": "mollusc", "view.all": "1"})
    shown = " ".join(str(item.proto) for item in app.get("html"))
    assert "Hoenig 1983 (molluscs)" in shown and "Hoenig 1983 (fish)" not in shown


@pytest.mark.parametrize("method", ["mixture", "calibrated"])
def test_a_prior_for_fish_warns_another_animal(method):
    def warned(animal):
        return [
            text for text in mt.prior(tmax=20, animal=animal, method=method).warnings if text.kind == "animal"
        ]

    assert "for fish, not for molluscs" in warned("mollusc")[0] and warned("bony_fish") == []


def test_a_batch_takes_each_stocks_kind_from_its_name():
    batch = mt.batch_priors(b"species,tmax\nGadus morhua,20\nPandalus borealis,6\n")
    assert batch.notes[0] == "" and "For invertebrates other than molluscs, mtool uses" in batch.notes[1]
    assert "For molluscs, mtool uses" in mt.batch_priors(b"stock,tmax\nA,20\n", animal="mollusc").notes[0]


def test_what_no_calibration_can_tell_is_refused():
    with pytest.raises(mt.InputError, match="temperature alone"):
        mt.prior(temperature=12, method="calibrated")
    with pytest.raises(mt.InputError, match="is not a fish"):
        mt.prior(linf=12, animal="mollusc")


def test_a_table_may_state_each_stocks_kind():
    batch = mt.batch_priors(b"stock,animal,linf\nA,Molluscs,12\nB,bony fish,12\nC,newt,12\n")
    assert [median == median for median in batch.summary["median"]] == [False, True, True]
    assert 'ignored "newt" as the kind of animal' in batch.notes[2] and batch.warnings == []
    assert batch.analysis(0, mt.Analysis()).animal == "mollusc"


def test_an_sd_measured_on_fish_is_said_to_be_so_in_the_model_file():
    found = mt.analyse(tmax=10, animal="mollusc", only="hoenig_all")
    assert "was measured on fish" in export("ss3", found, "prior")[0]
