"""Ages, lengths, tags and profiles as people hold them. Expected: the same numbers in a plain table, or by hand."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import mtool_core as mt
from mtool_core.analysis.saved import open_analysis, save_analysis
from mtool_core.exports.curves import matrix_of
from mtool_core.tables.io.writing import to_csv, to_xlsx

from support.direct import TAGS, at_age, fit, pair, profile
from support.tables import COUNTS, GROWTH, LENGTHS, ages, beverton_holt, case, lengths

ELM, ASH = [200, 120, 70, 44, 25, 16, 9, 5, 3], [90, 61, 40, 27, 18, 12, 8, 5, 3]


def z(found):
    return found.lead.value


def by_group(found):
    return {name: z(part) for name, part in found.groups.items()}


def lines(*rows, mark=","):
    return "\n".join(mark.join(map(str, row)) for row in rows) + "\n"


@pytest.mark.parametrize(
    "number, pooled, group, own",
    [(4, 0.655, "Elm", 0.553), (12, 0.520, "Elm", 0.553), (13, 0.520, "2030", 0.553)],
)
def test_ages_in_groups_give_each_group_and_the_pool(number, pooled, group, own):
    found = ages(case(number))
    assert (z(found), by_group(found)[group]) == approx((pooled, own), abs=5e-4)
    assert z(ages(case(number), where={found.group_label: group})) == by_group(found)[group]


def test_points_that_may_mark_thousands_stop_it():
    with pytest.raises(mt.InputError, match="decimal=','"):
        ages(case(17))
    assert z(ages(case(17), decimal=",")) == approx(0.589, abs=5e-4)


def test_lengths_that_were_misread():
    assert z(lengths(case(3))) == z(lengths(case(14))) == approx(beverton_holt(LENGTHS, COUNTS))
    assert z(lengths(case(5))) == approx(1.28, abs=5e-3)


def test_raised_counts_have_no_standard_error_until_the_fish_are_counted():
    found = lengths(case(18))
    assert (
        z(found) == approx(beverton_holt(LENGTHS, COUNTS + 0.25))
        and found.to_dict()["estimates"][0]["se"] is None
    )
    with pytest.raises(mt.InputError, match="no standard error"):
        mt.prior(length_table=case(18), **GROWTH, unfished=True, update_with="mean_length")
    shares = {"length": LENGTHS, "count": COUNTS / COUNTS.sum()}
    assert pair(lengths(shares, measured=COUNTS.sum()).lead) == approx(pair(lengths(case(3)).lead))


def test_long_tag_tables():
    assert z(fit("tags", tag_table=case(15), reporting=0.7)) == approx(0.321, abs=5e-4)
    returns = {2001: (1048, [72, 44, 8]), 2002: (844, [74, 30]), 2003: (989, [54])}
    tags = [("Release year", "Recapture year")]
    for year, (released, counts) in returns.items():
        tags += [(year, year + at) for at, count in enumerate(counts) for _ in range(count)]
        tags += [(year, "")] * (released - sum(counts))
    assert z(fit("tags", tag_table=lines(*tags), reporting=0.18)) == approx(
        z(fit("tags", tag_table=TAGS, reporting=0.18))
    )


AGES = range(2, 11)


@pytest.mark.parametrize(
    "text",
    [
        lines(["Edad", "Captura (número)"], *zip(AGES, ELM, strict=True), mark=";"),
        lines(["age", *AGES], ["N", *ELM]),
        lines(["", *(f"X{age}" for age in AGES)], [2030, *ELM]),
        lines(AGES, [2030, *ELM], mark=" "),
        lines(["Catch at age"], ["Year", "Nsamp", *AGES, "11+", "Total"], [2030, 50, *ELM, 99, 591]),
        lines(["Age", 2030], *zip(AGES, ELM, strict=True), ["Total", 492]),
        lines(["age (months)", "n"], *zip(range(24, 132, 12), ELM, strict=True)),
        lines(["No", "age"], *enumerate(np.repeat(AGES, ELM), 1)),
        lines(["age", "TL"], *((f"{age}+", 30) for age in np.repeat(AGES, ELM))),
        lines(["Stock"], [1, 2], [2030, 2030], [2, 10], [1], ELM, mark=" "),
        lines(
            ["Survey"],
            [101],
            ["Trawl Q1"],
            [2030, 2030],
            [1, 1, 0, 0.25],
            [2, 10],
            [2, *np.multiply(ELM, 2)],
            mark="\t",
        ),
        lines(["Name", "Fictus"], ["Year", 2030], ["CAA 2030", 0, *ELM]),
    ],
)
def test_one_catch_curve_in_many_shapes(text):
    assert pair(ages(text.encode()).lead) == approx(pair(ages(at_age(ELM, 2)).lead))


@pytest.mark.parametrize(
    "text",
    [
        lines(["Age", "Females", "Males"], *zip(AGES, ELM, ASH, strict=True)),
        lines(["year", *(f"{sex}{age}" for sex in "fm" for age in AGES)], [2030, *ELM, *ASH]),
        lines(
            ["Females"], ["age", "n"], *zip(AGES, ELM, strict=True), ["Males"], *zip(AGES, ASH, strict=True)
        ),
        lines(["Stock"], [1, 2], [2030, 2031], [2, 11], [1], [*ELM, 50], [*ASH, 50], mark=" "),
        lines(
            ["gear", "age", "n"],
            *(
                (gear, age, n)
                for gear, catch in (("a", ELM), ("b", ASH), ("All", np.add(ELM, ASH)))
                for age, n in zip(AGES, catch, strict=True)
            ),
        ),
    ],
)
def test_two_groups_in_many_shapes(text):
    found = ages(text)
    assert [*by_group(found).values(), z(found)] == approx(
        [z(ages(at_age(c, 2))) for c in (ELM, ASH, np.add(ELM, ASH))]
    )


def test_half_year_ages_double_z():
    halves = ages({"age": np.arange(9) / 2, "catch": ELM})
    for rate, yearly in zip(halves.estimates, ages(at_age(ELM)).estimates, strict=True):
        assert pair(rate) == approx(2 * np.array(pair(yearly)))


@pytest.mark.parametrize(
    "text, options",
    [
        (lines(*zip(LENGTHS, COUNTS, COUNTS, strict=True)), {}),
        (lines(["lengthClass", "2016-01-15", "X2016.03.15"], *zip(LENGTHS, COUNTS, COUNTS, strict=True)), {}),
        (
            lines(
                ["Stock", "Year", "Length", "CatchNo"],
                *(("A", 1994, 10 * x, n) for x, n in zip(LENGTHS, COUNTS, strict=True)),
            ),
            {"length_unit": "mm"},
        ),
        (lines(["year", *LENGTHS], [2030, *COUNTS]), {}),
        (lines([2010, 2011], *((x, x) for x in np.repeat(LENGTHS, COUNTS))), {}),
        (
            lines(
                ["Classe de taille", "Effectif"],
                *((f"{x - 1}-{x + 1}", n) for x, n in zip(LENGTHS, COUNTS, strict=True)),
            ),
            {},
        ),
        (lines(["length", "n"], *((f"{x - 1}-{x}", n) for x, n in zip(LENGTHS, COUNTS, strict=True))), {}),
        (lines(["Lower limit", "n"], *zip(LENGTHS - 1, COUNTS, strict=True)), {}),
        (
            lines(
                ["length", "unit", "n"], *((10 * x, "mm", n) for x, n in zip(LENGTHS, COUNTS, strict=True))
            ),
            {},
        ),
        (lines(["Comprimento total (mm)", "Peso"], *((10 * x, 99) for x in np.repeat(LENGTHS, COUNTS))), {}),
        (lines(["A", "B"], *zip(LENGTHS, COUNTS, strict=True)), {"columns": {"A": "length", "B": "count"}}),
        (lines(["Name", "A"], ["CAL_bins", *range(20, 46, 2)], ["CAL 2030", *COUNTS]), {}),
        (lines(["length", "n"], *zip(LENGTHS, COUNTS, strict=True)), {"lc": 21}),
    ],
)
def test_one_length_sample_in_many_shapes(text, options):
    assert z(lengths(text.encode(), **options)) == approx(beverton_holt(LENGTHS, COUNTS))


def test_lc_at_a_midpoint_is_the_lower_edge(shared):
    """Expected: TropFishR's Beverton–Holt Z for its goatfish."""
    found = lengths(shared / "data/methods/goatfish_lengths.csv", linf=23.1, k=0.59, lc=13.5)
    assert z(found) == approx(3.16, abs=5e-3) and "from 13.5 to 13." in found.warnings[0]


