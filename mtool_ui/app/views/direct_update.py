"""What a direct estimate says about M, and the posterior."""

from contextlib import suppress

import streamlit as st

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError, join
from mtool_core.direct.choices import METHODS, DirectChoices
from mtool_core.direct.methods import RECORDS
from mtool_core.direct.updating import about_m, lacks_f, main_rate, model_error, upper_bound
from mtool_ui.app import state, widgets
from mtool_ui.figures.direct import updating_figure
from mtool_ui.wording import rows


def _fishing() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        for name in ("known_f", "known_f_se", "known_u"):
            with st.container(width=190):
                widgets.setting(name)
        widgets.setting("unfished")


def ask_for_f() -> None:
    """Wherever an update waits for F. The controls then stay on the page, so that a number can be finished."""
    if waiting := [METHODS[method] for result in state.sexes() for method in result.waiting]:
        st.session_state["asked for F"] = True
    if (
        st.session_state.get("asked for F")
        and state.analysis().direct.update_with
        and not state.has_control("known_f")
    ):
        with st.container(border=True):
            st.markdown(
                f"**{join(dict.fromkeys(waiting))} gives Z, not M.** State F to update the prior. Until then the prior stands."
                if waiting
                else "The update takes this fishing off Z."
            )
            _fishing()


def from_z_to_m(method: str) -> None:
    """Controls for F, with M if F is stated and the bound on M if not."""
    st.subheader("From Z to M")
    _fishing()
    choices, fits = state.analysis().direct, {}
    for result in state.sexes():
        with suppress(InputError):  # the reason is shown in place of the fit
            if result.has_direct_data:
                fits[result] = result.fit(method)
    with widgets.explained():
        if lacks_f(method, choices):
            for text in by_sex(list(fits), lambda r: [upper_bound(main_rate(fits[r]), r.prior_if_any)[1]]):
                st.markdown(widgets.plain(text))
        else:
            rates = {result.sex: about_m(method, fit, choices).rate for result, fit in fits.items()}
            if len(set(rates.values())) == 1:
                rates = {"": rates.popitem()[1]}
            widgets.table([rate.row() | {"Sex": sex} for sex, rate in rates.items()])


def use(method: str, wanted: bool) -> None:
    """Add a method to those that update the prior, or take it out."""
    others = [name for name in state.analysis().direct.update_with if name != method]
    state.update({"update_with": ",".join([*others, method] if wanted else others)})


def updating() -> None:
    choices = state.analysis().direct
    ready = {
        method: name
        for method, name in METHODS.items()
        if getattr(choices, RECORDS[method].table) or method in choices.update_with
    }
    if not ready:
        return
    st.subheader("Update the prior")
    for method, name in ready.items():
        used = method in choices.update_with
        st.session_state[f"update:{method}"] = used
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.checkbox(
                f"Update with: {name}", key=f"update:{method}", on_change=use, args=(method, not used)
            )
            if used:
                usual = model_error(method, DirectChoices(), state.analysis().prior.legacy)
                with st.container(width=190):
                    widgets.setting(f"model_error.{method}", "Its model error (CV)", placeholder=f"{usual:g}")
    ask_for_f()
    if len(state.sexes()) > 1:
        widgets.setting("update_sex")
    for result in state.sexes():
        with widgets.explained():
            if result.direct:
                _posterior(result)


def _posterior(result: Result) -> None:
    final, prior = result.final, result.prior
    st.markdown("**The posterior** is now used in place of the prior in curves, exports and the report.")
    widgets.headline(final, result.sex)
    widgets.warnings(final.warnings)
    widgets.table(rows.updating(result))
    widgets.chart(
        updating_figure(prior, result.direct, final), "_".join(filter(None, ["posterior", result.sex]))
    )
