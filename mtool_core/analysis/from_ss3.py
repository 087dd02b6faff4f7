"""A Stock Synthesis model's life history as an analysis's inputs."""

from collections.abc import Mapping
from typing import Any

from mtool_core.analysis.fields import MALE, male_copy
from mtool_core.base.parsing import exact
from mtool_core.ss3.model import READ, Ss3Model

NEEDS_TMAX = (
    "Stock Synthesis files do not contain the maximum age: Nages ({}) is a plus group. "
    "tmax is the age of the oldest fish."
)


def with_model(fields: Mapping[str, Any], model: Ss3Model, digits: int = 15) -> dict[str, Any]:
    """The fields with the model's sexes and life history. Each value's note says what the model had."""
    new = dict(fields)
    if "male" in model.sexes and not fields.get("two_sexes"):
        new = (
            {key: text for key, text in new.items() if not key.startswith(MALE)}
            | male_copy(new)
            | {"two_sexes": "1"}
        )
    for name in READ:
        values = {sex: model.inputs(sex)[name] for sex in model.sexes if name in model.inputs(sex)}
        for prefix, sex in (("", "female"), (MALE, "male" if "male" in model.sexes else "female")):
            if sex in values and (not prefix or new.get("two_sexes")):
                new[prefix + name] = exact(float(f"{values[sex]:.{digits}g}"))
        if values:
            had = ", ".join(
                f"{value:.6g}" + (f" for {sex}s" if len(model.sexes) > 1 else "")
                for sex, value in values.items()
            )
            new[f"notes.{name}"] = f"Stock Synthesis, {model.name[:100]}: {had}"
    if model.data.step < 1:
        new["step"] = exact(model.data.step)
    return new
