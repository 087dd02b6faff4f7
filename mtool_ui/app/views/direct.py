"""One direct method: its data, its choices and its fit."""

import streamlit as st

from mtool_core.analysis.record import SETTINGS
from mtool_core.analysis.results import Result
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact
from mtool_core.base.references import cite
from mtool_core.direct.catch_curve import read_catches
from mtool_core.direct.examples import EXAMPLES
from mtool_core.direct.fit import Fit
from mtool_core.direct.methods import RECORDS
from mtool_core.tables.io.writing import columns_of, to_csv
from mtool_ui.app import state, widgets
from mtool_ui.app.views import dropping
from mtool_ui.app.views.direct_update import answer, from_z_to_m, posteriors, use
from mtool_ui.figures.direct import catch_figure, further_figures, method_figure
from mtool_ui.wording import rows

_SHOWN = 4  # settings; any more are folded away
_IF_EMPTY = {
    "first_age": "From the peak",
    "last_age": "The oldest",
    "sample_linf": "The stock's",
    "sample_k": "The stock's",
    "changes": "Chosen by AIC",
    "first_length": "After the mode",
    "last_length": "Below 95% of linf",
    "interval": "Only for histories",
    "measured": "Only for raised counts",
}


def data(method: str) -> None:
    record, example = RECORDS[method], EXAMPLES[method]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Load a simulated example", on_click=_overwrite, args=(method, example.fields))
        if record.table in state.fields():
            st.button("Clear the data", on_click=_overwrite, args=(method, {}), type="tertiary")
        widgets.undo(method)
    widgets.setting(
        record.table, placeholder="\n".join(example.fields[record.table].splitlines()[:3]), height=110
    )
    _settings(record.settings[:_SHOWN])
    if rest := record.settings[_SHOWN:]:
        with widgets.section("More choices", f"more:{method}") as fold:
            _settings(rest if fold.open else ())


def _settings(names: tuple[str, ...]) -> None:
    for name in names:
        if name != "tag_effort" or state.analysis().direct.tag_f == "effort":
            widgets.setting(name, **{"placeholder": _IF_EMPTY[name]} if name in _IF_EMPTY else {})


def _overwrite(method: str, new: dict[str, str]) -> None:
    """Replace a method's data and choices, keeping the user's own for Undo.

    The length methods share their settings: clearing one spares them, and an example ends the updates by both.
    """
    record, fields = RECORDS[method], state.fields()
    sharing = [
        name
        for name, other in RECORDS.items()
        if other.table in fields and {*other.settings} & {*record.settings}
    ]
    spared = not new and any(RECORDS[name].table != record.table for name in sharing)
    same_table = [name for name in sharing if RECORDS[name].table == record.table]
    changes = dict.fromkeys((record.table, *(() if spared else record.settings)), "") | new
    own = [key for key in changes if fields.get(key) not in (None, EXAMPLES[method].fields.get(key))]
    for name in [method, *same_table] if spared else [method, *sharing]:
        use(name, False)
    state.overwrite(
        method, changes, keep=record.table in own or (bool(own) and not state.overwritten(method))
    )


def results(method: str) -> None:
    record, choices = RECORDS[method], state.analysis().direct
    if getattr(choices, record.table):
        described = [result for result in state.sexes() if result.has_direct_data]
        by_sex = "sample_k" in record.settings and not (choices.sample_linf and choices.sample_k)
        with st.container():
            fits = {result: _fitted(method, result) for result in (described if by_sex else described[:1])}
        answer(method, {r.sex if by_sex else "": fit for r, fit in fits.items() if fit})
        with st.container(gap="xsmall"):
            if record.quantity == "z":
                from_z_to_m(method)
        for result, fit in fits.items():
            if by_sex and result.sex:
                st.markdown(f"**With the growth of {result.sex}s**")
            if fit:
                _result(method, result, fit)
            elif method == "catch_curve":
                _catch_chart(None)
    else:
        st.info(
            widgets.message(
                f"Paste your data, choose a file, or load the example. {SETTINGS[record.table].help}"
            )
        )
        dropping.show("If you are not sure which method to use, drag your file here", st)
    st.caption(f"**Assumptions** ({cite(*record.references)}). {record.assumptions}")
    posteriors()


def _fitted(method: str, result: Result) -> Fit | None:
    try:
        with widgets.progress():
            return result.fit(method)
    except InputError as error:
        widgets.error(error, "No estimate. ")
        return None


def _result(method: str, result: Result, fit: Fit) -> None:
    name = "_".join(filter(None, [method, result.sex]))
    with st.container(gap="xsmall"):
        widgets.messages([*result.input_warnings, *fit.warnings, *_on_the_update(result)])
    if method == "catch_curve":
        _catch_chart(fit)
    else:
        widgets.chart(method_figure(method, fit), name)
    widgets.table([rate.row() for rate in fit.estimates])
    widgets.table(rows.group_rows(fit))
    if fit.charts:
        with widgets.section("How the model fits the data", f"charts:{method}") as fold:
            for title, figure in further_figures(fit).items() if fold.open else ():
                st.markdown(f"**{title}**")
                widgets.chart(figure, "-".join([name, *title.lower().split()]))
    if details := rows.fit_details(fit):
        with st.expander("Details of the fit"):
            for table in details:
                widgets.table(table)
    rates = rows.rates_by_group(fit.to_dict())
    widgets.download("Download the estimates", f"{name}.csv", lambda: to_csv(columns_of(rates)))


def _on_the_update(result: Result) -> list[Notice]:
    """The posterior stands at the top of the page with the estimate, so its messages stand there too."""
    try:
        return result.final.warnings if result.direct or result.without_estimate else []
    except InputError:
        return []  # `posteriors` says why there is none


def _catch_chart(fit: Fit | None) -> None:
    """Shown even without a fit, so that other ages can be chosen."""
    try:
        ages, catch = fit.points if fit else read_catches(state.analysis().direct.catch_table)[:2]
    except InputError:
        return
    chart = catch_figure(ages, catch, fit.lines if fit else {})
    widgets.chart(chart, "catch_curve", on_select=_choose_ages, selection_mode="box")
    st.caption("Drag across the chart to choose the ages to fit.")


def _choose_ages() -> None:
    if ages := [point["x"] for point in st.session_state["chart:catch_curve"]["selection"]["points"]]:
        state.update({"first_age": exact(min(ages)), "last_age": exact(max(ages))})
