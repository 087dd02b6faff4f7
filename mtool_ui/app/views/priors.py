"""The results on the Prior page."""

from functools import partial

import streamlit as st

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import warnings_among
from mtool_core.exports import outputs
from mtool_core.priors.named import NAMED, named_key
from mtool_core.priors.prior import Prior
from mtool_ui.app import state, stock, widgets
from mtool_ui.app.views import named_priors, prior_files, sensitivity
from mtool_ui.figures.priors import density_spec
from mtool_ui.wording import rows

MOST_COMPONENTS = 100  # in the table


def in_detail(sexes: list[Result]) -> list[Result]:
    """The sexes, with the one that the chart and the tables describe first."""
    return sexes[::-1] if state.fields().get("view.sex") == "male" else sexes


def show(sexes: list[Result]) -> None:
    """The prior's figures, messages, files and chart, and folds for its draws and its sensitivity."""
    with_prior = [result for result in sexes if result.prior_if_any]
    if with_prior:
        stock.answer(with_prior)
    with st.container(gap="xsmall"):  # messages come and go in here, so what follows keeps its place
        for result in sexes:
            if result not in with_prior:
                with widgets.explained(result.prefix):
                    _ = result.prior  # this raises the error that says why there is none
        messages = by_sex(with_prior, lambda result: result.prior.warnings)
        widgets.messages(warnings_among(messages))
        with widgets.explained():
            _posteriors(with_prior)
    if not with_prior:
        return
    result = in_detail(with_prior)[0]
    others, remarks = _other_priors(result) if widgets.is_on("view.compare") else ({}, [])
    _chart(others, *in_detail(with_prior))
    prior_files.show(sexes)
    with st.container(gap="xsmall"):
        bases = by_sex(with_prior, lambda result: [*filter(None, [result.prior.basis])])
        if bases:
            st.caption(widgets.plain(" ".join(bases)))
        named_priors.sex_ratio(with_prior)
        widgets.messages(messages)
    _details(result.prior, others, remarks)
    with widgets.section("Random draws", "draws") as section, widgets.explained():
        if section.open:
            _draws(sexes)
    with widgets.section("Sensitivity to the inputs", "sensitivity") as section, widgets.explained():
        if section.open:
            sensitivity.show(in_detail(with_prior)[0])


def _posteriors(sexes: list[Result]) -> None:
    updated = [rows.prior(result.final) | {"Sex": result.sex} for result in sexes if result.direct]
    if updated:
        st.info("Direct estimates update the prior. Curves and downloads use the posterior:")
        widgets.table(updated)


def _chart(others: dict[str, Prior], result: Result, other_sex: Result | None = None) -> None:
    beside = {f"{other_sex.sex.capitalize()}s": other_sex.prior} if other_sex else {}
    figure = density_spec(result.prior, others | beside, f"{result.sex.capitalize()}s" if other_sex else "")
    widgets.live_chart(figure, f"prior-{result.sex}".strip("-"), "The density of the prior, and of its parts")


def _details(prior: Prior, others: dict[str, Prior], remarks: list[str]) -> None:
    widgets.toggle("view.compare", "Compare with the other named priors")
    widgets.table([*rows.beside_its_lognormal(prior), *map(rows.prior, others.values())])
    with st.container():
        if remarks:
            st.caption(widgets.message(" ".join(remarks)))
        if prior.sources:
            widgets.table(list(map(rows.source, prior.sources)))
    with widgets.section("Each component's M and SD", "components") as section:
        if section.open:
            widgets.table([rows.component(part) for part in prior.components[:MOST_COMPONENTS]])
            count = len(prior.components)
            if count > MOST_COMPONENTS:
                st.caption(f"These are the first {MOST_COMPONENTS} of {count:,}; the JSON download has all.")


def _other_priors(result: Result) -> tuple[dict[str, Prior], list[str]]:
    """The named priors that are not in use, and why any of them cannot be had."""
    others, remarks = {}, []
    for key, named in NAMED.items():
        try:
            if result.prior.modified or key != named_key(result.analysis.prior):
                others[named.name] = result.named_prior(key)
        except InputError as error:
            remarks.append(f"{named.name}: {error.text}")
    return others, remarks


def _draws(sexes: list[Result]) -> None:
    kinds = join(sorted({result.final.kind for result in sexes}))
    st.caption(f"Values of M drawn from the {kinds}.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        widgets.setting("draws")
        widgets.setting("seed")
        for kind in ("csv", "json"):
            widgets.download(
                f"Draws ({kind.upper()})", f"draws.{kind}", partial(outputs.draws_text, sexes, kind)
            )
