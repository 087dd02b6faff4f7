"""The results on the Estimate page."""

import math
from functools import partial

import streamlit as st

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import brief
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.estimates import Estimates
from mtool_core.exports import outputs
from mtool_core.inputs import naming
from mtool_core.priors.named import NAMED
from mtool_core.sources import fishlife, names
from mtool_core.sources.animals import ANIMALS, is_not_fish
from mtool_ui.app import form, state, widgets
from mtool_ui.app.views import named_priors
from mtool_ui.figures.estimates import estimates_figure
from mtool_ui.figures.priors import density_figure
from mtool_ui.paths import PAGES
from mtool_ui.wording import rows


def show(sexes: list[Result]) -> None:
    available = {row.id for result in sexes for row in result.estimates}
    with st.container():  # messages come and go in here, so what follows keeps its place
        form.problems()
        if not available and not any(result.prior_if_any for result in sexes):
            _nothing_yet(sexes)
            return
        shown = _priors(sexes, available)
    if not available:  # a name or a size gives a prior, but no estimator has a value
        for result in (result for result in sexes if result.prior_if_any):
            widgets.chart(density_figure(result.prior), "_".join(filter(None, ["prior", result.sex])))
        return
    widgets.chart(estimates_figure(sexes, shown), "estimates")
    st.caption(_legend(sexes, len(shown), len(available)))
    widgets.table(_rows(sexes, shown))
    with st.container(horizontal=True):
        for kind in ("csv", "json"):
            widgets.download(
                f"Estimates ({kind.upper()})",
                f"estimates.{kind}",
                partial(outputs.estimates_text, sexes, kind),
            )
    _set_apart(sexes, shown)
    _skipped(sexes[0].estimates)


def _legend(sexes: list[Result], shown: int, available: int) -> str:
    sentences = [f"{shown} of {available} available estimators, with 95% intervals."]
    if any(result.prior_if_any for result in sexes):
        sentences.append(
            "The line and band are the prior's median and 95% interval. Open marks have no weight."
        )
    if len(sexes) > 1:
        sentences.append("Circles and the solid line are females; diamonds and the dotted line, males.")
    return " ".join(sentences)


def _rows(sexes: list[Result], keys: set[str]) -> list[dict[str, object]]:
    return [
        rows.estimate(row) | {"Weight": rows.role(result.prior_if_any, row), "Sex": result.sex}
        for result in sexes
        for row in result.estimates
        if row.id in keys
    ]


def _set_apart(sexes: list[Result], shown: set[str]) -> None:
    if apart := {key for result in sexes for key in result.estimates.set_apart} - shown:
        title = f"Estimators that are not meant for {ANIMALS[sexes[0].block.animal()]}"
        with widgets.section(title, "apart") as section:
            if section.open:
                widgets.table(_rows(sexes, apart))


def _nothing_yet(sexes: list[Result]) -> None:
    widgets.warnings(text for text in by_sex(sexes, lambda r: r.estimates.warnings) if not _is_aside(text))
    analysis = sexes[0].analysis
    if analysis.taxon and not sexes[0].stock.values and not names.placed(analysis.taxon):
        st.info(widgets.plain(naming.doubt(analysis.taxon, sexes[0].block.animal())))
    elif form.has_stock():
        st.info(
            "These inputs give no estimate yet. Add the maximum age, the growth rate or the age at maturity."
        )
    else:
        st.info("Start with one value, such as the maximum age, or with a name. Or pick an example above.")
    st.page_link(PAGES / "fish.py", label="Have aged fish? Fit the inputs to them →")
    if st.button("Have a Stock Synthesis model? Open it →", type="tertiary"):
        state.update({"view.export": "model"})
        st.switch_page(PAGES / "export.py")
    st.markdown(
        "**M** is the yearly rate at which fish die of causes other than fishing. It is hard to measure, so it is "
        "often predicted from traits that are easier to observe. Maximum age is the best of them.\n\n"
        "A **prior** is the range of values that M may take, and how likely each is. The other pages let you weight "
        "it, spread it over ages, update it with the stock's own data and export it to an assessment model."
    )
    st.page_link(PAGES / "learn.py", label="New to M? Take the short lessons →")


def _priors(sexes: list[Result], available: set[str]) -> set[str]:
    """Show each prior and the warnings, and return the estimators to draw."""
    leading: set[str] = set()
    notes = {}
    for result in sexes:
        try:
            widgets.headline(result.prior, result.sex)
            leading |= result.prior.estimators & available
            notes[result.sex] = result.prior.cautions
        except InputError as error:
            notes[result.sex] = [Notice("impossible", "", str(error))]
    st.caption(widgets.plain(" ".join(by_sex(sexes, _in_words))))
    named_priors.sex_ratio(sexes)
    if available or sexes[0].analysis.prior.method != "pooled":
        _beside(sexes)
    if updated := by_sex(sexes, _updated):
        st.info(widgets.plain(" ".join(updated)))
    everything = not leading or widgets.toggle("view.all", "Show every estimator")
    said = by_sex(sexes, lambda r: notes[r.sex] + (r.estimates.warnings if everything else []))
    widgets.warnings(text for text in said if not _is_aside(text))
    if asides := [text for text in by_sex(sexes, lambda r: notes[r.sex]) if _is_aside(text)]:
        st.caption(widgets.message(" ".join(asides)))
    # The prior's estimators are for fish, so another animal's own are always drawn beside them.
    if everything or is_not_fish(sexes[0].block.animal()):
        return leading | (available - {key for result in sexes for key in result.estimates.set_apart})
    return leading


def _is_aside(notice: Notice) -> bool:
    """How a name was placed, or that FishLife could be installed, is no cause for alarm."""
    return notice.kind == "placed" or notice == fishlife.NOT_INSTALLED


def _beside(sexes: list[Result]) -> None:
    """The weighted composite beside the recommended prior, and the recommended prior beside any other."""
    is_recommended = sexes[0].analysis.prior.method == "pooled"
    other = "composite" if is_recommended else named_priors.RECOMMENDED
    figures = "" if named_priors.is_old_work() else named_priors.figures_of(other, sexes)
    with st.container(horizontal=True, vertical_alignment="center"):
        if figures:
            st.markdown(f"**{NAMED[other].name}:** {widgets.plain(figures)}", width="content")
        if is_recommended:
            if st.button("Use it and set its weights" if figures else "Set weights"):
                named_priors.choose(other)
                st.switch_page(PAGES / "prior.py")
        else:
            if figures:
                named_priors.use_recommended("estimate")
            st.page_link(PAGES / "prior.py", label="Weights and other priors →")
    named_priors.undo(only_edits=True)


def _in_words(result: Result) -> list[str]:
    sentences = []
    if prior := result.prior_if_any:
        dying = -math.expm1(-prior.median)
        sentences += [
            *filter(None, [prior.basis]),
            f"At the median, and with no fishing, {brief(100 * dying)}% of the fish die each year.",
        ]
        if prior.differs_from_its_lognormal:
            sentences.append(
                f"Model files get a lognormal in its place, with {rows.spread(prior.as_lognormal())}."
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
