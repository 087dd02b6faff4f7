"""The report's table of inputs. Expected values are those in examples/model/control.ss and examples/fish.csv."""

import html
import re

import mtool_core as mt
from mtool_core.analysis.fields import from_fields, to_fields
from mtool_ui.report import report

from support import ROOT

MODEL, FISH = ROOT / "examples" / "model", ROOT / "examples" / "fish.csv"
SOURCE = "Stock Synthesis, control.ss"


def inputs(results):
    """The cells of each row, by the input's symbol."""
    table = report(results).partition("<h2>Inputs</h2>")[2].partition("</table>")[0]
    rows = {}
    for row in table.split("<tr>")[2:]:
        label, *cells = map(html.unescape, re.findall(r"<td[^>]*>(.*?)</td>", row))
        rows[label.partition(" (")[0].split()[-1]] = cells
    return rows


def edited(results, changes):
    return mt.results(from_fields(to_fields(results[0].analysis) | changes))


def test_a_models_values_are_not_repeated_as_their_source():
    rows = inputs(mt.analyse(ss3=MODEL, tmax=30))
    assert rows["k"] == ["0.2", "0.25", SOURCE]
    assert rows["t0"] == ["-0.43841", "-0.314016", SOURCE]
    assert rows["lm"] == ["34", "", SOURCE]


def test_a_value_that_differs_from_the_models_shows_both():
    rows = inputs(
        edited(mt.analyse(ss3=MODEL, tmax=30), {"male.k": "0.3", "linf": "60; 70", "male.lm": "30"})
    )
    assert rows["k"] == ["0.2", "0.3", f"Females: {SOURCE}; Males: Differs from {SOURCE}, which has 0.25"]
    assert rows["linf"][2].startswith(f"Females: Differs from {SOURCE}, which has 60;")
    assert rows["lm"] == ["34", "30", f"Females: {SOURCE}"]


def test_one_sex_is_compared_with_the_models_females():
    note = f"{SOURCE}: 0.2 for females, 0.25 for males"
    assert inputs(mt.analyse(k=0.2, notes={"k": note}))["k"] == ["0.2", f"{SOURCE} (females)"]
    assert inputs(mt.analyse(k=0.3, notes={"k": f"{SOURCE}: 0.2"}))["k"][1].endswith("which has 0.2")


def test_a_fitted_value_is_given_again_only_if_another_is_in_use():
    assert inputs(mt.analyse(specimens=FISH))["tmax"] == ["21", "Fitted to 150 fish: oldest fish"]
    rows = inputs(mt.analyse(specimens=FISH, tmax=24))
    assert rows["tmax"] == ["24", "Differs from the fitted value, which is 21"]
    assert re.fullmatch(r"0\.20\d{4}", rows["k"][0])


def test_a_users_note_stays_as_it_was_typed():
    for note in ("otoliths: 28 <b>or more</b>", f"{SOURCE}: 28, checked in 2020"):
        results = mt.analyse(tmax=28, notes={"tmax": note})
        assert inputs(results)["tmax"] == ["28", note] and "<b>or more" not in report(results)
