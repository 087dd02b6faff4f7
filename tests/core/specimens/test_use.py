"""Reading fish, and using their fits. Expected: the same fish in a plain table, or the same values typed."""

import numpy as np
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.saved import open_analysis, save_analysis
from mtool_core.exports.tables import inputs
from mtool_core.specimens.examples import simulated

FISH = simulated()
AGE, LENGTH, WEIGHT, SEX, MATURE = map(np.array, FISH.values())


def values(source, **options):
    return [group.inputs for group in mt.fit(source, **options).groups]


def coded(unripe, ripe):
    return [(ripe if state else unripe)[at % 2] for at, state in enumerate(MATURE)]


@pytest.mark.parametrize(
    ("changes", "options"),
    [
        ({"mature": coded(["no", "N"], ["Yes", "y"])}, {}),
        ({"mature": coded(["Immature", "juvenile"], ["Mature", "adult"])}, {}),
        ({"mature": coded([False, False], [True, True])}, {}),
        ({"mature": coded([1, 2], [3, 10])}, {"mature_from": 3}),
        ({"mature": coded(["I", "IIa"], ["IIb", "IX"])}, {"mature_from": "2b"}),
        ({"mature": coded(["virgin", "early"], ["Ripe", "spent"])}, {"mature_from": "ripe, spent"}),
        ({"sex": np.where(SEX == "F", "Hembra", "Macho")}, {}),
        ({"sex": np.where(SEX == "F", 2, 1)}, {"female_code": 2}),
        ({"sex": np.where(SEX == "F", 2, 1)}, {"female_code": "2,"}),
        ({"sex": np.where(SEX == "F", 1, 0)}, {"female_code": 1}),
        ({"mature": coded(["A", "B"], ["C", "E"])}, {"mature_from": "c"}),
        ({"length (cm)": None, "weight (g)": None, "TL_mm": LENGTH * 10, "Peso (kg)": WEIGHT / 1000}, {}),
        ({"year": 2000 + np.arange(400) % 3, "fish no": np.arange(400) * 3}, {}),
    ],
)
def test_codes_and_units(changes, options):
    table = {name: cells for name, cells in (FISH | changes).items() if cells is not None}
    assert values(table, by_sex=True, **options) == list(map(approx, values(FISH, by="sex")))


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (FISH | {"species": np.where(AGE % 2, "A", "B")}, {}, "splits the rows into groups"),
        (FISH | {"n": AGE % 3 + 1}, {}, "may hold the number of fish"),
        (FISH | {"sex": AGE % 2 + 1}, {"by_sex": True}, "code for females"),
        ({"age": AGE, "length": LENGTH * 10}, {}, "looks like mm"),
        ({"length": LENGTH * 3, "weight": WEIGHT / 40}, {}, "far too light"),
        ({"length (cm)": LENGTH, "weight": WEIGHT / 1000}, {}, "weight:kg"),
        ({"age": [*AGE[AGE < 10], "10+"]}, {}, "plus group"),
        ({"age": range(1, 11), "length": range(11, 21)}, {}, "age classes"),
        ({"age": [1, 2, -4]}, {}, "Row 4: age is -4"),
        ({"stock": ["A"], "tmax": [9]}, {}, "table of stocks"),
        ({"age": [*AGE, 99, 99]}, {}, "code for a missing value"),
        (FISH | {"sex": AGE % 3}, {"by_sex": True, "female_code": 1}, "which of the other codes is male"),
        ({"length": LENGTH / 100, "weight": WEIGHT}, {}, "far too heavy"),
        (
            {"length": LENGTH, "mature": coded(["virgin", "early"], ["ripe", "spent"])},
            {"mature_from": "ripe"},
            "does not know the order",
        ),
        ({"length": LENGTH}, {}, "Nothing can be fitted"),
    ],
)
def test_a_doubt_stops(table, options, cause):
    with pytest.raises(mt.InputError, match=cause):
        mt.fit(table, **options)


