"""The results on the Prior page."""

from functools import partial

import streamlit as st

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError
from mtool_core.exports import outputs
from mtool_core.priors.named import NAMED, named_key
from mtool_core.priors.prior import Prior
from mtool_ui.app import widgets
from mtool_ui.app.views import named_priors, sensitivity
from mtool_ui.figures.priors import density_figure
from mtool_ui.wording import rows

MOST_COMPONENTS = 100  # in the table


def show(sexes: list[Result]) -> None:
    found = []
    with st.container():  # messages come and go in here, so what follows keeps its place
        for result in sexes:
            with widgets.explained(result.prefix):
                widgets.headline(result.prior, result.sex)
                found.append(result)
        named_priors.sex_ratio(found)
        widgets.warnings(by_sex(found, lambda result: result.prior.warnings))
        if (
            len(found) > 1
            and widgets.choice("view.sex", "In detail", {"female": "Females", "male": "Males"}) == "male"
        ):
            found.reverse()
    if not found:
        return
    _details(*found)
    if len(found) == len(sexes):
        with widgets.explained():
            _downloads(sexes)
    with widgets.section("Sensitivity to the inputs", "sensitivity") as section, widgets.explained():
        if section.open:
            sensitivity.show(found[0])


def _details(result: Result, other_sex: Result | None = None) -> None:
    prior = result.prior
    with st.container():
        if prior.basis:
            st.markdown(widgets.plain(prior.basis))
    compare = widgets.toggle("view.compare", "Compare with the other named priors")
    others, remarks = _other_priors(result) if compare else ({}, [])
    beside = {f"{other_sex.sex.capitalize()}s": other_sex.prior} if other_sex else {}
    drawn = {
        name: one for name, one in others.items() if one.sd_log >= prior.sd_log / 3
    }  # a spike would flatten it
    widgets.chart(density_figure(prior, drawn | beside), f"prior-{result.sex}".strip("-"))
    widgets.table([*rows.beside_its_lognormal(prior), *map(rows.prior, others.values())])
    if remarks:
        st.caption(widgets.plain(" ".join(remarks)))
    if prior.sources:
        widgets.table(list(map(rows.source, prior.sources)))
        return
    widgets.table([rows.component(part) for part in prior.components[:MOST_COMPONENTS]])
    if (count := len(prior.components)) > MOST_COMPONENTS:
        st.caption(
            f"These are the first {MOST_COMPONENTS} of {count:,} components; the JSON download has all."
        )


def _other_priors(result: Result) -> tuple[dict[str, Prior], list[str]]:
    """The named priors that are not in use, and why any of them cannot be had."""
    others, remarks = {}, []
    for key, named in NAMED.items():
        try:
            if result.prior.modified or key != named_key(result.analysis.prior):
                others[named.name] = result.named_prior(key)
        except InputError as error:
            remarks.append(f"{named.name}: {error}")
    return others, remarks


def _downloads(sexes: list[Result]) -> None:
    if updated := [rows.prior(r.final) | {"Sex": r.sex} for r in sexes if r.final is not r.prior]:
        st.info("Direct estimates update the prior. Curves and downloads use the posterior:")
        widgets.table(updated)
    with st.container(horizontal=True):
        for name, text in (("prior", outputs.prior_text), ("draws", outputs.draws_text)):
            for kind in ("csv", "json"):
                widgets.download(
                    f"{name.capitalize()} ({kind.upper()})", f"{name}.{kind}", partial(text, sexes, kind)
                )
    with widgets.section("Number of draws and seed", "draws") as section:
        if section.open:
            widgets.setting("draws")
            widgets.setting("seed")
