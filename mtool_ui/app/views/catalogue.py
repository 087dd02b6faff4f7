"""The tables of the Methods page."""

from typing import Any

import streamlit as st

from mtool_core.base.errors import counted
from mtool_core.base.references import bibliography, cite
from mtool_core.estimators import FAMILIES, STATUSES
from mtool_core.estimators.methods import about, matches, methods
from mtool_core.estimators.record import ASSUMED_SD
from mtool_core.inputs.life_history import INPUTS
from mtool_core.schedules.models import MODELS
from mtool_core.sources.shipped import LIMITS
from mtool_ui.app import widgets
from mtool_ui.wording.notation import SYMBOLS, notation


def show(search: str) -> None:
    """The estimators and the models of M at age that match all the words of `search`."""
    estimators = methods(search)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"{counted(len(estimators), 'estimator')}.")
        widgets.toggle(
            "view.ids", "Show ids", help="The names on the command line, in Python and in downloads."
        )
    with st.expander("What the columns mean"):
        st.markdown(
            f"- **Status:** {'; '.join(f'*{key}*, {text}' for key, text in STATUSES.items())}.\n"
            f"- **Log SD:** the spread of its predictions in ln M, either published, measured on direct estimates, or "
            f"assumed to be {ASSUMED_SD}.\n"
            f"- **Bias** (in ln M) and **coverage** of its 95% interval are on the Then et al. (2015) data. {LIMITS}"
        )
    for family, title in FAMILIES.items():
        _table(title, [_estimator(record) for record in estimators if record["family"] == family])
    models = [
        {
            "Model": model.name,
            "M =": notation(model.equation),
            "Parameters": notation(", ".join(model.parameters)),
            "Source": cite(*model.references),
            "Id": model.id,
        }
        for model in MODELS.values()
    ]
    models = [row for row in models if matches(search, *row.values())]
    _table("M at age and length", models)
    if not estimators and not models:
        st.info("Nothing matches all of these words. Try an author's surname, or an input such as tmax.")
    with st.expander("References"):
        st.markdown("\n".join(f"- {widgets.plain(work.full)}" for work in bibliography().values()))


def _table(title: str, rows: list[dict[str, Any]]) -> None:
    if rows:
        widgets.subheading(title)
        widgets.table(rows if widgets.is_on("view.ids") else [row | {"Id": ""} for row in rows])


def _input(name: str) -> str:
    return f"{INPUTS[name].term} ({SYMBOLS[name]})" if name in SYMBOLS else name


def _estimator(record: dict[str, Any]) -> dict[str, Any]:
    return {
        "Method": record["name"],
        "M =": notation(record["equation"]),
        "Inputs": ", ".join(map(_input, record["inputs"])),
        "Status": record["status"],
        "Log SD": f"{record['sd_log']:.2f} {record['sd_origin']}",
        "Bias": None if record["bias_log"] is None else f"{record['bias_log']:+z.2f}",
        "Coverage": None if record["coverage95"] is None else f"{record['coverage95']:.0%}",
        "Source and notes": f"{record['citation']}. {about(record)}",
        "Id": record["id"],
    }
