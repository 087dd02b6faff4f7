"""The report."""

import re
import zlib
from datetime import date

import numpy as np
import pytest

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.fields import from_fields, read_fields
from mtool_core.analysis.results import results
from mtool_core.base.errors import InputError
from mtool_core.exports.targets import export
from mtool_ui.report import report
from mtool_ui.report.text import methods_paragraph, methods_text

from support import ROOT
from support.exports import FIELDS, ONE
from support.pages import STATES


def test_the_report_describes_the_posterior():
    catch = "age,catch\n" + "\n".join(f"{age},{round(900 * np.exp(-0.3 * age))}" for age in range(1, 15))
    found = results(from_fields(FIELDS | {"catch_table": catch, "unfished": 1, "update_with": "catch_curve"}))
    text = report(found)
    assert f"The posterior has median {found[0].final.median:.3f}" in text
    assert f"lognormal prior with median {5.4 / 32:.3f}" in text and "Weighted regression" in text
    for kind in ("ss3", "stan", "openmse"):
        assert (
            "This is a posterior" in export(kind, found, "prior")[0]
            and "posterior" not in export(kind, ONE, "prior")[0]
        )


@pytest.mark.parametrize("name", STATES)
def test_the_report_is_written_or_refused_in_every_state(name):
    found = results(read_fields(STATES[name])[0])
    if name in ("empty", "no estimate", "males unknown", "no weight", "no posterior", "points updated"):
        with pytest.raises(InputError):
            report(found)
    else:
        assert "The prior and its weights" in report(found)


@pytest.mark.parametrize("males", [None, {"tmax": 100}])
def test_a_one_formula_prior_prints_on_three_pages_at_most(browser, males):
    with browser.new_page() as page:
        page.set_content(report(mt.analyse(**EXAMPLES["yelloweye"].fields, male=males)))
        assert page.locator(".js-plotly-plot").count() == 2
        pages = count_pages(page.pdf(format="A4"))
    assert 2 <= pages <= 3


def count_pages(pdf):
    return len(re.findall(rb"/Type\s*/Page\b", pdf))


def printed_text(pdf):
    """The glyphs of a PDF from Chromium, read with the character map of each of its fonts in turn."""
    compressed = re.findall(rb"/FlateDecode[^>]*>>\s*stream\n(.*?)\nendstream", pdf, re.S)
    streams = [zlib.decompress(stream).decode("latin-1") for stream in compressed]
    shown = "".join(re.findall(r"<(\w+)> Tj", "".join(streams)))
    text = ""
    for stream in streams:
        letters = {}
        for first, last, letter in re.findall(r"^<(\w+)> (?:<(\w+)> )?<(\w{4})>$", stream, re.M):
            for step in range(int(last or first, 16) - int(first, 16) + 1):
                letters[f"{int(first, 16) + step:0{len(first)}X}"] = chr(int(letter, 16) + step)
        if letters:
            text += "".join(letters.get(glyph, "?") for glyph in re.findall("." * len(first), shown))
    return text


def test_every_printed_page_has_its_number(browser):
    with browser.new_page() as page:
        page.set_content(report(mt.analyse(**EXAMPLES["gopher"].fields), full=True))
        pdf = page.pdf(format="A4")
    pages, text = count_pages(pdf), printed_text(pdf)
    assert pages > 3
    for number in range(1, pages + 1):
        assert f"Page {number} of {pages}" in text


def test_the_default_curve_is_not_said_to_be_the_analysts_choice():
    stock = EXAMPLES["gopher"].inputs
    untouched = mt.analyse(**stock)
    for text in (report(untouched), methods_paragraph(untouched[0], untouched[0].schedule)):
        assert (
            "For illustration only, M at age is shown with mtool" in text and "M at age followed" not in text
        )

    rescaled = report(mt.analyse(**stock, scale_age=5))
    assert "M at age was calculated with mtool&#39;s default curve: Lorenzen" in rescaled
    assert "M at age followed" not in rescaled

    chosen = report(mt.analyse(**stock, model="charnov"))
    assert "M at age followed Charnov et al. 2013" in chosen and "default curve" not in chosen


def test_it_is_dated_has_the_formula_and_leaves_unused_estimators_for_a_request(mtool):
    """Expected: 5.4/27 = 0.2, whose logarithm is −1.6094."""
    before = date.today()
    short, full = (mtool("report", "--tmax", 27, *flags).stdout for flags in ([], ["--full"]))
    assert any(f">{day}. Made with" in short for day in (before, date.today()))
    assert "Median M = 5.4/tmax = 0.200, and ln M ~ Normal(−1.6094, 0.310²)" in short
    assert "doi:10.1016/j.fishres.2022.106477" in short and "M at age is left out" not in short
    assert "Hewitt" not in short and "Hewitt &amp; Hoenig 2005" in full and "Hewitt, D.A., Hoenig" in full


def test_the_methods_paragraph_has_each_sexs_figures_and_the_formula_once():
    text = methods_text(mt.analyse(tmax=54, k=0.1, male={"tmax": 27}, extra_sd=0.1))
    assert re.match(
        r"Female natural mortality \(M\) was given a lognormal prior with median 0.100 .* Male .* 0.200", text
    )
    assert text.count("M = 5.4/tmax (Hamel & Cope 2022") == text.count("An SD of 0.1 was added") == 1
    assert "For males, the maximum age (tmax) was 27 yr." in text and "growth rate" not in text


def test_a_fitted_value_that_was_typed_over_is_said_to_be_unused():
    """Expected: the file has 150 fish, and the prior rests on the maximum age alone."""
    fish = ROOT / "examples" / "fish.csv"
    fitted, typed = mt.analyse(specimens=fish), mt.analyse(specimens=fish, tmax=24)
    assert methods_text(fitted).count("came from") == 1 and "(tmax) came from 150 fish" in methods_text(
        fitted
    )
    assert "came from" not in methods_text(typed) and "does not use the fitted" not in report(fitted)
    assert "does not use the fitted maximum age (tmax):" in report(typed)
