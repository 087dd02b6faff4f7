"""Tables of stocks as people hold them. Expected values are the cells as written, converted by hand."""

import io

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given as for_any
from hypothesis import strategies as st
from pytest import approx

import mtool_core as mt
from mtool_core.tables.columns.headers import read_header
from mtool_core.tables.io.writing import to_csv

from support.tables import case, given

GROWTH = {"linf": 100, "k": 0.2}
OTHER = {"linf": 50, "k": 0.3}


@pytest.mark.parametrize(
    "number, expected",
    [
        (1, {"Amber wrasse": {"linf": 42, "k": 0.18}, "Slate bream": {"linf": 55, "k": 0.12}}),
        (
            2,
            {
                "Amber wrasse": {"linf": 42, "k": 0.3},
                "Slate bream": {"linf": 21.5, "k": 0.5},
                "Tin damsel": {"linf": 12, "k": 0.9},
            },
        ),
        (6, {"Female": {"linf": 61, "k": 0.16, "t0": -1.1}, "Male": {"linf": 48, "k": 0.24, "t0": -0.7}}),
        (7, {"Amber wrasse": {"tmax": 18, "k": 0.21, "linf": 44, "lm": 24}}),
        (8, {"Slate bream": {"tmax": 60, "linf": (50, 54), "k": (0.15, 0.17), "lm": (27, 30)}}),
        (
            9,
            {
                "Amber wrasse (male)": {"linf": 42, "k": 0.18, "lm": 21},
                "Amber wrasse (female)": {"linf": 42, "k": 0.18, "lm": 21},
                "Slate bream (male)": {"linf": 55, "k": 0.12, "lm": 28},
                "Slate bream (female)": {"linf": 55, "k": 0.12, "lm": 32},
            },
        ),
        (
            10,
            {
                "Fictus primus": {"linf": 64, "k": 0.22, "t0": -0.3},
                "Fictus alter": {"linf": 31, "k": 0.5, "t0": -0.1},
            },
        ),
        (11, {"Amber wrasse": {"linf": 42, "k": 0.18}}),
        (21, {"A": GROWTH | {"tmax": 20}, "B": OTHER | {"tmax": 20}}),
        (22, {"A": {"tmax": 20, "gsi": 0.12}, "B": {"tmax": 10, "gsi": 0.085}}),
    ],
)
def test_files_that_were_misread(number, expected):
    assert given(case(number)) == expected


def test_the_user_is_told_of_a_later_sheet():
    assert 'mtool read sheet "Inputs", not "Overview".' in mt.batch_priors(case(11)).stocks.messages


@pytest.mark.parametrize(
    "number, words",
    [(19, "formula, but the file does not store its result"), (20, "#DIV/0!"), (23, "date or time")],
)
def test_a_cell_that_is_no_number_gets_a_note(number, words):
    batch = mt.batch_priors(case(number), columns={"tmax": "tmax"} if number == 19 else {})
    assert (
        words in batch.notes[0]
        and batch.stocks.given(0)["k"] == (0.2,)
        and "tmax" not in batch.stocks.given(0)
    )


def test_a_code_page_is_offered_and_not_guessed():
    with pytest.raises(mt.InputError, match=r"gb18030 .Chinese: .东海红鲷.*encoding='gb18030'"):
        given(case(16))
    assert list(given(case(16), encoding="gb18030")) == ["东海红鲷", "西湖黑鲈"]


@pytest.mark.parametrize(
    "name, page",
    [
        ("Треска", "cp1251"),
        ("Μπακαλιάρος", "cp1253"),
        ("マサバ", "cp932"),
        ("고등어", "cp949"),
        ("真鯛石斑", "cp950"),
    ],
)
def test_a_name_in_another_script_is_read_or_its_code_page_is_offered(name, page):
    try:
        assert list(given(f"stock,tmax\n{name},9\n".encode(page))) == [name]
    except mt.InputError as error:
        assert page in str(error)


def test_a_stray_far_cell_is_refused():
    with pytest.raises(mt.InputError, match="row 400,001"):
        given(case(24))


@pytest.mark.parametrize(
    "header",
    [
        "M/K",
        "M_K",
        "M.K",
        "Z/K",
        "F/K",
        "1/K",
        "Lm/Linf",
        "K*Linf",
        "K^2",
        "ln(K)",
        "SE K",
        "length per year",
    ],
)
def test_a_header_must_be_accounted_for(header):
    assert read_header(header).role == "ignore"


@pytest.mark.parametrize(
    "header, role, unit, sex",
    [
        ("K (1/yr)", "k", "1/yr", ""),
        ("K (month^-1)", "k", "1/month", ""),
        ("K_m", "k", None, "male"),
        ("Edad máxima (años)", "tmax", "yr", ""),
        ("Talla de primera madurez (mm)", "lm", "mm", ""),
        ("Âge à maturité (mois)", "tm", "months", ""),
        ("Longueur asymptotique femelles", "linf", None, "female"),
        ("K (por ano)", "k", "1/yr", ""),
        ("Comprimento assintótico machos (cm)", "linf", "cm", "male"),
        ("Température (°C)", "temperature", "°C", ""),
    ],
)
def test_headers_in_four_languages(header, role, unit, sex):
    reading = read_header(header)
    assert (reading.role, reading.unit and reading.unit.name, reading.sex) == (role, unit, sex)


