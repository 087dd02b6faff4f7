"""One direct method: its data, its choices and its fit."""

import streamlit as st

from mtool_core.analysis.options import is_table
from mtool_core.analysis.record import SETTINGS
from mtool_core.analysis.results import Result
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact
from mtool_core.base.references import cite
from mtool_core.direct.catch_curve import read_catches
from mtool_core.direct.examples import EXAMPLES
from mtool_core.direct.fit import Fit
from mtool_core.direct.in_use import record_in_use
from mtool_core.direct.methods import RECORDS
from mtool_core.tables.io.writing import columns_of, to_csv
from mtool_ui.app import state, widgets
from mtool_ui.app.views import dropping
from mtool_ui.app.views.direct_update import answer, ask_for_f, from_z_to_m, posteriors, use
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
    "interval": "Needed for histories",
    "m_periods": "None",
    "use_period": "The latest",
    "shedding": "0",
    "measured": "Only for scaled counts",
}


def data(method: str) -> None:
    """The controls for the method's table and settings."""
    record, example = RECORDS[method], EXAMPLES[method]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Load a simulated example", on_click=_overwrite, args=(method, example.fields))
        if record.table in state.fields():
            st.button("Clear the data", on_click=_overwrite, args=(method, {}), type="tertiary")
    widgets.setting(
        record.table, placeholder="\n".join(example.fields[record.table].splitlines()[:3]), height=110
    )
    shown = [name for name in record.settings[:_SHOWN] if name != "live_dead_pairs"]
    _settings(shown)
    rest = [name for name in record.settings if name not in shown]
    if rest:
        _unfold_for_a_new_choice(method, rest)
        with widgets.section("More choices", f"more:{method}") as fold:
            if fold.open:
                _settings(rest)


def _unfold_for_a_new_choice(method: str, names: list[str]) -> None:
    """A choice that came from a link or from a message's button must not stay hidden. Tables would fill the page."""
    given = {name for name in names if name in state.fields() and not is_table(name)}
    known = state.remembered("folded choices", set)
    if given - known:
        st.session_state[f"section:more:{method}"] = True
    known |= given


def _is_needed(name: str) -> bool:
    """Some settings mean something only together with another."""
    choices = state.analysis().direct
    needed = {
        "tag_effort": choices.tag_f == "effort",
        "use_period": choices.m_periods,
        "let_go_reporting": choices.let_go,
    }
    return bool(needed.get(name, True)) or (name in state.fields() and name != "tag_effort")


def _settings(names: list[str]) -> None:
    for name in filter(_is_needed, names):
        if name in _IF_EMPTY:
            widgets.setting(name, placeholder=_IF_EMPTY[name])
        else:
            widgets.setting(name)


def _overwrite(method: str, new: dict[str, str]) -> None:
    """Replace a method's data and choices.

    The length methods share their settings: clearing one spares them, and an example ends the updates by both.
    """
    record = RECORDS[method]
    sharing = _sharing_settings_with(method)
    same_table = [name for name in sharing if RECORDS[name].table == record.table]
    another_table_needs_them = len(same_table) < len(sharing)
    if another_table_needs_them and not new:
        cleared, affected = [record.table], same_table
    else:
        cleared, affected = [record.table, *record.settings], sharing
    changes = dict.fromkeys(cleared, "") | new
    for name in [method, *affected]:
        use(name, False)
    state.update(changes, "the simulated example" if new else "clearing the data")


def _sharing_settings_with(method: str) -> list[str]:
    """The methods that have data and use any of this method's settings."""
    settings = set(RECORDS[method].settings)
    return [
        name
        for name, record in RECORDS.items()
        if record.table in state.fields() and settings.intersection(record.settings)
    ]


def results(method: str) -> None:
    """The method's fit or, without data, how to give them. Its assumptions and any posterior follow."""
    record = RECORDS[method]
    if getattr(state.analysis().direct, record.table):
        _fits(method)
    else:
        text = f"Paste your data, choose a file, or load the example. {SETTINGS[record.table].help}"
        st.info(widgets.message(text))
        dropping.show("If you are not sure which method to use, drag your file here", st)
        ask_for_f()
    in_use = record_in_use(method, state.analysis().direct)
    st.caption(f"**Assumptions** ({cite(*in_use.references)}). {in_use.assumptions}")
    posteriors()


def _takes_the_stocks_growth(method: str) -> bool:
    """Each sex then has its own fit. Otherwise one fit serves both."""
    choices = state.analysis().direct
    return "sample_k" in RECORDS[method].settings and not (choices.sample_linf and choices.sample_k)


def _fits(method: str) -> None:
    by_sex = _takes_the_stocks_growth(method)
    sexes = [result for result in state.sexes() if result.has_direct_data]
    if not by_sex:
        sexes = sexes[:1]
    with st.container():
        fits = {result: _fitted(method, result) for result in sexes}
    answer(method, {(result.sex if by_sex else ""): fit for result, fit in fits.items() if fit})
    with st.container(gap="xsmall"):
        if record_in_use(method, state.analysis().direct).quantity == "z":
            from_z_to_m(method)
        ask_for_f()
    _each_fit(method, fits, by_sex)


def _each_fit(method: str, fits: dict[Result, Fit | None], by_sex: bool) -> None:
    for result, fit in fits.items():
        if by_sex and result.sex:
            st.markdown(f"**With the growth of {result.sex}s**")
        if fit:
            _result(method, result, fit)
        elif RECORDS[method].chart == "log_catch":
            _catch_chart(None)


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
    if RECORDS[method].chart == "log_catch":
        _catch_chart(fit)
    else:
        widgets.chart(method_figure(method, fit), name)
    widgets.table([rate.row() for rate in fit.estimates])
    widgets.table(rows.group_rows(fit))
    if fit.charts:
        with widgets.section("How the model fits the data", f"charts:{method}") as fold:
            if fold.open:
                for title, figure in further_figures(fit).items():
                    st.markdown(f"**{title}**")
                    widgets.chart(figure, "-".join([name, *title.lower().split()]))
    details = rows.fit_details(fit)
    if details:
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
    ages = [point["x"] for point in st.session_state["chart:catch_curve"]["selection"]["points"]]
    if ages:
        state.update({"first_age": exact(min(ages)), "last_age": exact(max(ages))})
