"""The results on the Estimate page."""

import math
from collections.abc import Callable

import streamlit as st

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice, warnings_among
from mtool_core.base.parsing import brief
from mtool_core.estimators import CATALOGUE
from mtool_core.inputs import species_names
from mtool_core.priors.prior import Prior
from mtool_core.sources import names
from mtool_core.sources.animals import ANIMALS, is_not_fish
from mtool_ui.app import problems, stock, widgets
from mtool_ui.app.views import named_priors, opening, prior_files
from mtool_ui.figures.estimates import MOST_TALL_ROWS, estimates_spec
from mtool_ui.figures.priors import density_figure
from mtool_ui.paths import PAGES
from mtool_ui.wording import rows


def show(sexes: list[Result]) -> None:
    """The prior, the messages about it, and the estimates that it rests on."""
    available = {row.id for result in sexes for row in result.estimates}
    with_prior = [result for result in sexes if result.prior_if_any]
    with st.container():  # messages come and go in containers, so that what follows keeps its place
        opening.outcome()
        problems.keep_a_place()
    if not available and not with_prior:
        _nothing_yet(sexes)
        return
    if with_prior:
        stock.answer(with_prior)
    leading = {key for result in with_prior for key in result.prior.estimators} & available
    everything = not leading or widgets.is_on("view.all")
    messages = _messages(sexes, everything)
    with st.container(gap="xsmall"):
        _on_the_posterior(sexes)
        widgets.messages(warnings_among(messages))
    shown = _shown(sexes, available, leading, everything)
    with st.container(horizontal=True, vertical_alignment="center", key="ways-on"):
        _other_prior(sexes, has_estimates=bool(available))
        if leading:
            widgets.toggle("view.all", f"Show all {len(_shown(sexes, available, leading, True))} estimates")
    if available:
        widgets.live_chart(estimates_spec(sexes, shown), "estimates", "The estimates of M under the prior")
    else:  # a name or a size gives a prior, although no estimator has a value
        for result in with_prior:
            widgets.chart(density_figure(result.prior), "_".join(filter(None, ["prior", result.sex])))
    prior_files.show(sexes, with_estimates=bool(available))
    with st.container(gap="xsmall"):
        paragraphs = [" ".join(by_sex(sexes, _in_words))]
        if available:
            paragraphs.append(_legend(sexes, len(shown), len(available)))
        st.caption("\n\n".join(map(widgets.plain, paragraphs)))
        named_priors.sex_ratio(sexes)
        widgets.messages(messages)
    if available:
        _tables(sexes, shown)


def _shown(sexes: list[Result], available: set[str], leading: set[str], everything: bool) -> set[str]:
    """`available` holds the ids of the estimators that have a value, and `leading` those of them in the prior."""
    # The prior's estimators are for fish, so another animal's own are always drawn beside them.
    if everything or is_not_fish(sexes[0].block.animal()):
        return leading | (available - {key for result in sexes for key in result.estimates.set_apart})
    return leading


def _tables(sexes: list[Result], shown: set[str]) -> None:
    """A long table would only repeat the chart, so it is folded."""
    if len(shown) <= MOST_TALL_ROWS:
        widgets.table(_rows(sexes, shown))
    else:
        with widgets.section("These estimates as a table", "estimates") as section:
            if section.open:
                widgets.table(_rows(sexes, shown))
    _set_apart(sexes, shown)
    _more(sexes)