@pytest.mark.parametrize(
    ("length", "weight", "answers"),
    [
        (LENGTH / 100, WEIGHT, ["cm", "weight:g"]),  # metres, which no unit on offer corrects
        (LENGTH * 10 / 4, WEIGHT / 64 / 1000, ["mm", "weight:kg", "weight:lb", "cm", "weight:g"]),
    ],
)
def test_only_units_that_can_help_are_offered(length, weight, answers):
    """The second table has fish a quarter as long, in mm and kg. The last two answers confirm cm and g."""
    with pytest.raises(mt.InputError) as raised:
        mt.fit({"length": length, "weight": weight})
    assert [remedy.value for remedy in raised.value.remedies] == answers


def test_stages_wait_for_a_threshold_and_cost_only_maturity():
    fits = mt.fit(FISH | {"mature": MATURE + 1})
    assert fits.groups[0].inputs.keys() == values(FISH)[0].keys() - {"lm", "tm"}
    assert any(remedy.option == "mature_from" for text in fits.warnings for remedy in text.remedies)


def test_a_count_repeats_its_row():
    twice = {name: [*cells, *cells] for name, cells in FISH.items()}
    assert values(FISH | {"count": [2] * 400}) == list(map(approx, values(twice)))


def test_groups_are_fitted_beside_the_pool():
    sites = np.where(np.arange(400) < 200, "north", "south")
    pooled, north, _ = values(FISH | {"site": sites}, by="site")
    assert (pooled, north) == (
        values(FISH)[0],
        values({name: cells[:200] for name, cells in FISH.items()})[0],
    )


def test_fits_fill_what_is_not_typed_and_say_so():
    females, males = mt.analyse(specimens=FISH, by_sex=True, lm=30, male={"k": 0.5})
    assert [r.prior.median for r in (females, males)] == approx([5.4 / AGE[sex == SEX].max() for sex in "FM"])
    assert (females.stock.values["lm"], males.stock.values["lm"], males.stock.values["k"]) == (
        (30,),
        (30,),
        (0.5,),
    )
    sources = {row["input"]: row["source"] for row in inputs(males)}
    assert (sources["lm"], sources["k"]) == ("", "")
    assert sources["linf"] == f"fitted to {(SEX == 'M').sum()} fish: least squares on length"
    assert [any("from another source" in text for text in r.prior.warnings) for r in (females, males)] == [
        False,
        True,
    ]


def test_the_fits_are_saved_and_the_fish_are_not():
    (result,) = mt.analyse(specimens=simulated(20_000))
    saved = save_analysis(result.analysis)
    (again,) = mt.analyse(open_analysis(saved.encode()))
    assert (again.analysis, again.fitted.keys()) == (result.analysis, result.stock.values.keys())
    assert len(saved) < 6000
    assert any("99.9th percentile" in text for text in again.prior.warnings)


def test_a_new_fit_leaves_nothing_of_the_old():
    (first,) = mt.analyse(specimens=FISH, temperature=9, fitted_cv=True)
    growth = first.fitted["k"]
    assert first.analysis.prior.cv["k"] == approx(growth.se["k"] / growth.values["k"], rel=5e-3)
    assert first.analysis.prior.correlation == approx(growth.values["correlation"], abs=5e-4)
    (second,) = mt.analyse(first.analysis, specimens={"age": [1, 1, 2, 7]})
    assert (second.stock.values, second.analysis.prior.cv) == ({"tmax": (7,), "temperature": (9,)}, {})
    assert not mt.analyse(specimens=FISH)[0].analysis.prior.cv


def test_the_same_fish_serve_the_catch_curve():
    by_fit, by_table = (
        mt.analyse(**{name: {"age": AGE}})[0].fit("catch_curve") for name in ("specimens", "catch_table")
    )
    assert by_fit.estimates == by_table.estimates


@pytest.mark.parametrize(
    "text",
    ["{", '{"groups":[]}', '{"groups":[{"n":1,"relations":{"growth":{"n":1,"method":"","values":{}}}}]}'],
)
def test_a_damaged_record_gets_a_message(text):
    with pytest.raises(mt.InputError, match="damaged"):
        mt.analyse(tmax=9, fits=text)