@pytest.mark.parametrize(
    "read, text, message",
    [
        (ages, "age,xq\n2,90\n3,40\n4,9", "columns={'xq': 'catch'}"),
        (ages, "lake,age\nElm,2\nElm,3\nElm,4\nAsh,2\nAsh,3", "needs the number of fish in each row"),
        (ages, "age,catch (kg)\n2,90\n3,40\n4,9", "needs to know what to do with"),
        (ages, "age,n,raising factor\n2,90,1\n3,40,3\n4,9,2", "raising factor"),
        (ages, "species,age,n\nA,2,90\nA,3,40\nB,2,9", "where={'species'"),
        (ages, "age,n\n2,90\n3,40\n3,9", "each row must have a different"),
        (ages, "3,31\n3,33\n4,38", "no header"),
        (ages, "stock,tmax,k\nA,9,0.2", "mtool batch"),
        (ages, "Weights\n1 3\n2030 2030\n1 3\n1\n0.2 0.4 0.7", "catch weights"),
        (ages, "year,1,2,3,1,2,3\n2030,9,5,2,8,4,1", "each sex has its own columns"),
        (lengths, lines(["length"], *zip(LENGTHS)), "needs the number of fish in each row"),
        (lengths, lines(["length"], *zip([25, 31, 28] * 9), [1200]), "3 times linf"),
        (lengths, "length,n\n30,90\n40,20\n50+,9", "only one limit"),
        (lengths, "length\n300 mm\n30\n30", "some have none"),
        (lengths, "weight\n30\n30\n31", "needs a column named length"),
    ],
)
def test_what_is_in_doubt_stops(read, text, message):
    with pytest.raises(mt.InputError, match=message):
        read(text)


