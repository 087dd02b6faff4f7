"""Tables whose plain reading gives a wrong number. Expected: the numbers written into them, or a stop."""

import numpy as np
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.tables.columns.plan import TableOptions
from mtool_core.tables.io.grid import read_grid
from mtool_core.tables.samples.kinds import KINDS
from mtool_core.tables.samples.locating import locate

from support.direct import fit
from support.tables import COUNTS, LENGTHS, ages, beverton_holt, given, lengths

PARTS = np.array([COUNTS, COUNTS[::-1] // 3 + 1, COUNTS // 7 + np.arange(12)])
CATCH = np.array([[200, 120, 70, 44, 25, 16, 9, 5, 3], [90, 61, 40, 27, 18, 12, 8, 5, 3]])
M = np.linspace(0.1, 0.3, 9)


def table(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]).strip().encode()


def by_group(header, names):
    counts = [*CATCH, CATCH.sum(axis=0)][: len(names)]
    return table(f"{header},age,n", np.repeat(names, 9), [*range(1, 10)] * len(names), np.ravel(counts))


@pytest.mark.parametrize(
    "header",
    ["Site A,Site B,Site C", "Jan,Feb,March", "Machos,Hembras,Indet.", "M,F,I", "2018,2019*,2020 (prelim.)"],
)
def test_every_column_of_counts_is_used(header):
    found = lengths(table(f"length,{header}", LENGTHS, *PARTS))
    assert found.lead.value == approx(beverton_holt(LENGTHS, PARTS.sum(axis=0)))


def test_classes_and_counts_without_a_header_are_no_decimals():
    assert lengths(table("", LENGTHS, COUNTS)).lead.value == approx(beverton_holt(LENGTHS, COUNTS))


@pytest.mark.parametrize(
    "source",
    [
        by_group("gear", ["trawl", "net", "All gears"]),
        by_group("year", ["2019", "2020", "2019-2020"]),
        table("year,age,n", ["2019", *[""] * 8, "2020", *[""] * 8], [*range(1, 10)] * 2, CATCH.ravel()),
        table("age,2019,2020,Mean of both", range(1, 10), *CATCH, CATCH.mean(axis=0)),
    ],
)
def test_each_fish_counts_once(source):
    found = ages(source)
    assert [part.points[1].tolist() for part in found.groups.values()] == CATCH.tolist()


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (table("age,2019,2020,later", range(1, 10), *CATCH, CATCH[0] + 1), {}, '"later" may hold numbers'),
        (
            table("age,xa,xb", range(1, 10), *CATCH),
            {"columns": {"xa": "catch"}},
            'what to do with column "xb"',
        ),
        (by_group("AphiaID", ["126484", "126555"]), {}, "splits the rows into groups"),
        (by_group("Nombre científico", ["A", "B"]), {}, "splits the rows into groups"),
        (table("age,catch,unit", range(1, 10), CATCH[0], ["tonnes"] * 9), {}, "in weight"),
        (table("age,n,Sample weight", range(1, 10), *CATCH), {}, "may be a raising factor"),
        (table("The catch (ages in months)\nage,n", range(1, 10), CATCH[0]), {}, "age:months"),
    ],
)
def test_a_doubt_about_ages_stops(source, options, cause):
    with pytest.raises(mt.InputError, match=cause):
        ages(source, **options)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "stock,Growth,,Age (months),\n,Linf,K,tm,tmax\nA,20,0.9,12,48",
            {"linf": 20, "k": 0.9, "tm": 1, "tmax": 4},
        ),
        (
            "stock,Length (mm),,Age (months),\n,Linf,Lm,tm,tmax\nA,200,120,6,48",
            {"linf": 20, "lm": 12, "tm": 0.5, "tmax": 4},
        ),
        ("stock,K,Selectivity,,Maturity,\n,,L50,A50,L50,A50\nA,0.2,18,2,30,3", {"k": 0.2, "lm": 30, "tm": 3}),
        ("stock,Growth,,Selectivity\n,Linf,K,L50\nA,60,0.2,18", {"k": 0.2, "linf": 60}),
        ("stock,Linf,K\nA,10,0.2\nUnits,inches,1/yr", {"linf": 25.4, "k": 0.2}),
        ('"Linf" "K"\n"A" 120 0.15\n"B" 40 0.3', {"linf": 120, "k": 0.15}),
        ("stock,K,Tmax,Tmin\nA,0.2,28,12", {"k": 0.2}),
        ("stock,a,b,K\nA,0.01,3,1.12", {"lw_a": 0.01, "lw_b": 3}),
        ("stock,Model,Linf,K\nA,Gompertz,55,0.35\nB,VBGF,60,0.2", {}),
    ],
)
def test_what_stands_around_a_column_changes_its_meaning(text, expected):
    assert given(text, layout="wide")["A"] == approx(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("stock,Linf,tmax\nA,60,15\nstock,tmax,Linf\nB,12,45", "Row 3 is a second header"),
        ("stock,Linf,K\nA,160,0.9\nNote: all lengths are in mm", "length_unit='mm'"),
        ("Table 2. Ages are in months\nstock,tmax\nA,48", "tmax:months"),
        ("stock Linf K tmax\nA 120 0.15 20\nB 40 26\nC 50 0.2 12", "separated by spaces"),
    ],
)
def test_a_doubt_about_stocks_stops(text, cause):
    with pytest.raises(mt.InputError, match=cause):
        given(text)


