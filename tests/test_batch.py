"""Many stocks. Expected values are the cells as written, converted by hand, unless a test names a source."""

import csv
import io
import re
import zipfile
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, settled
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

import mtool_core as mt
from mtool_core.analysis.batch import read_batch, template
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.tables.writing import to_xlsx
from mtool_ui.figures.batch import methods_figure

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
        (ROOT / "tests/examples/stocks.xls").read_bytes(),
    ],
    ids=range(12),
)
def test_forms_of_one_table(content):
    stocks = read_batch(content).stocks
    assert stocks.names == ["Côte", "Hake"]
    assert stocks.values["tmax"] == pytest.approx([25, float("nan")], nan_ok=True)
    assert stocks.values["linf"] == pytest.approx([110.5, 80.2])
    assert stocks.values["k"].tolist() == [0.15, 0.25]


@pytest.mark.parametrize("method", ["mixture", "inverse-variance", "calibrated"])
def test_a_row_equals_the_single_stock(method):
    rows = [{"tmax": 28, "k": 0.1, "linf": 30.6}, {"k": 0.3, "linf": 50}, {"tmax": "50; 60", "k": 0.1}]
    batch = read_batch(pd.DataFrame(rows), method=method)
    for at, row in enumerate(rows):
        single = mt.prior(**row, method=method)
        for name, values in batch.summary.items():
            assert values[at] == pytest.approx(getattr(single, name), rel=1e-9)


def test_bad_cells_totals_and_m():
    batch = read_batch(b"stock,tmax,k,M\na,old,0.1,0.2\nb,10,0.2,0.3\nTotal,10,0.3,0.5")
    assert '"tmax", value "old"' in batch.notes[0]
    assert "totals" in batch.notes[2]
    assert [batch.stocks.given(at) for at in (0, 2)] == [{"k": (0.1,)}, {}]


def test_formulas_stay_text():
    batch = read_batch(b"stock,tmax\n=1+1,10")
    assert "\n'=1+1," in batch.to_csv()
    book = CalamineWorkbook.from_filelike(io.BytesIO(batch.to_xlsx()))
    assert book.get_sheet_by_index(0).to_python()[1][0] == "=1+1"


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


def test_alaska_rockfish(shared):
    """Against the study's published values. It used 4.11 for 4.118, a quarter of the dry weight, and 273 for 273.15."""
    path, keys = shared / "user-files/alaska_rockfish_long.csv", ["species", "input_area", "version"]
    ours = read_batch(path, stock_columns=keys).to_pandas()
    published = pd.read_csv(path.with_name("alaska_rockfish_published_m.csv"), dtype={"version": str})
    both = published.dropna(subset="M_estimate").merge(ours, on=keys)
    for method, key, count, tolerance in [
        ("amax", "hamel_cope_tmax", 61, 1e-12),
        ("gsi", "hamel_gsi", 10, 1e-12),
        ("lvb", "then_growth", 11, 0.003),
    ]:
        rows = both[both.M_method == method]
        assert (rows.M_estimate / rows[key]).tolist() == pytest.approx([1] * count, rel=tolerance)
    rows = both[both.M_method == "temp"]
    ratio = 4**0.27 * np.exp(-7540 * (1 / (rows.temperature + 273) - 1 / (rows.temperature + 273.15)))
    assert (rows.M_estimate / rows.mccoy_gillooly / ratio).tolist() == pytest.approx([1] * 8, rel=1e-9)
    assert read_batch(path).summary["median"][0] == pytest.approx(mt.prior(tmax=[134, 106.2]).median)


def test_sexes_and_plus_groups(shared, mtool):
    assert read_batch(shared / "user-files/transposed_by_sex.csv").stocks.names == ["Female", "Male"]
    path = shared / "user-files/ices_wklife_stocks.csv"
    said = mtool("batch", path).stderr
    assert all(text in said for text in ("29 stocks", "plus group", "--column amax=ignore"))
    assert "tmax" not in read_batch(path, columns={"amax": "ignore"}).stocks.values


