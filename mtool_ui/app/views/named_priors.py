"""Choosing a prior by its name. A name gives exactly that prior, and Undo brings back the edits that it replaced."""

from collections.abc import Mapping
from contextlib import suppress

import streamlit as st

from mtool_core.analysis.fields import read_fields
from mtool_core.analysis.record import SETTINGS
from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError, join
from mtool_core.base.settings import settings_of
from mtool_core.compat.newer_defaults import offer
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.named import NAMED, full_name, ignored, modifications, named_key
from mtool_ui.app import state, widgets
from mtool_ui.wording import rows, specimens

RECOMMENDED = "recommended"
_OF_THE_PRIOR = settings_of(PriorChoices)


def _prior_fields() -> dict[str, str]:
    return {key: text for key, text in state.fields().items() if key.partition(".")[0] in _OF_THE_PRIOR}


def _is_edited(fields: Mapping[str, str]) -> bool:
    return bool(fields) and all(fields != named.fields for named in NAMED.values())


def _put(fields: Mapping[str, str]) -> None:
    state.update(dict.fromkeys(_prior_fields(), "") | dict(fields))


def _set_aside() -> list[dict[str, str]]:
    """The priors that were replaced, the latest last."""
    return st.session_state.setdefault(state.OVERWRITTEN + "priors", [])


def choose(key: str) -> None:
    """Use the named prior `key`, and keep the present one for Undo.

    Every edited prior is kept. One that its name can bring back is kept only until the next choice.
    """
    earlier, old = _set_aside(), _prior_fields()
    earlier[:] = [fields for fields in earlier if _is_edited(fields) and fields != old] + [old]
    _put(NAMED[key].fields)


def _undo(fields: dict[str, str]) -> None:
    """Edits made since go to the back of the queue, so that Undo itself loses nothing."""
    earlier, current = _set_aside(), _prior_fields()
    earlier.remove(fields)
    if _is_edited(current) and current not in earlier:
        earlier.insert(0, current)
    _put(fields)


def chooser(compact: bool = False) -> str:
    """The list of names, and the marks of an edited prior. It returns the key of the one in use."""
    keys, in_use = list(NAMED), named_key(state.analysis().prior)
    st.session_state["named_prior"] = in_use
    shared: dict = {
        "index": keys.index(in_use),
        "format_func": lambda key: NAMED[key].name,
        "key": "named_prior",
        "on_change": lambda: choose(st.session_state["named_prior"]),
    }
    uses = "\n".join(f"- **{named.label}.** {named.when}" for named in NAMED.values())
    if compact:
        st.selectbox("Prior", keys, help=uses, **shared)
    else:
        st.radio("Prior", keys, help=uses, **shared)
    with st.container(gap="xsmall"):
        if not compact:
            st.caption(NAMED[in_use].when)
        _modified(in_use)
        undo(only_edits=True)
    return in_use


def _modified(in_use: str) -> None:
    choices = state.analysis().prior
    changed = modifications(choices) + ignored(choices)
    if changed:
        with st.container(horizontal=True, vertical_alignment="center"):
            labels = join(SETTINGS[name].label for name in changed)
            badge = "Modified" if modifications(choices) else "Not used"
            st.markdown(f":orange-badge[{badge}] {widgets.plain(labels)}")
            hint = f"Go back to the prior {NAMED[in_use].name}, as it is defined."
            st.button("Reset", on_click=choose, args=[in_use], help=hint)


def undo(only_edits: bool = False) -> None:
    """Offer the latest prior that was replaced. With `only_edits`, offer only one that no name can bring back."""
    offered = [
        old for old in _set_aside() if old and old != _prior_fields() and (_is_edited(old) or not only_edits)
    ]
    if offered:
        earlier, _ = read_fields(offered[-1])
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"Your earlier prior: {widgets.plain(full_name(earlier.prior))}.")
            key = f"undo:prior:{state.count_control('undo:prior')}"
            st.button("Undo", key=key, on_click=_undo, args=[offered[-1]], type="tertiary")


def figures_of(key: str, sexes: list[Result]) -> str:
    """A named prior's median, interval and log SD in words; nothing if a sex has no such prior."""
    with suppress(InputError):
        return " ".join(by_sex(sexes, lambda result: [f"{rows.figures(result.named_prior(key))}."]))
    return ""


def use_recommended(place: str) -> None:
    """The button that chooses the recommended prior. `place` tells several on one page apart."""
    st.button("Use the recommended prior", key=f"recommended:{place}", on_click=choose, args=[RECOMMENDED])


def is_old_work() -> bool:
    """Whether the analysis has the default prior of mtool 0.1, and the user has not yet chosen to keep it."""
    choices = state.analysis().prior
    return choices.defaults == "0.1" and choices.method != "pooled" and not state.overwritten("offer")


def offer_to_old_work() -> None:
    """Say what the current release would give, if that differs."""
    if state.overwritten("offer"):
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
            on_click=state.set_aside,
            args=["offer", {"declined": "1"}],
        )


def _use_current_defaults() -> None:
    _set_aside().append(_prior_fields())
    state.update({"defaults": ""})


def sex_ratio(sexes: list[Result]) -> None:
    """Beside two sexes' priors, what the specimens say of the difference between them."""
    if len(sexes) > 1:
        text = specimens.sex_ratio(sexes[0].analysis.specimens.fits, sexes)
        if text:
            st.caption(text)
