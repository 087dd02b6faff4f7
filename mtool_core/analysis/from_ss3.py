"""A Stock Synthesis model's life history as an analysis's inputs."""

from collections.abc import Mapping
from typing import Any

from mtool_core.analysis.fields import MALE, has_two_sexes, rounded_text, with_two_sexes
from mtool_core.base.parsing import exact
from mtool_core.ss3.model import READ, Ss3Model
from mtool_core.ss3.mortality import natm_ages

NEEDS_TMAX = (
    "The Stock Synthesis model gives no maximum age (tmax), which is the best input for M. "
    "Its last age ({}) is a plus group, and not the age of the oldest fish."
)
_LONGEST_MODEL_NAME = 100  # characters, in a note
_DIGITS_OF_A_REPORT = 6


def with_model(fields: Mapping[str, Any], model: Ss3Model, digits: int = 15) -> dict[str, Any]:
    """Return the fields with the model's sexes and life history, rounded to `digits` significant digits.

    The note beside each value says what the model had. If the fields have two sexes and the model has only
    one, both sexes get the model's values. A model with a time step under a year also sets `step`.
    """
    model_has_males = "male" in model.sexes
    filled = with_two_sexes(fields) if model_has_males else dict(fields)
    sex_by_prefix = {"": "female"}
    if has_two_sexes(filled):
        sex_by_prefix[MALE] = "male" if model_has_males else "female"

    inputs_by_sex = {sex: model.inputs(sex) for sex in model.sexes}
    for name in READ:
        value_by_sex = {sex: inputs[name] for sex, inputs in inputs_by_sex.items() if name in inputs}
        for prefix, sex in sex_by_prefix.items():
            if sex in value_by_sex:
                filled[prefix + name] = rounded_text(value_by_sex[sex], digits)
        if value_by_sex:
            filled[f"notes.{name}"] = _source_note(model, value_by_sex)
    if model.data.step < 1:
        filled["step"] = exact(model.data.step)
    return with_fitted_m(filled, model)


def with_fitted_m(fields: Mapping[str, Any], model: Ss3Model) -> dict[str, Any]:
    """Return the fields with the M that this model estimated, if it did, in place of that of any other model."""
    filled = {key: text for key, text in fields.items() if not key.startswith("fitted_m")}
    for name, sex in model.sexes.items():
        if model.estimated_m(name) and isinstance(sex.m, float) and sex.m > 0:
            filled[f"fitted_m.{name}"] = rounded_text(sex.m, _DIGITS_OF_A_REPORT)
            if sex.m_sd:
                filled[f"fitted_m_sd.{name}"] = rounded_text(sex.m_sd, _DIGITS_OF_A_REPORT)
            filled["fitted_m_source"] = _source_of_m(model)
    return filled


def _source_of_m(model: Ss3Model) -> str:
    source = f"Stock Synthesis, {model.source}"
    ages = [f"{age * model.data.step:g}" for age in natm_ages(model.control)]
    if len(ages) == 1:
        return f"{source}, at the reference age of {ages[0]} yr"
    if ages:
        return f"{source}, as the mean over ages {' to '.join(ages)}"
    return source


def _source_note(model: Ss3Model, value_by_sex: Mapping[str, float]) -> str:
    if len(model.sexes) > 1:
        values = [f"{value:.6g} for {sex}s" for sex, value in value_by_sex.items()]
    else:
        values = [f"{value:.6g}" for value in value_by_sex.values()]
    return f"Stock Synthesis, {model.source[:_LONGEST_MODEL_NAME]}: {', '.join(values)}"
