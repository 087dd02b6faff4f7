"""Reading tables of stocks. Expected values are the cells as written, converted by hand."""

import csv
import io
import zipfile

import pytest

import mtool_core as mt
from mtool_core.analysis.batch import read_batch, template
from mtool_core.tables.io.writing import to_xlsx

from support import ROOT

TEXT = "stock,Max. age,Linf (mm),K\nCôte,25,1105,0.15\nHake,n/a,802,0.25\n"


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        TEXT.replace(",", ";").replace("0.", "0,").encode(),
        TEXT.replace("0.15", "０．１５").encode(),
        ("Table 1\n\n" + TEXT.replace(",", "\t")).encode(),
        f"```csv\n{TEXT}```\n".encode(),
        "Parameter,Côte,Hake\ntmax (months),300,-\nL∞,110.5,80.2\nk,0.15,0.25".encode(),
        "stock,parameter,value\nCôte,tmax,25\nCôte,Loo,110.5\nCôte,k,0.15\nHake,L_inf,80.2\nHake,k,0.25".encode(),
        to_xlsx(
            {"A": {"stock": ["Côte", "Hake"], "tmax": [25, None], "linf": [110.5, 80.2], "k": [0.15, 0.25]}}
        ),
        (ROOT / "examples/stocks.xls").read_bytes(),
    ],
    ids=range(12),
)
def test_forms_of_one_table(content):
    stocks = read_batch(content).stocks
    assert stocks.names == ["Côte", "Hake"]
    assert stocks.values["tmax"] == pytest.approx([25, float("nan")], nan_ok=True)
    assert stocks.values["linf"] == pytest.approx([110.5, 80.2])
    assert stocks.values["k"].tolist() == [0.15, 0.25]


def test_bad_cells_totals_and_m():
    batch = read_batch(b"stock,tmax,k,M\na,old,0.1,0.2\nb,10,0.2,0.3\nTotal,10,0.3,0.5")
    assert 'column "tmax" was not used. tmax: "old"' in batch.notes[0]
    assert "totals" in batch.notes[2]
    assert [batch.stocks.given(at) for at in (0, 2)] == [{"k": (0.1,)}, {}]


def test_template_and_limit():
    assert all(row["read_as"] != "ignored" for row in read_batch(to_xlsx({"A": template()})).readings())
    with pytest.raises(mt.InputError, match="500,000"):
        read_batch(b"tmax\n" + b"1\n" * 600_000)


def test_millimetres(shared, mtool):
    path = shared / "data/Mlifehist_ver1.0.csv"
    asked = mtool("batch", path)
    assert asked.returncode == 2
    assert "mm, not cm" in asked.stderr
    assert len(list(csv.DictReader(io.StringIO(mtool("batch", path, "--length-unit", "mm").stdout)))) == 230


def test_sexes_and_plus_groups(shared, mtool):
    assert read_batch(shared / "user-files/transposed_by_sex.csv").stocks.names == ["Female", "Male"]
    path = shared / "user-files/ices_wklife_stocks.csv"
    said = mtool("batch", path).stderr
    assert all(text in said for text in ("29 stocks", "plus group", "--column amax=ignore"))
    assert "tmax" not in read_batch(path, columns={"amax": "ignore"}).stocks.values


def test_ods():
    cell = '<table:table-cell office:value-type="{}" office:value="{}"><text:p>{}</text:p></table:table-cell>'
    head = '<table:table-cell office:value-type="string"><text:p>tmax</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{row}</table:table-row>" for row in (head, cell.format("float", 25.5, "25,5"))
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
    assert read_batch(buffer.getvalue()).stocks.given(0) == {"tmax": (25.5,)}


def test_a_stray_byte_spoils_only_itself():
    assert read_batch("stock,tmax\nCôte d'été,5\n".encode() + b"x\xff,6").stocks.names[0] == "Côte d'été"


def test_units_in_cells_leave_no_length_in_doubt():
    assert read_batch(b"stock,linf (mm)\na,30 cm\nb,200").stocks.values["linf"].tolist() == [30, 20]
    assert read_batch(b"stock,linf\na,300 cm\nb,2900 mm").stocks.values["linf"].tolist() == [300, 290]
    for content, cause in (
        (b"stock,linf\na,306 mm\nb,200", "marked as mm, but others have no unit"),
        (b"stock,linf,lm\na,306 mm,150", "is in mm, but"),
    ):
        with pytest.raises(mt.InputError, match=cause):
            read_batch(content)