def test_species_are_fitted_apart_on_request_and_never_update_together():
    table = {"species": ["A"] * 9 + ["B"] * 9, "age": [*AGES] * 2, "n": ELM + ASH}
    assert by_group(ages(table, by="species")) == approx({"A": 0.553, "B": 0.470}, abs=5e-4)
    with pytest.raises(mt.InputError, match="read only one group"):
        mt.prior(tmax=9, catch_table=table, by="species", unfished=True, update_with="catch_curve")


def test_other_methods_stop_at_groups_or_fit_each():
    table = {"area": [*"NNNSSS"], "effort": [1, 2, 4] * 2, "z": [0.31, 0.39, 0.6, 0.51, 0.59, 0.8]}
    with pytest.raises(mt.InputError, match="by='area'"):
        fit("effort", effort_table=table)
    assert by_group(fit("effort", effort_table=table, by="area")) == approx({"N": 0.205, "S": 0.405})


M = np.linspace(0.1, 0.3, 9)
NLL, PRIOR = 900 + ((M - 0.2) / 0.03) ** 2 / 2, 40 * M


@pytest.mark.parametrize(
    "table",
    [
        {"parvec": M, "TOTAL": NLL + PRIOR, "Survey": NLL, "Parm_priors": PRIOR, "TOTAL_no_prior": NLL},
        {
            "": range(1, 11),
            "Value": [*M, 0.4],
            "converged": [True] * 9 + [False],
            "TOTAL": [*NLL, 0],
            "max_grad": 1e-4,
        },
        {
            "run": range(9),
            "profile_parameter": "NatM_uniform_Fem_GP_1",
            "parameter_value": M,
            "likelihood": NLL,
            "SB0": PRIOR,
        },
        [["", *["M_f"] * 9], ["totlikelihood", *NLL], ["mfem", *M], ["mmale", *PRIOR]],
    ],
)
def test_profiles_of_r4ss_and_nwfscdiag(table):
    found = fit("profile", profile_table=table)
    assert pair(found.lead) == approx((0.2, 0.03)) and {row["source"] for row in found.tables["sources"]} <= {
        "Survey"
    }


