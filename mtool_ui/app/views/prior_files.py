"""The downloads under the chart of a prior. The Export page has the other formats."""

from contextlib import suppress
from functools import partial

import streamlit as st

from mtool_core.analysis.results import Result
from mtool_core.base.errors import InputError
from mtool_core.exports import outputs
from mtool_core.exports.targets import TARGETS, export
from mtool_ui.app import widgets
from mtool_ui.paths import PAGES


def show(sexes: list[Result], with_estimates: bool = False) -> None:
    """The prior's files if every sex has a distribution, and on request those of the estimates."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="downloads"):
        with suppress(InputError):  # the page has said why there is no prior
            _prior(sexes)
        if with_estimates:
            for form in ("csv", "json"):
                content = partial(outputs.estimates_text, sexes, form)
                widgets.download(f"Estimates ({form.upper()})", f"estimates.{form}", content)
        st.page_link(PAGES / "export.py", label="Other models and the report →")


def _prior(sexes: list[Result]) -> None:
    kind = " and ".join(sorted({result.final.kind for result in sexes})).capitalize()
    with suppress(InputError):  # a single point cannot be the prior of a model
        lines, _ = export("ss3", sexes, "prior")
        widgets.download(f"{kind} (Stock Synthesis)", TARGETS["prior"]["ss3"].file_name, lambda: lines)
    for form in ("csv", "json"):
        widgets.download(
            f"{kind} ({form.upper()})", f"prior.{form}", partial(outputs.prior_text, sexes, form)
        )
