"""The parts of the Evidence page."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from mtool_core.base.errors import InputError
from mtool_core.base.notices import noticed
from mtool_core.estimators import CATALOGUE
from mtool_core.evidence import refitting, validation
from mtool_core.evidence.calibration import complete_rows
from mtool_core.evidence.observations import load_then
from mtool_core.evidence.scoring import name_of
from mtool_core.evidence.validation import Validation
from mtool_core.priors.calibrated import LEVELS
from mtool_core.sources import shipped
from mtool_core.sources.datasets import THEN
from mtool_core.tables.columns.plan import LENGTH_UNITS
from mtool_core.tables.io.writing import columns_of, to_csv
from mtool_core.tables.stocks.reading import StockTable
from mtool_ui.app import state, widgets
from mtool_ui.app.views import many_reading
from mtool_ui.app.views.stock_upload import StockUpload
from mtool_ui.app.widgets.installer import installer
from mtool_ui.figures import evidence as figures
from mtool_ui.wording.scores import (
    ANIMALS_LIMITS,
    ANIMALS_TITLE,
    DATA,
    FINDINGS,
    animal_rows,
    named_rows,
    refit_rows,
    score_rows,
)


def named_priors() -> None:
    """The scores of the named priors that come with mtool."""
    st.markdown("\n".join(f"- {widgets.plain(text)}" for text in FINDINGS))
    for data, title in DATA.items():
        widgets.subheading(title)
        widgets.table(named_rows(shipped.named_scores(), data))
    st.caption(
        "Each prior is scored as the lognormal that is written to a model file. "
        "An RMSE of 0.44 means a typical error by a factor "
        f"of 1.55. Coverage includes an extra variance of {shipped.DIRECT_VARIANCE} for error in the direct estimates. On the "
        f"Then et al. data the calibrated prior is scored on rows left out of its fit. {shipped.LIMITS} "
        "The second set is from FishBase (Froese & Pauly, editors)."
    )
    widgets.download(
        "Download these scores", "named-priors.csv", lambda: to_csv(columns_of(shipped.named_scores()))
    )
    widgets.subheading(ANIMALS_TITLE)
    widgets.table(animal_rows(shipped.animal_scores()))
    st.caption(ANIMALS_LIMITS)


def then_data() -> None:
    """The scores of every method on the Then et al. data, in more detail if those are installed."""
    try:
        then = load_then()
    except InputError:
        _ranking(shipped.scores(), noticed("weak", "", [shipped.LIMITS]))
        widgets.subheading("Look closer")
        st.write("With the data installed you can plot each prediction, pick a taxon and refit the models.")
        installer(THEN)
        return
    options = {"all": "All taxa"}
    for level in LEVELS:
        counts = Counter(
            name for name, kept in zip(then.level(level), complete_rows(then), strict=True) if kept
        )
        options |= {name: f"{name} ({level}, {count})" for name, count in sorted(counts.items())}
    taxon = widgets.choice("view.taxon", "Taxon", options)
    _show(_of_then("" if taxon == "all" else taxon))
    st.caption(f"Data: {THEN.credit}")


@st.cache_resource(max_entries=20, show_spinner=False)
def _of_then(taxon: str) -> Validation:
    return validation.of_then(load_then(), taxon)


def own_table() -> None:
    """The scores of every method on the user's own direct estimates."""
    unit = state.fields().get("view.score_unit")  # a link may choose it before there is a table
    controls, results = widgets.panes()
    with controls:
        upload = many_reading.source(
            "scored_upload",
            "A table with a column M of direct estimates, and inputs such as tmax, k and linf",
            observed=True,
            length_unit=unit if unit in LENGTH_UNITS else "",
        )
        if not upload:
            return
        # If the stocks cannot be scored, the view opens in which the user can name the column of M.
        stocks = many_reading.reading(upload, partial(_can_be_scored, upload))
    if not stocks:
        return
    with results, widgets.explained():
        outcome = _scored(upload, stocks)
        if isinstance(outcome, InputError):
            widgets.refusal(outcome)
        else:
            widgets.messages(noticed("reading", "", outcome.messages), upload)
            _show(outcome)


def _can_be_scored(upload: StockUpload, stocks: StockTable) -> bool:
    return not isinstance(_scored(upload, stocks), InputError)


def _scored(upload: StockUpload, stocks: StockTable) -> Validation | InputError:
    """The scores of these stocks, or why they have none. The outcome is kept until the stocks change."""
    last_stocks, outcome = st.session_state.get("validation", (None, None))
    if last_stocks is not stocks:
        is_then = isinstance(upload.content, bytes) and THEN.matches(upload.content)
        try:
            outcome = validation.of_stocks(stocks, is_then)
        except InputError as error:
            outcome = error
        st.session_state["validation"] = (stocks, outcome)
    return outcome


def _show(scored: Validation) -> None:
    _ranking(scored.scores, scored.warnings)
    widgets.subheading("Predictions against direct estimates")
    names = {row["id"]: name_of(row["id"]) for row in scored.scores}
    method = widgets.choice("view.scored", "Method", names, "calibrated" if "calibrated" in names else None)
    for place, name in zip(st.columns(2), ("observed", "residuals"), strict=True):
        with place:
            widgets.chart(figures.against_direct(scored, method, name == "residuals"), name)
    widgets.subheading("Refit the models")
    st.caption(
        f"The forms of Then et al. and of Hamel & Cope, fitted to these stocks, with {refitting.FOLDS}-fold "
        f"cross-validation (CV) and intervals from {refitting.RESAMPLES} bootstrap resamples."
    )
    with widgets.explained():
        if st.button("Refit"):
            bar = st.progress(0.0)
            try:
                st.session_state["refit"] = (scored, refitting.refit(scored.data, scored.rows, bar.progress))
            finally:
                bar.empty()
        refitted, fits = st.session_state.get("refit", (None, []))
        if refitted is scored:
            widgets.table(refit_rows(fits))


def _ranking(scores: Sequence[dict[str, Any]], warnings: Sequence[str]) -> None:
    widgets.subheading("Ranking")
    everything = widgets.toggle("view.all_scores", "Show every estimator")
    shown = [
        row
        for row in scores
        if everything or row["id"] not in CATALOGUE or CATALOGUE[row["id"]].status == "recommended"
    ]
    widgets.chart(figures.ranking(shown or scores), "ranking")
    st.caption(
        "Lower is better: an RMSE of 0.44 means a typical error by a factor of 1.55. A star marks an in-sample score: the "
        "method, or a part of it, was fitted to these data. On the Then et al. data the calibrated prior is scored on "
        f"rows left out of its fit. Coverage includes an extra variance of {shipped.DIRECT_VARIANCE} for "
        "error in the direct estimates."
    )
    widgets.messages(warnings)
    widgets.table(
        [{name: cell for name, cell in row.items() if name != "id"} for row in score_rows(shown or scores)]
    )
    widgets.download("Download all scores", "scores.csv", lambda: to_csv(columns_of(list(scores))))