def test_a_profile_over_something_else_stops():
    with pytest.raises(mt.InputError, match="needs one that varies M"):
        fit(
            "profile",
            profile_table={"profile_parameter": "SR_BH_steep", "parameter_value": M, "likelihood": NLL},
        )


def test_every_form_of_a_table(tmp_path):
    columns = {"age": [*AGES], "catch": ELM}
    (path := tmp_path / "a.xlsx").write_bytes(to_xlsx({"Sites": {"depth": [3, 9]}, "Fish": columns}))
    frame = pd.DataFrame(columns)
    for source in (
        path,
        str(path),
        to_csv(columns),
        io.BytesIO(to_csv(columns).encode()),
        columns,
        frame,
        frame.set_index("age")["catch"],
        dict(zip(AGES, ELM, strict=True)),
        np.repeat(AGES, ELM),
    ):
        assert z(ages(source)) == approx(0.553, abs=5e-4)


def test_options_reach_the_tables_of_m_by_year():
    predators = {"area": [*"NNS"], "año": [2000, 2001, 2000], "seals": [1, 2, 9]}
    options = {"model": "constant", "target_m": 0.1, "ages": "1-1", "predation": {"age": [1], "seals": [0.2]}}
    assert matrix_of(mt.analyse(**options, predators=predators, where="area=N")[0]).m.ravel() == approx(
        [0.3, 0.5]
    )
    with pytest.raises(mt.InputError, match=r"where=\{'area'"):
        mt.analyse(**options, predators=predators)


def test_half_a_million_fish_are_kept_as_a_tally():
    random = np.random.default_rng(1)
    sizes = (60 - 40 * np.exp(-0.2 * random.exponential(2, 500_000))).round(1)
    (result,) = mt.analyse(
        length_table={"length": sizes, "sex": random.choice(["F", "M"], 500_000)}, **GROWTH
    )
    saved = save_analysis(result.analysis)
    assert len(saved) < 20_000
    found = mt.analyse(open_analysis(saved.encode()))[0].fit("mean_length")
    assert (z(found), found.statistics["n"], len(found.groups)) == (approx(beverton_holt(sizes)), 500_000, 2)


@pytest.mark.parametrize(
    "options",
    [
        {
            "tag_table": "year,released,2001,2002\n" + "2001,50,3,2\n" * 1001,
            "reporting": 1,
            "update_with": "tags",
        },
        {"events": "year,m\n" + "2001,0.1\n" * 2001, "model": "constant", "years": "2000-2001"},
    ],
)
def test_rows_of_tags_and_events_are_limited(options):
    with pytest.raises(mt.InputError, match="the limit is"):
        (result,) = mt.analyse(tmax=9, **options)
        matrix_of(result) if "events" in options else result.fit("tags")


@pytest.mark.parametrize(
    "fields, method, expected",
    [
        ({"catch_table": case(4).read_text(encoding="utf-8")}, "catch_curve", approx(0.309, abs=5e-4)),
        (
            {"length_table": case(5).read_text(encoding="utf-8")} | GROWTH,
            "mean_length",
            approx(0.164, abs=5e-4),
        ),
        (
            {"length_table": to_csv({"length": LENGTHS, "n": COUNTS})} | GROWTH | {"lc": 21},
            "mean_length",
            approx(beverton_holt(LENGTHS, COUNTS, lc=21)),
        ),
    ],
)
def test_format_1_keeps_the_numbers_it_gave_and_says_so(fields, method, expected):
    """Expected: what mtool 0.1.0 gave."""
    analysis = open_analysis(
        json.dumps({"format": "mtool-analysis", "version": 1, "fields": fields}).encode()
    )
    found = mt.analyse(open_analysis(save_analysis(analysis).encode()))[0].fit(method)
    assert z(found) == expected and any(
        "saved with mtool version 0.1, so mtool still reads" in text for text in found.warnings
    )


