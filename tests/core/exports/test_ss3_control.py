"""M written into a model's control file. Expected: 5.4/tmax, `mtool curve`, and the original's other bytes."""

import difflib
import math
import re

import numpy as np
import pytest
from pytest import approx

import mtool_core as mt
from mtool_core.exports.targets import export

from support.ss3 import EXAMPLE, SAMPLES, bare, files_of, invented

KINDS = ["prior", "at-age", "lorenzen"]
OLD = {"tmax": 90, "male": {"tmax": 60}}  # the dogfish matures at 53
STOCK = {"tmax": 30, "male": {"tmax": 20}}
GROWTH = {"linf": 60, "k": 0.25, "t0": -0.5}


def rewritten(files, kind, **options):
    written = mt.write_ss3(files, kind, **options)
    return files | {mt.read_ss3(files).name: written.content}


def m_rows(files):
    lines = files["control.ss"].decode().splitlines()
    return [list(map(float, line.partition("#")[0].split())) for line in lines if "# NatM" in line]


@pytest.mark.parametrize("change", [dict, bare])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", SAMPLES)
def test_what_is_written_is_read(shared, name, kind, change):
    files = change(files_of(shared / "data" / "ss3" / name))
    old, new = mt.read_ss3(files), mt.read_ss3(rewritten(files, kind, **OLD))
    results = mt.analyse(ss3=old, ages=(0, old.data.nages), **OLD)
    for (sex, read), result, tmax in zip(new.sexes.items(), results, (90, 60), strict=False):
        assert read.m == approx(result.schedule.m.tolist() if kind == "at-age" else 5.4 / tmax, rel=1e-5)
        assert read.inputs == old.sexes[sex].inputs
    assert new.m_type == {"prior": 2 * (old.m_type == 2), "at-age": 3, "lorenzen": 2}[kind]
    if kind != "at-age":
        prior = new.sexes["female"].prior
        assert (prior["type"], prior["prior"], prior["sd"]) == (
            "lognormal",
            approx(math.log(0.06), abs=1e-4),
            0.31,
        )


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", SAMPLES)
def test_only_lines_of_m_change(shared, name, kind, newline):
    files = files_of(shared / "data" / "ss3" / name)
    files = {key: (b"# Pe\xf1a\n" + text).replace(b"\n", newline) for key, text in files.items()}
    old = files[mt.read_ss3(files).name].splitlines(keepends=True)
    new = mt.write_ss3(files, kind, **OLD).content.splitlines(keepends=True)
    steps = [
        step for step in difflib.SequenceMatcher(None, old, new, False).get_opcodes() if step[0] != "equal"
    ]
    changed = [line for _, a, b, c, d in steps for line in old[a:b] + new[c:d]]
    about_m = rb"NatM_|natM_type|breakpoints|Lorenzen M|M at ages|^( 0\.\d+){15}\s"
    assert changed and all(re.search(about_m, line) and line.endswith(newline) for line in changed)


@pytest.mark.parametrize(
    "kinds", [("at-age", "prior"), ("lorenzen", "at-age", "lorenzen"), ("lorenzen", "at-age", "at-age")]
)
def test_a_file_on_one_line_is_edited_alike(kinds):
    files = invented()
    flat = {name: b" ".join(text.split()) for name, text in bare(files).items()}
    for kind in kinds:
        files, flat = (rewritten(one, kind, **STOCK) for one in (files, flat))
        assert bare(flat)["control.ss"].split() == bare(files)["control.ss"].split()


@pytest.mark.parametrize("approach", [2, 3])
def test_males_are_an_offset_where_the_model_wants_one(approach):
    _, male = m_rows(rewritten(invented(("1 # offset", f"{approach} #")), "prior", **STOCK))
    assert male[2:7] == approx([math.log(1.5), math.log(1.5), 0.31 * 2**0.5, 6, 2], rel=1e-5)
    assert male[0] < 0 < male[1]


def test_tied_sexes_stay_tied_while_their_priors_agree():
    files = invented(("0.05 0.6 0.25", "-3 3 0"))
    assert m_rows(rewritten(files, "prior", tmax=30))[1] == m_rows(files)[1]
    assert m_rows(rewritten(files, "prior", **STOCK))[1][2] == 0.27


def test_a_time_varying_row_keeps_its_settings_or_is_refused():
    files = invented(("0.2 0.2 0.8 0 -3 0 0 0 0 0 0 0", "0.2 0.2 0.8 0 5 0 1 1995 2000 4 1 2"))
    lorenzen = files | {"control.ss": files["control.ss"].replace(b"0 # natM_type", b"2 8 # natM_type")}
    for model, kind in ((files, "prior"), (lorenzen, "lorenzen")):
        assert m_rows(rewritten(model, kind, tmax=30))[0][6:] == [5, 0, 1, 1995, 2000, 4, 1, 2]
    with pytest.raises(
        mt.InputError, match="line 17: mtool cannot replace this M, because it varies in time"
    ):
        mt.write_ss3(files, "at-age", tmax=30)