def _legend(sexes: list[Result], shown: int, available: int) -> str:
    sentences = [f"{shown} of {available} available estimators, with 95% intervals."]
    if any(result.prior_if_any for result in sexes):
        sentences.append(
            "The curve is the prior's density on the log scale. The line and band are its median and 95% interval. "
            "Open symbols have no weight."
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
    apart = {key for result in sexes for key in result.estimates.set_apart} - shown
    if apart:
        title = f"Estimators that are not meant for {ANIMALS[sexes[0].block.animal()]}"
        with widgets.section(title, "apart") as section:
            if section.open:
                widgets.table(_rows(sexes, apart))


def _nothing_yet(sexes: list[Result]) -> None:
    widgets.messages(by_sex(sexes, lambda result: result.estimates.warnings))
    analysis = sexes[0].analysis
    if analysis.taxon and not sexes[0].stock.values and not names.placed(analysis.taxon):
        st.info(widgets.plain(species_names.doubt(analysis.taxon, sexes[0].block.animal())))
    elif stock.is_given():
        st.info(
            "These inputs give no estimate yet. Add the maximum age, the growth rate or the age at maturity."
        )
    else:
        st.info(
            "Start with one value, such as the maximum age. Or give a name, pick an example, or drop a file."
        )
    widgets.subheading("What you get")
    st.markdown(
        "**M** is the yearly rate at which fish die of causes other than fishing. It is hard to measure, so it is "
        "often predicted from traits that are easier to observe. Maximum age is the best of them.\n\n"
        "1. **Estimates** of M by the published methods that your inputs allow.\n"
        "2. A **prior**: the range of values that M may take, and how likely each is.\n"
        "3. **M at age**, if you give growth.\n"
        "4. **Files** for Stock Synthesis and other assessment models, and a short report."
    )
    with st.container(horizontal=True):
        st.page_link(PAGES / "learn.py", label="New to M? Take the short lessons →")
        st.page_link(PAGES / "fish.py", label="Do you have ages of fish? Estimate the inputs from them →")


def _messages(sexes: list[Result], everything: bool) -> list[str]:
    """The messages about the prior. With `everything`, those about every estimator too."""

    def of_one_sex(result: Result) -> list[Notice]:
        try:
            messages = result.prior.cautions
        except InputError as error:
            messages = [Notice("impossible", "", error.text, *error.remedies)]
        return messages + result.estimates.warnings if everything else messages

    return [*by_sex(sexes, of_one_sex)]


def _on_the_posterior(sexes: list[Result]) -> None:
    updated = by_sex(sexes, _updated)
    if updated:
        st.info(widgets.message(" ".join(updated)))


def _other_prior(sexes: list[Result], has_estimates: bool) -> None:
    """The way to the weighted composite from the recommended prior, and to the recommended prior from any other."""
    if sexes[0].analysis.prior.method != "pooled":
        medians = (
            ""
            if named_priors.is_old_work()
            else _medians(sexes, Result.named_prior, named_priors.RECOMMENDED)
        )
        if medians:
            named_priors.use_recommended("estimate", f"Use the recommended prior (median {medians})")
        st.page_link(PAGES / "prior.py", label="Weights and other priors →")
    elif has_estimates:
        medians = _medians(sexes, named_priors.as_it_was_left, "composite")
        label = f"Weighted composite: median **{medians}**. Set its weights →" if medians else "Set weights →"
        if st.button(label, key="to the composite"):
            named_priors.choose("composite")
            st.switch_page(PAGES / "prior.py")


def _medians(sexes: list[Result], prior_of: Callable[[Result, str], Prior], key: str) -> str:
    """The median of a named prior for each sex, or nothing if a sex has no such prior."""
    try:
        return " and ".join(brief(prior_of(result, key).median) for result in sexes)
    except InputError:
        return ""


def _in_words(result: Result) -> list[str]:
    sentences = []
    prior = result.prior_if_any
    if prior:
        if prior.basis:
            sentences.append(prior.basis)
        dying = -math.expm1(-prior.median)  # 1 - exp(-M)
        sentences.append(
            f"At the median, and with no fishing, {brief(100 * dying)}% of the fish die each year."
        )
        if prior.differs_from_its_lognormal:
            sentences.append(
                f"Model files get a lognormal instead, with {rows.spread(prior.as_lognormal())}."
            )
    return sentences + rows.filled(result.estimates)


def _updated(result: Result) -> list[str]:
    try:
        if result.prior_if_any and result.direct:
            return [
                f"Curves and downloads use the posterior from Direct estimates, with {rows.spread(result.final)}."
            ]
    except InputError as error:
        return [error.text]
    return []


def _more(sexes: list[Result]) -> None:
    estimates = sexes[0].estimates
    with widgets.section("Which inputs would give more estimates?", "skipped") as section:
        if not section.open:
            return
        st.markdown("\n".join(f"- {widgets.plain(text)}" for text in rows.unlocks(estimates)))
        widgets.table(
            [
                {"Method": CATALOGUE[key].name, "Why it has no value": why}
                for key, why in estimates.skipped.items()
            ]
        )
