"""The results on the Estimate page."""

import math
from functools import partial

import streamlit as st

from mtool_core import outputs
from mtool_core.errors import InputError
from mtool_core.estimates import Estimates
from mtool_core.estimators import CATALOGUE
from mtool_core.notices import Notice
from mtool_core.parsing import brief
from mtool_core.priors.choices import METHODS
from mtool_core.results import Result
from mtool_ui import form, rows, widgets
from mtool_ui.figures.estimates import estimates_figure
from mtool_ui.paths import PAGES


def show(sexes: list[Result]) -> None:
    available = {row.id for result in sexes for row in result.estimates}
    with st.container():  # messages come and go in here, so what follows keeps its place
        form.problems()
        if not available:
            _nothing_yet(sexes)
            return
        shown = _priors(sexes, available)
    widgets.chart(estimates_figure(sexes, shown), "estimates")
    st.caption(
        f"{len(shown)} of {len(available)} available estimators, with 95% intervals."
        + " The vertical line and band are the prior's median and 95% interval."
        * any(r.prior_if_any for r in sexes)
        + " Circles and the solid line are females; diamonds and the dotted line, males." * (len(sexes) > 1)
    )
    widgets.table(
        [
            rows.estimate(row) | {"Sex": result.sex}
            for result in sexes
            for row in result.estimates
            if row.id in shown
        ]
    )
    with st.container(horizontal=True):
        for kind in ("csv", "json"):
            widgets.download(
                f"Estimates ({kind.upper()})",
                f"estimates.{kind}",
                partial(outputs.estimates_text, sexes, kind),
            )
    _skipped(sexes[0].estimates)


def _nothing_yet(sexes: list[Result]) -> None:
    widgets.warnings(outputs.by_sex(sexes, lambda result: result.estimates.warnings))
    st.info(
        "These inputs give no estimate yet. Add the maximum age, the growth rate or the age at maturity."
        if form.has_stock()
        else "Start with one value, such as the maximum age, or pick an example above."
    )
    st.markdown(
        "**M** is the yearly rate at which fish die of causes other than fishing. It is hard to measure, so it is "
        "often predicted from traits that are easier to observe. Maximum age is the best of them.\n\n"
        "A **prior** is the range of values that M may take, and how likely each is. The other pages let you weight "
        "it, spread it over ages, update it with the stock's own data and export it to an assessment model."
    )
    st.page_link(PAGES / "learn.py", label="New to M? Take the short lessons →")


def _priors(sexes: list[Result], available: set[str]) -> set[str]:
    """Show each prior and the warnings, and return the estimators to draw."""
    in_prior: set[str] = set()
    notes = {}
    for result in sexes:
        try:
            widgets.headline(result.prior, result.sex)
            in_prior |= {part.id for part in result.prior.components} & available
            notes[result.sex] = result.prior.cautions
        except InputError as error:
            notes[result.sex] = [Notice("impossible", "", str(error))]
    st.caption(widgets.plain(" ".join(outputs.by_sex(sexes, _in_words))))
    if updated := outputs.by_sex(sexes, _updated):
        st.info(widgets.plain(" ".join(updated)))
    everything = not in_prior or widgets.toggle(
        "view.all", "Show every estimator, not only those in the prior"
    )
    widgets.warnings(
        outputs.by_sex(sexes, lambda r: notes[r.sex] + (r.estimates.warnings if everything else []))
    )
    return available if everything else in_prior


def _in_words(result: Result) -> list[str]:
    sentences = []
    if prior := result.prior_if_any:
        dying = -math.expm1(-prior.median)
        sentences += [
            f"This is the {METHODS[prior.method].lower()} prior.",
            f"At its median, and with no fishing, {brief(100 * dying)}% of the fish die each year.",
        ]
        if not prior.fits_a_lognormal:
            sentences.append(
                "A single lognormal describes it badly: see the Prior page before you quote its log SD."
            )
    return sentences + rows.filled(result.estimates)


def _updated(result: Result) -> list[str]:
    try:
        if result.prior_if_any and result.direct:
            return [
                f"Curves and exports use the posterior from Direct estimates, with {rows.spread(result.final)}."
            ]
    except InputError as error:
        return [str(error)]
    return []


def _skipped(estimates: Estimates) -> None:
    if unlocks := rows.unlocks(estimates):
        st.caption(widgets.plain(unlocks[0]))
    with widgets.section("Estimators without a value, and what would unlock them", "skipped") as section:
        if section.open:
            st.markdown("\n".join(f"- {widgets.plain(text)}" for text in unlocks))
            widgets.table(
                [{"Method": CATALOGUE[key].name, "Why": why} for key, why in estimates.skipped.items()]
            )