@pytest.mark.parametrize("approach", [1, 2])
@pytest.mark.parametrize("kind", KINDS)
def test_every_growth_pattern_gets_its_m(kind, approach):
    doubled = [(rf"((?:.*_{sex}_GP_1\n)+)", r"\1\1") for sex in ("Fem", "Mal")]
    files = invented(("1 # growth patterns", "2"), ("1 # offset", f"{approach} #"), *doubled)
    control = mt.read_ss3(rewritten(files, kind, model="constant", **STOCK)).control
    if kind == "at-age":
        assert [value.number for value in control.m_values] == [0.18] * 26 + [0.27] * 26
    else:
        expected = [0.18, 0.18, 0.27, 0.27] if approach == 1 else [0.18, 0, math.log(1.5), math.log(1.5)]
        assert [group.m[0].init for group in control.groups] == approx(expected, rel=1e-5)


def test_a_quarterly_model_gets_quarters():
    files = invented(("1 12 2 1", "1 3 2 1"))
    model = mt.read_ss3(rewritten(files, "at-age", tmax=3, scale_age=2))
    length = -np.expm1(-0.2 * (np.arange(13) / 4 + 0.125 - model.inputs("female")["t0"]))
    assert model.sexes["female"].m == approx(1.8 * length[8] / length, rel=1e-5)
    assert mt.read_ss3(rewritten(files, "lorenzen", tmax=3, scale_age=2)).to_dict()["natm_ages"] == [8]


def test_the_reference_age_and_a_fixed_m():
    with pytest.raises(mt.InputError, match="above the last age, 12"):
        mt.write_ss3(EXAMPLE, "lorenzen", tmax=30, scale_age=13)
    assert [row[2::4][:2] for row in m_rows(rewritten(invented(), "lorenzen", target_m=0.3))] == [
        [0.3, -2]
    ] * 2
    assert m_rows(rewritten(invented(), "prior", tmax=30, fix_m=True))[0][6] < 0


def snippet(kind, what="curve", **options):
    return export(kind, mt.analyse(**GROWTH | options), what)


def values(text):
    return [float(word) for line in text.splitlines() for word in line.partition("#")[0].split()]


def test_type_6_leads_to_a_type_2_like_it():
    text, warnings = snippet("ss3-lorenzen", tmax=20)
    (age,) = [one.value for warning in warnings for one in warning.remedies if one.option == "scale_age"]
    assert "3.30.25" in text and "NatM_Lorenzen_averageFem_GP_1" in text
    curves = [
        mt.curve(tmax=20, model="lorenzen_ss3", **GROWTH, **more).m for more in ({}, {"scale_age": age})
    ]
    assert curves[1] == approx(curves[0], rel=0.02)
    assert any("uses linear growth" in text for text in warnings)
    with pytest.raises(mt.InputError, match="above the last age"):
        snippet("ss3-lorenzen", tmax=20, scale_age=21)


def test_a_short_lived_stock_steps_in_months():
    text, _ = snippet("ss3", tmax=0.8, k=4, t0=-0.05)
    assert "Nages must be 9" in text
    assert values(text)[1:] == approx(mt.curve(tmax=0.8, k=4, t0=-0.05, linf=60).m, rel=1e-5)
    assert values(snippet("ss3-lorenzen", tmax=0.8, k=4, t0=-0.05, scale_age=0.5)[0])[:2] == [2, 6]


@pytest.mark.parametrize("kind", ["asap", "wham", "sam"])
def test_the_plus_group_is_weighted_by_survival(kind):
    m = mt.curve(tmax=12, **GROWTH).m
    alive = [math.exp(-sum(m[4:age])) for age in range(4, 13)]
    text, warnings = snippet(kind, tmax=12, model_ages="1-4", years="2020-2021")
    assert values(text.split("\n", 1)[1])[-4:] == approx(
        [*m[1:4], np.average(m[4:], weights=alive)], rel=1e-5
    )
    assert all("2 years (2020 to 2021) by 4 ages (1 to 4+)" in said for said in (text, " ".join(warnings)))
    assert any(
        text.field == "model_ages" for text in snippet(kind, tmax=12, ages="1-4", years="2020-2021")[1]
    )


def test_what_sam_and_jabba_cannot_take():
    with pytest.raises(mt.InputError, match="one age"):
        snippet("sam", tmax=12, model_ages="3-3", years="2020-2021")
    assert any("gamma" in text for text in snippet("jabba", "prior", tmax=12)[1])


def test_a_trend_between_the_bounds_is_refused():
    with pytest.raises(mt.InputError, match="calculated from its bounds"):
        mt.write_ss3(invented(("0.2 0.2 0.8 0 -3 0 0 0 0 0 0 0", "0.2 0.2 0.8 0 -3 0 0 0 0 0 -3 0")), tmax=30)