def test_a_profile_is_summed_only_from_its_parts():
    half = ((M - 0.2) / 0.03) ** 2 / 4
    found = fit("profile", profile_table=table("m,a,b,Verosimilitud global", M, half, half, 2 * half + 7))
    assert found.lead.se == approx(0.03)
    with pytest.raises(mt.InputError, match="Divide its values by 2"):
        fit("profile", profile_table=table("m,-2logL", M, 4 * half))


@pytest.mark.parametrize(
    ("header", "name", "values"),
    [
        ("Age at maturity (yr)", "tm", (3, 2)),
        ("Maximum age (years)", "tmax", (18, 7)),
        ("K (1/yr)", "k", (0.3, 0.5)),
        ("M per year", "user_m", (0.3, 0.5)),
        ("Peso medio del stock", "wet_weight", (1950, 1800.5)),
    ],
)
def test_a_gap_among_measurements_stays_a_gap(header, name, values):
    source = table(f"stock,linf,{header}", "ABCD", [50] * 4, [values[0], "", values[1], ""])
    found = mt.batch_priors(source, columns={header: name}).stocks.values[name]
    assert found == approx([values[0], np.nan, values[1], np.nan], nan_ok=True)


def test_and_so_does_a_year_without_a_survey():
    index = [5.5, "", "", 4.5, *[""] * 8]
    source = table("year,catch,survey", range(2000, 2012), [9] * 12, index)
    grid = read_grid(source)
    assert locate(grid, KINDS["fishery_table"], TableOptions()).columns[2].count("") == 10


@pytest.mark.parametrize(
    ("order", "species"),
    [
        ((1, 0), ["Gadus morhua", "Gadus morhua", "Mugil cephalus", "Mugil cephalus"]),
        ((0, 1), ["Gadus morhua", "", "Mugil cephalus", ""]),
    ],
)
def test_a_species_serves_the_rows_under_it_unless_it_follows_the_stocks_names(order, species):
    columns = [["stock", *"ABCD"], ["species", "Gadus morhua", "", "Mugil cephalus", ""]]
    source = table("", *(columns[at] for at in order), ["lmax", 50, 60, 70, 80])
    assert [taxon.species for taxon in mt.batch_priors(source).stocks.taxa] == species


HEADERS = {  # an input's ordinary headers, and the range of its values
    "tmax": (["tmax", "Max age (yr)", "Longevity (years)", "Edad máxima (años)"], 12, 60),
    "k": (["K", "K (1/yr)", "k per year", "K (yr-1)"], 0.1, 0.6),
    "linf": (["Linf", "L∞ (cm)", "Asymptotic length (cm)"], 40, 90),
    "tm": (["tm", "Age at maturity (yr)", "A50 (years)"], 1, 9),
    "t0": (["t0", "t0 (yr)"], -2, -0.1),
    "lmax": (["Lmax", "Max length (cm)"], 50, 99),
}


@pytest.mark.parametrize("turned", [False, True])
def test_a_table_with_gaps_anywhere_is_read_as_written(turned):
    random = np.random.default_rng(18)
    for _ in range(150):
        names = ["Cod", "Hake", "Ling", "Sole", "Dab", "Eel", "Tusk"][: random.integers(2, 8)]
        written, columns = {name: {} for name in names}, [["Stock", *names]]
        for key in random.permutation(list(HEADERS))[: random.integers(2, 7)].tolist():
            headers, low, high = HEADERS[key]
            for name in random.permutation(names)[: random.integers(1, len(names) + 1)]:
                written[name][key] = round(random.uniform(low, high), 2)
            columns.append([random.choice(headers), *(written[name].get(key, "") for name in names)])
        source = table("", *(zip(*columns, strict=True) if turned else columns))
        found = {name: own for name, own in given(source).items() if own}
        assert found == {name: own for name, own in written.items() if own}, source.decode()
