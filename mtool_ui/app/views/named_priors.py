"""Choosing a prior by its name. Each name keeps the edits that the user made to it."""

from contextlib import suppress

import streamlit as st

from mtool_core.analysis.fields import read_fields
from mtool_core.analysis.record import SETTINGS
from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError, join
from mtool_core.base.settings import settings_of
from mtool_core.compat.newer_defaults import offer
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.named import COMPOSITES_DIFFER, NAMED, ignored, modifications, named_key
from mtool_core.priors.prior import Prior
from mtool_ui.app import state, widgets
from mtool_ui.wording import rows, specimens

RECOMMENDED = "recommended"
_OF_THE_PRIOR = settings_of(PriorChoices)


def _prior_fields() -> dict[str, str]:
    return {key: text for key, text in state.fields().items() if key.partition(".")[0] in _OF_THE_PRIOR}


def _edits() -> dict[str, dict[str, str]]:
    """The fields of each named prior that is not in use, as the user left them."""
    return state.remembered("priors", dict)


def choose(key: str, as_defined: bool = False) -> None:
    """Use the named prior `key`, with the edits that the user once made to it, unless it is wanted `as_defined`."""
    old, in_use = _prior_fields(), named_key(state.analysis().prior)
    _edits()[in_use] = {name: text for name, text in old.items() if name != "defaults"} | NAMED[in_use].fields
    new = NAMED[key].fields if as_defined else _edits().get(key, NAMED[key].fields)
    state.update(dict.fromkeys(old, "") | new, f"choosing the prior {NAMED[key].name}")


def as_it_was_left(result: Result, key: str) -> Prior:
    """The prior that `choose(key)` would give."""
    return result.prior_with(read_fields(_edits().get(key, NAMED[key].fields))[0].prior)


def chooser(compact: bool = False) -> str:
    """The list of names. It returns the key of the one in use."""
    keys, in_use = list(NAMED), named_key(state.analysis().prior)
    st.session_state["named_prior"] = in_use
    shared: dict = {
        "index": keys.index(in_use),
        "format_func": lambda key: NAMED[key].name,
        "key": "named_prior",
        "on_change": lambda: choose(st.session_state["named_prior"]),
    }
    uses = "\n".join(f"- **{named.name}.** {named.when}" for named in NAMED.values())
    if compact:
        st.selectbox("Prior", keys, help=uses, **shared)
    else:
        st.radio("Prior", keys, help=uses, **shared)
        st.caption(COMPOSITES_DIFFER if in_use in ("composite", "nmt") else NAMED[in_use].when)
    return in_use


def modified() -> None:
    """Say which choices differ from those of the named prior in use, and offer to reset them."""
    choices = state.analysis().prior
    in_use = named_key(choices)
    changed = modifications(choices) + ignored(choices)
    if changed:
        with st.container(horizontal=True, vertical_alignment="center"):
            labels = join(SETTINGS[name].label for name in changed)
            badge = "Modified" if modifications(choices) else "Not used"
            st.markdown(f":orange-badge[{badge}] {widgets.plain(labels)}")
            hint = f"Go back to the prior {NAMED[in_use].name}, as it is defined."
            st.button("Reset", on_click=choose, args=[in_use, True], help=hint)


def figures_of(key: str, sexes: list[Result]) -> str:
    """A named prior's median, interval and log SD in words; nothing if a sex has no such prior."""
    with suppress(InputError):
        return " ".join(by_sex(sexes, lambda result: [f"{rows.figures(result.named_prior(key))}."]))
    return ""


def use_recommended(place: str, label: str = "Use the recommended prior") -> None:
    """The button that chooses the recommended prior. `place` tells several on one page apart."""
    st.button(label, key=f"recommended:{place}", on_click=choose, args=[RECOMMENDED, True])


def _declined() -> set[str]:
    return state.remembered("declined", set)


def is_old_work() -> bool:
    """Whether the analysis has the default prior of mtool 0.1, and the user has not yet chosen to keep it."""
    choices = state.analysis().prior
    return choices.defaults == "0.1" and choices.method != "pooled" and not _declined()


def offer_to_old_work() -> None:
    """Say what the current release would give, if that differs."""
    if _declined():
        return
    if is_old_work():
        text = "This analysis is from mtool 0.1 and keeps that version's prior."
        figures = figures_of(RECOMMENDED, state.sexes())
        if figures:
            text += f" The prior now recommended: {figures}"
    else:
        text = offer(state.analysis()) or ""
    if not text:
        return
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.caption(widgets.plain(text))
        if is_old_work():
            use_recommended("old work")
        else:
            st.button("Use the current defaults", on_click=_use_current_defaults)
        st.button(
            "Keep the old one" if is_old_work() else "Keep the old numbers",
            type="tertiary",
            on_click=_declined().add,
            args=["current defaults"],
        )


def _use_current_defaults() -> None:
    state.update({"defaults": ""}, "using the current defaults")


def sex_ratio(sexes: list[Result]) -> None:
    """Beside two sexes' priors, what the specimens say of the difference between them."""
    if len(sexes) > 1:
        text = specimens.sex_ratio(sexes[0].analysis.specimens.fits, sexes)
        if text:
            st.caption(text)
