"""Captions and references, over many kinds of analysis."""

import html
import re
from functools import cache

import pytest

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.base.references import bibliography
from mtool_core.direct.examples import EXAMPLES as DIRECT
from mtool_core.direct.records import RECORDS
from mtool_core.schedules.models import MODELS
from mtool_core.sources.datasets import FISHLIFE
from mtool_core.sources.installing import install
from mtool_ui.report import bibtex, own_data, report

from support import ROOT

STOCK = {"tmax": 28, "k": 0.1, "linf": 30.6, "t0": -2.89}
GOPHER = EXAMPLES["gopher"].inputs
ANALYSES = {
    "one formula": STOCK,
    "no curve": {"tmax": 28},
    "two sexes": STOCK | {"male": {"tmax": 20, "k": 0.2, "linf": 25, "t0": -1, "tm": 4}},
    "an example, whose note cites its source": EXAMPLES["seabream"].fields,
    "specimens": {"specimens": ROOT / "examples" / "fish.csv"},
    "a Stock Synthesis model": {"ss3": ROOT / "examples" / "model", "tmax": 30},
    "composite": GOPHER | {"method": "mixture"},
    "NMT": GOPHER | {"preset": "nmt"},
    "an ignored preset": GOPHER | {"preset": "nmt", "method": "pooled"},
    "inverse variance": STOCK | {"method": "inverse-variance"},
    "calibrated": GOPHER | {"method": "calibrated", "species": "Sebastes carnatus"},
    "largest length": {"lmax": 90},
    "derived from the largest length": {"lmax": 90, "k": 0.2, "derive": True},
    "mollusc": {"tmax": 25, "k": 0.08, "linf": 11, "t0": 0.39, "species": "Pecten maximus"},
    "a reason for no weight": STOCK | {"method": "mixture", "reasons": {"tanaka": "Too old"}},
    "only the user's M": {"user_m": 0.2},
    "a chosen curve": STOCK | {"model": "charnov"},
    "a curve with one source": STOCK | {"model": "lorenzen_2022"},
    "every curve": GOPHER | {"model": list(MODELS)},
    "skipped curves": STOCK | {"model": "lorenzen,maunder_2011,mcgurk"},
    "no possible curve": {"tmax": 28, "model": "gislason,maunder_2011"},
    "a fitted curve": STOCK | {"model": "siler", "fit_to": "lorenzen_ss3"},
    "by year": STOCK | {"events": "year,m\n2001,0.5", "years": "2000-2003"},
    "by length": STOCK | {"axis": "length"},
    **{
        method: STOCK | example.fields | {"update_with": method, "unfished": True}
        for method, example in DIRECT.items()
    },
}
# An author, or the last of two, and a year.
CITATION = re.compile(r"(?!Before|From)(?:[A-Z][A-Za-z]+ & )?[A-Z][A-Za-z]+(?: et al\.)? (?:19|20)\d\d")


@cache
def analysed(name):
    return mt.analyse(**ANALYSES[name])


def body_of(page):
    """The HTML that stands before the references, without the charts' data."""
    return re.sub(r"(?s)<script.*?</script>", "", page).partition("<h2>References</h2>")[0]


def listed(page):
    entries = map(html.unescape, re.findall(r'<p class="reference">(.*?)</p>', page))
    works = {work.full: work for work in bibliography().values()}
    return [works[entry] for entry in entries]


def check_references(results, full):
    page = report(results, full=full)
    text = html.unescape(re.sub(r"<[^>]+>", " | ", body_of(page)))
    cited = set(CITATION.findall(text))
    if "Maunder 2011" in cited:  # a contribution to a workshop's report, which is what the list holds
        assert re.search(r"“Maunder 2011[^”]*” is described in Brodziak et al\. 2011", text)
        cited.remove("Maunder 2011")
    assert cited == {work.short for work in listed(page)}

    entries = bibtex(results, full=full)
    assert re.findall(r"@\w+\{(\w+),", entries) == [work.key for work in listed(page)]
    assert entries in html.unescape(page[page.index("<h1>") :])


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("name", ANALYSES)
def test_the_references_are_the_works_that_are_cited(name, full):
    check_references(analysed(name), full)


def test_fishlife_is_cited_as_a_component_a_check_or_a_source_of_inputs(shared, tmp_path, monkeypatch):
    monkeypatch.setenv("MTOOL_DATA_DIR", str(tmp_path))
    install("fishlife", shared / "data" / FISHLIFE.file_name)
    for options in ({}, {"tmax": 25}, {"borrow": True, "preset": "longevity"}):
        results = mt.analyse(species="Gadus morhua", **options)
        assert "thorson_2017" in bibtex(results)
        check_references(results, full=False)
        check_references(results, full=True)


def test_a_review_that_quotes_a_formula_keeps_its_credit():
    page = report(analysed("NMT"))
    assert (
        "used as quoted by Silva et al. 2021" in page
        and "Natural Mortality Tool (Cope &amp; Hamel 2022)" in page
    )


def test_a_users_own_citation_is_not_taken_for_a_work_of_the_same_name():
    fields = {
        "user_m.1": "2",
        "user_sd.1": "0.1",
        "user_label.1": "Smith et al. 2012",
        "notes.tmax": "Roff 1984",
    }
    results = mt.analyse(tmax=28, method="calibrated", **fields)
    assert any("Smith et al. 2012" in warning for warning in results[0].prior.warnings)
    assert {work.key for work in listed(report(results))} == {"hamel_2022", "then_2015"}


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("name", ANALYSES)
def test_every_table_and_figure_has_a_numbered_caption_of_its_own(name, full):
    body = body_of(report(analysed(name), full=full))
    for kind, mark in (("Table", "<table"), ("Figure", 'class="plotly-graph-div"')):
        captions = re.findall(rf"<figcaption><b>{kind} (\d+)\.</b> ([^<]{{10,}}\.)</figcaption>", body)
        assert captions
        assert [int(number) for number, _ in captions] == list(range(1, body.count(mark) + 1))
        assert len({text for _, text in captions}) == len(captions)


@pytest.mark.parametrize("method", RECORDS)
def test_no_part_of_a_direct_method_needs_the_general_caption(method):
    fit = analysed(method)[0].fit(method)
    assert method in own_data._METHOD_CHARTS
    assert fit.charts.keys() <= own_data._FURTHER_CHARTS.keys()
    assert fit.tables.keys() <= own_data._DETAIL_TABLES.keys()
