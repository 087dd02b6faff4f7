"""A Stock Synthesis model as rows and sentences."""

import math
from typing import Any

from mtool_core.analysis.fitted_m import FittedM
from mtool_core.base.errors import counted, join
from mtool_core.base.parsing import brief
from mtool_core.exports.run_files import Runs
from mtool_core.inputs.life_history import INPUTS
from mtool_core.ss3.control import M_TYPES
from mtool_core.ss3.model import READ, Sex, Ss3Model

_LARGEST_LOG_MEDIAN = 50  # a larger PRIOR is shown as it is written, since its exponential is no possible M


def outline(model: Ss3Model) -> str:
    """One line on the model: its sexes, its ages and how it sets M."""
    data = model.data
    steps = f" in steps of {counted(round(12 * data.step), 'month')}" if data.step < 1 else ""
    return (
        f"{model.name}: {'two sexes' if data.sexes == 2 else 'one sex'}, ages 0 to {data.nages}{steps}, "
        f"natM_type {model.m_type} ({M_TYPES[model.m_type]}), offset approach {model.control.offsets}."
        + (f" Fitted values from {model.source}." if model.fit else "")
    )


def model_rows(model: Ss3Model) -> list[dict[str, Any]]:
    """The model's life history, its M and its prior on M, with a column for each sex."""
    columns = {}
    for sex_name, sex in model.sexes.items():
        title = f"{sex_name.capitalize()}s" if len(model.sexes) > 1 else "Value"
        columns[title] = sex
    rows: list[dict[str, Any]] = []
    for name in READ:
        if any(name in sex.inputs for sex in columns.values()):
            cells = {title: _input(sex, name) for title, sex in columns.items()}
            rows.append({"In the model": INPUTS[name].label} | cells)
    for label, describe in (("M (1/yr)", _m), ("Prior on M", _prior)):
        cells = {title: describe(sex) for title, sex in columns.items()}
        rows.append({"In the model": label} | cells)
    if any(sex.m_sd for sex in columns.values()):
        cells = {title: brief(sex.m_sd) if sex.m_sd else "–" for title, sex in columns.items()}
        rows.insert(-1, {"In the model": "SD of the fitted M (1/yr)"} | cells)
    return rows


def fitted_rows(values: list[FittedM]) -> list[dict[str, Any]]:
    """Each fitted M beside its prior."""
    rows = []
    for fitted in values:
        prior = fitted.result.prior
        rows.append(
            {
                "Sex": fitted.sex,
                "Fitted M (1/yr)": fitted.m,
                "SD": brief(fitted.sd) if fitted.sd else "not known",
                "Prior's median": prior.median,
                "Prior's 95% interval": f"{brief(prior.q025)} to {brief(prior.q975)}",
                "Share of the prior below the fit": f"{fitted.percentile:.0f}%",
            }
        )
    return rows


def on_the_fitted_m(source: str) -> str:
    """Where the fitted M came from, and how to read the comparison."""
    origin = f"Source of the fitted M: {source}. " if source else ""
    return (
        f"{origin}It does not change mtool's prior. If the model had its own prior on M, the fitted M includes it. "
        "Its SD assumes that the model is right, and so is often too small."
    )


def run_rows(runs: Runs) -> list[dict[str, Any]]:
    """The index of a set of runs."""
    rows = []
    for run in runs.index:
        row = {"Folder": run["folder"]}
        if "percentile" in run:
            row["Percentile"] = f"{run['percentile']:g}%"
        if "male_m" in run:
            row["Female M (1/yr)"] = f"{run['m']:.4g}"
            row["Male M (1/yr)"] = "estimated" if run["male_m"] is None else f"{run['male_m']:.4g}"
        else:
            row["M (1/yr)"] = f"{run['m']:.4g}"
        rows.append(row)
    return rows


def m_in_words(sexes: dict[str, Sex]) -> str:
    """The M that a control file holds, such as "M in this file: 0.180 (females) and 0.270 (males)"."""
    values = [f"{_m(sex)} ({name}s)" if len(sexes) > 1 else _m(sex) for name, sex in sexes.items()]
    return f"M in this file: {join(values)}."


def _input(sex: Sex, name: str) -> str:
    return f"{sex.inputs[name]:.5g}" if name in sex.inputs else "–"


def _m(sex: Sex) -> str:
    if isinstance(sex.m, list):
        return " to ".join(dict.fromkeys(map(brief, (max(sex.m), min(sex.m)))))
    return "–" if sex.m is None else brief(sex.m)


def _prior(sex: Sex) -> str:
    prior = sex.prior
    if not prior:
        return "–"
    state = "estimated" if prior["estimated"] else "fixed"
    if prior["type"] == "none":
        return f"none; {state}"
    if prior["type"] == "lognormal" and abs(prior["prior"]) < _LARGEST_LOG_MEDIAN:
        figures = f"median {brief(math.exp(prior['prior']))}, log SD {prior['sd']:g}"
    else:
        figures = f"{prior['prior']:g}, SD {prior['sd']:g}"
    target = " on the offset" if prior["is_offset"] else ""
    return f"{prior['type']}{target}, {figures}; {state}"