BY_SEX = [GROWTH, OTHER]


@pytest.mark.parametrize(
    "text, expected",
    [
        (",Female,,Male,\nstock,Linf,K,Linf,K\nA,100,0.2,50,0.3", BY_SEX),
        ("stock,Linf,,K,\n,F,M,F,M\nA,100,50,0.2,0.3", BY_SEX),
        ("stock,Linf,,K,\n,mean,SE,mean,SE\nA,100,5,0.2,0.03", [GROWTH]),
        ("stock,Max,Linf\n,age,(mm)\nA,20,500", [{"tmax": 20, "linf": 50}]),
        ("Females\nstock,Linf,K\nA,100,0.2\nMales\nstock,Linf,K\nA,50,0.3", BY_SEX),
        ("Parameter,Value\nCod,\nLinf,100\nK,0.2\nHake,\nLinf,50\nK,0.3", BY_SEX),
        (",Cod,,Hake,\n,mean,sd,mean,sd\nLinf,100,4,50,2\nK,0.2,0.01,0.3,0.02", BY_SEX),
        ("Parameter,NE,SE\nLinf,100,50\nK,0.2,0.3", BY_SEX),
        ("Parameter,Lower,Upper\nLinf,50,60\nK,0.2,0.2", [{"linf": (50, 60), "k": 0.2}]),
        ("stock,Linf,unit,tmax,unit\nA,500,mm,18,months", [{"linf": 50, "tmax": 1.5}]),
        (
            "stock,Linf,L50,K,scale\nA,1000,500,0.2,mm\nB,50,20,0.3,cm",
            [GROWTH | {"lm": 50}, OTHER | {"lm": 20}],
        ),
        ("stock,Linf,K,Management unit\nA,100,0.2,North", [GROWTH]),
        ("stock,Linf,K\nA,100,0.2\nB,50,0.3\nMean,75,0.25\nSD,35,0.07", [*BY_SEX, {}, {}]),
        ("Genus,Species,SpecCode,LongevityWild,Length,Weight\nFictus,alter,7,25,200,96000", [{"tmax": 25}]),
        (
            "Species,Sex,Loo,SE_Loo,TLinfinity,K,SE_K,to,M,tmaxRef,LmLoo\nFictus alter,female,100,3,104,0.2,0.01,-1,0.3,88,0.6",
            [GROWTH | {"t0": -1}],
        ),
    ],
)
def test_shapes(text, expected):
    assert list(given(text).values()) == expected


@pytest.mark.parametrize(
    "text, message",
    [
        ("Parameter,1872,1873\nLinf,100,50\nK,0.2,0.3", "time series.*layout='transposed'"),
        ("Parameter,Cod,\nLinf,100,50\nK,0.2,0.3", "has no stock name"),
        ("sex,age,length\n" + "F,3,30\nM,4,33\n" * 150, "individual fish.*mtool fit"),
        ("sex,Linf,K\n" + "F,60,0.2\nM,50,0.3\n" * 150, "no column of stock names"),
        ("year,1,2,3\n2001,9,5,2", "catch-curve"),
        ("stock,Linf (cm),Length unit\nA,500,mm", "says mm"),
        ("stock,tmax,K,time unit\nA,18,0.2,months", "is a rate per year"),
        ("stock;weight\nA;1.500\nB;800", "decimal=','"),
        ("stock,tmax\n" + "x" * 140_000 + ",9", "too long"),
    ],
)
def test_what_makes_no_sense_as_stocks_stops(text, message):
    with pytest.raises(mt.InputError, match=message):
        given(text)


def test_rows_are_picked_and_gathered():
    text = "species,area,Loo,K,tmax\nA a,N,100,0.2,\nA a,S,50,0.3,12\nB b,N,30,0.5,6"
    assert given(text, where={"area": "n"}) == {"A a": GROWTH, "B b": {"linf": 30, "k": 0.5, "tmax": 6}}
    assert given(text, by="species")["A a"] == {"linf": (100, 50), "k": (0.2, 0.3), "tmax": 12}
    with pytest.raises(mt.InputError, match='values are "N" and "S"'):
        given(text, where="area=W")


