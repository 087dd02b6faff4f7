"""The results for a table of stocks."""

from dataclasses import replace
from typing import Any
from urllib.parse import quote_plus

import numpy as np
import streamlit as st

from mtool_core.analysis.batch import Batch, run_batch
from mtool_core.analysis.fields import to_fields
from mtool_core.analysis.record import Analysis
from mtool_core.base.errors import InputError, counted
from mtool_core.base.version import CURRENT_DEFAULTS
from mtool_core.inputs.life_history import INPUTS
from mtool_core.inputs.stock import values_text
from mtool_core.priors.named import NAMED
from mtool_core.sources import fishlife
from mtool_core.tables.io.writing import FOR_EXCEL, to_csv
from mtool_core.tables.stocks.reading import StockTable
from mtool_ui.app import state, widgets
from mtool_ui.app.views import named_priors
from mtool_ui.app.views.many_reading import IN_LINK
from mtool_ui.app.views.stock_upload import StockUpload
from mtool_ui.figures.batch import method_name, methods_figure, stocks_figure
from mtool_ui.paths import PAGES
from mtool_ui.wording.controls import field_name

# The most stocks that are shown at a time.
IN_CHART = 50
IN_TABLE = 5000
IN_NOTES = 200
LONGEST_IN_LINK = 12_000  # characters
_HEADINGS = {"median": "Median M (1/yr)", "q025": "2.5%", "q975": "97.5%", "sd_log": "Log SD"}


def show(upload: StockUpload, stocks: StockTable) -> None:
    """The priors of the stocks as a table, with their messages and charts."""
    try:
        batch = _computed(upload, stocks)
    except InputError as error:
        widgets.error(error, upload=upload)
        return
    st.markdown(widgets.plain(batch.basis))
    with st.container():
        widgets.messages(batch.messages, upload)
        if state.analysis().prior.method != "pooled" and np.isnan(batch.summary["median"]).any():
            named_priors.use_recommended("many stocks")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        found_for = f"{np.isfinite(batch.summary['median']).sum():,} of {counted(len(batch), 'stock')}"
        st.markdown(f"**Prior: {widgets.plain(batch.name)},** for {found_for}")
        widgets.download("Results (CSV)", "priors.csv", lambda: FOR_EXCEL + batch.to_csv())
        widgets.download("Results (xlsx)", "priors.xlsx", batch.to_xlsx)
    wanted = ""
    if len(batch) > IN_CHART:
        wanted = st.text_input("Find stocks by name", width=340).strip().casefold()
    matching = [stock for stock, name in enumerate(stocks.names) if wanted in name.casefold()]
    _table(batch, matching)
    _notes(batch, matching)
    names = stocks.names
    picked = st.selectbox(
        "Open a stock in the other pages",
        matching[:IN_TABLE],
        None,
        lambda stock: f"{stock + 1}. {names[stock]}",
        width=340,
        placeholder="Choose one",
        help="You can also tick its row, or click its point in the chart.",
    )
    if picked is not None:
        _open(batch, picked)
    _charts(batch, [stock for stock in matching if not np.isnan(batch.summary["median"][stock])])


def keep(stocks: StockTable) -> None:
    """Offer the table as it was read, and put it in the link if it is short enough."""
    widgets.download("Save the table as read", "stocks.csv", lambda: FOR_EXCEL + to_csv(stocks.as_read()))
    cells = to_csv(stocks.as_read()) if len(stocks) < LONGEST_IN_LINK / 10 else ""
    fits = 0 < len(quote_plus(cells)) <= LONGEST_IN_LINK
    state.update({IN_LINK: cells if fits else ""})
    st.caption(
        "The link in the address bar includes this table, so you can reload the page or share the link."
        if fits
        else "This table is too long for the link, so a reload clears it. "
        "If you save the table as mtool read it, you can open that file without setting the columns again."
    )


def choices() -> None:
    """The choices that apply to every stock."""
    named = NAMED[named_priors.chooser(compact=True)]
    with st.container():
        named_priors.modified()
    widgets.setting("derive")
    widgets.setting("borrow")
    analysis = state.analysis()
    fields = to_fields(
        Analysis(prior=replace(analysis.prior, reasons={}, defaults=CURRENT_DEFAULTS), animal=analysis.animal)
    )
    changed = [f"{field_name(key)} {text}" for key, text in fields.items() if named.fields.get(key) != text]
    if changed:
        listed = ", ".join(changed)
        st.info(widgets.plain(f"These choices from the other pages apply to every stock: {listed}."))


def _computed(upload: StockUpload, stocks: StockTable) -> Batch:
    analysis = state.analysis()
    choices = (analysis.prior, analysis.derive, analysis.borrow)
    key = (choices, analysis.animal, fishlife.problem())  # FishLife may be installed between runs
    place = st.empty()
    if upload.result is None or upload.computed_with != key:
        upload.result = run_batch(
            stocks,
            *choices,
            progress=lambda done: place.progress(done, "Computing priors…"),
            animal=analysis.animal,
        )
        upload.computed_with = key
        place.empty()
    return upload.result


