"""What a direct estimate says about M, and the posterior."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError, join
from mtool_core.base.parsing import brief
from mtool_core.compat.defaults import direct_choices
from mtool_core.direct.choices import METHODS
from mtool_core.direct.fit import Fit, Rate
from mtool_core.direct.in_use import record_in_use
from mtool_core.direct.methods import RECORDS
from mtool_core.direct.updating import about_m, lacks_f, main_rate, model_error, no_estimate
from mtool_ui.app import state, widgets
from mtool_ui.figures.direct import updating_figure
from mtool_ui.wording import rows


def _fishing() -> None:
    with st.container(horizontal=True, wrap=False):
        widgets.setting("known_f")
        widgets.setting("known_f_se", placeholder="0")
    widgets.setting("known_u")
    widgets.setting("unfished")


def ask_for_f() -> None:
    """Ask for F if an update waits for it. The field then stays on the page, so that a number can be finished."""
    waiting = [METHODS[method] for result in state.sexes() for method in result.waiting]
    if waiting:
        st.session_state["asked for F"] = True
    if not (st.session_state.get("asked for F") and state.analysis().direct.update_with):
        return
    with st.container(border=True, gap="xsmall"):
        st.markdown(
            f"**{join(dict.fromkeys(waiting))} gives Z, not M.** Give F to update the prior. "
            "Until then, the prior is used unchanged."
            if waiting
            else "F is subtracted from Z to give M."
        )
        if not state.has_control("known_f"):
            _fishing()
            return
        with st.container(horizontal=True, vertical_alignment="bottom"):
            widgets.setting("known_f", "Fishing mortality, F (1/yr)", width=200)
            widgets.setting("unfished", "The stock is not fished")


def _figures(rate: Rate) -> dict[str, object]:
    ends = ("open" if end is None else brief(end) for end in (rate.low, rate.high))
    return {"Per year": rate.value, "95% interval": "–".join(ends)}


def _label(rate: Rate, whose: str) -> str:
    """`Z (Chapman–Robson)`. A name that already says which rate it is stands alone."""
    symbol = rate.quantity.upper()
    if symbol in rate.name.upper().replace(",", " ").split():
        return f"{rate.name}{whose}"
    return f"{symbol}{whose} ({rate.name})"


def answer(method: str, fits: dict[str, Fit]) -> None:
    """Each fit's leading estimate, by the sex whose growth it took; then M, if F is stated, and any posterior."""
    choices = state.analysis().direct
    figures = {}
    fits = {sex: fit for sex, fit in fits.items() if fit.estimates}
    for sex, fit in fits.items():
        whose = f", {sex}s" if sex else ""
        figures[_label(fit.lead, whose)] = _figures(fit.lead)
        with suppress(InputError):  # `from_z_to_m` says why there is none
            if record_in_use(method, choices).quantity == "z":
                figures[f"M{whose} (Z minus F)"] = _figures(about_m(method, fit, choices).rate)
    for result in state.sexes():
        with suppress(InputError):  # and so does `posteriors`
            if result.direct:
                final = result.final
                whose = f", {result.sex}s" if result.sex else ""
                figures[f"M{whose} (posterior median)"] = {
                    "Per year": final.median,
                    "95% interval": rows.interval(final),
                }
    if fits:
        widgets.answer(RECORDS[method].name, figures)


def from_z_to_m(method: str) -> None:
    """How M follows if F is stated, and the bound on M if not."""
    choices = state.analysis().direct
    fits = {}
    for result in state.sexes():
        with suppress(InputError):  # the reason is shown in place of the fit
            if result.has_direct_data:
                fits[result] = result.fit(method)

    def sentences(result: Result) -> list[str]:
        if lacks_f(method, choices):
            _, text = result.z_as_a_bound(fits[result], main_rate(fits[result]))
            return [text]
        rate = about_m(method, fits[result], choices).rate
        return [f"{rate.name}: M is {brief(rate.value)}, with SE {brief(rate.se)}."]

    with widgets.explained():
        for text in by_sex(list(fits), sentences):
            st.markdown(widgets.message(text))


def use(method: str, wanted: bool) -> None:
    """Add a method to those that update the prior, or take it out."""
    others = [name for name in state.analysis().direct.update_with if name != method]
    state.update({"update_with": ",".join([*others, method] if wanted else others)})


def controls(shown: str) -> None:
    """The controls for F and for the update of the prior. `shown` is the method that is on the page."""
    choices = state.analysis().direct
    with st.container():
        if record_in_use(shown, choices).quantity == "z" and getattr(choices, RECORDS[shown].table):
            widgets.subheading("From Z to M")
            _fishing()
    ready = {
        method: name
        for method, name in METHODS.items()
        if getattr(choices, RECORDS[method].table) or method in choices.update_with
    }
    if not ready:
        return
    widgets.subheading("Update the prior")
    for method, name in ready.items():
        used = method in choices.update_with
        st.session_state[f"update:{method}"] = used
        with st.container(gap="xsmall"):
            st.checkbox(
                f"Update with: {name}", key=f"update:{method}", on_change=use, args=(method, not used)
            )
            if used:
                usual = model_error(
                    method, direct_choices(replace(choices, model_error={}), state.analysis().prior.defaults)
                )
                widgets.setting(f"model_error.{method}", "Its model error (CV)", placeholder=f"{usual:g}")
    if len(state.sexes()) > 1:
        widgets.setting("update_sex")


def posteriors() -> None:
    """Each sex's posterior, or why it has none."""
    for result in state.sexes():
        with widgets.explained():
            if result.direct:
                _posterior(result)
            else:
                widgets.messages(map(no_estimate, result.without_estimate))


def _posterior(result: Result) -> None:
    final, prior = result.final, result.prior
    widgets.subheading(f"The posterior of {result.sex}s" if result.sex else "The posterior")
    st.markdown("It is now used in place of the prior in curves, exports and the report.")
    widgets.messages(final.warnings)
    widgets.table(rows.updating(result))
    widgets.table([rows.prior(final)])
    widgets.chart(
        updating_figure(prior, result.direct, final), "_".join(filter(None, ["posterior", result.sex]))
    )
