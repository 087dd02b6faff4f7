"""A Stock Synthesis model as rows and sentences."""

import math
from typing import Any

from mtool_core.base.errors import counted
from mtool_core.base.parsing import brief
from mtool_core.inputs.life_history import INPUTS
from mtool_core.ss3.control import M_TYPES
from mtool_core.ss3.model import READ, Sex, Ss3Model


def outline(model: Ss3Model) -> str:
    data = model.data
    steps = f" in steps of {counted(round(12 * data.step), 'month')}" if data.step < 1 else ""
    return (
        f"{model.name}: {'two sexes' if data.sexes == 2 else 'one sex'}, ages 0 to {data.nages}{steps}, "
        f"natM_type {model.m_type} ({M_TYPES[model.m_type]}), offset approach {model.control.offsets}."
    )


def model_rows(model: Ss3Model) -> list[dict[str, Any]]:
    columns = {
        f"{sex.capitalize()}s" if len(model.sexes) > 1 else "Value": one for sex, one in model.sexes.items()
    }
    rows: list[dict[str, Any]] = [
        {"In the model": INPUTS[name].label}
        | {title: f"{one.inputs[name]:.5g}" if name in one.inputs else "–" for title, one in columns.items()}
        for name in READ
        if any(name in one.inputs for one in columns.values())
    ]
    for title, text in (("M (1/yr)", _m), ("Prior on M", _prior)):
        rows.append({"In the model": title} | {column: text(one) for column, one in columns.items()})
    return rows


def _m(sex: Sex) -> str:
    if isinstance(sex.m, list):
        return " to ".join(dict.fromkeys(map(brief, (max(sex.m), min(sex.m)))))
    return "–" if sex.m is None else brief(sex.m)


def _prior(sex: Sex) -> str:
    if not (prior := sex.prior):
        return "–"
    state = "estimated" if prior["estimated"] else "fixed"
    if prior["type"] == "none":
        return f"none; {state}"
    if prior["type"] == "lognormal" and abs(prior["prior"]) < 50:
        figures = f"median {brief(math.exp(prior['prior']))}, log SD {prior['sd']:g}"
    else:
        figures = f"{prior['prior']:g}, SD {prior['sd']:g}"
    return f"{prior['type']}{' on the offset' if prior['is_offset'] else ''}, {figures}; {state}"