def test_page(page):
    page.goto("/many_stocks")
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"stock,amax,k\nCod,25,0.15\nHake,12,0.3"}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_role("button", name="Ignore amax")).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    point = page.locator(".scatterlayer .point").first
    for _ in range(20):  # a click that lands while the chart is still being laid out misses the point
        with suppress(PlaywrightTimeout):
            point.hover(force=True, timeout=2000)
            page.wait_for_selector(".hovertext", timeout=2000)
            point.click(force=True, delay=100, timeout=2000)
            page.wait_for_url(re.compile("tmax=25"), timeout=3000)
        if "many_stocks" not in page.url:
            break
    expect(page).to_have_url(re.compile("tmax=25"))
    page.get_by_role("link", name="Many stocks").first.click()
    expect(page.get_by_text("Read 2 stocks")).to_be_visible()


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


def test_heat_map_colours_are_doublings_of_the_mean():
    batch = read_batch(b"stock,tmax\na,10")
    m = np.array([values[0] for values in batch.estimates.values() if np.isfinite(values[0])])
    assert 2 ** methods_figure(batch, [0]).data[0].z[0] == pytest.approx(m / m.mean())


@pytest.mark.parametrize(
    "name, text, value",
    [
        ("linf", "30 cm", 30), ("linf", "306MM", 30.6), ("linf", "12 in", 30.48), ("tmax", "18 months", 1.5),
        ("tmax", "28y", 28), ("temperature", "50 °F", 10), ("temperature", "-1°C", -1), ("wet_weight", "1,5 kg", 1500),
        ("k", "0.11/yr", 0.11), ("k", "0.1 1/yr", 0.1), ("k", "0.1 month-1", 1.2), ("k", "1e-1", 0.1), ("gsi", "8 %", 0.08),
    ],
)  # fmt: skip
def test_a_unit_after_a_value_is_honoured_typed_or_in_a_cell(name, text, value):
    assert mt.analyse(**{name: text})[0].stock.values[name] == pytest.approx((value,))
    assert read_batch(f"stock\t{name}\na\t{text}".encode()).stocks.given(0)[name] == pytest.approx((value,))


@pytest.mark.parametrize(
    "name, text", [("tmax", "12 d"), ("linf", "30 m"), ("linf", "30 kg"), ("k", "0.1 months")]
)
def test_a_footnote_or_the_wrong_kind_of_unit_is_refused(name, text):
    with pytest.raises(mt.InputError, match="not a number"):
        mt.analyse(**{name: text})


def test_units_in_cells_leave_no_length_in_doubt():
    assert read_batch(b"stock,linf (mm)\na,30 cm\nb,200").stocks.values["linf"].tolist() == [30, 20]
    assert read_batch(b"stock,linf\na,300 cm\nb,2900 mm").stocks.values["linf"].tolist() == [300, 290]
    for content in (b"stock,linf\na,306 mm\nb,200", b"stock,linf,lm\na,306 mm,150"):
        with pytest.raises(mt.InputError, match="is in mm, but"):
            read_batch(content)


def test_the_example_table_gives_the_example_stocks_and_opens_one_by_keyboard(page):
    page.goto("/many_stocks")
    page.get_by_role("button", name="Try an example").press("Enter")
    expect(page.get_by_text("Read 4 stocks")).to_be_visible()
    page.get_by_role("combobox", name="Open a stock").press_sequentially("amberjack")
    expect(page.get_by_role("option")).to_have_count(1)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expected = mt.prior(**EXAMPLES["amberjack"].inputs).median
    expect(page.get_by_test_id("stMetricValue").first).to_have_text(f"{expected:.3f}")


def test_the_prior_stays_chosen_when_a_message_moves_it(page):
    page.goto("/many_stocks")
    for count, content in ((1, b"stock,tmax\na,10"), (2, b"stock,tmax,k\na,10,x\nb,20,0.1")):
        page.locator("input[type=file]").set_input_files(
            {"name": "a.csv", "mimeType": "text/csv", "buffer": content}
        )
        expect(page.get_by_text(f"Read {count} stock")).to_be_visible()
        settled(page)
        expect(page.get_by_role("combobox", name="Prior")).to_have_value("Recommended")