@pytest.mark.parametrize(
    "name, text, values, how",
    [
        ("tmax", "13-16", (13, 16), "read it as two values"),
        ("t0", "-1.2 to -0.5", (-1.2, -0.5), "read it as two values"),
        ("linf", "300–340 mm", (30, 34), "read it as two values"),
        ("tmax", "13-16; 20", (14.5, 20), "its midpoint"),
        ("k", "0.2 ± 0.03", (0.2,), "without its uncertainty"),
        ("linf", "47,0 (EP 1,0)", (47,), "without its uncertainty"),
        ("linf", "470 (450-490) mm", (47,), "without its uncertainty"),
    ],
)
def test_a_range_or_an_error_is_used_and_explained(name, text, values, how):
    (result,) = mt.analyse(**{name: text})
    batch = mt.batch_priors({"stock": ["A"], name: [text]}, layout="wide")
    assert result.stock.values[name] == batch.stocks.given(0)[name] == approx(values)
    assert how in result.estimates.warnings[0] and how in batch.notes[0]


@pytest.mark.parametrize("text", ["16-13", "30 (12 in)", ">30", "1-2-3", 10**400, "9" * 400])
def test_other_text_is_refused(text):
    with pytest.raises(mt.InputError) as refusal:
        mt.prior(tmax=text)
    assert len(str(refusal.value)) < 200


def test_every_form_of_a_table(tmp_path):
    columns = {"stock": ["A", "B"], "linf": [100, 50], "k": [0.2, 0.3]}
    (path := tmp_path / "a.csv").write_text(text := to_csv(columns), encoding="utf-8")
    frame = pd.DataFrame(columns)
    for source in (
        path,
        str(path),
        text,
        io.StringIO(text),
        columns,
        frame,
        frame.set_index("stock"),
        frame.to_dict("records"),
        {"A": GROWTH, "B": OTHER},
    ):
        assert given(source) == {"A": GROWTH, "B": OTHER}


def test_a_table_as_read_reads_back():
    text = "name,species,Linf (mm),t0,K\n=A1,Fictus alter,1000; 900,-1; -2,0.2\nB,,500,,x"
    saved = to_csv(mt.batch_priors(text).stocks.as_read())
    assert (
        given(saved)
        == given(text)
        == {"=A1": {"linf": (100, 90), "t0": (-1, -2), "k": 0.2}, "B": {"linf": 50}}
    )


SPELLINGS = {
    "tmax": [("tmax", 1), ("Max. age (yr)", 1), ("Longévité (mois)", 12), ("edad_maxima", 1)],
    "k": [("K", 1), ("VB k (1/yr)", 1), ("K (por año)", 1)],
    "linf": [("Linf", 1), ("L∞ (mm)", 10), ("Loo_cm_TL", 1)],
}
STOCK = st.fixed_dictionaries(
    {"tmax": st.integers(3, 45), "k": st.integers(5, 95).map(lambda k: k / 100), "linf": st.integers(12, 200)}
)


@for_any(st.lists(STOCK, min_size=1, max_size=4), st.randoms(use_true_random=False))
def test_known_stocks_in_a_random_layout_come_back(stocks, random):
    names = [f"Stock {chr(65 + at)}" for at in range(len(stocks))]
    columns = [
        [header, *(stock[name] * factor for stock in stocks)]
        for name, choices in SPELLINGS.items()
        for header, factor in [random.choice(choices)]
    ]
    columns += [
        [decoy, *(1.5 for _ in stocks)] for decoy in random.sample(["M/K", "SE K", "M", "CV Linf"], 2)
    ]
    random.shuffle(columns)
    rows = {
        "wide": list(zip(["Stock", *names], *columns, strict=True)),
        "transposed": [["Parameter", *names], *columns],
        "long": [
            ["Stock", "Parameter", "Value"],
            *([name, c[0], c[at]] for at, name in enumerate(names, 1) for c in columns),
        ],
    }[random.choice(["wide", "transposed", "long"])]
    rows = random.choice([[], [["Table 2"], []]]) + rows
    if (delimiter := random.choice([",", ";", "\t", "xlsx"])) == "xlsx":
        with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
            sheet = book.add_worksheet()
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
        content = buffer.getvalue()
    else:
        mark = "," if delimiter == ";" else "."
        lines = (
            delimiter.join(cell if isinstance(cell, str) else str(cell).replace(".", mark) for cell in row)
            for row in rows
        )
        content = "\r\n".join(lines).encode(random.choice(["utf-8", "utf-8-sig", "utf-16"]))
    assert given(content) == {name: approx(stock) for name, stock in zip(names, stocks, strict=True)}


def test_a_table_as_read_holds_numbers_as_numbers():
    saved = to_csv(mt.batch_priors({"stock": ["-a"], "tmax": [9], "t0": [-0.3]}).stocks.as_read())
    assert saved.splitlines()[1] == "'-a,9,-0.3"


def test_a_chosen_header_row_with_nothing_in_it_is_refused(tmp_path):
    (path := tmp_path / "a.csv").write_text("kg;Linf;K\nNA\nA;160;0.9\n", encoding="utf-8")
    with pytest.raises(mt.InputError, match="Row 2 cannot be the header"):
        mt.batch_priors(path, header_row=2)
