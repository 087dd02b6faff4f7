"""A Stock Synthesis model's life history as an analysis's inputs."""

from collections.abc import Mapping
from typing import Any

from mtool_core.analysis.fields import MALE, has_two_sexes, rounded_text, with_two_sexes
from mtool_core.base.parsing import exact
from mtool_core.ss3.model import READ, Ss3Model

NEEDS_TMAX = (
    "The Stock Synthesis model gives no maximum age (tmax), which is the best input for M. "
    "Its last age ({}) is a plus group, and not the age of the oldest fish."
)
_LONGEST_MODEL_NAME = 100  # characters, in a note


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
    return filled


def _source_note(model: Ss3Model, value_by_sex: Mapping[str, float]) -> str:
    if len(model.sexes) > 1:
        values = [f"{value:.6g} for {sex}s" for sex, value in value_by_sex.items()]
    else:
        values = [f"{value:.6g}" for value in value_by_sex.values()]
    return f"Stock Synthesis, {model.name[:_LONGEST_MODEL_NAME]}: {', '.join(values)}"