def test_a_plain_table_of_format_1_is_left_as_it_is():
    saved = {"format": "mtool-analysis", "version": 1, "fields": {"profile_table": profile(0.2, 0.03)}}
    assert open_analysis(json.dumps(saved).encode()).direct.profile_table == profile(0.2, 0.03)


@given(st.lists(st.floats(0.35, 0.8), min_size=1, max_size=3), st.randoms(use_true_random=False))
def test_known_ages_in_a_random_layout_come_back_or_are_refused(rates, random):
    years = list(range(2030, 2030 + len(rates)))
    catch = np.round(400 * np.exp(-np.outer(rates, np.arange(9)))).astype(int) + 1
    age, count = (
        random.choice(["age", "Âge (ans)", "Idade", "AGE"]),
        random.choice(["n", "Nombre", "num", "xq"]),
    )
    year = random.choice(["year", "Año", "batch"])
    counted = [(y, a, n) for y, row in zip(years, catch, strict=True) for a, n in zip(AGES, row, strict=True)]
    rows = random.choice(
        [
            [(year, age, count), *counted],
            [(year, age), *((y, a) for y, a, n in counted for _ in range(n))],
            [
                (year, *(f"{random.choice(['age', 'a', ''])}{a}" for a in AGES)),
                *zip(years, *catch.T, strict=True),
            ],
            [(age, *years), *zip(AGES, *catch, strict=True)],
        ]
    )
    if len(rows[0]) < 4 and random.random() < 0.5:
        rows = [row[::-1] for row in rows]
    content = (random.choice(["", "Table 3\n\n"]) + lines(*rows, mark=random.choice(",;\t"))).encode(
        random.choice(["utf-8", "utf-16"])
    )
    try:
        found = ages(content)
    except mt.InputError:
        assert count == "xq" or year == "batch"  # no other header is unknown
    else:
        assert found.points[1].tolist() == catch.sum(axis=0).tolist()
        by_year = [found.groups[name].points[1].tolist() for name in sorted(found.groups)]
        assert by_year in ([], catch.tolist())


@pytest.mark.parametrize("name", ["Total", "Mean:", "Grand total"])
def test_a_summary_under_single_fish_is_no_fish(name):
    sizes = np.repeat(LENGTHS, COUNTS)
    rows = "".join(f"2020-01-{1 + at % 28:02},{size}\n" for at, size in enumerate(sizes))
    found = lengths(f"date,length\n{rows}{name},59\n".encode())
    assert (z(found), found.statistics["n"]) == (approx(beverton_holt(sizes)), len(sizes))


def test_years_of_return_may_stand_in_any_order():
    rows = [("year", "released", 2001, 2002, 2003), (2001, 900, 60, 41, 25), (2002, 800, 0, 55, 33)]
    plain, turned = (
        fit("tags", tag_table=lines(*table), reporting=0.6, tag_f="constant")
        for table in (rows, [row[::-1] for row in rows])
    )
    assert turned.lead.value == approx(plain.lead.value)


def test_predators_match_in_any_case_and_keep_spaced_thousands():
    (result,) = mt.analyse(
        tmax=5,
        model="constant",
        predators=b"year;SEALS\n2000;1 200\n2001;1 500",
        predation="age,Seals\n0,0.001\n1,",
    )
    matrix = matrix_of(result)
    assert matrix.m[:, :2].ravel() == approx(5.4 / 5 + np.array([1.2, 0, 1.5, 0]))
    assert any("no value at age 1" in warning for warning in matrix.warnings)
