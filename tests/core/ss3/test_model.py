"""Reading Stock Synthesis models. Expected: the program's own reports (../shared/stock-synthesis.md), or by hand."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import mtool_core as mt

from support.ss3 import EXAMPLE, ROW, SAMPLES, bare, files_of, invented, zipped

# linf, k, t0, lm, tm and M at age 0; then the males' linf, k and t0.
REPORTED = [
    ((72.9463, 0.14724, -2.39257, 55, None, 0.1), (70.3576, 0.163476, -2.25074)),
    ((70.2866, 0.174697, -1.76168, None, 8, 0.195513), (68.5118, 0.197797, -1.60336)),
    ((66.1018, 0.2891, -1.42149, 55, None, 0.07), (55.25, 0.368438, -1.65818)),
    ((54.3094, 0.300609, -0.959625, 36.89, None, 0.23), None),
    ((109.1, 0.0262574, -10.0232, 88.2, None, 0.064), (86.1226, 0.0520947, -6.65934)),
    ((34.4, 0.3254, -0.795129, 14.087, None, 0.234), None),
]
GROWTH = ("linf", "k", "t0")
T0 = 1 + math.log(1 - 15 / 60) / 0.2


@pytest.mark.parametrize("change", [dict, bare])
@pytest.mark.parametrize(("name", "reported"), list(zip(SAMPLES, REPORTED, strict=True)))
def test_the_six_models(shared, name, reported, change):
    model = mt.read_ss3(change(files_of(shared / "data" / "ss3" / name)))
    female, male = (model.to_dict()[sex] for sex in ("female", "male"))
    found = [*(female[key] for key in (*GROWTH, "lm", "tm")), female["m_at_age"][0]]
    found += [male[key] for key in GROWTH] if male else []
    assert found == [value and approx(value, rel=1e-5) for value in (*reported[0], *(reported[1] or ()))]
    assert model.data.bins and not model.data.problem


@pytest.mark.parametrize(
    "source",
    [
        EXAMPLE / "starter.ss",
        EXAMPLE / "control.ss",
        zipped(invented(), "run 1/"),
        {"model.zip": zipped(invented())},
        {name.upper(): content for name, content in invented().items()},
        {name: content for name, content in invented().items() if name in ("data.ss", "control.ss")},
        {name: b"\xef\xbb\xbf" + content.replace(b"\n", b"\r\n") for name, content in invented().items()},
        {name: b" ".join(content.split()) for name, content in bare(invented()).items()},
        invented(("# L_at_Amin", "# NatM_uniform")),
    ],
)
def test_however_it_is_given(source):
    female = mt.read_ss3(source).sexes["female"]
    assert female.inputs == approx({"linf": 60, "k": 0.2, "t0": T0, "lm": 34, "lw_a": 0.01, "lw_b": 3})


def after(label, rows):
    return rf"(# {label}_..._GP_1\n)", r"\g<1>" + "".join(map(ROW.format, rows))


@pytest.mark.parametrize(
    ("changes", "lacks", "said"),
    [
        ([("1 # growth model", "2"), after("VonBert_K", [1])], GROWTH, "Richards"),
        ([("1 # growth model", "8"), after("VonBert_K", [1])], GROWTH, "growth cessation"),
        (
            [("1 # growth model", "3"), ("# growth ages", "2 3 5"), after("VonBert_K", [1, 1])],
            GROWTH,
            "K by age",
        ),
        ([("1 # maturity option", "3" + " 0.5" * 13)], ["lm"], "option (3)"),
        ([("1 # maturity option", "6" + " 0.5" * 6)], ["lm"], "option (6)"),
        ([("0 # natM_type", "5 1"), after("NatM_uniform", [1, 1, 1])], [], "Maunder"),
        ([("0 # natM_type", "6 4 20")], [], "3.30.25"),
        ([("20 90 60", "20 90 10")], GROWTH, "impossible for a fish"),
        ([("0 # weight at age", "1")], [], "may ignore the control file's parameters"),
        ([("0 # initial", "1 #")], [], "the par file"),
        ([("1 -1 1 1 0 TRAWL", "4 -1 1 1 0 SEALS")], [], "predator"),
        (
            [
                ("1 # platoons", "3 0.7 0.2 0.6 0.2"),
                ("1 1 0 # first", "1 1 1 2 0.5 #"),
                ("1 1 1 0 # settlement", "1 7 1 0"),
            ],
            [],
            "recruits settle (0.5 yr)",
        ),
    ],
)
def test_what_cannot_be_converted_is_named_and_the_rest_is_read(changes, lacks, said):
    model = mt.read_ss3(invented(*changes))
    assert model.sexes["female"].inputs.keys() == {*GROWTH, "lm", "lw_a", "lw_b"} - {*lacks}
    assert model.sexes["male"].inputs["lw_a"] == 0.01
    assert any(said in text for text in model.warnings)


@pytest.mark.parametrize(
    ("approach", "female", "male"),
    [
        (1, [0.2, 0.1], [0.25, 0.1]),
        (2, [0.2, 0.1], [0.2 * math.e**0.25, 0.1 * math.e**0.1]),
        (3, [0.2, 0.2 * math.e**0.1], [0.2 * math.e**0.25, 0.2 * math.e**0.35]),
    ],
)
def test_offsets_of_m(approach, female, male):
    model = mt.read_ss3(
        invented(("0 # natM_type", "1 2 3 9"), ("1 # offset", f"{approach} #"), after("NatM_uniform", [0.1]))
    )
    assert [sex.m for sex in model.sexes.values()] == [approx(female), approx(male)]


def test_ages_are_in_years_and_on_the_models_scale():
    quarterly = mt.read_ss3(invented(("1 12 2 1", "1 3 2 1"), ("1 # maturity option", "2")))
    assert [quarterly.inputs("female")[name] for name in ("t0", "tm")] == approx([T0 - 0.75, 34 / 4])
    (female, _) = mt.analyse(ss3=invented(("1 1 1 0 # settlement", "1 7 1 0")), tmax=30)
    assert female.stock.values["t0"] == approx((T0 + 0.5,))


def test_a_model_fills_what_is_not_typed():
    female, male = mt.analyse(ss3=EXAMPLE, tmax=30, k=0.3, male={"tmax": 20})
    assert [(r.stock.values["linf"], r.stock.values["k"], r.prior.median) for r in (female, male)] == [
        ((60,), (0.3,), approx(0.18)),
        ((50,), (0.3,), approx(0.27)),
    ]
    assert any("plus group" in text for text in mt.analyse(ss3=EXAMPLE)[0].prior.warnings)


@pytest.mark.parametrize(
    ("source", "place"),
    [
        (
            invented(("(?s)0.05 0.5 0.25.*", "")),
            r'"control.ss", line 31: the file ends before .*males. growth',
        ),
        (invented(("(GP_1\n)999", r"\1")), "control.ss.*incomplete"),
        (invented(("0 # natM_type", "7")), 'line 10: mtool expected natM_type.*, but found "7"'),
        (
            invented(("20 90 60 60", "20 90 60")),
            r"line 20.*block function \(Block_Fxn\) of the females' growth",
        ),
        (
            invented() | {"control.ss": b"age,length\n1,10"},
            'line 1: mtool expected .*, but found "age,length"',
        ),
        (invented() | {"data.ss": b"#V3.24U\n1971 2001 1 12 1 2 2 1"}, "reads only version 3.30"),
        (invented() | {"control.ss": "0 1 1".encode("utf-16")}, "not plain text"),
        (invented(("control.ss\n", "other.ctl\n")), '"other.ctl" as the control file'),
        ({"a.csv": b"1,2"}, "starter.ss is missing"),
        (zipped(invented())[:300], "damaged, needs a password, or is not a zip"),
        (
            zipped({f"{run}/{name}": text for run in "ab" for name, text in invented().items()}),
            "several models",
        ),
    ],
)
def test_a_bad_file_gets_a_message_that_names_the_place(source, place):
    with pytest.raises(mt.InputError, match=place):
        mt.read_ss3(source)


@given(st.data())
def test_any_changed_value_is_read_or_refused(data):
    files = bare(invented())
    name = data.draw(st.sampled_from(["control.ss", "data.ss"]))
    values = files[name].split()
    at = data.draw(st.integers(0, len(values) - 1))
    values[at] = data.draw(st.sampled_from([b"", b"0", b"-1", b"2", b"999", b"1e300", b"x", b"0.5 1"]))
    try:
        model = mt.read_ss3(files | {name: b"\n".join(values)})
    except mt.InputError as error:
        assert "line" in str(error)
    else:
        assert all(math.isfinite(value) for sex in model.sexes.values() for value in sex.inputs.values())


def test_a_negative_m_is_the_females():
    assert mt.read_ss3(invented(("0.05 0.6 0.25", "-3 3 -1"))).sexes["male"].m == 0.2
