"""The results on the Prior page."""

from functools import partial

import streamlit as st

from mtool_core import outputs
from mtool_core.errors import InputError
from mtool_core.priors.choices import METHODS
from mtool_core.priors.prior import Prior
from mtool_core.results import Result
from mtool_ui import rows, widgets
from mtool_ui.figures.priors import density_figure
from mtool_ui.views import sensitivity

_ON_MISFITS = (
    "A poor fit is usual for a composite, which keeps the long tails of its weaker estimators. Where you can, use its draws; "
    "or choose the Longevity preset or the Calibrated method, which give a lognormal."
)
MOST_COMPONENTS = 100  # in the table


def show(sexes: list[Result]) -> None:
    found = []
    with st.container():  # messages come and go in here, so what follows keeps its place
        for result in sexes:
            with widgets.explained(result.prefix):
                widgets.headline(result.prior, result.sex)
                found.append(result)
        widgets.warnings(outputs.by_sex(found, lambda result: result.prior.warnings))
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
    others, remarks = _other_methods(result)
    beside = {f"{other_sex.sex.capitalize()}s": other_sex.prior} if other_sex else {}
    widgets.chart(density_figure(prior, others | beside), f"prior-{result.sex}".strip("-"))
    if not prior.fits_a_lognormal:
        st.caption(f"{rows.lognormal(prior)} {_ON_MISFITS}")
    widgets.table([rows.prior(found) for found in (prior, *others.values())])
    if remarks:
        st.caption(widgets.plain("On the other methods: " + " ".join(remarks)))
    widgets.table([rows.component(part) for part in prior.components[:MOST_COMPONENTS]])
    if (count := len(prior.components)) > MOST_COMPONENTS:
        st.caption(
            f"These are the first {MOST_COMPONENTS} of {count:,} components; the JSON download has all."
        )


def _other_methods(result: Result) -> tuple[dict[str, Prior], list[str]]:
    """The priors of the methods not chosen, and what there is to say of them alone."""
    others, remarks = {}, list[str]()
    for method, title in METHODS.items():
        try:
            if method != result.prior.method:
                others[title] = result.prior_by(method)
                remarks += others[title].cautions if method != "calibrated" else []
        except InputError as error:
            remarks.append(str(error))
    return others, [text for text in remarks if text not in result.prior.warnings]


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
