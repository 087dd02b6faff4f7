"""FishLife."""

import numpy as np
import pytest
from pytest import approx

from mtool_core.analysis.fields import from_fields
from mtool_core.analysis.results import results
from mtool_core.sources import fishlife
from mtool_core.sources.animals import animal_of
from mtool_core.sources.datasets import FISHLIFE
from mtool_core.sources.installing import install
from mtool_core.sources.taxon import Taxon


@pytest.fixture(scope="module")
def converted(shared, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MTOOL_DATA_DIR", str(tmp_path_factory.mktemp("fishlife")))
        return install("fishlife", shared / "data" / FISHLIFE.file_name).parent


@pytest.fixture
def installed(converted, monkeypatch):
    monkeypatch.setenv("MTOOL_DATA_DIR", str(converted))


def result(**fields):
    return results(from_fields(fields))[0]


@pytest.mark.parametrize(
    "name, rank, m, own_sd, tmax",
    [
        ("Sebastes ruberrimus", "species", 0.050623, 0.289230, 86.816),
        ("gadus  MORHUA", "species", 0.272039, 0.085297, 15.264),
        ("Sebastes carnatus", "genus", 0.099126, 0.420660, 45.377),
    ],
)
def test_fishlife_values(installed, name, rank, m, own_sd, tmax):
    """Read independently from FishBase.rda, where the SD among records of a species is 0.485550."""
    match = fishlife.load().match(Taxon(name))
    assert match.rank == rank
    assert (match.m, match.own_sd, match.sd) == approx((m, own_sd, (own_sd**2 + 0.48555**2) ** 0.5), abs=1e-6)
    assert match.life_history["tmax"] == approx(tmax, abs=5e-4)


def test_suggestions_and_fall_backs(installed):
    assert result(species="Gadus morhau").suggestions[0] == "Gadus morhua"
    for level, name in (("family", "Gadidae"), ("order", "Gadiformes")):
        assert (
            f"uses FishLife's prediction for the {level} {name}"
            in result(species="Novus x", **{level: name}).prior.warnings[0]
        )
    assert "does not know" in result(species="Novus x", k=0.2).prior.warnings[0]


def test_borrowed_values_are_not_independent_evidence(installed):
    alone = result(species="Gadus morhua", borrow=True)
    assert alone.block.borrowed["tmax"].all()
    assert [part.id for part in alone.prior.components] == ["fishlife"]
    own = result(species="Gadus morhua", borrow=True, tmax=25, method="mixture")
    assert {part.id for part in own.prior.components} == {"hamel_cope_tmax", "fishlife"}
    unborrowed = result(species="Gadus morhua", tmax=25)
    assert own.prior_by("calibrated").median == unborrowed.prior_by("calibrated").median


def test_fishlife_classifies_a_genus_for_the_calibrated_prior(installed):
    warnings = result(species="Boreogadus saida", k=0.2, method="calibrated").prior.warnings
    assert "family Gadidae" in warnings[0] and "classified by FishLife" in warnings[0]


def test_the_prior_works_without_fishlife_or_with_a_damaged_copy(converted, tmp_path, monkeypatch):
    monkeypatch.setenv("MTOOL_DATA_DIR", str(tmp_path))
    assert "not installed" in result(species="Gadus morhua", k=0.2).prior.warnings[0]
    FISHLIFE.path.write_bytes((converted / FISHLIFE.stored_as).read_bytes()[:5000])
    assert "damaged" in result(species="Gadus morhua", k=0.2).prior.warnings[0]


def test_fishlife_in_the_pooled_prior(installed):
    """Expected: by hand. Its SD for cod, 0.49, is raised to 0.65, at which tmax leaves it no weight."""
    alone = result(species="Gadus morhua").prior
    assert (alone.median, alone.sd_log) == approx((0.272039, 0.65), abs=1e-6)
    aged = result(species="Gadus morhua", tmax=25, borrow=True).prior
    assert (aged.median, aged.sd_log, [check.id for check in aged.checks]) == (
        approx(0.216),
        approx(0.31),
        ["fishlife"],
    )
    assert result(species="Sebastes carnatus", tmax=25).prior.warnings == []
    assert (
        "FishLife, which is meant for fish"
        in result(species="Gadus morhua", animal="mollusc").prior.warnings[0]
    )


def test_no_fish_is_taken_for_another_kind_of_animal(installed):
    """Expected: FishLife's own classification."""
    with np.load(FISHLIFE.path) as stored:
        paths = [name.split("_") for name in stored["names"].tolist()]
    for rank, order, family, genus, species in (
        path for path in paths if len(path) == 5 and path[3] != "predictive"
    ):
        cartilaginous = rank in ("Elasmobranchii", "Holocephali")
        assert animal_of(Taxon(f"{genus} {species}", family, order)) in (
            ("shark",) if cartilaginous else ("bony_fish", "")
        )
