"""The parts of the Export page."""

from contextlib import suppress
from typing import Any

import numpy as np
import streamlit as st

from mtool_core.analysis.results import Result, by_sex
from mtool_core.analysis.saved import save_analysis
from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import brief
from mtool_core.exports.tables import rds, require_room, workbook
from mtool_core.exports.targets import TARGETS, What, export
from mtool_core.inputs.life_history import INPUTS
from mtool_ui.app import problems, state, stock, widgets
from mtool_ui.app.views import named_priors, opening, ss3
from mtool_ui.report import bibtex, report
from mtool_ui.wording import rows

LONGEST_SHOWN = 200_000  # characters
_YEARS = ("model_ages", "min_length", "years")
_IF_EMPTY = {"model_ages": "As in 1-10", "ages": "0 to tmax", "min_length": "None"}
_DRAWS = ("draws", "seed")
# The formats that have settings of their own.
_SETTINGS: dict[str, tuple[str, ...]] = {
    "sam": _YEARS,
    "asap": _YEARS,
    "wham": _YEARS,
    "states": ("states",),
    "ss3-lorenzen": ("ages", "scale_age"),
    "openmse": _DRAWS,
    "rds": _DRAWS,
    "xlsx": _DRAWS,
}


def model_files(results: Any) -> None:
    """The choices, and in `results` the file."""
    chosen = widgets.choice(
        "view.export",
        "For an assessment model",
        {"prior": "Prior", "curve": "M at age", "model": "My Stock Synthesis model"},
        listed=True,
    )
    if chosen == "model":
        ss3.show(results)
        return
    what: What = "prior" if chosen == "prior" else "curve"
    formats = {key: target.label for key, target in TARGETS[what].items()}
    kind = widgets.choice(f"view.{what}_format", "Format", formats)
    usual_settings = ("ages", "min_length") if what == "curve" else ()
    for key in _SETTINGS.get(kind, usual_settings):
        if key in _IF_EMPTY:
            widgets.setting(key, placeholder=_IF_EMPTY[key])
        else:
            widgets.setting(key)
    if kind == "ss3" and what == "curve":
        widgets.setting("step")
    with results, widgets.explained():
        _file(what, kind)


def _file(what: What, kind: str) -> None:
    if what == "prior":
        stock.require("one value, such as the maximum age,")
    content, warnings = export(kind, state.sexes(), what)
    name = TARGETS[what][kind].file_name
    sexes = state.sexes()
    if what == "curve":  # a curve that is scaled to a target does not use the prior
        sexes = [result for result in sexes if result.curve_choices.target_m is None]
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.download(
            widgets.plain(f"Download {widgets.file_name(name)}"), name, lambda: content, type="primary"
        )
        st.markdown(widgets.plain(_m_in_the_file(what, kind)))
    with st.container(gap="xsmall"):
        problems.beside_a_download()
        widgets.messages(warnings)
        if TARGETS[what][kind].lognormal:
            _lognormals(sexes)
    if isinstance(content, str) and len(content) < LONGEST_SHOWN:
        st.code(
            content, language=None, wrap_lines=True, height=400 if content.count("\n") > 18 else "content"
        )


def _m_in_the_file(what: What, kind: str) -> str:
    def figures(result: Result) -> list[str]:
        if what == "curve" and not TARGETS[what][kind].lognormal:
            lowest, highest = float(np.nanmin(result.schedule.m)), float(np.nanmax(result.schedule.m))
            return [f"M from {brief(lowest)} to {brief(highest)}."]
        if what == "curve" and result.curve_choices.target_m is not None:
            return [f"A curve scaled to M = {brief(result.curve_choices.target_m)}."]
        final = result.final.as_lognormal() if TARGETS[what][kind].lognormal else result.final
        return [f"Median M {brief(final.median)}, log SD {brief(final.sd_log)}."]

    with suppress(InputError):
        return " ".join(by_sex(state.sexes(), figures))
    return ""


def _lognormals(sexes: list[Result]) -> None:
    """Where the file cannot hold the distribution itself, show what it holds instead."""
    differing = [result for result in sexes if result.final.differs_from_its_lognormal]
    if not differing:
        return
    st.markdown(
        "This format needs a lognormal, so the file has the closest lognormal to the distribution on the other pages."
    )
    table = []
    for result in differing:
        table += [row | {"Sex": result.sex} for row in rows.beside_its_lognormal(result.final)]
    widgets.table(table)
    if any(result.prior.differs_from_its_lognormal for result in differing):
        with st.container(horizontal=True, vertical_alignment="center"):
            named_priors.use_recommended("export")
            figures = named_priors.figures_of(named_priors.RECOMMENDED, sexes)
            st.caption(
                widgets.plain(f"The recommended prior is a lognormal, so it is exported as shown: {figures}")
            )


def _open() -> None:
    file = st.session_state["file:analysis"]
    if file:
        try:
            opening.open_file(file.name, file.getvalue())
        except InputError as error:
            st.session_state["said:analysis"] = error.text


def _notes(sexes: list[Result]) -> None:
    widgets.setting("notes.stock", "General note")
    for name in dict.fromkeys(name for result in sexes for name in result.stock.values):
        widgets.setting(f"notes.{name}", f"Source of {INPUTS[name].term}")
    weighted = {part.id for result in sexes for part in result.prior.components}
    weighted |= state.analysis().prior.weights.keys()
    names = {row.id: row.name for result in sexes for row in result.estimates if row.id in weighted}
    for key, name in names.items():
        widgets.setting(f"reasons.{key}", f"Reason for the weight of {widgets.plain(name)}")


def keep() -> None:
    """The report, and saving and opening the analysis."""
    analysis, rejected = state.analysis(), state.rejected()
    widgets.subheading("Report")
    try:
        _report(state.sexes())
    except InputError as error:
        st.caption(widgets.message(error))
    widgets.subheading("Save and open")
    widgets.download("Save analysis", "analysis.json", lambda: save_analysis(analysis, rejected))
    st.file_uploader("Open a saved analysis", ["json"], key="file:analysis", on_change=_open)
    refusal = st.session_state.pop("said:analysis", "")
    if refusal:
        st.error(widgets.plain(refusal))
    opening.outcome()
    st.caption("The address bar is also a link to this analysis.")


def _report(sexes: list[Result]) -> None:
    """A download cannot show why it failed, so whatever could refuse it is asked for first."""
    left_out = [
        Notice("impossible", "", f"mtool ignored one value in these results. {text}")
        for text in problems.described(state.problems())
    ]
    kinds = {result.final.kind for result in sexes}
    st.caption(f"The {join(sorted(kinds), 'or')}, a methods paragraph, the inputs and references.")
    full = widgets.toggle("view.full_report", "Add the unused estimators and M at every age")
    with st.container(horizontal=True, gap="xsmall"):
        widgets.download("Report (HTML)", "m-report.html", lambda: report(sexes, left_out, full))
        widgets.download("BibTeX", "m.bib", lambda: bibtex(sexes, full))
        widgets.download("R object", "m-analysis.rds", lambda: rds(sexes, [*left_out]))
        with widgets.explained():
            require_room(sexes)
            widgets.download("Workbook", "m-tables.xlsx", lambda: workbook(sexes, [*left_out]))
    with widgets.section("Sources and reasons for the report", "notes") as section:
        if section.open:
            _notes(sexes)