def _open(batch: Batch, stock: int) -> None:
    """Make one stock of the table the session's analysis, and go to the Estimate page."""
    fields = to_fields(batch.analysis(stock, state.analysis()))
    state.replace(fields, f"opening {batch.stocks.names[stock]}")
    state.remembered("origin", dict).update(fields)
    st.switch_page(PAGES / "estimate.py")


def _table(batch: Batch, matching: list[int]) -> None:
    shown = matching[:IN_TABLE]
    if len(matching) > IN_TABLE:
        st.caption(f"These are the first {IN_TABLE:,} of {len(matching):,}; the downloads have all.")
    table = {
        "Stock": [batch.stocks.names[stock] for stock in shown],
        **{heading: batch.summary[name][shown] for name, heading in _HEADINGS.items()},
        "Based on": [batch.rests_on[stock] for stock in shown],
    }
    if batch.prior_names:
        table["Prior"] = [batch.prior_names.get(stock, batch.name) for stock in shown]
    if state.analysis().prior.method == "mixture":
        table["Lognormal fit"] = [_lognormal_fit(batch, stock) for stock in shown]
    if widgets.is_on("view.every_column"):
        table |= _inputs_and_estimates(batch, shown)
    numbers = st.column_config.NumberColumn(format="%.3f")
    event = st.dataframe(
        table,
        hide_index=True,
        placeholder="–",
        column_config=dict.fromkeys(_HEADINGS.values(), numbers),
        on_select="rerun",
        selection_mode="single-row",
    )
    widgets.toggle("view.every_column", "Show inputs and every estimate")
    rows = event.selection.rows
    if rows:
        _open(batch, shown[rows[0]])


def _inputs_and_estimates(batch: Batch, shown: list[int]) -> dict[str, Any]:
    """A column for each input of the table, and for each method that has a value for one of these stocks."""
    given = [batch.stocks.given(stock) for stock in shown]
    columns: dict[str, Any] = {}
    for name in batch.stocks.values:
        columns[INPUTS[name].label] = [values_text(inputs.get(name, ())) for inputs in given]
    for key, m in batch.estimates.items():
        if not np.isnan(m[shown]).all():
            columns[method_name(key)] = m[shown]
    return columns


def _lognormal_fit(batch: Batch, stock: int) -> str | None:
    if np.isnan(batch.summary["median"][stock]):
        return None
    return "poor" if any(notice.kind == "misfit" for notice in batch.notices.get(stock, ())) else "close"


def _notes(batch: Batch, matching: list[int]) -> None:
    """The stocks' warnings, and then their notes. A poor lognormal fit has its own column instead."""
    with_warnings, with_notes = {}, {}
    for stock in matching:
        messages = [notice for notice in batch.notices.get(stock, ()) if notice.kind != "misfit"]
        warnings = [notice for notice in messages if notice.level != "note"]
        notes = [notice for notice in messages if notice.level == "note"]
        if warnings:
            with_warnings[stock] = " ".join(warnings)
        if notes:
            with_notes[stock] = " ".join(notes)
    _message_table(batch, "Warnings", with_warnings, len(matching))
    _message_table(batch, "Notes", with_notes, len(matching))


def _message_table(batch: Batch, title: str, texts: dict[int, str], stock_count: int) -> None:
    """A fold with a row for each stock in `texts`. Those with no prior, or a note on their reading, come first."""
    if not texts:
        return

    def is_sound(stock: int) -> bool:
        return stock not in batch.stocks.notes and batch.summary["median"][stock] > 0

    shown = sorted(texts, key=is_sound)[:IN_NOTES]
    with st.expander(f"{title} on {len(texts):,} of {stock_count:,} stocks", expanded=title == "Warnings"):
        with st.container(height=320 if len(texts) > 6 else "content", border=False):
            widgets.table([{"Stock": batch.stocks.names[stock], title: texts[stock]} for stock in shown])
        if len(texts) > IN_NOTES:
            st.caption(f"These are the first {IN_NOTES}; the downloads have all.")


def _charts(batch: Batch, stocks: list[int]) -> None:
    if not stocks:
        return
    if len(stocks) > IN_CHART:
        start = st.selectbox(
            "Stocks in the charts",
            range(0, len(stocks), IN_CHART),
            format_func=lambda first: (
                f"{first + 1:,}–{min(first + IN_CHART, len(stocks)):,} of {len(stocks):,}"
            ),
            width=340,
        )
        stocks = stocks[start : start + IN_CHART]
    ranked = sorted(stocks, key=batch.summary["median"].__getitem__)
    st.markdown(f"**Each stock's prior ({widgets.plain(batch.name)}):** median and 95% interval")
    event = widgets.chart(stocks_figure(batch, ranked), "stocks", on_select="rerun", selection_mode="points")
    points = event.selection.points
    if points:
        _open(batch, ranked[points[0]["point_index"]])
    st.markdown(
        "**Each method's M,** as a percentage of the stock's mean over methods (after Silva et al. 2021, Table 4)"
    )
    with st.container(key="heat-map"):  # it scrolls sideways where the page is narrow
        widgets.chart(methods_figure(batch, ranked), "stocks-by-method")
