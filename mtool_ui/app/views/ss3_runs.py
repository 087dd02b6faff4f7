"""A zip of Stock Synthesis runs, each with M fixed at one value."""

from typing import Any

import streamlit as st

from mtool_core.base.errors import counted
from mtool_core.base.notices import Notice
from mtool_core.exports.ss3_runs import GRIDS, MALES, write_runs
from mtool_core.ss3.model import Ss3Model
from mtool_ui.app import problems, state, widgets
from mtool_ui.wording.ss3 import run_rows

_OWN_VALUES, _AUTOMATIC = "own", "automatic"


def show(model: Ss3Model, results: Any, on_the_prior: list[Notice]) -> None:
    """The controls, and in `results` the runs. The messages `on_the_prior` are shown if the runs use the prior."""
    at = widgets.choice("view.runs_at", "Values of M", GRIDS | {_OWN_VALUES: "My own values"})
    own_values = None
    if at == "states":
        widgets.setting("states")
    elif at == _OWN_VALUES:
        own_values = widgets.text("view.runs_m", "M for each run (1/yr)", placeholder="0.15; 0.2; 0.25")
    males = _AUTOMATIC
    if "male" in model.sexes:
        males = widgets.choice("view.runs_males", "The males' M", {_AUTOMATIC: "Automatic"} | MALES)
    if at == _OWN_VALUES and not own_values:
        results.info("Type the values of M, with a semicolon between them.")
        return

    with results, widgets.explained():
        grid = None if own_values else at
        runs = write_runs(model, state.sexes(), grid, own_values, None if males == _AUTOMATIC else males)
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.download(
                f"Download {counted(len(runs.index), 'run')} as a zip",
                "runs.zip",
                runs.to_zip,
                type="primary",
            )
            st.markdown(runs.males)
        with st.container(gap="xsmall"):
            problems.beside_a_download()
            widgets.messages([*model.warnings, *runs.warnings, *(on_the_prior if grid else [])])
        widgets.table(run_rows(runs))
        st.caption(
            "After you have run them, drop a zip of the folders on the first page to see the likelihood profile."
        )
